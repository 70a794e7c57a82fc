// How many steps an author can undo and redo. The server says so in its welcome, and these are
// its rules (`Ledger._note_step`) for the events after that.

/** @typedef {{undo: number, redo: number, group?: string | null}} Steps */

/** A node of the first release does not say. Then both may work, until one is refused. @type {Steps} */
export const UNKNOWN_STEPS = { undo: Infinity, redo: Infinity };
const MOST_STEPS = 1000;

/**
 * @param {Steps} steps
 * @param {string} kind an event's kind, or a command's type
 * @param {{group?: string | null, ops?: readonly unknown[]}} step
 * @returns {Steps}
 */
export function stepsAfter(steps, kind, { group, ops }) {
  const { undo, redo } = steps;
  if (kind === "undo") return undo ? { undo: undo - 1, redo: redo + 1 } : steps;
  if (kind === "redo") return redo ? { undo: undo + 1, redo: redo - 1 } : steps;
  const changesNothing = kind === "patch" && !ops?.length;
  if (changesNothing || (group != null && group === steps.group)) return steps;
  return { undo: Math.min(undo + 1, MOST_STEPS), redo: 0, group };
}
