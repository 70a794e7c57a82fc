// The side panel: the selected element or, with none, the rooms of the design.

import { removeSelected } from "../actions.js";
import { duplicateSelected } from "../clipboard.js";
import { html, isPressed, setChildren, setText, whenChanged } from "../dom.js";
import { Layer } from "../draw/layer.js";
import { colorOr } from "../draw/paths.js";
import { PLAIN_FLOOR } from "../draw/rooms.js";
import { areaAt, numberOr } from "../geometry.js";
import { button, iconButton } from "../icons.js";
import { newThickness } from "../lengths.js";
import { chosenPart, partAt } from "../room-parts.js";
import { counted, nameOf, textOf } from "../words.js";
import { displaySettings } from "./display.js";
import { buttonRow, lengthField } from "./fields.js";
import { floorArea } from "./floor-area.js";
import { SHELVES } from "./library.js";
import { problemList } from "./problems.js";
import { fieldsOf, partFields, titleOf } from "./properties.js";
import { tracingSettings } from "./tracing.js";
import { transformFields, wholeScopes } from "./transforms.js";

/** @import { Area, Point } from "../../client.js" */
/** @import { Editor, Found } from "../editor.js" */
/** @import { Fetched } from "../fetched.js" */
/** @import { Measurement } from "../measurement.js" */
/** @import { Problems } from "./problems.js" */

const MOST_ROOMS = 50;
const WHICH_PART = "A new wall may split this room. Click the part that you mean.";
const THIS_PART = "This is for the part that you clicked. Its size follows once the wall is saved.";

/** Unnamed rooms come last. @param {Area} a @param {Area} b */
function byName(a, b) {
  const [first, second] = [nameOf(a), nameOf(b)];
  return first && second ? first.localeCompare(second) : +!first - +!second;
}

/** @param {Editor} editor @param {Problems} problems @param {Fetched<Measurement>} measurement */
export function inspector(editor, problems, measurement) {
  const panel = html("aside", { class: "panel card", "aria-label": "Details" });
  /** @type {() => void} */
  let refresh;
  /** @type {Editor["spot"]} */
  let shownPart = null;
  const part = () => chosenPart(editor);
  const rebuild = whenChanged(
    () => [editor.selected?.path, editor.selection.length > 1, editor.readOnly, editor.units, part()],
    () => {
      // The part that was on show has become a room, which may have another key.
      if (shownPart === editor.spot && shownPart?.key === editor.selectedKey && !part())
        editor.select(areaAt(editor.design, shownPart.at)?.key ?? null);
      const { selected } = editor;
      shownPart = part() || null;
      panel.classList.toggle("overview", !selected && editor.selection.length < 2);
      if (selected && part() !== false) refresh = showPart(editor, panel, selected.obj, shownPart?.at);
      else if (selected) refresh = showElement(editor, panel, selected);
      else if (editor.selection.length > 1) refresh = showSeveral(editor, panel);
      else refresh = showRooms(editor, panel, problems, measurement);
    },
  );
  editor.onFrame(() => {
    const hidden = editor.historyOpen || Boolean(editor.comments ?? SHELVES[editor.tool]);
    panel.toggleAttribute("hidden", hidden);
    if (!hidden) {
      rebuild();
      refresh();
    }
    const text = editor.wantsTyping && panel.querySelector(".field :is(textarea, input)");
    if (text instanceof HTMLInputElement || text instanceof HTMLTextAreaElement) {
      text.focus();
      text.select();
    }
    editor.wantsTyping = false;
  });
  return panel;
}

/** @param {Editor} editor @param {HTMLElement} panel @param {Found} found */
function showElement(editor, panel, found) {
  const fields = fieldsOf(editor, found);
  const fieldset = html("fieldset", { disabled: editor.readOnly }, ...fields.map(({ node }) => node));
  setChildren(panel, header(editor, html("h2", {}, titleOf(found)), found.kind !== "area"), fieldset);
  const element = () => editor.selected?.obj;
  return whenChanged(
    () => [element()],
    () => fields.forEach(({ show }) => show?.(element())),
  );
}

/** @param {Editor} editor @param {HTMLElement} panel @param {Area} area @param {Point} [at] */
function showPart(editor, panel, area, at) {
  const whole = () => editor.find(area.key)?.obj ?? area;
  const current = () => partAt(editor.design, whole(), at ?? area.centroid);
  const fields = at ? partFields(editor, current, at) : [];
  setChildren(
    panel,
    header(editor, html("h2", {}, "Room"), false),
    html("p", { class: "muted", role: "status" }, at ? THIS_PART : WHICH_PART),
    html("fieldset", { disabled: editor.readOnly }, ...fields.map(({ node }) => node)),
  );
  return whenChanged(
    () => [whole()],
    () => fields.forEach(({ show }) => show?.(current())),
  );
}

/** @param {Editor} editor @param {HTMLElement} panel */
function showSeveral(editor, panel) {
  const [heading, kinds] = [html("h2"), html("p", { class: "muted" })];
  const copy = button("copy", "Copy", () => duplicateSelected(editor));
  setChildren(
    panel,
    header(editor, heading, true),
    kinds,
    !editor.readOnly && buttonRow(copy).node,
    ...transformFields(editor, () => [{ label: "The selection", keys: [...editor.selection] }]).map(({ node }) => node),
  );
  return whenChanged(
    () => [editor.selection, editor.design],
    () => {
      const all = editor.allSelected.map(({ kind }) => kind);
      const count = (/** @type {string} */ kind) => all.filter((each) => each === kind).length;
      setText(heading, `${all.length} selected`);
      setText(kinds, [...new Set(all)].map((kind) => counted(count(kind), kind)).join(", "));
    },
  );
}

/** @param {Editor} editor @param {HTMLElement} heading @param {boolean} removable */
const header = (editor, heading, removable) =>
  html(
    "header",
    {},
    heading,
    removable &&
      !editor.readOnly &&
      iconButton("trash", "Delete", () => removeSelected(editor), "Del"),
    iconButton("close", "Deselect", () => editor.select(null), "Esc"),
  );

/**
 * @param {Editor} editor @param {HTMLElement} panel
 * @param {Problems} problems @param {Fetched<Measurement>} measurement
 */
function showRooms(editor, panel, problems, measurement) {
  const { units } = editor;
  const [heading, count, total] = [html("h2"), html("span"), html("b")];

  /** @param {Area} area */
  function row(area) {
    const chip = html("span", { class: "chip" });
    chip.style.background = colorOr(area.color, PLAIN_FLOOR);
    const name = html(
      "span",
      { class: nameOf(area) ? "grow" : "grow muted" },
      nameOf(area) || "Unnamed room",
    );
    const size = html("span", { class: "muted" }, units.size(numberOr(area.size_m2)));
    return html(
      "button",
      { class: "quiet", onclick: () => editor.select(area.key) },
      chip,
      name,
      size,
    );
  }
  const rows = new Layer(html("div", { class: "rooms" }), row);

  const sections = [
    problemList(editor, problems),
    floorArea(editor, measurement),
    displaySettings(editor),
    tracingSettings(editor),
  ];
  const thickness = lengthField("Thickness", units, newThickness, (cm) => editor.set({ thickness: cm }));
  thickness.node.classList.add("new-walls");
  // On a phone the panel is a bar that sums it up, until it is opened.
  const gist = html("span", { class: "muted" });
  const fold = iconButton("up", "Rooms and settings", () => {
    fold.ariaExpanded = `${fold.ariaExpanded !== "true"}`;
  });
  fold.ariaExpanded = "false";
  const bar = html("header", { class: "folding" }, heading, gist, fold);
  bar.addEventListener("click", (event) => event.composedPath().includes(fold) || fold.click());
  setChildren(
    panel,
    bar,
    thickness.node,
    rows.node,
    html("p", { class: "total" }, count, total),
    ...sections.flatMap(({ nodes }) => nodes),
    ...transformFields(editor, () => wholeScopes(editor)).map(({ node }) => node),
  );

  const refresh = whenChanged(
    () => [editor.design.areas, editor.api.floor?.name],
    () => {
      const { areas } = editor.design;
      setText(heading, textOf(editor.api.floor?.name) || "Rooms");
      rows.show(areas.toSorted(byName).slice(0, MOST_ROOMS));
      const unlisted = areas.length > MOST_ROOMS ? `, ${MOST_ROOMS} listed` : "";
      setText(
        count,
        areas.length ? counted(areas.length, "room") + unlisted : "Rooms appear where walls close.",
      );
      setText(
        total,
        areas.length
          ? units.size(areas.reduce((sum, area) => sum + numberOr(area.size_m2), 0))
          : "",
      );
    },
  );
  return () => {
    if (!isPressed(rows.node)) refresh();
    for (const section of sections) section.refresh();
    thickness.node.toggleAttribute("hidden", editor.tool !== "wall" && editor.tool !== "room");
    thickness.show?.(editor);
    const faults = problems.shown.length && counted(problems.shown.length, "problem");
    setText(gist, [total.textContent, faults].filter(Boolean).join(" · "));
  };
}
