"""The centre lines of walls: a net through the solid that has one mesh for each room.

Every strip proposes its middle line, drawn on as far as the solid goes. These lines and the faces
cut the solid into cells. Each space then takes over the cells around it, across the least
wall-like lines first, until it meets another. So the rooms close, whatever the walls' shapes.
"""

from collections import defaultdict
from collections.abc import Iterator
from enum import IntEnum
from itertools import pairwise

import shapely

from collab.formats.cad.lines import Groups, Line, Nearby, shapes
from collab.formats.cad.recognition.spaces import (
    HAIR,
    OUTSIDE,
    SINGLE,
    THICKEST,
    Face,
    Spaces,
    Strip,
)
from collab.formats.planar import coordinates, spot
from collab.plan.blank import MIN_WALL_LENGTH, WALL_THICKNESS

_SHORTEST = MIN_WALL_LENGTH + 0.02
_GRID, _OVERSHOOT, _SHORTEST_STUB, _FARTHEST = 0.001, 0.05, 20, 3000
_ASKEW, _THICKEST_CURVE = 0.25, 35

Kind = IntEnum("Kind", "STANDING STUB MIDDLE DRAWN_ON ACROSS FACE OUTER_FACE")
"""The most wall-like first. A stub has the same space on both sides."""
Net = defaultdict[complex, dict[complex, None]]
"""The neighbours of each node."""


def centre_lines(spaces: Spaces, standing: list[Line]) -> list[Line]:
    cuts = _cuts(spaces, standing)
    noded = shapely.union_all([*shapes(cuts), spaces.shapes[OUTSIDE].exterior], grid_size=_GRID)
    edges = [Line(*e) for part in shapely.get_parts(noded) for e in pairwise(coordinates(part))]
    kinds, of_cuts = dict.fromkeys(edges, Kind.OUTER_FACE), list(cuts.values())
    middles = shapely.centroid(shapes(edges))
    for edge, cut in shapely.STRtree(shapes(cuts)).query(middles, "dwithin", 2 * _GRID).T.tolist():
        kinds[edges[edge]] = min(kinds[edges[edge]], of_cuts[cut])
    net = _with_stubs(_borders(spaces, noded, kinds), kinds)
    # A run too short for a wall shrinks into the node with the most wall on it, which stays put.
    while short := [run for run in _runs(net) if abs(run[-1] - run[0]) < _SHORTEST]:
        for run in (run for run in short if all(net[node] for node in run)):
            kept = max(run, key=lambda node: sum(abs(other - node) for other in net[node]))
            for node in (node for node in run if node != kept):
                for other in net.pop(node):
                    del net[other][node]
                    if other != kept:
                        net[other][kept] = net[kept][other] = None
    return [Line(run[0], run[-1]) for run in _runs(net)]


def _cuts(spaces: Spaces, standing: list[Line]) -> dict[Line, Kind]:
    cuts: dict[Line, Kind] = dict.fromkeys(standing, Kind.STANDING)
    cuts |= {face: Kind.FACE if face.space else Kind.OUTER_FACE for face in spaces.faces.lines}
    strips = [strip for strip in spaces.strips if strip.length > max(strip.thickness * 1.02, 5)]
    nearby, axes = Nearby(strips), dict[Strip, Line]()

    def share(axis: Line) -> None:
        """Walls in a row have one centre line, even where their thickness changes."""
        for strip in nearby.around(axis, 50):
            drift = abs((axis.local(strip.a) - axis.local(strip.b)).imag)
            if drift < 0.5 and axis.covers(strip, strip.thickness / 2 + HAIR, 1):
                axes.setdefault(strip, axis)

    for line in standing:
        share(line)
    for strip in sorted(strips, key=lambda each: -each.length / max(each.thickness, 10)):
        if strip not in axes:
            here, ways = strip.middle, (-strip.heading, strip.heading)
            reach = {
                way: spaces.faces.ahead(here, way, strip.length + _FARTHEST)[0] for way in ways
            }
            axes[strip] = Line(*(here + way * (reach[way] + _OVERSHOOT) for way in ways))
            share(axes[strip])
            cuts[axes[strip]] = Kind.DRAWN_ON
        axis, half = axes[strip], strip.heading * 1j * (strip.thickness / 2 + 2 * HAIR)
        is_wall = strip.thickness >= SINGLE or strip.length >= _SHORTEST_STUB
        core = Line(*(axis.at(axis.local(end).real) for end in (strip.a, strip.b)))
        cuts[core] = Kind.STUB if is_wall and len(set(strip.spaces)) == 1 else Kind.MIDDLE
        cuts |= {Line(end - half, end + half): Kind.ACROSS for end in (strip.a, strip.b)}
    return cuts


def _borders(spaces: Spaces, noded: shapely.Geometry, kinds: dict[Line, Kind]) -> list[Line]:
    cells = shapely.get_parts(shapely.polygonize([noded]))
    sides = defaultdict[frozenset[complex], list[int]](list)
    for ring, index in zip(*shapely.get_rings(cells, return_index=True), strict=True):
        for ends in pairwise(coordinates(ring)):
            sides[frozenset(ends)].append(int(index))
    # A space is known by a negative number, which stays the head of its group.
    groups, borders = Groups[int](), []
    seeds = [spot(coordinates(shapely.maximum_inscribed_circle(s, 5))[0]) for s in spaces.shapes]
    for space, index in shapely.STRtree(cells).query(seeds, "within").T.tolist():
        groups.join(index, -1 - space)
    for edge in sorted(kinds, key=lambda edge: (kinds[edge], edge.length), reverse=True):
        if len(both := sides[frozenset((edge.a, edge.b))]) == 2:
            head, other = sorted(map(groups.head, both))
            if head < other < 0:
                borders.append(edge)
            else:
                groups.join(other, head)
    return borders


def _with_stubs(borders: list[Line], kinds: dict[Line, Kind]) -> Net:
    """Add the walls that part no rooms, and the lines that lead to them, but close no loop."""
    net, joined, needed = Net(dict), Groups[complex](), set()
    others = sorted((edge for edge in kinds if kinds[edge] <= Kind.DRAWN_ON), key=kinds.__getitem__)
    for index, edge in enumerate([*borders, *others]):
        if joined.join(edge.a, edge.b) or index < len(borders):
            net[edge.a][edge.b] = net[edge.b][edge.a] = None
            if kinds[edge] <= Kind.STUB and edge.length > 2 * HAIR:
                needed.add(frozenset((edge.a, edge.b)))
    for node in (waiting := list(net)):
        if len(net[node]) == 1 and frozenset((node, *net[node])) not in needed:
            waiting.append(net[node].popitem()[0])
            del net[waiting[-1]][node]
    return net


def _runs(net: Net) -> list[list[complex]]:
    """The net as straight runs, which go on through junctions."""
    runs, seen = [], set()
    for run in sorted(([a, b] for a in net for b in net[a]), key=lambda e: -abs(e[1] - e[0])):
        if frozenset(run) not in seen:
            seen.add(frozenset(run))
            runs.append(run)
            for _ in range(2):
                while onward := [
                    node
                    for node in net[run[-1]]
                    if frozenset((run[-1], node)) not in seen
                    and all(Line(run[0], node).covers(Line(p, p), 4 * _GRID, 0) for p in run[-30:])
                ]:
                    seen.add(frozenset((run[-1], onward[0])))
                    run.append(onward[0])
                run.reverse()
    return runs


def pieces_of(run: Line, faces: Nearby[Face]) -> Iterator[tuple[Line, float, float]]:
    """The run, cut where a face steps in or out, and how far its left and right faces are."""
    whole, breaks, rights = run.length, [0.0], _steps(run, faces)
    lefts = [(whole - e, whole - s, apart) for s, e, apart in _steps(Line(run.b, run.a), faces)]
    for start in sorted(start for start, _, _ in (*lefts, *rights)):
        breaks += [start] * (breaks[-1] + _SHORTEST <= start <= whole - _SHORTEST)
    for start, end in pairwise([*breaks, whole]):
        here = (start + end) / 2
        left, right = (next(a for s, e, a in side if s <= here <= e) for side in (lefts, rights))
        yield Line(run.at(start), run.at(end)), left, right


def _steps(run: Line, faces: Nearby[Face]) -> list[tuple[float, float, float]]:
    """How far to the right the face is, from end to end; it goes on across a junction."""
    [(_, seen)] = faces.beside([run], -HAIR, THICKEST * 2, _ASKEW)
    steps: list[tuple[float, float, float]] = []
    for start, end, apart, _ in seen:
        # What shows through the body of a crossing wall is narrow and far off.
        if end - start > (min(apart, run.length) if apart < _THICKEST_CURVE else apart) / 2:
            apart = max(apart - HAIR, 0)
            if steps and abs(steps[-1][2] - apart) < 0.5:
                since, until, before = steps.pop()
                start, apart = since, before if until - since > end - start else apart
            steps.append((start, end, apart))
    steps = steps or [(0, 0, WALL_THICKNESS / 2)]
    edges = [0, *((one[1] + other[0]) / 2 for one, other in pairwise(steps)), run.length]
    return [(*ends, step[2]) for ends, step in zip(pairwise(edges), steps, strict=True)]
