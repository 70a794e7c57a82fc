// The bundled editor in someone else's page.
//
// It runs in a frame of the page's own origin. That keeps styles, keys and the title apart, lets
// the page hold the editor's `api` itself, and ends all that the editor started when it goes. The
// frame loads the editor from the server, so a bundler has nothing to resolve.

import { diagnose, urlOf } from "./address.js";
import { CollabError } from "./errors.js";
import { planUrl } from "./http.js";

/** @import { MountOptions, MountedApi } from "./editor.js" */

const FRAME_STYLE = "all: initial; display: block; width: 100%; height: 100%; min-height: 360px";
const ASYNCHRONOUS = "patch patchProject undo redo createDesign flush renew reload".split(" ");

/** @param {Element} element @param {MountOptions} options @returns {Promise<MountedApi>} */
export async function mount(element, options) {
  if (!element?.isConnected) throw new TypeError("mount needs an element that is in the page");
  const { signal, ...rest } = options;
  const server = urlOf("", options.server).href;
  planUrl(options); // Throws for what is no plan's id.
  const frame = element.ownerDocument.createElement("iframe");
  frame.title = "Floor plan editor";
  frame.style.cssText = FRAME_STYLE;
  frame.style.colorScheme = "inherit";
  frame.srcdoc = "<!doctype html>";

  let abort = () => {};
  /** @type {Promise<never>} */
  const aborted = new Promise((_, reject) => (abort = () => reject(unmounted())));
  signal?.addEventListener("abort", abort);
  try {
    if (signal?.aborted) throw unmounted();
    const api = await Promise.race([aborted, start(element, frame, { ...rest, server })]);
    /** @type {Promise<void> | undefined} */
    let gone;
    api.unmount = () => (gone ??= unmount(api, frame));
    signal?.addEventListener("abort", api.unmount);
    return api;
  } catch (error) {
    frame.remove();
    throw error;
  } finally {
    signal?.removeEventListener("abort", abort);
  }
}

const unmounted = () => new CollabError("closed", "the editor was unmounted");

/** @param {Element} element @param {HTMLIFrameElement} frame @param {MountOptions} options @returns {Promise<MountedApi>} */
async function start(element, frame, options) {
  await new Promise((resolve) => (element.appendChild(frame).onload = resolve));
  const inner = /** @type {any} */ (frame.contentWindow);
  const src = urlOf("editor/mounted.js", options.server).href;
  const script = Object.assign(inner.document.createElement("script"), { type: "module", src });
  await new Promise((onload) => {
    inner.document.head.append(Object.assign(script, { onload, onerror: onload }));
  });
  if (inner.startMounted) return inner.startMounted(options);
  const causes = "the server is too old, or this page's Content-Security-Policy forbids it";
  const found = await diagnose(options.server);
  throw found?.error ?? new CollabError("unavailable", `${src} did not load: ${causes}`);
}

/** @param {MountedApi} api @param {HTMLIFrameElement} frame */
async function unmount(api, frame) {
  frame.style.display = "none";
  api.close();
  // A promise of a frame that is gone never settles, so these must be the page's own.
  for (const name of ASYNCHRONOUS) Object.assign(api, { [name]: () => Promise.reject(unmounted()) });
  // The frame has yet to reject what was pending.
  await new Promise((resolve) => setTimeout(resolve));
  frame.remove();
}
