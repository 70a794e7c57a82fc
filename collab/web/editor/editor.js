// What this tab is looking at and doing. The plan itself lives in the client.

import { onlyLooks } from "../client/unstable.js";
import { isPressed } from "./dom.js";
import { shownOf } from "./draw/looks.js";
import { tracedCorners } from "./draw/tracing.js";
import { middleOf, pointsOf } from "./geometry.js";
import { preference } from "./identity.js";
import { estimatedAreas } from "./room-estimates.js";
import { Viewport } from "./viewport.js";
import { unitsOf } from "./words.js";

/** @import { Api, Asset, Design, Frame, PatchOp, Point, Wall } from "../client.js" */
/** @import { Comparison } from "./branches/changes.js" */
/** @import { Side } from "./room-shape.js" */
/** @import { CommentsView } from "./comments/threads.js" */

/**
 * @typedef {"wall" | "opening" | "area" | "surface" | "item" | "label" | "line" | "dimension"} Kind
 * @typedef {{kind: Kind, obj: any, path: string, wall?: Wall}} Found an element, and where it is
 * @typedef {"select" | "wall" | "room" | "door" | "window" | "furniture" | "surface" | "line"
 *   | "stairwell" | "label" | "dimension" | "scale" | "image" | "comment"} ToolName
 */

/** @type {Kind[]} */
const KINDS = ["wall", "area", "item", "surface", "label", "line", "dimension"];
const NO_ELEMENTS = Object.fromEntries(KINDS.map((kind) => [`${kind}s`, []]));
const NOT_YET_DRAWN = /** @type {Design} */ ({ key: "", ...NO_ELEMENTS });
/** How near the pointer must come to catch something, in pixels. */
const REACH = 10;

export class Editor {
  /** @type {ToolName} */
  tool = "select";
  /** What the door, window or furniture tool places. @type {Asset | undefined} */
  asset;
  /** Keys. It is replaced, never changed. @type {readonly string[]} */
  selection = [];
  /** Where the selected element was clicked. @type {{key: string, at: Point} | null} */
  spot = null;
  /** The keys of the walls whose lengths a drag shows. @type {string[]} */
  measured = [];
  /** Whether this user sees and types lengths along inside faces, and not centre lines. */
  measuresInside = preference("measure") === "inside";
  /** Of new walls, if this user chose one. @type {number | undefined} */
  thickness;
  /** Whether this user's drags leave the walls alone. */
  locksWalls = preference("walls") === "locked";
  /** Whether a typed size moves the rooms beyond aside, and so takes nothing from them. */
  keepsNeighbours = true;
  carries = preference("carry") !== "off";
  /** Not remembered, as it changes what is out of sight. */
  movesFloors = false;
  /** The sides of a room that a typed size moves. @type {Record<"width" | "depth", Side>} */
  sides = { width: "right", depth: "bottom" };
  /** The same for one wall's length. @type {{key: string, tip: "a" | "b"} | undefined} */
  chosenEnd;
  /** Of measuring the floor area. */
  standard = preference("standard") ?? "net";
  /** Offers a key to the tool in use, and says whether it took it. @type {(event: KeyboardEvent) => boolean} */
  toolTakes = () => false;
  /**
   * What is on show, if not the present: a moment of history, or what a merge or revert would make.
   * @type {(Frame & {design?: string, comparison?: Comparison, thread?: string}) | null}
   */
  past = null;
  historyOpen = false;
  /** Null while that panel is closed. @type {CommentsView | null} */
  comments = null;
  /** Asks the inspector to put the caret in the selection's text. */
  wantsTyping = false;
  /** What the tool shows under the pointer, in plan coordinates. @type {SVGElement[]} */
  draft = [];
  /** @type {Point | null} */
  cursor = null;
  viewport = new Viewport(
    () => this.redraw(),
    () => tracedCorners(this.floor),
  );
  /** @type {Set<() => void>} */
  #renderers = new Set();
  #scheduled = false;
  /** By the client's state, the same with its rooms estimated. @type {WeakMap<Design, Design>} */
  #estimates = new WeakMap();

  /** @param {Api} api @param {string} plan @param {Asset[]} assets */
  constructor(api, plan, assets) {
    this.api = api;
    this.plan = plan;
    this.assets = assets;
    for (const event of /** @type {const} */ (["update", "status", "peers"])) {
      api.on(event, () => this.redraw());
    }
  }

  get project() {
    return this.past?.project ?? this.api.project;
  }

  get design() {
    if (!this.past) return this.#present;
    const designs = this.past.project.floors.flatMap((floor) => floor.designs);
    const shown = this.past.design ?? this.api.state.key; // It may be one that the present lacks.
    return designs.find(({ key }) => key === shown) ?? NOT_YET_DRAWN;
  }

  get #present() {
    const { state, pending, storedProject } = this.api;
    if (!pending) return state;
    let design = this.#estimates.get(state);
    if (!design) {
      const stored = storedProject.floors.flatMap((f) => f.designs).find((d) => d.key === state.key);
      design = stored ? { ...state, areas: estimatedAreas(state, stored) } : state;
      this.#estimates.set(state, design);
    }
    return design;
  }

  get floor() {
    const { key } = this.design;
    return this.project.floors.find(({ designs }) => designs.some((each) => each.key === key));
  }

  /** Where the floor and design on show are in their lists, as exports take them. */
  get indexes() {
    const { floor, design, project } = this;
    if (!floor) return {};
    const index = floor.designs.findIndex(({ key }) => key === design.key);
    return { floor: project.floors.indexOf(floor), design: index };
  }

  /** The elements on show that can be moved and copied. @returns {any[]} */
  get movable() {
    return KINDS.filter((kind) => kind !== "area")
      .flatMap((kind) => shownOf(this, `${kind}s`))
      .filter((element) => pointsOf(element).length);
  }

  get isBlank() {
    return KINDS.every((kind) => this.design[`${kind}s`].length === 0);
  }

  get units() {
    return unitsOf(this.project);
  }

  /** The options of an action that moves walls. @returns {{carry: boolean, floors?: "all"}} */
  get along() {
    return { carry: this.carries, ...(this.movesFloors && { floors: "all" }) };
  }

  get mayEdit() {
    return !onlyLooks(this.api.role) && this.api.status !== "closed";
  }

  get mayComment() {
    return this.api.role !== "viewer" && this.api.status !== "closed";
  }

  /** @param {ToolName} tool */
  mayUse(tool) {
    if (tool === "comment") return this.mayComment && !this.past && Boolean(this.api.floor);
    return tool === "select" || !this.readOnly;
  }

  get readOnly() {
    return !this.mayEdit || this.past !== null || !this.api.floor;
  }

  /** How near the pointer must come to catch something, in cm. */
  get reach() {
    return REACH / this.viewport.scale;
  }

  /** The server discards walls shorter than this. @returns {number} */
  get shortestWall() {
    return Math.max(Number(this.design.settings?.minWallLength ?? 4) || 0, 1);
  }

  /** Null unless exactly one element is selected. */
  get selectedKey() {
    return this.selection.length === 1 ? this.selection[0] : null;
  }

  set selectedKey(key) {
    this.selection = key ? [key] : [];
  }

  get selected() {
    return this.find(this.selectedKey);
  }

  get allSelected() {
    return this.findAll(this.selection);
  }

  /** @param {unknown} key @returns {Found | null} */
  find(key) {
    return this.findAll(key ? [key] : [])[0] ?? null;
  }

  /** Those that exist, in the plan's order. @param {readonly unknown[]} keys @returns {Found[]} */
  findAll(keys) {
    /** @type {Found[]} */
    const found = [];
    const [wanted, { design }] = [new Set(keys), this];
    for (const kind of KINDS) {
      if (found.length === wanted.size) break;
      for (const obj of design[`${kind}s`]) {
        if (wanted.has(obj.key)) found.push({ kind, obj, path: `/${kind}s/@${obj.key}` });
      }
    }
    for (const wall of found.length < wanted.size ? design.walls : []) {
      for (const obj of wall.openings) {
        if (!wanted.has(obj.key)) continue;
        found.push({
          kind: "opening",
          obj,
          wall,
          path: `/walls/@${wall.key}/openings/@${obj.key}`,
        });
      }
    }
    return found;
  }

  /** @param {string | null} key @param {Point} [at] where it was clicked */
  select(key, at) {
    this.set({ selectedKey: key, spot: key && at ? { key, at } : null });
  }

  /** @param {ToolName} tool */
  useTool(tool) {
    if (!this.mayUse(tool)) return;
    const asset = this.assets.find(({ id }) => id === (tool === "furniture" ? "sofa" : tool));
    this.set({
      tool,
      asset,
      draft: [],
      ...(tool !== "select" && { selectedKey: null, historyOpen: false }),
    });
  }

  /** @param {string} key */
  showDesign(key) {
    if (key === this.api.state.key) return;
    this.api.designId = key;
    this.set({ selectedKey: null, draft: [] });
    if (!this.isBlank || tracedCorners(this.floor).length) this.viewport.fit(this.design);
  }

  /** Go to a design and to an element in it, if they still exist. @param {string} design @param {string | null} [key] */
  reveal(design, key = null) {
    if (!this.api.project.floors.some(({ designs }) => designs.some((d) => d.key === design)))
      return;
    this.showDesign(design);
    this.set({ selectedKey: key, tool: "select", historyOpen: false });
    const { selected } = this;
    const point = selected && middleOf(selected);
    if (point && !this.viewport.shows(point)) this.viewport.centreOn(point);
  }

  /** @param {Partial<Editor>} changes */
  set(changes) {
    Object.assign(this, changes);
    this.redraw();
  }

  /** @param {PatchOp[]} ops @param {string} [group] */
  edit(ops, group) {
    if (!this.readOnly && ops.length) this.api.patch(ops, { group }).catch(shownAsToast);
  }

  /** @param {PatchOp[]} ops @param {string} [group] */
  editProject(ops, group) {
    if (this.mayEdit && !this.past) this.api.patchProject(ops, { group }).catch(shownAsToast);
  }

  /** Call `render` before each frame in which anything changed. @param {() => void} render */
  onFrame(render) {
    this.#renderers.add(render);
    this.redraw();
    return () => void this.#renderers.delete(render);
  }

  redraw() {
    if (this.#scheduled) return;
    this.#scheduled = true;
    requestAnimationFrame(() => {
      this.#scheduled = false;
      if (!this.mayUse(this.tool)) this.tool = "select";
      for (const render of this.#renderers) render();
      // A list keeps still while it is pressed, and no event tells when a tap's press has faded.
      if (isPressed(document.body)) this.redraw();
    });
  }
}

/** Refusals reach the user through the client's `refused` event. */
export function shownAsToast() {}
