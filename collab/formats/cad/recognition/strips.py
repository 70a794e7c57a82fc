"""The geometry that recognition works in. All lengths are in cm."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Generic, Protocol, TypeVar

import shapely

from collab.formats.planar import unit
from collab.formats.sketch.shapes import Point

THINNEST, THICKEST = 1.5, 62
SINGLE_THICKNESS = 10
SHORTEST_SINGLE = 20
CAVITY = 13
"""A line or a strip no further than this from a wall's face is a part of that wall."""
MOST_PIECES = 500
"""Of one face or one strip, as each piece is compared with all the others."""
_PARALLEL = 0.035
"""The sine of the widest angle between lines that count as parallel: 2°."""


class TooDense(Exception):
    """So many lines lie in one place that comparing them would take for ever."""


class Straight(Protocol):
    @property
    def a(self) -> Point: ...
    @property
    def b(self) -> Point: ...


def length(line: Straight) -> float:
    return abs(line.b - line.a)


def direction(line: Straight) -> complex:
    return unit(line.b - line.a)


def local(line: Straight, point: Point) -> complex:
    """The point as seen from the line: how far along it, and how far to its right."""
    return (point - line.a) / direction(line)


def parallel(one: Straight, other: Straight) -> bool:
    return abs((direction(one) / direction(other)).imag) <= _PARALLEL


def span(line: Straight, other: Straight) -> tuple[float, float]:
    """The stretch of `line`, or of its continuation, that `other` lies beside."""
    start, end = local(line, other.a).real, local(line, other.b).real
    return min(start, end), max(start, end)


def offset(line: Straight, other: Straight, along: float) -> float:
    """How far to the right of `line` a nearly parallel line runs, at a distance along it."""
    a, b = local(line, other.a), local(line, other.b)
    return a.imag + (b.imag - a.imag) * (along - a.real) / ((b.real - a.real) or 1)


@dataclass(frozen=True)
class Opening:
    refid: str
    middle: Point
    width: float
    hinge: Point | None = None
    swings_to: Point | None = None


@dataclass(eq=False)
class Strip:
    """A straight piece of wall; `a` to `b` is its centre line."""

    a: Point
    b: Point
    thickness: float
    layer: str
    single: bool = False
    """Drawn as one line, so its thickness is a guess."""
    balance: float = 0.5
    openings: list[Opening] = field(default_factory=list)

    def at(self, along: float, right: float = 0.0) -> Point:
        return self.a + direction(self) * complex(along, right)

    def outside(self, point: Point) -> float:
        """How far the point is from the strip's body."""
        seen = local(self, point)
        across = abs(seen.imag - (0.5 - self.balance) * self.thickness) - self.thickness / 2
        return abs(complex(max(-seen.real, seen.real - length(self), 0), max(across, 0)))


_S = TypeVar("_S", bound=Straight)


class Nearby(Generic[_S]):
    """Finds lines by their bounding boxes, within a budget that keeps the work linear."""

    def __init__(self, lines: Sequence[_S], searches: int = 0) -> None:
        self._lines = lines
        self._budget = 300_000 + 60 * (len(lines) + searches)
        ends = [[(each.a.real, each.a.imag), (each.b.real, each.b.imag)] for each in lines]
        self._tree = shapely.STRtree(shapely.linestrings(ends) if ends else [])

    def within(self, reach: float, a: Point, b: Point | None = None) -> list[_S]:
        b = a if b is None else b
        (left, right), (top, bottom) = sorted((a.real, b.real)), sorted((a.imag, b.imag))
        found = self._tree.query(
            shapely.box(left - reach, top - reach, right + reach, bottom + reach)
        )
        self._budget -= len(found)
        if self._budget < 0:
            raise TooDense
        return [self._lines[index] for index in sorted(found.tolist())]
