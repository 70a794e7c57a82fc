// The history panel: who did what, and the way back to it.

import { request } from "../../client.js";
import { html, isPressed, setChildren, whenChanged } from "../dom.js";
import { button, icon, iconButton } from "../icons.js";
import { token, userName } from "../identity.js";
import { timeOf } from "../words.js";
import { ask } from "./dialog.js";
import { avatar } from "./people.js";
import { scrubber } from "./scrubber.js";
import { Timeline } from "./timeline.js";
import { reporting, toast } from "./toast.js";

/** @import { Editor } from "../editor.js" */

const ROWS_AT_A_TIME = 100;
/** While others edit, the list is brought up to date this often, in ms. */
const REFRESH = 400;

/** @param {Editor} editor */
export function historyPanel(editor) {
  const { api, plan } = editor;
  let timeline = new Timeline(plan);
  let rowLimit = ROWS_AT_A_TIME;
  /** Loads take turns, as each builds on the one before. @type {Promise<unknown>} */
  let loading = Promise.resolve();
  let refreshDue = false;
  let wantedRev = 0;

  /** @param {() => Promise<void>} work */
  const load = (work) => (loading = loading.then(reporting(work)).then(() => editor.redraw()));
  const refresh = () => load(() => timeline.catchUp(api.rev));
  const shownRev = () => editor.past?.rev ?? api.rev;

  /** @param {number} rev */
  async function show(rev) {
    wantedRev = rev;
    const past = rev >= api.rev ? null : await timeline.frameAt(rev);
    // A frame that had to be fetched may come after the user has moved on.
    if (!editor.historyOpen || rev !== wantedRev) return;
    editor.set({ past, draft: [] });
    // Go where the change happened, or it would seem that nothing did.
    const [, floor, design] =
      past?.event?.ops[0]?.path.match(/^\/floors\/(\d+)\/designs\/(\d+)/) ?? [];
    const key = past?.project.floors[+floor]?.designs[+design]?.key;
    if (key && api.project.floors.some(({ designs }) => designs.some((d) => d.key === key)))
      editor.showDesign(key);
  }

  /** @param {string} route @param {object} json */
  const post = async (route, json) =>
    (
      await request(`v1/plans/${plan}/${route}`, {
        token,
        method: "POST",
        json,
        query: { author: userName() },
      })
    ).json();

  async function nameVersion() {
    const rev = shownRev();
    const name = await ask({ title: "Name this version", label: "Name", action: "Save" });
    if (name) await post("versions", { name, rev }).then(refresh);
  }

  async function restore() {
    await post("restore", { rev: shownRev() });
    editor.set({ past: null });
    toast("Restored. Undo takes it back.");
  }

  async function fork() {
    const { id } = await post("fork", { rev: shownRev() });
    location.assign(id);
  }

  const actions = {
    name: button("flag", "Name it", reporting(nameVersion)),
    fork: button("fork", "Fork", reporting(fork)),
    restore: button("history", "Restore", reporting(restore), "primary"),
  };
  const list = html("div", { class: "steps-list" });
  const panel = html(
    "aside",
    { class: "panel card history", "aria-label": "History", hidden: true },
    html(
      "header",
      {},
      html("h2", {}, "History"),
      iconButton("close", "Close history", () => editor.set({ historyOpen: false })),
    ),
    html("div", { class: "buttons" }, ...Object.values(actions)),
    list,
  );

  /** @param {number} first @param {number} rev @param {Node} mark @param {string} title @param {string} note */
  const row = (first, rev, mark, title, note) =>
    html(
      "button",
      {
        class: "quiet step",
        "data-first": first,
        "data-rev": rev,
        onclick: reporting(() => show(rev)),
      },
      mark,
      html("span", {}, html("b", {}, title), html("small", {}, note)),
    );

  function renderRows() {
    const { steps, versions, first, frames } = timeline;
    const earlier = () => {
      rowLimit += ROWS_AT_A_TIME;
      load(async () => (rowLimit > steps.length && first > 0 ? timeline.reachBack() : undefined));
    };
    const hasMore = steps.length > rowLimit || first > 0;
    setChildren(
      list,
      versions.length > 0 && html("h3", {}, "Named versions"),
      ...versions
        .toSorted((a, b) => b.rev - a.rev)
        .map(({ name, rev, author, time }) =>
          row(rev, rev, icon("flag"), name, `${author} · ${timeOf(time)}`),
        ),
      html("h3", {}, frames.length ? "Changes" : "Loading…"),
      ...steps
        .slice(-rowLimit)
        .toReversed()
        .map((step) =>
          row(
            step.first,
            step.rev,
            avatar(step.author),
            timeline.describe(step),
            `${step.author} · ${timeOf(step.time)}`,
          ),
        ),
      hasMore && html("button", { onclick: earlier }, "Show earlier changes"),
      !hasMore &&
        frames.length > 0 &&
        row(0, 0, icon("plus"), "The plan was created", "The start of its history"),
    );
  }

  function markShown() {
    for (const node of list.querySelectorAll("button")) {
      const shown =
        Number(node.dataset.first) <= shownRev() && shownRev() <= Number(node.dataset.rev);
      node.setAttribute("aria-pressed", `${shown}`);
    }
    actions.name.hidden = actions.restore.hidden = !editor.mayEdit;
    actions.restore.disabled = !editor.past;
    actions.fork.hidden = api.role !== "owner";
  }

  function toggle() {
    panel.hidden = !editor.historyOpen;
    if (editor.historyOpen) return void refresh();
    [timeline, rowLimit] = [new Timeline(plan), ROWS_AT_A_TIME];
    editor.set({ past: null });
  }

  function refreshSoon() {
    if (!editor.historyOpen || refreshDue) return;
    refreshDue = true;
    setTimeout(async () => {
      await loading;
      refreshDue = false;
      if (editor.historyOpen) refresh();
    }, REFRESH);
  }

  api.on("event", refreshSoon);
  // A load may have failed while offline, and a reconnection need not bring events.
  api.on("status", (status) => status === "saved" && refreshSoon());
  editor.onFrame(whenChanged(() => [editor.historyOpen], toggle));
  const rows = whenChanged(() => [timeline.steps, rowLimit], renderRows);
  const marks = whenChanged(
    () => [list.firstChild, editor.historyOpen && shownRev(), !editor.past, api.role],
    markShown,
  );
  editor.onFrame(() => {
    if (!isPressed(list)) rows();
    marks();
  });
  return [panel, scrubber(editor, () => timeline, show)];
}
