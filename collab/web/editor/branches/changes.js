// What differs between two states of a plan, element by element.

import { equal } from "../../client/json.js";
import { distance, hasEnds, isPoint, middleOf, numberOr, pointsOf } from "../geometry.js";

/** @import { Design, Open, Project, Wall } from "../../client.js" */

/**
 * @typedef {object} Entry an element, and where it is
 * @property {string} kind
 * @property {any} obj
 * @property {string | null} parent
 * @property {Design} [design] that it is, or is in; a floor's first
 * @property {Open} [floor]
 * @property {Wall} [wall] that an opening is in
 *
 * @typedef {object} Change
 * @property {string} key
 * @property {"added" | "removed" | "moved" | "changed"} what
 * @property {Entry} entry the later version, or the earlier one of what was removed
 * @property {Entry} [before]
 * @property {Entry} [after]
 * @property {string[]} members those that differ, apart from its place
 *
 * @typedef {"ours" | "theirs"} Side
 * @typedef {{key: string, members: string[], ours?: Entry, theirs?: Entry, choice?: Side}} Conflict
 *
 * @typedef {object} Comparison of the project on show with another
 * @property {Project} before
 * @property {Change[]} changes
 * @property {any} [review] the merge or revert that would make these changes
 */

/** The key of the project itself, as in a merge's `resolve`. */
export const ROOT = "";
/** In cm. */
const UNMOVED = 0.05;
/** In m². */
const SAME_SIZE = 0.005;

/** @type {Record<string, string[] | undefined>} */
const INSIDE = {
  project: ["floor"],
  floor: ["design", "camera"],
  design: ["area", "surface", "item", "wall", "line", "dimension", "label"],
  wall: ["opening"],
};
/** @type {Record<string, string[] | undefined>} */
const DERIVED = {
  design: ["auto_dimensions"],
  wall: ["length", "left", "right"],
  area: ["size_m2", "perimeter", "centroid"],
};
const PLACE = ["a", "b", "c", "x", "y", "t", "poly"];

/** @type {WeakMap<Project, Map<string, Entry>>} */
const indexes = new WeakMap();

/** Every element by its key, each after the one that holds it. @param {Project} project */
export function entriesOf(project) {
  const known = indexes.get(project);
  if (known) return known;
  /** @type {Map<string, Entry>} */
  const entries = new Map();
  /** @param {string} key @param {Entry} entry */
  function visit(key, entry) {
    entries.set(key, entry);
    for (const kind of INSIDE[entry.kind] ?? []) {
      for (const obj of entry.obj[`${kind}s`] ?? []) {
        const floor = kind === "floor" ? obj : entry.floor;
        const design = kind === "design" ? obj : kind === "floor" ? obj.designs[0] : entry.design;
        const wall = kind === "opening" ? entry.obj : undefined;
        visit(obj.key, { kind, obj, parent: key, floor, design, wall });
      }
    }
  }
  visit(ROOT, { kind: "project", obj: project, parent: null });
  indexes.set(project, entries);
  return entries;
}

/** @param {Project} before @param {Project} after @returns {Change[]} */
export function changesBetween(before, after) {
  const [old, now] = [entriesOf(before), entriesOf(after)];
  /** @type {Change[]} */
  const changes = [];
  for (const [key, entry] of old) {
    if (now.get(key)?.kind !== entry.kind)
      changes.push({ key, what: "removed", entry, before: entry, members: [] });
  }
  for (const [key, entry] of now) {
    const was = old.get(key);
    if (was?.kind !== entry.kind) {
      changes.push({ key, what: "added", entry, after: entry, members: [] });
    } else if (was.obj !== entry.obj || was.wall !== entry.wall) {
      const [members, moved] = [differing(was, entry), hasMoved(was, entry)];
      if (moved || members.length)
        changes.push({
          key,
          what: moved ? "moved" : "changed",
          entry,
          before: was,
          after: entry,
          members,
        });
    }
  }
  return changes;
}

/** An element without what it holds and what follows from others. @param {Entry} [entry] */
export function ownMembers(entry) {
  if (!entry) return {};
  const { kind, obj } = entry;
  const skipped = [...(INSIDE[kind] ?? []).map((each) => `${each}s`), ...(DERIVED[kind] ?? [])];
  return Object.fromEntries(Object.entries(obj).filter(([name]) => !skipped.includes(name)));
}

/** @param {Entry} was @param {Entry} entry */
function differing(was, entry) {
  const [old, now] = [ownMembers(was), ownMembers(entry)];
  const place = isDrawn(entry) ? PLACE : [];
  return Object.keys({ ...old, ...now }).filter(
    (name) => !place.includes(name) && !equal(old[name], now[name]),
  );
}

/** Whether it is one of the things in a design. @param {Entry} entry */
export const isDrawn = ({ kind }) => kind === "opening" || Boolean(INSIDE.design?.includes(kind));

/** @param {Entry} was @param {Entry} entry */
function hasMoved(was, entry) {
  if (!isDrawn(entry)) return false;
  if (was.design?.key !== entry.design?.key) return true;
  if (entry.kind === "area")
    return Math.abs(numberOr(was.obj.size_m2) - numberOr(entry.obj.size_m2)) > SAME_SIZE;
  const [old, now] = [placeOf(was), placeOf(entry)];
  return old.length !== now.length || old.some((point, n) => distance(point, now[n]) > UNMOVED);
}

/** An opening's `t` changes when its wall grows, though it stays where it is. @param {Entry} entry */
function placeOf(entry) {
  const { obj, wall } = entry;
  if (wall) return [middleOf(entry)].filter(isPoint);
  const bends = hasEnds(obj) ? [obj.c] : pointsOf(obj).map(bendOf);
  return [...pointsOf(obj), ...bends.filter(isPoint)];
}

/** @param {Open} corner */
const bendOf = ({ cx, cy }) => ({ x: cx, y: cy });
