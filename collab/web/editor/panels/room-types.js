// The field that gives a room its type. The server then gives it the type's name.

import { request } from "../../client.js";
import { html, setChildren } from "../dom.js";
import { token } from "../identity.js";
import { textOf } from "../words.js";
import { choiceField } from "./fields.js";

/** @import { Open } from "../../client.js" */
/** @import { Field } from "./fields.js" */

/** @type {{role: number, name: string, color?: string}[]} */
let types = [];

async function loadTypes() {
  if (!types.length) types = (await (await request("v1/room-types", { token })).json()).room_types;
}

/** @param {() => Open} current @param {(members: Open) => void} set @returns {Field} */
export function roomTypeField(current, set) {
  const typeOf = (/** @type {unknown} */ role) =>
    types.find((type) => `${type.role}` === `${role}`);
  const field = choiceField(
    "Type",
    [],
    ({ role }) => textOf(role),
    (value) => {
      const type = typeOf(value);
      if (type) set({ role: type.role, ...(type.color && { color: type.color }) });
      else if (!value) set({ role: null });
    },
  );
  const select = /** @type {HTMLSelectElement} */ (field.node.querySelector("select"));

  function show() {
    const role = textOf(current().role);
    const options = [
      ["", "None"],
      ...(role && !typeOf(role) ? [[role, textOf(current().name) || "As imported"]] : []),
      ...types.toSorted((p, q) => p.name.localeCompare(q.name)).map((t) => [`${t.role}`, t.name]),
    ];
    if (options.join() !== [...select.options].map(({ value, text }) => [value, text]).join())
      setChildren(select, ...options.map(([value, name]) => html("option", { value }, name)));
    field.show?.(current());
  }
  // Offline, it offers what it has, and asks again for the next room.
  loadTypes().then(show, show);
  return { node: field.node, show };
}
