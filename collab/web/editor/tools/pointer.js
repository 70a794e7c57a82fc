// Turns the mouse, the wheel and fingers into panning, zooming and calls to the current tool.

import { commentTool } from "../comments/tool.js";
import { whenChanged } from "../dom.js";
import { between, distance, subtract } from "../geometry.js";
import { dimensionTool, lineTool, roomTool, stairwellTool, surfaceTool, wallTool } from "./draw.js";
import { listenToFocus } from "./focus.js";
import { labelTool, placeTool } from "./place.js";
import { selectTool } from "./select.js";
import { imageTool, scaleTool } from "./tracing.js";

/** @import { Point } from "../../client.js" */
/** @import { Editor, ToolName } from "../editor.js" */

/**
 * @typedef {object} Pointer
 * @property {Point} point in the plan
 * @property {string | null} key of the element that is drawn there
 * @property {boolean} free Alt is held: no snapping
 * @property {boolean} shift
 *
 * @typedef {object} Gesture from press to release
 * @property {(pointer: Pointer) => void} [drag] without it, a drag pans
 * @property {(pointer: Pointer, dragged: boolean) => void} [release]
 *
 * @typedef {object} Tool
 * @property {(pointer: Pointer) => void} hover
 * @property {(pointer: Pointer) => Gesture} press
 * @property {(pointer: Pointer) => void} [doubleClick]
 * @property {(event: KeyboardEvent) => boolean} [key] true if it took the key
 */

/** @type {Record<ToolName, (editor: Editor) => Tool>} */
const TOOLS = {
  select: selectTool,
  wall: wallTool,
  room: roomTool,
  door: placeTool,
  window: placeTool,
  furniture: placeTool,
  surface: surfaceTool,
  stairwell: stairwellTool,
  line: lineTool,
  scale: scaleTool,
  image: imageTool,
  label: labelTool,
  dimension: dimensionTool,
  comment: commentTool,
};
/** A press that moves fewer pixels than this is a click. */
const SLOP = 4;

/** @param {MouseEvent} event @returns {Point} */
const screenOf = (event) => ({ x: event.clientX, y: event.clientY });

/** @param {Editor} editor @param {HTMLElement} stage */
export function listenToPointer(editor, stage) {
  const { viewport } = editor;
  let tool = selectTool(editor);
  /** @type {(Gesture & {start: Point, dragged: boolean}) | null} */
  let gesture = null;
  /** @type {Map<number, Point>} where each pressed pointer last was */
  const pressed = new Map();
  /** @type {Pointer | undefined} */
  let latest;

  // A half-drawn wall belongs to one tool on one design.
  const syncTool = whenChanged(
    () => [editor.tool, editor.design.key],
    () => {
      tool = TOOLS[editor.tool](editor);
      gesture = null;
      editor.measured = [];
      stage.dataset.tool = editor.tool;
    },
  );
  editor.onFrame(syncTool);
  editor.toolTakes = (event) => {
    syncTool();
    return tool.key?.(event) ?? false;
  };
  listenToFocus(editor, stage);
  // What is under the pointer would otherwise refer to an element that has since moved or gone.
  editor.onFrame(
    whenChanged(
      () => [editor.design],
      () => {
        if (gesture || !editor.draft.length) return;
        if (editor.tool === "select") editor.set({ draft: [] });
        else if (latest) tool.hover(latest);
      },
    ),
  );

  /** @param {MouseEvent} event @returns {Pointer} */
  function pointerOf(event) {
    syncTool();
    const drawn = event.target instanceof Element ? event.target.closest("[data-key]") : null;
    const point = viewport.toPlan(screenOf(event));
    editor.set({ cursor: { x: Math.round(point.x), y: Math.round(point.y) } });
    latest = {
      point,
      key: drawn?.getAttribute("data-key") ?? null,
      free: event.altKey,
      shift: event.shiftKey,
    };
    return latest;
  }

  stage.addEventListener("pointerdown", (event) => {
    stage.focus(); // Commits what is being typed in a field before the selection changes.
    const pointer = pointerOf(event);
    pressed.set(event.pointerId, screenOf(event));
    stage.setPointerCapture(event.pointerId);
    const forTool =
      event.button === 0 && pressed.size === 1 && !stage.classList.contains("panning");
    gesture = { ...(forTool && tool.press(pointer)), start: screenOf(event), dragged: false };
  });

  stage.addEventListener("pointermove", (event) => {
    const pointer = pointerOf(event);
    const [now, before] = [screenOf(event), pressed.get(event.pointerId)];
    if (!gesture || !before) return tool.hover(pointer);
    gesture.dragged ||= distance(now, gesture.start) > SLOP;
    if (!gesture.dragged) return;
    pressed.set(event.pointerId, now);
    stage.classList.toggle("dragging", Boolean(gesture.drag));
    const other = [...pressed].find(([id]) => id !== event.pointerId)?.[1];
    if (other) {
      viewport.pan(subtract(between(now, other), between(before, other)));
      viewport.zoom(distance(now, other) / (distance(before, other) || 1), between(now, other));
    } else if (gesture.drag) gesture.drag(pointer);
    else viewport.pan(subtract(now, before));
  });

  for (const type of /** @type {const} */ (["pointerup", "pointercancel"])) {
    stage.addEventListener(type, (event) => {
      pressed.delete(event.pointerId);
      stage.classList.remove("dragging");
      const pointer = pointerOf(event);
      if (type === "pointerup") gesture?.release?.(pointer, gesture.dragged);
      if (event.button === 2 && !gesture?.dragged) editor.useTool("select");
      gesture = null;
    });
  }

  stage.addEventListener("pointerleave", () => editor.set({ cursor: null, draft: [] }));
  stage.addEventListener("dblclick", (event) => {
    const pointer = pointerOf(event);
    tool.doubleClick?.(pointer);
  });
  stage.addEventListener("contextmenu", (event) => event.preventDefault());
  stage.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
      // A pinch on a trackpad arrives as small steps with Ctrl set.
      const speed = event.ctrlKey && Math.abs(pixels) < 50 ? 0.01 : 0.0015;
      viewport.zoom(Math.exp(-pixels * speed), screenOf(event));
      if (!gesture) tool.hover(pointerOf(event));
    },
    { passive: false },
  );

  addEventListener("keydown", (event) => {
    if (event.code === "Space" && !(event.target instanceof HTMLInputElement))
      stage.classList.add("panning");
  });
  for (const type of ["keyup", "blur"])
    addEventListener(type, () => stage.classList.remove("panning"));
}
