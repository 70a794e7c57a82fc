// The differences of a comparison, drawn over the plan.

import { setChildren, svg, whenChanged } from "../dom.js";
import { drawLabel, textBoxes } from "../draw/annotations.js";
import { drawItem } from "../draw/items.js";
import { textScale } from "../draw/looks.js";
import { highlight } from "../draw/marks.js";
import { polyline } from "../draw/paths.js";
import { drawName, layOutName } from "../draw/rooms.js";
import {
  TIPS,
  add,
  clamp,
  direction,
  distance,
  dot,
  isPoint,
  leftOf,
  middleOf,
  numberOr,
  subtract,
} from "../geometry.js";
import { toast } from "../panels/toast.js";
import { explain, nameOf } from "../words.js";
import { Captions } from "./captions.js";
import { isDrawn, isRoom, motionOf, sizeOf } from "./changes.js";
import { entryOf } from "./disputes.js";
import { namesOf, sizesOf, versionOf } from "./wording.js";

/** @import { Child } from "../dom.js" */
/** @import { Editor, Found } from "../editor.js" */
/** @import { Change, Entry } from "./changes.js" */
/** @import { Conflict, Review } from "./review.js" */

/** In pixels. */
const SHORTEST_ARROW = 12;
const SHORTEST_WITH_ARROW = 45;
const BARB = 6;
const SMALLEST_TEXT = 10;
const LARGEST_TEXT = 14;
/** In m². As on the plain plan, a smaller one without a name has no figure. */
const SMALLEST_ROOM = 0.5;
export const SIDES = /** @type {const} */ (["ours", "theirs"]);

/** @param {Editor} editor */
export function differences(editor) {
  const [shapes, captions] = [svg("g"), svg("g")];
  const world = svg("g", {}, shapes, captions);
  const { viewport } = editor;

  function render() {
    const { comparison } = editor.past ?? {};
    document.body.classList.toggle("comparing", Boolean(comparison));
    const changes = (comparison?.changes ?? []).filter(
      ({ before, after }) => isHere(editor, before) || isHere(editor, after),
    );
    const { review } = comparison ?? {};
    const placed = new Captions(viewport.scale);
    const contested = review?.disputes.flatMap((each) => dispute(editor, review, each, placed));
    setChildren(
      shapes,
      ...changes.flatMap((change) => marks(editor, change)),
      ...(comparison ? roomNames(editor, changes, placed) : []),
      ...(contested ?? []),
    );
    setChildren(captions, ...placed.nodes);
  }
  const inputs = () => [editor.past, editor.past?.comparison?.review?.choices, viewport.scale];
  editor.onFrame(whenChanged(() => (editor.past?.comparison ? inputs() : []), render));
  editor.onFrame(
    whenChanged(
      () => [Boolean(editor.past?.comparison) && viewport.transform],
      () => world.setAttribute("transform", viewport.transform),
    ),
  );
  return svg("svg", { class: "differences" }, world);
}

/** @param {Editor} editor @param {Entry} [entry] @returns {entry is Entry} */
const isHere = ({ past }, entry) => !!entry && isDrawn(entry) && entry.design?.key === past?.design;

/** @param {Editor} editor @param {Entry} entry @param {string} look */
function outline(editor, entry, look) {
  const node = highlight(editor, /** @type {Found} */ ({ ...entry, path: "" }), `mark ${look}`);
  node.dataset.of = entry.obj.key;
  return node;
}

/** @param {Editor} editor @param {Change} change @returns {Child[]} */
function marks(editor, { what, entry, before, after }) {
  if (what === "resized" && entry.kind === "wall" && before) return stretches(before, entry);
  const hasLeft = what !== "changed" && !(entry.kind === "area" && after);
  const [was, is] = [hasLeft && isHere(editor, before) && before, isHere(editor, after) && after];
  return [
    was && what === "removed" && ghost(editor, was),
    was && outline(editor, was, `${what} earlier`),
    is && outline(editor, is, what),
    was && is && what === "moved" && entry.kind !== "opening" && arrow(editor, was, is),
  ];
}

/** What an outline alone would not tell. @param {Editor} editor @param {Entry} entry */
function ghost({ design }, { kind, obj }) {
  const scale = textScale(design, "scaleMultiplierComments");
  const node = kind === "item" ? drawItem(obj) : kind === "label" ? drawLabel(obj, scale) : null;
  return node && svg("g", { class: "ghost" }, node);
}

/** Only the pieces that a wall gained or lost, as most of it stands. @param {Entry} before @param {Entry} after */
function stretches({ obj: old }, { obj: now }) {
  const thickness = Math.max(numberOr(now.thickness), 2);
  const left = thickness * numberOr(now.balance, 0.5);
  const along = direction(now.a, now.b);
  return TIPS.filter((tip) => distance(old[tip], now[tip]) > 0).map((tip) => {
    const hasGrown = dot(subtract(now[tip], old[tip]), along) > 0 === (tip === "b");
    const side = (/** @type {number} */ by) =>
      [old[tip], now[tip]].map((end) => add(end, leftOf(along), by));
    return svg("path", {
      class: `mark resized of-wall${hasGrown ? "" : " earlier"}`,
      d: `${polyline([...side(left), ...side(left - thickness).toReversed()])}Z`,
      "data-of": now.key,
    });
  });
}

/** @param {Editor} editor @param {Entry} before @param {Entry} after */
function arrow({ viewport }, before, after) {
  const [from, middle] = [middleOf(before), middleOf(after)];
  const isSlight = after.kind === "wall" && after.obj.length * viewport.scale < SHORTEST_WITH_ARROW;
  if (!from || !middle || isSlight) return null;
  // Square to a wall, whose middle also shifts when it grows.
  const across = after.kind === "wall" && leftOf(direction(after.obj.a, after.obj.b));
  const to = across ? add(from, across, dot(subtract(middle, from), across)) : middle;
  if (distance(from, to) * viewport.scale < SHORTEST_ARROW) return null;
  const [back, size] = [direction(to, from), BARB / viewport.scale];
  const [left, right] = [0.6, -0.6].map((by) => add(add(to, back, size), leftOf(back), by * size));
  return svg("path", { class: "arrow", d: polyline([from, to]) + polyline([left, to, right]) });
}

/**
 * These stand in for the plan's own, which know only one size. Where they crowd, those of the
 * smallest rooms wait for a closer zoom.
 * @param {Editor} editor @param {Change[]} changes @param {Captions} captions
 */
function roomNames(editor, changes, captions) {
  const { design, units, viewport } = editor;
  const [scale, texts] = [textScale(design, "areaLabelMultiplier"), textBoxes(editor)];
  const layOut = (/** @type {any} */ room) => layOutName(room, units, { scale, least: 0 }, texts);
  const rooms = changes.filter(({ entry }) => isRoom(entry));
  const told = new Set(rooms.map(({ key }) => key));
  for (const change of rooms.sort((a, b) => sizeOf(b.entry) - sizeOf(a.entry))) {
    const { entry, what } = change;
    const layout = layOut({ ...entry.obj, showAreaLabel: true });
    const at = layout?.box.centre ?? middleOf(entry);
    const size = clamp((layout?.fontSize ?? 0) * viewport.scale, SMALLEST_TEXT, LARGEST_TEXT);
    const isNamed = [change.before, entry].some((each) => each && nameOf(each.obj));
    const rows = [isNamed ? namesOf(change) : "", sizesOf(change, units)].filter(Boolean);
    const isShaft = !isNamed && sizeOf(entry) < SMALLEST_ROOM;
    if (isPoint(at) && !isShaft) captions.add(at, rows, { class: `caption ${what}` }, { size });
  }
  return [...design.surfaces, ...design.areas]
    .filter(({ key }) => !told.has(key))
    .map((room) => drawName(room, layOut(room)));
}

/**
 * Both versions, each to be clicked.
 * @param {Editor} editor @param {Review} review @param {Conflict[]} conflicts @param {Captions} captions
 */
function dispute(editor, review, conflicts, captions) {
  const [first] = conflicts;
  const { ours, theirs } = first;
  const areApart = Boolean(ours && theirs && motionOf(ours, theirs) === "moved");
  const [keys, choice] = [conflicts.map(({ key }) => key), review.choices.get(first.key)];
  const places = SIDES.map((side) => middleOf(first[side] ?? entryOf(first)));
  return SIDES.flatMap((side, index) => {
    if (!isHere(editor, first[side] ?? entryOf(first))) return [];
    const look = `${side} ${!choice ? "open" : choice === side ? "chosen" : "declined"}`;
    const clickable = {
      "data-side": side,
      // The stage would capture the pointer, and the click with it.
      onpointerdown: (/** @type {Event} */ event) => event.stopPropagation(),
      onclick: () => review.choose(side, keys).catch((error) => toast(explain(error))),
    };
    const version = versionOf(first, side, editor.units);
    const name = review.proposal.sides?.[side] ?? side;
    const [at, other] = [places[index], places[1 - index]];
    if (at && other) {
      // Side by side, each stands on the outside.
      const away = subtract(at, other);
      const lean = areApart && Math.abs(away.x) > Math.abs(away.y) ? Math.sign(away.x) : 0;
      const rows = [version ? `${name}: ${version}` : name];
      captions.add(at, rows, { class: `caption ${look}`, ...clickable }, { lean, isNeeded: true });
    }
    // Versions in one place have one outline, and only their captions tell them apart.
    if (!areApart && ours && theirs && side !== (choice ?? "ours")) return [];
    const shapes = conflicts.map((each) => each[side] && outline(editor, each[side], look));
    return [svg("g", areApart ? clickable : {}, ...shapes)];
  });
}
