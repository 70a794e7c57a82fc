// The browser client. docs/browser.md is its manual, client.d.ts its types.

export { clearCache } from "./client/cache.js";
export { connect } from "./client/connect.js";
export { CollabError } from "./client/errors.js";
export { hitTest } from "./client/geometry/hits.js";
export { openingPlace, wallOutline } from "./client/geometry/outlines.js";
export { nearestCorner, nearestWall } from "./client/geometry/points.js";
export { snapPoint } from "./client/geometry/snapping.js";
export { replay, request } from "./client/http.js";
export { newKey } from "./client/keys.js";
export { mount } from "./client/mount.js";
