// A stretch of a plan's history, held in memory so that scrubbing asks the server for nothing.

import { replay, request } from "../../client.js";
import { changesBetween } from "../branches/changes.js";
import { rewound } from "../branches/rewinding.js";
import { authorName, learnAuthors, token } from "../identity.js";

/** @import { Frame } from "../../client.js" */
/** @import { Comparison } from "../branches/changes.js" */
/** @import { Units } from "../words.js" */

/**
 * @typedef {{key: string, name: string | null, before: number | null, after: number | null}} Room
 *
 * @typedef {object} Entry
 * @property {number} rev
 * @property {string} time
 * @property {string} author
 * @property {string} [group]
 * @property {string} summary
 * @property {Room[]} rooms
 * @property {{from: string}} [merge]
 * @property {{author?: string}} [revert]
 *
 * @typedef {Entry & {first: number, revs: number[], areas: Map<string, Room>}} Step one command or one
 *   drag: its author's revs from `first` to `rev`, and what they alone did to the rooms' sizes
 * @typedef {{name: string, rev: number, time: string, author: string}} Version
 */

/** How many revs are loaded at a time. */
const STRETCH = 2000;
/** A group that goes on after others' edits and a pause this long, in ms, is a new step. */
const LONG_PAUSE = 60_000;
const MOST_ROOMS = 3;
/** A summary up to its rooms. The names that it quotes may hold semicolons. */
const DEED = /^(?:"(?:\\.|[^"])*"|[^;])*/;

export class Timeline {
  /** @type {Frame[]} */
  frames = [];
  /** @type {Step[]} */
  steps = [];
  /** @type {Version[]} */
  versions = [];
  /** @type {Entry[]} */
  #entries = [];
  /** Of the plan's forks and origin, by id. @type {Map<string, string | undefined>} */
  #names = new Map();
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

  /** The step that made this rev. @param {number} rev */
  stepAt(rev) {
    const author = this.#entries[rev - this.first - 1]?.author;
    return this.steps.findLast((step) => step.author === author && step.first <= rev);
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
    learnAuthors(versions);
    this.#hold(
      [...this.frames, ...frames.slice(this.frames.length ? 1 : 0)],
      [...this.#entries, ...entries],
    );
  }

  async reachBack() {
    const [frames, entries] = await this.#load(Math.max(0, this.first - STRETCH), this.first);
    this.#hold([...frames, ...this.frames.slice(1)], [...entries, ...this.#entries]);
  }

  /** What a step did. The server describes single events, and in m². @param {Step} step @param {Units} units */
  describe({ summary, areas, merge, revert }, { size }) {
    let [deed] = DEED.exec(summary) ?? [""];
    const source = merge && this.#names.get(merge.from);
    if (source) deed = deed.replace(`merged ${merge.from}`, () => `merged “${source}”`);
    const whose = revert?.author;
    if (whose) deed = deed.replace(whose, () => authorName(whose));
    const namedFirst = [...areas.values()].sort((one, other) => +!one.name - +!other.name);
    const rooms = namedFirst.flatMap(({ name, before, after }) => {
      const [room, was, is] = [name ?? "room", ...[before, after].map((m2) => m2 && size(m2))];
      if (was && is) return was === is ? [] : `${room} ${was.split(" ")[0]} → ${is}`;
      return is ? `new ${room} ${is}` : was ? `${room} gone` : [];
    });
    if (rooms.length > MOST_ROOMS + 1)
      rooms.splice(MOST_ROOMS, Infinity, `${rooms.length - MOST_ROOMS} more rooms`);
    return [deed, ...rooms].join("; ");
  }

  /** The keys of what a step's own events changed. @param {Step} step */
  keysOf({ revs }) {
    const changes = revs.flatMap((rev) => changesBetween(this.#at(rev - 1), this.#at(rev)));
    return new Set(changes.map(({ key }) => key));
  }

  /** What a step changed, without what others did between its events. @param {Step} step @returns {Comparison} */
  ownPart(step) {
    const [after, keys] = [this.#at(step.rev), this.keysOf(step)];
    const before = step.revs.reduceRight(
      (project, rev) => rewound(project, this.#at(rev - 1), this.#at(rev)),
      after,
    );
    return { before, changes: changesBetween(before, after).filter(({ key }) => keys.has(key)) };
  }

  /** @param {number} rev */
  #at(rev) {
    return this.frames[rev - this.first].project;
  }

  /** @param {Frame[]} frames @param {Entry[]} entries */
  #hold(frames, entries) {
    [this.frames, this.#entries, this.steps] = [frames, entries, []];
    /** By author, as the events of people who drag at once alternate. @type {Map<string, Step>} */
    const latest = new Map();
    for (const entry of entries) {
      let step = latest.get(entry.author);
      if (!step || !continues(step, entry)) {
        step = { ...entry, first: entry.rev, revs: [], areas: new Map() };
        latest.set(entry.author, step);
        this.steps.push(step);
      }
      Object.assign(step, entry);
      step.revs.push(entry.rev);
      for (const room of entry.rooms) step.areas.set(room.key, joined(step.areas.get(room.key), room));
    }
    this.steps.sort((one, other) => one.rev - other.rev);
  }

  /** @param {number} from @param {number} to */
  #load(from, to) {
    return Promise.all([this.#frames(from, to), this.#events(from, to)]);
  }

  async #learnNames() {
    const { forks, origin } = await this.#get("forks");
    for (const { id, name } of [...forks, ...(origin ? [origin] : [])]) this.#names.set(id, name);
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
      learnAuthors(events);
      after = events.at(-1).rev;
    }
    if (entries.some(({ merge }) => merge)) await this.#learnNames();
    return entries;
  }

  /** @param {string} route @param {Record<string, number | boolean>} [query] */
  async #get(route, query) {
    return (await request(`v1/plans/${this.#plan}/${route}`, { token, query })).json();
  }
}

/** @param {Step} step @param {Entry} entry */
const continues = (step, { group, rev, time }) =>
  Boolean(group) &&
  group === step.group &&
  (rev === step.rev + 1 || Date.parse(time) - Date.parse(step.time) < LONG_PAUSE);

/** Two changes of a room's size as one, without what others did between them. @param {Room | undefined} first @param {Room} next */
function joined(first, next) {
  if (!first) return next;
  const theirs = (next.before ?? 0) - (first.after ?? 0);
  return { ...next, before: first.before && first.before + theirs };
}
