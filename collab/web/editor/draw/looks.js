// What a plan's settings say about drawing it. The server's pictures read them in the same way.

import { clamp, layOutLabel, numberOr } from "../geometry.js";
import { NARROW } from "../viewport.js";

/** @import { Design, Label, Open } from "../../client.js" */
/** @import { Editor } from "../editor.js" */

/** By list, the project's setting that hides it. @type {Record<string, string | undefined>} */
const SWITCHES = { items: "showObjects", labels: "showTexts", dimensions: "showDims" };
/** @type {readonly never[]} */
const NOTHING = [];
/** The smallest caption on a phone, in pixels. */
const LEGIBLE = 10;
/** A label is not cut short as a caption is, so one that grew more would bury the plan. */
const MOST_GROWTH = 3;

/** A setting that is absent counts as on. @param {Open} project @param {string} setting */
export const isOn = (project, setting) => project.settings?.[setting] !== false;

/** @param {Open} project @param {string} list */
export const isShown = (project, list) => !SWITCHES[list] || isOn(project, SWITCHES[list]);

/** The elements of a list, unless a setting hides them. @param {{project: Open, design: Design}} plan @param {string} list @returns {readonly any[]} */
export const shownOf = ({ project, design }, list) =>
  isShown(project, list) ? (design[list] ?? NOTHING) : NOTHING;

/** @param {Design} design @param {string} setting */
export const textScale = (design, setting) =>
  clamp(numberOr(design.settings?.[setting]) || 1, 0.1, 10);

/** The least size of text, in cm. It goes in steps, so that most frames of a zoom lay nothing out. @param {Editor} editor */
export const legibleSize = ({ viewport }) =>
  NARROW.matches ? 1.2 ** Math.ceil(Math.log(LEGIBLE / viewport.scale) / Math.log(1.2)) : 0;

/** @param {Editor} editor @param {Label} label */
export function labelScale(editor, label) {
  const scale = textScale(editor.design, "scaleMultiplierComments");
  const { size } = layOutLabel(label, scale);
  return scale * clamp((0.8 * legibleSize(editor)) / (size || 1), 1, MOST_GROWTH);
}

/** The walls of the next floor down, if the plan shows them. @param {{project: Open, floor?: Open}} plan @returns {readonly any[]} */
export function wallsBelow({ project, floor }) {
  if (project.settings?.showFloorsBelow !== true) return NOTHING;
  /** @type {Open[]} */
  const floors = project.floors;
  const levelOf = (/** @type {Open} */ each) => numberOr(each.level, floors.indexOf(each));
  const lower = floors.filter((each) => floor && levelOf(each) < levelOf(floor));
  const [below] = lower.sort((one, other) => levelOf(other) - levelOf(one));
  return below?.designs[0]?.walls ?? NOTHING;
}
