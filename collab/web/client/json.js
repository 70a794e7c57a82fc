// JSON values that are never mutated.

const { hasOwnProperty } = Object.prototype;

/** @param {unknown} value @returns {value is Record<string, any>} */
export const isObject = (value) =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** @param {any} a @param {any} b @returns {boolean} */
export function equal(a, b) {
  if (a === b) return true;
  if (Array.isArray(a) && Array.isArray(b)) {
    return a.length === b.length && a.every((entry, index) => equal(entry, b[index]));
  }
  if (!isObject(a) || !isObject(b)) return false;
  const names = Object.keys(a);
  return (
    names.length === Object.keys(b).length &&
    names.every((name) => Object.hasOwn(b, name) && equal(a[name], b[name]))
  );
}

/**
 * A value equal to `next`, made of `previous`'s objects wherever those did not change.
 * @template T
 * @param {any} previous
 * @param {T} next
 * @returns {T}
 */
export function share(previous, next) {
  if (previous === next) return next;
  if (Array.isArray(previous) && Array.isArray(next)) {
    return /** @type {T} */ (shareList(previous, next));
  }
  if (!isObject(previous) || !isObject(next)) return next;
  let same = true;
  let count = 0;
  /** @type {Record<string, any>} */
  let shared = next;
  // This runs for every changed element, and Object.keys would make an array each time.
  for (const name in next) {
    if (!hasOwnProperty.call(next, name)) continue;
    count++;
    const value = next[name];
    if (!same && typeof value !== "object") continue;
    const old = hasOwnProperty.call(previous, name) ? previous[name] : undefined;
    if (old === value) continue;
    const member = share(old, value);
    same &&= member === old;
    if (member === value) continue;
    if (shared === next) shared = { ...next };
    shared[name] = member;
  }
  return /** @type {T} */ (same && Object.keys(previous).length === count ? previous : shared);
}

/** @param {any[]} previous @param {any[]} next */
function shareList(previous, next) {
  /** @type {Map<unknown, unknown> | undefined} */
  let byKey;
  let shared = next;
  let same = next.length === previous.length;
  for (let index = 0; index < next.length; index++) {
    const entry = next[index];
    let old = previous[index];
    if (entry === old) continue;
    if (entry?.key !== old?.key) {
      byKey ??= new Map(previous.map((each) => [each?.key, each]));
      old = byKey.get(entry?.key);
    }
    const kept = share(old, entry);
    same &&= kept === previous[index];
    if (kept === entry) continue;
    if (shared === next) shared = next.slice();
    shared[index] = kept;
  }
  return same ? previous : shared;
}
