"""Rings with arcs as points, and points as rings with arcs."""

import cmath
import math

from collab.formats.bimjson.schema import Arc, Ring, tidy
from collab.formats.parsing import Place
from collab.formats.planar import edges
from collab.plan.values import Object

_ARC_STEP = math.radians(3)
"""Steps this fine leave out 0.05% of a disc."""
_SAME = 1e-6  # metres
_LEAST_STEPS = 3


def most_points(ring: Ring) -> int:
    return len(ring.points) + len(ring.arcs or ()) * math.ceil(math.tau / _ARC_STEP)


def flatten(ring: Ring, place: Place) -> list[complex]:
    points = [complex(*point[:2]) for point in ring.points]
    sides = edges(points)
    arcs: dict[int, Arc] = {}
    for number, arc in enumerate(ring.arcs or ()):
        # Some files count from 0 and some from 1: the edge that fits the centre is the one meant.
        meant = (i for i in (arc.start_index, arc.start_index - 1) if 0 <= i < len(points))
        fitting = (i for i in meant if i not in arcs and _fits(*sides[i], arc))
        if (edge := next(fitting, None)) is None:
            (place / "arcs" / number).warn("an arc does not fit its edge, which stays straight")
        else:
            arcs[edge] = arc
    flat: list[complex] = []
    for index, (start, end) in enumerate(sides):
        if index in arcs:
            flat += _steps(start, end, arcs[index], whole=len(points) <= 2)
        elif abs(end - start) > _SAME:
            flat.append(start)
    return flat


def _fits(start: complex, end: complex, arc: Arc) -> bool:
    near, far = sorted(abs(point - complex(*arc.center[:2])) for point in (start, end))
    return near > _SAME and far - near <= 0.01 * far


def _steps(start: complex, end: complex, arc: Arc, whole: bool) -> list[complex]:
    """The arc without its last point; `whole` makes a circle of one that ends where it starts."""
    centre, turn = complex(*arc.center[:2]), 1 if arc.is_anticlockwise else -1
    (first, begin), (last, finish) = cmath.polar(start - centre), cmath.polar(end - centre)
    sweep = math.tau * whole if abs(end - start) <= _SAME else turn * (finish - begin) % math.tau
    count = math.ceil(sweep / _ARC_STEP - 1e-9)
    shares = (step / count for step in range(count))
    return [
        centre + cmath.rect(first + (last - first) * share, begin + turn * sweep * share)
        for share in shares
    ]


def ring_of(points: list[complex]) -> Object:
    """`points`, and `arcs` in place of each run of small, even steps round a centre."""
    count = len(points)
    # Start at a corner, so that no arc is cut where the list wraps round.
    start = next((i for i in range(count) if not _bend(points, i)), 0)
    ring = points[start:] + points[: start + 1]
    corners: list[complex] = []
    arcs = []
    index = 0
    while index < count:
        corners.append(ring[index])
        steps, bend = 1, _bend(ring, index + 1) if index + 1 < count else 0
        while bend and index + steps < count and abs(bend) * (steps + 1) <= math.pi * 0.9:
            if abs(_bend(ring, index + steps) - bend) > 1e-4:
                break
            steps += 1
        if steps < _LEAST_STEPS:
            index += 1
            continue
        a, b, c = ring[index], ring[index + steps // 2], ring[index + steps]
        arcs.append(
            {
                "center": _pair(_centre(a, b, c)),
                "start_index": len(corners) - 1,
                "is_anticlockwise": bend > 0,
            }
        )
        index += steps
    if len(corners) < 3:
        return {"points": [_pair(point) for point in points]}
    return {"points": [_pair(corner) for corner in corners], **({"arcs": arcs} if arcs else {})}


def _bend(points: list[complex], index: int) -> float:
    """The turn at a point that could lie within a flattened arc; otherwise 0."""
    before = points[index] - points[index - 1]
    after = points[(index + 1) % len(points)] - points[index]
    if abs(before) < _SAME or not math.isclose(abs(before), abs(after), rel_tol=1e-4):
        return 0
    turn = cmath.phase(after / before)
    return turn if _ARC_STEP / 2 < abs(turn) < _ARC_STEP * 1.01 else 0


def _centre(a: complex, b: complex, c: complex) -> complex:
    ratio = (c - a) / (b - a)
    return a + (b - a) * (ratio - abs(ratio) ** 2) / (2j * ratio.imag)


def _pair(point: complex) -> list[float]:
    return [tidy(point.real), tidy(point.imag)]
