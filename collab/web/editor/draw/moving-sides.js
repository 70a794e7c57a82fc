// Marks on the sides of the selected room, or the end of the selected wall, that a typed size moves.
// A room that may be split has no size yet, so the part that was clicked is marked instead.

import { svg } from "../dom.js";
import { add, between, degrees, dot, hasEnds } from "../geometry.js";
import { movingEnd, wayOut } from "../panels/wall-length.js";
import { chosenPart } from "../room-parts.js";
import { FACING, edgesOf, shapeOf } from "../room-shape.js";
import { dot as mark } from "./marks.js";
import { placed, polyline } from "./paths.js";

/** @import { Point } from "../../client.js" */
/** @import { Editor } from "../editor.js" */

/** @param {Editor} editor @param {Point} at @param {Point} way */
const arrow = ({ viewport }, at, way) =>
  svg("path", {
    class: "moving-arrow",
    d: "M-13 0l8-7v4h10v-4l8 7-8 7v-4h-10v4z",
    transform: `${placed(at, degrees(way))} scale(${1 / viewport.scale})`,
  });

/** @param {Editor} editor @returns {SVGElement[]} */
export function movingSides(editor) {
  const { selected, design, viewport } = editor;
  if (!selected || editor.readOnly || editor.measured.length) return [];
  const { kind, obj } = selected;
  if (kind === "wall" && hasEnds(obj)) {
    const tip = movingEnd(editor, /** @type {any} */ (obj));
    const way = wayOut(/** @type {any} */ (obj), tip);
    return [arrow(editor, add(obj[tip], way, 24 / viewport.scale), way)];
  }
  if (kind !== "area") return [];
  const part = chosenPart(editor);
  if (part !== false) return part ? [mark(editor, part.at, "snapped")] : [];
  const { outward } = shapeOf(design, obj);
  return Object.values(editor.sides).flatMap((side) => {
    const lines = edgesOf(obj)
      .filter((edge) => dot(edge.outward, outward[side]) > FACING)
      .map(({ line }) => line)
      .sort((p, q) => q.length - p.length);
    if (!lines.length) return [];
    const d = lines.map(({ a, b }) => polyline([a, b])).join("");
    const middle = between(lines[0].a, lines[0].b);
    return [svg("path", { class: "moving-side", d }), arrow(editor, middle, outward[side])];
  });
}
