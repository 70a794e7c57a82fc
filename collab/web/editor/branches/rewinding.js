// Takes one person's edit out of a state that others have changed too. The result is only for
// drawing a difference: no walls are joined for it, and no rooms derived.

import { equal } from "../../client/unstable.js";

/** @param {unknown} value */
const isKeyed = (value) => Array.isArray(value) && value.every((each) => each?.key);

/**
 * `now`, without the change from `was` to `became`. A number goes back by as much as it changed, so
 * that what others added to it stays.
 * @param {any} now @param {any} was @param {any} became @returns {any}
 */
export function rewound(now, was, became) {
  if (was === became) return now;
  if (now === became) return was;
  const all = [now, was, became];
  if (all.every(Number.isFinite)) return now - became + was;
  if (all.every(isKeyed)) {
    const byKey = all.map((list) => Object.fromEntries(list.map((/** @type {any} */ e) => [e.key, e])));
    return Object.values(rewound(byKey[0], byKey[1], byKey[2]));
  }
  if (all.every((each) => Array.isArray(each) && each.length === now.length))
    return [...now.keys()].map((n) => rewound(now[n], was[n], became[n]));
  if (all.every((each) => each && typeof each === "object" && !Array.isArray(each))) {
    const members = Object.keys({ ...now, ...was }).map((n) => [n, rewound(now[n], was[n], became[n])]);
    return Object.fromEntries(members.filter(([, value]) => value !== undefined));
  }
  const isRemovedByOthers = now === undefined && became !== undefined;
  return isRemovedByOthers || equal(was, became) ? now : was;
}
