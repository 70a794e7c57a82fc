// Where the things that stand on a wall go when it moves.

import { IN_LINE, TIPS, coincide, distance, isSame, round, tidy } from "./lines.js";

/** @import { Point } from "../plan.js" */
/** @import { Line } from "./lines.js" */

/** @param {number} t */
export const onWall = (t) => round(Math.max(0, Math.min(1, t)), 9);

/**
 * The `t` at which an opening stays where it stands while its wall stretches.
 * @param {number} t @param {number} width @param {Line} old @param {Line} line
 */
export function openingPlace(t, width, old, line) {
  const [was, length] = [old.length, line.length];
  if (Math.abs(length - was) < 1e-3 || old.isPoint || line.isPoint) return t;
  const at = old.distanceAt(t);
  let to = (at * length) / was;
  if (coincide(old.a, line.a)) to = at;
  else if (coincide(old.b, line.b)) to = length - (was - at);
  else if (!old.isCurved && old.steepness(line) * was <= IN_LINE) to = line.along(old.pointAt(t));
  const margin = Math.min(width / 2, length / 2, at, was - at);
  to = Math.max(margin, Math.min(to, length - margin));
  return Math.abs(to - line.distanceAt(t)) < 1e-3 ? t : onWall(line.parameterAt(to));
}

/**
 * Where a dimension line's end goes.
 * @param {Point} point @param {{old: Line, line: Line, thickness: number}[]} moved
 */
export function dimensionPlace(point, moved) {
  const on = moved.filter(({ old, thickness }) => old.distanceTo(point) <= thickness + IN_LINE);
  for (const { old, line, thickness } of on) {
    for (const tip of TIPS) {
      if (!isSame(old[tip], line[tip]) && distance(old[tip], point) <= thickness + IN_LINE)
        return alongWith(point, old[tip], line[tip]);
    }
  }
  const { old, line } = on.find(({ old, line }) => !old.isInLine(line, 1e-3)) ?? {};
  if (!old || !line) return point;
  const { t, point: start } = old.nearest(point);
  const isParallel = !old.isCurved && !line.isCurved && old.steepness(line) < 1e-4;
  return alongWith(
    point,
    start,
    isParallel ? line.beside(start, -line.offsetOf(start)) : line.pointAt(t),
  );
}

/** The point, moved as `start` is to `end`. @param {Point} point @param {Point} start @param {Point} end */
export const alongWith = (point, start, end) =>
  tidy({ x: point.x + end.x - start.x, y: point.y + end.y - start.y }, point);
