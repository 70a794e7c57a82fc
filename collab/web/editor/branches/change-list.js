// The differences of a comparison in words, floor by floor.

import { html } from "../dom.js";
import { counted, textOf } from "../words.js";
import { entriesOf, groupBy, isDrawn, isRoom } from "./changes.js";
import { goTo } from "./comparison.js";
import { linesOf } from "./wording.js";

/** @import { Editor } from "../editor.js" */
/** @import { Change, Comparison, Entry } from "./changes.js" */

const MOST_LINES = 60;

/** Its floor, and its design where the floor has several. @param {Entry} entry */
export function whereIs({ floor, design }) {
  if (!floor) return "The whole plan";
  const name = textOf(floor.name) || "Floor";
  return floor.designs.length > 1 ? `${name} · ${textOf(design?.name) || "Design"}` : name;
}

/** @param {Editor} editor @param {Comparison} comparison */
export function changeList(editor, { changes, before }) {
  // A new floor is one line, and its rooms; not each of its walls.
  const wholes = new Set(
    changes.filter((c) => !isDrawn(c.entry) && !(c.before && c.after)).map(({ key }) => key),
  );
  const listed = changes.filter(
    ({ entry, before, after }) =>
      isRoom(entry) ||
      (before && after) ||
      !wholes.has((isDrawn(entry) ? entry.design?.key : entry.parent) ?? ""),
  );
  const order = [undefined, ...entriesOf(editor.project).keys(), ...entriesOf(before).keys()];
  return [...groupBy(listed, ({ entry }) => entry.design?.key)]
    .sort(([one], [other]) => order.indexOf(one) - order.indexOf(other))
    .map(([design, here]) => section(editor, design, here));
}

/** @param {Editor} editor @param {string | undefined} design @param {Change[]} changes */
function section(editor, design, changes) {
  const [{ entry }] = changes;
  const lines = linesOf(changes, editor.units);
  const heading = html(
    "button",
    {
      class: "quiet place",
      "aria-pressed": `${design === editor.past?.design}`,
      disabled: !design,
      onclick: () => goTo(editor, [{ ...entry, kind: "design" }]),
    },
    html("span", { class: "grow" }, whereIs(entry)),
  );
  const rows = lines.slice(0, MOST_LINES).map(({ title, note, changes }) =>
    html(
      "button",
      { class: "quiet change", onclick: () => goTo(editor, changes.map((each) => each.entry)) },
      html("span", { class: `chip ${changes[0].what}` }),
      html("span", {}, title, note && html("small", {}, note)),
    ),
  );
  const rest = lines.length - rows.length;
  return html(
    "section",
    {},
    heading,
    ...rows,
    rest > 0 && html("p", { class: "muted" }, `and ${counted(rest, "more change")}`),
  );
}
