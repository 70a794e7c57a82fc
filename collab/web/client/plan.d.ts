// The runtime state. Lengths are in cm and y points down. Plans keep members that the
// format does not know, so every object is open, unless "collab-client/strict" is imported.

import type * as Known from "./members.js";

export interface Open {
  readonly [member: string]: any;
}

/** strict.d.ts sets `strict` here. */
export interface TypeOptions {}

/** Any members at all or, with strict types, just these. */
export type Members<Strictly> = TypeOptions extends { strict: true } ? Strictly : Open;

export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface PlanElement extends Members<{}> {
  readonly key: string;
}

export interface Asset extends Members<Known.AssetMembers> {
  readonly id: string;
  readonly name?: string;
  readonly kind?: string;
  /** The catalogue does not have this id. */
  readonly missing?: true;
}

export interface Face {
  readonly a: Point;
  readonly b: Point;
  /** The key of the area that this face bounds. */
  readonly area: string | null;
  /** The whole face of a curved wall, from `a` to `b`. */
  readonly points?: readonly Point[];
  /** The wall has a pending edit, and this face is not yet joined to its neighbours. */
  readonly provisional?: true;
}

export interface Opening extends PlanElement, Members<Known.OpeningMembers> {
  readonly type: "door" | "window";
  readonly asset: Asset | null;
  readonly t: number;
  readonly width: number;
  readonly mirrored?: readonly number[];
}

export interface Wall extends PlanElement, Members<Known.WallMembers> {
  readonly a: Point;
  readonly b: Point;
  readonly c?: Point | null | 0;
  readonly thickness: number;
  readonly balance: number;
  readonly openings: readonly Opening[];
  readonly length: number;
  readonly left: Face | null;
  readonly right: Face | null;
}

export interface Surface extends PlanElement, Members<Known.SurfaceMembers> {
  readonly poly: readonly (Point & { readonly cx?: number; readonly cy?: number })[];
  readonly name?: string;
  readonly customName?: string;
  readonly color?: string;
}

export interface Area extends Surface, Members<Known.AreaMembers> {
  readonly size_m2: number;
  readonly perimeter: number;
  readonly centroid: Point;
  /** The values of the `set-room` ops within it that are not stored yet. */
  readonly unsaved_parts?: readonly ({ readonly at: Point } & Open)[];
}

export interface Item extends PlanElement, Point, Members<Known.ItemMembers> {
  readonly asset: Asset | null;
  readonly width: number;
  readonly height: number;
  readonly rotation: number | null;
}

export interface Label extends PlanElement, Point, Members<Known.LabelMembers> {
  readonly text: string;
}

export interface Line extends PlanElement, Members<Known.LineMembers> {
  readonly a: Point;
  readonly b: Point;
  readonly type: string;
}

export interface Design extends PlanElement, Members<Known.DesignMembers> {
  readonly id?: number;
  readonly name?: string;
  readonly walls: readonly Wall[];
  readonly areas: readonly Area[];
  readonly surfaces: readonly Surface[];
  readonly dimensions: readonly Line[];
  readonly items: readonly Item[];
  readonly labels: readonly Label[];
  readonly lines: readonly Line[];
  readonly settings?: Members<Known.DesignSettings>;
}

export interface Floor extends PlanElement, Members<Known.FloorMembers> {
  readonly name?: string;
  readonly designs: readonly Design[];
}

export interface Project extends Members<Known.ProjectMembers> {
  readonly name?: string;
  readonly settings?: Members<Known.ProjectSettings>;
  readonly floors: readonly Floor[];
}
