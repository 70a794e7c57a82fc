"""A design's automatic dimensions: each room's inside lengths, and the building's outer ones.

A dimension's ends lie on the faces that it measures, and it is drawn to the right of the way from
`a` to `b`: into its room, or away from the building.
"""

import cmath
import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

from collab.geometry.points import Ring, signed_size, snap
from collab.plan.lenient import an_object
from collab.plan.rooms import Rooms
from collab.plan.rooms.reading import read_ring
from collab.plan.values import Object

MEMBER = "auto_dimensions"

_SHORT, _TINY = 50, 2
_SAME = 0.5
_STRAIGHT, _CURVED = math.radians(0.5), math.radians(20)
_LEAST_BENDS = 4

_Edge = tuple[complex, complex]
_Dimension = tuple[str, float, float, float, float]
Edit = tuple[int, Object | None]
"""An index of the list, and what was inserted there; None where one was removed."""


class Wanted(NamedTuple):
    area: bool
    outer: bool
    shortest: float


def wanted(project: Object, design: Object) -> Wanted | None:
    """What the settings ask for; None where the design has no such member at all."""
    if an_object(design.get("settings")).get("engineAutoDims") is not True:
        return None
    settings = an_object(project.get("settings"))
    shown, area, outer = (
        settings.get(name) is not False
        for name in ("showDims", "showAreaDims", "generateOuterDimension")
    )
    shortest = _TINY if settings.get("showShortDims") is True else _SHORT
    return Wanted(shown and area, shown and outer, shortest)


class AutoDimensions:
    """The list is sorted, and so a function of the design alone. An update works out only the
    areas that it is given, and the outlines that are new."""

    def __init__(self, wanted: Wanted) -> None:
        self.wanted = wanted
        self.listed: list[Object] = []
        self._sorted: list[_Dimension] = []
        self._groups: dict[str | Ring, list[_Dimension]] = {}
        self._outlines: set[Ring] = set()

    def update(self, areas: Mapping[str, Object | None], rooms: Rooms) -> list[Edit]:
        """Take areas as they are now, None when removed. `listed` becomes a new list."""
        shortest = self.wanted.shortest
        outlines = set(rooms.outer_outlines() if self.wanted.outer else ())
        fresh: dict[str | Ring, list[_Dimension]] = {ring: [] for ring in self._outlines - outlines}
        fresh.update((ring, _outside(ring, shortest)) for ring in outlines - self._outlines)
        if self.wanted.area:
            fresh.update((key, _inside(area or {}, shortest)) for key, area in areas.items())
        balance: Counter[_Dimension] = Counter()
        for key, group in fresh.items():
            balance.subtract(self._groups.pop(key, ()))
            balance.update(group)
            if group:
                self._groups[key] = group
        self._outlines, self.listed = outlines, list(self.listed)
        return [
            self._insert(each) if count > 0 else self._remove(each)
            for each, count in sorted(balance.items())
            for _ in range(abs(count))
        ]

    def _insert(self, dimension: _Dimension) -> Edit:
        index, (kind, ax, ay, bx, by) = bisect_left(self._sorted, dimension), dimension
        length = round(math.dist((ax, ay), (bx, by)), 2)
        value = {"a": {"x": ax, "y": ay}, "b": {"x": bx, "y": by}, "length": length, "kind": kind}
        self._sorted.insert(index, dimension)
        self.listed.insert(index, value)
        return index, value

    def _remove(self, dimension: _Dimension) -> Edit:
        index = bisect_left(self._sorted, dimension)
        del self._sorted[index], self.listed[index]
        return index, None


def _inside(area: Object, shortest: float) -> list[_Dimension]:
    """Of two equal sides that face each other, only the upper or the left one is measured."""
    edges = _straight_edges(read_ring(area), shortest)
    spans: set[tuple[int, ...]] = set()
    kept = []
    for a, b in sorted(edges, key=lambda edge: (sum(edge).real + sum(edge).imag, edge[0].real)):
        degrees = round(math.degrees(cmath.phase(b - a)) * 2) % 360
        along = cmath.rect(1, math.radians(degrees / 2))
        ends = sorted(round(((end - edges[0][0]) / along).real / _SAME) for end in (a, b))
        if (degrees, *ends) not in spans:
            spans.add((degrees, *ends))
            kept.append(_dimension(a, b, "area"))
    return kept


def _outside(ring: Ring, shortest: float) -> list[_Dimension]:
    """Each straight side, and the whole width and depth where no one side spans them."""
    edges = [(b, a) for a, b in _straight_edges(ring, shortest)]
    a, b = max(edges, key=lambda edge: round(abs(edge[1] - edge[0]), 2), default=(0j, 1 + 0j))
    along = (b - a) / abs(b - a)
    along /= 1j ** round(cmath.phase(along) / (math.pi / 2))
    local = [(complex(*point) - a) / along for point in ring]
    left, right = min(p.real for p in local), max(p.real for p in local)
    top, bottom = min(p.imag for p in local), max(p.imag for p in local)
    for start, end in (
        (complex(right, top), complex(left, top)),
        (complex(left, top), complex(left, bottom)),
    ):
        span = (end - start) * along
        is_spanned = any(min(abs(q - p - span), abs(p - q - span)) < _SAME for p, q in edges)
        if abs(span) >= shortest and not is_spanned:
            edges.append((a + start * along, a + end * along))
    return [_dimension(*edge, "outer") for edge in edges]


def _straight_edges(ring: Ring, shortest: float) -> list[_Edge]:
    """With the inside on their right. The steps of a curved wall are left out."""
    if len(ring := tuple(dict.fromkeys(ring))) < 3:
        return []
    points = [complex(*point) for point in (ring[::-1] if signed_size(ring) > 0 else ring)]
    corners = [p for p, turn in zip(points, _turns(points), strict=True) if turn > _STRAIGHT]
    if len(corners) < 3:
        corners = points
    # Start at a real corner, and always at the same one.
    turns = list(_turns(corners))
    first = min(
        range(len(corners)), key=lambda n: (turns[n] < _CURVED, corners[n].real, corners[n].imag)
    )
    corners, turns = corners[first:] + corners[:first], turns[first:] + turns[:first]
    edges = list(zip(corners, corners[1:] + corners[:1], strict=True))
    lengths = [abs(b - a) for a, b in edges]
    bends = [
        turn < _CURVED and 0.6 < lengths[n] / lengths[n - 1] < 1 / 0.6
        for n, turn in enumerate(turns)
    ]
    steps: set[int] = set()
    for is_bend, group in groupby(range(len(bends)), bends.__getitem__):
        if is_bend and len(run := list(group)) >= _LEAST_BENDS:
            steps.update(run, [(run[0] - 1) % len(edges)])
    return [edge for n, edge in enumerate(edges) if n not in steps and lengths[n] >= shortest]


def _turns(points: Sequence[complex]) -> Iterator[float]:
    for n, point in enumerate(points):
        yield abs(cmath.phase((points[(n + 1) % len(points)] - point) / (point - points[n - 1])))


def _dimension(a: complex, b: complex, kind: str) -> _Dimension:
    return kind, snap(a.real), snap(a.imag), snap(b.real), snap(b.imag)
