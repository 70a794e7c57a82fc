// The points on the selected element that can be dragged.

import { movePoint } from "../actions.js";
import { sizeOf } from "../draw/items.js";
import {
  TIPS,
  add,
  degrees,
  distance,
  hasEnds,
  hasPlace,
  isPoint,
  numberOr,
  pointAt,
  roundTo,
  subtract,
} from "../geometry.js";
import { dragCorner, dragCurve } from "./reshape.js";
import { snap } from "./snap.js";

/** @import { Point } from "../../client.js" */
/** @import { Editor, Found } from "../editor.js" */
/** @import { Step } from "./select.js" */

/** @param {Editor} editor @returns {{point: Point, start: () => Step}[]} */
export function handlesOf(editor) {
  const { selected } = editor;
  if (!selected || editor.readOnly) return [];
  const { kind, obj } = selected;
  if (kind === "item" && hasPlace(obj)) {
    const angle = (numberOr(obj.rotation) * Math.PI) / 180;
    const point = add(
      obj,
      { x: Math.sin(angle), y: -Math.cos(angle) },
      sizeOf(obj)[1] / 2 + editor.reach * 2,
    );
    return [{ point, start: () => rotate(selected) }];
  }
  if (kind === "wall" && hasEnds(obj)) {
    const ends = TIPS.map((tip) => ({
      point: obj[tip],
      start: () => dragCorner(editor, obj, tip),
    }));
    // A straight wall has no such handle: its middle is where people grab it to move it.
    const bend = isPoint(obj.c) ? [{ point: pointAt(obj, 0.5), start: () => dragCurve(obj) }] : [];
    return [...ends, ...bend];
  }
  if ((kind === "line" || kind === "dimension") && hasEnds(obj)) {
    return ["ab", "ba"].map(([end, other]) => ({
      point: obj[end],
      start: () => (pointer) => {
        const { point, marks } = snap(editor, pointer, { anchors: [obj[other]] });
        return {
          ops: distance(point, obj[other]) ? movePoint(`${selected.path}/${end}`, point) : [],
          marks,
        };
      },
    }));
  }
  return [];
}

/** @param {Found} item @returns {Step} */
const rotate =
  ({ obj, path }) =>
  ({ point, free }) => {
    const value = (roundTo(degrees(subtract(point, obj)) + 90, free ? 1 : 15) + 360) % 360;
    return { ops: [{ op: "add", path: `${path}/rotation`, value }] };
  };
