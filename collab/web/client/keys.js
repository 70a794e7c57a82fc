// Where the elements of a plan are, and their keys.

import { isObject } from "./json.js";

/**
 * The lists of elements that each kind holds. A kind is named after the list that it is in.
 * @type {Record<string, string[] | undefined>}
 */
export const LISTS = {
  project: ["floors"],
  floors: ["designs", "cameras"],
  designs: ["walls", "areas", "surfaces", "dimensions", "items", "labels", "lines"],
  walls: ["openings"],
};

const ALPHABET = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";

/** 72 random bits: clients that have never met must not pick the same key. */
export const newKey = () =>
  Array.from(crypto.getRandomValues(new Uint8Array(12)), (byte) => ALPHABET[byte & 63]).join("");

/** @typedef {{kind: string, isList: boolean}} Place */

/**
 * What a path leads to: an element, a list of elements, or (null) a plain value.
 * @param {string[]} path
 * @returns {Place | null}
 */
export function placeOf(path) {
  let kind = "project";
  for (let depth = 0; depth < path.length; depth += 2) {
    if (!LISTS[kind]?.includes(path[depth])) return null;
    kind = path[depth];
  }
  return { kind, isList: path.length % 2 === 1 };
}

/**
 * Call `visit` on each element in a value, parents first.
 * @param {any} value
 * @param {Place} place
 * @param {(element: Record<string, any>, kind: string) => void} visit
 */
export function eachElement(value, { kind, isList }, visit) {
  if (isList) {
    if (!Array.isArray(value)) return;
    for (const element of value) eachElement(element, { kind, isList: false }, visit);
  } else if (isObject(value)) {
    if (kind !== "project") visit(value, kind);
    for (const list of LISTS[kind] ?? []) {
      eachElement(value[list], { kind: list, isList: true }, visit);
    }
  }
}

/** @param {unknown} value @param {Place} place */
export function keysIn(value, place) {
  /** @type {Set<string>} */
  const keys = new Set();
  eachElement(value, place, (element) => keys.add(element.key));
  return keys;
}
