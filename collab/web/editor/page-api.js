// What the editor adds to the client's API. client/editor.d.ts describes it.

import { whenChanged } from "./dom.js";
import { add, isPoint, subtract } from "./geometry.js";
import { host } from "./host.js";
import { exportHandlers } from "./panels/export.js";
import { place } from "./tools/place.js";
import { ZOOM_STEP } from "./viewport.js";

/** @import { EditorApi, Point } from "../client.js" */
/** @import { Editor } from "./editor.js" */

/** Where a mounted editor is in its host's viewport. @returns {Point} */
const corner = () => (host && frameElement?.getBoundingClientRect()) || { x: 0, y: 0 };

/** @param {Editor} editor @returns {EditorApi} */
export function extendApi(editor) {
  const { viewport } = editor;
  /** @type {Omit<EditorApi, keyof Editor["api"]>} */
  const added = {
    get view() {
      return { ...viewport.centre, scale: viewport.scale };
    },
    set view(view) {
      const wanted = { ...added.view, ...view };
      if (!(wanted.scale > 0 && isPoint(wanted)))
        throw new RangeError("a view has the numbers x and y, and a scale above 0");
      viewport.zoom(wanted.scale / viewport.scale);
      viewport.centreOn(wanted);
    },
    centerPoint(point) {
      if (point) added.view = { ...added.view, x: point.x, y: point.y };
      return viewport.centre;
    },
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
    onExport(handler) {
      exportHandlers.add(handler);
      return () => void exportHandlers.delete(handler);
    },
    zoomIn: () => viewport.zoom(ZOOM_STEP),
    zoomOut: () => viewport.zoom(1 / ZOOM_STEP),
    zoomAll: () => viewport.fit(editor.design),
    dropItem(id, screen) {
      const asset = editor.assets.find((asset) => asset.id === id) ?? { id };
      return place(editor, asset, viewport.toPlan(subtract(screen, corner())));
    },
    toScreen: (point) => add(viewport.toScreen(point), corner()),
  };
  const api = Object.defineProperties(editor.api, Object.getOwnPropertyDescriptors(added));
  return /** @type {EditorApi} */ (api);
}
