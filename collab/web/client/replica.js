// The plan as the server confirmed it, and as the author sees it. No I/O.

import { showOp } from "./actions.js";
import { bind } from "./bind.js";
import { Drag, moveOf } from "./drags.js";
import { CollabError } from "./errors.js";
import { share } from "./json.js";
import { Draft } from "./patch.js";

/** @import { PatchOp, PlanEvent } from "./api.js" */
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
  /** @type {Drag | undefined} the drag that this client's last stored command was a step of */
  #storedDrag;
  /** @type {Drag | undefined} the same for its last command, stored or not */
  #shownDrag;

  /** @param {{rev: number, cursor?: string, state: Project}} message */
  reset({ rev, cursor, state }) {
    this.confirmed = share(this.view, state);
    this.rev = rev;
    this.cursor = cursor;
    this.#storedDrag = undefined;
  }

  /**
   * Fold all of the events, or throw and fold none.
   * @param {{cursor: string, events: PlanEvent[]}} message
   * @param {(event: PlanEvent) => Command | undefined} commandOf gives this client's own
   */
  fold({ cursor, events }, commandOf) {
    let { rev } = this;
    let draft = new Draft(this.confirmed);
    let drag = this.#storedDrag;
    for (const event of events) {
      if (event.rev !== ++rev) throw new CollabError("bad_message", `rev ${rev} is missing`);
      const [before, command] = [draft.root, commandOf(event)];
      if (command) drag = dragOf(command, drag);
      if (drag) draft = new Draft(before); // The old draft would change `before` in place.
      for (const op of event.ops) draft.apply(op);
      if (command) drag = drag?.stepped(before, draft.root);
      else drag?.witness(before, draft.root);
    }
    this.#storedDrag = drag;
    Object.assign(this, { confirmed: draft.root, rev, cursor });
  }

  /**
   * Bind a new command and show it.
   * @param {readonly PatchOp[]} ops @param {string[]} prefix @param {string} [group]
   */
  show(ops, prefix, group) {
    const { view } = this;
    const last = this.#shownDrag;
    const mayResume = last && moveOf({ group, ops }) && !last.isDisturbed;
    // Bound in the rewound plan, which still has a wall that the last step shrank to nothing.
    let bound = bind(mayResume ? last.rewound(view) : view, ops, prefix);
    const drag = dragOf({ group, ops: bound.ops }, last);
    if (mayResume && drag !== last) bound = bind(view, ops, prefix);
    this.view = share(view, bound.project);
    this.#shownDrag = drag?.stepped(view, this.view);
    return bound;
  }

  /** @param {Command[]} pending */
  rebase(pending) {
    let view = this.confirmed;
    let last = this.#storedDrag;
    const moves = pending.map(moveOf);
    for (const [index, command] of pending.entries()) {
      if (moves[index] && moves[index] === moves[index + 1]) continue; // The next replaces it.
      try {
        const drag = dragOf(command, last);
        const draft = new Draft(drag?.rewound(view) ?? view);
        for (const op of command.ops ?? []) showOp(draft, op);
        [view, last] = [draft.root, drag?.stepped(view, draft.root)];
      } catch (error) {
        // Its element is gone, say. It is not shown, and the server's answer will settle it.
        if (!(error instanceof CollabError)) throw error;
      }
    }
    this.view = share(this.view, view);
    this.#shownDrag = last;
    // They are equal now. Made the same, they need no comparing at the next event.
    if (pending.length === 0) this.confirmed = this.view;
  }
}

/**
 * The drag that a command is a step of: the last one, a new one, or none.
 * @param {Pick<Command, "group" | "ops">} command @param {Drag | undefined} last
 */
function dragOf(command, last) {
  const move = moveOf(command);
  if (!move) return undefined;
  return last?.move === move && !last.isDisturbed ? last : new Drag(move);
}
