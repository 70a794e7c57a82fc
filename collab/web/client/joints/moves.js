// One author's moves of walls and corners. Each sets a solver up; its `settle` does the rest.

import { Line, TIPS, TOLERANCE, between, distance, least, round, tidy } from "./lines.js";
import { endOf, tipOf, wallOf } from "./scene.js";
import { Solver } from "./solver.js";

/** @import { Point } from "../plan.js" */
/** @import { Tip } from "./lines.js" */
/** @import { End, Scene } from "./scene.js" */

const SHALLOWEST_RAIL = 0.2;

/** @param {Scene} scene @param {End} end @param {Point} to */
export function moveCorner(scene, end, to) {
  const moving = new Solver(scene).corner(end).sort();
  const solver = new Solver(scene, (key) =>
    scene.joints(key).filter((joint) => joint.meets || !moving.includes(joint.end)),
  );
  for (const member of moving) solver.put(member, to);
  return solver;
}

/** @param {Scene} scene @param {string} key @param {Point | null} control */
export function bendWall(scene, key, control) {
  const [solver, { a, b }] = [new Solver(scene), scene.line(key)];
  solver.place(key, new Line(a, b, control));
  return solver;
}

/**
 * @param {Scene} scene @param {string} key @param {Point} through
 * @param {{alone?: boolean, rail?: string}} [options] `rail` must keep its direction
 */
export function moveWall(scene, key, through, { alone = false, rail } = {}) {
  const [line, solver] = [scene.line(key), new Solver(scene)];
  const across = new Line(through, line.beside(through, 1));
  const start = line.isCurved ? (across.hit(line, through) ?? line.nearest(through).point) : line.a;
  const offset = line.offsetOf(through) - line.offsetOf(start);
  if (Math.abs(offset) < 1e-4) return solver;
  solver.leading = alone ? new Set([key]) : straightRun(scene, key);
  const done = new Set();
  for (const wall of solver.leading) {
    const { a, b } = scene.line(wall);
    const course = scene.line(wall).withEnds(line.beside(a, offset), line.beside(b, offset));
    for (const tip of TIPS) {
      if (done.has(endOf(wall, tip))) continue;
      const corner = solver.corner(endOf(wall, tip));
      for (const end of corner) done.add(end);
      shiftCorner(solver, corner, course, rail);
    }
  }
  return solver;
}

/** @param {Scene} scene @param {string} key @param {number} length @param {Tip} [tip] */
export function setLength(scene, key, length, tip) {
  const line = scene.line(key);
  tip ??= scene.isFree(endOf(key, "a")) && !scene.isFree(endOf(key, "b")) ? "a" : "b";
  const end = endOf(key, tip);
  const to = tidy(between(line[opposite(tip)], line[tip], length / line.length), line[tip]);
  const hosts = scene.joints(key).flatMap((joint) => (joint.end === end ? [joint.host] : []));
  const host = steepest(scene, line, hosts);
  return host ? moveWall(scene, host, to, { rail: key }) : moveCorner(scene, end, to);
}

/** The wall and those that continue it. @param {Scene} scene @param {string} key */
export function straightRun(scene, key) {
  const run = new Set([key]);
  for (const wall of run) {
    for (const { end, host } of scene.joints(wall)) {
      const other = wallOf(end) === wall ? host : wallOf(end);
      if (scene.line(key).isInLine(scene.line(other))) run.add(other);
    }
  }
  return run;
}

/** The stretches of a straight line along which no wall stands. @param {Scene} scene @param {Line} line */
export function uncovered(scene, line) {
  const covers = scene
    .near(line)
    .map((key) => scene.line(key))
    .filter((other) => line.isInLine(other, TOLERANCE))
    .map(({ a, b }) => (line.along(a) <= line.along(b) ? [a, b] : [b, a]))
    .sort(([p], [q]) => line.along(p) - line.along(q));
  const parts = [];
  let start = line.a;
  for (const [first, last] of [...covers, [line.b, line.b]]) {
    const stop = line.along(first) < line.chord ? first : line.b;
    if (line.along(stop) - line.along(start) > TOLERANCE) parts.push(new Line(start, stop));
    if (line.along(last) > line.along(start)) start = last;
  }
  return parts;
}

/** @param {Tip} tip */
const opposite = (tip) => (tip === "a" ? "b" : "a");

/** The wall that is most nearly square to the line. @param {Scene} scene @param {Line} line @param {string[]} keys */
function steepest(scene, line, keys) {
  const steepness = (/** @type {string} */ key) => round(line.steepness(scene.line(key)), 6);
  const crossing = keys.filter((key) => steepness(key) > SHALLOWEST_RAIL);
  return least(crossing, (key) => -steepness(key));
}

/**
 * Take a corner of a moved wall to the wall's new line, along a neighbour: its rail.
 * @param {Solver} solver @param {End[]} corner @param {Line} course @param {string} [preferred]
 */
function shiftCorner(solver, corner, course, preferred) {
  const { scene, leading } = solver;
  const lineAt = (/** @type {End} */ end) => scene.line(wallOf(end));
  const own = corner.filter((end) => leading.has(wallOf(end)));
  const others = corner.filter((end) => !own.includes(end));
  const neighbours = [...solver.hosts(corner), ...others.map(wallOf)];
  const straight = neighbours.filter((key) => !leading.has(key) && !scene.line(key).isCurved);
  const wanted = straight.filter((key) => key === preferred);
  const railKey = steepest(scene, course, wanted) ?? steepest(scene, course, straight);
  if (!railKey) return solver.putCorner(corner, course[tipOf(corner[0])]);

  const rail = scene.line(railKey);
  const point = course.meet(rail) ?? course[tipOf(corner[0])];
  const rails = others.filter((end) => rail.isInLine(lineAt(end)));
  const leftBehind = others.some((end) => lineAt(corner[0]).isInLine(lineAt(end)));
  const beside = scene.through(point).filter((key) => rail.isInLine(scene.line(key)));
  const isPastNeighbours = beside.length > 0 && !beside.some((key) => neighbours.includes(key));
  const overtakes = rails.length === others.length && rails.length > 1 && isPastNeighbours;
  if (!leftBehind && !overtakes) {
    if (!solver.hosts(corner).includes(railKey) || rail.holds(point)) {
      return solver.putCorner(corner, point);
    }
    for (const end of corner) solver.released.add(end);
    const to = beside.length ? point : beyondHost(solver, railKey, course, point);
    return solver.putCorner(corner, to);
  }

  // The corner stays, and the moved wall steps off it onto the rail, which grows if it must.
  const reach = (/** @type {End} */ end) =>
    lineAt(end).length - distance(lineAt(end)[opposite(tipOf(end))], point);
  const growing = beside.length ? undefined : least(rails, reach);
  const moving = growing ? [...own, growing] : own;
  for (const end of moving) solver.released.add(end);
  solver.putCorner(moving, point);
}

/**
 * An end that runs off its host goes on along the next wall, or else the host grows.
 * @param {Solver} solver @param {string} host @param {Line} course @param {Point} point
 */
function beyondHost(solver, host, course, point) {
  const { scene } = solver;
  const ends = [...straightRun(scene, host)].flatMap((key) => TIPS.map((tip) => endOf(key, tip)));
  const away = (/** @type {End} */ end) => distance(scene.line(wallOf(end))[tipOf(end)], point);
  const last = /** @type {End} */ (least(ends, away));
  const hits = scene
    .joints(wallOf(last))
    .flatMap((joint) => (joint.end === last && course.hit(scene.line(joint.host), point)) || []);
  const hit = least(hits, (at) => distance(at, point));
  if (hit) return hit;
  solver.released.add(last);
  solver.putCorner([last], point);
  return point;
}
