import { svg } from "../dom.js";
import { centreLine, hasEnds } from "../geometry.js";
import { polygon, polyline } from "./paths.js";

/** @import { Face, Wall } from "../../client.js" */

/** @param {Face} face */
const pointsOf = (face) => face.points ?? [face.a, face.b];

/**
 * The faces come joined. Passing through the centre line's ends too fills this wall's wedge
 * of a junction of three or more.
 * @param {Wall} wall
 */
export function wallOutline(wall) {
  const { a, b, left, right } = wall;
  if (!hasEnds(wall)) return "";
  if (!left || !right || !(wall.thickness > 0)) return polyline(centreLine(wall));
  return polygon([a, ...pointsOf(left), b, ...pointsOf(right).toReversed()]);
}

/** @param {Wall} wall */
export function drawWall(wall) {
  const outline = wallOutline(wall);
  if (!outline) return null;
  const { left, right, key } = wall;
  if (!left || !right || !(wall.thickness > 0)) {
    return svg("path", { class: "divider", d: outline, "data-key": key });
  }
  // A pending wall's faces reach past its ends, and only this second ring squares them off.
  const body = left.provisional
    ? polygon([...pointsOf(left), ...pointsOf(right).toReversed()])
    : "";
  return svg("path", { class: "wall", d: outline + body, "data-key": key });
}
