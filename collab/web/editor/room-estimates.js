// Rooms as they will probably be once the moved walls are stored: each edge keeps its distance from
// the wall that it lies on. No room is made, split or removed here.

import {
  Line,
  add,
  areaAt,
  between,
  boundsOf,
  cornersOf,
  lineOf,
  measure,
  sides,
  subtract,
} from "./geometry.js";

/** @import { Area, Design, Point, Wall } from "../client.js" */
/** @typedef {{wall: Wall, was: Line, now: Line}} Moved */

/** In cm. An imported room's outline may lie this far off a wall's face. */
const ON_A_FACE = 2;
/** The sine of the largest angle between lines that count as parallel. */
const PARALLEL = 0.05;

/** @param {Design} design with the pending edits @param {Design} stored without them */
export function estimatedAreas(design, stored) {
  const unmoved = new Set(design.walls);
  const old = new Map(stored.walls.filter((wall) => !unmoved.has(wall)).map((w) => [w.key, w]));
  /** @type {Moved[]} */
  const moved = design.walls.flatMap((each) => {
    const wall = old.get(each.key);
    const [was, now] = wall ? [lineOf(wall), lineOf(each)] : [];
    if (!wall || !was || !now || was.isCurved || now.isCurved || now.isPoint) return [];
    return [now.a, now.b].some((end) => Math.abs(was.offsetOf(end)) > 0.01) ? { wall, was, now } : [];
  });
  return moved.length ? design.areas.map((area) => estimate(area, moved)) : design.areas;
}

/** @param {Area} area @param {Moved[]} moved @returns {Area} */
function estimate(area, moved) {
  const [poly, { centroid }] = [cornersOf(area), area];
  const { centre, width, height } = boundsOf(poly);
  const near = moved.filter(
    ({ wall, was }) => was.distanceTo(centre) <= (width + height) / 2 + wall.thickness,
  );
  if (near.length === 0) return area;
  const edges = poly.map((a, n) => new Line(a, poly[(n + 1) % poly.length]));
  const placed = edges.map((edge) => followed(edge, near));
  if (placed.every((edge, n) => edge === edges[n])) return area;
  const corners = placed.flatMap((edge, n) => meeting(placed.at(n - 1) ?? edge, edge));
  const [was, is] = [poly, corners].map(measure);
  const guess = {
    ...area,
    poly: corners,
    size_m2: area.size_m2 + is.size - was.size,
    centroid: add(centroid, subtract(is.centroid, was.centroid)),
  };
  const hasLeft = holdsCaption(area) && !holdsCaption(guess);
  return hasLeft ? { ...guess, name_x: 0, name_y: 0 } : guess;
}

/** @param {Area} area */
function holdsCaption(area) {
  const at = add(area.centroid, { x: area.name_x ?? 0, y: area.name_y ?? 0 });
  return Boolean(areaAt({ areas: [area] }, at));
}

/** @param {Line} edge @param {Moved[]} moved */
function followed(edge, moved) {
  const middle = between(edge.a, edge.b);
  const host = moved.find(({ wall, was }) => {
    const [{ left, right }, offset, along] = [sides(wall), was.offsetOf(middle), was.along(middle)];
    const isOnIt = offset <= left + ON_A_FACE && offset >= -right - ON_A_FACE;
    return isOnIt && along >= 0 && along <= was.length && was.steepness(edge) < PARALLEL;
  });
  if (!host) return edge;
  const { was, now } = host;
  const [a, b] = [edge.a, edge.b].map((end) => now.beside(end, was.offsetOf(end) - now.offsetOf(end)));
  return new Line(a, b);
}

/** One corner, or a step between edges that are parallel. @param {Line} first @param {Line} next @returns {Point[]} */
function meeting(first, next) {
  const corner = first.steepness(next) >= PARALLEL && first.meet(next);
  return corner ? [corner] : [first.b, next.a];
}
