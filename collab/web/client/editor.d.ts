// The bundled editor, as `mount` gives it and as its own page has it in `window.api`.

import type { Api, ConnectOptions } from "./api.js";
import type { Hit } from "./geometry.js";
import type { Point } from "./plan.js";

export interface MountOptions extends ConnectOptions {
  /** Aborting it unmounts the editor, also while it is still opening. */
  signal?: AbortSignal;
  /** The user asks for another plan, such as a fork. Without this, the editor offers no forks. */
  onOpenPlan?: (plan: string) => void;
}

/** The point of the plan in the middle of the view, and the zoom in pixels per cm. */
export interface View extends Point {
  readonly scale: number;
}

export interface Exported {
  /** As `v1/formats` names it. */
  format: string;
  file: File;
  warnings: string[];
}

/** Points on the screen are the page's viewport coordinates, as in `clientX` and `clientY`. */
export interface EditorApi extends Api {
  /** Assign any of its members to change it. */
  get view(): View;
  set view(view: Partial<View>);
  /** Bring a point of the plan to the middle of the view. Returns the point that is there. */
  centerPoint(point?: Point): Point;
  zoomIn(): void;
  zoomOut(): void;
  zoomAll(): void;
  toScreen(point: Point): Point;
  /** Place an asset at a point on the screen. False if a door or window finds no wall there. */
  dropItem(id: string, screen: Point): boolean;
  onSelect(handler: (selection: { kind: Hit["kind"]; obj: any } | null) => void): () => void;
  /** The user exported a file. If a handler returns false, the browser does not download it. */
  onExport(handler: (exported: Exported) => unknown): () => void;
}

export interface MountedApi extends EditorApi {
  /** Close the plan and remove the editor. Pending commands stay in storage, as with `close`. */
  unmount(): Promise<void>;
}
