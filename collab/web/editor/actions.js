// Edits that a key, a button and the page's API share.

import { newKey } from "../client.js";
import { isShown } from "./draw/looks.js";
import { shownAsToast } from "./editor.js";
import { add, isPoint, numberOr } from "./geometry.js";
import { reportStep } from "./panels/notices.js";
import { toast } from "./panels/toast.js";
import { explain } from "./words.js";

/** @import { Op, Open, PlanEvent, Point } from "../client.js" */
/** @import { Editor, Found } from "./editor.js" */

/** @param {string} path @param {Point} point @returns {Op[]} */
export const movePoint = (path, { x, y }) => [
  { op: "replace", path: `${path}/x`, value: x },
  { op: "replace", path: `${path}/y`, value: y },
];

/** Sets members, whether or not they exist. @param {string} path @param {Open} members @returns {Op[]} */
export const setMembers = (path, members) =>
  Object.entries(members).map(([name, value]) => ({ op: "add", path: `${path}/${name}`, value }));

/** Add an element and select it. @param {Editor} editor @param {string} list @param {Open} element */
export function addElement(editor, list, element) {
  const key = newKey();
  editor.edit([{ op: "add", path: `${list}/-`, value: { ...element, key } }]);
  editor.select(key);
  if (!isShown(editor.project, list.slice(1)))
    toast(`This plan hides its ${list.slice(1)}. “What is drawn” in the side panel shows them.`);
}

/** @param {Found} found @param {Point} by @returns {Op[]} none for what walls hold in place */
export function shift({ kind, obj, path }, by) {
  if (kind === "item" || kind === "label") return movePoint(path, add(obj, by));
  if (kind !== "line" && kind !== "dimension") return [];
  return ["a", "b"].flatMap((end) => movePoint(`${path}/${end}`, add(obj[end], by)));
}

/** @param {Editor} editor */
export function removeSelected(editor) {
  const { selected } = editor;
  if (!selected || editor.readOnly) return;
  if (selected.kind === "area") return toast(explain({ code: "read_only" }));
  editor.edit([{ op: "remove", path: selected.path }]);
  editor.select(null);
}

/** @param {Editor} editor */
export function duplicateSelected(editor) {
  const { selected } = editor;
  if (!selected || editor.readOnly || !isPoint(selected.obj)) return;
  const copy = { ...selected.obj, ...add(selected.obj, { x: 30, y: 30 }) };
  addElement(editor, `/${selected.kind}s`, copy);
}

/** @param {Editor} editor */
export function turnSelected(editor) {
  const { selected } = editor;
  if (selected?.kind !== "item" && selected?.kind !== "label") return;
  editor.edit(
    setMembers(selected.path, { rotation: (numberOr(selected.obj.rotation) + 90) % 360 }),
  );
}

/** @param {Editor} editor @param {"undo" | "redo"} step */
export function takeStep(editor, step) {
  if (!editor.mayEdit || editor.past) return;
  // Only the server knows what is still the author's to take back.
  if (editor.api.status === "offline")
    toast(`You are offline. The ${step} will happen when you are back.`);
  const { api } = editor;
  /** @type {PlanEvent[]} */
  const steps = [];
  const stop = api.on("event", (event) => event.kind === step && steps.push(event));
  api[step]()
    .then(({ rev }) => {
      const event = steps.find((each) => each.rev === rev);
      if (event) reportStep(editor, event);
    }, shownAsToast)
    .finally(stop);
}
