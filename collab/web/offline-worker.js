// The service worker of the editor's page. It steps in only when the server does not give the
// page, and then serves all of that visit's files from the copies that editor/offline.js made.

const ROOT = new URL(".", location.href).href;
const PATIENCE = 4000;
const cacheName = `collab ${ROOT}`;
/** The ids of the pages that came from the copy. @type {Set<string>} */
const offlinePages = new Set();

// TypeScript cannot check a page's globals and a worker's in one program.
addEventListener("fetch", (/** @type {any} */ event) => {
  const { request, clientId, resultingClientId } = event;
  if (request.mode === "navigate") event.respondWith(page(request, resultingClientId));
  else if (offlinePages.has(clientId) && !request.url.startsWith(`${ROOT}v1/`))
    event.respondWith(file(request));
});

/** @param {Request} request @param {string} id */
async function page(request, id) {
  const fresh = fetch(request);
  const late = new Promise((resolve) => setTimeout(resolve, PATIENCE));
  const response = await Promise.race([fresh.catch(() => null), late]);
  if (response && response.status < 500) return response;
  const copy = await caches.match(`${ROOT}plans/-`, { cacheName, ignoreVary: true });
  if (copy) offlinePages.add(id);
  return copy ?? fresh;
}

/** @param {Request} request */
async function file(request) {
  return (await caches.match(request, { cacheName, ignoreVary: true })) ?? fetch(request);
}
