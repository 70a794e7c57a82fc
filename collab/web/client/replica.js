// The plan as the server confirmed it, and as the author sees it. No I/O.

import { CollabError } from "./errors.js";
import { share } from "./json.js";
import { Draft } from "./patch.js";
import { showOps } from "./provisional.js";

/** @import { PlanEvent } from "./api.js" */
/** @import { Command } from "./outbox.js" */
/** @import { Project } from "./plan.js" */

export class Replica {
  rev = 0;
  /** @type {string | undefined} names the confirmed state when resuming */
  cursor;
  /** @type {Project} */
  confirmed = { floors: [] };
  /** @type {Project} the confirmed state with the pending commands over it */
  view = this.confirmed;

  /** @param {{rev: number, cursor: string, state: Project}} message */
  reset({ rev, cursor, state }) {
    this.confirmed = share(this.view, state);
    this.rev = rev;
    this.cursor = cursor;
  }

  /**
   * Fold all of the events, or throw and fold none.
   * @param {{cursor: string, events: PlanEvent[]}} message
   */
  fold({ cursor, events }) {
    let { rev } = this;
    const draft = new Draft(this.confirmed);
    for (const event of events) {
      if (event.rev !== ++rev) throw new CollabError("bad_message", `rev ${rev} is missing`);
      for (const op of event.ops) draft.apply(op);
    }
    Object.assign(this, { confirmed: draft.root, rev, cursor });
  }

  /** @param {Command[]} pending */
  rebase(pending) {
    let view = this.confirmed;
    for (const { ops = [] } of pending) {
      try {
        view = showOps(view, ops);
      } catch (error) {
        // Its element is gone, say. It is not shown, and the server's answer will settle it.
        if (!(error instanceof CollabError)) throw error;
      }
    }
    this.view = share(this.view, view);
    // They are equal now. Made the same, they need no comparing at the next event.
    if (pending.length === 0) this.confirmed = this.view;
  }
}
