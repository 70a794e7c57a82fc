// Places the server's automatic dimensions beside their faces, so that each figure can be read.

import { svg, whenChanged } from "../dom.js";
import {
  add,
  between,
  degrees,
  direction,
  distance,
  dot,
  leftOf,
  subtract,
} from "../geometry.js";
import { textBoxes, turnedBox, upright } from "./annotations.js";
import LAYOUT from "./auto-dimensions.json" with { type: "json" };
import { isOn, textScale } from "./looks.js";
import { placed, polyline } from "./paths.js";

/** @import { Point, Surface } from "../../client.js" */
/** @import { Editor } from "../editor.js" */
/** @import { Units } from "../words.js" */
/** @import { Name } from "./rooms.js" */

/**
 * @typedef {{a: Point, b: Point, kind: "area" | "outer"}} Measured its place is on the right of a to b
 * @typedef {{centre: Point, width: number, height: number}} Box
 * @typedef {Measured & {key: string, offset: number, text: string, size: number, at: Point}} Placed
 */

const FONT_SIZE = 13;
/** In pixels. A figure that must be smaller to fit is left out until the user zooms in. */
const LEGIBLE = 8;
/** In cm. From further away than this allows, figures would cover the building. */
const MOST_LEGIBLE = 36;
const PARALLEL = Math.cos((LAYOUT.degreesInOneRow * Math.PI) / 180);
/** A figure's width for each letter, in font sizes. */
const LETTER = 0.56;
const LAYOUT_INPUTS = ["auto_dimensions", "areas", "surfaces", "dimensions", "labels"];
const CELL = 200;
/** In cm. A plan may hold a text of any size, and the grid cannot. */
const LARGEST_TEXT = 5000;

/** Boxes that must not overlap. A grid keeps the search short among thousands. */
class Taken {
  /** @type {Map<number, Box[]>} */
  #cells = new Map();

  /** @param {Box} box */
  add(box) {
    for (const cell of this.#under(box)) cell.push(box);
  }

  /** @param {Box} box */
  overlaps(box) {
    const hits = (/** @type {Box} */ { centre, width, height }) =>
      Math.abs(centre.x - box.centre.x) < (width + box.width) / 2 &&
      Math.abs(centre.y - box.centre.y) < (height + box.height) / 2;
    return this.#under(box).some((cell) => cell.some(hits));
  }

  /** @param {Box} box */
  #under({ centre: { x, y }, width, height }) {
    /** @type {Box[][]} */
    const cells = [];
    if (!(Math.max(width, height) < LARGEST_TEXT && Math.abs(x) + Math.abs(y) < 1e12)) return cells;
    for (let i = Math.floor((x - width / 2) / CELL); i * CELL <= x + width / 2; i++) {
      for (let j = Math.floor((y - height / 2) / CELL); j * CELL <= y + height / 2; j++) {
        const cell = this.#cells.get(i * 65_536 + j) ?? [];
        this.#cells.set(i * 65_536 + j, cell);
        cells.push(cell);
      }
    }
    return cells;
  }
}

/** Lays out one design's dimensions again and again. One that has not moved stays the same object. */
export class DimensionLayout {
  /** @type {WeakMap<Measured, {box: Box, placed: Placed}[]>} */
  #choices = new WeakMap();
  #units;
  #size;
  #least;

  /** @param {Units} units @param {number} scale @param {number} legible in cm */
  constructor(units, scale, legible) {
    this.#units = units;
    this.#size = Math.max(FONT_SIZE, 1.2 * legible) * scale;
    this.#least = legible * Math.min(scale, 1);
  }

  /**
   * One whose figure has no free place along its line is left out.
   * @param {readonly Measured[]} dimensions @param {Box[]} texts what the figures must avoid
   * @returns {Placed[]}
   */
  place(dimensions, texts) {
    const taken = new Taken();
    for (const box of texts) taken.add(box);
    const outer = dimensions.filter(({ kind }) => kind === "outer");
    return dimensions.flatMap((dimension) => {
      const isOuter = dimension.kind === "outer";
      const offset = isOuter ? rowOf(dimension, outer, this.#size) : LAYOUT.faceToInsideLine;
      let choices = this.#choices.get(dimension);
      if (!choices || (choices[0] && choices[0].placed.offset !== offset * this.#size))
        this.#choices.set(dimension, (choices = this.#choicesFor(dimension, offset * this.#size)));
      const free = choices.find(({ box }) => !taken.overlaps(box));
      if (free) taken.add(free.box);
      return free?.placed ?? [];
    });
  }

  /** @param {Measured} dimension @param {number} offset */
  #choicesFor({ a, b, kind }, offset) {
    const [along, length] = [direction(a, b), distance(a, b)];
    const text = this.#units.length(length);
    const size = Math.min(this.#size, length / (text.length * LETTER + LAYOUT.roomBesideFigure));
    if (!(size >= this.#least)) return [];
    const width = text.length * LETTER * size;
    const middle = add(between(a, b), leftOf(along), -offset);
    const key = [a.x, a.y, b.x, b.y, kind].join();
    return LAYOUT.slidesAsSharesOfSpareLength.map((share) => {
      const at = add(middle, along, share * (length - width));
      const box = turnedBox(at, degrees(along), width, size);
      return { box, placed: { key, a, b, kind, offset, text, size, at } };
    });
  }
}

/**
 * The whole width stands beyond the shorter sides that it spans.
 * @param {Measured} dimension @param {Measured[]} outer @param {number} size
 */
function rowOf({ a, b }, outer, size) {
  const [along, length] = [direction(a, b), distance(a, b)];
  const spans = (/** @type {Measured} */ other) => {
    const [from, to] = [other.a, other.b].map((end) => dot(subtract(end, a), along));
    const isParallel = to - from > PARALLEL * distance(other.a, other.b);
    if (!isParallel || to - from >= length - 0.01 || to < 1 || from > length - 1) return false;
    const off = (/** @type {Point} */ end) => Math.abs(dot(subtract(end, a), leftOf(along)));
    return Math.min(off(other.a), off(other.b)) < 2 * size;
  };
  return LAYOUT.faceToOutsideLine + (outer.some(spans) ? LAYOUT.rowToRow : 0);
}

/** The figure stands in a gap of its line. @param {Placed} dimension */
export function drawAutoDimension({ a, b, kind, offset, text, size, at }) {
  const along = direction(a, b);
  const right = leftOf({ x: -along.x, y: -along.y });
  const half = (text.length * LETTER * size) / 2;
  const slant = add(along, right);
  const d = [a, b].map((end, index) => {
    const foot = add(end, right, offset);
    const line = polyline([foot, add(at, along, index ? half : -half)]);
    const tick = polyline([add(foot, slant, -size / 5), add(foot, slant, size / 5)]);
    const extension = polyline([add(end, right, size * LAYOUT.gapAtFace), foot]);
    return line + tick + (kind === "outer" ? extension : "");
  });
  return svg(
    "g",
    { class: "dimension automatic" },
    svg("path", { d: d.join("") }),
    svg(
      "text",
      { transform: placed(at, upright({ a, b })), y: 0.35 * size, "font-size": size },
      text,
    ),
  );
}

/**
 * A function that gives the automatic dimensions as they are laid out, clear of other text.
 * @param {Editor} editor @param {(room: Surface) => Name | null} nameOf
 */
export function automaticDimensions(editor, nameOf) {
  /** @type {DimensionLayout} */
  let layout;
  /** @type {WeakMap<Surface, Name | null>} */
  let names;
  /** @type {Placed[]} */
  let placed = [];
  // In steps, so that most frames of a zoom lay nothing out.
  const legible = () =>
    Math.min(
      1.15 ** Math.ceil(Math.log(LEGIBLE / editor.viewport.scale) / Math.log(1.15)),
      MOST_LEGIBLE,
    );
  const restyle = whenChanged(
    () => [editor.project.settings, editor.design.settings, legible()],
    () => {
      const scale = textScale(editor.design, "scaleMultiplierDimensions");
      [layout, names] = [new DimensionLayout(editor.units, scale, legible()), new WeakMap()];
    },
  );
  const boxOf = (/** @type {Surface} */ room) => {
    if (!names.has(room)) names.set(room, nameOf(room));
    return names.get(room)?.box ?? [];
  };
  const texts = () => {
    const { design, project } = editor;
    const rooms = isOn(project, "showLabels") ? [...design.areas, ...design.surfaces] : [];
    return [...rooms.flatMap(boxOf), ...textBoxes(editor)];
  };
  const place = whenChanged(
    () => [layout, ...LAYOUT_INPUTS.map((list) => editor.design[list])],
    () => {
      const all = editor.design.auto_dimensions ?? [];
      placed = all.length ? layout.place(all, texts()) : [];
    },
  );
  return () => {
    restyle();
    place();
    return placed;
  };
}
