// What an action looks like until its event arrives. The server decides it again at the head,
// and judges what is not checked here, such as whether an opening fits.

import { CollabError } from "./errors.js";
import { areaAt } from "./geometry/hits.js";
import { onWall } from "./joints/carried.js";
import { followed } from "./joints/following/index.js";
import { Move } from "./joints/following/move.js";
import { Line, TIPS, coincide, distance, isPoint, lineOf, tidy } from "./joints/lines.js";
import { bendWall, moveCorner, moveWall, setLength, uncovered } from "./joints/moves.js";
import { Scene, endOf, tipOf, wallOf } from "./joints/scene.js";
import { Solver } from "./joints/solver.js";
import { isObject } from "./json.js";
import { placeOf } from "./keys.js";
import { formatPath, parsePath, read } from "./patch.js";
import { outline, showPlainOp } from "./provisional.js";

/** @import { Action, PatchOp } from "./api.js" */
/** @import { End } from "./joints/scene.js" */
/** @import { Draft } from "./patch.js" */
/** @import { Design, Face, Open, Point, Project, Wall } from "./plan.js" */

const DESIGN_DEPTH = 4; // floors/F/designs/D
const MIN_WALL_LENGTH = 4;

/** @type {Record<string, (site: Site, op: any) => void>} */
const ACTIONS = {
  "move-wall": (site, { value, alone }) =>
    site.solve(moveWall(site.scene, site.wall().key, pointOf(value), { alone: alone === true })),
  "bend-wall": (site, { value }) =>
    site.solve(bendWall(site.scene, site.wall().key, value === null ? null : pointOf(value))),
  "move-corner": showCorner,
  "set-length": showLength,
  "split-wall": showSplit,
  "add-room": showRoom,
  "place-opening": showOpening,
  "set-room": showRoomMembers,
  "split-room": awaitEvent,
  "join-rooms": awaitEvent,
  "resize-room": awaitEvent,
  transform: awaitEvent,
};

export const ACTION_NAMES = Object.keys(ACTIONS);

/** @param {PatchOp} op @returns {op is Action} */
export const isAction = (op) => ACTION_NAMES.includes(op.op);

/** @param {Draft<Project>} draft @param {PatchOp} op an action or a plain op, with a bound path */
export function showOp(draft, op) {
  if (isAction(op)) ACTIONS[op.op](new Site(draft, op), op);
  else showPlainOp(draft, op);
}

/** The design that an action is in, and ways to change it. */
class Site {
  #draft;
  #op;

  /** @param {Draft<Project>} draft @param {Action} op */
  constructor(draft, op) {
    this.#draft = draft;
    this.#op = op;
    this.path = parsePath(op.path);
    const { kind, isList } = placeOf(this.path.slice(0, DESIGN_DEPTH)) ?? {};
    if (kind !== "designs" || isList) throw this.mustName("a wall or a design");
    this.scene = Scene.of(this.design.walls);
  }

  /** @returns {Design} */
  get design() {
    return this.read();
  }

  get shortest() {
    const least = this.design.settings?.minWallLength;
    return typeof least === "number" ? least : MIN_WALL_LENGTH;
  }

  /** @param {string} what */
  mustName(what) {
    const { op, path } = this.#op;
    return new CollabError("bad_path", `the path of ${op} must name ${what}`, path);
  }

  /** The wall that the op's path names. @returns {Wall} */
  wall(path = this.path) {
    const { kind, isList } = placeOf(path) ?? {};
    if (kind !== "walls" || isList) throw this.mustName("a wall");
    const wall = read(this.#draft.root, path);
    const line = this.scene.lines.get(wall.key);
    if (line && !(line.isPoint && path === this.path)) return wall;
    throw invalid(`${this.#op.op} needs a wall with two usable ends`);
  }

  /** @param {string[]} path in the design */
  read(...path) {
    return read(this.#draft.root, [...this.path.slice(0, DESIGN_DEPTH), ...path]);
  }

  /** @param {string[]} path in the design @param {"add" | "remove" | "replace"} op @param {unknown} [value] */
  write(path, op, value) {
    this.#draft.write([...this.path.slice(0, DESIGN_DEPTH), ...path], op, value);
  }

  /** Add an element as a patch would. @param {string[]} list in the design @param {Open} value */
  append(list, value) {
    const path = formatPath([...this.path.slice(0, DESIGN_DEPTH), ...list, "-"]);
    showPlainOp(this.#draft, { op: "add", path, value });
  }

  /** Give walls the solver's lines, and take along what stands on them. @param {Solver} solver */
  solve(solver) {
    const [{ scene, returns }, { design }] = [solver, this];
    const moved = [...solver.settle()].filter(([key, line]) => !line.equals(scene.line(key)));
    const added = [...returns].map(([key, { line }]) => /** @type {const} */ ([key, line]));
    const move = new Move(design, scene, new Map([...moved, ...added]));
    // Worked out first, since writing may change the design in place.
    const placed = followed(move, "carry" in this.#op && this.#op.carry === true);
    for (const [key, { line, model }] of returns) {
      const wall = returnWall(this.read("walls", `@${wallOf(model)}`), model, line);
      this.write(["walls", "-"], "add", { ...wall, key });
    }
    for (const [key, line] of moved) {
      const path = ["walls", `@${key}`];
      this.write(path, "replace", movedWall(this.read(...path), scene.line(key), line));
    }
    for (const { from, to, element } of placed) {
      this.write([...from, `@${element.key}`], to ? "remove" : "replace", element);
      if (to) this.write([...to, "-"], "add", element);
    }
    const resized = moved.filter(
      ([k, line]) => Math.abs(scene.line(k).length - line.length) > 1e-4,
    );
    this.discardShort([...resized, ...added].map(([key, line]) => ({ key, line })));
  }

  /** A short wall stays only if a room would open without it. @param {{key: string, line: Line}[]} walls */
  discardShort(walls) {
    const { shortest } = this;
    const short = walls.filter(({ line }) => line.length < shortest);
    for (const { key, line } of short.sort((p, q) => (p.key < q.key ? -1 : 1))) {
      const scene = Scene.of(this.design.walls);
      if (line.isPoint || TIPS.some((tip) => scene.isFree(endOf(key, tip))))
        this.write(["walls", `@${key}`], "remove");
    }
  }
}

/** For an action that takes the server's knowledge of rooms: it shows once it is stored. */
function awaitEvent() {}

/** @param {string} detail */
const invalid = (detail) => new CollabError("invalid", detail);

/** @param {unknown} value @returns {Point} */
function pointOf(value) {
  if (isPoint(value)) return { x: value.x, y: value.y };
  throw invalid(`a point needs the numbers x and y, not ${JSON.stringify(value)}`);
}

/** @param {Wall} wall @param {Line} line @returns {Wall} */
const withLine = (wall, { a, b, c }) => ({
  ...wall,
  a: { ...wall.a, ...a },
  b: { ...wall.b, ...b },
  ...((c || wall.c) && { c: c && { ...(wall.c || null), ...c } }),
});

/** A level wall like the model at that end. @param {Wall} wall @param {End} model @param {Line} line */
function returnWall(wall, model, { a, b }) {
  const height = wall[`${tipOf(model)}z`];
  const made = { ...wall, a, b, ...(wall.c && { c: null }), az: height, bz: height, openings: [] };
  return { ...made, ...outline(made) };
}

/** The point, moved as `start` is to `end`. @param {Point} point @param {Point} start @param {Point} end */
const alongWith = (point, start, end) =>
  tidy({ x: point.x + end.x - start.x, y: point.y + end.y - start.y }, point);

/** @param {Wall} wall @param {Line} old @param {Line} line @returns {Wall} */
function movedWall(wall, old, line) {
  const moved = withLine(wall, line);
  const hasTurned = old.c || line.c || old.ux * line.ux + old.uy * line.uy < 1 - 1e-9;
  if (hasTurned || !wall.left || !wall.right) return { ...moved, ...outline(moved) };
  // Its neighbours keep their directions as a rule, so its faces stay joined to theirs.
  const carry = (/** @type {Face} */ face) => ({
    ...face,
    a: alongWith(face.a, old.a, line.a),
    b: alongWith(face.b, old.b, line.b),
    provisional: /** @type {const} */ (true),
  });
  return { ...moved, length: line.length, left: carry(wall.left), right: carry(wall.right) };
}

/** @param {Site} site @param {{value: unknown}} op */
function showCorner(site, { value }) {
  const tip = site.path.at(-1);
  if (tip !== "a" && tip !== "b") throw site.mustName("a wall's a or b");
  const { key } = site.wall(site.path.slice(0, -1));
  site.solve(moveCorner(site.scene, endOf(key, tip), pointOf(value)));
}

/** @param {Site} site @param {{value: unknown, end?: unknown, measure?: unknown}} op */
function showLength(site, { value, end, measure }) {
  const wall = site.wall();
  if (typeof value !== "number" || !(value > 0))
    throw invalid(`a length must be a number of cm above 0, not ${JSON.stringify(value)}`);
  const face = (measure === "left" || measure === "right") && wall[measure];
  const points = face ? (face.points ?? [face.a, face.b]) : [];
  const measured = points.slice(1).reduce((sum, point, i) => sum + distance(point, points[i]), 0);
  const length = face ? value + wall.length - measured : value;
  if (length < site.shortest)
    throw invalid(`a wall must be at least ${site.shortest} cm long along its centre line`);
  const tip = TIPS.find((tip) => tip === end);
  site.solve(setLength(site.scene, wall.key, length, tip));
}

/** @param {Site} site @param {{value: unknown, key: string}} op */
function showSplit(site, { value, key }) {
  const [wall, { scene }] = [site.wall(), site];
  const line = scene.line(wall.key);
  const { t } = line.nearest(pointOf(value));
  const middle = tidy(line.pointAt(t), line.a);
  const first = new Line(line.a, middle, line.part(0, t).c);
  const second = new Line(middle, line.b, line.part(t, 1).c);
  const least = Math.max(site.shortest, 0.1);
  if (Math.min(first.length, second.length) < least)
    throw invalid(`each part of a split wall must be at least ${least} cm long`);

  /** @param {Line} part @param {Wall["openings"]} openings @param {(t: number) => number} share */
  const piece = (part, openings, share) => ({
    ...withLine(wall, part),
    ...outline({ ...wall, a: part.a, b: part.b, c: part.c }),
    openings: openings.map((opening) => ({ ...opening, t: onWall(share(opening.t)) })),
  });
  const beyond = wall.openings.filter((opening) => opening.t > t);
  const before = wall.openings.filter((opening) => !beyond.includes(opening));
  const kept = piece(first, before, (at) => at / t);
  site.write(["walls", `@${wall.key}`], "replace", kept);
  site.write(["walls", "-"], "add", { ...piece(second, beyond, (at) => (at - t) / (1 - t)), key });
  if (!line.isCurved) return;

  // The parts of a curve have finer steps than the whole, so ends on it must slide a little.
  const after = Scene.of(site.design.walls);
  const riders = scene.joints(wall.key).flatMap(({ end, host, meets }) => {
    if (host !== wall.key || meets) return [];
    const point = new Solver(scene).point(end);
    const part = first.distanceTo(point) <= second.distanceTo(point) ? wall.key : key;
    return [{ end, host: part, meets, line: after.line(part) }];
  });
  const solver = new Solver(after, (each) => [
    ...after.joints(each),
    ...riders.filter(({ end, host }) => each === host || each === wallOf(end)),
  ]);
  for (const part of [wall.key, key]) solver.place(part, after.line(part));
  site.solve(solver);
}

/** @param {Site} site @param {{value: any, key: string}} op */
function showRoom(site, { value, key }) {
  if (site.path.length !== DESIGN_DEPTH) throw site.mustName("a design");
  /** @type {Point[]} */
  const points = Array.isArray(value?.poly) ? value.poly.map(pointOf) : [];
  const corners = points.filter((point, i) => !coincide(point, points[(i + 1) % points.length]));
  if (corners.length < 3) throw invalid("add-room needs a poly of at least 3 different points");
  const walls = corners.flatMap((corner, side) =>
    uncovered(site.scene, new Line(corner, corners[(side + 1) % corners.length])).map(
      (line, part) => ({ line, key: `${key.slice(0, 20)}-${side}${part ? `-${part}` : ""}` }),
    ),
  );
  for (const { key, line } of walls) {
    site.append(["walls"], { key, a: line.a, b: line.b, thickness: value.thickness });
  }
  site.discardShort(walls);
}

/** Pending walls may have split the area, so it does not get the members itself. @param {Site} site @param {{value: any}} op */
function showRoomMembers(site, { value }) {
  if (site.path.length !== DESIGN_DEPTH) throw site.mustName("a design");
  const { key, unsaved_parts = [] } = areaAt(site.design, pointOf(value?.at)) ?? {};
  if (key) site.write(["areas", `@${key}`, "unsaved_parts"], "add", [...unsaved_parts, value]);
}

/** @param {Site} site @param {{value: any, key?: string}} op */
function showOpening(site, { value, key }) {
  const wall = site.wall();
  const line = /** @type {Line} */ (lineOf(wall));
  const { at, ...members } = isObject(value) ? value : { at: null };
  if (typeof at !== "number" || at < 0 || at > line.length)
    throw invalid(`place-opening needs an opening with \`at\`, from 0 to ${line.length} cm`);
  const placed = { ...members, t: onWall(line.parameterAt(at)), key };
  const home = site.design.walls.find(({ openings }) => openings.some((each) => each.key === key));
  if (home) {
    const path = ["walls", `@${home.key}`, "openings", `@${key}`];
    const opening = { ...site.read(...path), ...placed };
    if (home.key === wall.key) return site.write(path, "replace", opening);
    site.write(path, "remove");
    site.write(["walls", `@${wall.key}`, "openings", "-"], "add", opening);
  } else if (["refid", "asset", "type"].some((name) => name in members)) {
    site.append(["walls", `@${wall.key}`, "openings"], placed);
  }
}
