// The tools that draw from one point to another: walls, rooms and dimensions.

import { addElement } from "../actions.js";
import { svg } from "../dom.js";
import { drawDimension } from "../draw/annotations.js";
import { tag } from "../draw/overlay.js";
import { polyline } from "../draw/paths.js";
import {
  add,
  between,
  direction,
  distance,
  dot,
  hasEnds,
  isPoint,
  leftOf,
  nearestWall,
  numberOr,
  subtract,
} from "../geometry.js";
import { JOINED } from "./joints.js";
import { snap } from "./snap.js";

/** @import { Point } from "../../client.js" */
/** @import { Editor } from "../editor.js" */
/** @import { Pointer, Tool } from "./pointer.js" */

/**
 * Two clicks, or one drag.
 * @param {Editor} editor
 * @param {(from: Point, to: Point) => (SVGElement | null)[]} preview
 * @param {(from: Point, to: Point, onWall: boolean) => boolean} finish true to go on from `to`
 * @returns {Tool}
 */
function twoPointTool(editor, preview, finish) {
  /** @type {Point[]} the corners so far */
  let run = [];
  // Undo may have taken the last walls away.
  const lastCorner = () =>
    run.findLast((corner, index) => !index || nearestWall(editor.design.walls, corner, JOINED));

  /** @param {Pointer} pointer */
  function snapped(pointer, from = lastCorner()) {
    return snap(editor, pointer, { anchors: from ? [from] : [] });
  }

  /** @param {Pointer} pointer */
  function hover(pointer) {
    const from = lastCorner();
    const { point, marks } = snapped(pointer, from);
    const shapes = from && distance(from, point) > 0 ? preview(from, point) : [];
    editor.set({ draft: [...shapes.filter((shape) => shape !== null), ...marks] });
  }

  return {
    hover,
    press(pointer) {
      const starts = run.length === 0;
      if (starts) run = [snapped(pointer).point];
      const start = lastCorner() ?? run[0];
      return {
        drag: hover,
        release(pointer, dragged) {
          if (starts && !dragged) return;
          const { point, onWall } = snapped(pointer);
          // A second click on the same spot ends the run.
          const long = distance(start, point) >= Math.max(editor.shortestWall, editor.reach / 2);
          run = long && finish(start, point, onWall) && !starts ? [...run, point] : [];
          hover(pointer);
        },
      };
    },
  };
}

/** @param {Editor} editor */
const newThickness = (editor) => numberOr(editor.project.settings?.wallThickness) || 10;

/** @param {Editor} editor @param {Point[][]} segments */
function addWalls(editor, segments) {
  const thickness = newThickness(editor);
  editor.edit(
    segments.map(([a, b]) => ({ op: "add", path: "/walls/-", value: { a, b, thickness } })),
  );
}

/** @param {Editor} editor @param {Point[][]} segments */
const previewWalls = (editor, segments) => [
  svg("path", {
    class: "new-wall",
    d: segments.map(polyline).join(""),
    "stroke-width": newThickness(editor),
  }),
  ...segments
    .slice(0, 2)
    .map(([a, b]) => tag(editor, between(a, b), editor.units.length(distance(a, b)))),
];

/** @param {Editor} editor */
export const wallTool = (editor) =>
  twoPointTool(
    editor,
    (from, to) => previewWalls(editor, [[from, to]]),
    (from, to, onWall) => {
      addWalls(editor, uncovered(editor, from, to));
      return !onWall;
    },
  );

/** @param {Point} from @param {Point} to */
function rectangle(from, to) {
  const corners = [from, { x: to.x, y: from.y }, to, { x: from.x, y: to.y }];
  return corners.map((corner, index) => [corner, corners[(index + 1) % 4]]);
}

/** @param {Editor} editor */
export const roomTool = (editor) =>
  twoPointTool(
    editor,
    (from, to) => previewWalls(editor, rectangle(from, to)),
    (from, to) => {
      const edges = rectangle(from, to);
      if (edges.some(([a, b]) => distance(a, b) < editor.shortestWall)) return false;
      addWalls(
        editor,
        edges.flatMap(([a, b]) => uncovered(editor, a, b)),
      );
      return false;
    },
  );

/** @param {Editor} editor */
export const dimensionTool = (editor) =>
  twoPointTool(
    editor,
    (a, b) => [drawDimension({ a, b }, editor.units, 1)],
    (a, b) => {
      editor.useTool("select");
      addElement(editor, "/dimensions", { type: "custom_dimension", a, b });
      return false;
    },
  );

/**
 * The parts of a line where no wall stands yet, so that a room drawn against another shares
 * its wall.
 * @param {Editor} editor @param {Point} from @param {Point} to
 */
function uncovered(editor, from, to) {
  const along = direction(from, to);
  const isOnLine = (/** @type {Point} */ p) =>
    Math.abs(dot(subtract(p, from), leftOf(along))) < 0.01;
  const length = distance(from, to);
  const covered = editor.design.walls
    .filter((wall) => hasEnds(wall) && !isPoint(wall.c) && isOnLine(wall.a) && isOnLine(wall.b))
    .map(({ a, b }) => [a, b].map((end) => dot(subtract(end, from), along)).sort((p, q) => p - q))
    .filter(([start]) => start < length)
    .sort(([p], [q]) => p - q);
  const parts = [];
  let reached = 0;
  for (const [start, end] of [...covered, [length, length]]) {
    if (start - reached >= editor.shortestWall) {
      parts.push([add(from, along, reached), start === length ? to : add(from, along, start)]);
    }
    reached = Math.max(reached, end);
  }
  return parts;
}
