// RFC 6902 with `@KEY` segments.

import { CollabError } from "./errors.js";
import { equal, isObject } from "./json.js";

/** @import { Op } from "./api.js" */

/** @param {unknown} path */
export function parsePath(path) {
  const isEscaped = typeof path === "string" && path.includes("~");
  const isPointer = typeof path === "string" && (path === "" || path[0] === "/");
  if (!isPointer || (isEscaped && /~(?![01])/.test(path))) {
    throw new CollabError("bad_patch", `a path looks like "/walls/0", not ${JSON.stringify(path)}`);
  }
  const segments = path ? path.slice(1).split("/") : [];
  if (!isEscaped) return segments;
  return segments.map((segment) => segment.replaceAll("~1", "/").replaceAll("~0", "~"));
}

/** @param {string[]} segments */
export const formatPath = (segments) =>
  segments.reduce((path, segment) => `${path}/${escaped(segment)}`, "");

/** @param {string} segment */
const escaped = (segment) =>
  /[~/]/.test(segment) ? segment.replaceAll("~", "~0").replaceAll("/", "~1") : segment;

/** Where keys were last found. A drag asks for the same few again and again. @type {Map<string, number>} */
const lastFound = new Map();
const MOST_REMEMBERED = 10_000;
/** @type {string[]} */
const NO_PATH = [];

/** The same goes for paths. These arrays are shared, and must not change. @type {Map<unknown, string[]>} */
const lastParsed = new Map();

/** @param {unknown} pointer */
export function sharedPath(pointer) {
  let path = lastParsed.get(pointer);
  if (path) return path;
  if (lastParsed.size >= MOST_REMEMBERED) lastParsed.clear();
  lastParsed.set(pointer, (path = parsePath(pointer)));
  return path;
}

/** @param {any[]} elements @param {string} key */
function indexOfKey(elements, key) {
  const guess = lastFound.get(key) ?? 0;
  if (elements[guess]?.key === key) return guess;
  if (lastFound.size >= MOST_REMEMBERED) lastFound.clear();
  const index = elements.findIndex((element) => element?.key === key);
  lastFound.set(key, Math.max(index, 0));
  return index;
}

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
    const index = indexOfKey(parent, segment.slice(1));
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
 * A value being changed. The original is left alone: each container on a written path is copied,
 * once, however many ops pass through it. A draft that threw is half changed, so drop it.
 * @template T
 */
export class Draft {
  /** @type {Set<object>} */
  #copies = new Set();
  /** @type {string[]} the path of the last write, which the next mostly shares */
  #lastPath = NO_PATH;
  /** @type {any[]} the containers along it, from the root */
  #along = [];

  /** @param {T} root */
  constructor(root) {
    this.root = root;
  }

  /** @param {Op} op */
  apply({ op, path: pointer, from, value }) {
    const path = sharedPath(pointer);
    if (op === "test") {
      if (equal(read(this.root, path), value)) return;
      throw new CollabError("test_failed", `${pointer} has another value`, pointer);
    }
    if (op !== "move" && op !== "copy") return this.write(path, op, value);
    const source = parsePath(from);
    const moved = read(this.root, source);
    if (op === "copy") return this.write(path, "add", structuredClone(moved));
    if (from === pointer) return;
    this.write(source, "remove");
    this.write(path, "add", moved);
  }

  /** @param {string[]} path @param {"add" | "remove" | "replace"} action @param {any} [value] */
  write(path, action, value) {
    if (path.length === 0) return void (this.root = value);
    const last = path.length - 1;
    const parent = this.#ownParent(path);
    const isList = Array.isArray(parent);
    // Replacing a missing member is for the server to judge: it may have filled in a default.
    const place = locate(parent, path, last, action === "add" || (action === "replace" && !isList));
    if (isList)
      parent.splice(place, action === "add" ? 0 : 1, ...(action === "remove" ? [] : [value]));
    else if (action === "remove") delete parent[place];
    else if (place !== "__proto__") parent[place] = value;
    // Not an assignment, which for "__proto__" would set the prototype.
    else
      Object.defineProperty(parent, place, {
        value,
        writable: true,
        enumerable: true,
        configurable: true,
      });
  }

  /** The container of the path's last segment, with all above it copied. @param {string[]} path */
  #ownParent(path) {
    const along = this.#along;
    const lastPath = this.#lastPath;
    let depth = 0;
    if (along[0] !== this.root) along[0] = this.root = this.#own(this.root);
    else {
      const most = Math.min(path.length, lastPath.length) - 1;
      while (depth < most && path[depth] === lastPath[depth]) depth++;
    }
    this.#lastPath = NO_PATH;
    for (; depth < path.length - 1; depth++) {
      const parent = along[depth];
      const place = locate(parent, path, depth);
      const child = (along[depth + 1] = this.#own(parent[place]));
      if (parent[place] !== child) parent[place] = child;
    }
    this.#lastPath = path;
    return along[depth];
  }

  /** @param {any} node @returns {any} */
  #own(node) {
    if (typeof node !== "object" || node === null || this.#copies.has(node)) return node;
    const copy = Array.isArray(node) ? node.slice() : { ...node };
    this.#copies.add(copy);
    return copy;
  }
}

/**
 * @template T
 * @param {T} root
 * @param {readonly Op[]} ops
 */
export function applyOps(root, ops) {
  const draft = new Draft(root);
  for (const op of ops) draft.apply(op);
  return draft.root;
}
