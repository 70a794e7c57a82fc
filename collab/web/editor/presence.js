// What others see of this tab.

import { whenChanged } from "./dom.js";

/** @import { Editor } from "./editor.js" */

/** @param {Editor} editor */
export function sharePresence(editor) {
  const presence = () => ({
    design: editor.api.state.key,
    cursor: editor.cursor,
    selection: editor.selectedKey,
  });
  editor.onFrame(
    whenChanged(
      () => Object.values(presence()),
      () => editor.api.setPresence(presence()),
    ),
  );
}
