import { request } from "../../client.js";
import { html } from "../dom.js";
import { button } from "../icons.js";
import { token } from "../identity.js";
import { textOf } from "../words.js";
import { dialog, warningList } from "./dialog.js";
import { openMenu } from "./menu.js";
import { reporting } from "./toast.js";

/** @import { Editor } from "../editor.js" */
/** @typedef {{name: string, title: string, extension: string}} Format */

/** These are drawings of one design. The others hold the whole plan. */
const DRAWINGS = ["svg", "png", "dxf", "dxf-json"];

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
  const href = URL.createObjectURL(await response.blob());
  html("a", { href, download: (textOf(project.name).trim() || plan) + format.extension }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  const warnings = JSON.parse(response.headers.get("Collab-Warnings") ?? "[]");
  if (warnings.length === 0) return;
  const title = `Exported as ${format.title}, with warnings`;
  await dialog({ title, action: "Close", cancel: null }, warningList(warnings));
}
