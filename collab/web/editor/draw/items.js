import { svg } from "../dom.js";
import { isPoint, numberOr, sizeOf, topOf } from "../geometry.js";
import { box, placed } from "./paths.js";
import { SYMBOLS } from "./symbols.js";

/** @import { Item, Open } from "../../client.js" */

/** What hangs above this height, in cm, is drawn in outline, so that it hides nothing. */
const OVERHEAD = 140;
const PATH_DATA = /^\s*m[\s\d.,+\-emzlhvcsqta]+$/i;

export { sizeOf, topOf };

/** @param {Item} item */
export function itemOutline(item) {
  const [width, depth] = sizeOf(item);
  return {
    transform: placed(item, numberOr(item.rotation)),
    d: box(-width / 2, -depth / 2, width, depth, 2),
  };
}

/** A host's catalogue may give path data, in cm at the asset's own size. @param {Item} item */
function ownOutline(item) {
  const { outline, width, height } = item.asset ?? /** @type {Open} */ ({});
  if (typeof outline !== "string" || !PATH_DATA.test(outline)) return undefined;
  const [across, down] = sizeOf(item);
  return {
    symbol: () => [["plain", outline]],
    stretch: ` scale(${across / (numberOr(width) || across || 1)} ${down / (numberOr(height) || down || 1)})`,
  };
}

/** @param {Item} item */
export function drawItem(item) {
  if (!isPoint(item)) return null;
  const { transform, d } = itemOutline(item);
  const own = ownOutline(item);
  const symbol = own ? own.symbol : SYMBOLS.get(item.asset?.id ?? "");
  if (!symbol) {
    const look = numberOr(item.z) >= OVERHEAD ? "item overhead" : "item plain";
    return svg("path", { class: look, transform, d, "data-key": item.key });
  }
  const [width, depth] = sizeOf(item);
  const flip = `scale(${item.mirrored?.[0] ? -1 : 1} ${item.mirrored?.[1] ? -1 : 1})`;
  return svg(
    "g",
    {
      class: "item",
      transform: `${transform} ${flip} translate(${-width / 2} ${-depth / 2})${own?.stretch ?? ""}`,
      "data-key": item.key,
    },
    ...symbol(width, depth).map(([look, d]) => svg("path", { class: look, d })),
  );
}
