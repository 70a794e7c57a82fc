// Areas and surfaces, and their names.

import { svg } from "../dom.js";
import { add, boundsOf, centreLine, clamp, cornersOf, measure, numberOr } from "../geometry.js";
import { nameOf } from "../words.js";
import { brightnessOf, colorOr, polygon } from "./paths.js";

/** @import { Area, Point, Surface } from "../../client.js" */
/** @import { Units } from "../words.js" */
/** @typedef {{centre: Point, width: number, height: number}} Box */

export const PLAIN_FLOOR = "#f3efe8";
const NAME_SIZE = 21;
/** A letter's width, as a share of the font's size. */
const LETTER = 0.58;
/** On a floor that is less bright than this, names are white. */
const DARK = 120;
/** The places that a caption tries, in its font's size below its own. */
const DODGES = [0, -0.6, -1.1, 1.1, -1.7, 1.7, -2.3, 2.3];

/** A corner's control point bends the side that leaves it. @param {Surface} room @returns {Point[]} */
export const ringOf = (room) =>
  cornersOf(room).flatMap((a, index, corners) => {
    /** @type {any} */
    const side = { a, b: corners[(index + 1) % corners.length], c: { x: a.cx, y: a.cy } };
    return centreLine(side).slice(0, -1);
  });

/** @param {Surface} room */
export const roomOutline = (room) => polygon(ringOf(room));

/**
 * By perimeter, as the size of an area is net of its islands. In coarse steps, so that a drag
 * seldom changes the order.
 * @param {Area} a @param {Area} b
 */
export const largestFirst = (a, b) => rank(b) - rank(a);

const rank = (/** @type {Area} */ area) => Math.floor(Math.log(numberOr(area.perimeter) + 1) * 8);

/** Dark mode makes its own shade from `color`. @param {Surface} room */
function paintOf(room) {
  const color = colorOr(room.color, PLAIN_FLOOR);
  return { fill: color, color };
}

/** @param {Area} area */
export const drawArea = (area) =>
  svg("path", {
    class: "area",
    d: roomOutline(area),
    ...paintOf(area),
    "data-key": area.key,
  });

/** @param {Surface} surface */
export const drawSurface = (surface) =>
  svg("path", {
    class: `surface${surface.isRoof ? " roof" : surface.isCutout ? " cutout" : ""}`,
    d: roomOutline(surface),
    ...paintOf(surface),
    "fill-opacity": 0.85 * (1 - clamp(numberOr(surface.transparency), 0, 100) / 100),
    "data-key": surface.key,
  });

/** @typedef {NonNullable<ReturnType<typeof layOutName>>} Name */

/**
 * Where a room's name and size go.
 * @param {Surface | Area} room @param {Units} units
 * @param {{scale: number, least: number}} sizes text is cut short or left out, and not made smaller than `least` cm
 * @param {readonly Box[]} texts to keep clear of
 */
export function layOutName(room, units, { scale, least }, texts) {
  const corners = ringOf(room);
  if (corners.length < 3 || room.showAreaLabel === false) return null;
  const isArea = Number.isFinite(room.size_m2);
  const { size, centroid } = isArea
    ? { size: room.size_m2, centroid: room.centroid }
    : measure(corners);
  let name = nameOf(room);
  let figure = (room.showSurfaceArea ?? isArea) && size >= 0.5 ? units.size(size) : "";
  if (!name && !figure) return null;

  const offset = { x: numberOr(room.name_x), y: numberOr(room.name_y) };
  const wanted = add(centroid, offset);
  const span = spanAt(corners, wanted);
  // The centroid of an L-shaped room may be outside it. A name that the user moved stays put.
  const at =
    span && !span.holds && !offset.x && !offset.y ? { x: span.middle, y: wanted.y } : wanted;
  const available = span && (span.holds || at !== wanted) ? span.width : Infinity;
  const letters = () => Math.max(name.length, figure.length * 0.8);
  const depth = boundsOf(corners).height;
  const fitting = Math.min((available * 0.9) / (letters() * LETTER), depth / 2.6);
  const fontSize = Math.max(clamp(fitting, 9, NAME_SIZE) * scale, least);
  if (fontSize === least && fitting < least) {
    const most = Math.floor(available / (least * LETTER));
    if (name.length > most) name = most > 2 ? `${[...name].slice(0, most - 1).join("")}…` : "";
    if (figure.length * 0.8 > most || (name && depth < 2.2 * least)) figure = "";
    if (depth < least || (!name && !figure)) return null;
  }
  const [width, height] = [letters() * LETTER * fontSize, fontSize * (name && figure ? 2.2 : 1.1)];
  // People put a note, such as the ceiling's height, right under a name: just where the size goes.
  const inLine = texts.filter((text) => 2 * Math.abs(text.centre.x - at.x) < text.width + width);
  const isClear = (/** @type {number} */ y) =>
    inLine.every((text) => 2 * Math.abs(text.centre.y - y) >= text.height + height);
  const dodge = DODGES.find((by) => isClear(at.y + by * fontSize)) ?? 0;
  // Not a transform: the browser would revisit one for each room in every frame of a drag.
  const row = (/** @type {number} */ down) => ({ x: at.x, y: at.y + (down + dodge) * fontSize });
  const box = { centre: row(0), width, height };
  return { name, figure, fontSize, row, box };
}

/** @param {Surface | Area} room @param {Name | null} layout */
export function drawName(room, layout) {
  if (!layout) return null;
  const { name, figure, fontSize, row } = layout;
  const floor = colorOr(room.color, PLAIN_FLOOR);
  const isDark = brightnessOf(floor) < DARK;
  return svg(
    "text",
    { class: isDark ? "name on-dark" : "name", stroke: isDark && floor, "font-size": fontSize },
    name && svg("tspan", row(figure ? -0.15 : 0.35), name),
    figure && svg("tspan", { class: "size", ...row(name ? 0.95 : 0.3) }, figure),
  );
}

/**
 * The stretch of a polygon, at a point's height, that holds the point; else the widest there.
 * @param {Point[]} corners @param {Point} point
 */
function spanAt(corners, { x, y }) {
  const crossings = corners
    .flatMap((p, index) => {
      const q = corners[(index + 1) % corners.length];
      return p.y <= y === q.y <= y ? [] : [p.x + ((y - p.y) / (q.y - p.y)) * (q.x - p.x)];
    })
    .sort((a, b) => a - b);
  let widest;
  for (let index = 0; index + 1 < crossings.length; index += 2) {
    const [from, to] = crossings.slice(index);
    const span = { width: to - from, middle: (from + to) / 2, holds: from <= x && x <= to };
    if (span.holds) return span;
    if (!widest || span.width > widest.width) widest = span;
  }
  return widest;
}
