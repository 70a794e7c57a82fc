import { request } from "../../client.js";
import { html } from "../dom.js";
import { button } from "../icons.js";
import { token } from "../identity.js";
import { sentence, textOf } from "../words.js";
import { dialog, warningList } from "./dialog.js";
import { openMenu } from "./menu.js";
import { reporting, toast } from "./toast.js";

/** @import { Exported } from "../../client.js" */
/** @import { Editor } from "../editor.js" */
/** @typedef {{name: string, title: string, extension: string}} Format */

/** These are drawings of one floor. The others hold all floors. */
const DRAWINGS = ["svg", "png", "dxf", "dxf-json"];

/** These come from a route of their own. @type {Format[]} */
const QUANTITIES = [
  { name: "csv", title: "Quantities, as text", extension: ".csv" },
  { name: "xlsx", title: "Quantities, as a workbook", extension: ".xlsx" },
];

/** @type {Set<(exported: Exported) => unknown>} */
export const exportHandlers = new Set();

/** @param {Editor} editor */
export function exportButton(editor) {
  const node = button("download", "Export", reporting(open), "quiet");
  async function open() {
    /** @type {{formats: Format[]}} */
    const { formats } = await (await request("v1/formats", { token })).json();
    const choices = [...formats, ...QUANTITIES].map((format) => ({
      label: format.title,
      note: (isPart(editor, format) ? "this floor · " : "") + format.extension,
      run: reporting(() => download(editor, format)),
    }));
    openMenu(node, choices);
  }
  return node;
}

/** @param {Editor} editor @param {Format} format */
const isPart = ({ project }, { name }) => DRAWINGS.includes(name) && project.floors.length > 1;

/** @param {Editor} editor @param {Format} format */
async function download(editor, format, oneFloor = isPart(editor, format)) {
  const { api, plan, project, past } = editor;
  const [{ floor, design }, floorName] = [editor.indexes, textOf(editor.floor?.name)];
  // What was refused is off the screen too, and has been reported.
  if (api.status === "saving") await api.flush().catch(() => {});
  const isList = QUANTITIES.includes(format);
  const standard = format.name === "pdf" ? editor.standard : undefined;
  const part = isList ? {} : { floor: oneFloor ? floor : undefined, design, standard };
  const query = { format: format.name, rev: past?.rev, ...part };
  const response = await request(`v1/plans/${plan}/${isList ? "quantities" : "export"}`, { token, query });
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
  // First, as a toast behind a dialog cannot be clicked, and is gone when that closes.
  if (warnings.length) {
    const title = `Exported as ${format.title}, with warnings`;
    await dialog({ title, action: "Close", cancel: null }, warningList(warnings.map(sentence)));
  }
  if (oneFloor) {
    // A CAD drawing can hold the floors side by side, but only with one choice of design for all.
    const run = reporting(() => download(editor, format, false));
    const action = format.name.startsWith("dxf") && !design ? { label: "Export all", run } : undefined;
    toast(`This file holds only ${floorName || "the floor on show"}.`, { action, stays: Boolean(action) });
  }
  if (isList && design) toast("The quantities are for each floor’s first design, not this one.");
}
