// The tools that draw from one point to another: walls, rooms and dimensions.

import { Line, TOLERANCE } from "../../client/joints/lines.js";
import { uncovered } from "../../client/joints/moves.js";
import { Scene } from "../../client/joints/scene.js";
import { addElement } from "../actions.js";
import { svg } from "../dom.js";
import { drawDimension } from "../draw/annotations.js";
import { tag } from "../draw/marks.js";
import { polyline } from "../draw/paths.js";
import { between, distance, nearestWall, numberOr } from "../geometry.js";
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
    run.findLast((corner, index) => !index || nearestWall(editor.design.walls, corner, TOLERANCE));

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

/** Where a wall stands already, it is shared. @param {Editor} editor @param {Point} from @param {Point} to */
function addWall(editor, from, to) {
  const thickness = newThickness(editor);
  const parts = uncovered(Scene.of(editor.design.walls), new Line(from, to));
  editor.edit(
    parts.map(({ a, b }) => ({ op: "add", path: "/walls/-", value: { a, b, thickness } })),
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
      addWall(editor, from, to);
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
      const value = { poly: edges.map(([corner]) => corner), thickness: newThickness(editor) };
      editor.edit([{ op: "add-room", path: "", value }]);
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
