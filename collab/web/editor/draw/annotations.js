// Lines, dimensions and labels.

import { svg } from "../dom.js";
import {
  LINE_HEIGHT,
  between,
  clamp,
  degrees,
  distance,
  hasEnds,
  isPoint,
  layOutLabel,
  numberOr,
  subtract,
} from "../geometry.js";
import { labelScale, shownOf, textScale } from "./looks.js";
import { box, brightnessOf, channelsOf, colorOr, placed, polyline } from "./paths.js";

/** @import { Label, Line, Point } from "../../client.js" */
/** @import { Editor } from "../editor.js" */
/** @import { Units } from "../words.js" */

/** In cm, where a dimension is long enough for it. */
export const FIGURE_SIZE = 16;
const INK = "#2b2f3a";
const BRIGHTEST = 125;
const DASHES = new Map([
  ["dashed_line", "7 5"],
  ["dotted_line", "1 4"],
  ["dashdotted_line", "8 4 1 4"],
]);

/** CAD colours are chosen for a black screen: on paper, yellow and cyan vanish. @param {string} color */
function legible(color) {
  const [red, green, blue] = channelsOf(color);
  const dimming = BRIGHTEST / brightnessOf(color);
  return dimming >= 1 ? color : `rgb(${red * dimming} ${green * dimming} ${blue * dimming})`;
}

/** @param {Line} line */
export function drawLine(line) {
  if (!hasEnds(line)) return null;
  return svg("path", {
    class: "line",
    d: polyline([line.a, line.b]),
    color: legible(colorOr(line.color, INK)),
    "stroke-width": clamp(numberOr(line.thickness, 1) * 0.75, 0.5, 12),
    "stroke-dasharray": DASHES.get(line.type),
    "data-key": line.key,
  });
}

/** @param {{a: Point, b: Point}} line @param {Units} units @param {number} scale */
function figureOf({ a, b }, units, scale) {
  const length = distance(a, b);
  const text = units.length(length);
  return { length, text, fontSize: clamp(length / (text.length * 0.62), 7, FIGURE_SIZE * scale) };
}

/** The box around a text. @param {Point} centre @param {number} angle @param {number} width @param {number} height */
export function turnedBox(centre, angle, width, height) {
  const [cos, sin] = [Math.cos, Math.sin].map((part) => Math.abs(part((angle * Math.PI) / 180)));
  return { centre, width: width * cos + height * sin, height: width * sin + height * cos };
}

/** @param {Line} line @param {Units} units @param {number} scale */
function figureBox(line, units, scale) {
  const { text, fontSize } = figureOf(line, units, scale);
  const width = text.length * 0.56 * fontSize;
  return turnedBox(between(line.a, line.b), upright(line), width, 2.4 * fontSize);
}

/** @param {Label} label @param {number} scale */
function labelBox(label, scale) {
  const { width, height } = layOutLabel(label, scale);
  return turnedBox(label, numberOr(label.rotation), width, height);
}

/** The boxes of the labels and the dimensions' figures on show. @param {Editor} editor */
export function textBoxes(editor) {
  const scale = textScale(editor.design, "scaleMultiplierDimensions");
  const [lines, labels] = [shownOf(editor, "dimensions"), shownOf(editor, "labels")];
  return [
    ...lines.filter(hasEnds).map((line) => figureBox(line, editor.units, scale)),
    ...labels.filter(isPoint).map((/** @type {any} */ label) => labelBox(label, labelScale(editor, label))),
  ];
}

/** @param {{a: Point, b: Point, key?: string}} line @param {Units} units @param {number} scale */
export function drawDimension(line, units, scale) {
  if (!hasEnds(line)) return null;
  const { length, text, fontSize } = figureOf(line, units, scale);
  const tick = (/** @type {number} */ x) => `M${x} -8v16m-5-3l10-10`;
  return svg(
    "g",
    {
      class: "dimension",
      transform: placed(between(line.a, line.b), upright(line)),
      "data-key": line.key,
    },
    svg("path", { d: `M${-length / 2} 0h${length}${tick(-length / 2)}${tick(length / 2)}` }),
    svg("text", { y: -0.4 * fontSize, "font-size": fontSize }, text),
  );
}

/** The angle of a line at which text along it is not upside down. @param {{a: Point, b: Point}} line */
export function upright({ a, b }) {
  const angle = degrees(subtract(b, a));
  return angle >= 89.9 ? angle - 180 : angle < -90.1 ? angle + 180 : angle;
}

/** @param {Label} label @param {number} scale */
export function labelOutline(label, scale) {
  const { width, height } = layOutLabel(label, scale);
  return {
    transform: placed(label, numberOr(label.rotation)),
    d: box(-width / 2 - 4, -height / 2 - 2, width + 8, height + 4, 3),
  };
}

/** @param {Label} label @param {number} scale */
export function drawLabel(label, scale) {
  if (!isPoint(label)) return null;
  const { rows, size, width, height } = layOutLabel(label, scale);
  const { transform, d } = labelOutline(label, scale);
  const color = colorOr(label.fontColor, INK);
  const behind = colorOr(label.backgroundColor, "#ffffff");
  // Only against its own background is a label's colour sure to be legible.
  const isBacked = label.outline === true || numberOr(label.backgroundAlpha) > 0;
  const [anchor, x] =
    label.align === "left"
      ? ["start", -width / 2]
      : label.align === "right"
        ? ["end", width / 2]
        : ["middle", 0];
  return svg(
    "g",
    { class: isBacked ? "label backed" : "label", transform, "data-key": label.key },
    svg("path", {
      d,
      fill: behind,
      "fill-opacity": numberOr(label.backgroundAlpha) / 100,
    }),
    svg(
      "text",
      {
        color: isBacked ? color : legible(color),
        stroke: label.outline === true && behind,
        "font-size": size,
        "font-weight": label.bold ? 700 : null,
        "font-style": label.italic ? "italic" : null,
        "letter-spacing": (numberOr(label.letterSpacing) / 100) * size,
        "text-anchor": anchor,
      },
      ...rows.map((row, index) =>
        svg("tspan", { x, y: (index + 0.78) * size * LINE_HEIGHT - height / 2 }, row),
      ),
    ),
  );
}
