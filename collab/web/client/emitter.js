/** @template Events */
export class Emitter {
  /** @type {Map<keyof Events, Set<(value: any) => void>>} */
  #handlers = new Map();
  /** @type {[keyof Events, unknown][]} */
  #queue = [];

  /**
   * @template {keyof Events} Name
   * @param {Name} name
   * @param {(value: Events[Name]) => void} handler
   */
  on(name, handler) {
    const handlers = this.#handlers.get(name) ?? new Set();
    this.#handlers.set(name, handlers.add(handler));
    return () => void handlers.delete(handler);
  }

  /**
   * @template {keyof Events} Name
   * @param {Name} name
   * @param {Events[Name]} value
   */
  emit(name, value) {
    if (this.#queue.length === 0 && !this.#handlers.has(name)) return;
    // A handler may edit. What that emits waits, or later handlers would hear the old news last.
    if (this.#queue.push([name, value]) > 1) return;
    for (const next of this.#queue) this.#deliver(...next);
    this.#queue = [];
  }

  /** @param {keyof Events} name @param {unknown} value */
  #deliver(name, value) {
    for (const handler of [...(this.#handlers.get(name) ?? [])]) {
      try {
        handler(value);
      } catch (error) {
        // A fault in a handler must be seen, but must not leave the protocol half way.
        queueMicrotask(() => {
          throw error;
        });
      }
    }
  }
}
