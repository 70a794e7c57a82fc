// RFC 6902 with `@KEY` segments. Only the containers along a path are copied.

import { CollabError } from "./errors.js";
import { equal, isObject } from "./json.js";

/** @import { Op } from "./api.js" */

/** @param {unknown} path */
export function parsePath(path) {
  if (typeof path !== "string" || (path !== "" && path[0] !== "/") || /~(?![01])/.test(path)) {
    throw new CollabError("bad_patch", `a path looks like "/walls/0", not ${JSON.stringify(path)}`);
  }
  const segments = path.split("/").slice(1);
  return segments.map((segment) => segment.replaceAll("~1", "/").replaceAll("~0", "~"));
}

/** @param {string[]} segments */
export const formatPath = (segments) =>
  segments.map((segment) => `/${segment.replaceAll("~", "~0").replaceAll("/", "~1")}`).join("");

/**
 * The index or member name that `path[depth]` means in `parent`.
 * @param {any} parent
 * @param {string[]} path
 * @param {number} depth
 * @param {boolean} [vacant] whether the place may be empty
 * @returns {any}
 */
export function locate(parent, path, depth, vacant = false) {
  const segment = path[depth];
  const isKey = Array.isArray(parent) && segment[0] === "@";
  if (isKey) {
    const key = segment.slice(1);
    const index = parent.findIndex((element) => element?.key === key);
    if (index >= 0) return index;
  } else if (Array.isArray(parent)) {
    const index = segment === "-" ? parent.length : /^(0|[1-9]\d*)$/.test(segment) ? +segment : NaN;
    if (index < parent.length || (vacant && index === parent.length)) return index;
  } else if (isObject(parent) && (vacant || Object.hasOwn(parent, segment))) {
    return segment;
  }
  const where = formatPath(path.slice(0, depth + 1));
  throw isKey
    ? new CollabError("gone", `${where} was removed`, where)
    : new CollabError("bad_path", `${where} does not exist`, where);
}

/** @param {any} root @param {string[]} path */
export const read = (root, path) =>
  path.reduce((node, _, depth) => node[locate(node, path, depth)], root);

/**
 * @param {any} node
 * @param {string[]} path
 * @param {"add" | "remove" | "replace"} action
 * @param {unknown} [value]
 * @returns {any}
 */
export function write(node, path, action, value, depth = 0) {
  if (depth === path.length) return value;
  const last = depth === path.length - 1;
  const isList = Array.isArray(node);
  // Replacing a missing member is for the server to judge: it may have filled in a default.
  const vacant = last && (action === "add" || (action === "replace" && !isList));
  const place = locate(node, path, depth, vacant);
  if (last && isList && action === "add") return node.toSpliced(place, 0, value);
  if (last && action === "remove") {
    if (isList) return node.toSpliced(place, 1);
    return Object.fromEntries(Object.entries(node).filter(([name]) => name !== place));
  }
  const child = write(node[place], path, action, value, depth + 1);
  return isList ? node.with(place, child) : { ...node, [place]: child };
}

/**
 * @template T
 * @param {T} root
 * @param {Op} op
 * @returns {T}
 */
export function applyOp(root, { op, path: pointer, from, value }) {
  const path = parsePath(pointer);
  if (op === "test") {
    if (equal(read(root, path), value)) return root;
    throw new CollabError("test_failed", `${pointer} has another value`, pointer);
  }
  if (op !== "move" && op !== "copy") return write(root, path, op, value);
  const source = parsePath(from);
  const moved = read(root, source);
  if (op === "move" && from === pointer) return root;
  return write(op === "move" ? write(root, source, "remove") : root, path, "add", moved);
}

/**
 * @template T
 * @param {T} root
 * @param {readonly Op[]} ops
 * @returns {T}
 */
export const applyOps = (root, ops) => ops.reduce(applyOp, root);
