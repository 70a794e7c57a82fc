import { svg } from "../dom.js";

/** @import { Point } from "../../client.js" */
/** @import { Attributes } from "../dom.js" */

/** As shares of the font's size. */
const LETTER = 0.56;
const ROW = 1.2;
const PADDING = 0.4;
/** The places that a caption tries, in rows below its own. */
const STEPS = [0, 1, -1, 2, -2, 3, -3];
const FAR_STEPS = [...STEPS, 4, -4, 5, -5, 6, -6];

/** Boxes of text on the plan that are legible at any zoom, and keep clear of each other. */
export class Captions {
  /** @type {SVGElement[]} */
  nodes = [];
  /** @type {(Point & {width: number, height: number})[]} */
  #taken = [];
  #scale;

  /** @param {number} scale pixels per cm */
  constructor(scale) {
    this.#scale = scale;
  }

  /**
   * @param {Point} at @param {string[]} rows @param {Attributes} attributes
   * @param {{size?: number, lean?: number, isNeeded?: boolean}} how the font's size in pixels; 1 or
   *   -1 to stand right or left of the point; and whether it is shown even where there is no room
   */
  add(at, rows, attributes, { size = 12, lean = 0, isNeeded = false }) {
    const width = (Math.max(...rows.map((row) => row.length)) * LETTER + 2 * PADDING) * size;
    const height = (rows.length * ROW + PADDING) * size;
    const [x, wanted] = [at.x * this.#scale + lean * (width / 2 + size), at.y * this.#scale];
    const near = this.#taken.filter((box) => Math.abs(box.x - x) < (box.width + width) / 2);
    const free = (isNeeded ? FAR_STEPS : STEPS)
      .map((step) => wanted + step * ROW * size)
      .find((y) => near.every((box) => Math.abs(box.y - y) > (box.height + height) / 2));
    if (free === undefined && !isNeeded) return;
    const y = free ?? wanted;
    this.#taken.push({ x, y, width, height });
    const line = (/** @type {number} */ n) => ((n - (rows.length - 1) / 2) * ROW + 0.35) * size;
    this.nodes.push(
      svg(
        "g",
        { ...attributes, transform: `scale(${1 / this.#scale}) translate(${x} ${y})` },
        svg("rect", { x: -width / 2, y: -height / 2, width, height, rx: 5 }),
        ...rows.map((row, n) => svg("text", { y: line(n), "font-size": size }, row)),
      ),
    );
  }
}
