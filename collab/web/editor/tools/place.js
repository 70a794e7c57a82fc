// The tools that put one thing down: doors, windows, furniture and labels.

import { addElement } from "../actions.js";
import { drawItem } from "../draw/items.js";
import { drawOpening } from "../draw/openings.js";
import { clamp, nearestWall, numberOr, roundTo } from "../geometry.js";

/** @import { Asset, Point, Wall } from "../../client.js" */
/** @import { Editor } from "../editor.js" */
/** @import { Tool } from "./pointer.js" */

/** The nearest `t` at which an opening is wholly on its wall. @param {Wall} wall @param {number} width @param {number} t */
export function fitOnWall(wall, width, t) {
  const margin = Math.min(0.5, numberOr(width) / 2 / (wall.length || 1));
  return roundTo(clamp(t, margin, 1 - margin), 1e-5);
}

/**
 * The element that an asset would become at a point. A door or window needs a wall there.
 * @param {Editor} editor @param {Asset} asset @param {Point} point
 * @returns {{list: string, element: any, wall?: Wall} | null}
 */
function propose(editor, asset, point) {
  const { id, kind, width = 80, height = 80, z = 0, z_height = 80 } = asset;
  const common = { asset: { id }, width, z, z_height };
  if (kind !== "door" && kind !== "window") {
    const at = { x: Math.round(point.x), y: Math.round(point.y) };
    return { list: "/items", element: { ...common, ...at, height, rotation: 0 } };
  }
  const near = nearestWall(editor.design.walls, point, editor.reach * 3);
  if (!near) return null;
  const { wall, t, onLeft } = near;
  const swing = kind === "door" && { mirrored: [0, onLeft ? 0 : 1] };
  const fitted = { width: Math.min(width, Math.floor(wall.length)), t: fitOnWall(wall, width, t) };
  return {
    list: `/walls/@${wall.key}/openings`,
    wall,
    element: { ...common, ...fitted, ...swing, type: kind },
  };
}

/** @param {Editor} editor @param {Asset} asset @param {Point} point @returns {boolean} whether it found a place */
export function place(editor, asset, point) {
  const proposal = editor.readOnly ? null : propose(editor, asset, point);
  if (proposal) addElement(editor, proposal.list, proposal.element);
  return proposal !== null;
}

/** @param {Editor} editor @returns {Tool} */
export const placeTool = (editor) => ({
  hover({ point }) {
    const { element, wall } = (editor.asset && propose(editor, editor.asset, point)) ?? {};
    const ghost = element && (wall ? drawOpening(element, wall) : drawItem(element));
    editor.set({ draft: ghost ? [ghost] : [] });
  },
  press: () => ({
    release({ point, shift }, dragged) {
      if (dragged || !editor.asset) return;
      if (place(editor, editor.asset, point) && !shift) editor.useTool("select");
    },
  }),
});

const NEW_LABEL = {
  text: "Note",
  fontFamily: "arial",
  fontSize: 20,
  letterSpacing: 0,
  fontColor: "#2b2f3a",
  backgroundColor: "#ffffff",
  backgroundAlpha: 0,
  align: "center",
  rotation: 0,
};

/** @param {Editor} editor @returns {Tool} */
export const labelTool = (editor) => ({
  hover() {},
  press: () => ({
    release({ point }, dragged) {
      if (dragged) return;
      editor.useTool("select");
      addElement(editor, "/labels", {
        ...NEW_LABEL,
        x: Math.round(point.x),
        y: Math.round(point.y),
      });
      editor.set({ wantsTyping: true });
    },
  }),
});
