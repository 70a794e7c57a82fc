"""Rooms take their names from the texts that stand in them."""

import shapely

from collab.formats.cad import layers
from collab.formats.cad.flattening import Words
from collab.limits import Limits
from collab.plan.rooms import derive_areas
from collab.plan.values import Object
from collab.plan.warnings import Warnings

_LONGEST_NAME = 30
_MOST_WORDS = 4


def name_rooms(
    design: Object, texts: list[Words], limits: Limits, warnings: Warnings
) -> list[Object]:
    """The areas that the design's walls enclose."""
    areas = derive_areas(design, limits.crossings)
    names = [text for text in texts if _is_name(_first_row(text))]
    tree = shapely.STRtree(
        [shapely.Point(t.caption.middle.real, t.caption.middle.imag) for t in names]
    )
    polygons = [shapely.Polygon([(p["x"], p["y"]) for p in area["poly"]]) for area in areas]
    taken: set[int] = set()
    # Smallest first, as an island's text also stands in the room around it.
    for area, polygon in sorted(zip(areas, polygons, strict=True), key=lambda each: each[1].area):
        inside = set(tree.query(polygon, "contains").tolist()) - taken
        taken |= inside
        if inside:
            middle = complex(polygon.centroid.x, polygon.centroid.y)
            best = max((names[index] for index in sorted(inside)), key=lambda t: _rank(t, middle))
            # The text stays a label, so the area need not repeat it.
            rows = [names[index] for index in inside if _stacked(names[index], best)]
            rows.sort(key=lambda text: text.caption.middle.imag)
            name = " ".join(dict.fromkeys(map(_first_row, rows)))
            area.update(customName=name, showAreaLabel=False)
            warnings.add("a room was named after a text that stands in it")
    return areas


def _stacked(text: Words, other: Words) -> bool:
    """Whether two texts are rows of one name, as drawings without MTEXT write it."""
    size, apart = other.caption.size, text.caption.middle - other.caption.middle
    alike = abs(text.caption.size - size) <= size / 20
    return alike and abs(apart.imag) <= 1.6 * size and abs(apart.real) <= 3 * size


def _rank(text: Words, middle: complex) -> tuple[bool, int, float]:
    caption = text.caption
    return layers.names_rooms(text.pen.layer), round(caption.size), -abs(caption.middle - middle)


def _first_row(text: Words) -> str:
    return " ".join(text.caption.text.strip().split("\n")[0].split())


def _is_name(row: str) -> bool:
    letters, digits = sum(map(str.isalpha, row)), sum(map(str.isdigit, row))
    short = len(row) <= _LONGEST_NAME and len(row.split()) <= _MOST_WORDS
    return short and letters >= 2 and letters > digits
