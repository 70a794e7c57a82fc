import { request } from "../../client.js";
import { html } from "../dom.js";
import { button } from "../icons.js";
import { token } from "../identity.js";
import { textOf } from "../words.js";
import { dialog, warningList } from "./dialog.js";
import { openMenu } from "./menu.js";
import { reporting } from "./toast.js";

/** @import { Exported } from "../../client.js" */
/** @import { Editor } from "../editor.js" */
/** @typedef {{name: string, title: string, extension: string}} Format */

/** These are drawings of one design. The others hold the whole plan. */
const DRAWINGS = ["svg", "png", "dxf", "dxf-json"];

/** @type {Set<(exported: Exported) => unknown>} */
export const exportHandlers = new Set();

/** @param {Editor} editor */
export function exportButton(editor) {
  const node = button("download", "Export", reporting(open), "quiet");
  async function open() {
    /** @type {{formats: Format[]}} */
    const { formats } = await (await request("v1/formats", { token })).json();
    const choices = formats.map((format) => ({
      label: format.title,
      note: format.extension,
      run: reporting(() => download(editor, format)),
    }));
    openMenu(node, choices);
  }
  return node;
}

/** @param {Editor} editor @param {Format} format */
async function download(editor, format) {
  const { api, plan, project, design, past } = editor;
  // What was refused is off the screen too, and has been reported.
  if (api.status === "saving") await api.flush().catch(() => {});
  const floor = project.floors.findIndex(({ designs }) => designs.includes(design));
  const shown = floor >= 0 &&
    DRAWINGS.includes(format.name) && {
      floor,
      design: project.floors[floor].designs.indexOf(design),
    };
  const query = { format: format.name, rev: past?.rev, ...shown };
  const response = await request(`v1/plans/${plan}/export`, { token, query });
  const blob = await response.blob();
  const name = (textOf(project.name).trim() || plan) + format.extension;
  const warnings = JSON.parse(response.headers.get("Collab-Warnings") ?? "[]");
  const file = new File([blob], name, { type: blob.type });
  const answers = [...exportHandlers].map((handle) => handle({ format: format.name, file, warnings }));
  if (!(await Promise.all(answers)).includes(false)) {
    const href = URL.createObjectURL(blob);
    html("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }
  if (warnings.length === 0) return;
  const title = `Exported as ${format.title}, with warnings`;
  await dialog({ title, action: "Close", cancel: null }, warningList(warnings));
}
