// The catalogue, shown while the door, window or furniture tool is in use.

import { html, setChildren, svg, whenChanged } from "../dom.js";
import { drawItem } from "../draw/items.js";
import { drawOpening } from "../draw/openings.js";
import { box } from "../draw/paths.js";
import { numberOr } from "../geometry.js";
import { place } from "../tools/place.js";
import { textOf } from "../words.js";

/** @import { Asset } from "../../client.js" */
/** @import { Editor } from "../editor.js" */

/** @type {Record<string, string | undefined>} */
export const SHELVES = { door: "Doors", window: "Windows", furniture: "Furniture" };
/** A catalogue of the user's may be huge. The search reaches the rest. */
const MOST_SHOWN = 120;

/** @param {Asset} asset */
const toolFor = ({ kind }) => (kind === "door" || kind === "window" ? kind : "furniture");

/** @param {Editor} editor */
export function library(editor) {
  const heading = html("h2");
  const search = html("input", {
    type: "search",
    placeholder: "Search",
    "aria-label": "Search the catalogue",
    oninput: () => editor.redraw(),
  });
  const grid = html("div", { class: "shelf" });
  const panel = html(
    "aside",
    { class: "panel card", "aria-label": "Catalogue", hidden: true },
    html("header", {}, heading),
    search,
    grid,
  );
  /** @type {Map<Asset, HTMLElement>} */
  let tiles = new Map();

  /** @param {Asset} asset */
  function tile(asset) {
    const choose = () => editor.set({ asset });
    /** @param {DragEvent} event */
    const ondragend = ({ clientX: x, clientY: y }) => {
      if (!document.elementFromPoint(x, y)?.closest(".stage")) return;
      if (place(editor, asset, editor.viewport.toPlan({ x, y }), true)) editor.useTool("select");
    };
    return html(
      "button",
      { draggable: "true", onclick: choose, ondragstart: choose, ondragend },
      picture(asset),
      textOf(asset.name) || asset.id,
    );
  }

  function stock() {
    panel.hidden = !SHELVES[editor.tool];
    heading.textContent = SHELVES[editor.tool] ?? "";
    search.hidden = editor.tool !== "furniture";
    const wanted = search.hidden ? "" : search.value.trim().toLowerCase();
    const assets = editor.assets.filter(
      (asset) =>
        toolFor(asset) === editor.tool &&
        `${textOf(asset.name)} ${asset.id}`.toLowerCase().includes(wanted),
    );
    assets.sort((a, b) => +(a.kind === "stairs") - +(b.kind === "stairs"));
    tiles = new Map(assets.slice(0, MOST_SHOWN).map((asset) => [asset, tile(asset)]));
    setChildren(
      grid,
      ...tiles.values(),
      !tiles.size && html("p", { class: "muted" }, "Nothing found."),
    );
  }
  const press = () =>
    tiles.forEach((node, asset) => node.setAttribute("aria-pressed", `${asset === editor.asset}`));
  editor.onFrame(whenChanged(() => [editor.tool, search.value], stock));
  editor.onFrame(whenChanged(() => [tiles, editor.asset], press));
  // Without this the browser shows the plan as a place where nothing can be dropped.
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => event.preventDefault());
  return panel;
}

/** @param {Asset} asset */
function picture(asset) {
  const [width, height] = [numberOr(asset.width, 80), numberOr(asset.height, 80)];
  const half = Math.max(width, height) / 2 + (toolFor(asset) === "furniture" ? 8 : 30);
  const frame = svg("svg", {
    viewBox: `${-half} ${-half} ${2 * half} ${2 * half}`,
    "aria-hidden": "true",
  });
  /** @type {any} */
  const element = { asset, type: asset.kind, x: 0, y: 0, t: 0.5, width, height };
  if (toolFor(asset) === "furniture") {
    setChildren(frame, drawItem(element));
  } else {
    const y = asset.kind === "door" ? 35 : 0;
    /** @type {any} */
    const wall = { a: { x: -half, y }, b: { x: half, y }, thickness: 16, length: 2 * half };
    frame.append(
      svg("path", { class: "wall", d: box(-half, y - 8, 2 * half, 16) }),
      drawOpening(element, wall),
    );
  }
  return frame;
}
