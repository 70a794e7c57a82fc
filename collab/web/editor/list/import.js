// Files become a plan. What they hold is shown first.

import { request } from "../../client.js";
import { html, setChildren } from "../dom.js";
import { token } from "../identity.js";
import { dialog, warningList } from "../panels/dialog.js";
import { counted, explain, sentence } from "../words.js";
import { drawingFields, inFieldNames } from "./drawing-fields.js";

/** @import { Drawing, Options } from "./drawing-fields.js" */
/** @typedef {{name: string, rooms: number}} Floor */
/** @typedef {{svg: string | null, floors: Floor[], warnings: string[], drawing: Drawing | null}} Preview */
/** @typedef {(options: Options, signal?: AbortSignal) => Promise<Preview>} Previewer */

/** Long enough to tick a few layers before the drawing is read again. */
const PAUSE_MS = 350;
const LONGEST_NAME = 100;

/**
 * Make a plan of a file, or of the several files of one BIMJSON export, and open it.
 * @param {File[]} files
 */
export async function importFiles(files) {
  // As a form, an empty file is refused. As a bare body it would ask for a blank plan.
  const body = new FormData();
  for (const file of files) body.append("file", file);
  /** @param {string} route @param {Options} query @param {AbortSignal} [signal] */
  const post = async (route, query, signal) =>
    (await request(route, { token, method: "POST", body, query, signal })).json();
  /** @type {Previewer} */
  const preview = (options, signal) => post("v1/previews", options, signal);

  const what = files.length === 1 ? files[0].name : counted(files.length, "file");
  const name = files.length === 1 ? withoutExtension(what) : "";
  try {
    const options = await review(what, name, await preview({}), preview);
    if (!options) return;
    const { id } = await post("v1/plans", { ...options, name: options.name || undefined });
    location.assign(`plans/${id}`);
  } catch (error) {
    const title = `${what} could not be imported`;
    const cause = html("p", {}, inPlainWords(explain(error)));
    await dialog({ title, action: "Close", cancel: null }, cause);
  }
}

/** @param {string} file */
const withoutExtension = (file) =>
  file
    .replace(/(\.(dxf|houseplanner))?\.\w+$/i, "")
    .trim()
    .slice(0, LONGEST_NAME);

/**
 * Show the result, and read the file again whenever an option changes.
 * @param {string} what @param {string} name @param {Preview} first @param {Previewer} preview
 * @returns {Promise<Options | null>} null if the user gave up
 */
async function review(what, name, first, preview) {
  const picture = html("img", { alt: "The first floor, as it would be imported" });
  const status = html("p", { role: "status" });
  const notes = html("div", {});
  const title = html("input", { value: name, maxlength: LONGEST_NAME, autofocus: true });
  const fields = first.drawing && drawingFields(readAgain);
  const frame = html("div", { class: "preview" }, picture);
  frame.addEventListener("click", () => frame.classList.toggle("enlarged"));
  let reading = new AbortController();

  /** @param {Preview} result */
  function show({ svg, floors, warnings, drawing }) {
    URL.revokeObjectURL(picture.src);
    picture.hidden = !svg;
    if (svg) picture.src = URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" }));
    status.textContent = found(floors);
    if (drawing) fields?.show(drawing);
    // The reason for the unit stands by its field, and what asks for a choice comes first.
    const others = warnings.filter((text) => text !== drawing?.why).map(withoutQuirk);
    others.sort((one, other) => Number(isUrgent(other)) - Number(isUrgent(one)));
    const told = [...new Set([...doubtAbout(drawing), ...others].map(inPlainWords))];
    setChildren(notes, told.length > 0 && warningList(told.map(sentence)));
  }

  function readAgain() {
    reading.abort();
    const { signal } = (reading = new AbortController());
    frame.setAttribute("aria-busy", "true");
    status.textContent = "Reading the drawing again…";
    setTimeout(async () => {
      try {
        show(await preview(fields?.options() ?? {}, signal));
      } catch (error) {
        if (signal.aborted) return;
        status.textContent = inFieldNames(explain(error));
      }
      frame.removeAttribute("aria-busy");
    }, PAUSE_MS);
  }

  show(first);
  const side = html("div", {}, html("label", { class: "stacked" }, "Name", title), fields?.node);
  const content = html("div", { class: "review" }, html("div", {}, frame, status, notes), side);
  const isChosen = await dialog({ title: `Import ${what}`, action: "Import" }, content);
  reading.abort();
  URL.revokeObjectURL(picture.src);
  return isChosen ? { ...fields?.options(), name: title.value.trim() } : null;
}

/** What follows the reason for a unit is a doubt, which must not hide in small print. @param {Drawing | null} drawing */
const doubtAbout = (drawing) =>
  drawing?.why.includes(". ") ? ["The drawing’s size may be wrong. See the note under “Units”."] : [];

/** @param {string} warning */
const isUrgent = (warning) => /`|open to the outside|in no wall|may be missing/.test(warning);

/** A faulty member's name means nothing to most people. @param {string} warning */
const withoutQuirk = (warning) =>
  warning.includes("; kept as it is") ? "the file has some odd values, which were kept" : warning;

/** @param {Floor[]} floors */
function found(floors) {
  const total = floors.reduce((sum, { rooms }) => sum + rooms, 0);
  if (!total) return "No rooms found.";
  if (floors.length === 1) return `${counted(total, "room")} found.`;
  const each = floors.map(({ name, rooms }, n) => `${name || `Floor ${n + 1}`}: ${rooms}`);
  return `${counted(total, "room")} found on ${floors.length} floors (${each.join(", ")}).`;
}

/** Without the place in the file or the coordinates, which only a programmer can look up. @param {string} warning */
const inPlainWords = (warning) =>
  inFieldNames(warning)
    .replace(/, which is none of [^;]*/, ", which cannot be imported")
    .replace(/ near x = [-\d.]+, y = [-\d.]+/, "")
    .replace(/“Wall layers” chooses among .*/, "tick more “Wall layers”")
    .replace(/ \(at (?:[^()]*: )?(?:\/|x = )[^()]*\)$/, "")
    .replace(/, first at (?:[^()]*: )?(?:\/|x = )[^()]*\)$/, ")");
