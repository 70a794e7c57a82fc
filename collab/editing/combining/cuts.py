"""Cutting one wall, on each of several sides, at every place where one of them has cut it.

A cut is measured on a *reference*: the line that the wall has on a side where it is whole.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from collab.editing.state.sides import Side
from collab.geometry.points import Point
from collab.joints.lines import Line, coincide, tidy
from collab.joints.parts import SHORTEST_PART, Part, carried_cut, is_well_within, joined, rail_at
from collab.plan.values import Object
from collab.plan.wall_lines import line_of
from collab.plan.wall_parts import halves, reversed_wall


class Cut(NamedTuple):
    t: float
    """Its parameter on the reference."""
    margin: float
    """Another cut whose `t` is this near is the same cut."""
    point: Point
    """On the side that made it."""
    rail: tuple[str, Line] | None
    """The key and line of a wall that meets the cut. The cut slides along that wall."""


class Run(NamedTuple):
    """The parts that one side has split the wall into, from a to b."""

    side: Side
    design: str
    parts: list[Part]
    cuts: list[Cut]
    """The cuts between the parts."""

    def part_at(self, t: float) -> int:
        return sum(cut.t < t for cut in self.cuts)


def cuts_of(side: Side, design: str, parts: Sequence[Part], reference: Line) -> list[Cut]:
    if len(parts) < 2 or not (found := joined([part.line for part in parts])):
        return []
    scene, (whole, shares), cuts = side.scene(design), found, []
    for (part, following), share in zip(pairwise(parts), shares, strict=True):
        rail = (key, scene[key]) if (key := rail_at(scene, part, following)) else None
        t = carried_cut(share, whole, reference, rail[1] if rail else None)
        cuts.append(Cut(t, SHORTEST_PART / reference.length, part.line.b, rail))
    return cuts


def united(some: list[Cut], others: list[Cut]) -> list[Cut]:
    new = [cut for cut in others if all(abs(cut.t - own.t) >= cut.margin for own in some)]
    return sorted(some + new, key=lambda cut: cut.t)


def stretch_keys(runs: Sequence[Run], cuts: Sequence[Cut]) -> list[str] | None:
    """For each stretch between the cuts, the key of a part that covers it on one of the sides.

    The part that ends first gives its key, as the others can still name a later stretch. In a tie,
    the earlier run wins. None if there are too few keys.
    """
    keys: list[str] = []
    for t in _middles(cuts):
        covering = [(run, run.part_at(t)) for run in runs if run.parts]
        free = [(run, index) for run, index in covering if run.parts[index].key not in keys]
        if not free:
            return None
        run, index = min(free, key=lambda pair: _end_of(pair[0], pair[1], cuts))
        keys.append(run.parts[index].key)
    return keys


def sliced(run: Run, cuts: Sequence[Cut], reference: Line) -> list[Object | None]:
    """The side's wall for each stretch between the cuts; None where it no longer reaches."""
    walls: list[Object | None] = []
    homes = [run.part_at(t) for t in _middles(cuts)]
    bounds = [0.0, *(cut.t for cut in cuts), 1.0]
    rest: Object | None = None
    for stretch, home in enumerate(homes):
        if stretch == 0 or homes[stretch - 1] != home:
            part = run.parts[home]
            rest = None if part.is_gap else run.side.whole(part.key)
            rest = reversed_wall(rest) if rest and part.is_reversed else rest
        if rest is None or homes[stretch + 1 : stretch + 2] != [home]:
            walls.append(rest)
            continue
        start, end = bounds[stretch], bounds[stretch + homes[stretch:].count(home)]
        first, rest = _cut(run, rest, cuts[stretch], reference.part(start, end), start, end)
        walls.append(first)
    return walls


def _cut(
    run: Run, wall: Object, cut: Cut, reference: Line, start: float, end: float
) -> tuple[Object | None, Object | None]:
    """The wall before and after the cut; None for a half that would be too short.

    `reference` is the stretch of the reference that this wall covers, from `start` to `end`.
    """
    line = line_of(wall)
    assert line
    rail = (run.side.scene(run.design).get(cut.rail[0]) or cut.rail[1]) if cut.rail else None
    t = carried_cut((cut.t - start) / (end - start or 1), reference, line, rail)
    if not is_well_within(line, t):
        return (None, wall) if t < 0.5 else (wall, None)
    point = line.point_at(t)
    return halves(wall, t, cut.point if coincide(point, cut.point) else tidy(point, cut.point))


def _middles(cuts: Sequence[Cut]) -> list[float]:
    bounds = [0.0, *(cut.t for cut in cuts), 1.0]
    return [(bounds[n] + bounds[n + 1]) / 2 for n in range(len(cuts) + 1)]


def _end_of(run: Run, index: int, cuts: Sequence[Cut]) -> int:
    """The number of stretches up to the end of that part."""
    return sum(run.part_at(t) <= index for t in _middles(cuts))
