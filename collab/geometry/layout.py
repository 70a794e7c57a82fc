"""The walls of one design and all that follows from them, kept up to date edit by edit."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from math import dist

from collab.geometry.contacts import Contacts
from collab.geometry.faces import Faces, wall_faces
from collab.geometry.graph import Graph, HalfEdge
from collab.geometry.index import BoxIndex
from collab.geometry.points import Box, Ring, box_of, encloses
from collab.geometry.regions import Boundary, Room
from collab.geometry.wall import Shape, Wall


@dataclass
class Changes:
    """What updates have done since someone last took note. Dicts serve as ordered sets."""

    gone: dict[Room, None] = field(default_factory=dict)
    fresh: dict[Room, None] = field(default_factory=dict)
    walls: set[str] = field(default_factory=set)
    """Walls whose faces may have moved."""
    boundaries: set[Boundary] = field(default_factory=set)
    """Boundaries that are new, or stand in another region than before."""
    hosts: set[Boundary] = field(default_factory=set)
    """Regions whose islands changed."""


class Layout:
    def __init__(self) -> None:
        self.changes = Changes()
        self._contacts = Contacts()
        self._graph = Graph()
        self.walls: Mapping[str, Wall] = self._contacts.walls
        self._boundary_of: dict[HalfEdge, Boundary] = {}
        self._regions: BoxIndex[Boundary] = BoxIndex()
        self._outsides: BoxIndex[Boundary] = BoxIndex()

    def update(self, shapes: Mapping[str, Shape | None], max_crossings: int | None = None) -> None:
        """Add, replace or (None) remove walls. Raises TooLarge before anything has changed."""
        walls: dict[str, Wall | None] = {}
        for key, shape in shapes.items():
            if shape != (self.walls[key].shape if key in self.walls else None):
                walls[key] = shape and Wall(key, shape)
        if not walls:
            return
        changed, joined = self._graph.update(self._contacts.update(walls, max_crossings))
        self.changes.walls.update(walls, joined)
        self._retrace(changed)

    def take_changes(self) -> Changes:
        changes, self.changes = self.changes, Changes()
        return changes

    def faces(self, key: str, before: Faces | None = None) -> Faces:
        return wall_faces(self.walls[key], self._graph, before)

    def path(self, key: str) -> list[HalfEdge]:
        """The half-edges on a wall's left, from a to b. Their twins are on its right."""
        paths, segments = self._graph.paths, self.walls[key].segments
        if len(segments) == 1:
            return paths[segments[0]]
        return [half for segment in segments for half in paths[segment]]

    def room_beside(self, half: HalfEdge) -> Room | None:
        boundary = self._boundary_of[half]
        rooms = (boundary.host or boundary).rooms
        if len(rooms) < 2:
            return rooms[0] if rooms else None
        (x0, y0), (x1, y1) = half.origin, half.target
        return boundary.room_near(((x0 + x1) / 2, (y0 + y1) / 2))

    def rooms_across(self, key: str, t: float) -> tuple[Room | None, Room | None]:
        """The rooms left and right of a wall, at the share `t` of the way from a to b."""
        path = self.path(key)
        if not path:
            return None, None
        point = self.walls[key].shape.point_at(min(1.0, max(0.0, t)))
        half = min(
            path,
            key=lambda h: dist(h.origin, point) + dist(point, h.target) - dist(h.origin, h.target),
        )
        sides = self._boundary_of[half], self._boundary_of[half.twin]
        return sides[0].room_near(point), sides[1].room_near(point)

    def walls_near(self, box: Box) -> list[str]:
        return self._contacts.walls_near(box)

    def rooms_near(self, box: Box) -> Iterator[Room]:
        for region in self._regions.search(box):
            yield from region.rooms

    def outer_outlines(self) -> list[Ring]:
        """The outer faces of each closed group of walls that stands in no room."""
        return sorted(ring for each in self._outsides if not each.host for ring in each.islands())

    def _retrace(self, changed: set[HalfEdge]) -> None:
        """Replace the boundaries that pass a changed half-edge."""
        boundary_of = self._boundary_of
        homeless: set[Boundary] = set()
        broken = {boundary_of[half] for half in changed if half in boundary_of}
        for boundary in broken:
            homeless |= boundary.guests
        for boundary in broken:
            self._forget(boundary)
        homeless -= broken

        for half in changed:
            if not half.owners or half in boundary_of:
                continue
            boundary = Boundary(half)
            boundary_of.update(dict.fromkeys(boundary.walk, boundary))
            self.changes.boundaries.add(boundary)
            if boundary.encloses:
                # A pier, or a balance beyond 0..1, can put a room outside its centre lines.
                reach = [
                    (room.box[end], room.box[end + 1]) for room in boundary.rooms for end in (0, 2)
                ]
                box = box_of(boundary.nodes + reach)
                self._regions.add(boundary, box)
                self.changes.fresh.update(dict.fromkeys(boundary.rooms))
                homeless.update(self._outsides.search(box))
            else:
                self._outsides.add(boundary, boundary.nodes[0] * 2)
                homeless.add(boundary)
        self._house(homeless)

    def _forget(self, boundary: Boundary) -> None:
        for half in boundary.walk:
            del self._boundary_of[half]
        self.changes.boundaries.discard(boundary)
        if boundary.host is not None:
            boundary.host.guests.discard(boundary)
            self.changes.hosts.add(boundary.host)
        (self._regions if boundary.encloses else self._outsides).discard(boundary)
        for room in boundary.rooms:
            if room in self.changes.fresh:
                del self.changes.fresh[room]
            else:
                self.changes.gone[room] = None
        boundary.rooms = []  # With no cycle left, it is freed at once.

    def _house(self, outsides: Iterable[Boundary]) -> None:
        """Find the smallest region around each outside."""
        for outside in outsides:
            # A walk starts at its leftmost node, so only other walls reach further left.
            anchor = outside.nodes[0]
            around = self._regions.search(anchor * 2)
            around = [region for region in around if region.nodes[0][0] < anchor[0]]
            around.sort(key=lambda region: (region.size, region.nodes))
            host = next((region for region in around if encloses(region.nodes, anchor)), None)
            if host is outside.host:
                continue
            if outside.host is not None:
                outside.host.guests.discard(outside)
                self.changes.hosts.add(outside.host)
            if host is not None:
                host.guests.add(outside)
                self.changes.hosts.add(host)
            outside.host = host
            self.changes.boundaries.add(outside)
