"""Surfaces, dimensions, labels and the captions of areas."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import shapely
from shapely.geometry.base import BaseGeometry

from collab.formats.planar import as_polygon, bezier, shape_of, unit
from collab.formats.sketch import members
from collab.formats.sketch.shapes import (
    ALIGNS,
    LINE_SPACING,
    Align,
    Caption,
    Path,
    Point,
    bounds,
    degrees,
    text_width,
    turn,
)
from collab.plan.decimals import fixed
from collab.plan.values import Object

_SQUARE_FEET_PER_M2 = 10.7639
_MOST_ISLANDS = 20


def is_metric(project: Object) -> bool:
    return members.child(project, "settings").get("useMetric") is not False


def multiplier(design: Object, name: str) -> float:
    """The factor by which one of a design's settings scales a kind of text."""
    return min(max(members.number(members.child(design, "settings"), name) or 1, 0.1), 10)


def outline(element: Object) -> list[Point]:
    """An area's or a surface's ring; a control point bends the edge that leaves its corner."""
    corners = [
        (at, members.point(corner, "cx", "cy"))
        for corner in members.children(element, "poly")
        if (at := members.point(corner)) is not None
    ]
    ring: list[Point] = []
    for (at, control), (following, _) in zip(corners, corners[1:] + corners[:1], strict=True):
        ring += [at] if control is None else bezier(at, control, following)[:-1]
    return ring if len(ring) >= 3 else []


def label(element: Object) -> Caption | None:
    at, text = members.point(element), members.text(element, "text")
    if at is None or not text.strip():
        return None
    align: Align = next((each for each in ALIGNS if each == element.get("align")), "center")
    size = members.number(element, "fontSize")
    caption = Caption(at, text, size if size > 0 else 16, members.number(element, "rotation"))
    if "\n" not in text:
        return caption
    # The label's position is its centre; `align` only arranges its rows.
    caption = replace(caption, align=align)
    return replace(caption, at=2 * at - caption.middle)


def dimension(a: Point, b: Point, size: float, metric: bool) -> tuple[list[Path], Caption]:
    """The line with a tick at each end, and its length written so that it reads upright."""
    along = unit(b - a)
    if not -90.5 <= degrees(along) < 89.5:
        along = -along
    tick = along * turn(-45) * size * 0.35
    paths = [Path([a, b]), Path([a - tick, a + tick]), Path([b - tick, b + tick])]
    above = (a + b) / 2 - along * 1j * size * 0.65
    return paths, Caption(above, _length_text(abs(b - a), metric), size, degrees(along))


def _length_text(length: float, metric: bool) -> str:
    feet, inches = divmod(round(length / 2.54), 12)
    return f"{fixed(length / 100, 2)} m" if metric else f"{feet}′ {inches}″"


def size_text(size_m2: float, metric: bool, digits: int = 1) -> str:
    return f"{fixed(size_m2, digits)} m²" if metric else f"{size_m2 * _SQUARE_FEET_PER_M2:.0f} ft²"


def area_captions(
    element: Object, size: float, metric: bool, islands: Sequence[BaseGeometry] = ()
) -> list[Caption]:
    """The name and the size of an area or a surface, a row each, made to fit inside it."""
    ring = outline(element)
    if not ring or element.get("showAreaLabel") is False:
        return []
    rows = [row for row in members.area_name(element).split("\n") if row.strip()]
    named = bool(rows)
    if "size_m2" in element and element.get("showSurfaceArea") is not False:
        rows.append(size_text(members.number(element, "size_m2"), metric))
    elif element.get("showSurfaceArea") is True:
        rows.append(size_text(shape_of(ring).area / 1e4, metric))
    if not rows:
        return []
    low, high = bounds(ring)
    room, needed = high - low, max(map(text_width, rows)) * 1.1
    upright = room.real >= needed * size * 0.7 or room.real >= room.imag
    length, height = (room.real, room.imag) if upright else (room.imag, room.real)
    fitting = min(size, length / needed, height / (len(rows) * LINE_SPACING))
    if fitting < size * 0.55 and not named:
        return []
    fitting = max(fitting, size * 0.5)
    # An offset is the user's own choice, and counts from the middle of the whole outline.
    offset = complex(members.number(element, "name_x"), members.number(element, "name_y"))
    at = _middle_between(ring, islands) if islands and not offset else _middle(ring, offset)
    return Caption(at, "\n".join(rows), fitting, 0 if upright else -90).rows()


def names(design: Object, size: float, metric: bool) -> Iterator[tuple[Object, list[Caption]]]:
    """The captions of surfaces and areas, moved by up to two rows to keep off other text."""
    placed = [caption for caption in map(label, members.children(design, "labels")) if caption]
    for kind in ("surfaces", "areas"):
        taken = shapely.STRtree([as_polygon(caption.points) for caption in placed])
        for element, islands in with_islands(members.children(design, kind)):
            captions = _clear_of(taken, area_captions(element, size, metric, islands))
            placed += captions
            yield element, captions


def with_islands(areas: list[Object]) -> Iterator[tuple[Object, list[BaseGeometry]]]:
    """Each area with the largest of those that stand in it, for which its outline has no holes."""
    shapes = [shape_of(outline(area)) for area in areas]
    tree = shapely.STRtree(shapes)
    for area, shape in zip(areas, shapes, strict=True):
        inside = []
        if shape.area / 1e4 - members.number(area, "size_m2", math.inf) > 0.01:
            inside = list(tree.geometries[tree.query(shape, "contains_properly")])
        yield area, sorted(inside, key=lambda island: -island.area)[:_MOST_ISLANDS]


def _clear_of(taken: shapely.STRtree, captions: list[Caption]) -> list[Caption]:
    for rows in (0, -0.6, 1.1, -1.1, 1.6, -1.6, -2.1):
        moved = [replace(c, at=c.at + 1j * rows * c.size * LINE_SPACING) for c in captions]
        if not any(len(taken.query(as_polygon(caption.points))) for caption in moved):
            return moved
    return captions


def _middle(ring: list[Point], offset: complex = 0j) -> Point:
    polygon = shapely.make_valid(as_polygon(ring))
    if (middle := polygon.centroid).is_empty:
        return ring[0] + offset
    at = complex(middle.x, middle.y) + offset
    if polygon.intersects(middle) or polygon.intersects(shapely.Point(at.real, at.imag)):
        return at
    # The centroid of an L-shaped room can lie outside it.
    return complex(*polygon.point_on_surface().coords[0])


def _middle_between(ring: list[Point], islands: Sequence[BaseGeometry]) -> Point:
    """The point of a room that is farthest from its walls and its islands."""
    floor = shape_of(ring).difference(shapely.union_all(islands))
    if floor.is_empty or not isinstance(floor, shapely.Polygon | shapely.MultiPolygon):
        return _middle(ring)
    return complex(*shapely.maximum_inscribed_circle(floor, floor.length / 500).coords[0])
