// The tool that selects, and drags what can be dragged.

import { newKey } from "../../client.js";
import { splitWall } from "../actions.js";
import { shownOf } from "../draw/looks.js";
import { dot, highlight } from "../draw/marks.js";
import { distance, nearestCorner, nearestWall, numberOr, subtract } from "../geometry.js";
import { movePoint, shift } from "../moving.js";
import { againstWalls } from "./furniture.js";
import { handlesOf } from "./handles.js";
import { dragOpening } from "./openings.js";
import { dragCorner, dragWall } from "./reshape.js";
import { dragSeveral, lasso } from "./several.js";

/** @import { PatchOp, Point } from "../../client.js" */
/** @import { Editor, Found } from "../editor.js" */
/** @import { Gesture, Pointer, Tool } from "./pointer.js" */

/**
 * @typedef {(pointer: Pointer) => {ops: PatchOp[], marks?: SVGElement[], measured?: string[]}} Step
 *   one step of a drag; `measured` are the walls whose lengths it shows
 */

/** @param {Editor} editor @returns {Tool} */
export function selectTool(editor) {
  /** The double click that ends a drawing is not for this tool. */
  let presses = 0;
  return {
    hover(pointer) {
      const { found, grip } = pick(editor, pointer);
      const shown = found?.kind === "area" || found?.kind === "surface" ? null : found;
      const mark = grip
        ? dot(editor, grip, "snapped")
        : shown && highlight(editor, shown, "hovered");
      editor.set({ draft: mark ? [mark] : [] });
    },
    press(pointer) {
      presses++;
      const { found, grip, start } = pick(editor, pointer);
      const key = found?.obj.key ?? null;
      editor.set({ draft: [] });
      /** @type {Gesture} */
      let gesture = {};
      if (
        key &&
        editor.selection.length > 1 &&
        editor.selection.includes(key) &&
        !editor.readOnly
      ) {
        const isLocked = editor.locksWalls && editor.allSelected.some(({ kind }) => kind === "wall");
        gesture = isLocked ? {} : dragSeveral(editor, pointer);
      } else if (start && !editor.readOnly) {
        if (!grip && !pointer.shift) editor.select(key);
        gesture = dragInSteps(editor, start());
      } else if (pointer.shift) gesture = lasso(editor, pointer);
      return {
        drag: gesture.drag,
        release(released, dragged) {
          editor.set({ draft: [], measured: [] });
          if (dragged) gesture.release?.(released, dragged);
          else if (pointer.shift) toggle(editor, found);
          else editor.select(key, pointer.point);
        },
      };
    },
    doubleClick({ point, shift }) {
      const { selected, reach } = editor;
      if (presses < 2 || shift || !selected) return;
      const handle = handlesOf(editor).find((each) => distance(each.point, point) <= reach);
      if (handle) editor.edit(handle.removal ?? []);
      else if (selected.kind === "wall" && !editor.locksWalls) splitWall(editor, selected.obj, point);
      else editor.set({ wantsTyping: true });
    },
  };
}

/** @param {Editor} editor @param {Step} step @returns {Gesture} */
function dragInSteps(editor, step) {
  const group = newKey();
  let last = "";
  return {
    drag(pointer) {
      const { ops, marks = [], measured = [] } = step(pointer);
      editor.set({ draft: marks, measured });
      // Snapping often gives the same place as the step before.
      if (last !== (last = JSON.stringify(ops))) editor.edit(ops, group);
    },
  };
}

/** Rooms follow their walls, so they are no part of a larger selection. @param {Editor} editor @param {Found | null} found */
function toggle(editor, found) {
  if (!found || found.kind === "area") return;
  const keys = editor.allSelected.filter(({ kind }) => kind !== "area").map(({ obj }) => obj.key);
  const others = keys.filter((key) => key !== found.obj.key);
  editor.set({ selection: others.length < keys.length ? others : [...keys, found.obj.key] });
}

/**
 * What is under the pointer: an element, perhaps a point to grip, and how to drag it.
 * @param {Editor} editor @param {Pointer} pointer
 * @returns {{found: Found | null, grip?: Point, start?: () => Step}}
 */
function pick(editor, pointer) {
  const { point } = pointer;
  const { reach, design } = editor;
  const handle = handlesOf(editor).find((handle) => distance(handle.point, point) <= reach);
  if (handle) return { found: editor.selected, grip: handle.point, start: handle.start };

  const drawn = editor.find(pointer.key);
  const isFloor = !drawn || drawn.kind === "area" || drawn.kind === "surface";
  const wall = editor.find(nearestWall(design.walls, point, isFloor ? reach / 2 : 0)?.wall.key);
  const isFixed = editor.readOnly || editor.locksWalls;
  const corner = isFixed ? undefined : nearestCorner(design.walls, point, reach);
  if (corner) {
    const start = () => dragCorner(editor, corner.wall, corner.tip);
    return { found: wall, grip: corner.point, start };
  }
  const home = drawn?.wall;
  if (home) {
    // In a larger selection, a door stands for its wall.
    if (editor.selection.length > 1 && editor.selection.includes(home.key))
      return { found: editor.find(home.key) };
    return { found: drawn, start: () => dragOpening(editor, drawn.obj, home, point) };
  }
  if (wall && isFixed) return { found: wall };
  if (wall) return { found: wall, start: () => dragWall(editor, wall.obj, pointer) };
  // Lines are too thin to hit by their paint. Having ends, they are measured as walls are.
  const lines = [...shownOf(editor, "dimensions"), ...design.lines];
  const loose = isFloor ? editor.find(nearestWall(lines, point, reach / 2)?.wall.key) : drawn;
  // A surface is floor, on which a drag pans, until it is selected.
  const found = loose ?? (drawn?.kind === "surface" && editor.selectedKey === pointer.key && drawn);
  return found ? { found, start: () => dragFreely(editor, found, point) } : { found: drawn };
}

/** @param {Editor} editor @param {Found} found @param {Point} from @returns {Step} */
function dragFreely(editor, found, from) {
  const { kind, obj, path } = found;
  let hasTurned = false;
  return ({ point, free }) => {
    if (!editor.find(obj.key)) return { ops: [] };
    const { x, y } = subtract(point, from);
    const by = { x: Math.round(x), y: Math.round(y) };
    if (kind !== "item") return { ops: shift(found, by) };
    const loose = { ...obj, x: obj.x + by.x, y: obj.y + by.y, rotation: numberOr(obj.rotation) };
    const { rotation, ...at } = free ? loose : againstWalls(editor, loose, false);
    hasTurned ||= Math.abs((rotation - loose.rotation) % 360) > 0.01;
    /** @type {PatchOp[]} */
    const turn = hasTurned ? [{ op: "replace", path: `${path}/rotation`, value: rotation }] : [];
    return { ops: [...movePoint(path, at), ...turn] };
  };
}
