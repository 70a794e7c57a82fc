// Finds the message on which the server closed the socket. Sent again, it would close each new
// socket too, and hold up all that is behind it.

/** @import { Outbox } from "./outbox.js" */
/** @import { Presence } from "./presence.js" */

export class Suspects {
  /** Commands up to this seq go one by one, to find which it was. */
  #last = 0;
  #outbox;
  #presence;

  /** @param {Outbox} outbox @param {Presence} presence */
  constructor(outbox, presence) {
    this.#outbox = outbox;
    this.#presence = presence;
  }

  get isSearching() {
    return this.#last > 0 && this.#outbox.commands[0]?.seq <= this.#last;
  }

  /**
   * Drop the message, or set about finding it.
   * @param {(seq: number) => void} refuse
   * @returns {boolean} false if it can only have been `hello`
   */
  blame(refuse) {
    const [{ inFlight }, presence] = [this.#outbox, this.#presence];
    if (inFlight.length === 0) {
      presence.forget();
      return presence.isInFlight;
    }
    const isCertain = inFlight.length === 1 && !presence.isInFlight;
    if (isCertain) refuse(inFlight[0].seq);
    this.#last = isCertain ? 0 : inFlight[inFlight.length - 1].seq;
    return true;
  }
}
