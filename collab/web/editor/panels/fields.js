// Inputs that follow an element while others edit it, and keep still while the user types.

import { html, setText } from "../dom.js";

/** @typedef {{node: HTMLElement, show?: (element: any) => void}} Field */

const SWATCHES = {
  Sand: "#F6E7C8",
  Oak: "#F1DCC3",
  Rose: "#F5D9D6",
  Lilac: "#E8DFEE",
  Sky: "#D5E8EE",
  Sage: "#DDE8D5",
  Stone: "#ECE8E1",
};

/**
 * Enter commits, and Escape takes the typing back. Shift+Enter is left for a new line.
 * @template {HTMLInputElement | HTMLTextAreaElement} T
 * @param {T} input
 */
export function commitOnEnter(input) {
  let before = "";
  input.addEventListener("focus", () => (before = input.value));
  input.onkeydown = (event) => {
    if (event.isComposing) return; // An input method has its own use for both keys.
    if (event.key === "Escape") input.value = before;
    else if (event.key !== "Enter" || event.shiftKey) return;
    input.blur();
  };
  return input;
}

/**
 * @param {string} label
 * @param {HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement} input
 * @param {(element: any) => string} read
 * @param {(text: string) => void} write
 * @param {string} [unit]
 * @returns {Field}
 */
function bound(label, input, read, write, unit) {
  let stored = "";
  let typing = false;
  input.setAttribute("aria-label", label);
  input.addEventListener("input", () => (typing = true));
  input.addEventListener("change", () => {
    typing = false;
    write(input.value);
  });
  // An entry that made no edit gives way to the value that stands.
  input.addEventListener("blur", () => {
    typing = false;
    requestAnimationFrame(() => typing || (input.value = stored));
  });
  return {
    node: html(
      "label",
      { class: "field" },
      html("span", {}, label),
      input,
      unit && html("i", {}, unit),
    ),
    show(element) {
      stored = read(element);
      if (!typing && input.value !== stored) input.value = stored;
    },
  };
}

/** @param {string} label @param {(element: any) => string} read @param {(text: string) => void} write */
export const textField = (label, read, write) =>
  bound(
    label,
    commitOnEnter(html("input", { autocomplete: "off", placeholder: "Unnamed" })),
    read,
    write,
  );

/** @param {string} label @param {(element: any) => string} read @param {(text: string) => void} write */
export const linesField = (label, read, write) =>
  bound(label, commitOnEnter(html("textarea", { rows: 3 })), read, write);

/**
 * @param {string} label
 * @param {{name: string, cm: number}} unit
 * @param {(element: any) => unknown} read in cm
 * @param {(value: number) => void} write in cm
 */
export const numberField = (label, unit, read, write) =>
  bound(
    label,
    commitOnEnter(html("input", { type: "number", step: "any" })),
    (element) => `${+((Number(read(element)) || 0) / unit.cm).toFixed(1)}`,
    (text) => text && write(Number(text) * unit.cm),
    unit.name,
  );

/**
 * @param {string} label @param {string[][]} options each a value and its name
 * @param {(element: any) => string} read @param {(value: string) => void} write
 */
export const choiceField = (label, options, read, write) =>
  bound(
    label,
    html("select", {}, ...options.map(([value, name]) => html("option", { value }, name))),
    read,
    write,
  );

/** @param {string} label @param {(element: any) => string} read @param {(color: string) => void} write */
export const inkField = (label, read, write) =>
  bound(label, html("input", { type: "color" }), read, write);

/** @param {string} label @param {(element: any) => boolean} read @param {(on: boolean) => void} write @returns {Field} */
export function checkField(label, read, write) {
  const input = html("input", { type: "checkbox" });
  input.addEventListener("change", () => write(input.checked));
  return {
    node: html("label", { class: "check" }, input, label),
    show: (element) => void (input.checked = read(element)),
  };
}

/** @param {string} label @param {(element: any) => string} read @returns {Field} */
export function fact(label, read) {
  const value = html("output");
  return {
    node: html("div", { class: "field" }, html("span", {}, label), value),
    show: (element) => setText(value, read(element)),
  };
}

/** @param {(element: any) => string} read @param {(color: string) => void} write @returns {Field} */
export function colorField(read, write) {
  const swatches = Object.entries(SWATCHES).map(([name, color]) => {
    const node = html("button", {
      "aria-label": name,
      title: name,
      value: color,
      onclick: () => write(color),
    });
    node.style.background = color;
    return node;
  });
  const other = html("input", {
    type: "color",
    "aria-label": "Another colour",
    title: "Another colour",
  });
  other.addEventListener("change", () => write(other.value));
  return {
    node: html(
      "div",
      { class: "swatches", role: "group", "aria-label": "Colour" },
      ...swatches,
      other,
    ),
    show(element) {
      other.value = read(element);
      for (const node of swatches)
        node.setAttribute("aria-pressed", `${node.value.toLowerCase() === other.value}`);
    },
  };
}

/** A field that is there only for some elements. @param {(element: any) => unknown} applies @param {Field} field @returns {Field} */
export const when = (applies, { node, show }) => ({
  node,
  show(element) {
    node.hidden = !applies(element);
    show?.(element);
  },
});

/** @param {HTMLElement[]} buttons @returns {Field} */
export const buttonRow = (...buttons) => ({ node: html("div", { class: "buttons" }, ...buttons) });
