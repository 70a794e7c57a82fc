"""Footprints and paths as straight walls, with their openings."""

from dataclasses import replace
from itertools import accumulate, pairwise

import numpy

from collab.errors import BadFile, TooLarge
from collab.formats.houseplanner import schema
from collab.formats.houseplanner.house import DIVIDER, Footprint, Opening, Wall
from collab.formats.houseplanner.schema import Listed, OpeningDefaults, first
from collab.formats.houseplanner.vectors import TOUCH, is_parallel, run_to_line
from collab.formats.parsing import Place
from collab.formats.planar import as_polygon, cross, dot, edges, unit

Edge = tuple[complex, complex, Wall]
"""The ends of an outer edge, and the wall that lies inside it."""

_SWINGS = ("in-left", "in-right", "out-left", "out-right")
_MOST_STRETCHES = 1000
_MOST_PARTS = 100
LARGEST_FOOTPRINT = 100_000
TOO_LARGE = "the house is over 100 m wide or deep, which is more than House Planner takes (rule 2)"


def wall_sizes(
    choices: list[schema.WallSizes | None], fallback: tuple[float, float], place: Place
) -> tuple[float, float]:
    """The first thickness and the first height among `choices`."""
    found = []
    for name, default in zip(("thickness", "height"), fallback, strict=True):
        size = first(*(getattr(each, n) for each in choices if each for n in (f"{name}_mm", name)))
        if size is not None and size <= 0:
            place.warn(f"a wall's {name} is 0 or less, so the usual one was used (rule 3)")
        found.append(size if size and size > 0 else default)
    thickness, height = found
    return 0 if thickness <= DIVIDER else thickness, height


def footprint(corners: list[complex], thickness: float, height: float, place: Place) -> Footprint:
    """A wall inside each edge, its centre line half a thickness from the outer face."""
    if len(corners) < 3 or not (outline := as_polygon(corners)).is_valid:
        raise BadFile(f"{place}: a footprint must have 3 corners or more and not cross itself")
    west, north, east, south = outline.bounds
    if max(east - west, south - north) > LARGEST_FOOTPRINT:
        place.warn(TOO_LARGE)
    clockwise = sum(cross(a, b) for a, b in edges(corners)) > 0
    inward = thickness / 2 * (1j if clockwise else -1j)
    directions = [unit(b - a) for a, b in edges(corners)]
    moved = []
    for index, corner in enumerate(corners):
        before, after = directions[index - 1], directions[index]
        start = corner + after * inward
        if not is_parallel(before, after):
            start += after * run_to_line(start, after, corner + before * inward, before)
        moved.append(start)
    sides = edges(moved) if clockwise else [(b, a) for a, b in edges(moved)]
    walls = [Wall(a, b, thickness, (height, height), exterior=True) for a, b in sides]
    return Footprint(corners, walls)


def path_walls(points: list[complex], thickness: float, tops: list[float]) -> list[Wall]:
    """One wall for each stretch of the path that neither bends nor changes its slope.

    `tops` are heights at even steps from the path's start to its end.
    """
    reached = [0.0, *accumulate(abs(b - a) for a, b in pairwise(points))]
    tops = tops if len(tops) > 1 else tops * 2
    step = reached[-1] / (len(tops) - 1)
    kinks = [
        index * step
        for index in range(1, len(tops) - 1)
        if abs(tops[index - 1] - 2 * tops[index] + tops[index + 1]) > 1
    ]
    stops = [0.0]
    for run in sorted([*reached[1:], *kinks]):
        if run - stops[-1] > TOUCH:
            stops.append(run)
    ends = numpy.interp(stops, reached, points).tolist()
    heights = numpy.interp(stops, numpy.arange(len(tops)) * step, tops).tolist()
    return [Wall(ends[n], ends[n + 1], thickness, each) for n, each in enumerate(pairwise(heights))]


def _read_opening(
    listed: Listed[schema.Opening], length: float, defaults: OpeningDefaults
) -> tuple[float, Opening] | None:
    """Where an opening starts along a wall of that length, and the opening, not yet placed."""
    given, kept, place = listed
    start, width = first(given.at_mm, given.offset), first(given.width_mm, given.width)
    if start is None or width is None:
        raise BadFile(f"{place}: an opening needs a width and a distance along its wall")
    kind = given.type or given.kind
    if kind not in ("door", "window"):
        place.warn("an opening that is neither door nor window was left out")
        return None
    height = first(given.height_mm, given.height)
    if height is None:
        height = defaults.door_height if kind == "door" else defaults.window_height
    if min(width, height) <= TOUCH:
        place.warn("an opening without width or height was left out")
        return None
    if start < -TOUCH or start + width > length + TOUCH:
        rule = 4 if given.at_mm is None else 10
        place.warn(f"a door or window overhangs its wall, so it was moved in (rule {rule})")
        width = min(width, length)
        start = min(max(start, 0), length - width)
    sill = first(given.sill_mm, given.sill, given.sill_height)
    if kind == "window" and (sill is None or sill < 0):
        # Version 0.5 has a default of its own for this.
        if sill is not None or given.host is None:
            place.warn("a window has no sill height of 0 or more, so it got the usual one (rule 5)")
        sill = defaults.window_sill_height
    swing = given.swing
    if swing is not None and swing not in _SWINGS:
        place.warn(f"a swing that is not one of {', '.join(_SWINGS)} was ignored")
        swing = None
    return start, Opening(kind, 0, 1, width, height, max(sill or 0, 0), swing, kept, place)


def add_on_edge(listed: Listed[schema.Opening], edge: Edge, usual: OpeningDefaults) -> None:
    """An opening that is measured along the outer edge."""
    a, b, wall = edge
    if not (found := _read_opening(listed, abs(b - a), usual)):
        return
    start, opening = found
    outside = a + unit(b - a) * (start + opening.width / 2)
    opening.along = wall.direction
    opening.centre = wall.a + wall.direction * dot(outside - wall.a, wall.direction)
    wall.openings.append(opening)


def add_on_path(listed: Listed[schema.Opening], walls: list[Wall], usual: OpeningDefaults) -> None:
    """An opening that is measured along a path; one that goes round a bend comes in parts."""
    if not (found := _read_opening(listed, sum(w.length for w in walls), usual)):
        return
    (start, opening), place = found, listed.place
    if len(walls) > _MOST_STRETCHES:
        raise TooLarge(f"{place}: a wall with openings may bend at most {_MOST_STRETCHES} times")
    parts = []
    for wall in walls:
        near, far = max(start, 0), min(start + opening.width, wall.length)
        if far - near > 1:
            centre = wall.a + wall.direction * (near + far) / 2
            part = replace(opening, centre=centre, along=wall.direction, width=far - near)
            wall.openings.append(part)
            parts.append(part)
        start -= wall.length
        if start + opening.width < 0:
            break
    if len(parts) > _MOST_PARTS:
        raise TooLarge(f"{place}: an opening may go round at most {_MOST_PARTS} bends")
    if len(parts) > 1:
        place.warn("an opening was cut in parts where its wall bends")
    if opening.type == "door":
        for part in sorted(parts, key=lambda part: part.width)[:-1]:
            part.refid = "doorway"
