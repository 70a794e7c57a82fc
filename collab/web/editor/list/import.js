import { request } from "../../client.js";
import { html } from "../dom.js";
import { token } from "../identity.js";
import { dialog, showWarnings } from "../panels/dialog.js";
import { explain } from "../words.js";

/**
 * Make a plan of a file, or of the several files of one BIMJSON export, and open it.
 * @param {File[]} files
 */
export async function importFiles(files) {
  const form = new FormData();
  for (const file of files) form.append("file", file);
  const what = files.length === 1 ? files[0].name : "The files";
  try {
    // As a form, an empty file is refused. As a bare body it would ask for a blank plan.
    const response = await request("v1/plans", { token, method: "POST", body: form });
    const { id, warnings } = await response.json();
    const title = `${what}: imported, with warnings`;
    if (!warnings.length || (await showWarnings(title, warnings, "Open the plan", "Stay here"))) {
      location.assign(`plans/${id}`);
    }
  } catch (error) {
    await dialog(
      { title: `${what} could not be imported`, action: "Close", cancel: null },
      html("p", {}, explain(error)),
    );
  }
}
