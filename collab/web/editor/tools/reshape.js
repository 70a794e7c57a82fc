// Dragging corners and walls, and bending walls. Each step is one command.

import { movePoint, setMembers } from "../actions.js";
import { tag } from "../draw/overlay.js";
import {
  add,
  between,
  direction,
  distance,
  dot,
  hasEnds,
  isPoint,
  leftOf,
  nearestOn,
  roundTo,
  subtract,
} from "../geometry.js";
import { JOINED, Joints, withEnds } from "./joints.js";
import { fitOnWall } from "./place.js";
import { snap } from "./snap.js";

/** @import { Op, Point, Wall } from "../../client.js" */
/** @import { Editor } from "../editor.js" */
/** @import { Ends } from "./joints.js" */
/** @import { Pointer } from "./pointer.js" */
/** @import { Step } from "./select.js" */

/**
 * @param {Editor} editor @param {Joints} joints @param {Point} by
 * @param {Map<Point, Point>} [rails] the directions that some ends must keep to
 */
function follow(editor, joints, by, rails) {
  const placed = joints.move(by, (corner) => {
    const rail = rails?.get(corner);
    return rail ? add(corner, rail, dot(by, by) / (dot(rail, by) || 1)) : add(corner, by);
  });
  return opsFor(editor, placed);
}

/** @param {Editor} editor @param {ReadonlyMap<Wall, Ends>} placed @returns {Op[]} */
function opsFor(editor, placed) {
  const keys = new Set([...placed.keys()].map(({ key }) => key));
  const present = new Map(
    editor.design.walls.filter(({ key }) => keys.has(key)).map((wall) => [wall.key, wall]),
  );
  /** @type {Op[]} */
  const ops = [];
  for (const [wall, ends] of placed) {
    const now = present.get(wall.key);
    if (!now) continue; // Someone removed it during the drag.
    const path = `/walls/@${wall.key}`;
    const { a, b, c } = withEnds(wall, ends);
    // The server would discard the wall, and the rest of the drag could not bring it back.
    if (distance(a, b) < Math.min(editor.shortestWall, distance(wall.a, wall.b) - JOINED))
      return [];
    if (ends.a) ops.push(...movePoint(`${path}/a`, a));
    if (ends.b) ops.push(...movePoint(`${path}/b`, b));
    if ("c" in ends) {
      ops.push(...setMembers(path, { c }));
    } else if (isPoint(c) && isPoint(now.c)) {
      ops.push(...movePoint(`${path}/c`, c));
    } else if (!ends.a || !ends.b) {
      ops.push(...holdOpenings(wall, now, distance(a, b), ends.a ? 1 : 0));
    }
  }
  return ops;
}

/**
 * Keep doors and windows where they are while their wall is stretched.
 * @param {Wall} wall @param {Wall} now @param {number} length @param {number} fixed the `t` of the end that stays
 * @returns {Op[]}
 */
function holdOpenings(wall, now, length, fixed) {
  return wall.openings
    .filter(({ key, t }) => t >= 0 && t <= 1 && now.openings.some((opening) => opening.key === key))
    .map(({ key, t, width }) => ({
      op: "replace",
      path: `/walls/@${wall.key}/openings/@${key}/t`,
      value: fitOnWall(
        { ...wall, length },
        width,
        fixed + ((t - fixed) * distance(wall.a, wall.b)) / length,
      ),
    }));
}

/** @param {Editor} editor @param {Point} corner @param {Point} to */
export const moveCorner = (editor, corner, to) =>
  follow(editor, new Joints(editor.design.walls, [corner]), subtract(to, corner));

/** @param {Editor} editor @param {Point} corner @returns {Step} */
export function dragCorner(editor, corner) {
  const joints = new Joints(editor.design.walls, [corner]);
  const moving = joints.nearest();
  const walls = editor.design.walls.filter((wall) => !moving.has(wall));
  const anchors = joints.held.map(({ wall, end }) => (end === "a" ? wall.b : wall.a));
  return (pointer) => {
    const { point, marks } = snap(editor, pointer, { walls, anchors });
    const lengths = anchors.map((end) =>
      tag(editor, between(end, point), editor.units.length(distance(end, point))),
    );
    return {
      ops: follow(editor, joints, subtract(point, corner)),
      marks: [...marks, ...lengths],
    };
  };
}

/**
 * The ends of a wall and of the walls that continue it in a straight line. Files split a wall
 * at each junction, but people see one wall, and moving a part would bend the rest.
 * @param {readonly Wall[]} walls @param {Wall} wall
 */
function straightRun(walls, wall) {
  const across = leftOf(direction(wall.a, wall.b));
  const isInLine = (/** @type {Point} */ end) =>
    Math.abs(dot(subtract(end, wall.a), across)) <= 0.5;
  const rest = new Set(
    walls.filter((w) => hasEnds(w) && !isPoint(w.c) && isInLine(w.a) && isInLine(w.b)),
  );
  const ends = [wall.a, wall.b];
  for (const end of ends) {
    for (const other of rest) {
      if (Math.min(distance(other.a, end), distance(other.b, end)) > JOINED) continue;
      ends.push(other.a, other.b);
      rest.delete(other);
    }
  }
  return ends;
}

/**
 * An end that stands in the middle of a wall which stays must slide along that wall. If it is
 * slanted, moving square would part them and open the room.
 * @param {readonly Wall[]} walls @param {Joints} joints @param {Point} across
 */
function railsOf(walls, joints, across) {
  const moving = joints.nearest();
  const hosts = walls.filter((wall) => hasEnds(wall) && !isPoint(wall.c) && !moving.has(wall));
  /** @type {Map<Point, Point>} */
  const rails = new Map();
  for (const point of joints.held.map(({ wall, end }) => wall[end])) {
    const host = hosts.find((wall) => nearestOn(wall, point).gap <= JOINED);
    const rail = host && direction(host.a, host.b);
    // Along a nearly parallel wall, the end would shoot off.
    if (rail && Math.abs(dot(rail, across)) > 0.2) rails.set(point, rail);
  }
  return rails;
}

/** Moves a wall square to itself. @param {Editor} editor @param {Wall} wall @param {Pointer} pressed @returns {Step} */
export function dragWall(editor, wall, pressed) {
  const { walls } = editor.design;
  const points = pressed.shift || isPoint(wall.c) ? [wall.a, wall.b] : straightRun(walls, wall);
  const joints = new Joints(walls, points);
  const across = leftOf(direction(wall.a, wall.b));
  const rails = railsOf(walls, joints, across);
  const offsetOf = (/** @type {Point} */ point) => dot(subtract(point, wall.a), across);
  const inLineAt = walls.filter(hasEnds).flatMap(({ a, b }) => [offsetOf(a), offsetOf(b)]);

  return ({ point, free }) => {
    const wanted = dot(subtract(point, pressed.point), across);
    const nearest = inLineAt.reduce((best, at) =>
      Math.abs(at - wanted) < Math.abs(best - wanted) ? at : best,
    );
    const snapped =
      Math.abs(nearest - wanted) < editor.reach / 2 ? nearest : roundTo(wanted, editor.units.grid);
    const by = add({ x: 0, y: 0 }, across, free ? wanted : snapped);
    return { ops: follow(editor, joints, by, rails) };
  };
}

/** @param {Editor} editor @param {Wall} wall @param {Point | null} c its new control point */
export const bendWall = (editor, wall, c) =>
  opsFor(editor, new Joints(editor.design.walls, []).bend(wall, c));

/** The curve passes halfway between its chord and its control point. @param {Editor} editor @param {Wall} wall @returns {Step} */
export function dragCurve(editor, wall) {
  const joints = new Joints(editor.design.walls, []);
  return ({ point }) => ({
    ops: opsFor(editor, joints.bend(wall, between(between(wall.a, wall.b), point, 2))),
  });
}
