// Tells a session's listeners of its status and its saving, each only when it has changed.

/** @import { Session } from "./session.js" */

export class Announcer {
  /** @type {unknown[]} */
  #announced = [];
  #isSaving = false;
  #session;

  /** @param {Session} session */
  constructor(session) {
    this.#session = session;
  }

  changed() {
    const session = this.#session;
    if (session.link.ready && this.#isSaving !== session.pending > 0)
      this.#autosave(this.#isSaving ? "success" : "start");
    session.events.emit("view", null);
    const { status, role, pending, journal } = session;
    const summary = [status, role, pending, journal.complete, session.can("undo"), session.can("redo")];
    if (summary.every((value, index) => value === this.#announced[index])) return;
    this.#announced = summary;
    session.events.emit("status", status);
  }

  saveFailed() {
    if (this.#isSaving) this.#autosave("error");
  }

  /** @param {"start" | "success" | "error"} status */
  #autosave(status) {
    this.#isSaving = status === "start";
    queueMicrotask(() => this.#session.events.emit("autosave", { status }));
  }
}
