// What the editor needs besides the plan in order to open offline: its own files, which
// offline-worker.js serves, and the catalogue. Browsers allow both on HTTPS and localhost only.

import { request } from "../client.js";
import { token } from "./identity.js";

/** @import { Api, Asset } from "../client.js" */

const ROOT = new URL("..", import.meta.url).href;
const FOLDERS = ["client", "editor/"];
const CATALOGUE = "v1/assets";
/** The copies are made once the page has come to rest. */
const SETTLING = 3000;

const copies = async () => caches.open(`collab ${ROOT}`);

/** @param {Api} api */
export function keepPage(api) {
  if (!navigator.serviceWorker || api.status === "offline") return;
  // Where the storage is full or blocked, the page only opens online.
  setTimeout(() => copyFiles().catch(() => {}), SETTLING);
}

async function copyFiles() {
  const loaded = performance.getEntriesByType("resource").map(({ name }) => name);
  const own = loaded.filter((url) => FOLDERS.some((folder) => url.startsWith(ROOT + folder)));
  const urls = [...new Set([...own, `${ROOT}editor/logo.svg`])];
  // All or none, so that two releases never mix. The browser has just loaded all but the page.
  const files = urls.map((url) => new Request(url, { cache: "force-cache" }));
  await (await copies()).addAll([`${ROOT}plans/-`, ...files]);
  await navigator.serviceWorker.register(`${ROOT}offline-worker.js`, { scope: `${ROOT}plans/` });
}

/** Without the server or a copy it is empty, and the plan can still be edited. @param {Api} api @returns {Promise<Asset[]>} */
export async function catalogue(api) {
  const url = ROOT + CATALOGUE;
  const asked = api.status === "offline" ? null : request(CATALOGUE, { token });
  const fresh = await asked?.catch(() => null);
  const cache = await copies().catch(() => null);
  if (fresh) cache?.put(url, fresh.clone()).catch(() => {});
  return (await (fresh ?? (await cache?.match(url)))?.json())?.assets ?? [];
}
