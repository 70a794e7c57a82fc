// Selections, handles and the tool's draft. They have a layer of their own, so that moving
// them repaints none of the plan.

import { setChildren, svg, whenChanged } from "../dom.js";
import { hasEnds, hasPlace, numberOr, pointAt } from "../geometry.js";
import { colorOf } from "../identity.js";
import { handlesOf } from "../tools/handles.js";
import { labelOutline } from "./annotations.js";
import { itemOutline } from "./items.js";
import { openingOutline } from "./openings.js";
import { polyline } from "./paths.js";
import { roomOutline } from "./rooms.js";
import { wallOutline } from "./walls.js";

/** @import { Point } from "../../client.js" */
/** @import { Editor, Found } from "../editor.js" */

/** @param {Editor} editor */
export function overlay(editor) {
  const [marks, draft] = [svg("g"), svg("g", { class: "draft" })];
  const world = svg("g", {}, marks, draft);
  const { api, viewport } = editor;
  const others = () => (editor.past ? [] : Object.values(api.peers));

  const mark = whenChanged(
    () => [
      editor.design,
      editor.selectedKey,
      editor.readOnly,
      viewport.scale,
      ...others().map(({ data }) => data?.selection),
    ],
    () => {
      const { selected } = editor;
      const theirs = others().map(({ name, data }) => {
        const found = editor.find(data?.selection);
        return found && highlight(editor, found, "selection theirs", colorOf(String(name)));
      });
      setChildren(
        marks,
        ...theirs,
        selected && highlight(editor, selected, "selection"),
        ...handlesOf(editor).map(({ point }) => dot(editor, point, "handle")),
        selected?.kind === "wall" &&
          hasEnds(selected.obj) &&
          tag(
            editor,
            pointAt(selected.obj, 0.5),
            editor.units.length(numberOr(selected.obj.length)),
          ),
      );
    },
  );
  editor.onFrame(mark);
  editor.onFrame(
    whenChanged(
      () => [viewport.transform],
      () => world.setAttribute("transform", viewport.transform),
    ),
  );
  editor.onFrame(
    whenChanged(
      () => editor.draft,
      () => setChildren(draft, ...editor.draft),
    ),
  );
  return svg("svg", { class: "overlay" }, world);
}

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
  return labelOutline(obj, numberOr(editor.design.settings?.scaleMultiplierComments) || 1);
}

/** @param {Editor} editor @param {Point} point @param {string} look */
export const dot = ({ viewport }, { x, y }, look) =>
  svg("circle", { class: look, cx: x, cy: y, r: 5 / viewport.scale });

/** A figure just above a point, the same size at any zoom. @param {Editor} editor @param {Point} point @param {string} text */
export function tag({ viewport }, { x, y }, text) {
  const width = text.length * 7 + 14;
  return svg(
    "g",
    {
      class: "tag",
      transform: `translate(${x} ${y}) scale(${1 / viewport.scale}) translate(0 -26)`,
    },
    svg("rect", { x: -width / 2, y: -10, width, height: 20, rx: 6 }),
    svg("text", { y: 4 }, text),
  );
}
