// What others see of this tab.

import { whenChanged } from "./dom.js";
import { dealColors, shownName } from "./identity.js";

/** @import { Editor } from "./editor.js" */

/** The keys go out again with each move of the cursor. */
const MOST_SHARED = 100;

/** @param {Editor} editor */
export function sharePresence(editor) {
  const { api } = editor;
  const names = () => [shownName(api), ...Object.values(api.peers).map(({ name }) => String(name))];
  const deal = whenChanged(names, () => dealColors(names()));
  api.on("peers", deal);
  deal();

  const presence = () => ({
    design: api.state.key,
    cursor: editor.cursor,
    selection: editor.selectedKey,
    ...(editor.selection.length > 1 && { several: editor.selection.slice(0, MOST_SHARED) }),
  });
  editor.onFrame(
    whenChanged(
      () => [api.state.key, editor.cursor, editor.selection],
      () => api.setPresence(presence()),
    ),
  );
}
