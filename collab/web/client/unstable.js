// `collab-client/unstable`: the parts of the client that the bundled editor is built with, beside
// those of client.js. Unlike those, they may change in any release.

export { areaAt } from "./geometry/hits.js";
export {
  LINE_HEIGHT,
  hasBody,
  layOutLabel,
  openingFrame,
  sizeOf,
  topOf,
} from "./geometry/outlines.js";
export {
  TIPS,
  add,
  between,
  centreLine,
  clamp,
  cornersOf,
  degrees,
  direction,
  distance,
  dot,
  endsOf,
  hasEnds,
  hasPlace,
  isPoint,
  leftOf,
  measure,
  nearestOn,
  numberOr,
  pointAt,
  roundTo,
  sides,
  subtract,
} from "./geometry/points.js";
export { openingPlace as carriedOpeningPlace } from "./joints/carried.js";
export { Line, TOLERANCE, lineOf, round } from "./joints/lines.js";
export { setLength, uncovered } from "./joints/moves.js";
export { Scene, endOf, tipOf, wallOf } from "./joints/scene.js";
export { Solver } from "./joints/solver.js";
export { equal } from "./json.js";
export { applyOps } from "./patch.js";
export { onlyLooks } from "./roles.js";
export { currentToken, isLinkToken } from "./tokens.js";
