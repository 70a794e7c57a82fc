// The plan itself, in layers from the floor up.

import { html, svg, whenChanged } from "../dom.js";
import { captionedParts } from "../room-parts.js";
import { FIGURE_SIZE, drawDimension, drawLabel, drawLine, textBoxes } from "./annotations.js";
import { automaticDimensions, drawAutoDimension } from "./auto-dimensions.js";
import { drawItem, topOf } from "./items.js";
import { Layer } from "./layer.js";
import { isOn, labelScale, legibleSize, shownOf, textScale, wallsBelow } from "./looks.js";
import { drawOpenings } from "./openings.js";
import { drawArea, drawName, drawSurface, largestFirst, layOutName } from "./rooms.js";
import { tracing } from "./tracing.js";
import { drawWall, drawWallBelow } from "./walls.js";

/** @import { Editor } from "../editor.js" */

/** @type {readonly never[]} */
const NO_ROOMS = [];
const group = (/** @type {string} */ name) => svg("g", { class: name });

/** @param {Editor} editor */
export function scene(editor) {
  const scaleOf = (/** @type {string} */ setting) => textScale(editor.design, setting);
  const legible = () => legibleSize(editor);
  let texts = textBoxes(editor);
  function nameOf(/** @type {any} */ room) {
    const sizes = { scale: scaleOf("areaLabelMultiplier"), least: legible() };
    return layOutName(room, editor.units, sizes, texts);
  }
  const caption = (/** @type {any} */ room) => drawName(room, nameOf(room));
  const name = (/** @type {any} */ room) =>
    room.unsaved_parts
      ? svg("g", {}, ...captionedParts(editor.design, room).map(caption))
      : caption(room);
  const list = (/** @type {string} */ name) => () => shownOf(editor, name);
  const named = (/** @type {string} */ name) => () =>
    isOn(editor.project, "showLabels") ? editor.design[name] : NO_ROOMS;
  const names = [0, 1].map(() => new Layer(group("names"), name));
  const dimensions = new Layer(group("dimensions"), (/** @type {any} */ line) => {
    const scale = Math.max(scaleOf("scaleMultiplierDimensions"), legible() / FIGURE_SIZE);
    return drawDimension(line, editor.units, scale);
  });
  const labels = new Layer(group("labels"), (/** @type {any} */ label) =>
    drawLabel(label, labelScale(editor, label)),
  );
  const automatic = automaticDimensions(editor, nameOf);
  /** @type {[() => readonly any[], Layer<any>][]} */
  const layers = [
    // An island's area lies within the polygon of the area around it.
    [list("areas"), new Layer(group("areas"), drawArea, largestFirst)],
    [list("surfaces"), new Layer(group("surfaces"), drawSurface)],
    [() => wallsBelow(editor), new Layer(group("below"), drawWallBelow)],
    [list("items"), new Layer(group("items"), drawItem, (a, b) => topOf(a) - topOf(b))],
    [list("walls"), new Layer(group("walls"), drawWall)],
    [list("walls"), new Layer(group("openings"), drawOpenings)],
    [list("lines"), new Layer(group("lines"), drawLine)],
    [automatic, new Layer(group("dimensions"), drawAutoDimension)],
    [list("dimensions"), dimensions],
    [named("surfaces"), names[0]],
    [named("areas"), names[1]],
    [list("labels"), labels],
  ];
  const world = svg("g", {}, ...layers.map(([, layer]) => layer.node));
  const plan = svg("svg", { class: "plan" }, world);
  const grid = html("div", { class: "grid" });
  const { viewport } = editor;

  const restyle = whenChanged(
    () => [editor.project.settings, editor.design.settings],
    () => {
      const { visuals, areaLabelOutline } = editor.project.settings ?? {};
      plan.classList.toggle("black-and-white", visuals === "BW");
      plan.classList.toggle("outlined-names", areaLabelOutline === true);
      for (const [, layer] of layers) layer.clear();
    },
  );
  const resizeText = whenChanged(
    () => [legible()],
    () => [...names, dimensions, labels].forEach((layer) => layer.clear()),
  );
  const measureTexts = whenChanged(
    () => [editor.design, editor.project.settings, legible()],
    () => (texts = textBoxes(editor)),
  );
  // A dimension line that only follows a wall is no reason to lay out every caption in each frame.
  const dodgeTexts = whenChanged(
    () => [editor.design.labels, editor.design.dimensions.length],
    () => names.forEach((layer) => layer.clear()),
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
    resizeText();
    measureTexts();
    dodgeTexts();
    zoom();
    pan();
    for (const [elements, layer] of layers) layer.show(elements());
  });
  return html("div", { class: "paper" }, grid, tracing(editor), plan);
}

/** By whole pixels, which keeps it sharp. @param {ElementCSSInlineStyle} node @param {number} x @param {number} y */
function slide(node, x, y) {
  node.style.transform = `translate(${Math.round(x)}px, ${Math.round(y)}px)`;
}
