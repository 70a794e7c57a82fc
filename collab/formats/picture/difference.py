"""What became of a design since an earlier revision, drawn on the plan as it is now."""

from collections.abc import Iterator

from collab.formats.base import Options
from collab.formats.picture.floor_plan import FloorPlan, with_sizes
from collab.formats.picture.marks import GREY, INK, PAPER, Mark, Page, Pen, Shape, Text
from collab.formats.planar import unit
from collab.formats.sketch import annotations, items, members, walls
from collab.formats.sketch.shapes import Caption, Path, Point, Stroke, bounds, box, turn
from collab.plan.forms import with_refids
from collab.plan.kinds import DESIGN, OPENING, PROJECT, WALL, Kind, designs_in
from collab.plan.values import Object, is_number, same

# Apart also for those who cannot tell red from green; what is gone is dashed as well.
_COLOURS = {"added": "#00915f", "removed": "#d6401a", "moved": "#1f6fd6", "changed": "#b0509a"}

_Entry = tuple[Kind, Object, list[Stroke]]


def changed_floors(before: Object, after: Object, options: Options) -> list[Object]:
    """The floors whose chosen design differs, and then those that are gone."""
    old, index = {each["key"]: each for each in designs_in(PROJECT, before)}, options.design or 0
    kept = {floor["key"] for floor in after["floors"]}
    return [
        *(
            floor
            for floor in after["floors"]
            if any(each != old.get(each["key"]) for each in floor["designs"][index : index + 1])
        ),
        *(floor for floor in before["floors"] if floor["key"] not in kept),
    ]


class Difference(FloorPlan):
    def __init__(self, before: Object, after: Object, design: Object) -> None:
        self._earlier, now = (_design(project, design.get("key")) for project in (before, after))
        super().__init__(after, now)
        self.in_colour, self.wall_colour = False, "#b4b9c0"
        self._old, self._new = dict(_entries(self._earlier)), dict(_entries(now))

    def draw(self, page: Page) -> None:
        self.draw_building(page)
        for key, old in self._old.items():
            if key not in self._new:
                page.add("removed", _marked(old, "removed", gone=True))
        for key, new in self._new.items():
            if key not in self._old:
                page.add("added", _marked(new, "added"))
            elif _has_moved(old := self._old[key], new):
                page.add("moved", [*_marked(old, "moved", gone=True), *_marked(new, "moved")])
                page.add("moved", _arrow(old[2], new[2], page.mm))
            elif not same(_stored(*old[:2]), _stored(*new[:2])):
                page.add("changed", _marked(new, "changed"))
            elif new[0].name == "label":
                page.add("labels", _words(new[1], GREY))
        page.add("sizes", self._sizes(page))
        if page.groups:
            page.add("legend", _legend(page))

    def _sizes(self, page: Page) -> Iterator[Mark]:
        old, new = _rooms(self._earlier), _rooms(self.design)
        rooms = [self._room(old.get(key), new.get(key)) for key in {**old, **new}]
        # Rooms that are gone lie over the others, so their captions are placed first, as surfaces.
        shown = {
            "surfaces": [room for room in rooms if room["key"] not in new],
            "areas": [room for room in rooms if room["key"] in new],
            "labels": self.design.get("labels"),
        }
        named = annotations.names(shown, self.name_size(page), self.metric)
        for room, rows in sorted(named, key=lambda each: each[0]["color"] != INK):
            yield from (Text(row, room["color"], halo=PAPER) for row in rows)

    def _room(self, old: Object | None, new: Object | None) -> Object:
        """An area whose name tells what it was and what it is."""
        present = [area for area in (old, new) if area]
        names = dict.fromkeys(members.area_name(area) for area in present)
        sizes = dict.fromkeys(annotations.size_text(a["size_m2"], self.metric) for a in present)
        size, colour = " → ".join(sizes), _COLOURS["moved"] if len(sizes) > 1 else INK
        if not old or not new:
            size, colour = (
                (f"was {size}", _COLOURS["removed"]) if old else (f"new: {size}", _COLOURS["added"])
            )
        elif len(sizes) == 1 and not same(*(_unshaped(area) for area in present)):
            colour = _COLOURS["changed"]
        name = " → ".join(name or "(no name)" * (len(names) > 1) for name in names)
        shown = {"showAreaLabel": True, "showSurfaceArea": False, "color": colour}
        return {**present[-1], **shown, "customName": f"{name}\n{size}"}


def _design(project: Object, key: object) -> Object:
    return next((each for each in designs_in(PROJECT, project) if each["key"] == key), {})


def _rooms(design: Object) -> dict[str, Object]:
    regions = [*design.get("areas", ()), *with_sizes(design)["surfaces"]]
    return {each["key"]: each for each in regions if is_number(each.get("size_m2"))}


def _entries(design: Object) -> Iterator[tuple[str, _Entry]]:
    """Everything but the areas, with the strokes that show it. Openings come last, on top."""
    for name, kind in DESIGN.lists.items():
        for element in design.get(name, ()) if name != "areas" else ():
            yield element["key"], (kind, element, _strokes(name, element))
    for gap in (gap for wall in design.get("walls", ()) for gap in walls.gaps(wall)):
        ring = Path([*gap.across(0), *gap.across(1)[::-1]], closed=True)
        yield gap.opening["key"], (OPENING, gap.opening, [ring, *walls.symbol(gap)])


def _strokes(name: str, element: Object) -> list[Stroke]:
    if name == "walls":
        left, right = (walls.face(element, side) for side in ("left", "right"))
        return [Path([*left, *right[::-1]], closed=True)]
    if name == "items":
        return list(items.placed(element))
    if name == "surfaces":
        return [Path(annotations.outline(element), closed=True)]
    if name == "labels":
        return [Path(caption.points if (caption := annotations.label(element)) else (), True)]
    return [Path(members.ends(element) or ())]


def _has_moved(old: _Entry, new: _Entry) -> bool:
    def places(kind: Kind, element: Object, strokes: list[Stroke]) -> list[Point]:
        # A wall's faces also follow its neighbours, and a label's box its words.
        if kind is WALL:
            return walls.centre_line(element)
        if kind.name == "label":
            return [members.point(element) or 0j]
        return [point for stroke in strokes[:1] for point in stroke.points]

    before, after = places(*old), places(*new)
    return len(before) != len(after) or any(
        abs(p - q) > 0.05 for p, q in zip(before, after, strict=True)
    )


def _stored(kind: Kind, element: Object) -> Object:
    """Without what follows from other things: an opening's `t` changes when its wall grows."""
    skipped = (*kind.derived, *kind.lists, *("t",) * (kind is OPENING))
    return {n: value for n, value in with_refids(kind, (), element).items() if n not in skipped}


def _unshaped(area: Object) -> Object:
    return {**_stored(DESIGN.lists["areas"], area), "poly": None}


def _marked(entry: _Entry, change: str, gone: bool = False) -> Iterator[Mark]:
    (kind, element, strokes), colour = entry, _COLOURS[change]
    pen = Pen(colour, 0.25, "dashed_line" if gone else "solid_line")
    opacity = 0.85 if kind is WALL and not gone else 0.15
    fill, opacity = (PAPER, 1) if kind is OPENING and not gone else (colour, opacity)
    body = walls.outlines([element]) if kind is WALL else []
    yield Shape(body or strokes[:1], pen, fill, opacity, element["key"])
    yield Shape([] if gone else strokes[1:], pen)
    if kind.name == "label" and (change == "removed" or not gone):
        yield from _words(element, colour)


def _words(label: Object, colour: str) -> list[Mark]:
    caption = annotations.label(label)
    return [Text(row, colour) for row in caption.rows()] if caption else []


def _arrow(old: list[Stroke], new: list[Stroke], mm: float) -> list[Mark]:
    start, end = (sum(bounds(p for s in each[:1] for p in s.points)) / 2 for each in (old, new))
    if abs(end - start) < 3 * mm:
        return []
    barbs = [end - unit(end - start) * turn(angle) * 1.5 * mm for angle in (25, -25)]
    return [
        Shape([Path([start, end]), Path([barbs[0], end, barbs[1]])], Pen(_COLOURS["moved"], 0.25))
    ]


def _legend(page: Page) -> list[Mark]:
    mm, (low, high) = page.mm, bounds(page.points)
    marks: list[Mark] = []
    for index, (change, colour) in enumerate(_COLOURS.items()):
        x, y = low.real + index * 22 * mm, high.imag + 5 * mm
        marks.append(Shape([box(x, y - mm, x + 4 * mm, y + mm)], fill=colour))
        marks.append(Text(Caption(complex(x + 5 * mm, y), change, 2.6 * mm, align="left")))
    return marks
