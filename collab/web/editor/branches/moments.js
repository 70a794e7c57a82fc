// The part of the History panel that tells how two moments differ.

import { request } from "../../client.js";
import { html, isPressed, setChildren, whenChanged } from "../dom.js";
import { iconButton } from "../icons.js";
import { token } from "../identity.js";
import { reporting } from "../panels/toast.js";
import { changeList } from "./change-list.js";
import { changesBetween } from "./changes.js";
import { compare } from "./comparison.js";

/** @import { Frame } from "../../client.js" */
/** @import { Editor } from "../editor.js" */
/** @import { Comparison } from "./changes.js" */

const OTHERS_LEFT_OUT = "What others did meanwhile is left out.";

/** @param {Editor} editor */
export function momentsCompared(editor) {
  const [heading, list] = [html("b", { class: "grow" }), html("div", { class: "changes" })];
  const save = iconButton("download", "Save as a picture", reporting(download));
  const node = html(
    "section",
    { class: "compared", "aria-label": "Differences", hidden: true },
    html("div", { class: "check" }, heading, save),
    list,
  );
  let [from, to, isPart] = [0, 0, false];

  /** @param {Frame[]} frames in either order @param {Comparison} [part] of their difference, to show alone */
  function show(frames, part) {
    const [earlier, later] = frames.toSorted((a, b) => a.rev - b.rev);
    const before = earlier.project;
    [from, to, isPart] = [earlier.rev, later.rev, Boolean(part)];
    compare(editor, later, part ?? { before, changes: changesBetween(before, later.project) });
  }

  async function download() {
    const query = { format: "svg", from, rev: to, ...editor.indexes };
    const response = await request(`v1/plans/${editor.plan}/export`, { token, query });
    const href = URL.createObjectURL(await response.blob());
    html("a", { href, download: `${editor.plan} ${from} to ${to}.svg` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  function render() {
    const { comparison } = editor.past ?? {};
    node.hidden = !comparison || Boolean(comparison.review);
    if (!comparison || node.hidden) return void setChildren(list);
    const isPair = from !== to;
    const hint = isPair ? "These two moments are the same." : "Click another line, or scrub.";
    const title = isPair ? `From revision ${from} to ${to}` : `Compare revision ${to} with…`;
    setChildren(heading, title);
    save.disabled = !comparison.changes.length;
    save.hidden = isPart; // The server's picture would show everyone's changes.
    setChildren(
      list,
      isPart && html("p", { class: "muted" }, OTHERS_LEFT_OUT),
      ...changeList(editor, comparison),
      save.disabled && html("p", { class: "muted" }, hint),
    );
  }
  const refresh = whenChanged(() => [editor.past?.comparison && editor.past], render);
  editor.onFrame(() => isPressed(list) || refresh());
  return { node, show };
}
