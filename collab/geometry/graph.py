"""The planar graph of the centre lines: nodes, and a pair of half-edges between neighbours."""

from collections.abc import Iterable, Mapping
from itertools import pairwise
from math import atan2
from operator import attrgetter

from collab.geometry.corners import Arm, Mitre, arm_of
from collab.geometry.points import TOLERANCE, Point
from collab.geometry.wall import Segment

_ORDER = attrgetter("angle", "target")


class HalfEdge:
    """One side of an edge. It runs so that the region which it bounds is on its left."""

    __slots__ = ("angle", "arm", "label", "mitre", "next", "origin", "owners", "target", "twin")

    twin: "HalfEdge"
    arm: Arm

    def __init__(self, origin: Point, target: Point) -> None:
        self.origin = origin
        self.target = target
        self.angle = atan2(target[1] - origin[1], target[0] - origin[0])
        self.next = self
        self.mitre: Mitre | None = None
        """At its origin, as last worked out. An edit leaves most corners of a room as they were."""
        self.label: str | None = None
        """What the graph's user last found on its left."""
        self.owners: list[tuple[Segment, bool]] = []
        """The segments that lie here, each with whether it runs the same way."""

    def measure(self) -> None:
        """Set `arm`. Walls drawn over each other act as one, as thick as all together."""
        if len(self.owners) == 1:
            segment, forward = self.owners[0]
            self.arm = arm_of(segment, forward, self.origin)
            return
        arms = [arm_of(segment, forward, self.origin) for segment, forward in self.owners]
        _, _, lefts, rights, reaches = zip(*arms, strict=True)
        ux, uy, *_ = min(arms)
        self.arm = ux, uy, max(lefts), max(rights), max(reaches)


class Graph:
    def __init__(self) -> None:
        self.fans: dict[Point, list[HalfEdge]] = {}
        """The half-edges that leave each node, by angle."""
        self.paths: dict[Segment, list[HalfEdge]] = {}
        """The half-edges along each segment, from its start to its end."""
        self._edges: dict[tuple[Point, Point], HalfEdge] = {}
        self._stops: dict[Segment, tuple[list[Point], list[tuple[Point, Point]]]] = {}
        self._segments_at: dict[Point, set[Segment]] = {}
        # Stops that follow each other on a segment within the tolerance are tied. A node is a
        # group of tied stops, and lies at the least of them: no order of edits can change that.
        self._ties: dict[Point, dict[Point, int]] = {}
        self._node_of: dict[Point, Point] = {}

    def update(self, cuts: Mapping[Segment, list[Point] | None]) -> tuple[set[HalfEdge], set[str]]:
        """Take new cuts. Returns the half-edges that came, went or changed (those that went have
        no owners), and the keys of the walls that were laid anew or meet one of those."""
        retied: set[Point] = set()
        for segment, points in cuts.items():
            self._drop_stops(segment, retied)
            if points is not None:
                self._add_stops(segment, points, retied)
        segments = dict.fromkeys(cuts)
        for point in self._regroup(retied):
            segments.update(dict.fromkeys(self._segments_at.get(point, ())))

        changed: set[HalfEdge] = set()
        for segment in segments:
            self._lay(segment, changed)
        nodes = set()
        for half in changed:
            nodes.add(half.origin)
            if half.owners:
                half.measure()
            else:
                del self._edges[half.origin, half.target]
                self.fans[half.origin].remove(half)
                del half.next, half.twin  # With no cycle left, it is freed at once.
        walls = {segment.key for segment in segments}
        for node in nodes:
            for half in self.fans[node]:
                for segment, _ in half.owners:
                    walls.add(segment.key)
            self._link(node, changed)
        return changed, walls

    def _add_stops(self, segment: Segment, cuts: list[Point], retied: set[Point]) -> None:
        stops = [segment.start, segment.end]
        ties = []
        if cuts or segment.length <= TOLERANCE:
            (x, y), ux, uy = segment.start, segment.ux, segment.uy
            placed = sorted(((p[0] - x) * ux + (p[1] - y) * uy, p) for p in {*stops, *cuts})
            stops = [point for _, point in placed]
            ties = [(p, q) for (s, p), (t, q) in pairwise(placed) if t - s <= TOLERANCE]
            self._tie(ties, 1, retied)
        self._stops[segment] = stops, ties
        for point in stops:
            self._segments_at.setdefault(point, set()).add(segment)

    def _drop_stops(self, segment: Segment, retied: set[Point]) -> None:
        if segment not in self._stops:
            return
        stops, ties = self._stops.pop(segment)
        if ties:
            self._tie(ties, -1, retied)
        for point in stops:
            segments = self._segments_at[point]
            segments.remove(segment)
            if not segments:
                del self._segments_at[point]

    def _tie(self, ties: Iterable[tuple[Point, Point]], step: int, retied: set[Point]) -> None:
        for tie in ties:
            for point, other in (tie, tie[::-1]):
                retied.add(point)
                counts = self._ties.setdefault(point, {})
                counts[other] = counts.get(other, 0) + step
                if not counts[other]:
                    del counts[other]
                    if not counts:
                        del self._ties[point]

    def _regroup(self, retied: set[Point]) -> list[Point]:
        """Find the nodes of stops whose ties changed. Returns the stops that changed node."""
        moved = []
        while retied:
            group = [retied.pop()]
            members = set(group)
            for point in group:
                for other in self._ties.get(point, ()):
                    if other not in members:
                        members.add(other)
                        group.append(other)
            retied -= members
            node = min(group)
            for point in group:
                if self._node_of.pop(point, point) != node:
                    moved.append(point)
                if point != node:
                    self._node_of[point] = node
        return moved

    def _lay(self, segment: Segment, changed: set[HalfEdge]) -> None:
        """Make the segment's path run through its nodes, keeping the edges that still do."""
        before = set(self.paths.pop(segment, ()))
        if segment in self._stops:
            stops = self._stops[segment][0]
            path = self.paths[segment] = []
            for ends in pairwise(dict.fromkeys(map(self._node_of.get, stops, stops))):
                half = self._edges.get(ends) or self._connect(*ends)
                path.append(half)
                if half in before:
                    before.remove(half)
                else:
                    half.owners.append((segment, True))
                    half.twin.owners.append((segment, False))
                    changed.update((half, half.twin))
        for half in before:
            half.owners.remove((segment, True))
            half.twin.owners.remove((segment, False))
            changed.update((half, half.twin))

    def _connect(self, origin: Point, target: Point) -> HalfEdge:
        half = self._edges[origin, target] = HalfEdge(origin, target)
        twin = self._edges[target, origin] = HalfEdge(target, origin)
        half.twin, twin.twin = twin, half
        self.fans.setdefault(origin, []).append(half)
        self.fans.setdefault(target, []).append(twin)
        return half

    def _link(self, node: Point, changed: set[HalfEdge]) -> None:
        fan = self.fans[node]
        if not fan:
            del self.fans[node]
            return
        fan.sort(key=_ORDER)
        arriving = fan[-1].twin
        for leaving in fan:
            if arriving.next is not leaving:
                arriving.next = leaving
                changed.add(arriving)
            arriving = leaving.twin
