// The tools at the left, and the zoom buttons and the hint at the bottom.

import { html, setText, whenChanged } from "../dom.js";
import { iconButton } from "../icons.js";
import { ZOOM_STEP } from "../viewport.js";

/** @import { Editor, ToolName } from "../editor.js" */

/** @type {{tool: ToolName, label: string, key: string, hint: string}[]} */
export const TOOLBAR = [
  {
    tool: "select",
    label: "Select",
    key: "V",
    hint: "Drag a wall, a corner or an item. Drag the floor to pan, and scroll to zoom.",
  },
  {
    tool: "wall",
    label: "Wall",
    key: "W",
    hint: "Click from corner to corner. Esc stops; hold Alt to turn off snapping.",
  },
  {
    tool: "room",
    label: "Room",
    key: "B",
    hint: "Drag from one corner of the room to the opposite one.",
  },
  {
    tool: "door",
    label: "Door",
    key: "D",
    hint: "Click a wall, on the side that the door swings to.",
  },
  { tool: "window", label: "Window", key: "N", hint: "Click a wall. Hold Shift to place several." },
  {
    tool: "furniture",
    label: "Furniture",
    key: "F",
    hint: "Choose a piece, then click to place it. Hold Shift to place several.",
  },
  { tool: "label", label: "Label", key: "T", hint: "Click where the text should go." },
  { tool: "dimension", label: "Dimension", key: "M", hint: "Click the two ends of the distance." },
];

/** @param {Editor} editor */
export function toolbar(editor) {
  const { viewport } = editor;
  const buttons = TOOLBAR.map(({ tool, label, key }) =>
    iconButton(tool, label, () => editor.useTool(tool), key),
  );
  const tools = html(
    "div",
    { class: "tools card", role: "toolbar", "aria-label": "Tools" },
    ...buttons,
  );
  const hint = html("p", { class: "hint" });
  const zoom = html(
    "div",
    { class: "zoom card" },
    iconButton("minus", "Zoom out", () => viewport.zoom(1 / ZOOM_STEP), "-"),
    iconButton("fit", "Zoom to fit", () => viewport.fit(editor.design), "0"),
    iconButton("plus", "Zoom in", () => viewport.zoom(ZOOM_STEP), "+"),
  );

  function render() {
    tools.hidden = editor.readOnly;
    hint.hidden = editor.readOnly || editor.historyOpen;
    TOOLBAR.forEach(({ tool }, index) =>
      buttons[index].setAttribute("aria-pressed", `${tool === editor.tool}`),
    );
    const usual = TOOLBAR.find(({ tool }) => tool === editor.tool)?.hint ?? "";
    setText(
      hint,
      editor.tool === "select" && editor.isBlank
        ? "Start with the Room tool (B) or the Wall tool (W)."
        : usual,
    );
  }
  editor.onFrame(
    whenChanged(() => [editor.tool, editor.readOnly, editor.historyOpen, editor.isBlank], render),
  );
  return [tools, zoom, hint];
}
