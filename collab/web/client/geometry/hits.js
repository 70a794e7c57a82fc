// Which element is at a point.

import { layOutLabel, openingFrame, sizeOf, topOf } from "./outlines.js";
import {
  centreLine,
  cornersOf,
  dot,
  hasEnds,
  hasPlace,
  leftOf,
  measure,
  nearestOn,
  nearestWall,
  numberOr,
  subtract,
} from "./points.js";

/** @import { Hit } from "../geometry.js" */
/** @import { Design, Item, Label, Point, Surface, Wall } from "../plan.js" */

/** @param {Design} design @param {Point} point @returns {Hit | null} */
export function hitTest(design, point, reach = 0) {
  const near = nearestWall(design.walls, point, reach);
  if (near) return hitInWall(near);
  const textScale = numberOr(design.settings?.scaleMultiplierComments) || 1;
  /** @type {[Hit["kind"], () => {key: string} | undefined][]} from the top down */
  const layers = [
    ["label", () => design.labels.findLast((label) => isOnLabel(label, textScale, point, reach))],
    ["dimension", () => nearestLine(design.dimensions, point, reach)],
    ["line", () => nearestLine(design.lines, point, reach)],
    ["item", () => highest(design.items.filter((item) => isInBox(item, sizeOf(item), point, reach)))],
    ["surface", () => design.surfaces.findLast((surface) => isInside(surface, point))],
    ["area", () => areaAt(design, point)],
  ];
  for (const [kind, find] of layers) {
    const element = find();
    if (element) return /** @type {Hit} */ ({ kind, element, path: `/${kind}s/@${element.key}` });
  }
  return null;
}

/** @param {{wall: Wall, t: number}} place @returns {Hit} */
function hitInWall({ wall, t }) {
  const path = `/walls/@${wall.key}`;
  const element = wall.openings.findLast((opening) => {
    const { from, to } = openingFrame(opening, wall);
    return from <= t && t <= to;
  });
  if (!element) return { kind: "wall", element: wall, path };
  return { kind: "opening", element, wall, path: `${path}/openings/@${element.key}` };
}

/** A line's `thickness` is in pixels, so it has no body. @param {Design["lines"]} lines @param {Point} point @param {number} reach */
function nearestLine(lines, point, reach) {
  let best;
  for (const line of lines.filter(hasEnds)) {
    const { gap } = nearestOn(line, point);
    if (gap <= reach) [best, reach] = [line, gap];
  }
  return best;
}

/** @param {Label} label @param {number} scale @param {Point} point @param {number} reach */
function isOnLabel(label, scale, point, reach) {
  const { width, height } = layOutLabel(label, scale);
  return isInBox(label, [width, height], point, reach);
}

/** @param {Item | Label} box @param {number[]} size @param {Point} point @param {number} reach */
function isInBox(box, [width, height], point, reach) {
  if (!hasPlace(box)) return false;
  const angle = (numberOr(box.rotation) * Math.PI) / 180;
  const [along, offset] = [{ x: Math.cos(angle), y: Math.sin(angle) }, subtract(point, box)];
  return (
    Math.abs(dot(offset, along)) <= width / 2 + reach &&
    Math.abs(dot(offset, leftOf(along))) <= height / 2 + reach
  );
}

/** @param {Surface} room @param {Point} point */
function isInside(room, { x, y }) {
  const ring = cornersOf(room).flatMap((a, index, corners) => {
    const b = corners[(index + 1) % corners.length];
    return centreLine({ a, b, c: { x: a.cx, y: a.cy } }).slice(1);
  });
  let inside = false;
  for (const [index, q] of ring.entries()) {
    const p = ring.at(index - 1) ?? q;
    if (p.y > y !== q.y > y && x < p.x + ((y - p.y) / (q.y - p.y)) * (q.x - p.x)) inside = !inside;
  }
  return inside;
}

/** @param {Item[]} items */
const highest = (items) => items.sort((a, b) => topOf(a) - topOf(b)).at(-1);

/** The smallest, as an island lies within the area around it. @param {Pick<Design, "areas">} design @param {Point} point */
export const areaAt = ({ areas }, point) =>
  areas
    .filter((area) => isInside(area, point))
    .sort((a, b) => measure(cornersOf(a)).size - measure(cornersOf(b)).size)
    .at(0);
