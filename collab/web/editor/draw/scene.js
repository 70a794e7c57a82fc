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
  const plan = svg("svg", { class: "plan" }, world);
  const grid = html("div", { class: "grid" });
  const { viewport } = editor;

  const restyle = whenChanged(
    () => [editor.units, editor.design.settings],
    () => layers.forEach(([, layer]) => layer.clear()),
  );
  let paintedAt = viewport.origin;
  let cell = 1;
  const zoom = whenChanged(
    () => [viewport.scale, editor.units],
    () => {
      world.setAttribute("transform", viewport.transform);
      paintedAt = viewport.origin;
      cell = (editor.units.name === "cm" ? 100 : 30.48) * viewport.scale;
      while (cell < 16) cell *= 5;
      grid.style.backgroundSize = `${cell}px ${cell}px`;
      grid.style.inset = `${-cell}px`;
    },
  );
  // Panning slides what is already painted.
  const pan = whenChanged(
    () => [viewport.origin, cell],
    () => {
      const { x, y } = viewport.origin;
      slide(plan, x - paintedAt.x, y - paintedAt.y);
      slide(grid, x % cell, y % cell);
    },
  );
  editor.onFrame(() => {
    restyle();
    zoom();
    pan();
    const { design } = editor;
    for (const [list, layer] of layers) layer.show(design[list]);
  });
  return html("div", { class: "paper" }, grid, plan);
}

/** By whole pixels, which keeps it sharp. @param {ElementCSSInlineStyle} node @param {number} x @param {number} y */
function slide(node, x, y) {
  node.style.transform = `translate(${Math.round(x)}px, ${Math.round(y)}px)`;
}
