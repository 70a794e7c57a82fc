// An event's clashes, as one of the two sides should hear of them.

import { eachElement } from "./keys.js";

/** @import { ClashReport, PlanEvent } from "./api.js" */
/** @import { Project } from "./plan.js" */

/**
 * @param {PlanEvent} event
 * @param {string} you an author
 * @param {Project[]} projects the plan after the event, and before it for what it removed
 * @returns {ClashReport | undefined} undefined if no clash concerns you
 */
export function clashReport({ rev, author, clashes = [] }, you, projects) {
  const yours = clashes.filter((clash) => author === you || clash.author === you);
  if (yours.length === 0) return undefined;
  /** @type {Map<string | null, {kind: string, design: string | null} | undefined>} */
  const places = new Map(yours.map(({ key }) => [key, undefined]));
  places.set(null, { kind: "project", design: null });
  for (const project of projects) {
    /** @type {string | null} */
    let design = null;
    eachElement(project, { kind: "project", isList: false }, ({ key }, list) => {
      if (list === "designs") design = key;
      else if (list === "floors" || list === "cameras") design = null;
      if (places.has(key) && !places.get(key)) places.set(key, { kind: list.slice(0, -1), design });
    });
  }
  const unknown = { kind: "element", design: null };
  const found = yours.map((clash) => ({ ...clash, ...(places.get(clash.key ?? null) ?? unknown) }));
  return { rev, author, own: author === you, clashes: found };
}
