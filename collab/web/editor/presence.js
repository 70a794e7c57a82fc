// What others see of this tab.

import { whenChanged } from "./dom.js";
import { dealColors } from "./identity.js";

/** @import { Editor } from "./editor.js" */

/** @param {Editor} editor */
export function sharePresence(editor) {
  const { api } = editor;
  const names = () => [api.author, ...Object.values(api.peers).map(({ name }) => String(name))];
  const deal = whenChanged(names, () => dealColors(names()));
  api.on("peers", deal);
  deal();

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
