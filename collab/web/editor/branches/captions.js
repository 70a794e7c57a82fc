import { svg } from "../dom.js";

/** @import { Point } from "../../client.js" */
/** @import { Attributes } from "../dom.js" */

/** In pixels. */
const LETTER = 6.7;
const ROW = 15;
const PADDING = 7;
/** How many places above and below its own a caption tries. */
const TRIES = 12;

/** Boxes of text on the plan that have one size at any zoom, and keep clear of each other. */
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

  /** @param {Point} at @param {string[]} rows @param {Attributes} attributes */
  add(at, rows, attributes) {
    const width = Math.max(...rows.map((row) => row.length)) * LETTER + 2 * PADDING;
    const height = rows.length * ROW + PADDING;
    const [x, wanted] = [at.x * this.#scale, at.y * this.#scale];
    const near = this.#taken.filter((box) => Math.abs(box.x - x) < (box.width + width) / 2);
    const isFree = (/** @type {number} */ y) =>
      near.every((box) => Math.abs(box.y - y) > (box.height + height) / 2 + 1);
    const steps = Array.from({ length: TRIES }, (_, n) => (n % 2 ? 1 : -1) * Math.ceil(n / 2));
    const y = steps.map((step) => wanted + step * (ROW - 2)).find(isFree) ?? wanted;
    this.#taken.push({ x, y, width, height });
    // The first to come is on top, where there is no room for all.
    this.nodes.unshift(
      svg(
        "g",
        { ...attributes, transform: `scale(${1 / this.#scale}) translate(${x} ${y})` },
        svg("rect", { x: -width / 2, y: -height / 2, width, height, rx: 6 }),
        ...rows.map((row, n) => svg("text", { y: (n - (rows.length - 1) / 2) * ROW + 4 }, row)),
      ),
    );
  }
}
