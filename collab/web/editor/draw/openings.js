// Doors and windows. Each is drawn in its own frame: x along the wall, -y to the wall's left.

import { svg } from "../dom.js";
import { degrees, dot, hasEnds, leftOf, openingFrame, sides, subtract } from "../geometry.js";
import { box, placed, polygon, polyline } from "./paths.js";

/** @import { Opening, Wall } from "../../client.js" */

/** A door that the catalogue does not know has two leaves from this width, and rolls up from the next. */
const DOUBLE_DOOR = 135;
const GARAGE_DOOR = 215;

/** @param {Wall} wall */
export function drawOpenings(wall) {
  if (!wall.openings.length || !hasEnds(wall)) return null;
  return svg("g", {}, ...wall.openings.map((opening) => drawOpening(opening, wall)));
}

/** `openingFrame`, seen from the opening's centre. @param {Opening} opening @param {Wall} wall */
function frameOf(opening, wall) {
  const { centre, along, width, across: inPlan } = openingFrame(opening, wall);
  /** @type {typeof inPlan} */
  const across = (share, beyond) =>
    inPlan(share, beyond)
      .map((point) => subtract(point, centre))
      .map((point) => ({ x: dot(point, along), y: -dot(point, leftOf(along)) }));
  return { transform: placed(centre, degrees(along)), width, ...sides(wall), across };
}

/** @param {Opening} opening @param {Wall} wall */
export function openingOutline(opening, wall) {
  const { transform, across } = frameOf(opening, wall);
  return { transform, d: polygon([...across(0, 0.6), ...across(1, 0.6).toReversed()]) };
}

/** @param {Opening} opening @param {Wall} wall */
export function drawOpening(opening, wall) {
  const frame = frameOf(opening, wall);
  const { transform, d } = openingOutline(opening, wall);
  const isDoor = opening.type === "door";
  const band = (/** @type {number} */ from, /** @type {number} */ to) =>
    polygon([...frame.across(from), ...frame.across(to).toReversed()]);
  return svg(
    "g",
    { class: isDoor ? "door" : "window", transform, "data-key": opening.key },
    svg("path", { class: "gap", d }),
    ...(isDoor
      ? door(opening, frame, band)
      : [svg("path", { class: "glass", d: band(0.36, 0.64) })]),
  );
}

/**
 * @param {Opening} opening
 * @param {ReturnType<typeof frameOf>} frame
 * @param {(from: number, to: number) => string} band
 */
function door({ asset, mirrored }, { width, left, right, across }, band) {
  const guess =
    width >= GARAGE_DOOR ? "door-garage" : width >= DOUBLE_DOOR ? "door-double" : "door";
  const style = asset?.missing || !asset ? guess : asset.id;
  const middle = (right - left) / 2;
  if (style === "doorway") return [svg("path", { class: "overhead", d: polyline(across(0.5)) })];
  if (style === "door-garage") return [svg("path", { class: "leaf", d: band(0.35, 0.65) })];
  if (style === "door-sliding") {
    const d =
      box(-width / 2, middle - 4, width * 0.55, 4) + box(-width * 0.05, middle, width * 0.55, 4);
    return [svg("path", { class: "glass", d })];
  }
  const side = mirrored?.[1] ? 1 : -1;
  const face = side > 0 ? right : -left;
  const hinges = style === "door-double" ? [-1, 1] : [mirrored?.[0] ? 1 : -1];
  const leaf = width / hinges.length;
  return hinges.flatMap((hinge) => {
    const x = (hinge * width) / 2;
    const arc = `A${leaf} ${leaf} 0 0 ${hinge * side > 0 ? 1 : 0} ${x - hinge * leaf} ${face}`;
    return [
      svg("path", { class: "swing", d: `M${x} ${face}v${side * leaf}${arc}` }),
      svg("path", {
        class: "leaf",
        d: `M${x} ${face}v${side * leaf}h${-hinge * 3.5}v${-side * leaf}z`,
      }),
    ];
  });
}
