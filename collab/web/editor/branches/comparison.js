// Puts a state of a plan on show together with its differences from another.

import { isPoint, middleOf } from "../geometry.js";
import { isDrawn } from "./changes.js";

/** @import { Design, Frame } from "../../client.js" */
/** @import { Editor } from "../editor.js" */
/** @import { Comparison, Entry } from "./changes.js" */

const KINDS = ["wall", "surface", "line", "dimension", "item", "label"];

/**
 * @param {Editor} editor @param {Frame} after @param {Comparison} comparison
 * @param {Entry[]} [urgent] to be shown in preference to the changes
 */
export function compare(editor, after, comparison, urgent = []) {
  const { design: shown = editor.api.state.key, comparison: last } = editor.past ?? {};
  const isNew = !last || last.review !== comparison.review;
  const stays = !isNew && comparison.review;
  // Go where the changes are, or it would seem that there are none.
  const places = [urgent, comparison.changes.map(({ entry }) => entry)]
    .map((entries) => entries.flatMap(({ design }) => design?.key ?? []))
    .find((keys) => keys.length);
  const design = stays || !places || places.includes(shown) ? shown : places[0];
  editor.set({
    past: { ...after, design, comparison },
    historyOpen: true,
    tool: "select",
    selection: [],
    draft: [],
  });
  if (design !== shown || (isNew && comparison.review)) fit(editor);
}

/** Go to the design that these are in, and to the first of them. @param {Editor} editor @param {Entry[]} entries */
export function goTo(editor, entries) {
  const { past, viewport } = editor;
  const design = entries[0].design?.key;
  if (!past || !design) return;
  editor.set({
    past: design === past.design ? past : { ...past, design },
    selection: entries.filter(isDrawn).map(({ obj }) => obj.key),
  });
  if (design !== past.design) fit(editor);
  const point = isDrawn(entries[0]) && middleOf(entries[0]);
  if (isPoint(point) && !viewport.shows(point)) viewport.centreOn(point);
}

/** To the building and all that changed, without the notes around them. @param {Editor} editor */
function fit({ past, design, viewport }) {
  const changed = (past?.comparison?.changes ?? [])
    .flatMap(({ before, after }) => [before ?? [], after ?? []].flat())
    .filter((entry) => entry.design?.key === past?.design);
  const lists = KINDS.map((kind) => [
    `${kind}s`,
    [
      ...(kind === "wall" || !design.walls.length ? design[`${kind}s`] : []),
      ...changed.filter((entry) => entry.kind === kind).map(({ obj }) => obj),
    ],
  ]);
  viewport.fit(/** @type {Design} */ (Object.fromEntries(lists)));
}
