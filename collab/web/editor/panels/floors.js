// The switch of floor and design.

import { newKey } from "../../client.js";
import { html, setChildren, whenChanged } from "../dom.js";
import { numberOr } from "../geometry.js";
import { iconButton } from "../icons.js";
import { NARROW } from "../viewport.js";
import { textOf } from "../words.js";
import { ask } from "./dialog.js";
import { openMenu } from "./menu.js";
import { reporting, toast } from "./toast.js";

/** @import { Design, Open } from "../../client.js" */
/** @import { Editor } from "../editor.js" */

const MOST_TABS = 3;

/** @param {readonly Open[]} elements @param {string} noun */
const namesOf = (elements, noun) =>
  elements.map(({ name }, index) => textOf(name) || `${noun} ${index + 1}`);

/** @param {Editor} editor */
export function floorSwitch(editor) {
  const { api } = editor;
  const nav = html("nav", { class: "floors", "aria-label": "Floors" });
  const floors = () => api.project.floors.filter((floor) => floor.designs.length);
  const designs = () => api.floor?.designs ?? [];

  /** @param {string} label @param {string[]} names @param {number} current @param {(index: number) => void} choose */
  function dropdown(label, names, current, choose) {
    const options = names.map((name, index) =>
      html("option", { selected: index === current }, name),
    );
    const select = html("select", { "aria-label": label }, ...options);
    select.addEventListener("change", () => choose(select.selectedIndex));
    return select;
  }

  function render() {
    const names = namesOf(floors(), "Floor");
    const current = floors().findIndex(({ key }) => key === api.floor?.key);
    const choose = (/** @type {number} */ index) =>
      editor.showDesign(floors()[index].designs[0].key);
    const tabs = names.map((name, index) =>
      html(
        "button",
        {
          "aria-pressed": `${index === current}`,
          onclick: () => index === current || choose(index),
        },
        name,
      ),
    );
    const more = iconButton("plus", "Floors and designs", () => openMenu(more, choices(editor)));
    setChildren(
      nav,
      tabs.length > (NARROW.matches ? 1 : MOST_TABS)
        ? dropdown("Floor", names, current, choose)
        : html("div", { class: "tabs" }, ...tabs),
      designs().length > 1 &&
        dropdown("Design", namesOf(designs(), "Design"), designs().indexOf(api.state), (index) =>
          editor.showDesign(designs()[index].key),
        ),
      editor.mayEdit && !editor.past && more,
    );
  }
  const inputs = () => [
    api.state.key,
    editor.mayEdit,
    !editor.past,
    NARROW.matches,
    ...namesOf(floors(), ""),
    ...namesOf(designs(), ""),
  ];
  NARROW.addEventListener("change", () => editor.redraw());
  editor.onFrame(whenChanged(inputs, render));
  return nav;
}

/** Without what only this tab shows, which the server would store. @param {Design} design */
const copyOf = (design) => ({
  ...design,
  areas: design.areas.map((area) => ({ ...area, unsaved_parts: undefined })),
});

/** @param {Editor} editor */
function choices(editor) {
  const { api } = editor;
  /** @param {string} label @param {string} action @param {unknown} value @param {(name: string) => unknown} run */
  const named = (label, action, value, run) => ({
    label: `${label}…`,
    run: reporting(async () => {
      const name = await ask({ title: label, label: "Name", action, value: textOf(value) });
      if (name) await run(name);
    }),
  });
  const floor = `/floors/@${api.floor?.key}`;
  const newFloor = named("Add a floor", "Add", `Floor ${api.project.floors.length + 1}`, (name) =>
    addFloor(editor, name),
  );
  if (!api.floor) return [newFloor];
  const { name: floorName, height, drawing, designs } = api.floor;
  const drawn = api.project.floors.filter((each) => each.designs.length);
  const other = drawn[drawn.indexOf(api.floor) - 1] ?? drawn[1];
  /** @param {string} noun @param {string} path @param {Open | undefined} next the design to show then */
  function deletion(noun, path, next) {
    if (!next) return [];
    const run = () => {
      editor.showDesign(next.key);
      editor.editProject([{ op: "remove", path }]);
      toast(`The ${noun} is deleted. Undo brings it back.`);
    };
    return [{ label: `Delete this ${noun}`, run }];
  }
  return [
    newFloor,
    named("Copy this floor", "Copy", `Copy of ${textOf(floorName)}`, (name) =>
      addFloor(editor, name, { height, drawing }, copyOf(api.state)),
    ),
    named("Add an empty design", "Add", `Design ${api.floor.designs.length + 1}`, (name) =>
      api.createDesign({ name }),
    ),
    named("Copy this design", "Copy", `Copy of ${textOf(api.state.name)}`, (name) =>
      api.createDesign({ ...copyOf(api.state), name }),
    ),
    named("Rename this floor", "Rename", api.floor.name, (value) =>
      editor.editProject([{ op: "add", path: `${floor}/name`, value }]),
    ),
    named("Rename this design", "Rename", api.state.name, (value) =>
      editor.edit([{ op: "add", path: "/name", value }]),
    ),
    ...deletion("floor", floor, other?.designs[0]),
    ...deletion(
      "design",
      `${floor}/designs/@${api.state.key}`,
      designs.find((design) => design !== api.state),
    ),
  ];
}

/**
 * On top of the others.
 * @param {Editor} editor @param {string} name @param {Open} [like] its members @param {Open} [content] its design's
 */
function addFloor(editor, name, like = {}, content = { name: "Design 1" }) {
  const { floors, settings } = editor.api.project;
  /** @param {readonly Open[]} elements @param {string} member */
  const next = (elements, member, first = 1) =>
    Math.max(first, ...elements.map((element) => numberOr(element[member]) + 1));
  const design = {
    ...content,
    key: newKey(),
    id: next(
      floors.flatMap(({ designs }) => designs),
      "id",
    ),
  };
  const height = numberOr(like.height, numberOr(settings?.wallHeight, 280));
  const value = {
    ...(like.drawing && { drawing: like.drawing }),
    id: next(floors, "id"),
    name,
    level: next(floors, "level", 0),
    height,
    designs: [design],
  };
  editor.editProject([{ op: "add", path: "/floors/-", value }]);
  editor.showDesign(design.key);
}
