// What every editor needs to draw a plan and to find things in it. All of it is in the plan's
// own coordinates, and passes over elements whose coordinates are missing.

import type { Area, Design, Item, Label, Line, Opening, Point, Surface, Wall } from "./plan.js";

/** A polygon, joined to the wall's neighbours. Of a wall without thickness, its centre line. */
export function wallOutline(wall: Wall): Point[];

export interface OpeningPlace {
  /** On the wall's centre line, as `a` and `b` are. */
  centre: Point;
  /** The wall's direction there, in degrees, as SVG's `rotate` takes it. */
  angle: number;
  width: number;
  /** The opening's ends; `a` is nearer to the wall's `a`. */
  a: Point;
  b: Point;
  /** The gap in the wall, as a polygon. */
  outline: Point[];
}

/** Null if the wall has no usable ends. */
export function openingPlace(opening: Opening, wall: Wall): OpeningPlace | null;

export interface SnapOptions {
  /** The walls to land on. Leave out those that are being dragged. */
  walls: readonly Wall[];
  /** How near the point must come, in cm: about 10 pixels at the present zoom. */
  reach: number;
  /** In cm, counted from the first anchor. Default: no grid. */
  grid?: number;
  /** Points that it is best to be in line with, such as the other end of a new wall. */
  anchors?: readonly Point[];
  /** Other points to land on. */
  targets?: readonly Point[];
}

export interface Snapped {
  point: Point;
  to: "target" | "corner" | "wall" | "guide" | "grid" | null;
  /** The points that it was brought in line with. */
  guides: Point[];
}

/** Onto a target or a corner, else onto a wall, else in line with corners, else onto the grid. */
export function snapPoint(point: Point, options: SnapOptions): Snapped;

/** `path` names the element in `api.patch`. */
export type Hit = { path: string } & (
  | { kind: "opening"; element: Opening; wall: Wall }
  | { kind: "wall"; element: Wall }
  | { kind: "label"; element: Label }
  | { kind: "dimension" | "line"; element: Line }
  | { kind: "item"; element: Item }
  | { kind: "surface"; element: Surface }
  | { kind: "area"; element: Area }
);

/** The element within `reach` cm of a point. Of several, the kind that `Hit` lists first wins. */
export function hitTest(design: Design, point: Point, reach?: number): Hit | null;

/** The nearest wall whose body is within `reach`, and the nearest place on its centre line. */
export function nearestWall(
  walls: readonly Wall[],
  point: Point,
  reach: number,
): { wall: Wall; point: Point; t: number; gap: number; onLeft: boolean } | undefined;

/** The nearest end of a wall within `reach`. */
export function nearestCorner(
  walls: readonly Wall[],
  point: Point,
  reach: number,
): { wall: Wall; tip: "a" | "b"; point: Point } | undefined;
