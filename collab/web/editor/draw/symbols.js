// The built-in catalogue seen from above. Each symbol fills the box from (0, 0) to (w, h),
// with its back at the top, as a list of paths with their looks from plan.css.

import { box, oval } from "./paths.js";

/** @typedef {["plain" | "wood" | "soft" | "water" | "green" | "detail", string][]} Parts */
/** @typedef {(w: number, h: number) => Parts} Symbol */

const TREAD = 25;

/** @param {number} count @param {(index: number) => string} draw */
const repeat = (count, draw) =>
  Array.from({ length: Math.min(Math.max(Math.round(count), 0), 60) }, (_, index) =>
    draw(index),
  ).join("");

/** Lines that cut a length into equal parts. @param {number} length @param {number} part @param {(at: number) => string} draw */
function cuts(length, part, draw) {
  const count = Math.max(Math.round(length / part), 1);
  return repeat(count - 1, (index) => draw(((index + 1) * length) / count));
}

/** @param {number} seats @returns {Symbol} */
const seating = (seats) => (w, h) => {
  const [arm, back] = [Math.min(16, w / 5), h / 4];
  const seat = (w - 2 * arm) / seats;
  return [
    ["soft", box(0, 0, w, h * 0.94, 10)],
    ["plain", repeat(seats, (index) => box(arm + index * seat, back, seat, h - back, 6))],
  ];
};

/** @param {number} pillows @returns {Symbol} */
const bed = (pillows) => (w, h) => {
  const share = (w * 0.92) / pillows;
  return [
    ["plain", box(0, 0, w, h, 4)],
    ["wood", box(0, 0, w, h * 0.03)],
    [
      "plain",
      repeat(pillows, (i) =>
        box(w * 0.04 + (i + 0.06) * share, h * 0.07, share * 0.88, h * 0.16, 8),
      ),
    ],
    ["soft", box(0, h * 0.29, w, h * 0.71, 4)],
    ["plain", box(0, h * 0.29, w, h * 0.1)],
  ];
};

/** @param {number} radius @returns {Symbol} */
const table = (radius) => (w, h) => [["wood", box(0, 0, w, h, radius)]];

/** @type {Record<string, Symbol>} */
const BY_ID = {
  sofa: seating(3),
  armchair: seating(1),
  "bed-single": bed(1),
  "bed-double": bed(2),
  "coffee-table": table(30),
  "dining-table": table(6),
  desk: (w, h) => [...table(2)(w, h), ["plain", box(w * 0.37, h * 0.3, w * 0.26, h * 0.36, 2)]],
  chair: (w, h) => [
    ["plain", box(w * 0.04, h * 0.1, w * 0.92, h * 0.9, 9)],
    ["wood", box(0, 0, w, h * 0.18, 4)],
  ],
  wardrobe: (w, h) => [
    ["wood", box(0, 0, w, h)],
    ["detail", `M0 ${h / 2}h${w}${cuts(w, 14, (x) => `M${x - 2} ${h * 0.2}l4 ${h * 0.6}`)}`],
  ],
  bookcase: (w, h) => [
    ["wood", box(0, 0, w, h)],
    ["detail", `M0 ${h * 0.15}h${w}${cuts(w, 40, (x) => `M${x} 0v${h}`)}`],
  ],
  plant: (w, h) => [
    ["wood", oval(w / 2, h / 2, w * 0.3, h * 0.3)],
    [
      "green",
      repeat(7, (leaf) => {
        const at = (/** @type {number} */ turn, /** @type {number} */ reach) => {
          const angle = ((leaf + turn) / 7) * 2 * Math.PI;
          return `${w * (0.5 + reach * Math.sin(angle))} ${h * (0.5 - reach * Math.cos(angle))}`;
        };
        return `M${at(0, 0)}Q${at(-0.6, 0.38)} ${at(0, 0.52)}Q${at(0.6, 0.38)} ${at(0, 0)}z`;
      }),
    ],
  ],
  lamp: (w, h) => [
    ["plain", oval(w / 2, h / 2, w / 2, h / 2)],
    ["wood", oval(w / 2, h / 2, w / 5, h / 5)],
  ],
  counter: (w, h) => [
    ["plain", box(0, 0, w, h)],
    ["detail", `M0 ${h * 0.92}h${w}`],
  ],
  sink: (w, h) => [
    ["plain", box(0, 0, w, h)],
    ["water", box(w * 0.14, h * 0.22, w * 0.72, h * 0.6, 7)],
    ["detail", `M${w / 2} ${h * 0.08}v${h * 0.26}${oval(w / 2, h * 0.55, 2.5)}`],
  ],
  stove: (w, h) => [
    ["plain", box(0, 0, w, h)],
    [
      "detail",
      repeat(4, (i) =>
        oval(w * (i % 2 ? 0.72 : 0.28), h * (i < 2 ? 0.28 : 0.7), w * (i % 3 ? 0.12 : 0.17)),
      ),
    ],
  ],
  fridge: (w, h) => [
    ["plain", box(0, 0, w, h, 2)],
    [
      "detail",
      `M0 ${h * 0.86}h${w}M${w / 2} ${h * 0.28}v${h * 0.32}M${w * 0.35} ${h * 0.36}l${w * 0.3} ${h * 0.16}m0 ${-h * 0.16}l${-w * 0.3} ${h * 0.16}`,
    ],
  ],
  toilet: (w, h) => [
    ["plain", oval(w / 2, h * 0.6, w * 0.46, h * 0.4)],
    ["water", oval(w / 2, h * 0.63, w * 0.28, h * 0.25)],
    ["plain", box(0, 0, w, h * 0.28, 4)],
  ],
  washbasin: (w, h) => [
    ["plain", box(0, 0, w, h, 6)],
    ["water", oval(w / 2, h * 0.56, w * 0.36, h * 0.31)],
    ["detail", `M${w / 2} ${h * 0.1}v${h * 0.3}`],
  ],
  bathtub: (w, h) => [
    ["plain", box(0, 0, w, h, 4)],
    ["water", box(w * 0.05, h * 0.11, w * 0.9, h * 0.78, h * 0.3)],
    ["detail", oval(w * 0.16, h / 2, 3)],
  ],
  shower: (w, h) => [
    ["plain", box(0, 0, w, h, 2)],
    ["water", box(w * 0.06, h * 0.06, w * 0.88, h * 0.88, 5)],
    [
      "detail",
      `M${w * 0.08} ${h * 0.08}L${w * 0.92} ${h * 0.92}M${w * 0.92} ${h * 0.08}L${w * 0.08} ${h * 0.92}`,
    ],
    ["plain", oval(w / 2, h / 2, 5)],
  ],
  "stairs-straight": (w, h) => [
    ["plain", box(0, 0, w, h)],
    ["detail", `${cuts(h, TREAD, (y) => `M0 ${y}h${w}`)}M${w / 2} ${h - 12}V12m-9 13l9-13 9 13`],
  ],
  "stairs-l": (w, h) => {
    const run = Math.min(90, w / 2, h / 2);
    const treads =
      cuts(h - run, TREAD, (y) => `M0 ${run + y}h${run}`) +
      cuts(w - run, TREAD, (x) => `M${run + x} 0v${run}`);
    return [
      ["plain", `M0 0H${w}V${run}H${run}V${h}H0z`],
      [
        "detail",
        `${treads}M0 ${run}h${run}V0M${run / 2} ${h - 12}V${run / 2}H${w - 12}m-13-9l13 9-13 9`,
      ],
    ];
  },
  "stairs-u": (w, h) => {
    const landing = Math.min(w, h) / 2;
    const treads = cuts(h - landing, TREAD, (y) => `M0 ${landing + y}h${w}`);
    return [
      ["plain", box(0, 0, w, h)],
      [
        "detail",
        `${treads}M0 ${landing}h${w}M${w / 2} ${landing}V${h}M${w / 4} ${h - 12}V${landing / 2}H${w * 0.75}V${h - 12}m-9-13l9 13 9-13`,
      ],
    ];
  },
};

export const SYMBOLS = new Map(Object.entries(BY_ID));
