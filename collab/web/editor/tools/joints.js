// Where wall ends must go so that whatever meets a moved or bent wall stays joined.

import { add, distance, hasEnds, isPoint, nearestOn, pointAt, subtract } from "../geometry.js";

/** @import { Point, Wall } from "../../client.js" */

/** Ends this close, in cm, are one corner. */
export const JOINED = 0.05;
const ENDS = /** @type {const} */ (["a", "b"]);

/** Walls can stand on each other in a ring, and then each one's move calls for another. */
const MOST_MOVES = 2000;

/** @typedef {{a?: Point, b?: Point, c?: Point | null}} Ends the points of a wall that move, as they will be */
/** @typedef {{wall: Wall, end: "a" | "b", t: number, gap: number}} Rider an end that stands mid-wall */

/** The wall with those ends. A curve's control point goes along. @param {Wall} wall @param {Ends} [ends] */
export function withEnds(wall, { a = wall.a, b = wall.b, c = wall.c || null } = {}) {
  const both = add(subtract(a, wall.a), subtract(b, wall.b));
  return { ...wall, a, b, c: isPoint(c) ? add(c, both, 0.5) : c };
}

/** The joints of the walls as they were when a drag began, with some corners held. */
export class Joints {
  /** @type {Map<Wall, Rider[]>} */
  #riders = new Map();
  /** @type {Map<Wall, Ends>} */
  #placed = new Map();

  /** @param {readonly Wall[]} walls @param {Point[]} corners */
  constructor(walls, corners) {
    const isHeld = (/** @type {Point} */ end) => corners.some((at) => distance(at, end) <= JOINED);
    const ends = walls.filter(hasEnds).flatMap((wall) => ENDS.map((end) => ({ wall, end })));
    this.held = ends.filter(({ wall, end }) => isHeld(wall[end]));
    this.loose = ends.filter(({ wall, end }) => !isHeld(wall[end]));
  }

  /** The walls that end at a held corner, and those that end on them. */
  nearest() {
    const walls = this.held.map(({ wall }) => wall);
    return new Set([...walls, ...walls.flatMap((host) => this.#on(host)).map(({ wall }) => wall)]);
  }

  /**
   * Every end that this step of the drag moves, or that an earlier one did.
   * @param {Point} by
   * @param {(corner: Point) => Point} place where a held corner goes
   */
  move(by, place) {
    this.#putBack();
    for (const { wall, end } of this.held) this.#put(wall, { [end]: place(wall[end]) });
    return this.#carry([...new Set(this.held.map(({ wall }) => wall))], by);
  }

  /** The same for a wall's new control point. @param {Wall} wall @param {Point | null} c */
  bend(wall, c) {
    this.#putBack();
    this.#put(wall, { c });
    return this.#carry([wall], { x: 0, y: 0 });
  }

  /** @param {Wall} wall @param {Ends} ends */
  #put(wall, ends) {
    this.#placed.set(wall, { ...this.#placed.get(wall), ...ends });
  }

  #putBack() {
    for (const [wall, ends] of this.#placed) {
      for (const end of ENDS) if (ends[end]) this.#put(wall, { [end]: wall[end] });
    }
  }

  /** @param {Wall[]} hosts @param {Point} by @returns {ReadonlyMap<Wall, Ends>} */
  #carry(hosts, by) {
    const placed = this.#placed;
    for (const host of hosts) {
      const after = withEnds(host, placed.get(host));
      for (const { wall, end, t, gap } of this.#on(host)) {
        const isOn = (/** @type {Point} */ point) => nearestOn(after, point).gap <= gap + 1e-3;
        // An end on a wall that is only being stretched stays put.
        if (isOn(placed.get(wall)?.[end] ?? wall[end])) continue;
        const alike = add(wall[end], by);
        const to = isOn(alike) ? alike : nearestOn(after, pointAt(after, t)).point;
        this.#put(wall, { [end]: to });
        if (hosts.length < MOST_MOVES) hosts.push(wall);
      }
    }
    return placed;
  }

  /** @param {Wall} host */
  #on(host) {
    const riders =
      this.#riders.get(host) ??
      this.loose.flatMap(({ wall, end }) => {
        const { gap, t } = nearestOn(host, wall[end]);
        const inside = Math.min(t, 1 - t) * host.length > JOINED;
        return wall !== host && gap <= JOINED && inside ? [{ wall, end, t, gap }] : [];
      });
    this.#riders.set(host, riders);
    return riders;
  }
}
