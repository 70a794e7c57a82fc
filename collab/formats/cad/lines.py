"""Straight lines, and what lies beside and ahead of them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

import shapely

from collab.formats.planar import as_polygon, unit
from collab.formats.sketch.shapes import Point

_BATCH = 100
_PARALLEL = 0.05
"""The sine of the widest angle between lines that count as parallel: 3°."""


class TooDense(Exception):
    """So many lines lie in one place that comparing them would take for ever."""


@dataclass(frozen=True, slots=True, eq=False)
class Line:
    a: Point
    b: Point

    @property
    def length(self) -> float:
        return abs(self.b - self.a)

    @property
    def heading(self) -> complex:
        return unit(self.b - self.a)

    @property
    def middle(self) -> Point:
        return (self.a + self.b) / 2

    def at(self, along: float, right: float = 0.0) -> Point:
        return self.a + self.heading * complex(along, right)

    def local(self, point: Point) -> complex:
        """The point as seen from the line: how far along it, and how far to its right."""
        return (point - self.a) / self.heading

    def across(self, reach: float) -> "Line":
        return Line(self.at(self.length / 2, -reach), self.at(self.length / 2, reach))

    def parallel(self, other: "Line", sine: float = _PARALLEL) -> bool:
        return abs((self.heading / other.heading).imag) <= sine

    def covers(self, other: "Line", across: float, along: float) -> bool:
        """Whether `other` stays this close to the line, and overruns its ends by no more."""
        ends, last = (self.local(other.a), self.local(other.b)), self.length + along
        return all(abs(end.imag) <= across and -along <= end.real <= last for end in ends)

    def body(self, half: float, beyond: float = 0.0) -> shapely.Polygon:
        ends = (-beyond, self.length + beyond)
        corners = [self.at(ends[n // 2], half if n in (1, 2) else -half) for n in range(4)]
        return as_polygon(corners)


L = TypeVar("L", bound=Line)
M = TypeVar("M", bound=Line)
K = TypeVar("K")


def total(lines: Iterable[Line]) -> float:
    return sum(line.length for line in lines)


def shapes(lines: Iterable[Line]) -> list[shapely.LineString]:
    # To the library, a line of no length is near nothing.
    ends = [((s.a.real, s.a.imag), (s.b.real + 1e-9 * (s.a == s.b), s.b.imag)) for s in lines]
    return list(shapely.linestrings(ends)) if ends else []


class Beside(NamedTuple, Generic[L]):
    """A stretch along a line, and the other line that runs `apart` to the right of it."""

    start: float
    end: float
    apart: float
    other: L


class Nearby(Generic[L]):
    """Finds lines by their place, within a budget for each search that keeps the work linear."""

    def __init__(self, lines: Sequence[L], backs: bool = False) -> None:
        """With `backs`, a line is only beside one that runs the other way."""
        self.lines, self._backs, self._budget = lines, backs, 100_000
        self._tree = shapely.STRtree(shapes(lines))

    def around(self, place: Line | Point, reach: float) -> list[L]:
        return next(self._around([place if isinstance(place, Line) else Line(place, place)], reach))

    def _around(self, lines: Sequence[Line], reach: float) -> Iterator[list[L]]:
        for first in range(0, len(lines), _BATCH):
            probes = shapes(lines[first : first + _BATCH])
            pairs = self._tree.query(probes, "dwithin", reach)
            self._budget += 80 * len(probes) - pairs.shape[1]
            if self._budget < 0:
                raise TooDense
            found: list[list[L]] = [[] for _ in probes]
            for probe, index in sorted(pairs.T.tolist()):
                found[probe].append(self.lines[index])
            yield from found

    def ahead(self, origin: Point, heading: complex, reach: float) -> tuple[float, L | None]:
        """How far off the first line is that a ray meets, and which; or else `reach`."""
        best: tuple[float, L | None] = (reach, None)
        for line in self.around(Line(origin, origin + heading * reach), 1e-6):
            a, b = (line.a - origin) / heading, (line.b - origin) / heading
            if abs(a.imag - b.imag) > 1e-6:
                distance = a.real + (b.real - a.real) * a.imag / (a.imag - b.imag)
                best = (distance, line) if 1e-3 < distance < best[0] else best
        return best

    def beside(
        self, lines: Sequence[M], least: float, most: float, sine: float = _PARALLEL
    ) -> Iterator[tuple[M, list[Beside[L]]]]:
        """For each line, the nearest parallel on the right of each of its stretches."""
        middle = (least + most) / 2
        bands = [Line(line.at(0, middle), line.at(line.length, middle)) for line in lines]
        for line, near in zip(lines, self._around(bands, most - middle), strict=True):
            heading, whole, found = line.heading, line.length, []
            for other in near:
                a, way = (other.a - line.a) / heading, (other.b - other.a) / heading
                if abs(way.imag) <= sine * abs(way) and not (self._backs and way.real > 0):
                    start, end = sorted((a.real, a.real + way.real))
                    if (start := max(start, 0)) < (end := min(end, whole)):
                        apart = a.imag + way.imag * ((start + end) / 2 - a.real) / way.real
                        found += [Beside(start, end, apart, other)] * (least <= apart <= most)
            seen, clear = [], [(0.0, whole)]
            for start, end, apart, other in sorted(found, key=lambda each: each.apart):
                shown = ((max(s, start), min(e, end)) for s, e in clear)
                seen += [Beside(s, e, apart, other) for s, e in shown if e - s > whole / 1e4]
                parts = (((s, min(e, start)), (max(s, end), e)) for s, e in clear)
                clear = [(s, e) for both in parts for s, e in both if e > s]
            yield line, sorted(seen, key=lambda each: each.start)

    def either_side(
        self, lines: Sequence[L], least: float, most: float
    ) -> Iterator[tuple[L, list[Beside[L]], list[Beside[L]]]]:
        turned = self.beside([Line(line.b, line.a) for line in lines], least, most)
        return ((line, next(turned)[1], right) for line, right in self.beside(lines, least, most))


class Groups(dict[K, K]):
    """Things that have been joined, each group known by one of its members."""

    def head(self, member: K) -> K:
        while (parent := self.get(member, member)) != member:
            self[member], member = self.get(parent, parent), parent
        return member

    def join(self, member: K, other: K) -> bool:
        """Put the member's group into the other's; false if they were one already."""
        member, other = self.head(member), self.head(other)
        self[member] = other
        return member != other

    def members(self) -> list[set[K]]:
        groups: dict[K, set[K]] = {}
        for member in list(self):
            groups.setdefault(head := self.head(member), {head}).add(member)
        return list(groups.values())
