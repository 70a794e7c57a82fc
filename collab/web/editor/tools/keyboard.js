import { duplicateSelected, removeSelected, shift, takeStep, turnSelected } from "../actions.js";
import { TOOLBAR } from "../panels/toolbar.js";
import { ZOOM_STEP } from "../viewport.js";

/** @import { Editor } from "../editor.js" */

const TYPING = "dialog, textarea, input:not([type=range], [type=color], [type=checkbox])";

/** @param {Editor} editor */
export function listenToKeys(editor) {
  const { viewport } = editor;

  /** @param {number} x @param {number} y */
  const nudge = (x, y) => (/** @type {KeyboardEvent} */ event) => {
    const step = editor.units.cm * (event.shiftKey ? 10 : 1);
    const { selected } = editor;
    if (selected)
      editor.edit(shift(selected, { x: x * step, y: y * step }), `nudge ${selected.obj.key}`);
    else viewport.pan({ x: -x * 60, y: -y * 60 });
  };

  /** @type {Record<string, ((event: KeyboardEvent) => void) | undefined>} */
  const actions = {
    ...Object.fromEntries(
      TOOLBAR.map(({ tool, key }) => [key.toLowerCase(), () => editor.useTool(tool)]),
    ),
    "mod+z": (event) => takeStep(editor, event.shiftKey ? "redo" : "undo"),
    "mod+y": () => takeStep(editor, "redo"),
    "mod+d": () => duplicateSelected(editor),
    delete: () => removeSelected(editor),
    backspace: () => removeSelected(editor),
    escape() {
      if (editor.tool !== "select") editor.useTool("select");
      else if (editor.selectedKey) editor.select(null);
      else editor.set({ historyOpen: false });
    },
    r: () => turnSelected(editor),
    h: () => editor.set({ historyOpen: !editor.historyOpen, tool: "select" }),
    "+": () => viewport.zoom(ZOOM_STEP),
    "=": () => viewport.zoom(ZOOM_STEP),
    "-": () => viewport.zoom(1 / ZOOM_STEP),
    0: () => viewport.fit(editor.design),
    arrowleft: nudge(-1, 0),
    arrowright: nudge(1, 0),
    arrowup: nudge(0, -1),
    arrowdown: nudge(0, 1),
  };

  addEventListener("keydown", (event) => {
    const within = (/** @type {string} */ selector) =>
      event.target instanceof Element && event.target.closest(selector);
    const plain = !event.ctrlKey && !event.metaKey && event.key !== "Escape";
    if (event.altKey || within(TYPING) || (plain && within("input:not([type=checkbox]), select")))
      return;
    // A Greek or Cyrillic layout has no Z, so there the key's position counts.
    const key = /^[^ -~]$/.test(event.key) ? event.code.replace("Key", "") : event.key;
    const action = actions[(event.ctrlKey || event.metaKey ? "mod+" : "") + key.toLowerCase()];
    if (!action) return;
    if (event.key !== "Escape") event.preventDefault(); // Escape also closes menus.
    action(event);
  });
}
