// The page that the editor is mounted in, if it is not a page of its own.

import { toast } from "./panels/toast.js";

/**
 * @typedef {object} Host
 * @property {string} [name]
 * @property {string} [token] the last that it gave
 * @property {(plan: string) => void} [onOpenPlan]
 */

/** @type {Host | null} */
export let host = null;

/** @param {Host} given */
export function setHost(given) {
  host = given;
}

/** Go to another plan. In a host's page, only the host can. @param {string} plan @param {string} [design] */
export function openPlan(plan, design) {
  if (!host) location.assign(design ? `${plan}?design=${design}` : plan);
  else if (host.onOpenPlan) host.onOpenPlan(plan);
  else toast(`The plan’s id is ${plan}.`, { stays: true });
}
