// The tool that selects, and drags what can be dragged.

import { newKey } from "../../client.js";
import { shift } from "../actions.js";
import { shownOf } from "../draw/looks.js";
import { dot, highlight } from "../draw/marks.js";
import { distance, nearestCorner, nearestWall, subtract } from "../geometry.js";
import { handlesOf } from "./handles.js";
import { dragOpening } from "./openings.js";
import { dragCorner, dragWall } from "./reshape.js";

/** @import { PatchOp, Point } from "../../client.js" */
/** @import { Editor, Found } from "../editor.js" */
/** @import { Pointer, Tool } from "./pointer.js" */

/** @typedef {(pointer: Pointer) => {ops: PatchOp[], marks?: SVGElement[]}} Step one step of a drag */

/** @param {Editor} editor @returns {Tool} */
export function selectTool(editor) {
  return {
    hover(pointer) {
      const { found, grip } = pick(editor, pointer);
      const shown = found?.kind === "area" || found?.kind === "surface" ? null : found;
      editor.set({
        draft: grip
          ? [dot(editor, grip, "snapped")]
          : shown
            ? [highlight(editor, shown, "hovered")]
            : [],
      });
    },
    press(pointer) {
      const { found, grip, start } = pick(editor, pointer);
      const select = () => editor.select(found?.obj.key ?? null);
      editor.set({ draft: [] });
      if (!start || editor.readOnly) return { release: (_, dragged) => dragged || select() };
      if (!grip) select();
      const group = newKey();
      const step = start();
      let last = "";
      return {
        drag(pointer) {
          const { ops, marks = [] } = step(pointer);
          editor.set({ draft: marks });
          // Snapping often gives the same place as the step before.
          if (last !== (last = JSON.stringify(ops))) editor.edit(ops, group);
        },
        release(_, dragged) {
          editor.set({ draft: [] });
          if (!dragged) select();
        },
      };
    },
  };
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
  const corner = editor.readOnly ? undefined : nearestCorner(design.walls, point, reach);
  if (corner) {
    const start = () => dragCorner(editor, corner.wall, corner.tip);
    return { found: wall, grip: corner.point, start };
  }
  const home = drawn?.wall;
  if (home) return { found: drawn, start: () => dragOpening(editor, drawn.obj, home, point) };
  if (wall) return { found: wall, start: () => dragWall(editor, wall.obj, pointer) };
  // Lines are too thin to hit by their paint. Having ends, they are measured as walls are.
  const lines = /** @type {any[]} */ ([...shownOf(editor, "dimensions"), ...design.lines]);
  const loose = isFloor ? editor.find(nearestWall(lines, point, reach / 2)?.wall.key) : drawn;
  return loose ? { found: loose, start: () => dragFreely(editor, loose, point) } : { found: drawn };
}

/** @param {Editor} editor @param {Found} found @param {Point} from @returns {Step} */
const dragFreely =
  (editor, found, from) =>
  ({ point }) => {
    if (!editor.find(found.obj.key)) return { ops: [] };
    const { x, y } = subtract(point, from);
    return { ops: shift(found, { x: Math.round(x), y: Math.round(y) }) };
  };
