"""How the faces of two walls meet at a node."""

from math import radians, sin

from msgspec import Struct

from collab.geometry.points import Point
from collab.geometry.wall import Segment

Arm = tuple[float, float, float, float, float]
"""A wall as it leaves a node: its unit direction (ux, uy), the distances from the node to its
left and right faces, and how far along it a corner may lie."""


class Mitre(Struct, frozen=True, gc=False):
    """A corner of a room's outline."""

    node: Point
    back: Arm
    """The arriving wall, as it leaves the node."""
    on: Arm
    ahead: Point
    """The direction in which the arriving wall began."""
    end: Point
    """Where the face of the arriving wall ends."""
    start: Point
    """Where the face of the leaving wall starts."""
    points: list[Point]
    """One of those or both, on the grid."""


_MITRE_LIMIT = 4.0
"""A face runs on past its node by at most this many times the larger of the two offsets."""

_PARALLEL = sin(radians(1))


def arm_of(segment: Segment, forward: bool, node: Point) -> Arm:
    shape, ux, uy = segment.shape, segment.ux, segment.uy
    dx, dy = node[0] - segment.start[0], node[1] - segment.start[1]
    # A node may lie a hair off the centre line; the faces stay where the wall has them.
    off = dx * uy - dy * ux
    along = dx * ux + dy * uy
    reach = segment.length - along if forward else along
    if shape.control is not None:
        reach = max(reach, 2 * (shape.left + shape.right))  # A curve goes on in its next segment.
    if forward:
        return ux, uy, shape.left - off, shape.right + off, reach
    return -ux, -uy, shape.right + off, shape.left - off, reach


def corner(first: Arm, second: Arm, within_reach: bool = True) -> tuple[float, float]:
    """Where `first`'s right face and `second`'s left face end, as distances along each arm.

    The faces meet in a mitre. Where that would be a spike, both end on one line through the
    node instead, which leaves no notch between them.
    """
    x1, y1, _, offset1, reach1 = first
    x2, y2, offset2, _, reach2 = second
    sine = x1 * y2 - y1 * x2
    cosine = x1 * x2 + y1 * y2
    least = _PARALLEL if cosine < 0 else 1e-9
    if sine > least or sine < -least:
        along1 = (offset2 + offset1 * cosine) / sine
        along2 = (offset1 + offset2 * cosine) / sine
        if not within_reach or (along1 <= reach1 and along2 <= reach2):
            back = along1 if along1 < along2 else along2
            if back >= 0 or back >= -_MITRE_LIMIT * max(abs(offset1), abs(offset2)):
                return along1, along2
    if cosine < -0.5:  # Nearly straight on: a step, along the bisector.
        slope = sine / (1 - cosine)
    elif sine < 0 and cosine > 0:  # The outside of a sharp corner: cut off flat.
        slope = -sine / (1 + cosine)
    else:  # The inside of a corner that is deeper than a wall is long: square ends.
        slope = 0.0
    return offset1 * slope, offset2 * slope
