// The browser client. docs/browser.md is its manual, client.d.ts its types.

export { connect } from "./client/connect.js";
export { CollabError } from "./client/errors.js";
export { replay, request } from "./client/http.js";
export { newKey } from "./client/keys.js";
