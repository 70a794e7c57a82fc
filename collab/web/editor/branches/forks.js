// The button that tells a plan's forks and origin, and leads to a review of each.

import { request } from "../../client.js";
import { html, setChildren } from "../dom.js";
import { host, openPlan } from "../host.js";
import { button } from "../icons.js";
import { authorId, token } from "../identity.js";
import { ask } from "../panels/dialog.js";
import { reporting } from "../panels/toast.js";
import { counted, textOf, timeOf } from "../words.js";
import { startReview } from "./review-panel.js";

/** @import { Editor } from "../editor.js" */
/** @import { Proposal } from "./review.js" */

/**
 * @typedef {{id: string, name?: string, rev: number, updated?: string}} Relative a deleted one has no name
 * @typedef {{forks: Relative[], origin?: Relative}} Family
 */

const WIDTH = 320;

/** @param {string} plan @returns {Promise<Family>} */
const familyOf = async (plan) => (await request(`v1/plans/${plan}/forks`, { token })).json();

/** With a name of its own, renaming the fork never renames its origin. @param {Editor} editor */
const forkName = ({ api, plan }) => `${(textOf(api.project.name) || plan).slice(0, 90)} (fork)`;

/** Make a fork and go there. @param {Editor} editor @param {{rev?: number, name?: string}} asked */
export async function openFork(editor, { rev, name = forkName(editor) }) {
  const { api, plan } = editor;
  if (api.status === "saving") await api.flush().catch(() => {});
  const options = { token, method: "POST", json: { rev, name }, query: { author: authorId() } };
  const { id } = await (await request(`v1/plans/${plan}/fork`, options)).json();
  openPlan(id, api.state.key);
}

/** @param {Editor} editor */
export function forksButton(editor) {
  const node = button("fork", "Forks", reporting(open), "quiet forks");

  async function refresh() {
    const family = await familyOf(editor.plan);
    const { forks, origin } = family;
    const own = forks.length ? counted(forks.length, "fork") : "";
    const source = origin && `Fork of ${origin.name ?? "a deleted plan"}`;
    const label = [source, own].filter(Boolean).join(" · ") || "Forks";
    node.title = /** @type {Element} */ (node.lastChild).textContent = label;
    return family;
  }

  async function open() {
    const family = await refresh();
    const others = family.origin?.name ? (await familyOf(family.origin.id)).forks : [];
    const siblings = others.filter(({ id }) => id !== editor.plan);
    const menu = familyMenu(editor, family, siblings);
    const { left, bottom } = node.getBoundingClientRect();
    menu.style.top = `${bottom + 6}px`;
    menu.style.left = `${Math.max(8, Math.min(left, innerWidth - WIDTH - 12))}px`;
    menu.style.width = `${WIDTH}px`;
    document.body.appendChild(menu).showPopover();
    menu.querySelector("button")?.focus();
  }

  // Forks come and go without an event here. If this fails, a click will say why.
  const update = () => void refresh().catch(() => {});
  addEventListener("focus", update);
  update();
  return node;
}

/** @param {Editor} editor @param {Family} family @param {Relative[]} siblings */
function familyMenu(editor, { forks, origin }, siblings) {
  const menu = html("div", { class: "menu family", popover: "auto", "aria-label": "Forks" });
  menu.addEventListener("toggle", () => menu.matches(":popover-open") || menu.remove());
  menu.addEventListener("keydown", (event) => event.stopPropagation());

  /** @param {string} heading @param {Relative[]} plans @param {string} noun */
  const section = (heading, plans, noun) =>
    plans.length > 0 &&
    html("section", {}, html("h3", {}, heading), ...plans.map((plan) => row(plan, noun)));

  /** @param {Relative} plan @param {string} noun */
  function row(plan, noun) {
    const [inwards, outwards] = merges(editor, plan, noun);
    // A fork's work is what there is to review, from whichever end one looks.
    const review = () => startReview(editor, plan === origin ? outwards : inwards);
    const note = plan.updated ? `Changed ${timeOf(plan.updated)}` : `At its revision ${plan.rev}`;
    const onclick = host && ((/** @type {Event} */ event) => (event.preventDefault(), openPlan(plan.id)));
    return html(
      "div",
      {},
      html("a", { href: plan.id, title: plan.id, onclick }, plan.name, html("small", {}, note)),
      html(
        "button",
        {
          "aria-label": `Review ${plan.name}`,
          onclick: reporting(() => review().then(() => menu.remove())),
        },
        "Review",
      ),
    );
  }

  async function create() {
    menu.remove();
    const words = { title: "New fork", label: "Name", action: "Create", value: forkName(editor) };
    const name = await ask(words);
    if (name) await openFork(editor, { name });
  }

  setChildren(
    menu,
    section("Forked from", origin?.name ? [origin] : [], "The original"),
    origin && !origin.name && html("p", { class: "muted" }, "Its original has been deleted."),
    section("Forks of this plan", forks, "The fork"),
    section("Other forks of the original", siblings, "The other fork"),
    !origin &&
      !forks.length &&
      html("p", { class: "muted" }, "No forks yet. A fork is a copy to try an idea in."),
    editor.api.role === "owner" && button("plus", "New fork…", reporting(create), "quiet new"),
  );
  return menu;
}

/** @param {string} source */
const nothingNew = (source) =>
  `${source} has nothing new to bring. To bring back a merge that was undone, close this review and press Redo, or choose Revert… on that undo in History.`;

/** Into this plan, and into the other. @param {Editor} editor @param {Relative} other @param {string} noun */
function merges({ plan }, other, noun) {
  /** @type {Proposal} */
  const inwards = {
    plan,
    route: "merge",
    asked: { from: other.id },
    about: `What “${other.name}” would change in this plan.`,
    ifEmpty: nothingNew(noun),
    sides: { ours: "This plan", theirs: noun },
  };
  inwards.opposite = {
    plan: other.id,
    route: "merge",
    asked: { from: plan },
    about: `What this plan would change in “${other.name}”.`,
    ifEmpty: nothingNew("This plan"),
    sides: { ours: noun, theirs: "This plan" },
    opposite: inwards,
  };
  return [inwards, inwards.opposite];
}
