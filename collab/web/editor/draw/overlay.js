// Selections, handles and the tool's draft. They have a layer of their own, so that moving
// them repaints none of the plan.

import { setChildren, svg, whenChanged } from "../dom.js";
import { hasEnds, numberOr, pointAt } from "../geometry.js";
import { colorOf } from "../identity.js";
import { handlesOf } from "../tools/handles.js";
import { dot, highlight, tag } from "./marks.js";

/** @import { Editor } from "../editor.js" */

/** @param {Editor} editor */
export function overlay(editor) {
  const [marks, draft] = [svg("g"), svg("g", { class: "draft" })];
  const world = svg("g", {}, marks, draft);
  const { api, viewport } = editor;
  const others = () => (editor.past ? [] : Object.values(api.peers));

  const mark = whenChanged(
    () => [
      editor.design,
      editor.selectedKey,
      editor.readOnly,
      viewport.scale,
      ...others().map(({ data }) => data?.selection),
    ],
    () => {
      const { selected } = editor;
      const theirs = others().map(({ name, data }) => {
        const found = editor.find(data?.selection);
        return found && highlight(editor, found, "selection theirs", colorOf(String(name)));
      });
      setChildren(
        marks,
        ...theirs,
        selected && highlight(editor, selected, "selection"),
        ...handlesOf(editor).map(({ point }) => dot(editor, point, "handle")),
        selected?.kind === "wall" &&
          hasEnds(selected.obj) &&
          tag(
            editor,
            pointAt(selected.obj, 0.5),
            editor.units.length(numberOr(selected.obj.length)),
          ),
      );
    },
  );
  editor.onFrame(mark);
  editor.onFrame(
    whenChanged(
      () => [viewport.transform],
      () => world.setAttribute("transform", viewport.transform),
    ),
  );
  editor.onFrame(
    whenChanged(
      () => editor.draft,
      () => setChildren(draft, ...editor.draft),
    ),
  );
  return svg("svg", { class: "overlay" }, world);
}
