"""Which stored area stands for which room.

This follows from the current walls and polygons alone, never from the edits that led there, so
every node and every reload finds the same answer.
"""

from collections.abc import Iterable, Iterator
from functools import cached_property

import shapely

from collab.geometry.index import BoxIndex
from collab.geometry.layout import Changes, Layout
from collab.geometry.points import Ring, box_of, box_overlap
from collab.geometry.regions import Room
from collab.geometry.shapes import overlap, solid

_LEAST_FIT = 0.3
"""An area whose intersection over union with every room is below this is stale."""

_FIT_NOISE = 1e-6

_EXACT = 2.0
"""The fit of a polygon that is the room's outline, point for point: above any measured fit."""


class Footprint:
    """A stored area's polygon, which an import may have left in any state."""

    def __init__(self, key: str, ring: Ring) -> None:
        self.key = key
        self.ring = ring
        self.home: Room | None = None
        self.fit = 0.0

    @cached_property
    def box(self) -> tuple[float, float, float, float]:
        return box_of(self.ring or ((0.0, 0.0),))

    @cached_property
    def solid(self) -> shapely.Geometry:
        return solid(self.ring)

    @cached_property
    def size(self) -> float:
        return float(shapely.area(self.solid))

    @property
    def is_exact(self) -> bool:
        return self.fit == _EXACT

    def fit_bound(self, room: Room) -> float:
        """The most that the fit with the room can be, from sizes and boxes alone."""
        most = min(box_overlap(self.box, room.box), self.size, room.size)
        return most / (self.size + room.size - most)

    def best_fit(self, rooms: Iterable[Room], least: float) -> tuple[Room | None, float]:
        """The room with the highest intersection over union, if that reaches `least`."""
        bounded = []
        for room in rooms:
            if room.outline == self.ring:
                return room, _EXACT
            bounded.append((self.fit_bound(room), room))
        best, best_fit = None, least
        for bound, room in sorted(bounded, key=lambda pair: (-pair[0], pair[1].outline)):
            if bound < best_fit:
                break
            shared = overlap(self.solid, room.solid)
            fit = shared / (self.size + room.size - shared)
            if fit > best_fit:
                best, best_fit = room, fit
        return best, best_fit if best else 0.0


class Homes:
    """Each area is at home in the room that it fits best; a room is named by its best tenant."""

    def __init__(self, layout: Layout) -> None:
        self.footprints: dict[str, Footprint] = {}
        self.updated: dict[str, Footprint] = {}
        """The footprints that came since the last `refresh`, and have no home yet."""
        self._layout = layout
        self._tenants: dict[Room, list[Footprint]] = {}
        self._vacated: set[Room] = set()
        # Nearly every polygon is one that we derived, and finds its room by a look-up. Only the
        # others can change home when a neighbouring room changes.
        self._inexact: BoxIndex[Footprint] = BoxIndex()
        self._by_outline: dict[Ring, list[Room]] = {}

    def update(self, key: str, ring: Ring | None) -> None:
        old = self.footprints.get(key)
        if old is not None:
            if old.ring == ring:
                return
            self._evict(old)
            del self.footprints[key]
            self.updated.pop(key, None)
        if ring is not None:
            self.footprints[key] = self.updated[key] = Footprint(key, ring)

    def tenants(self, room: Room) -> list[Footprint]:
        """The areas at home in a room, the best fit first."""
        return self._tenants.get(room, [])

    def area_of(self, room: Room | None) -> str | None:
        return self._tenants[room][0].key if room in self._tenants else None

    def stale_near(self, room: Room) -> Iterator[Footprint]:
        return (near for near in self._inexact.search(room.box) if near.home is None)

    def refresh(self, changes: Changes) -> tuple[set[Footprint], set[Room]]:
        """Rehouse what the changes concern. Returns those, and the rooms that they left or took."""
        moving = set(self.updated.values())
        self.updated = {}
        for room in changes.gone:
            moving.update(self.tenants(room))
            twins = self._by_outline[room.outline]
            twins.remove(room)
            if not twins:
                del self._by_outline[room.outline]
        for room in changes.fresh:
            twins = self._by_outline.setdefault(room.outline, [])
            for twin in twins:
                moving.update(self.tenants(twin))
            twins.append(room)
            for near in self._inexact.search(room.box):
                if near.fit_bound(room) >= near.fit - _FIT_NOISE:
                    moving.add(near)
        for footprint in moving:
            self._evict(footprint)
            self._house(footprint)
        rooms, self._vacated = self._vacated, set()
        rooms.update(footprint.home for footprint in moving if footprint.home)
        return moving, rooms.difference(changes.gone)

    def _house(self, footprint: Footprint) -> None:
        twins = self._by_outline.get(footprint.ring)
        if twins:
            footprint.home = min(twins, key=lambda room: room.boundary.nodes)
            footprint.fit = _EXACT
        elif footprint.size:
            nearby = self._layout.rooms_near(footprint.box)
            footprint.home, footprint.fit = footprint.best_fit(nearby, _LEAST_FIT)
            self._inexact.add(footprint, footprint.box)
        if footprint.home is not None:
            tenants = self._tenants.setdefault(footprint.home, [])
            tenants.append(footprint)
            tenants.sort(key=lambda tenant: (-tenant.fit, tenant.key))

    def _evict(self, footprint: Footprint) -> None:
        self._inexact.discard(footprint)
        if footprint.home is not None:
            self._vacated.add(footprint.home)
            tenants = self._tenants[footprint.home]
            tenants.remove(footprint)
            if not tenants:
                del self._tenants[footprint.home]
        footprint.home, footprint.fit = None, 0.0
