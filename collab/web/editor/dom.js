// Builds nodes. Strings become text nodes, never markup.

/** @typedef {Node | string | null | undefined | false} Child */
/** @typedef {Record<string, string | number | boolean | null | undefined | ((event: any) => unknown)>} Attributes */

/**
 * @template {Element} T
 * @param {T} node @param {Attributes} attributes @param {Child[]} children
 */
function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name.slice("on".length), value);
    else if (value != null && value !== false)
      node.setAttribute(name, value === true ? "" : `${value}`);
  }
  for (const child of children) if (child) node.append(child);
  return node;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {Attributes} [attributes] @param {Child[]} children
 */
export const html = (tag, attributes = {}, ...children) =>
  fill(document.createElement(tag), attributes, children);

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag @param {Attributes} [attributes] @param {Child[]} children
 */
export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** @param {Element} node @param {Child[]} children */
export function setChildren(node, ...children) {
  node.replaceChildren();
  fill(node, {}, children);
}

/** Leaves equal text alone, which spares a layout. @param {Node} node @param {string} text */
export function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

/**
 * Whether a list must keep still: a row that is replaced while it is pressed loses the click.
 * @param {Element} list
 */
export const isPressed = (list) => list.querySelector("button:active") !== null;

/**
 * A function that runs `render` only when one of the `inputs` differs from the last time.
 * @param {() => unknown[]} inputs @param {() => void} render
 */
export function whenChanged(inputs, render) {
  /** @type {unknown[] | undefined} */
  let last;
  return () => {
    const now = inputs();
    if (last?.length === now.length && last.every((value, index) => value === now[index])) return;
    last = now;
    render();
  };
}
