// The plan's floor area by a standard, with what it leaves out and what it assumes.

import { html, setChildren, setText, whenChanged } from "../dom.js";
import { preference } from "../identity.js";
import { FLOOR_USES, ROOM_USES, STANDARDS, deductionsOf, measuredFloor } from "../measurement.js";
import { counted, explain, sentence, textOf } from "../words.js";
import { choiceField } from "./fields.js";
import { isOnline } from "./outcome.js";

/** @import { Op, Open } from "../../client.js" */
/** @import { Editor } from "../editor.js" */
/** @import { Fetched } from "../fetched.js" */
/** @import { Measurement } from "../measurement.js" */

/**
 * A program's own value shows as none, and stays until the user chooses.
 * @param {string} label @param {string[][]} uses @param {string} path @param {(ops: Op[]) => void} edit
 */
const useField = (label, uses, path, edit) =>
  choiceField(
    label,
    [["", "Automatic"], ...uses],
    (/** @type {Open} */ { use }) => (uses.some(([known]) => known === use) ? textOf(use) : ""),
    (use) => edit([{ op: "add", path: `${path}/use`, value: use || null }]),
  );

/** @param {Editor} editor @param {string} path of an area or a surface */
export function roomUseField(editor, path) {
  const uses = ROOM_USES.map((use) => [use, sentence(use)]);
  return useField("Counts as", uses, path, (ops) => editor.edit(ops));
}

/** @param {string} name @param {string} figure @param {string} [look] */
const row = (name, figure, look) =>
  html("p", { class: look }, html("span", {}, name), html("span", {}, figure));

/** @param {Editor} editor @param {Fetched<Measurement>} measurement */
export function floorArea(editor, measurement) {
  const { size } = editor.units;
  const standard = choiceField(
    "Standard",
    Object.entries(STANDARDS),
    () => editor.standard,
    (name) => editor.set({ standard: preference("standard", name) ?? name }),
  );
  const use = useField("Floor’s use", Object.entries(FLOOR_USES), "", (ops) =>
    editor.editProject(ops.map((op) => ({ ...op, path: `/floors/@${editor.floor?.key}${op.path}` }))),
  );
  const automatic = /** @type {HTMLElement} */ (use.node.querySelector("option"));
  const [figures, doubt] = [html("div", { class: "figures" }), html("small", { role: "status" })];
  const [summary, guesses] = [html("summary"), html("ul")];
  const assumptions = html("details", {}, summary, guesses);
  const node = html(
    "section",
    { class: "floor-area", "aria-label": "Floor area" },
    standard.node,
    html("fieldset", { disabled: editor.readOnly }, use.node),
    figures,
    doubt,
    assumptions,
  );

  /** @param {Measurement} found */
  function rowsOf(found) {
    const floor = measuredFloor(editor, found);
    /** @type {Map<string, number>} */
    const leftOut = new Map();
    for (const { why, size_m2 } of deductionsOf(floor))
      leftOut.set(why, (leftOut.get(why) ?? 0) + size_m2);
    return [
      ...[...leftOut].map(([why, m2]) => row(sentence(why), `−${size(m2)}`, "muted")),
      floor && found.floors.length > 1 && row("This floor counts", size(floor.total_m2)),
      row("Whole plan", size(found.total_m2), "whole"),
      editor.units.name === "cm" && !!found.total_ft2 && row("In square feet", `${found.total_ft2} ft²`),
      ...Object.entries(found.categories)
        .filter(([, m2]) => m2)
        .map(([name, m2]) => row(`${sentence(name.replace("_", " "))}, apart`, size(m2), "muted")),
    ];
  }

  function whyNotCurrent() {
    if (!isOnline(editor)) return "The total needs the server. It comes when you are back online.";
    return measurement.error ? `No total. ${explain(measurement.error)}` : "Measuring…";
  }

  const render = whenChanged(
    () => [measurement.value, measurement.current, editor.floor, editor.design, editor.standard, whyNotCurrent()],
    () => {
      const { value, current } = measurement;
      const floor = measuredFloor(editor, current);
      // While the next answer is on its way, the last keeps its place unseen, so that nothing jumps.
      const shown = current ?? (isOnline(editor) && !measurement.error ? value : undefined);
      node.classList.toggle("stale", !current);
      setChildren(figures, ...(shown ? rowsOf(shown) : []));
      setText(summary, counted(shown?.assumptions.length ?? 0, "assumption"));
      setChildren(guesses, ...(shown?.assumptions ?? []).map((text) => html("li", {}, text)));
      assumptions.hidden = !shown?.assumptions.length;
      const isOtherDesign = Boolean(editor.indexes.design);
      const note = isOtherDesign ? "The total is for each floor’s first design, not this one." : "";
      setText(doubt, current ? note : whyNotCurrent());
      const guess = floor && floor.use !== editor.floor?.use && Object(FLOOR_USES)[floor.use];
      setText(automatic, guess ? `${guess} (automatic)` : "Automatic");
      standard.show?.(null);
      use.show?.(editor.floor ?? {});
    },
  );
  return {
    nodes: [node],
    refresh() {
      node.hidden = editor.past !== null;
      render();
    },
  };
}
