// A plan keeps the faults that its file came with, but takes no new ones. So an element that is
// pasted from another plan, or was cut, loses those that real files are known to have.

import { clamp, cornersOf } from "./geometry.js";

/** @import { Open } from "../client.js" */

/** By member, a value that the server takes, or undefined for its default. @type {Record<string, (value: any) => unknown>} */
const REPAIRS = {
  key: () => undefined, // The other plan may be a fork, where a merge would take it for the original.
  t: (t) => clamp(Number(t) || 0, 0, 1),
  balance: (balance) => clamp(Number(balance) || 0, 0, 1),
  color: (color) => (color === "undefined" ? undefined : color),
  az: upright,
  bz: upright,
  openings: (openings) => (Array.isArray(openings) ? openings.map(withoutQuirks) : undefined),
  materials: withNumericIds,
};

/** An item's ids may be text. A door's materials are objects, and stay. @param {Open} materials */
function withNumericIds(materials) {
  const asNumber = (/** @type {any} */ id) => (typeof id === "string" && isFinite(+id) ? +id : id);
  return Object.fromEntries(Object.entries(materials).map(([name, id]) => [name, asNumber(id)]));
}

/** @param {Open} end */
function upright(end) {
  return end.h < end.z ? { ...end, h: end.z } : end;
}

/** @param {Open} element @returns {Open} */
export const withoutQuirks = (element) =>
  Object.fromEntries(
    Object.entries(element ?? {}).flatMap(([name, value]) => {
      if (value === null) return name === "asset" ? [[name, value]] : [];
      const repaired = Object.hasOwn(REPAIRS, name) ? REPAIRS[name](value) : value;
      return repaired === undefined ? [] : [[name, repaired]];
    }),
  );

/** @param {Open} element */
export const isBeyondRepair = (element) =>
  "poly" in element && cornersOf({ poly: element.poly }).length < 3;
