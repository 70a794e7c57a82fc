// Copy and paste. The clipboard holds JSON, so it carries elements to other floors, plans and servers.

import { newKey } from "../client.js";
import { removeSelected, setMembers } from "./actions.js";
import { shownAsToast } from "./editor.js";
import { add, boundsOf, distance, isPoint, pointsOf, roundTo, subtract } from "./geometry.js";
import { shiftedPoint, shiftedPoly } from "./moving.js";
import { toast } from "./panels/toast.js";
import { isBeyondRepair, withoutQuirks } from "./quirks.js";

/** @import { Op, Open, Point } from "../client.js" */
/** @import { Editor } from "./editor.js" */

/**
 * @typedef {object} Cutting
 * @property {"collab-elements"} type
 * @property {string} from the plan and design
 * @property {Record<string, Open[]>} lists
 * @property {{centroid: Point, members: Open}[]} rooms what the rooms among these walls were like
 */

const LISTS = ["walls", "surfaces", "items", "labels", "lines", "dimensions"];
const ROOM_MEMBERS = ["customName", "name", "role", "color", "showAreaLabel", "showSurfaceArea", "name_x", "name_y"];
const BESIDE = { x: 30, y: 30 };
/** Between a copy with walls and all that is drawn, in cm. */
const CLEARANCE = 100;

/** @param {Editor} editor */
const placeOf = (editor) => `${editor.plan} ${editor.design.key}`;

/** @param {Editor} editor @returns {Cutting | undefined} */
function cut(editor) {
  const chosen = editor.allSelected;
  const of = (/** @type {string} */ list) =>
    chosen
      .filter(({ kind, obj }) => `${kind}s` === list && pointsOf(obj).length)
      .map(({ obj }) => obj);
  const lists = Object.fromEntries(LISTS.map((list) => [list, of(list)]));
  if (LISTS.every((list) => lists[list].length === 0)) return undefined;
  const bounded = new Set(lists.walls.flatMap(({ left, right }) => [left?.area, right?.area]));
  const rooms = editor.design.areas
    .filter(({ key }) => bounded.has(key))
    .map((area) => {
      const members = ROOM_MEMBERS.flatMap((name) =>
        area[name] == null ? [] : [[name, area[name]]],
      );
      // With no name at all, a room would be given its type's.
      const unnamed = area.role != null && { name: "" };
      return { centroid: area.centroid, members: { ...unnamed, ...Object.fromEntries(members) } };
    });
  return { type: "collab-elements", from: placeOf(editor), lists, rooms };
}

/** The clipboard may hold anything. @param {Editor} editor @param {string} text @returns {Cutting | undefined} */
function read(editor, text) {
  // A copy may keep the quirks of an original that is in this plan.
  const designs = editor.project.floors.flatMap((floor) => floor.designs);
  const originals = new Set(
    designs.flatMap((d) => LISTS.flatMap((list) => d[list])).map((e) => e.key),
  );
  try {
    const { type, from, lists, rooms } = JSON.parse(text);
    if (type !== "collab-elements") return undefined;
    /** @param {string} list @returns {Open[]} */
    const usable = (list) =>
      lists[list].flatMap((/** @type {Open} */ element) => {
        if (pointsOf(element).length === 0) return [];
        if (originals.has(element.key)) return [element];
        return isBeyondRepair(element) ? [] : [withoutQuirks(element)];
      });
    return {
      type,
      from,
      lists: Object.fromEntries(LISTS.map((list) => [list, usable(list)])),
      rooms: rooms.filter((/** @type {Open} */ room) => isPoint(room.centroid) && room.members),
    };
  } catch {
    return undefined;
  }
}

/** @param {Open} element @param {Point} by */
function shifted(element, by) {
  const copy = isPoint(element) ? shiftedPoint(element, by) : { ...element };
  for (const name of ["a", "b", "c"])
    if (isPoint(copy[name])) copy[name] = shiftedPoint(copy[name], by);
  if (copy.poly) copy.poly = shiftedPoly(copy, by);
  return copy;
}

/** @param {Editor} editor @param {Cutting} cutting @param {Point} by */
async function paste(editor, { lists, rooms }, by) {
  const { api } = editor;
  const group = newKey();
  /** @type {Op[]} */
  const ops = LISTS.flatMap((list) =>
    lists[list].map((each) => ({ op: "add", path: `/${list}/-`, value: shifted(each, by) })),
  );
  const before = api.state;
  const stored = api.patch(ops, { group });
  editor.useTool("select");
  const added = LISTS.flatMap((list) => api.state[list].slice(before[list].length));
  editor.set({ selection: added.map(({ key }) => key) });
  if (!editor.viewport.shows(extentOf(added).centre)) editor.viewport.fit(api.state);
  await stored;

  // Rooms come from the server, and only then can they get their names back.
  const areas = api.state.key === before.key ? api.state.areas : [];
  const known = new Set(before.areas.map(({ key }) => key));
  const named = rooms.flatMap(({ centroid, members }) => {
    const at = add(centroid, by);
    const area = areas.find((each) => !known.has(each.key) && distance(each.centroid, at) < 1);
    return area ? setMembers(`/areas/@${area.key}`, members) : [];
  });
  if (named.length) await api.patch(named, { group });
}

/** @param {readonly Open[]} elements */
const extentOf = (elements) => boundsOf(elements.flatMap(pointsOf));

/** Copied walls that crossed the others would cut up their rooms. @param {Editor} editor @param {Cutting} cutting */
function beside(editor, { lists }) {
  if (!editor.design.walls.length || !lists.walls.length) return BESIDE;
  const [all, own] = [editor.movable, Object.values(lists).flat()].map(extentOf);
  const x = all.centre.x + all.width / 2 + CLEARANCE - (own.centre.x - own.width / 2);
  return { x: roundTo(x, editor.units.grid), y: 0 };
}

/**
 * On another floor or plan, things go where they were, so that floors line up. On their own floor
 * they go to the pointer, unless they would land on their originals.
 * @param {Editor} editor @param {Cutting} cutting
 */
function offsetFor(editor, cutting) {
  const { centre } = extentOf(Object.values(cutting.lists).flat());
  const isInSight = editor.viewport.shows(centre);
  const isFromAfar = !isInSight && !editor.isBlank && !cutting.from.startsWith(`${editor.plan} `);
  if (cutting.from !== placeOf(editor) && !isFromAfar) return { x: 0, y: 0 };
  const { x, y } = subtract(editor.cursor ?? (isInSight ? centre : editor.viewport.centre), centre);
  const { width, height } = extentOf(cutting.lists.walls.filter(({ key }) => editor.find(key)));
  if (Math.abs(x) <= width && Math.abs(y) <= height) return beside(editor, cutting);
  if (Math.hypot(x, y) < BESIDE.x && isInSight) return beside(editor, cutting);
  return { x: roundTo(x, editor.units.grid), y: roundTo(y, editor.units.grid) };
}

/** @param {Editor} editor */
export function duplicateSelected(editor) {
  const cutting = editor.readOnly ? undefined : cut(editor);
  if (cutting) paste(editor, cutting, beside(editor, cutting)).catch(shownAsToast);
}

/** @param {Editor} editor @param {(event: Event) => boolean} isTyping */
export function listenToClipboard(editor, isTyping) {
  for (const type of /** @type {const} */ (["copy", "cut"])) {
    document.addEventListener(type, (event) => {
      if (isTyping(event) || !editor.selection.length || `${getSelection()}`) return;
      const cutting = cut(editor);
      if (!cutting) return toast("Rooms, doors and windows are copied with their walls.");
      event.preventDefault();
      event.clipboardData?.setData("text/plain", JSON.stringify(cutting));
      if (type === "cut") removeSelected(editor);
    });
  }
  document.addEventListener("paste", (event) => {
    if (isTyping(event) || editor.readOnly) return;
    const cutting = read(editor, event.clipboardData?.getData("text/plain") ?? "");
    if (!cutting || LISTS.every((list) => cutting.lists[list].length === 0)) return;
    event.preventDefault();
    paste(editor, cutting, offsetFor(editor, cutting)).catch(shownAsToast);
  });
}
