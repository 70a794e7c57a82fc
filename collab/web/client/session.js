// One client's side of the socket protocol.

import { ActionHold } from "./action-hold.js";
import { Announcer } from "./announcer.js";
import { pinIndexes } from "./bind.js";
import { clashReport } from "./clashes.js";
import { Emitter } from "./emitter.js";
import { CollabError } from "./errors.js";
import { share } from "./json.js";
import { Link } from "./link.js";
import { Outbox } from "./outbox.js";
import { Presence } from "./presence.js";
import { Replica } from "./replica.js";
import { onlyLooks } from "./roles.js";
import { UNKNOWN_STEPS, listSteps, nextStep, readSteps, stepsAfter } from "./steps.js";
import { Suspects } from "./suspects.js";
import { claimsOf } from "./tokens.js";

/** @import { ConnectOptions, Events, PatchOp, PatchOptions, Peers, PlanEvent, Role, Status } from "./api.js" */
/** @import { Snapshot } from "./cache.js" */
/** @import { Journal } from "./journal.js" */
/** @import { Command } from "./outbox.js" */
/** @import { ListedSteps, Steps } from "./steps.js" */

const CLIENTS_IN_A_SNAPSHOT = 100;
/** Behind a longer queue, redrawing it all at each acknowledgement would take quadratic time. */
const LONG_QUEUE = 200;

export class Session {
  /** @type {Emitter<Omit<Events, "update"> & {view: null, ready: null, stalled: null, threads: any}>} */
  events = new Emitter();
  replica = new Replica();
  author = "";
  /** @type {Role} */
  role = "viewer";
  /** @type {Peers} */
  peers = {};
  /** @type {CollabError | null} */
  error = null;
  closed = false;
  /** Whether the plan has come, from the server or from the cache. */
  hasPlan = false;
  cached = false;
  /** Commands of closed tabs. They show beneath our own, which wait for them. @type {Command[]} */
  ahead = [];
  /** By client, its last seq among the events that were folded. @type {Map<string, number>} */
  #logged = new Map();
  /** The author's, at the confirmed rev. */
  steps = UNKNOWN_STEPS;
  /** The same once the pending commands are stored. */
  #stepsAhead = this.steps;
  presence = new Presence(
    () => this.link.ready && !this.#suspects.isSearching,
    (message) => this.link.send(message),
  );
  /** @type {Suspects} */
  #suspects;
  #announcer = new Announcer(this);
  /** The token's. @type {string | undefined} */
  vouchedName;
  #hold = new ActionHold(() => this.#advance());

  /** @param {string} planUrl @param {ConnectOptions} options @param {Journal} journal */
  constructor(planUrl, options, journal) {
    const { owner } = journal;
    /** A name may be cut within an emoji. @param {string} [name] */
    const whole = (name) => name?.replace(/\p{Cs}/gu, "\uFFFD");
    this.journal = journal;
    this.outbox = new Outbox(journal);
    this.#suspects = new Suspects(this.outbox, this.presence);
    this.link = new Link(planUrl, options, {
      hello: () => ({
        client: owner.client,
        name: whole(owner.name),
        shown_name: whole(owner.shownName),
        resume: this.replica.cursor,
        comments: true,
      }),
      received: (message) => this.#receive(message),
      stalled: () => this.events.emit("stalled", null),
      lost: (error) => this.#lost(error),
    });
  }

  /** @returns {Status} */
  get status() {
    if (this.closed) return "closed";
    if (!this.link.ready) return this.error ? "unauthorized" : "offline";
    return this.pending ? "saving" : "saved";
  }

  get pending() {
    return this.outbox.size + (this.closed ? 0 : this.ahead.length);
  }

  /** @returns {Snapshot} */
  get snapshot() {
    const { author, role } = this;
    const steps = listSteps(this.steps);
    const { confirmed: state, rev, cursor } = this.replica;
    const logged = [...this.#logged].slice(-CLIENTS_IN_A_SNAPSHOT);
    return { state, rev, cursor, author, role, steps, logged, subject: this.journal.owner.subject };
  }

  /** Resolves once there is a plan to show. */
  async start() {
    if (!this.closed) {
      const settled = this.until(() => this.hasPlan || this.error);
      await Promise.race([settled, this.link.open().then(() => settled)]);
    }
    if (this.error) throw this.error;
  }

  /** Resolves once this holds, or the session is closed. @param {() => unknown} test */
  until(test) {
    return new Promise((resolve) => {
      const check = () => (this.closed || test()) && resolve(stop());
      const stop = this.events.on("view", check);
      check();
    });
  }

  /** @param {Snapshot} snapshot */
  restore(snapshot) {
    const { author, role, steps, subject, logged } = snapshot;
    Object.assign(this, { author, role, steps: readSteps(steps), hasPlan: true });
    this.journal.owner.subject = subject;
    this.#logged = new Map(logged);
    this.replica.reset(snapshot);
    this.#rebase();
  }

  async reload() {
    if (!this.closed) {
      this.replica.cursor = undefined;
      this.link.restart();
      await this.until(() => this.link.ready || this.error);
    }
    if (this.error) throw this.error;
  }

  /** @param {Command[]} commands */
  putAhead(commands) {
    this.ahead = commands;
    this.#rebase();
  }

  /** @param {readonly PatchOp[]} given @param {string[]} prefix @param {PatchOptions} [options] */
  patch(given, prefix, options) {
    const { group, mend } = options ?? {};
    return this.#submit(() => {
      // The server would close the socket on this, and take the rest of the queue with it.
      if (group !== undefined && (typeof group !== "string" || group.length > 128)) {
        throw new CollabError("bad_patch", "group must be text of at most 128 characters");
      }
      const { replica } = this;
      const bound = replica.show(given, prefix, group);
      const pendingOps = () => this.#shown.flatMap(({ ops = [] }) => ops);
      const pinned = pinIndexes(bound, replica, pendingOps);
      return { type: "patch", group, ...pinned, ...(mend === false && { mend }) };
    });
  }

  /** @param {"undo" | "redo"} type */
  step(type) {
    return this.#submit(() => ({ type, step: nextStep(this.#stepsAhead, type) }));
  }

  /** @param {"undo" | "redo"} type */
  can(type) {
    return this.#stepsAhead[type].length > 0 && !onlyLooks(this.role) && !this.closed;
  }

  close(error = new CollabError("closed", "the connection was closed")) {
    if (this.closed) return;
    this.closed = true;
    this.error = error;
    this.presence.stop();
    this.#hold.reset();
    this.link.close();
    // A plan made later under the same id must not receive this one's edits.
    if (error.code === "not_found") this.journal.clear();
    this.#announcer.saveFailed();
    this.outbox.abandon(error);
    this.journal.unlock();
    this.#setPeers({});
    this.#advance();
  }

  /** @param {() => Omit<Command, "seq">} make */
  #submit(make) {
    let answer;
    try {
      if (this.closed) throw this.error;
      if (onlyLooks(this.role)) throw new CollabError("forbidden", `a ${this.role} cannot edit`);
      answer = this.outbox.add(make());
      this.#stepsAhead = this.#stepsWith(this.#stepsAhead, this.outbox.last);
    } catch (error) {
      if (error instanceof CollabError) this.events.emit("refused", error);
      return Promise.reject(error);
    }
    this.#advance();
    return answer;
  }

  /** @param {any} message */
  #receive(message) {
    switch (message.type) {
      case "state":
        this.replica.reset(message);
        this.steps = UNKNOWN_STEPS;
        return this.#caughtUp(message);
      case "resumed":
        this.replica.cursor = message.cursor ?? this.replica.cursor;
        return this.#caughtUp(message);
      case "events":
        return this.#fold(message);
      case "reject": {
        const { seq, code, detail, path } = message;
        const { type, step } = this.outbox.command(seq) ?? {};
        if (code === "nothing_to_undo" && type && !step) this.steps = { ...this.steps, [type]: [] };
        if (code === "duplicate") this.outbox.settle(seq, { rev: this.replica.rev });
        else this.#refuse(seq, new CollabError(code, detail, path));
        return this.#rebase();
      }
      case "presence": {
        const all = Object.entries({ ...this.peers, ...message.peers });
        const others = all.filter(([client, peer]) => peer && client !== this.journal.owner.client);
        return this.#setPeers(Object.fromEntries(others));
      }
      case "comments":
        return this.events.emit("threads", message);
      case "renewed":
        this.role = message.role;
        return this.#advance();
    }
  }

  /** @param {{rev: number, seq: number, author: string, name?: string, role: Role, skipped?: number[][], steps?: ListedSteps}} message */
  #caughtUp({ rev, seq: lastLogged, author, name, role, skipped = [], steps }) {
    Object.assign(this, { author, vouchedName: name, role, error: null, hasPlan: true });
    if (steps) this.steps = readSteps(steps);
    this.#hold.isNodeOld = !steps;
    this.journal.owner.subject = claimsOf(this.link.token).sub;
    for (const { seq } of this.outbox.commands) {
      if (seq > lastLogged) break;
      if (skipped.some(([first, last]) => first <= seq && seq <= last)) {
        this.#refuse(seq, new CollabError("conflict", "refused while the connection was down"));
      } else {
        this.outbox.settle(seq, { rev });
      }
    }
    this.#rebase();
    this.presence.repeat();
    this.events.emit("ready", null);
  }

  /** @param {{cursor: string, events: PlanEvent[]}} message */
  #fold(message) {
    const { replica, outbox } = this;
    const before = replica.confirmed;
    const commandOf = (/** @type {PlanEvent} */ { client, seq }) =>
      client === this.journal.owner.client ? outbox.command(seq) : undefined;
    try {
      replica.fold(message, commandOf);
    } catch {
      // These events do not follow from what we have: start over from a whole state.
      this.replica.cursor = undefined;
      return this.link.restart();
    }
    let allOurs = true;
    for (const event of message.events) {
      const { client, seq, rev, kind, clashes } = event;
      if (client && seq) this.#logged.set(client, seq);
      if (event.author === this.author) this.steps = stepsAfter(this.steps, kind, event, { rev });
      const stored = clashes ? { rev, clashes } : { rev };
      const ours = client === this.journal.owner.client && outbox.settle(seq ?? 0, stored);
      allOurs &&= ours && kind === "patch";
    }
    if (allOurs && this.outbox.size > LONG_QUEUE) this.#advance();
    else this.#rebase();
    for (const event of message.events) {
      this.events.emit("event", event);
      const report = event.clashes && clashReport(event, this.author, [replica.confirmed, before]);
      if (report) this.events.emit("clash", report);
    }
  }

  /** @param {CollabError | null} error */
  #lost(error) {
    const unreadable = error?.code === "too_large" || error?.code === "bad_message";
    const blamed = error && unreadable && this.#suspects.blame((seq) => this.#refuse(seq, error));
    this.outbox.rewind();
    this.#hold.reset();
    this.presence.isInFlight = false;
    if (error?.code === "unauthorized") this.error = error;
    // What answers in the server's place, such as a proxy, must not close a plan that is on show.
    else if (error && !blamed && !(error.code === "unavailable" && this.hasPlan))
      return this.close(error);
    this.#announcer.saveFailed();
    this.#setPeers({});
    if (blamed) this.#rebase();
    else this.#advance();
  }

  /** @param {number} seq @param {CollabError} error */
  #refuse(seq, error) {
    error.ops = this.outbox.command(seq)?.ops;
    if (!this.outbox.settle(seq, error)) return;
    // Handlers run once the command is rolled back.
    queueMicrotask(() => this.events.emit("refused", error));
    this.#announcer.saveFailed();
  }

  /** The commands that the confirmed state lacks. */
  get #shown() {
    if (this.ahead.length === 0) return this.outbox.commands;
    const ahead = this.ahead.filter(({ client = "", seq }) => seq > (this.#logged.get(client) ?? 0));
    return ahead.concat(this.outbox.commands);
  }

  #rebase() {
    const commands = this.#shown;
    this.replica.rebase(commands);
    this.#stepsAhead = commands.reduce(this.#stepsWith, this.steps);
    this.#advance();
  }

  /** @param {Steps} steps @param {Command} command */
  #stepsWith = (steps, command) => {
    const { type, seq, client = this.journal.owner.client } = command;
    return stepsAfter(steps, type, command, { client, seqs: [seq, seq] });
  };

  /** Send what can be sent, and tell the listeners what changed. */
  #advance() {
    const { link, outbox } = this;
    if (link.ready) {
      const most = this.ahead.length ? 0 : this.#suspects.isSearching ? 1 : Infinity;
      const due = outbox.take(Math.min(most, this.#hold.limit(outbox)));
      for (const command of due) link.send(command);
      this.presence.sendIfDue();
      link.expect(outbox.awaited);
    }
    this.#announcer.changed();
  }

  /** @param {Peers} peers */
  #setPeers(peers) {
    const shared = share(this.peers, peers);
    if (shared !== this.peers) this.events.emit("peers", (this.peers = shared));
  }
}
