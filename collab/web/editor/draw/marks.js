// What is drawn over the plan: outlines, dots and figures.

import { svg } from "../dom.js";
import { hasEnds, hasPlace } from "../geometry.js";
import { labelOutline } from "./annotations.js";
import { itemOutline } from "./items.js";
import { labelScale } from "./looks.js";
import { openingOutline } from "./openings.js";
import { polyline } from "./paths.js";
import { roomOutline } from "./rooms.js";
import { wallOutline } from "./walls.js";

/** @import { Point } from "../../client.js" */
/** @import { Editor, Found } from "../editor.js" */

/** @param {Editor} editor @param {Found} found @param {string} look @param {string} [color] */
export const highlight = (editor, found, look, color) =>
  svg("path", { class: `${look} of-${found.kind}`, color, ...outlineOf(editor, found) });

/** @param {Editor} editor @param {Found} found @returns {{d?: string, transform?: string}} */
function outlineOf(editor, { kind, obj, wall }) {
  if (kind === "wall") return { d: wallOutline(obj) };
  if (kind === "area" || kind === "surface") return { d: roomOutline(obj) };
  if (wall) return hasEnds(wall) ? openingOutline(obj, wall) : {};
  if (kind === "line" || kind === "dimension")
    return hasEnds(obj) ? { d: polyline([obj.a, obj.b]) } : {};
  if (!hasPlace(obj)) return {};
  if (kind === "item") return itemOutline(obj);
  return labelOutline(obj, labelScale(editor, obj));
}

/** @param {Editor} editor @param {Point} point @param {string} look */
export const dot = ({ viewport }, { x, y }, look) =>
  svg("circle", { class: look, cx: x, cy: y, r: 5 / viewport.scale });

/** A figure just above a point, the same size at any zoom. @param {Editor} editor @param {Point} point @param {string} text */
export function tag({ viewport }, { x, y }, text, look = "") {
  const width = text.length * 7 + 14;
  return svg(
    "g",
    {
      class: `tag ${look}`,
      transform: `translate(${x} ${y}) scale(${1 / viewport.scale}) translate(0 ${look === "typed" ? 34 : -26})`,
    },
    svg("rect", { x: -width / 2, y: -10, width, height: 20, rx: 6 }),
    svg("text", { y: 4 }, text),
  );
}
