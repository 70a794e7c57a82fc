"""Walls as outlines with their openings cut out, and the symbols of doors and windows."""

import cmath
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

import shapely
from shapely.geometry.base import BaseGeometry

from collab.figures.openings import gaps_in
from collab.formats.planar import bezier, coordinates, polygons, unit
from collab.formats.sketch import members
from collab.formats.sketch.shapes import Arc, Path, Point, Stroke
from collab.plan.outlines import polygon
from collab.plan.stretches import stretches_of
from collab.plan.values import Object

_SEAM = 0.02
_WIDEST_LEAF = 130
_WIDEST_PAIR = 210


@dataclass(frozen=True)
class Gap:
    """The place of an opening: its stretch of the centre line, and how far the faces are."""

    opening: Object
    line: list[Point]
    left: float
    thickness: float

    def across(self, part: float, margin: float = 0.0) -> list[Point]:
        """The line along the opening, `part` of the way from the left face to the right."""
        right, line = part * self.thickness - self.left + margin, self.line
        neighbours = zip([line[0], *line[:-1]], line, [*line[1:], line[-1]], strict=True)
        return [at + unit(after - before) * 1j * right for before, at, after in neighbours]


def centre_line(wall: Object) -> list[Point]:
    if not (ends := members.ends(wall)):
        return []
    control = members.point(wall.get("c"))
    return list(ends) if control is None else bezier(ends[0], control, ends[1])


def thickness(wall: Object) -> float:
    return max(members.number(wall, "thickness"), 0.0)


def gaps(wall: Object) -> Iterator[Gap]:
    steps = stretches_of({"walls": [wall]}) if wall.get("openings") else []
    for _, group in groupby(gaps_in(steps), lambda part: part.opening["key"]):
        if not (parts := [part for part in group if part.last - part.first > _SEAM]):
            continue
        first, last = parts[0], parts[-1]
        # An opening may overhang its wall, but one that misses it has no place.
        if first.width >= 1 and last.last > 0 and first.first < first.stretch.length:
            line = [*(part.stretch.at(part.first) for part in parts), last.stretch.at(last.last)]
            yield Gap(first.opening, line, first.stretch.left, first.stretch.thickness)


def outlines(walls: Iterable[Object]) -> list[Path]:
    """The rings around the joined walls; rooms are the holes, by the even-odd rule."""
    return rings(solid(walls))


def solid(walls: Iterable[Object]) -> BaseGeometry:
    """The joined walls, with their openings cut out."""
    thick = [wall for wall in walls if thickness(wall) > 0 and centre_line(wall)]
    # Grown by a hair, so that float noise leaves no seam where two walls meet.
    bodies = shapely.buffer([body(wall) for wall in thick], _SEAM, join_style="mitre")
    joined = _valid(shapely.union_all([*map(_valid, bodies)]).buffer(-_SEAM, join_style="mitre"))
    cuts = [cut(gap) for wall in thick for gap in gaps(wall)]
    return joined.difference(shapely.union_all(cuts))


def rings(shape: BaseGeometry) -> list[Path]:
    found = shapely.get_rings(shapely.simplify(polygons(shape, 0.5), 0.01))
    return [Path(coordinates(ring)[:-1], closed=True) for ring in found]


def is_door(opening: Object) -> bool:
    return opening.get("type") == "door"


def symbol(gap: Gap) -> list[Stroke]:
    kind, width = members.asset_id(gap.opening), abs(gap.line[-1] - gap.line[0])
    if not is_door(gap.opening):
        return [Path(gap.across(part)) for part in (0, 0.4, 0.6, 1)]
    if kind == "doorway":
        return [Path(gap.across(0.5))]
    if kind in ("door-sliding", "door-garage") or width > _WIDEST_PAIR:
        (a, *_, b), (c, *_, d) = gap.across(0.5, -2), gap.across(0.5, 2)
        return [Path([a, a + (b - a) * 0.55]), Path([d + (c - d) * 0.55, d])]
    hinge_at_b, swings_right = members.mirrored(gap.opening)
    start, *_, end = gap.across(swings_right)
    outwards = unit(end - start) * (1j if swings_right else -1j)
    if kind == "door-double" or (width > _WIDEST_LEAF and kind != "door"):
        middle = (start + end) / 2
        return [*_leaf(start, middle, outwards), *_leaf(end, middle, outwards)]
    return _leaf(end, start, outwards) if hinge_at_b else _leaf(start, end, outwards)


def _leaf(hinge: Point, latch: Point, outwards: complex) -> list[Stroke]:
    width = abs(latch - hinge)
    sweep = math.copysign(math.pi / 2, (outwards / unit(latch - hinge)).imag)
    return [
        Path([hinge, hinge + outwards * width]),
        Arc(hinge, width, cmath.phase(unit(latch - hinge)), sweep),
    ]


def body(wall: Object, without: Sequence[Point] = ()) -> BaseGeometry:
    line = centre_line(wall)
    # The ends of the centre line fill the middle of a junction, which no face reaches.
    a, b = ([] if end in without else [end] for end in (line[0], line[-1]))
    return polygon([*a, *face(wall, "left"), *b, *reversed(face(wall, "right"))])


def face(wall: Object, side: str) -> list[Point]:
    derived = members.child(wall, side)
    return members.points(derived, "points") or [
        end for name in "ab" if (end := members.point(derived.get(name))) is not None
    ]


def cut(gap: Gap) -> BaseGeometry:
    # Where a curve bends, its faces reach a little past the opening's.
    margin = 0.1 if len(gap.line) == 2 else 3
    return polygon([*gap.across(0, -margin), *reversed(gap.across(1, margin))])


def _valid(shape: BaseGeometry) -> BaseGeometry:
    """At a sharp corner an outline can fold over itself, and so can a mitred buffer."""
    if shape.is_valid:
        return shape
    return shapely.make_valid(shape, method="structure", keep_collapsed=False)
