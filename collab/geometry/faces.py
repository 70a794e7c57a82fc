"""A wall's two faces, joined to those of its neighbours."""

from itertools import pairwise
from math import hypot

from msgspec import Struct

from collab.geometry.corners import Arm, arm_of, corner
from collab.geometry.graph import Graph, HalfEdge
from collab.geometry.points import TOLERANCE, Point, snapped
from collab.geometry.wall import Segment, Wall


class Faces(Struct, frozen=True, gc=False):
    left: list[Point]
    """From end a to end b."""
    right: list[Point]
    segments: list[Segment]
    trims: tuple[float, ...]


def wall_faces(wall: Wall, graph: Graph, before: Faces | None) -> Faces:
    """The wall's faces; `before` itself if they have not moved, as at most nodes of an edit."""
    segments, paths = wall.segments, graph.paths
    if len(segments) != 1 or not paths[segments[0]]:
        segments = [segment for segment in segments if paths[segment]]
        if not segments:
            return Faces([wall.shape.a, wall.shape.b], [wall.shape.a, wall.shape.b], [], ())
    first, last = segments[0], segments[-1]
    trims_a = _joined(first, True, paths[first][0], graph)
    trims_b = _joined(last, False, paths[last][-1].twin, graph)
    left_a, right_a, right_b, left_b = trims = trims_a + trims_b
    if before is not None and before.trims == trims and before.segments == segments:
        return before
    left = _face(segments, wall.shape.left, left_a, left_b)
    return Faces(left, _face(segments, -wall.shape.right, right_a, right_b), segments, trims)


def _joined(segment: Segment, forward: bool, half: HalfEdge, graph: Graph) -> tuple[float, float]:
    """How far from this end of the wall the faces start, left and right as seen from there."""
    fan = graph.fans[half.origin]
    place = fan.index(half)
    # A wall of no thickness divides rooms, but must not take the corner off a solid one.
    behind = place - 1
    while (previous := fan[behind]) is not half and previous.arm[2] + previous.arm[3] <= TOLERANCE:
        behind -= 1
    if previous is half:
        return 0.0, 0.0
    following = half.twin.next
    while following.arm[2] + following.arm[3] <= TOLERANCE:
        following = following.twin.next
    arm = half.arm if len(half.owners) == 1 else arm_of(segment, forward, half.origin)
    left, right = corner(previous.arm, arm)[1], corner(arm, following.arm)[0]
    end = segment.start if forward else segment.end
    if end == half.origin:
        return left, right
    # Corners are measured from the node, which lies a hair from the wall's own end.
    shift = (half.origin[0] - end[0]) * arm[0] + (half.origin[1] - end[1]) * arm[1]
    return left + shift, right + shift


def _face(segments: list[Segment], offset: float, trim_a: float, trim_b: float) -> list[Point]:
    """The line `offset` to the left of the segments, shortened at each end."""
    first, last = segments[0], segments[-1]
    length = 0.0
    for segment in segments:
        length += segment.length
    excess = trim_a + trim_b - length
    if excess > 0:  # The corners have passed each other: the face shrinks to a point.
        share = max(trim_a, 0.0) / (max(trim_a, 0.0) + max(trim_b, 0.0))
        trim_a -= excess * share
        trim_b -= excess * (1 - share)
    points = [_beside(first, first.start, offset, trim_a)]
    if first is not last:
        points += _bends(segments, offset, trim_a, length - trim_b)
    points.append(_beside(last, last.end, offset, -trim_b))
    return points


def _bends(segments: list[Segment], offset: float, start: float, end: float) -> list[Point]:
    """The inner points of a curved face that lie between `start` and `end` along the curve."""
    points = []
    travelled = 0.0
    for before, after in pairwise(segments):
        travelled += before.length
        # On the inside of a bend that is tighter than the wall is thick, the face would loop.
        turn = (before.uy * after.ux - before.ux * after.uy) * offset
        if start < travelled < end and turn < hypot(before.length, after.length):
            back: Arm = -before.ux, -before.uy, 0.0, offset, 0.0
            on: Arm = after.ux, after.uy, offset, 0.0, 0.0
            along = corner(back, on, within_reach=False)[1]
            points.append(_beside(after, after.start, offset, min(along, after.length)))
    return points


def _beside(segment: Segment, point: Point, offset: float, along: float) -> Point:
    ux, uy = segment.ux, segment.uy
    return snapped(point[0] + uy * offset + ux * along, point[1] - ux * offset + uy * along)
