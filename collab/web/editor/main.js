// Opens the plan named in the address and puts the editor's parts on the page.

import { connect, request } from "../client.js";
import { differences } from "./branches/drawing.js";
import { html, setChildren } from "./dom.js";
import { cursors } from "./draw/cursors.js";
import { overlay } from "./draw/overlay.js";
import { scene } from "./draw/scene.js";
import { Editor } from "./editor.js";
import { token, userName } from "./identity.js";
import { extendApi } from "./page-api.js";
import { historyPanel } from "./panels/history.js";
import { inspector } from "./panels/inspector.js";
import { library } from "./panels/library.js";
import { reportClashes } from "./panels/notices.js";
import { Problems, problemMarks } from "./panels/problems.js";
import { reportFailures } from "./panels/status.js";
import { toolbar } from "./panels/toolbar.js";
import { topbar } from "./panels/topbar.js";
import { sharePresence } from "./presence.js";
import { listenToKeys } from "./tools/keyboard.js";
import { listenToPointer } from "./tools/pointer.js";
import { explain } from "./words.js";

const plan = location.pathname.split("/").at(-1) ?? "";
const loading = /** @type {HTMLElement} */ (document.getElementById("loading"));

async function open() {
  const design = new URLSearchParams(location.search).get("design") ?? undefined;
  const api = await connect({ plan, design, name: userName(), token });
  const { assets } = await (await request("v1/assets", { token })).json();
  const editor = new Editor(api, plan, assets);
  editor.viewport.fit(editor.design);

  const stage = html("main", { class: "stage", tabindex: 0, "aria-label": "Floor plan" });
  stage.append(scene(editor), differences(editor), overlay(editor), cursors(editor));
  const problems = new Problems(editor);
  const panels = [inspector(editor, problems), library(editor), ...historyPanel(editor)];
  const marks = problemMarks(editor, problems);
  loading.replaceWith(stage, marks, topbar(editor), ...toolbar(editor), ...panels);

  listenToPointer(editor, stage);
  listenToKeys(editor);
  reportFailures(editor);
  reportClashes(editor);
  sharePresence(editor);
  keepDesignInAddress(editor);

  Object.assign(window, { api: extendApi(editor) });
}

/** So that a reload or a copied link opens the same floor. @param {Editor} editor */
function keepDesignInAddress({ api }) {
  let shown = api.state.key;
  api.on("update", ({ state }) => {
    if (state.key !== shown) history.replaceState(null, "", `?design=${(shown = state.key)}`);
  });
}

// A new share link, pasted over the old one. Unsaved edits wait in storage.
addEventListener("hashchange", () => location.reload());

open().catch((error) => {
  if (!error.code) reportError(error);
  const message = error.code === "forbidden" ? "Your link is not for this plan." : explain(error);
  setChildren(
    loading,
    html("h1", {}, "The plan cannot be opened"),
    html("p", {}, message),
    html("a", { href: "../" }, "All plans"),
  );
});
