// Moving corners and walls so that whatever meets them stays joined. Each step is one command.

import { movePoint } from "../actions.js";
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
import { fitOnWall } from "./place.js";
import { snap } from "./snap.js";

/** @import { Op, Point, Wall } from "../../client.js" */
/** @import { Editor } from "../editor.js" */
/** @import { Pointer } from "./pointer.js" */
/** @import { Step } from "./select.js" */

/** Ends this close, in cm, are one corner. */
const JOINED = 0.05;
const ENDS = /** @type {const} */ (["a", "b"]);

/**
 * @typedef {object} Follower a wall, and the share of a movement that each end takes
 * @property {Wall} wall as it was when the drag began
 * @property {number} a
 * @property {number} b
 */

/**
 * The walls that move with some points: those that end there, and those that end on those.
 * @param {readonly Wall[]} all @param {Point[]} points @returns {Follower[]}
 */
function followersOf(all, points) {
  const walls = all.filter(hasEnds);
  const moves = (/** @type {Point} */ end) =>
    +points.some((point) => distance(point, end) <= JOINED);
  const shares = walls.map((wall) => ({ wall, a: moves(wall.a), b: moves(wall.b) }));
  const direct = shares.filter(({ a, b }) => a || b);
  for (const follower of shares) {
    for (const end of ENDS) {
      for (const host of follower[end] ? [] : direct) {
        if (host === follower) continue;
        const { gap, t } = nearestOn(host.wall, follower.wall[end]);
        const inside = Math.min(t, 1 - t) * host.wall.length > JOINED;
        if (gap <= JOINED && inside) follower[end] = host.a * (1 - t) + host.b * t;
      }
    }
  }
  return shares.filter(({ a, b }) => a || b);
}

/**
 * How far an end moves. One that stands on a wall which is only being stretched stays put.
 * @param {Follower[]} followers @param {Point} end @param {number} share @param {Point} by
 */
function moved(followers, end, share, by) {
  if (share > 0 && share < 1) {
    const stays = followers.some(({ wall, a, b }) => {
      const after = { ...wall, a: add(wall.a, by, a), b: add(wall.b, by, b) };
      return a + b === 1 && nearestOn(wall, end).gap <= JOINED && nearestOn(after, end).gap <= 1e-3;
    });
    if (stays) return end;
  }
  return add(end, by, share);
}

/**
 * @param {Editor} editor @param {Follower[]} followers @param {Point} by
 * @param {Map<Point, Point>} [rails] the directions that some ends must keep to
 * @returns {Op[]}
 */
function follow(editor, followers, by, rails) {
  const keys = new Set(followers.map(({ wall }) => wall.key));
  const present = new Map(
    editor.design.walls.filter(({ key }) => keys.has(key)).map((wall) => [wall.key, wall]),
  );
  /** @type {Op[]} */
  const ops = [];
  for (const follower of followers) {
    const { wall } = follower;
    const now = present.get(wall.key);
    if (!now) continue; // Someone removed it during the drag.
    const path = `/walls/@${wall.key}`;
    const [a, b] = ENDS.map((end) => {
      const rail = rails?.get(wall[end]);
      if (rail) return add(wall[end], rail, dot(by, by) / (dot(rail, by) || 1));
      return moved(followers, wall[end], follower[end], by);
    });
    // The server would discard the wall, and the rest of the drag could not bring it back.
    if (distance(a, b) < Math.min(editor.shortestWall, distance(wall.a, wall.b) - JOINED))
      return [];
    if (follower.a) ops.push(...movePoint(`${path}/a`, a));
    if (follower.b) ops.push(...movePoint(`${path}/b`, b));
    if (isPoint(wall.c) && isPoint(now.c)) {
      ops.push(...movePoint(`${path}/c`, add(wall.c, by, (follower.a + follower.b) / 2)));
    } else if (!follower.a || !follower.b) {
      ops.push(...holdOpenings(wall, now, distance(a, b), follower.a ? 1 : 0));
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
  follow(editor, followersOf(editor.design.walls, [corner]), subtract(to, corner));

/** @param {Editor} editor @param {Point} corner @returns {Step} */
export function dragCorner(editor, corner) {
  const followers = followersOf(editor.design.walls, [corner]);
  const moving = new Set(followers.map(({ wall }) => wall));
  const walls = editor.design.walls.filter((wall) => !moving.has(wall));
  const anchors = followers.flatMap(({ wall, a, b }) =>
    a === 1 ? [wall.b] : b === 1 ? [wall.a] : [],
  );
  return (pointer) => {
    const { point, marks } = snap(editor, pointer, { walls, anchors });
    const lengths = anchors.map((end) =>
      tag(editor, between(end, point), editor.units.length(distance(end, point))),
    );
    return {
      ops: follow(editor, followers, subtract(point, corner)),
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
 * @param {readonly Wall[]} walls @param {Follower[]} followers @param {Point} across
 */
function railsOf(walls, followers, across) {
  const moving = new Set(followers.map(({ wall }) => wall));
  const hosts = walls.filter((wall) => hasEnds(wall) && !isPoint(wall.c) && !moving.has(wall));
  /** @type {Map<Point, Point>} */
  const rails = new Map();
  for (const follower of followers) {
    for (const end of ENDS.filter((end) => follower[end] === 1)) {
      const point = follower.wall[end];
      const host = hosts.find((wall) => nearestOn(wall, point).gap <= JOINED);
      const rail = host && direction(host.a, host.b);
      // Along a nearly parallel wall, the end would shoot off.
      if (rail && Math.abs(dot(rail, across)) > 0.2) rails.set(point, rail);
    }
  }
  return rails;
}

/** Moves a wall square to itself. @param {Editor} editor @param {Wall} wall @param {Pointer} pressed @returns {Step} */
export function dragWall(editor, wall, pressed) {
  const { walls } = editor.design;
  const points = pressed.shift || isPoint(wall.c) ? [wall.a, wall.b] : straightRun(walls, wall);
  const followers = followersOf(walls, points);
  const across = leftOf(direction(wall.a, wall.b));
  const rails = railsOf(walls, followers, across);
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
    return { ops: follow(editor, followers, by, rails) };
  };
}
