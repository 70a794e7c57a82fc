// What the editor adds to the client's API on `window.api`.

import { whenChanged } from "./dom.js";
import { place } from "./tools/place.js";
import { ZOOM_STEP } from "./viewport.js";

/** @import { Point } from "../client.js" */
/** @import { Editor, Kind } from "./editor.js" */

/** @param {Editor} editor */
export function extendApi(editor) {
  const { viewport } = editor;
  return Object.assign(editor.api, {
    /** @param {(selection: {kind: Kind, obj: any} | null) => void} handler */
    onSelect(handler) {
      let last = editor.selected?.obj.key;
      const report = () => {
        const { selected } = editor;
        if (selected?.obj.key === last) return;
        last = selected?.obj.key;
        // Later, so that a fault in the handler cannot stop the frame.
        queueMicrotask(() => handler(selected && { kind: selected.kind, obj: selected.obj }));
      };
      return editor.onFrame(whenChanged(() => [editor.selectedKey, editor.design], report));
    },
    zoomIn: () => viewport.zoom(ZOOM_STEP),
    zoomOut: () => viewport.zoom(1 / ZOOM_STEP),
    zoomAll: () => viewport.fit(editor.design),
    /** @param {string} id @param {Point} screen */
    dropItem(id, screen) {
      const asset = editor.assets.find((asset) => asset.id === id) ?? { id };
      return place(editor, asset, viewport.toPlan(screen));
    },
    toScreen: (/** @type {Point} */ point) => viewport.toScreen(point),
  });
}
