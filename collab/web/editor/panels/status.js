// Whether the user's work is safe, and what went wrong.

import { html, setText } from "../dom.js";
import { counted, explain } from "../words.js";
import { toast } from "./toast.js";

/** @import { Editor } from "../editor.js" */

/** @param {Editor} editor */
export function statusPill(editor) {
  const { api } = editor;
  const pill = html("span", { class: "status", role: "status" });
  editor.onFrame(() => {
    const unsaved = api.pending ? ` · ${counted(api.pending, "unsaved edit")}` : "";
    const text = {
      saved: api.role === "viewer" ? "View only" : "Saved",
      saving: "Saving…",
      offline: `Offline${unsaved}`,
      unauthorized: `Link expired${unsaved}`,
      closed: api.error?.code === "not_found" ? "Plan deleted" : "Disconnected",
    }[api.status];
    setText(pill, text);
    if (pill.dataset.status !== api.status) pill.dataset.status = api.status;
  });
  return pill;
}

/** @param {Editor} editor */
export function reportFailures({ api }) {
  api.on("refused", (problem) => toast(explain(problem)));

  let reported = api.error?.code;
  api.on("status", () => {
    if (api.error && api.error.code !== reported) toast(explain(api.error));
    reported = api.error?.code;
  });

  const { stored, refused } = api.recovered;
  if (stored) toast(`Saved ${counted(stored, "edit")} from your last visit.`);
  if (refused.length)
    toast(`${counted(refused.length, "edit")} from your last visit no longer fitted the plan.`);

  addEventListener("beforeunload", (event) => api.durable || event.preventDefault());
}
