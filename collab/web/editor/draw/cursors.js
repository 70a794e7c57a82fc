// Other people's pointers.

import { html, setText, svg, whenChanged } from "../dom.js";
import { isPoint } from "../geometry.js";
import { colorOf } from "../identity.js";

/** @import { Editor } from "../editor.js" */

/** @param {Editor} editor */
export function cursors(editor) {
  const layer = html("div", { class: "cursors" });
  /** @type {Map<string, HTMLElement>} */
  const nodes = new Map();
  const { api, viewport } = editor;

  function render() {
    const unseen = new Set(nodes.keys());
    for (const [client, { name, data }] of Object.entries(api.peers)) {
      // Presence is whatever another program chose to send.
      if (editor.past || data?.design !== api.state.key || !isPoint(data.cursor)) continue;
      const node = nodes.get(client) ?? layer.appendChild(cursor());
      const { x, y } = viewport.toScreen(data.cursor);
      node.style.transform = `translate(${x}px, ${y}px)`;
      node.style.color = colorOf(String(name));
      setText(/** @type {Node} */ (node.querySelector("b")), String(name));
      nodes.set(client, node);
      unseen.delete(client);
    }
    for (const client of unseen) {
      nodes.get(client)?.remove();
      nodes.delete(client);
    }
  }
  editor.onFrame(
    whenChanged(() => [api.peers, api.state.key, viewport.origin, editor.past], render),
  );
  return layer;
}

const cursor = () =>
  html(
    "div",
    { class: "cursor" },
    svg("svg", { viewBox: "0 0 20 20" }, svg("path", { d: "M1.5 1.5l15 7-6.5 2-3 6.5z" })),
    html("span", {}, html("b")),
  );
