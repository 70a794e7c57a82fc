// The history panel: who did what, and the way back to it.

import { request } from "../../client.js";
import { entriesOf } from "../branches/changes.js";
import { openFork } from "../branches/forks.js";
import { momentsCompared } from "../branches/moments.js";
import { reviewPanel, startReview } from "../branches/review-panel.js";
import { nounOf } from "../branches/wording.js";
import { html, isPressed, setChildren, whenChanged } from "../dom.js";
import { button, icon, iconButton } from "../icons.js";
import { authorId, authorName, token } from "../identity.js";
import { timeOf, unitsOf } from "../words.js";
import { ask } from "./dialog.js";
import { avatar } from "./people.js";
import { scrubber } from "./scrubber.js";
import { Timeline } from "./timeline.js";
import { reporting, toast } from "./toast.js";

/** @import { Frame } from "../../client.js" */
/** @import { Editor } from "../editor.js" */
/** @import { Step } from "./timeline.js" */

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
  /** The moment that was chosen last, if not the present. @type {Frame | null} */
  let moment = null;
  /** The one that it is compared with. @type {Frame | null} */
  let pinned = null;
  /** The step whose changes were asked for. @type {Step | undefined} */
  let examined;
  const compared = momentsCompared(editor);
  /** A review takes this panel's place. */
  const isOpen = () => editor.historyOpen && !editor.past?.comparison?.review;

  /** @param {() => Promise<void>} work */
  const load = (work) => (loading = loading.then(reporting(work)).then(() => editor.redraw()));
  const refresh = () =>
    load(async () => {
      await timeline.catchUp(api.rev);
      if (pinned && !moment && isOpen()) await show(Infinity);
    });
  const shownRev = () => moment?.rev ?? api.rev;

  /** @param {number} rev */
  async function show(rev) {
    wantedRev = rev;
    const past = rev >= api.rev ? null : await timeline.frameAt(rev);
    const other = pinned && (past ?? (await timeline.frameAt(api.rev)));
    // A frame that had to be fetched may come after the user has moved on.
    if (!isOpen() || rev !== wantedRev) return;
    moment = past;
    if (pinned && other) return compared.show([pinned, other], ownPart(other.rev));
    editor.set({ past, draft: [] });
    // Go where the change happened, or it would seem that nothing did.
    const [, floor, design] =
      past?.event?.ops[0]?.path.match(/^\/floors\/(\d+)\/designs\/(\d+)/) ?? [];
    const key = past?.project.floors[+floor]?.designs[+design]?.key;
    if (key && api.project.floors.some(({ designs }) => designs.some((d) => d.key === key)))
      editor.showDesign(key);
  }

  /** Where others' events lie between those of the step that is examined. @param {number} rev */
  const ownPart = (rev) =>
    examined?.rev === rev && examined.revs.length <= rev - examined.first
      ? timeline.ownPart(examined)
      : undefined;

  /** Compare the moment on show with this one, or with none. @param {number | null} rev @param {Step} [step] */
  async function pin(rev, step) {
    [pinned, examined] = [rev === null ? null : await timeline.frameAt(rev), step];
    await show(step?.rev ?? moment?.rev ?? Infinity);
  }

  /** @param {Step} step */
  async function revert(step) {
    const [before, present] = [await timeline.frameAt(step.first - 1), entriesOf(api.project)];
    const keys = [...timeline.keysOf(step)].filter((key) => !entriesOf(before.project).has(key));
    const left = keys.flatMap((key) => present.get(key) ?? []).find(({ kind }) => kind !== "area");
    await startReview(editor, {
      plan,
      route: "revert",
      asked: { from: step.first - 1, to: step.rev, author: step.author },
      about: `Takes back what ${authorName(step.author)} did at ${timeOf(step.time)}, and leaves all later work.`,
      ifEmpty: left
        ? `Later work depends on the ${nounOf(left)} that this added, so it stays. Revert that work first, or delete the ${nounOf(left)}.`
        : "Later work has replaced all of this, or depends on it, so nothing can be taken back.",
    });
  }

  /** @param {string} route @param {object} json */
  const post = async (route, json) =>
    (
      await request(`v1/plans/${plan}/${route}`, {
        token,
        method: "POST",
        json,
        query: { author: authorId() },
      })
    ).json();

  async function nameVersion() {
    const rev = shownRev();
    const name = await ask({ title: "Name this version", label: "Name", action: "Save" });
    if (name) await post("versions", { name, rev }).then(refresh);
  }

  async function restore() {
    await post("restore", { rev: shownRev() });
    await show(Infinity);
    toast("Restored. Undo takes it back.");
  }

  const actions = {
    name: button("flag", "Name it", reporting(nameVersion)),
    fork: button("fork", "Fork", reporting(() => openFork(editor, { rev: moment?.rev }))),
    restore: button("history", "Restore", reporting(restore), "primary"),
  };
  const buttons = html("div", { class: "buttons" }, ...Object.values(actions));
  const togglePin = reporting(() => pin(pinned ? null : shownRev()));
  const compare = html("button", { onclick: togglePin }, "Compare");
  /** These stand under the line that is on show. */
  const stepButtons = html("div", { class: "buttons" });
  const list = html("div", { class: "steps-list" });
  const panel = html(
    "aside",
    { class: "panel card history", "aria-label": "History", hidden: true },
    html(
      "header",
      {},
      html("h2", {}, "History"),
      compare,
      iconButton("close", "Close history", () => editor.set({ historyOpen: false })),
    ),
    buttons,
    compared.node,
    list,
  );

  /** @param {number | null} first null unless it is a step @param {number} rev @param {Node} mark @param {string} title @param {string} note */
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
          row(null, rev, icon("flag"), name, `${authorName(author)} · ${timeOf(time)}`),
        ),
      html("h3", {}, frames.length ? "Changes" : "Loading…"),
      ...steps
        .slice(-rowLimit)
        .toReversed()
        .map((step) =>
          row(
            step.first,
            step.rev,
            avatar(authorName(step.author)),
            timeline.describe(step, unitsOf(api.project)),
            `${authorName(step.author)} · ${timeOf(step.time)}`,
          ),
        ),
      hasMore && html("button", { onclick: earlier }, "Show earlier changes"),
      !hasMore &&
        frames.length > 0 &&
        row(null, 0, icon("plus"), "The plan was created", "The start of its history"),
    );
  }

  function markShown() {
    const step = timeline.stepAt(shownRev());
    const pinnedStep = pinned && timeline.stepAt(pinned.rev);
    stepButtons.remove();
    for (const node of list.querySelectorAll("button")) {
      const { rev, first } = node.dataset;
      /** @param {number | undefined} at @param {Step | null} [line] */
      const holds = (at, line) => Number(rev) === (first ? line?.rev : at);
      const isChosen = holds(shownRev(), step);
      node.setAttribute("aria-pressed", `${isChosen || holds(pinned?.rev, pinnedStep)}`);
      if (isChosen && first) node.after(stepButtons);
    }
    if (step) {
      const changes = reporting(() => pin(step.first - 1, step));
      setChildren(
        stepButtons,
        html("button", { onclick: changes }, "What changed"),
        editor.mayEdit && html("button", { onclick: reporting(() => revert(step)) }, "Revert…"),
      );
    }
    compare.setAttribute("aria-pressed", `${pinned !== null}`);
    buttons.hidden = pinned !== null;
    actions.name.hidden = actions.restore.hidden = !editor.mayEdit;
    actions.restore.disabled = !moment;
    actions.fork.hidden = api.role !== "owner";
  }

  function toggle() {
    panel.hidden = !isOpen();
    moment = pinned = null;
    if (isOpen()) refresh();
    if (editor.historyOpen) return;
    [timeline, rowLimit] = [new Timeline(plan), ROWS_AT_A_TIME];
    editor.set({ past: null });
  }

  function refreshSoon() {
    if (!isOpen() || refreshDue) return;
    refreshDue = true;
    setTimeout(async () => {
      await loading;
      refreshDue = false;
      if (isOpen()) refresh();
    }, REFRESH);
  }

  api.on("event", refreshSoon);
  // A load may have failed while offline, and a reconnection need not bring events.
  api.on("status", (status) => status === "saved" && refreshSoon());
  editor.onFrame(whenChanged(() => [editor.historyOpen, isOpen()], toggle));
  const rows = whenChanged(() => [timeline.steps, rowLimit, unitsOf(api.project)], renderRows);
  const marks = whenChanged(
    () => [list.firstChild, isOpen() && shownRev(), !moment, pinned, api.role, editor.mayEdit],
    markShown,
  );
  editor.onFrame(() => {
    if (isPressed(list)) return;
    rows();
    marks();
  });
  const bar = scrubber(editor, () => ({ timeline, moment, isOpen: isOpen() }), show);
  return [panel, bar, reviewPanel(editor)];
}
