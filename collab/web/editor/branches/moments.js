// The part of the History panel that tells how two moments differ.

import { request } from "../../client.js";
import { html, isPressed, setChildren, whenChanged } from "../dom.js";
import { iconButton } from "../icons.js";
import { token } from "../identity.js";
import { reporting } from "../panels/toast.js";
import { changeList } from "./change-list.js";
import { changesBetween, entriesOf } from "./changes.js";
import { compare } from "./comparison.js";

/** @import { Frame } from "../../client.js" */
/** @import { Editor } from "../editor.js" */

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
  let [from, to] = [0, 0];

  /** In either order. @param {Frame[]} frames */
  function show(...frames) {
    const [earlier, later] = frames.toSorted((a, b) => a.rev - b.rev);
    const before = earlier.project;
    [from, to] = [earlier.rev, later.rev];
    compare(editor, later, { before, changes: changesBetween(before, later.project) });
  }

  async function download() {
    const query = { format: "svg", from, rev: to, design: designIndex() };
    const response = await request(`v1/plans/${editor.plan}/export`, { token, query });
    const href = URL.createObjectURL(await response.blob());
    html("a", { href, download: `${editor.plan} ${from} to ${to}.svg` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  function designIndex() {
    const { floor, obj } = entriesOf(editor.project).get(editor.past?.design ?? "") ?? {};
    return floor?.designs.indexOf(obj) || undefined;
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
    setChildren(
      list,
      ...changeList(editor, comparison),
      save.disabled && html("p", { class: "muted" }, hint),
    );
  }
  const refresh = whenChanged(() => [editor.past?.comparison && editor.past], render);
  editor.onFrame(() => isPressed(list) || refresh());
  return { node, show };
}
