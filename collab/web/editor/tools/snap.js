import { svg } from "../dom.js";
import { dot } from "../draw/marks.js";
import { polyline } from "../draw/paths.js";
import {
  between,
  distance,
  endsOf,
  isPoint,
  nearestCorner,
  nearestWall,
  roundTo,
} from "../geometry.js";

/** @import { Point, Wall } from "../../client.js" */
/** @import { Editor } from "../editor.js" */
/** @import { Pointer } from "./pointer.js" */

/**
 * Where a wall's end should go: onto a corner, else onto a wall, else in line with corners,
 * else onto the grid.
 * @param {Editor} editor
 * @param {Pointer} pointer
 * @param {{walls?: readonly Wall[], anchors?: Point[], targets?: Point[]}} [among] the walls to
 *   land on, the points that it is best to be in line with, and other points to land on
 * @returns {{point: Point, onWall: boolean, marks: SVGElement[]}}
 */
export function snap(editor, { point, free }, among = {}) {
  const { walls = editor.design.walls, anchors = [], targets = [] } = among;
  if (free) return { point, onWall: false, marks: [] };
  const { reach, units } = editor;
  const [target] = targets
    .filter((each) => distance(each, point) < reach * 1.2)
    .sort((p, q) => distance(p, point) - distance(q, point));
  const corner = target ?? nearestCorner(walls, point, reach * 1.2)?.point;
  if (corner) {
    return {
      point: { x: corner.x, y: corner.y },
      onWall: !target,
      marks: [dot(editor, corner, "snapped")],
    };
  }

  const corners = [...endsOf(walls), ...targets];
  const [column, row] = /** @type {const} */ (["x", "y"]).map(
    (axis) => inLine(anchors, point, axis, reach) ?? inLine(corners, point, axis, reach * 0.6),
  );
  // Measured from the anchor, so that lengths come out round in a plan that is off the grid.
  const origin = anchors[0] ?? { x: 0, y: 0 };
  let snapped = {
    x: column?.x ?? origin.x + roundTo(point.x - origin.x, units.grid),
    y: row?.y ?? origin.y + roundTo(point.y - origin.y, units.grid),
  };

  const near = nearestWall(walls, point, reach * 0.6);
  if (near) {
    const { a, b, c } = near.wall;
    const axis = Math.abs(b.x - a.x) > Math.abs(b.y - a.y) ? "x" : "y";
    const t = (snapped[axis] - a[axis]) / (b[axis] - a[axis]);
    snapped = isPoint(c) || !(t > 0 && t < 1) ? near.point : between(a, b, t);
  }
  const guides = [column, row].flatMap((from) =>
    from ? [svg("path", { class: "guide", d: polyline([from, snapped]) })] : [],
  );
  return {
    point: snapped,
    onWall: Boolean(near),
    marks: [...guides, dot(editor, snapped, near ? "snapped" : "handle")],
  };
}

/**
 * Of the points that share a coordinate with `point` most nearly, the closest.
 * @param {Point[]} points @param {Point} point @param {"x" | "y"} axis @param {number} reach
 */
function inLine(points, point, axis, reach) {
  let best;
  let bestScore = Infinity;
  for (const candidate of points) {
    const off = Math.abs(candidate[axis] - point[axis]);
    if (off > reach) continue;
    const score = off + distance(candidate, point) / 1e4;
    if (score < bestScore) [best, bestScore] = [candidate, score];
  }
  return best;
}
