import { html } from "../dom.js";
import { explain } from "../words.js";

const SHOWN_FOR = 6000;
const tray = html("div", { class: "toasts", role: "alert" });

/** @param {string} text */
export function toast(text) {
  if (!tray.isConnected) document.body.append(tray);
  // Each step of a refused drag says the same.
  for (const shown of [...tray.children]) if (shown.textContent === text) shown.remove();
  /** @type {HTMLElement} */
  const node = tray.appendChild(html("p", { class: "toast", onclick: () => node.remove() }, text));
  setTimeout(() => node.remove(), SHOWN_FOR);
}

/**
 * A handler that tells the user if its action fails. It acts once for a double click, and not
 * again until it is done.
 * @param {() => Promise<unknown>} action
 */
export function reporting(action) {
  let busy = false;
  return async (/** @type {unknown} */ cause = null) => {
    if (busy || (cause instanceof MouseEvent && cause.detail > 1)) return;
    busy = true;
    await action().catch((error) => toast(explain(error)));
    busy = false;
  };
}
