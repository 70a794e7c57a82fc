import { planUrl } from "./http.js";
import { Journal, defaultStorage } from "./journal.js";
import { newKey } from "./keys.js";
import { PlanApi } from "./plan-api.js";
import { Session } from "./session.js";
import { claimsOf, currentToken } from "./tokens.js";

/** @import { Api, ClashReport, ConnectOptions, Problem } from "./api.js" */

/** @param {ConnectOptions} options @returns {Promise<Api>} */
export async function connect(options) {
  const url = planUrl(options);
  const storage = options.storage === undefined ? defaultStorage() : options.storage;
  // First, so that the state includes them and new edits come after them.
  const recovered = await recover(url, options, storage);
  const client = `${Date.now().toString(36)}-${newKey()}`;
  const journal = new Journal(storage, url, { client, name: options.name });
  await journal.lock();
  const session = new Session(url, options, journal);
  try {
    await session.start(options.signal);
  } catch (error) {
    session.close();
    throw error;
  }
  return new PlanApi(session, options.design, recovered);
}

/**
 * Send what closed tabs left behind, each queue under its own client id, so that the server
 * can tell which commands it already has.
 * @param {string} url @param {ConnectOptions} options @param {Storage | null} storage
 */
async function recover(url, options, storage) {
  /** @type {{stored: number, refused: Problem[], clashes?: ClashReport[]}} */
  const recovered = { stored: 0, refused: [] };
  for (const journal of Journal.all(storage, url)) {
    // Another user's edits in this browser wait for that user.
    if (journal.owner.subject !== claimsOf(await currentToken(options.token)).sub) continue;
    if (!(await journal.lock())) continue;
    const session = new Session(url, options, journal);
    const answers = Promise.allSettled(
      journal.read().map((command) => session.outbox.adopt(command)),
    );
    const stop = () => session.close();
    session.events.on("status", (status) => status === "unauthorized" && stop());
    session.events.on("refused", (problem) => recovered.refused.push(problem));
    session.events.on("clash", (report) => (recovered.clashes ??= []).push(report));
    options.signal?.addEventListener("abort", stop);
    // If the server says no, the records stay, and the caller's own connection hears why.
    await session.start(options.signal).catch(stop);
    recovered.stored += (await answers).filter(({ status }) => status === "fulfilled").length;
    options.signal?.removeEventListener("abort", stop);
    stop();
  }
  return recovered;
}
