// The object that `connect` returns: a session, seen from one design. api.d.ts describes it.

import { Emitter } from "./emitter.js";
import { LISTS, newKey } from "./keys.js";
import { isLinkToken } from "./tokens.js";

/** @import { Api, Events, PatchOp, PatchOptions } from "./api.js" */
/** @import { Leftovers } from "./leftovers.js" */
/** @import { Design, Floor, Open, Project } from "./plan.js" */
/** @import { Session } from "./session.js" */

const NO_DESIGN = /** @type {Design} */ ({
  key: "",
  ...Object.fromEntries((LISTS.designs ?? []).map((list) => [list, []])),
});

const PASSED_ON = /** @type {const} */ ([
  "status",
  "peers",
  "comments",
  "event",
  "clash",
  "refused",
  "recovered",
  "autosave",
]);

/** @implements {Api} */
export class PlanApi {
  /** @type {Emitter<Events>} */
  #events = new Emitter();
  /** @type {Project} */
  #project = { floors: [] };
  /** @type {Floor | null} */
  #floor = null;
  #state = NO_DESIGN;
  /** @type {WeakMap<Design, Api["meta"]>} */
  #meta = new WeakMap();
  /** @type {Api["onUpdated"]} */
  #onUpdated = null;
  #session;
  #leftovers;

  /**
   * @param {Session} session @param {Leftovers} leftovers @param {Api["comments"]} comments
   * @param {number | string | undefined} design
   */
  constructor(session, leftovers, comments, design) {
    this.comments = comments;
    this.#leftovers = leftovers;
    this.#session = session;
    this.#follow(design);
    session.events.on(
      "view",
      () => session.replica.view === this.#project || this.#follow(this.#state.key),
    );
    for (const name of PASSED_ON) {
      session.events.on(name, (value) => this.#events.emit(name, value));
    }
    this.#events.on("update", (update) => this.#onUpdated?.(update));
  }

  get state() {
    return this.#state;
  }

  get floor() {
    return this.#floor;
  }

  get project() {
    return this.#project;
  }

  get storedProject() {
    return this.#session.replica.confirmed;
  }

  get meta() {
    const { areas, walls } = this.#state;
    const meta = this.#meta.get(this.#state) ?? {
      areas,
      outerWalls: walls.filter((wall) => !wall.left?.area !== !wall.right?.area),
    };
    this.#meta.set(this.#state, meta);
    return meta;
  }

  get designId() {
    return this.#state.id ?? this.#state.key;
  }

  set designId(id) {
    if (!find(this.#project, id)) throw new RangeError(`the plan has no design ${id}`);
    this.#follow(id);
  }

  get rev() {
    return this.#session.replica.rev;
  }

  get status() {
    return this.#session.status;
  }

  get error() {
    return this.#session.error;
  }

  get pending() {
    return this.#session.pending;
  }

  get durable() {
    return this.#session.journal.complete;
  }

  get cached() {
    return this.#session.cached;
  }

  get recovered() {
    return this.#leftovers.recovered;
  }

  get canUndo() {
    return this.#session.can("undo");
  }

  get canRedo() {
    return this.#session.can("redo");
  }

  get author() {
    return this.#session.author;
  }

  get shownName() {
    const { vouchedName, journal, author } = this.#session;
    return vouchedName || journal.owner.shownName || journal.owner.name || author;
  }

  set shownName(name) {
    const { journal, link } = this.#session;
    journal.owner.shownName = name;
    if (link.ready) link.restart(); // Only `hello` carries it.
  }

  get isLink() {
    return isLinkToken(this.#session.link.token);
  }

  get role() {
    return this.#session.role;
  }

  get peers() {
    return this.#session.peers;
  }

  get onUpdated() {
    return this.#onUpdated;
  }

  set onUpdated(handler) {
    this.#onUpdated = handler;
    queueMicrotask(() => handler === this.#onUpdated && handler?.(this.#update()));
  }

  /** @param {readonly PatchOp[]} ops @param {PatchOptions} [options] */
  patch(ops, options) {
    const design = ["floors", `@${this.#floor?.key}`, "designs", `@${this.#state.key}`];
    return this.#session.patch(ops, design, options);
  }

  /** @param {readonly PatchOp[]} ops @param {PatchOptions} [options] */
  patchProject(ops, options) {
    return this.#session.patch(ops, [], options);
  }

  undo() {
    return this.#session.step("undo");
  }

  redo() {
    return this.#session.step("redo");
  }

  /** @param {Open} [floorplan] */
  async createDesign(floorplan = {}) {
    const floor = this.#floor ?? this.#project.floors[0];
    // Random, not the next free one: others may be adding a design at the same moment.
    const id = 1 + (crypto.getRandomValues(new Uint32Array(1))[0] >>> 2);
    const value = { name: "New design", ...floorplan, id, key: newKey() };
    const stored = this.patchProject([
      floor
        ? { op: "add", path: `/floors/@${floor.key}/designs/-`, value }
        : { op: "add", path: "/floors/-", value: { name: "Ground floor", designs: [value] } },
    ]);
    if (find(this.#project, value.key)) this.#follow(value.key);
    await stored;
    return id;
  }

  async flush() {
    const session = this.#session;
    const own = Promise.allSettled(session.outbox.answers);
    await session.until(() => session.ahead.length === 0);
    if (session.ahead.length) throw session.error;
    const answers = await own;
    for (const answer of answers) if (answer.status === "rejected") throw answer.reason;
  }

  /** @param {unknown} data */
  setPresence(data) {
    this.#session.presence.set(data);
  }

  /** @param {string} [token] */
  renew(token) {
    return this.#session.link.renew(token);
  }

  /**
   * @template {keyof Events} Name
   * @param {Name} event
   * @param {(value: Events[Name]) => void} handler
   */
  on(event, handler) {
    return this.#events.on(event, handler);
  }

  /** @param {(value: Events["autosave"]) => void} handler */
  onAutoSave(handler) {
    return this.on("autosave", handler);
  }

  reload() {
    return this.#session.reload();
  }

  close() {
    this.#session.close();
  }

  /**
   * Show the session's plan at this design or, if that is gone, at the nearest one.
   * @param {number | string | undefined} id
   */
  #follow(id) {
    const project = this.#session.replica.view;
    const floors = project.floors.filter((floor) => floor.designs?.length);
    const near = floors.find((floor) => floor.key === this.#floor?.key) ?? floors[0];
    const [floor, state] = find(project, id) ?? [near ?? null, near?.designs[0] ?? NO_DESIGN];
    if (project === this.#project && state === this.#state) return;
    [this.#project, this.#floor, this.#state] = [project, floor, state];
    this.#events.emit("update", this.#update());
  }

  #update() {
    return { state: this.#state, project: this.#project, rev: this.rev };
  }
}

/**
 * @param {Project} project @param {number | string | undefined} id a design's id or key
 * @returns {[Floor, Design] | undefined}
 */
function find(project, id) {
  if (id === undefined) return;
  for (const floor of project.floors) {
    const design = floor.designs?.find((design) => design.key === id || design.id === id);
    if (design) return [floor, design];
  }
}
