// The side panel: the selected element or, with none, the rooms of the design.

import { removeSelected } from "../actions.js";
import { html, isPressed, setChildren, setText, whenChanged } from "../dom.js";
import { Layer } from "../draw/layer.js";
import { colorOr } from "../draw/paths.js";
import { PLAIN_FLOOR } from "../draw/rooms.js";
import { numberOr } from "../geometry.js";
import { iconButton } from "../icons.js";
import { counted, nameOf, textOf } from "../words.js";
import { displaySettings } from "./display.js";
import { SHELVES } from "./library.js";
import { problemList } from "./problems.js";
import { fieldsOf, titleOf } from "./properties.js";

/** @import { Area } from "../../client.js" */
/** @import { Editor, Found } from "../editor.js" */
/** @import { Problems } from "./problems.js" */

const MOST_ROOMS = 50;

/** Unnamed rooms come last. @param {Area} a @param {Area} b */
function byName(a, b) {
  const [first, second] = [nameOf(a), nameOf(b)];
  return first && second ? first.localeCompare(second) : +!first - +!second;
}

/** @param {Editor} editor @param {Problems} problems */
export function inspector(editor, problems) {
  const panel = html("aside", { class: "panel card", "aria-label": "Details" });
  /** @type {() => void} */
  let refresh;
  const rebuild = whenChanged(
    () => [editor.selected?.path, editor.readOnly, editor.units],
    () => {
      const { selected } = editor;
      panel.classList.toggle("overview", !selected);
      refresh = selected
        ? showElement(editor, panel, selected)
        : showRooms(editor, panel, problems);
    },
  );
  editor.onFrame(() => {
    const hidden = editor.historyOpen || Boolean(SHELVES[editor.tool]);
    panel.toggleAttribute("hidden", hidden);
    if (!hidden) {
      rebuild();
      refresh();
    }
    const text = editor.wantsTyping && panel.querySelector("textarea, input:not([type])");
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
  const removable = !editor.readOnly && found.kind !== "area";
  setChildren(
    panel,
    html(
      "header",
      {},
      html("h2", {}, titleOf(found)),
      removable && iconButton("trash", "Delete", () => removeSelected(editor), "Del"),
      iconButton("close", "Deselect", () => editor.select(null), "Esc"),
    ),
    html("fieldset", { disabled: editor.readOnly }, ...fields.map(({ node }) => node)),
  );
  const element = () => editor.selected?.obj;
  return whenChanged(
    () => [element()],
    () => fields.forEach(({ show }) => show?.(element())),
  );
}

/** @param {Editor} editor @param {HTMLElement} panel @param {Problems} problems */
function showRooms(editor, panel, problems) {
  const faults = problemList(editor, problems);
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

  const display = displaySettings(editor);
  setChildren(
    panel,
    html("header", {}, heading),
    rows.node,
    html("p", { class: "total" }, count, total),
    faults.node,
    ...display.nodes,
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
    faults.refresh();
    display.refresh();
  };
}
