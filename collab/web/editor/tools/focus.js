// Reaches the plan's elements without a pointer, and says aloud what is selected.

import { html, setText, whenChanged } from "../dom.js";
import { middleOf } from "../geometry.js";
import { wallLengthText } from "../lengths.js";
import { titleOf } from "../panels/properties.js";
import { counted, nameOf, textOf } from "../words.js";

/** @import { Editor } from "../editor.js" */

/** Each wall is followed by its doors and windows. @param {Editor} editor */
const tourOf = (editor) =>
  [
    ...editor.movable.flatMap((each) => [each, ...(each.openings ?? [])]),
    ...editor.design.areas,
  ].map(({ key }) => key);

/** @param {Editor} editor @param {HTMLElement} stage */
export function listenToFocus(editor, stage) {
  /** After Escape, Tab leaves the plan, which would otherwise hold the keyboard for hundreds of presses. */
  let leaves = false;
  stage.addEventListener("focus", () => (leaves = false));
  stage.addEventListener("keydown", (event) => {
    if (editor.tool !== "select" || event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key === "Escape") leaves = true;
    if (event.key === "Enter" && editor.selection.length) editor.set({ wantsTyping: true });
    if (event.key !== "Tab" || (!editor.selection.length && (leaves || event.shiftKey))) return;
    const tour = tourOf(editor);
    const key = tour[tour.indexOf(editor.selection[0]) + (event.shiftKey ? -1 : 1)];
    if (!key) return editor.select(null);
    event.preventDefault();
    editor.reveal(editor.design.key, key);
  });
  // Enter or Escape in a field hands the keyboard back.
  stage.parentElement?.addEventListener("keydown", ({ key, target }) => {
    const wasField = target instanceof Element && target.closest(".panel .field");
    const isDone =
      (key === "Enter" || key === "Escape") && !stage.ownerDocument.querySelector(":focus");
    if (wasField && isDone) stage.focus();
  });

  const voice = stage.appendChild(html("p", { class: "spoken", "aria-live": "polite" }));
  function describe() {
    const { selected, selection } = editor;
    if (!selected) return selection.length > 1 ? counted(selection.length, "element") : "";
    const { kind, obj } = selected;
    const at = middleOf(selected);
    const detail = kind === "wall" ? wallLengthText(editor, obj) : nameOf(obj) || textOf(obj.text);
    const place = at && `at ${[at.x, at.y].map(editor.units.length).join(", ")}`;
    return [titleOf(selected), detail, place].filter(Boolean).join(", ");
  }
  editor.onFrame(
    whenChanged(
      () => [editor.selection, stage.matches(":focus-visible") && editor.selected?.obj],
      () => setText(voice, describe()),
    ),
  );
}
