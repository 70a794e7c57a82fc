// Where a point that is being drawn or dragged should go.

import {
  between,
  distance,
  endsOf,
  isPoint,
  nearestCorner,
  nearestWall,
  roundTo,
} from "./points.js";

/** @import { Snapped, SnapOptions } from "../geometry.js" */
/** @import { Point } from "../plan.js" */

/** Shares of the reach: a point pulls from further away than a line does. */
const POINT_PULL = 1.2;
const LINE_PULL = 0.6;

/**
 * Onto a target or a corner, else onto a wall, else in line with corners, else onto the grid.
 * @param {Point} point @param {SnapOptions} options @returns {Snapped}
 */
export function snapPoint(point, { walls, reach, grid, anchors = [], targets = [] }) {
  const [target] = targets
    .filter((each) => distance(each, point) < reach * POINT_PULL)
    .sort((p, q) => distance(p, point) - distance(q, point));
  const corner = target ?? nearestCorner(walls, point, reach * POINT_PULL)?.point;
  if (corner) {
    return { point: { x: corner.x, y: corner.y }, to: target ? "target" : "corner", guides: [] };
  }

  const corners = [...endsOf(walls), ...targets];
  const [column, row] = /** @type {const} */ (["x", "y"]).map(
    (axis) => inLine(anchors, point, axis, reach) ?? inLine(corners, point, axis, reach * LINE_PULL),
  );
  const guides = [column, row].filter(isPoint);
  // Measured from the anchor, so that lengths come out round in a plan that is off the grid.
  const origin = anchors[0] ?? { x: 0, y: 0 };
  const onGrid = (/** @type {"x" | "y"} */ axis) =>
    grid ? origin[axis] + roundTo(point[axis] - origin[axis], grid) : point[axis];
  const free = { x: column?.x ?? onGrid("x"), y: row?.y ?? onGrid("y") };

  const near = nearestWall(walls, point, reach * LINE_PULL);
  if (!near) return { point: free, to: guides.length ? "guide" : grid ? "grid" : null, guides };
  const { a, b, c } = near.wall;
  const axis = Math.abs(b.x - a.x) > Math.abs(b.y - a.y) ? "x" : "y";
  const t = (free[axis] - a[axis]) / (b[axis] - a[axis]);
  const onWall = isPoint(c) || !(t > 0 && t < 1) ? near.point : between(a, b, t);
  return { point: onWall, to: "wall", guides };
}

/**
 * Of the points that share a coordinate with `point` most nearly, the closest.
 * @param {readonly Point[]} points @param {Point} point @param {"x" | "y"} axis @param {number} reach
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
