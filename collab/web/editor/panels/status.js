// Whether the user's work is safe, and what went wrong.

import { html, setText } from "../dom.js";
import { counted, explain } from "../words.js";
import { isOnline, toldInPlace } from "./outcome.js";
import { refusalList } from "./refusals.js";
import { toast } from "./toast.js";

/** @import { Api, Recovered } from "../../client.js" */
/** @import { Editor } from "../editor.js" */

const STANDING = { viewer: "View only", commenter: "Can comment", editor: "Saved", owner: "Saved" };
const STORAGE_FULL =
  "This browser’s storage is full or blocked. Keep this tab open until your edits are saved.";

/** Whether closing the tab would lose work. While saving, that is so only for a moment. @param {Api} api */
const isAtRisk = ({ durable, status }) =>
  !durable && (status === "offline" || status === "unauthorized");

/** @param {Editor} editor */
export function statusPill(editor) {
  const { api } = editor;
  const pill = html("span", { class: "status", role: "status" });
  editor.onFrame(() => {
    const unsaved = api.pending ? ` · ${counted(api.pending, "unsaved edit")}` : "";
    const text = {
      saved: STANDING[api.role],
      saving: "Saving…",
      offline: `Offline${unsaved}`,
      unauthorized: `Link expired${unsaved}`,
      closed: api.error?.code === "not_found" ? "Plan deleted" : "Disconnected",
    }[api.status];
    const atRisk = isAtRisk(api);
    setText(pill, atRisk ? `${text} · Storage full` : text);
    const look = atRisk ? "full" : api.status;
    if (pill.dataset.status !== look) pill.dataset.status = look;
  });
  return pill;
}

/** @param {Editor} editor */
export function reportFailures(editor) {
  const [{ api }, list] = [editor, refusalList(editor)];
  /** Whether edits that waited for a connection are still being answered. */
  let isCatchingUp = api.status === "offline";
  api.on("refused", (problem) => {
    // What is refused while offline was done just now.
    if (isCatchingUp && (problem.ops || isOnline(editor))) list(problem);
    else if (!toldInPlace.has(problem)) toast(explain(problem));
  });
  api.on("status", (status) => {
    if (status === "offline" || status === "unauthorized") isCatchingUp = true;
    // The last refusal comes just after the status.
    if (status === "saved") setTimeout(() => (isCatchingUp &&= api.status !== "saved"));
  });

  let reported = api.error?.code;
  let hasWarned = false;
  api.on("status", () => {
    if (!api.durable && !hasWarned) toast(STORAGE_FULL);
    hasWarned ||= !api.durable;
    if (api.error && api.error.code !== reported) toast(explain(api.error));
    reported = api.error?.code;
  });

  /** @param {Recovered} report @param {string} source */
  function reportRecovered({ stored, refused }, source) {
    if (stored) toast(`Saved ${counted(stored, "edit")} from ${source}.`);
    for (const problem of refused) list(problem);
  }
  reportRecovered(api.recovered, "your last visit");
  api.on("recovered", (report) => reportRecovered(report, "a tab that was closed"));

  addEventListener("beforeunload", (event) => api.durable || event.preventDefault());
}
