// A node of the first release refuses actions. In a rolling restart it is soon replaced, so they
// wait for that. They do not wait for ever, or a server that stays old would block the queue.

import { isAction } from "./actions.js";

/** @import { Outbox } from "./outbox.js" */

const PATIENCE = 120_000;

export class ActionHold {
  isNodeOld = false;
  #hasGivenUp = false;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #timer;
  #release;

  /** @param {() => void} release called once what was held may go */
  constructor(release) {
    this.#release = release;
  }

  /** How many commands, from the front, may be sent. @param {Outbox} outbox */
  limit(outbox) {
    if (!this.isNodeOld || this.#hasGivenUp) return Infinity;
    const first = outbox.commands.findIndex(({ ops }) => ops?.some(isAction));
    if (first < 0) return Infinity;
    this.#timer ??= setTimeout(() => {
      this.#hasGivenUp = true;
      this.#release();
    }, PATIENCE);
    return first;
  }

  /** The socket is gone, and the next may reach another node. */
  reset() {
    clearTimeout(this.#timer);
    [this.#timer, this.#hasGivenUp] = [undefined, false];
  }
}
