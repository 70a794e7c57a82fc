// The tools that put one thing down: doors, windows, furniture and labels.

import { newKey } from "../../client.js";
import { addElement } from "../actions.js";
import { drawItem } from "../draw/items.js";
import { drawOpening } from "../draw/openings.js";
import { nearestWall } from "../geometry.js";
import { againstWalls } from "./furniture.js";
import { roomFor } from "./openings.js";
import { pathOf } from "./reshape.js";

/** @import { Asset, Point, Wall } from "../../client.js" */
/** @import { Editor } from "../editor.js" */
/** @import { Tool } from "./pointer.js" */

/** A door or window is made no narrower than this, in cm, to fit on a short wall. */
const NARROWEST = 20;

/**
 * The element that an asset would become at a point. A door or window needs a wall with room.
 * @param {Editor} editor @param {Asset} asset @param {Point} point
 * @param {boolean} snaps whether furniture stands against a wall that is near
 * @returns {{element: any, wall?: Wall, at?: number} | null}
 */
function propose(editor, asset, point, snaps) {
  const { kind, width = 80, height = 80, z = 0, z_height = 80 } = asset;
  const common = { asset, width, z, z_height };
  if (kind !== "door" && kind !== "window") {
    const at = { x: Math.round(point.x), y: Math.round(point.y) };
    const item = { ...common, ...at, height, rotation: 0 };
    return { element: { ...item, ...(snaps && againstWalls(editor, { ...item, key: "" }, true)) } };
  }
  const near = nearestWall(editor.design.walls, point, editor.reach * 3);
  const room = near && roomFor(editor, near.wall, common, near.t, { narrowest: NARROWEST });
  if (!near || !room) return null;
  const { at, ...fitted } = room;
  const swing = kind === "door" && { mirrored: [0, near.onLeft ? 0 : 1] };
  return { wall: near.wall, at, element: { ...common, ...fitted, ...swing, type: kind } };
}

/** @param {Editor} editor @param {Asset} asset @param {Point} point @returns {boolean} whether it found a place */
export function place(editor, asset, point, snaps = false) {
  const { element, wall, at } = (!editor.readOnly && propose(editor, asset, point, snaps)) || {};
  if (wall) {
    const [key, value] = [newKey(), { ...element, t: undefined, at }];
    editor.edit([{ op: "place-opening", path: pathOf(wall), key, value }]);
    editor.select(key);
  } else if (element) addElement(editor, "/items", element);
  return Boolean(element);
}

/** @param {Editor} editor @returns {Tool} */
export const placeTool = (editor) => ({
  hover({ point, free }) {
    const { element, wall } = (editor.asset && propose(editor, editor.asset, point, !free)) ?? {};
    const ghost = element && (wall ? drawOpening(element, wall) : drawItem(element));
    editor.set({ draft: ghost ? [ghost] : [] });
  },
  press: () => ({
    release({ point, shift, free }, dragged) {
      if (dragged || !editor.asset) return;
      if (place(editor, editor.asset, point, !free) && !shift) editor.useTool("select");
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
