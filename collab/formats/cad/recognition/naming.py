"""Rooms take their names from the texts that stand in them."""

import re

import shapely

from collab.formats.cad import layers
from collab.formats.cad.flattening import Mark, Words
from collab.formats.planar import as_polygon, coordinates, spot
from collab.formats.sketch import members
from collab.plan.values import Object, shorten
from collab.plan.warnings import Warnings

_LONGEST_NAME = 30
_MOST_WORDS = 4
_CODE = re.compile(r"[A-Z]{1,3}[-.]?\d+\w?|[\d.,\s]+(m[2²]?|sq.*|SF)|\d{4}\s.*|UP|DN|DWN|DOWN")
"""Tags of doors, windows and walls, sizes, and the words on a stair."""


def name_rooms(areas: list[Object], marks: list[Mark], warnings: Warnings) -> None:
    names = names_in(marks)
    tree = shapely.STRtree([spot(text.caption.middle) for text in names])
    outlines = [as_polygon(members.points(area, "poly")) for area in areas]
    taken: set[int] = set()
    # Smallest first, as an island's text also stands in the room around it.
    for area, polygon in sorted(zip(areas, outlines, strict=True), key=lambda each: each[1].area):
        inside = sorted(set(tree.query(polygon, "contains").tolist()) - taken)
        taken.update(inside)
        if here := [names[index] for index in inside]:
            middle = coordinates(polygon.centroid)[0]
            best = max(here, key=lambda text: (*_rank(text), -abs(text.caption.middle - middle)))
            rows = [text for text in here if _stacked(text, best)]
            rows.sort(key=lambda text: text.caption.middle.imag)
            name = " ".join(dict.fromkeys(map(first_row, rows)))
            # The text stays a label, so the area need not repeat it.
            area.update(customName=name, showAreaLabel=False)
            warnings.add("a room was named after a text that stands in it")
            peers = [t for t in here if t.pen.layer == best.pen.layer and _rank(t) == _rank(best)]
            if others := [first_row(text) for text in peers if text not in rows]:
                shared = shorten(", ".join(dict.fromkeys([name, *others])), 120)
                warnings.add("several names stand in one room, so a wall may be missing", shared)


def names_in(marks: list[Mark]) -> list[Words]:
    return [mark for mark in marks if isinstance(mark, Words) and _is_name(mark)]


def _is_name(text: Words) -> bool:
    row = first_row(text)
    letters, digits = sum(map(str.isalpha, row)), sum(map(str.isdigit, row))
    short = len(row) <= _LONGEST_NAME and len(row.split()) <= _MOST_WORDS
    is_tag = _CODE.fullmatch(row) or text.pen.role in layers.OPENINGS
    return short and letters >= 2 and letters >= digits - 2 and not is_tag


def first_row(text: Words) -> str:
    return " ".join(text.caption.text.strip().split("\n")[0].split())


def _stacked(text: Words, other: Words) -> bool:
    """Whether two texts are rows of one name, as drawings without MTEXT write it."""
    size, apart = other.caption.size, text.caption.middle - other.caption.middle
    alike = abs(text.caption.size - size) <= size / 20
    return alike and abs(apart.imag) <= 1.6 * size and abs(apart.real) <= 3 * size


def _rank(text: Words) -> tuple[bool, int]:
    return layers.names_rooms(text.pen.layer), round(text.caption.size)
