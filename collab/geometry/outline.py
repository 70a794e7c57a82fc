"""From a closed loop of centre lines to the polygon along the walls' faces."""

from math import hypot
from typing import NamedTuple

import shapely

from collab.geometry.corners import corner
from collab.geometry.graph import HalfEdge
from collab.geometry.points import GRID, Point, Ring, signed_size, snap
from collab.geometry.shapes import is_simple, rings_of, solid

_STRAIGHT = 10 * GRID
"""A corner this near to the line between its neighbours is no corner."""

_SMALLEST_ROOM = 1.0
_SMALLEST_OFFCUT = 1000.0
"""In cm². Where thick walls pinch a region apart, a lesser part under this size is no room."""


class _Corner(NamedTuple):
    node: Point
    arriving: HalfEdge
    leaving: HalfEdge
    end: Point
    """Where the face of the arriving wall ends."""
    start: Point
    """Where the face of the leaving wall starts."""


def inner_outlines(loop: list[HalfEdge]) -> list[Ring]:
    """The floor inside a loop: one valid ring as a rule, none or several between close walls."""
    corners = _corners(loop)
    ring = _mitred(corners)
    if ring is not None and signed_size(ring) >= _SMALLEST_ROOM:
        return [_canonical(ring)]
    floor = shapely.difference(_enclosed(loop), _bodies(corners))
    parts = sorted((signed_size(part), _tidy(part)) for part in rings_of(floor))
    return [
        _canonical(part)
        for place, (size, part) in enumerate(reversed(parts))
        if size >= (_SMALLEST_OFFCUT if place else _SMALLEST_ROOM) and is_simple(part)
    ]


def outer_outlines(loop: list[HalfEdge]) -> list[Ring]:
    """The ground that an island takes, out to the far faces of its walls."""
    corners = _corners(loop)
    ring = _mitred(corners)
    if ring is not None:
        return [tuple(ring)]
    return [tuple(part) for part in rings_of(shapely.union(_enclosed(loop), _bodies(corners)))]


def _corners(loop: list[HalfEdge]) -> list[_Corner]:
    corners = []
    arriving = loop[-1]
    for leaving in loop:
        back, on = arriving.twin.arm, leaving.arm
        x1, y1, _, offset1, _ = back
        x2, y2, offset2, _, _ = on
        if abs(x1 + x2) + abs(y1 + y2) > 1e-6 or abs(offset1 - offset2) > _STRAIGHT:
            along1, along2 = corner(back, on, within_reach=False)
            x, y = node = leaving.origin
            end = x - y1 * offset1 + x1 * along1, y + x1 * offset1 + y1 * along1
            start = x + y2 * offset2 + x2 * along2, y - x2 * offset2 + y2 * along2
            corners.append(_Corner(node, arriving, leaving, end, start))
        arriving = leaving
    return corners


def _mitred(corners: list[_Corner]) -> list[Point] | None:
    """The ring through the corners, unless the walls are too thick for it to be the outline."""
    if len(corners) < 3:
        return None
    ring = []
    last_x, last_y = corners[-1].start
    for _, arriving, _, (x, y), (next_x, next_y) in corners:
        if (x - last_x) * arriving.arm[0] + (y - last_y) * arriving.arm[1] < -_STRAIGHT:
            return None
        ring.append((snap(x), snap(y)))
        if abs(next_x - x) + abs(next_y - y) > _STRAIGHT:
            ring.append((snap(next_x), snap(next_y)))
        last_x, last_y = next_x, next_y
    ring = _straightened(ring)
    return ring if is_simple(ring) else None


def _enclosed(loop: list[HalfEdge]) -> shapely.Geometry:
    return solid([half.origin for half in loop])


def _bodies(corners: list[_Corner]) -> shapely.Geometry:
    """What the loop's walls cover on its left: a strip along each, and the mitres between."""
    pieces: list[list[Point]] = []
    for before, at in zip(corners[-1:] + corners, corners, strict=False):
        pieces.append([before.node, at.node, _square_end(at), _square_start(before)])
        (x, y), back, on = at.node, at.arriving.twin.arm, at.leaving.arm
        if (at.end[0] - x) * back[0] + (at.end[1] - y) * back[1] < 0:
            pieces.append([at.node, _square_end(at), at.end])
        if (at.start[0] - x) * on[0] + (at.start[1] - y) * on[1] < 0:
            pieces.append([at.node, at.start, _square_start(at)])
    if not pieces:
        return shapely.Polygon()
    # Grown by a hair, so that rounding leaves no cracks between the pieces or along the loop.
    hulls = shapely.convex_hull([shapely.linestrings(piece) for piece in pieces])
    return shapely.union_all(shapely.buffer(hulls, GRID / 4, join_style="mitre", cap_style="flat"))


def _square_end(at: _Corner) -> Point:
    ux, uy, _, offset, _ = at.arriving.twin.arm
    offset = max(offset, 0.0)
    return at.node[0] - uy * offset, at.node[1] + ux * offset


def _square_start(at: _Corner) -> Point:
    ux, uy, offset, _, _ = at.leaving.arm
    offset = max(offset, 0.0)
    return at.node[0] + uy * offset, at.node[1] - ux * offset


def _straightened(ring: list[Point]) -> list[Point]:
    """Drop the points that lie on a straight edge, so that a wall which joins the far side of a
    room's wall leaves that room's outline as it was."""
    first = ring.index(min(ring))
    kept = [ring[first]]
    for point in ring[first + 1 :] + ring[: first + 1]:
        while len(kept) > 1 and _in_line(kept[-2], kept[-1], point):
            kept.pop()
        kept.append(point)
    kept.pop()
    if len(kept) > 2 and _in_line(kept[-1], kept[0], kept[1]):
        del kept[0]
    return kept


def _in_line(before: Point, point: Point, after: Point) -> bool:
    x, y = before
    dx, dy = after[0] - x, after[1] - y
    return abs((point[0] - x) * dy - (point[1] - y) * dx) <= _STRAIGHT * hypot(dx, dy)


def _tidy(ring: list[Point]) -> list[Point]:
    straightened = _straightened(ring)
    return straightened if is_simple(straightened) else ring


def _canonical(ring: list[Point]) -> Ring:
    first = ring.index(min(ring))
    return tuple(ring[first:] + ring[:first])
