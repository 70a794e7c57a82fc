"""Rings as shapely polygons, for the work that is too hard for plain Python."""

from collections.abc import Iterable, Sequence

import shapely
from shapely import Geometry, Polygon

from collab.geometry.points import GRID, TOLERANCE, Point, Ring, signed_size, snapped

_MOST_CORNERS_BY_HAND = 128
"""Up to here, comparing the edges ourselves is faster than a call to shapely."""


def is_simple(ring: Sequence[Point]) -> bool:
    """Whether the ring has an inside and does not touch itself."""
    if len(ring) < 3:
        return False
    if len(ring) <= 4 and _turns_one_way(ring):
        return True
    if 3 < len(ring) <= _MOST_CORNERS_BY_HAND and _edges_keep_apart(ring):
        return True
    return bool(shapely.is_valid(shapely.linearrings(ring)))


def _turns_one_way(ring: Sequence[Point]) -> bool:
    (x0, y0), (x1, y1) = ring[-2:]
    turns = []
    for x2, y2 in ring:
        turns.append((x1 - x0) * (y2 - y1) - (y1 - y0) * (x2 - x1))
        x0, y0, x1, y1 = x1, y1, x2, y2
    return min(turns) > 1 or max(turns) < -1


def _edges_keep_apart(ring: Sequence[Point]) -> bool:
    """Whether no two edges come near each other, neighbours aside: enough for most real rooms."""
    edges = []
    x0, y0 = ring[-1]
    for n, (x1, y1) in enumerate(ring):
        left, right = (x0, x1) if x0 < x1 else (x1, x0)
        edges.append((left, right, y0, y1, n) if y0 < y1 else (left, right, y1, y0, n))
        x0, y0 = x1, y1
    edges.sort()
    for place, (_, right, top, bottom, n) in enumerate(edges, 1):
        for left, _, its_top, its_bottom, m in edges[place:]:
            if left > right:
                break
            if its_top <= bottom and its_bottom >= top and 1 < abs(n - m) < len(ring) - 1:
                one, other = (ring[n - 1], ring[n]), (ring[m - 1], ring[m])
                if not (_is_aside(*one, *other) or _is_aside(*other, *one)):
                    return False
    return True


def _is_aside(start: Point, end: Point, one: Point, other: Point) -> bool:
    """Whether both points are on one side of the line, by more than any rounding."""
    x, y = start
    dx, dy = end[0] - x, end[1] - y
    first, last = ((p[0] - x) * dy - (p[1] - y) * dx for p in (one, other))
    margin = TOLERANCE * (abs(dx) + abs(dy))
    return min(first, last) > margin or max(first, last) < -margin


def solid(ring: Sequence[Point]) -> Geometry:
    """What any ring covers, as a valid and perhaps empty shape."""
    if len(ring) < 3:
        return Polygon()
    polygon: Geometry = shapely.polygons([*ring, ring[0]])
    if shapely.is_valid(polygon):
        return polygon
    return shapely.make_valid(polygon, method="structure", keep_collapsed=False)


def overlap(one: Geometry, other: Geometry) -> float:
    return float(shapely.area(shapely.intersection(one, other)))


def without(shape: Geometry, holes: Iterable[Ring]) -> Geometry:
    solids = [solid(hole) for hole in sorted(holes)]
    return shapely.difference(shape, shapely.union_all(solids)) if solids else shape


def rings_of(shape: Geometry) -> list[list[Point]]:
    """The outer ring of each polygon in the shape, on the grid, with its inside on the left."""
    rings = []
    for part in shapely.get_parts(shapely.set_precision(shape, GRID)):
        if isinstance(part, Polygon) and not part.is_empty:
            corners = shapely.get_coordinates(part.exterior).tolist()[:-1]
            ring = [snapped(x, y) for x, y in corners]
            rings.append(ring if signed_size(ring) > 0 else ring[::-1])
    return rings


def coincide(one: Ring, other: Ring, tolerance: float) -> bool:
    """Whether no corner of either ring is further than `tolerance` from the other ring."""
    if len(one) < 3 or len(other) < 3:
        return False
    lines = [shapely.linestrings([*ring, ring[0]]) for ring in (one, other)]
    return bool(shapely.hausdorff_distance(lines[0], lines[1]) <= tolerance)


def shared_length(one: Geometry, other: Geometry, tolerance: float) -> float:
    """How much of one shape's outline runs within `tolerance` of the other's."""
    near = shapely.buffer(shapely.boundary(other), tolerance, join_style="mitre")
    return float(shapely.length(shapely.intersection(shapely.boundary(one), near)))
