// The parts of a room that an unsaved wall runs through. Only the server finds rooms, so until it
// has, a part is known by a point in it, and is edited with `set-room`.

import { add, areaAt, centreLine, cornersOf, dot, leftOf, subtract } from "./geometry.js";

/** @import { Area, Design, Open, Point } from "../client.js" */
/** @import { Editor } from "./editor.js" */

const UNNAMED = { name: null, customName: null, role: null, name_x: 0, name_y: 0 };

/** The unsaved walls that may run through a room. @param {Design} design @param {Area} area */
function wallsThrough({ walls }, area) {
  const [{ key }, poly] = [area, cornersOf(area)];
  const meets = (/** @type {Point} */ a, /** @type {Point} */ b) =>
    areaAt({ areas: [area] }, a) || poly.some((p, n) => cross(a, b, p, poly.at(n - 1) ?? p));
  return walls.filter((wall) => {
    const isItsOwn = (wall.left?.area === key) !== (wall.right?.area === key);
    if (!wall.left?.provisional || isItsOwn) return false;
    return centreLine(wall).some((point, n, line) => n > 0 && meets(line[n - 1], point));
  });
}

/**
 * Where the selected room was clicked, if it may be split: null if nowhere, and false if it may not.
 * @param {Editor} editor
 */
export function chosenPart({ selected, design, spot, api }) {
  if (!api.pending || selected?.kind !== "area" || !wallsThrough(design, selected.obj).length)
    return false;
  return spot?.key === selected.obj.key ? spot : null;
}

/** Whether the line through the first two points has the others on different sides. @param {Point[]} points */
function separates([a, b, ...others]) {
  const [one, other] = others.map((point) => dot(subtract(point, a), leftOf(subtract(b, a))));
  return one * other < 0;
}

/** Whether the stretch from a to b meets that from p to q. @param {Point[]} points */
const cross = (...[a, b, p, q]) => separates([a, b, p, q]) && separates([p, q, a, b]);

/** Whether no such wall stands between two points. @param {Design} design @param {Area} area @param {Point} p @param {Point} q */
const areTogether = (design, area, p, q) =>
  !wallsThrough(design, area).some(({ a, b }) => cross(a, b, p, q));

/**
 * The room at a point, as it will probably be. The larger part keeps the name, and holds the centroid.
 * @param {Design} design @param {Area} area @param {Point} at @returns {Area}
 */
export function partAt(design, area, at) {
  const isNear = (/** @type {Point} */ point) => areTogether(design, area, at, point);
  const edits = (area.unsaved_parts ?? []).filter((part) => isNear(part.at));
  return Object.assign({ ...area }, isNear(area.centroid) ? {} : UNNAMED, ...edits);
}

/** A room for each caption to draw. @param {Design} design @param {Area} area @returns {Open[]} */
export function captionedParts(design, area) {
  const points = [...(area.unsaved_parts ?? []).map(({ at }) => at), area.centroid];
  return points
    .filter((p, n) => !points.slice(0, n).some((q) => areTogether(design, area, p, q)))
    .map((at) => {
      const { x, y } = add(at, area.centroid, -1);
      const place = at === area.centroid ? {} : { name_x: x, name_y: y };
      return { ...partAt(design, area, at), ...place, showSurfaceArea: false };
    });
}
