/**
 * One node for each element of a list. The client keeps the identity of what did not change,
 * so comparing references finds the few nodes to draw again.
 * @template {{key: string}} T
 */
export class Layer {
  /** @type {Map<string, {element: T, node: Element | null}>} */
  #drawn = new Map();
  /** @type {readonly T[]} */
  #elements = [];
  #draw;
  #order;

  /**
   * @param {Element} node the parent of the nodes
   * @param {(element: T) => Element | null} draw
   * @param {(a: T, b: T) => number} [order] from bottom to top; by default, as listed
   */
  constructor(node, draw, order) {
    this.node = node;
    this.#draw = draw;
    this.#order = order;
  }

  clear() {
    this.#drawn.clear();
    this.#elements = [];
    this.node.replaceChildren();
  }

  /** @param {readonly T[]} elements */
  show(elements) {
    if (elements === this.#elements) return;
    const before = this.#elements;
    this.#elements = elements;
    if (this.#swapInPlace(before, elements)) return;

    const old = this.#drawn;
    this.#drawn = new Map();
    for (const element of this.#order ? elements.toSorted(this.#order) : elements) {
      const drawn = old.get(element.key);
      if (drawn?.element === element) old.delete(element.key);
      this.#drawn.set(element.key, drawn?.element === element ? drawn : this.#make(element));
    }
    for (const { node } of old.values()) node?.remove();
    let next = this.node.firstChild;
    for (const { node } of this.#drawn.values()) {
      if (node && node === next) next = node.nextSibling;
      else if (node) this.node.insertBefore(node, next);
    }
  }

  /**
   * The common case, as in a drag: the same keys in the same order.
   * @param {readonly T[]} before @param {readonly T[]} after
   */
  #swapInPlace(before, after) {
    if (before.length !== after.length) return false;
    return after.every((element, index) => {
      const was = before[index];
      if (element === was) return true;
      if (element.key !== was.key || this.#order?.(element, was)) return false;
      const old = this.#drawn.get(element.key)?.node;
      const drawn = this.#make(element);
      if (!old && drawn.node) return false;
      old?.replaceWith(...(drawn.node ? [drawn.node] : []));
      this.#drawn.set(element.key, drawn);
      return true;
    });
  }

  /** @param {T} element */
  #make(element) {
    return { element, node: this.#draw(element) };
  }
}
