// Edits that waited for the server and were then refused. Their author may have made them long ago,
// so each is named, and stays on show until it is dismissed, also after a reload.

import { memberNames, nounOf } from "../branches/wording.js";
import { html, setChildren } from "../dom.js";
import { preference } from "../identity.js";
import { explain, sentence, textOf } from "../words.js";
import { addToTray } from "./toast.js";

/** @import { PatchOp, Problem } from "../../client.js" */
/** @import { Editor } from "../editor.js" */

/** @type {Record<string, string | undefined>} */
const DEEDS = {
  "add-room": "drawing a room",
  "move-wall": "moving a wall",
  "move-corner": "moving a corner",
  "set-length": "changing a wall’s length",
  "bend-wall": "bending a wall",
  "split-wall": "splitting a wall",
  "place-opening": "placing a door or window",
  "resize-room": "resizing a room",
  "split-room": "splitting a room",
  "join-rooms": "joining two rooms",
  transform: "mirroring or turning",
};
/** The last list in a path, and the member of its element that follows. */
const TARGET = /^(?:.*\/(\w+)s\/(?:@[^/]+|\d+|-))?(?:\/([^/]+))?/;

/** @param {PatchOp} op @returns {string} */
function deedOf(op) {
  if (op.op === "set-room") {
    const [member = "", value] = Object.entries(op.value).find(([name]) => name !== "at") ?? [];
    return deedOf({ op: "add", path: `/areas/-/${member}`, value });
  }
  const [, kind = "project", member] = TARGET.exec(op.path) ?? [];
  const value = "value" in op ? op.value : undefined;
  const entry = { kind, obj: Object(value), parent: null };
  const noun = kind === "opening" ? "door or window" : nounOf(entry);
  const thing = kind === "project" ? "the plan" : `${kind === "item" ? "an" : "a"} ${noun}`;
  if (!["add", "replace", "remove"].includes(op.op)) return DEEDS[op.op] ?? `changing ${thing}`;
  if (!member) return `${op.op === "remove" ? "deleting" : "adding"} ${thing}`;
  // What was typed can be typed again from here.
  const text = ["name", "customName", "text"].includes(member) ? ` to “${textOf(value)}”` : "";
  return `changing the ${memberNames(entry, [member])} of ${thing}${text}`;
}

/** @param {Problem} problem */
function lineOf(problem) {
  const deeds = [...new Set(problem.ops?.map(deedOf) ?? ["an undo or redo"])];
  const more = deeds.length > 2 ? ", and more" : "";
  return `${sentence(deeds.slice(0, 2).join(", "))}${more}. ${explain(problem)}`;
}

/** @param {Editor} editor @returns {(problem: Problem) => void} adds one to the list */
export function refusalList({ api, plan }) {
  const record = `refused ${plan} ${api.author}`;
  /** One for each refusal. This user's tabs share them. */
  const lines = () => preference(record)?.split("\n") ?? [];
  const node = html("section", { class: "toast refusals", "aria-label": "Edits that were not made" });

  /** @param {string[]} all */
  function show(all) {
    if (all.length === 0) return node.remove();
    const rows = [...new Set(all)].map((line) => {
      const times = all.filter((each) => each === line).length;
      return html("li", {}, times > 1 ? `${line} (${times} times)` : line);
    });
    setChildren(
      node,
      html("b", {}, "These offline edits could not be saved"),
      html("button", { onclick: () => keep([]) }, "Dismiss"),
      html("ul", {}, ...rows),
    );
    addToTray(node);
  }

  /** @param {string[]} all */
  function keep(all) {
    preference(record, all.join("\n") || null);
    show(all);
  }

  show(lines());
  addEventListener("storage", ({ key }) => key?.endsWith(record) && show(lines()));
  return (problem) => keep([...lines(), lineOf(problem).replaceAll("\n", " ")]);
}
