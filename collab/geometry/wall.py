"""A wall's shape, and the straight segments that stand for its centre line."""

from itertools import pairwise
from math import asinh, dist, hypot
from typing import NamedTuple

from collab.geometry.points import TOLERANCE, Box, Point, snapped

CURVE_STEPS = 20
"""Floorplanner cuts a curve into this many equal steps of its parameter."""


class Shape(NamedTuple):
    a: Point
    b: Point
    control: Point | None
    left: float
    """How far the left face lies from the centre line; left of (dx, dy) is (dy, -dx)."""
    right: float

    def bends(self) -> Point | None:
        """The control point, unless it lies on the line through the ends."""
        if self.control is None:
            return None
        (ax, ay), (bx, by), (cx, cy) = self.a, self.b, self.control
        cross = (bx - ax) * (cy - ay) - (by - ay) * (cx - ax)
        return self.control if abs(cross) > TOLERANCE * dist(self.a, self.b) else None

    def point_at(self, t: float) -> Point:
        (ax, ay), (bx, by) = self.a, self.b
        cx, cy = self.bends() or ((ax + bx) / 2, (ay + by) / 2)
        pull = 2 * t * (1 - t)
        return ax + pull * (cx - ax) + t * t * (bx - ax), ay + pull * (cy - ay) + t * t * (by - ay)

    def length(self) -> float:
        """The length of the centre line; for a curve, the closed form of its arc length."""
        control = self.bends()
        if control is None:
            return dist(self.a, self.b)
        (ax, ay), (bx, by), (cx, cy) = self.a, self.b, control
        start_x, start_y = cx - ax, cy - ay
        turn_x, turn_y = bx - cx - start_x, by - cy - start_y
        turn = hypot(turn_x, turn_y)
        across = abs(start_x * turn_y - start_y * turn_x) / turn if turn else 0.0
        if across < 1e-9 or turn < 1e-6 * across:
            return dist(self.a, self.b)
        along = (start_x * turn_x + start_y * turn_y) / turn

        def integral(s: float) -> float:
            return s * hypot(s, across) + across * across * asinh(s / across)

        return (integral(along + turn) - integral(along)) / turn


class Segment:
    """A straight stretch of a wall's centre line, with its unit direction (ux, uy)."""

    __slots__ = ("box", "end", "key", "length", "shape", "start", "ux", "uy")

    def __init__(self, key: str, shape: Shape, start: Point, end: Point) -> None:
        self.key = key
        self.shape = shape
        self.start = x0, y0 = start
        self.end = x1, y1 = end
        self.length = length = dist(start, end)
        self.ux = (x1 - x0) / length
        self.uy = (y1 - y0) / length
        if x0 > x1:
            x0, x1 = x1, x0
        if y0 > y1:
            y0, y1 = y1, y0
        self.box: Box = x0 - TOLERANCE, y0 - TOLERANCE, x1 + TOLERANCE, y1 + TOLERANCE


class Wall:
    """A wall too short to have a direction has no segments, and takes no part in any room."""

    __slots__ = ("box", "key", "segments", "shape")

    def __init__(self, key: str, shape: Shape) -> None:
        self.key = key
        self.shape = shape
        self.segments: list[Segment] = []
        self.box: Box = (*shape.a, *shape.a)
        if dist(shape.a, shape.b) <= TOLERANCE:
            return
        if shape.bends() is None:
            self.segments.append(Segment(key, shape, shape.a, shape.b))
            self.box = self.segments[0].box
            return
        steps = (shape.point_at(step / CURVE_STEPS) for step in range(1, CURVE_STEPS))
        points = [shape.a, *(snapped(x, y) for x, y in steps), shape.b]
        self.segments = [Segment(key, shape, p, q) for p, q in pairwise(points) if p != q]
        x0, y0, x1, y1 = zip(*(segment.box for segment in self.segments), strict=True)
        self.box = min(x0), min(y0), max(x1), max(y1)
