// SVG path data, and colours that are safe to paint with.

/** @import { Point } from "../../client.js" */

/** @param {readonly Point[]} points */
export const polyline = (points) =>
  points.map(({ x, y }, i) => `${i ? "L" : "M"}${x} ${y}`).join("");

/** @param {readonly Point[]} points */
export const polygon = (points) => (points.length ? `${polyline(points)}Z` : "");

/** @param {number} x @param {number} y @param {number} width @param {number} height */
export function box(x, y, width, height, radius = 0) {
  const r = Math.max(0, Math.min(radius, width / 2, height / 2));
  if (!r) return `M${x} ${y}h${width}v${height}h${-width}z`;
  const [across, down, arc] = [width - 2 * r, height - 2 * r, `a${r} ${r} 0 0 1 `];
  return `M${x + r} ${y}h${across}${arc}${r} ${r}v${down}${arc}${-r} ${r}h${-across}${arc}${-r} ${-r}v${-down}${arc}${r} ${-r}z`;
}

/** @param {number} x @param {number} y @param {number} rx */
export const oval = (x, y, rx, ry = rx) =>
  `M${x - rx} ${y}a${rx} ${ry} 0 0 1 ${2 * rx} 0a${rx} ${ry} 0 0 1 ${-2 * rx} 0z`;

/** @param {Point} at @param {number} rotation in degrees */
export const placed = ({ x, y }, rotation = 0) => `translate(${x} ${y}) rotate(${rotation})`;

/** @param {string} color like #a1b2c3 */
export const channelsOf = (color) => [1, 3, 5].map((at) => parseInt(color.slice(at, at + 2), 16));

/** From 0 to 255. @param {string} color */
export function brightnessOf(color) {
  const [red, green, blue] = channelsOf(color);
  return 0.3 * red + 0.59 * green + 0.11 * blue;
}

/** Anything else could be a `url(…)`. @param {unknown} value @param {string} fallback */
export const colorOr = (value, fallback) =>
  typeof value === "string" && /^#[0-9a-f]{6}$/i.test(value) ? value : fallback;
