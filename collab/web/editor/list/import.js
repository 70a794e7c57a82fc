import { request } from "../../client.js";
import { html } from "../dom.js";
import { token } from "../identity.js";
import { dialog, warningList } from "../panels/dialog.js";
import { explain } from "../words.js";

/** @typedef {Record<string, string | undefined>} Options */

const UNITS = {
  "": "As read",
  mm: "Millimetres",
  cm: "Centimetres",
  m: "Metres",
  in: "Inches",
  ft: "Feet",
};

/**
 * Make a plan of a file, or of the several files of one BIMJSON export, and open it.
 * @param {File[]} files
 * @param {Options} [options]
 */
export async function importFiles(files, options = {}) {
  // As a form, an empty file is refused. As a bare body it would ask for a blank plan.
  const body = new FormData();
  for (const file of files) body.append("file", file);
  const what = files.length === 1 ? files[0].name : "The files";
  // A drawing has no name but its file's.
  const query = { ...options, name: what.match(/^(.+)\.dxf(\.json)?$/i)?.[1] };
  try {
    const response = await request("v1/plans", { token, method: "POST", body, query });
    const { id, warnings } = await response.json();
    const choice = warnings.length ? await review(what, warnings, options) : "open";
    if (choice === "open") location.assign(`plans/${id}`);
    else if (choice !== "stay") {
      await request(`v1/plans/${id}`, { token, method: "DELETE" });
      await importFiles(files, choice);
    }
  } catch (error) {
    const title = `${what} could not be imported`;
    await dialog({ title, action: "Close", cancel: null }, html("p", {}, explain(error)));
  }
}

/**
 * Show the warnings. Where they name an option, offer to read the drawing again with it.
 * @param {string} what @param {string[]} warnings @param {Options} used
 * @returns {Promise<"open" | "stay" | Options>}
 */
async function review(what, warnings, used) {
  const choices = Object.entries(UNITS).map(([value, name]) => html("option", { value }, name));
  const fields = /** @type {const} */ ([
    ["units", "Units", html("select", {}, ...choices)],
    [
      "scale",
      "Scale",
      html("input", { type: "number", min: 0, step: "any", placeholder: "100 for 1:100" }),
    ],
    ["wall-layers", "Wall layers", html("input", { placeholder: "WALLS,PARTITIONS" })],
  ]).filter(([option]) => used[option] || warnings.some((text) => text.includes(`\`${option}\``)));
  for (const [option, , input] of fields) input.value = used[option] ?? "";

  const labels = fields.map(([, label, input]) =>
    html("label", { class: "stacked" }, label, input),
  );
  const words = {
    title: `${what}: imported, with warnings`,
    action: "Open the plan",
    cancel: "Stay here",
  };
  const options = fields.length > 0 && html("div", { class: "options" }, ...labels);
  if (!(await dialog(words, warningList(warnings), options))) return "stay";
  if (fields.every(([option, , { value }]) => value === (used[option] ?? ""))) return "open";
  return Object.fromEntries(fields.map(([option, , { value }]) => [option, value || undefined]));
}
