import { Cache } from "./cache.js";
import { planUrl } from "./http.js";
import { Journal, defaultStorage } from "./journal.js";
import { newKey } from "./keys.js";
import { Leftovers } from "./leftovers.js";
import { PlanApi } from "./plan-api.js";
import { Session } from "./session.js";

/** @import { Api, ConnectOptions } from "./api.js" */

/** @param {ConnectOptions} options @returns {Promise<Api>} */
export async function connect(options) {
  const { name, user, signal } = options;
  const url = planUrl(options);
  const storage = options.storage === undefined ? defaultStorage() : options.storage;
  const client = `${Date.now().toString(36)}-${newKey()}`;
  const journal = new Journal(storage, url, { client, name, user });
  await journal.lock();
  const session = new Session(url, options, journal);
  const leftovers = new Leftovers(url, options, storage, session);
  if (Cache.isWanted(options)) new Cache(url, options, session);

  const abort = () => session.close();
  signal?.addEventListener("abort", abort);
  try {
    if (signal?.aborted) abort();
    await session.start();
    // Before the caller has the plan, so that it includes them and new edits come after them.
    await leftovers.start();
    if (session.closed) throw session.error;
  } catch (error) {
    session.close();
    throw error;
  } finally {
    signal?.removeEventListener("abort", abort);
  }
  return new PlanApi(session, leftovers, options.design);
}
