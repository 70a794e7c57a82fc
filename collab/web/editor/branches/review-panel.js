// The side panel of a review: what would change, the conflicts, and the button that does it.

import { html, isPressed, setChildren, setText, whenChanged } from "../dom.js";
import { openPlan } from "../host.js";
import { iconButton } from "../icons.js";
import { reporting, toast } from "../panels/toast.js";
import { counted, explain } from "../words.js";
import { changeList, whereIs } from "./change-list.js";
import { goTo } from "./comparison.js";
import { entryOf } from "./disputes.js";
import { SIDES } from "./drawing.js";
import { Review } from "./review.js";
import { memberNames, titleOf, versionOf } from "./wording.js";

/** @import { Editor } from "../editor.js" */
/** @import { Conflict, Proposal, Side } from "./review.js" */

/** @param {Editor} editor @param {Proposal} proposal */
export const startReview = (editor, proposal) =>
  new Review(editor, proposal).open().catch((error) => {
    // The usual words for this code are about this plan.
    toast(explain(error.code === "not_found" ? { detail: error.detail } : error));
  });

/** @param {Editor} editor */
export function reviewPanel(editor) {
  const current = () => editor.past?.comparison?.review;
  const heading = html("h2");
  const [intro, list] = [html("div", { class: "intro" }), html("div", { class: "changes" })];
  const state = html("p", { class: "muted", role: "status" });
  const action = html("button", { class: "primary", onclick: reporting(accept) });
  const panel = html(
    "aside",
    { class: "panel card review", "aria-label": "Review", hidden: true },
    html("header", {}, heading, iconButton("close", "Close review", close)),
    intro,
    list,
    state,
    action,
  );

  /** A revert began in History, and goes back there. */
  function close() {
    editor.set({ historyOpen: current()?.proposal.route === "revert", past: null, selection: [] });
  }

  async function accept() {
    const review = current();
    if (!review?.isSettled || !(await review.accept())) return;
    const { plan, route, sides } = review.proposal;
    if (current() === review) close();
    // Where every conflict went to this plan, there may be no step to undo.
    const undo = review.preview?.changes.length ? " Undo takes it back." : "";
    if (plan === editor.plan) return toast(`${route === "merge" ? "Merged" : "Reverted"}.${undo}`);
    const open = { label: "Open it", run: () => openPlan(plan) };
    toast(`Merged into ${sides?.ours.toLowerCase()}.`, { action: open });
  }

  function render() {
    const { comparison } = editor.past ?? {};
    const review = comparison?.review;
    panel.hidden = !review;
    if (!review) return void setChildren(list);
    const { proposal, conflicts } = review;
    const isEmpty = !comparison.changes.length && !conflicts.length;
    const focused = [...list.querySelectorAll("button")].findIndex((b) => b.matches(":focus"));
    setText(heading, `Review a ${proposal.route}`);
    setChildren(
      intro,
      directions(editor, proposal),
      html("p", {}, proposal.about),
      review.wasOvertaken &&
        warning("The plan was edited meanwhile, so nothing was stored. Look at it again."),
      clashWarning(review),
    );
    setChildren(
      list,
      ...conflictList(editor, review),
      conflicts.length > 0 && comparison.changes.length > 0 && html("h3", {}, "Changes"),
      ...changeList(editor, comparison),
    );
    list.querySelectorAll("button")[focused]?.focus();
    setText(state, stateOf(review, isEmpty));
    state.hidden = !state.textContent;
    setText(action, proposal.sides ? `Merge into ${proposal.sides.ours.toLowerCase()}` : "Revert");
    action.hidden = !review.mayAccept;
    action.disabled = isEmpty || !review.isSettled;
  }

  const refresh = whenChanged(
    () => [current() && editor.past, current()?.choices, current()?.mayAccept],
    render,
  );
  editor.onFrame(() => isPressed(panel) || refresh());
  return panel;
}

/** @param {string} text */
const warning = (text) => html("p", { class: "warning", role: "alert" }, text);

/** @param {Review} review @param {boolean} isEmpty */
function stateOf({ proposal, disputes, choices, mayAccept }, isEmpty) {
  if (isEmpty) return proposal.ifEmpty;
  if (!mayAccept) return `You may look, but your link does not let you ${proposal.route} this.`;
  const open = disputes.filter((each) => each.some(({ key }) => !choices.has(key))).length;
  return open ? `Choose a side for ${counted(open, "conflict")}, here or on the plan.` : "";
}

/** @param {Review} review */
function clashWarning({ preview }) {
  const count = new Set(preview?.clashes.map(({ key }) => key)).size;
  const loss = "walls would no longer meet as before, or a room would lose its new name";
  return count > 0 && warning(`In ${counted(count, "place")}, ${loss}.`);
}

/** @param {Editor} editor @param {Proposal} proposal */
function directions(editor, proposal) {
  const { opposite } = proposal;
  if (!opposite) return null;
  const both = proposal.plan === editor.plan ? [proposal, opposite] : [opposite, proposal];
  const tab = (/** @type {Proposal} */ each) =>
    html(
      "button",
      {
        "aria-pressed": `${each === proposal}`,
        onclick: reporting(() => startReview(editor, each)),
      },
      `Into ${each.sides?.ours.toLowerCase()}`,
    );
  return html("div", { class: "tabs" }, ...both.map(tab));
}

/** @param {Editor} editor @param {Review} review */
function conflictList(editor, review) {
  const { conflicts, disputes, choices, proposal } = review;

  /** @param {Conflict[]} some @param {(side: Side) => string} note */
  const sides = (some, note) =>
    html(
      "div",
      { class: "sides" },
      ...SIDES.map((side) => {
        const keys = some.map(({ key }) => key);
        const onclick = () => review.choose(side, keys).catch((error) => toast(explain(error)));
        const isChosen = keys.every((key) => choices.get(key) === side);
        return html(
          "button",
          { class: side, "aria-pressed": `${isChosen}`, onclick },
          proposal.sides?.[side],
          html("small", {}, note(side)),
        );
      }),
    );

  /** @param {Conflict[]} dispute */
  function row(dispute) {
    const [conflict] = dispute;
    const entry = entryOf(conflict);
    const title = dispute.length > 1 ? `${dispute.length} joined walls` : titleOf(entry);
    const what = conflict.ours && conflict.theirs ? memberNames(entry, conflict.members) : "";
    return html(
      "section",
      { class: "conflict" },
      html(
        "button",
        { class: "quiet change", onclick: () => goTo(editor, dispute.map(entryOf)) },
        html("span", { class: `chip ${choices.get(conflict.key) ?? "ours open"}` }),
        html(
          "span",
          {},
          `${title}: ${what || "changed and removed"}`,
          html("small", {}, whereIs(entry)),
        ),
      ),
      sides(dispute, (side) => versionOf(conflict, side, editor.units)),
    );
  }
  return [
    disputes.length > 0 && html("h3", {}, counted(disputes.length, "conflict")),
    disputes.length > 1 && sides(conflicts, () => "for all"),
    ...disputes.map(row),
  ];
}
