// The shapes of walls, openings, items and labels, as numbers that any renderer can draw.

import {
  add,
  centreLine,
  degrees,
  direction,
  dot,
  hasEnds,
  isPoint,
  leftOf,
  numberOr,
  pointAt,
  sides,
  subtract,
  travel,
} from "./points.js";

/** @import { OpeningPlace } from "../geometry.js" */
/** @import { Face, Item, Label, Opening, Point, Wall } from "../plan.js" */

export const LINE_HEIGHT = 1.2;
const STEPS_ACROSS_A_CURVED_OPENING = 10;

/** @param {Face} face */
const pointsOn = (face) => face.points ?? [face.a, face.b];

/** Whether a wall is more than a line that divides two rooms. @param {Wall} wall */
export const hasBody = ({ left, right, thickness }) => Boolean(left && right && thickness > 0);

/**
 * The faces come joined. Passing through the centre line's ends too fills this wall's wedge
 * of a junction of three or more.
 * @param {Wall} wall @returns {Point[]}
 */
export function wallOutline(wall) {
  const { a, b, left, right } = wall;
  if (!hasEnds(wall)) return [];
  if (!left || !right || !hasBody(wall)) return centreLine(wall);
  /** A pending wall's faces may reach past its end, which would then cut a notch.
   * @param {Point} end @param {Point} from @param {Point} to */
  const wedge = (end, from, to) =>
    left.provisional && dot(subtract(end, from), leftOf(subtract(to, from))) <= 0 ? [] : [end];
  return [
    ...wedge(a, right.a, left.a),
    ...pointsOn(left),
    ...wedge(b, left.b, right.b),
    ...pointsOn(right).toReversed(),
  ];
}

/**
 * Where an opening is. `across(share)` is the line that runs through it at that share of the
 * wall's thickness, bent as the wall is.
 * @param {Opening} opening @param {Wall} wall
 */
export function openingFrame(opening, wall) {
  const t = numberOr(opening.t, 0.5);
  const width = Math.abs(numberOr(opening.width, 80));
  const tangent = (/** @type {number} */ at) =>
    direction(pointAt(wall, at - 0.001), pointAt(wall, at + 0.001));
  const { left, right } = sides(wall);
  const steps = isPoint(wall.c) ? STEPS_ACROSS_A_CURVED_OPENING : 1;
  const [from, to] = [-width / 2, width / 2].map((length) => travel(wall, t, length));

  /** @param {number} share 0 is the left face @param {number} [beyond] in cm, away from the middle */
  const across = (share, beyond = 0) =>
    Array.from({ length: steps + 1 }, (_, step) => {
      const at = from + ((to - from) * step) / steps;
      const offset = left - (left + right) * share + (share < 0.5 ? beyond : -beyond);
      return add(pointAt(wall, at), leftOf(tangent(at)), offset);
    });
  return { centre: pointAt(wall, t), along: tangent(t), width, from, to, across };
}

/** @param {Opening} opening @param {Wall} wall @returns {OpeningPlace | null} */
export function openingPlace(opening, wall) {
  if (!hasEnds(wall)) return null;
  const { centre, along, width, from, to, across } = openingFrame(opening, wall);
  const outline = [...across(0), ...across(1).toReversed()];
  const [a, b] = [pointAt(wall, from), pointAt(wall, to)];
  return { centre, angle: degrees(along), width, a, b, outline };
}

/** @param {Item} item */
export const topOf = (item) => numberOr(item.z) + numberOr(item.z_height);

/** Its width and depth. @param {Item} item */
export const sizeOf = ({ width, height }) => [
  Math.abs(numberOr(width, 50)),
  Math.abs(numberOr(height, 50)),
];

/** Text is centred on the label's point. Its width is estimated. @param {Label} label @param {number} scale */
export function layOutLabel({ text, fontSize }, scale) {
  const rows = (["string", "number"].includes(typeof text) ? `${text}` : "").split("\n");
  const size = Math.abs(numberOr(fontSize, 18)) * scale;
  const width = rows.reduce((most, row) => Math.max(most, row.length), 1) * size * 0.55;
  return { rows, size, width, height: rows.length * size * LINE_HEIGHT };
}
