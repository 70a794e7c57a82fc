// The fields that the inspector shows for each kind of element.

import { setMembers, turnSelected } from "../actions.js";
import { duplicateSelected } from "../clipboard.js";
import { colorOr } from "../draw/paths.js";
import { PLAIN_FLOOR, ringOf } from "../draw/rooms.js";
import { distance, hasEnds, measure, numberOr } from "../geometry.js";
import { button } from "../icons.js";
import { nameOf, textOf } from "../words.js";
import {
  buttonRow,
  checkField,
  choiceField,
  colorField,
  fact,
  inkField,
  lengthField,
  linesField,
  numberField,
  textField,
} from "./fields.js";
import { roomUseField } from "./floor-area.js";
import { roomActionFields, roomSizeFields } from "./room-fields.js";
import { roomTypeField } from "./room-types.js";
import { wallFields } from "./wall-fields.js";

/** @import { Open, Point } from "../../client.js" */
/** @import { Editor, Found } from "../editor.js" */
/** @import { Bounds } from "../typed.js" */
/** @import { Field } from "./fields.js" */

const LINE_STYLES = [
  ["solid_line", "Solid"],
  ["dashed_line", "Dashed"],
  ["dotted_line", "Dotted"],
  ["dashdotted_line", "Dash and dot"],
];

/** @param {Found} found */
export function titleOf({ kind, obj }) {
  if (kind === "opening") return obj.type === "door" ? "Door" : "Window";
  if (kind === "surface" && obj.isCutout) return "Stairwell or void";
  if (kind === "item") return textOf(obj.asset?.name) || "Item";
  return {
    wall: "Wall",
    area: "Room",
    surface: "Surface",
    label: "Label",
    line: "Line",
    dimension: "Dimension",
  }[kind];
}

/** @param {() => Open} current @param {(members: Open) => void} set */
const namingFields = (current, set) => [
  textField("Name", nameOf, (name) =>
    set({
      customName: name.trim(),
      ...(current().showAreaLabel === false && { showAreaLabel: true }),
    }),
  ),
  roomTypeField(current, set),
];

/** @param {(members: Open) => void} set */
const floorColorField = (set) =>
  colorField(
    (room) => colorOr(room.color, PLAIN_FLOOR),
    (color) => set({ color }),
  );

/** For the room that will be at a point. @param {Editor} editor @param {() => Open} current @param {Point} at */
export function partFields(editor, current, at) {
  const set = (/** @type {Open} */ members) =>
    editor.edit([{ op: "set-room", path: "", value: { ...members, at } }]);
  return [...namingFields(current, set), floorColorField(set)];
}

/** @param {Editor} editor @param {Found} found @returns {Field[]} */
export function fieldsOf(editor, { kind, obj, path }) {
  const { units } = editor;
  // Fields outlive the version of the element that they were made for.
  const current = () => editor.find(obj.key)?.obj ?? obj;
  const set = (/** @type {Open} */ members) => editor.edit(setMembers(path, members));
  /** @param {string} label @param {string} member @param {string} unit */
  const number = (label, member, unit) =>
    numberField(
      label,
      unit,
      (element) => element[member],
      (value) => set({ [member]: value }),
    );
  /** @param {string} label @param {string} member @param {Bounds} [bounds] */
  const size = (label, member, bounds) =>
    lengthField(
      label,
      units,
      (element) => element[member],
      (value) => set({ [member]: value }),
      bounds,
    );
  /** @param {string} label @param {string} member @param {string} fallback */
  const ink = (label, member, fallback) =>
    inkField(
      label,
      (element) => colorOr(element[member], fallback).toLowerCase(),
      (color) => set({ [member]: color }),
    );
  const length = fact("Length", (line) =>
    hasEnds(line) ? units.length(distance(line.a, line.b)) : "",
  );
  /** @param {string} label @param {number} axis */
  const flip = (label, axis) =>
    button("flip", label, () =>
      set({ mirrored: [0, 1].map((i) => +(Boolean(current().mirrored?.[i]) !== (i === axis))) }),
    );

  switch (kind) {
    case "area":
    case "surface":
      return [
        ...namingFields(current, set),
        roomUseField(editor, path),
        ...(kind === "area" ? roomSizeFields(editor, current) : []),
        fact("Size", (room) =>
          units.size(room.size_m2 ?? (ringOf(room).length ? measure(ringOf(room)).size : 0)),
        ),
        ...(kind === "area"
          ? [fact("Perimeter", (area) => units.length(numberOr(area.perimeter)))]
          : []),
        floorColorField(set),
        ...(kind === "area" ? roomActionFields(editor, current) : []),
      ];
    case "wall":
      return hasEnds(obj) ? wallFields(editor, current) : [];
    case "opening": {
      const styles = editor.assets.filter((asset) => asset.kind === obj.type);
      /** A size that is not the old style's was chosen by someone, and stays. @param {string} id */
      const restyle = (id) => {
        const [was, is] = [current().asset?.id, id].map((id) => styles.find((s) => s.id === id));
        const sizes = ["width", "z", "z_height"]
          .filter((name) => was && numberOr(was[name]) === numberOr(current()[name]))
          .map((name) => [name, is?.[name] ?? (name === "z" ? 0 : current()[name])]);
        set({ asset: { id }, ...Object.fromEntries(sizes) });
      };
      const own = styles.some(({ id }) => id === obj.asset?.id)
        ? []
        : [[textOf(obj.asset?.id), "As imported"]];
      return [
        choiceField(
          "Style",
          [...own, ...styles.map(({ id, name }) => [id, textOf(name) || id])],
          ({ asset }) => textOf(asset?.id),
          restyle,
        ),
        size("Width", "width"),
        size("Height", "z_height"),
        obj.type === "door"
          ? buttonRow(flip("Hinge", 0), flip("Swing", 1))
          : size("Sill", "z", { least: 0 }),
      ];
    }
    case "item":
      return [
        size("Width", "width"),
        size("Depth", "height"),
        number("Rotation", "rotation", "°"),
        buttonRow(
          button("rotate", "Turn", () => turnSelected(editor)),
          flip("Flip", 0),
          button("copy", "Copy", () => duplicateSelected(editor)),
        ),
      ];
    case "label":
      return [
        linesField(
          "Text",
          (label) => textOf(label.text),
          (text) => set({ text }),
        ),
        size("Size", "fontSize"),
        number("Rotation", "rotation", "°"),
        ink("Colour", "fontColor", "#000000"),
        ink("Background", "backgroundColor", "#ffffff"),
        number("Opacity", "backgroundAlpha", "%"),
        checkField(
          "Outline in the background’s colour",
          (label) => label.outline === true,
          (outline) => set({ outline }),
        ),
      ];
    case "line":
      return [
        length,
        choiceField(
          "Style",
          LINE_STYLES,
          (line) => textOf(line.type),
          (type) => set({ type }),
        ),
        number("Thickness", "thickness", "px"),
        ink("Colour", "color", "#000000"),
      ];
    default:
      return [length];
  }
}
