"""Points, boxes and rings, in centimetres with y pointing down."""

from collections.abc import Sequence
from math import dist

Point = tuple[float, float]
Box = tuple[float, float, float, float]
Ring = tuple[Point, ...]
"""A polygon's corners; the first is not repeated at the end."""

TOLERANCE = 0.01
"""Points this close are one point. Floorplanner leaves a gap of 0.1 cm open."""

GRID = 1e-4
"""Every coordinate that enters or leaves is a multiple of this."""

_WHOLE = 1.5 * 2**52
"""Floats of this size have no fraction, so adding it and taking it off rounds a smaller one."""


def snap(value: float) -> float:
    # Several times faster than round(value, 4), and never gives -0.0.
    return round(value * 1e4) / 1e4


def snapped(x: float, y: float) -> Point:
    """`snap` for a point. It makes no calls, as a wall's move snaps dozens."""
    return (x * 1e4 + _WHOLE - _WHOLE) / 1e4, (y * 1e4 + _WHOLE - _WHOLE) / 1e4


def box_of(points: Sequence[Point], margin: float = 0.0) -> Box:
    left, top = right, bottom = points[0]
    for x, y in points:  # Quicker than min and max, for the few points of a room.
        if x < left:
            left = x
        elif x > right:
            right = x
        if y < top:
            top = y
        elif y > bottom:
            bottom = y
    return left - margin, top - margin, right + margin, bottom + margin


def box_overlap(one: Box, other: Box) -> float:
    width = min(one[2], other[2]) - max(one[0], other[0])
    height = min(one[3], other[3]) - max(one[1], other[1])
    return width * height if width > 0 and height > 0 else 0.0


def signed_size(ring: Sequence[Point]) -> float:
    """Positive when the inside lies on the left, which is (dy, -dx), of the ring's edges."""
    # Measuring from a corner keeps the digits of a ring that is kilometres from the origin.
    origin_x, origin_y = ring[0]
    total = last_x = last_y = 0.0
    for x, y in ring:
        x -= origin_x
        y -= origin_y
        total += x * last_y - last_x * y
        last_x, last_y = x, y
    return total / 2


def perimeter(ring: Ring) -> float:
    total = 0.0
    last = ring[-1]
    for point in ring:
        total += dist(last, point)
        last = point
    return total


def centroid(ring: Ring) -> Point:
    """The centre of mass of a simple ring, or the mean corner of one without an inside."""
    origin_x, origin_y = ring[0]
    weight = sum_x = sum_y = last_x = last_y = 0.0
    for x, y in ring:
        x -= origin_x
        y -= origin_y
        cross = x * last_y - last_x * y
        weight += cross
        sum_x += (x + last_x) * cross
        sum_y += (y + last_y) * cross
        last_x, last_y = x, y
    if abs(weight) < GRID:
        return sum(x for x, _ in ring) / len(ring), sum(y for _, y in ring) / len(ring)
    return origin_x + sum_x / (3 * weight), origin_y + sum_y / (3 * weight)


def encloses(ring: Sequence[Point], point: Point) -> bool:
    x, y = point
    inside = False
    x0, y0 = ring[-1]
    for x1, y1 in ring:
        if (y0 > y) != (y1 > y) and x - x0 < (y - y0) * (x1 - x0) / (y1 - y0):
            inside = not inside
        x0, y0 = x1, y1
    return inside


def clipped(ring: list[Point], through: Point, direction: Point) -> list[Point]:
    """The part of a convex ring on the left of a line."""
    (x, y), (ux, uy) = through, direction
    sides = [(px - x) * uy - (py - y) * ux for px, py in ring]
    kept = []
    for place, (x1, y1) in enumerate(ring):
        (x0, y0), side0, side1 = ring[place - 1], sides[place - 1], sides[place]
        if (side0 > 0) != (side1 > 0):
            share = side0 / (side0 - side1)
            kept.append((x0 + share * (x1 - x0), y0 + share * (y1 - y0)))
        if side1 > 0:
            kept.append((x1, y1))
    return kept


def distance_to_ring(ring: Ring, point: Point) -> float:
    x, y = point
    distances = []
    x0, y0 = ring[-1]
    for x1, y1 in ring:
        dx, dy = x1 - x0, y1 - y0
        share = ((x - x0) * dx + (y - y0) * dy) / (dx * dx + dy * dy or 1.0)
        share = min(1.0, max(0.0, share))
        distances.append(dist(point, (x0 + share * dx, y0 + share * dy)))
        x0, y0 = x1, y1
    return min(distances)
