// Selecting several things with a box, and dragging them together.

import { svg } from "../dom.js";
import { highlight } from "../draw/marks.js";
import { box } from "../draw/paths.js";
import { add, boundsOf, nearestCorner, pointsOf, subtract } from "../geometry.js";
import { shiftAll } from "../moving.js";
import { snap } from "./snap.js";

/** @import { Point } from "../../client.js" */
/** @import { Editor } from "../editor.js" */
/** @import { Gesture, Pointer } from "./pointer.js" */

/** Adds what lies wholly inside a box to the selection. @param {Editor} editor @param {Pointer} pressed @returns {Gesture} */
export function lasso(editor, pressed) {
  return {
    drag({ point }) {
      const { centre, width, height } = boundsOf([pressed.point, point]);
      const d = box(centre.x - width / 2, centre.y - height / 2, width, height);
      editor.set({ draft: [svg("path", { class: "new-shape", d })] });
    },
    release({ point }) {
      const { centre, width, height } = boundsOf([pressed.point, point]);
      const isInside = (/** @type {Point} */ { x, y }) =>
        Math.abs(x - centre.x) <= width / 2 && Math.abs(y - centre.y) <= height / 2;
      const before = new Set(editor.selection);
      const chosen = editor.movable.filter(
        (element) => before.has(element.key) || pointsOf(element).every(isInside),
      );
      editor.set({ selection: chosen.map(({ key }) => key) });
    },
  };
}

/**
 * Outlines follow the pointer, and the plan changes once, on release. A wall that a step had
 * squeezed to nothing could not be brought back by the next.
 * @param {Editor} editor @param {Pointer} pressed @returns {Gesture}
 */
export function dragSeveral(editor, pressed) {
  const chosen = new Set(editor.selection);
  const outlines = svg("g", {}, ...editor.allSelected.map((f) => highlight(editor, f, "hovered")));
  const own = editor.design.walls.filter(({ key }) => chosen.has(key));
  const walls = editor.design.walls.filter(({ key }) => !chosen.has(key));
  // The nearest of its corners snaps, so that a room can be set against another.
  const lead = nearestCorner(own, pressed.point, Infinity)?.point;

  /** @param {Pointer} pointer */
  function offset(pointer) {
    const { x, y } = subtract(pointer.point, pressed.point);
    if (!lead) return { by: { x: Math.round(x), y: Math.round(y) }, marks: [] };
    const wanted = { ...pointer, point: add(lead, { x, y }) };
    const { point, marks } = snap(editor, wanted, { walls, anchors: [lead] });
    return { by: subtract(point, lead), marks };
  }

  return {
    drag(pointer) {
      const { by, marks } = offset(pointer);
      outlines.setAttribute("transform", `translate(${by.x} ${by.y})`);
      editor.set({ draft: [outlines, ...marks] });
    },
    release(pointer) {
      editor.edit(shiftAll(editor, editor.allSelected, offset(pointer).by, pressed.shift));
    },
  };
}
