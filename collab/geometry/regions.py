"""The closed walks of the graph, and the rooms inside them."""

from functools import cached_property
from operator import attrgetter

from shapely import Geometry

from collab.geometry.graph import HalfEdge
from collab.geometry.outline import inner_outlines, outer_outlines
from collab.geometry.points import TOLERANCE, Point, Ring, box_of, distance_to_ring, signed_size
from collab.geometry.shapes import solid
from collab.geometry.wall import Shape

_ENDS = attrgetter("origin", "target")
_TWIN = attrgetter("twin")


class Room:
    """A piece of floor. It never changes: an edit to its walls makes a new one."""

    def __init__(self, outline: Ring, walls: dict[str, Shape], boundary: "Boundary") -> None:
        self.outline = outline
        self.walls = walls
        self.boundary = boundary
        self.box = box_of(outline)
        self.size = signed_size(outline)

    @cached_property
    def solid(self) -> Geometry:
        return solid(self.outline)


class Boundary:
    """A closed walk along half-edges: around a region, or around the outside of joined walls."""

    def __init__(self, start: HalfEdge) -> None:
        walk = [start]
        half = start.next
        while half is not start:
            walk.append(half)
            half = half.next
        # Sums over the walk must not depend on where the tracing happened to begin.
        nodes = [half.origin for half in walk]
        first = nodes.index(least := min(nodes))
        if nodes.count(least) > 1:
            first = walk.index(min(walk, key=_ENDS))
        self.walk = walk[first:] + walk[:first]
        self.nodes = nodes[first:] + nodes[:first]
        self.size = signed_size(self.nodes)
        self.encloses = self.size > TOLERANCE * TOLERANCE
        self.rooms: list[Room] = []
        self.host: Boundary | None = None
        """For an outside: the region that it stands in."""
        self.guests: set[Boundary] = set()
        """For a region: the outsides of the walls that stand free in it."""
        self._island_loops: list[list[HalfEdge]] | None = None
        if self.encloses:
            self._find_rooms()

    def _find_rooms(self) -> None:
        self._island_loops = []
        for loop in _loops(self.walk):
            if loop is not self.walk and signed_size([half.origin for half in loop]) < 0:
                self._island_loops.append(loop)
                continue
            walls = {segment.key: segment.shape for half in loop for segment, _ in half.owners}
            self.rooms += [Room(outline, walls, self) for outline in inner_outlines(loop)]

    @cached_property
    def _own_islands(self) -> list[Ring]:
        loops = _loops(self.walk) if self._island_loops is None else self._island_loops
        return [ring for loop in loops for ring in outer_outlines(loop)]

    def islands(self) -> list[Ring]:
        """The outer outlines of the closed groups of walls in this region, bridged or free."""
        return [ring for boundary in (self, *self.guests) for ring in boundary._own_islands]

    def room_near(self, point: Point) -> Room | None:
        """The room on this side of the walk, at a point of it."""
        rooms = (self.host or self).rooms
        if len(rooms) > 1:
            return min(rooms, key=lambda room: distance_to_ring(room.outline, point))
        return rooms[0] if rooms else None


def _loops(walk: list[HalfEdge]) -> list[list[HalfEdge]]:
    """The loops that remain of a walk without the stubs and bridges, which it passes twice."""
    members = set(walk)
    if members.isdisjoint(map(_TWIN, walk)):
        return [walk]
    unvisited = {half for half in walk if half.twin not in members}
    loops = []
    for half in walk:
        loop = []
        while half in unvisited:
            unvisited.remove(half)
            loop.append(half)
            half = half.next
            while half.twin in members:
                half = half.twin.next
        if len(loop) > 2:
            loops.append(loop)
    return loops
