// The plan itself, in layers from the floor up.

import { html, svg, whenChanged } from "../dom.js";
import { numberOr } from "../geometry.js";
import { drawDimension, drawLabel, drawLine } from "./annotations.js";
import { drawItem, topOf } from "./items.js";
import { Layer } from "./layer.js";
import { drawOpenings } from "./openings.js";
import { drawArea, drawName, drawSurface, largestFirst } from "./rooms.js";
import { drawWall } from "./walls.js";

/** @import { Editor } from "../editor.js" */

const group = (/** @type {string} */ name) => svg("g", { class: name });

/** @param {Editor} editor */
export function scene(editor) {
  const textScale = (/** @type {string} */ setting) =>
    numberOr(editor.design.settings?.[setting]) || 1;
  const name = (/** @type {any} */ room) =>
    drawName(room, editor.units, textScale("areaLabelMultiplier"), editor.design.labels);
  /** @type {[string, Layer<any>][]} */
  const layers = [
    // An island's area lies within the polygon of the area around it.
    ["areas", new Layer(group("areas"), drawArea, largestFirst)],
    ["surfaces", new Layer(group("surfaces"), drawSurface)],
    ["items", new Layer(group("items"), drawItem, (a, b) => topOf(a) - topOf(b))],
    ["walls", new Layer(group("walls"), drawWall)],
    ["walls", new Layer(group("openings"), drawOpenings)],
    ["lines", new Layer(group("lines"), drawLine)],
    [
      "dimensions",
      new Layer(group("dimensions"), (line) =>
        drawDimension(line, editor.units, textScale("scaleMultiplierDimensions")),
      ),
    ],
    ["surfaces", new Layer(group("names"), name)],
    ["areas", new Layer(group("names"), name)],
    [
      "labels",
      new Layer(group("labels"), (label) => drawLabel(label, textScale("scaleMultiplierComments"))),
    ],
  ];
  const world = svg("g", {}, ...layers.map(([, layer]) => layer.node));
  const paper = html("div", { class: "paper" }, svg("svg", { class: "plan" }, world));
  const { viewport } = editor;

  const restyle = whenChanged(
    () => [editor.units, editor.design.settings],
    () => layers.forEach(([, layer]) => layer.clear()),
  );
  const move = whenChanged(
    () => [viewport.origin, viewport.scale, editor.units],
    () => {
      world.setAttribute("transform", viewport.transform);
      let cell = (editor.units.name === "cm" ? 100 : 30.48) * viewport.scale;
      while (cell < 16) cell *= 5;
      paper.style.backgroundSize = `${cell}px ${cell}px`;
      paper.style.backgroundPosition = `${viewport.origin.x % cell}px ${viewport.origin.y % cell}px`;
    },
  );
  editor.onFrame(() => {
    restyle();
    move();
    const { design } = editor;
    for (const [list, layer] of layers) layer.show(design[list]);
  });
  return paper;
}
