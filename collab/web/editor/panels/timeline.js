// A stretch of a plan's history, held in memory so that scrubbing asks the server for nothing.

import { replay, request } from "../../client.js";
import { token } from "../identity.js";
import { nameOf, unitsOf } from "../words.js";

/** @import { Frame, Project } from "../../client.js" */

/**
 * @typedef {{rev: number, time: string, author: string, kind: string, group?: string, summary: string}} Entry
 * @typedef {Entry & {first: number}} Step the revs from `first` to `rev`: one command, or one drag
 * @typedef {{name: string, rev: number, time: string, author: string}} Version
 */

/** How many revs are loaded at a time. */
const STRETCH = 2000;

export class Timeline {
  /** @type {Frame[]} */
  frames = [];
  /** @type {Step[]} */
  steps = [];
  /** @type {Version[]} */
  versions = [];
  /** @type {Entry[]} */
  #entries = [];
  #plan;

  /** @param {string} plan */
  constructor(plan) {
    this.#plan = plan;
  }

  get first() {
    return this.frames[0]?.rev ?? 0;
  }

  get last() {
    return this.frames.at(-1)?.rev ?? 0;
  }

  /** @param {number} rev @returns {Promise<Frame>} */
  async frameAt(rev) {
    return this.frames[rev - this.first] ?? (await this.#frames(rev, rev))[0];
  }

  /** @param {number} head */
  async catchUp(head) {
    // A log that is shorter than it was is another history.
    if (head < this.last || head - this.last > STRETCH) [this.frames, this.#entries] = [[], []];
    const from = this.frames.length ? this.last : Math.max(0, head - STRETCH);
    const [{ versions }, [frames, entries]] = await Promise.all([
      this.#get("versions"),
      this.frames.length && from === head ? [[], []] : this.#load(from, head),
    ]);
    this.versions = versions;
    this.#hold(
      [...this.frames, ...frames.slice(this.frames.length ? 1 : 0)],
      [...this.#entries, ...entries],
    );
  }

  async reachBack() {
    const [frames, entries] = await this.#load(Math.max(0, this.first - STRETCH), this.first);
    this.#hold([...frames, ...this.frames.slice(1)], [...entries, ...this.#entries]);
  }

  /** What a step did. The server describes single events, so a drag's sizes are compared here.
   * @param {Step} step */
  describe({ first, rev, summary }) {
    if (first === rev) return summary;
    const [before, after] = [first - 1, rev].map((at) => this.frames[at - this.first].project);
    const sizes = new Map(areasOf(before).map((area) => [area.key, area.size_m2]));
    const { size } = unitsOf(after);
    const changes = areasOf(after).flatMap((area) => {
      const [was, is] = [size(sizes.get(area.key) ?? area.size_m2), size(area.size_m2)];
      return was === is ? [] : [`${nameOf(area) || "a room"} ${was.split(" ")[0]} → ${is}`];
    });
    return [summary.split(";")[0], ...changes.slice(0, 3)].join("; ");
  }

  /** @param {Frame[]} frames @param {Entry[]} entries */
  #hold(frames, entries) {
    [this.frames, this.#entries, this.steps] = [frames, entries, []];
    for (const entry of entries) {
      const last = this.steps.at(-1);
      const continues = entry.group && last?.group === entry.group && last.author === entry.author;
      if (continues) Object.assign(last, entry);
      else this.steps.push({ ...entry, first: entry.rev });
    }
  }

  /** @param {number} from @param {number} to */
  #load(from, to) {
    return Promise.all([this.#frames(from, to), this.#events(from, to)]);
  }

  /** @param {number} from @param {number} to */
  async #frames(from, to) {
    const frames = [];
    for await (const frame of replay({ plan: this.#plan, token, from, to })) frames.push(frame);
    return frames;
  }

  /** @param {number} after @param {number} to */
  async #events(after, to) {
    /** @type {Entry[]} */
    const entries = [];
    while (after < to) {
      const { events } = await this.#get("events", {
        after,
        limit: Math.min(1000, to - after),
        ops: false,
      });
      if (!events.length) break;
      entries.push(...events);
      after = events.at(-1).rev;
    }
    return entries;
  }

  /** @param {string} route @param {Record<string, number | boolean>} [query] */
  async #get(route, query) {
    return (await request(`v1/plans/${this.#plan}/${route}`, { token, query })).json();
  }
}

/** @param {Project} project */
const areasOf = ({ floors }) =>
  floors.flatMap(({ designs }) => designs.flatMap(({ areas }) => areas));
