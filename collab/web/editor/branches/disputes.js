// Conflicts, put together as people see them. In a file, one wall is often a dozen pieces.

import { hasEnds, nearestOn } from "../geometry.js";
import { PLACE } from "./changes.js";

/** @import { Entry } from "./changes.js" */
/** @import { Conflict } from "./review.js" */

/** In cm. */
const TOUCHING = 2;

/** @param {Conflict} conflict */
export const entryOf = ({ ours, theirs }) => /** @type {Entry} */ (ours ?? theirs);

/**
 * Joined walls whose places are contested in the same way are one dispute, the longest first.
 * Any other conflict is one by itself.
 * @param {Conflict[]} conflicts @returns {Conflict[][]}
 */
export function disputesOf(conflicts) {
  const walls = new Set(conflicts.filter(isAboutPlace));
  const disputes = conflicts.filter((each) => !walls.has(each)).map((each) => [each]);
  for (const first of walls) {
    const dispute = [first];
    walls.delete(first);
    for (const found of dispute) {
      const joined = [...walls].filter((other) => areJoined(found, other));
      for (const other of joined) walls.delete(other);
      dispute.push(...joined);
    }
    disputes.push(dispute.sort((a, b) => entryOf(b).obj.length - entryOf(a).obj.length));
  }
  return disputes;
}

/** @param {Conflict} conflict */
const isAboutPlace = (conflict) =>
  entryOf(conflict).kind === "wall" &&
  hasEnds(entryOf(conflict).obj) &&
  conflict.members.every((member) => PLACE.includes(member));

/** @param {Conflict} one @param {Conflict} other */
function areJoined(one, other) {
  if (!one.ours !== !other.ours || !one.theirs !== !other.theirs) return false;
  const [a, b] = [entryOf(one), entryOf(other)];
  return a.parent === b.parent && (endsOn(a, b) || endsOn(b, a));
}

/** @param {Entry} wall @param {Entry} host */
const endsOn = ({ obj }, host) =>
  [obj.a, obj.b].some((end) => nearestOn(host.obj, end).gap <= TOUCHING);
