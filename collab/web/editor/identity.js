// Who is at this browser: a name and, on a server with keys, a token.

import { newKey } from "../client.js";
import { isLinkToken } from "../client/unstable.js";
import { host } from "./host.js";

const ANIMALS = "Otter Heron Lynx Badger Finch Marten Ibis Beaver Puffin Gecko Hare Wren".split(
  " ",
);
const COLORS = [
  "#d9480f",
  "#087f5b",
  "#9c36b5",
  "#c2255c",
  "#0b7285",
  "#a66a00",
  "#5f3dc4",
  "#4d7c0f",
];

const GUEST_MARK = / #[\w-]{6}$/;

/** @type {Map<string, string>} stands in where site data is blocked */
const memory = new Map();

/** @param {"localStorage" | "sessionStorage"} where @param {string} name @param {string | null} [value] */
function remember(where, name, value) {
  if (value) memory.set(name, value);
  if (value === null) memory.delete(name);
  try {
    if (value) window[where].setItem(name, value);
    if (value === null) window[where].removeItem(name);
    return window[where].getItem(name) ?? memory.get(name);
  } catch {
    return memory.get(name);
  }
}

/** @param {string} [name] a new name @returns {string} */
export function userName(name) {
  if (host?.name) return host.name;
  const animal = ANIMALS[Math.floor(Math.random() * ANIMALS.length)];
  const guest = `${animal} ${10 + Math.floor(Math.random() * 90)}`;
  return remember("localStorage", "collab.name", name) ?? userName(guest);
}

/** By author, as far as the history or those present have told them. @type {Map<string, string>} */
const authorNames = new Map();

/** @param {{author: string, author_name?: string}[]} entries */
export function learnAuthors(entries) {
  for (const { author, author_name } of entries) if (author_name) authorNames.set(author, author_name);
}

/** An author may be an opaque id. @param {string} author */
export const authorName = (author) => authorNames.get(author) ?? author.replace(GUEST_MARK, "");

/**
 * Whom an open server logs as the author, and whose steps Undo takes back. A guest's stays the
 * same when they change their name, and differs from that of another guest of that name.
 */
export function authorId() {
  if (host?.name) return host.name;
  return preference("author") ?? `${preference("author", `${userName()} #${newKey().slice(-6)}`)}`;
}

/** The options of `connect` for someone without a token. */
export const asGuest = () =>
  host?.name ? { name: host.name } : { name: authorId(), shownName: userName() };

/** @param {unknown} author */
export const isGuest = (author) => typeof author === "string" && GUEST_MARK.test(author);

/** A choice that this browser keeps. @param {string} name @param {string | null} [value] a new value, or null for none */
export const preference = (name, value) => remember("localStorage", `collab.${name}`, value);

/**
 * The token that opened this tab. A user's own leaves the address bar at once. A link's stays there,
 * so that the page can be bookmarked, and is not kept, so that it does not replace the user's own.
 */
export function token() {
  if (host) return host.token;
  const given = new URLSearchParams(location.hash.slice(1)).get("token") ?? undefined;
  if (isLinkToken(given)) return given;
  if (given) history.replaceState(null, "", location.pathname + location.search);
  return remember("sessionStorage", "collab.token", given);
}

/** @type {Map<string, string>} */
const colors = new Map();

/** Deals the colours anew, so that those present have the same ones on every screen. @param {string[]} names */
export function dealColors(names) {
  colors.clear();
  for (const name of names.toSorted()) colorOf(name);
}

/** The colour that follows from the name or, if someone has that, the next free one. @param {string} name */
export function colorOf(name) {
  let color = colors.get(name);
  if (color) return color;
  const hash = [...name].reduce((sum, char) => (sum * 31 + char.charCodeAt(0)) % 65521, 0);
  const inTurn = COLORS.map((_, step) => COLORS[(hash + step) % COLORS.length]);
  const taken = new Set(colors.values());
  color = inTurn.find((each) => !taken.has(each)) ?? inTurn[0];
  colors.set(name, color);
  return color;
}
