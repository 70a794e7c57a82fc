"""Which area each room becomes after an edit: the rules for moves, splits, merges and revivals."""

from collections import Counter, defaultdict
from collections.abc import Callable, Container, Hashable, Iterable
from dataclasses import dataclass, field
from math import dist

import shapely

from collab.geometry.index import BoxIndex
from collab.geometry.layout import Layout
from collab.geometry.motion import carried, counterparts
from collab.geometry.points import GRID, TOLERANCE, Ring, box_overlap
from collab.geometry.regions import Room
from collab.geometry.shapes import coincide, is_simple, overlap, without
from collab.plan.lenient import given_name
from collab.plan.rooms.footprints import Footprint, Homes
from collab.plan.rooms.reading import FARTHEST, write_points
from collab.plan.rooms.revival import retired_claims
from collab.plan.values import Object

_NEW_AREA: Object = {"color": "#F5EBD7", "showAreaLabel": True}
_NOT_FINISH = frozenset(
    {"key", "poly", "guid", "id", "name", "customName", "role", "name_x", "name_y"}
)

_LEAST_SHARE = 0.25
"""An area can become a room if they share this much of the smaller of the two."""

_SLIVER = 0.05
"""An area does not leave its room to another for a part of it that is smaller than this share."""

_ROUNDING = 10 * GRID

# Thresholds on intersection over union.
_SAME_PLACE = 0.99
_REOPENED = 0.5
_SPLIT_OFF_AGAIN = 0.7


@dataclass
class Settlement:
    """What must happen to the stored areas."""

    removed: list[str] = field(default_factory=list)
    reshaped: dict[str, list[Object]] = field(default_factory=dict)
    added: list[Object] = field(default_factory=list)
    """Whole areas in persistent form. Only a revived one has a `key`."""
    _rings: dict[str, Ring] = field(default_factory=dict, compare=False)

    def reshape(self, key: str, room: Room) -> None:
        self.reshaped[key] = write_points(room.outline)
        if max(map(abs, room.box)) <= FARTHEST:
            self._rings[key] = room.outline

    def ring_of(self, key: str, area: Object) -> Ring | None:
        """Saves reading the polygon back, if the area has taken the very one that was proposed."""
        return self._rings.get(key) if area.get("poly") is self.reshaped.get(key, ()) else None


class Succession:
    """One settling of the areas. Each rule pairs what it is sure of and leaves the rest."""

    def __init__(
        self,
        layout: Layout,
        homes: Homes,
        area: Callable[[str], Object],
        retired: Callable[[], Iterable[Object]],
        keep_close: bool,
        yielding: Container[str],
    ) -> None:
        self._layout = layout
        self._homes = homes
        self._area = area
        self._retired = retired
        self._keep_close = keep_close
        self._yielding = yielding
        self._settlement = Settlement()
        # What is still unpaired, sorted so that no outcome depends on the order of a set.
        self._gone = dict.fromkeys(sorted(layout.changes.gone, key=lambda room: room.outline))
        self._open = dict.fromkeys(sorted(layout.changes.fresh, key=lambda room: room.outline))
        self._loose = dict.fromkeys(homes.updated.values())
        self._options: dict[Footprint, dict[Room, float]] = {}
        self._holders: dict[Room, Footprint] = {}

    def settle(self) -> Settlement:
        self._place_updated_areas()
        self._pair_by(lambda room: frozenset(room.walls))
        self._pair_redrawn_house()
        self._pair_by(lambda room: room.outline)
        if not (self._gone or self._open or self._loose):
            return self._settlement
        self._gather_loose_areas()
        self._measure_overlaps()
        self._assign_by_overlap()
        self._assign_by_walls()
        revived = self._revive()
        for room, footprint in self._holders.items():
            del self._loose[footprint]
            self._reshape(footprint, room)
        self._add_new_areas(revived)
        self._settlement.removed += sorted(footprint.key for footprint in self._loose)
        return self._settlement

    def _place_updated_areas(self) -> None:
        """An area that was just brought, or put back by an undo, takes the room that it matches."""
        matches = []
        for footprint in self._loose:
            nearby = self._layout.rooms_near(footprint.box)
            room, fit = footprint.best_fit(nearby, _SAME_PLACE)
            if room is not None and not self._homes.tenants(room):
                matches.append((fit, footprint, room))
        taken = set()
        for _, footprint, room in sorted(matches, key=lambda match: (-match[0], match[1].key)):
            if room not in taken:
                taken.add(room)
                self._open.pop(room, None)
                del self._loose[footprint]
                if not self._keep_close:
                    self._reshape(footprint, room)

    def _pair_by(self, trait: Callable[[Room], Hashable]) -> None:
        """Pair each old room with the new one that alone has the same trait."""
        if not self._gone or not self._open:
            return
        groups: dict[Hashable, tuple[list[Room], list[Room]]] = defaultdict(lambda: ([], []))
        for room in self._gone:
            groups[trait(room)][0].append(room)
        for room in self._open:
            groups[trait(room)][1].append(room)
        for olds, news in groups.values():
            if len(olds) != 1 or len(news) != 1:
                continue
            old, new = olds[0], news[0]
            tenants = self._homes.tenants(old)
            if _same_outline(old, new):
                if not tenants and self._loose:
                    continue
            elif tenants:
                self._settlement.reshape(tenants[0].key, new)
                self._loose.update(dict.fromkeys(tenants[1:]))
            else:
                continue
            del self._gone[old], self._open[new]

    def _pair_redrawn_house(self) -> None:
        """All the walls were replaced by moved copies, which have other keys."""
        before = {key: shape for room in self._gone for key, shape in room.walls.items()}
        after = {key: shape for room in self._open for key, shape in room.walls.items()}
        if before.keys().isdisjoint(after) and (renamed := counterparts(before, after)):
            self._pair_by(lambda room: frozenset(renamed.get(key, key) for key in room.walls))

    def _gather_loose_areas(self) -> None:
        for room in self._gone:
            self._loose.update(dict.fromkeys(self._homes.tenants(room)))
        for room in self._open:
            for stale in self._homes.stale_near(room):
                if overlap(stale.solid, room.solid) >= _LEAST_SHARE * stale.size:
                    self._loose[stale] = None
        self._loose = dict.fromkeys(sorted(self._loose, key=lambda footprint: footprint.key))

    def _measure_overlaps(self) -> None:
        if not self._loose or not self._open:
            return
        index = _index_of(self._open)
        floors = {room: without(room.solid, room.boundary.islands()) for room in self._open}
        for footprint in self._loose:
            moved = footprint
            if footprint.home is not None:
                ring = carried(footprint.ring, footprint.home.walls, self._layout.walls)
                moved = footprint if ring is footprint.ring else Footprint(footprint.key, ring)
            shares = []
            for room in index.search(moved.box):
                least = _LEAST_SHARE * min(moved.size, room.size)
                if box_overlap(moved.box, room.box) > least:
                    shared = overlap(moved.solid, floors[room])
                    if shared > _LEAST_SHARE * min(moved.size, shapely.area(floors[room])):
                        shares.append((room, round(shared, 2)))
            shares.sort(key=lambda share: (-share[1], share[0].outline))
            self._options[footprint] = dict(shares)

    def _assign_by_overlap(self) -> None:
        """Each area asks for its largest part; a room takes a named area, else the larger."""
        holders, options = self._holders, self._options

        def claim(footprint: Footprint, room: Room) -> tuple[bool, bool, float]:
            is_named = given_name(self._area(footprint.key)) is not None
            return footprint.key not in self._yielding, is_named, options[footprint][room]

        untried = {footprint: iter(rooms) for footprint, rooms in options.items()}
        asking = list(reversed(options))
        beaten = []
        while asking:
            footprint = asking.pop()
            room = next(untried[footprint], None)
            if room is None:
                beaten.append(footprint)
            elif room not in holders:
                holders[room] = footprint
            elif claim(footprint, room) > claim(holders[room], room):
                asking.append(holders[room])
                holders[room] = footprint
            else:
                asking.append(footprint)
        # A wall redrawn far from its old place is no merge: both areas can have a room.
        for footprint in beaten:
            for room in options[footprint]:
                parts = options[holders[room]]
                slivers = [each for each in parts if parts[each] < _SLIVER * parts[room]]
                if self._make_way(room, slivers):
                    holders[room] = footprint
                    break

    def _make_way(self, room: Room, reserved: Iterable[Room]) -> bool:
        """Move the room's holder to another of its parts, if one is free."""
        holder = self._holders[room]
        for other in self._options.get(holder, ()):
            if other not in self._holders and other not in reserved:
                self._holders[other] = self._holders.pop(room)
                return True
        return False

    def _assign_by_walls(self) -> None:
        """An area that overlaps no free room follows the greater part of its walls."""
        rooms_at: dict[str, list[Room]] = defaultdict(list)
        for room in self._open:
            if room not in self._holders:
                for key in room.walls:
                    rooms_at[key].append(room)
        placed = set(self._holders.values())
        for footprint in self._loose:
            if footprint in placed or footprint.home is None or self._options.get(footprint):
                continue
            walls = footprint.home.walls
            votes = Counter(room for key in sorted(walls) for room in rooms_at.get(key, ()))
            for room, count in votes.most_common():
                if room not in self._holders and 2 * count > len(walls):
                    self._holders[room] = footprint
                    break

    def _revive(self) -> dict[Room, Object]:
        """Give rooms that closed again the areas that they had."""
        if len(self._holders) == len(self._open):
            return {}
        parts = {room for rooms in self._options.values() for room in rooms}
        claims = retired_claims(self._retired(), self._homes.footprints, _index_of(self._open))
        revived: dict[Room, Object] = {}
        for claim in claims:
            room, holder = claim.room, self._holders.get(claim.room)
            if room in revived or claim.fit < (_SPLIT_OFF_AGAIN if room in parts else _REOPENED):
                continue
            # A small named room that won a merge goes back to its own, smaller part.
            if holder is None or (
                (claim.fit >= _SAME_PLACE or 2 * claim.size > holder.size)
                and self._make_way(room, revived)
            ):
                kept = _stands_for(claim.ring, room)
                revived[room] = claim.area | ({} if kept else {"poly": write_points(room.outline)})
        # A room that no area fits well may be the one that fits best, closed at another size.
        settled = {*parts, *revived, *self._holders}
        for claim in claims:
            if claim.room not in settled and claim.is_resized():
                revived[claim.room] = claim.area | {"poly": write_points(claim.room.outline)}
            settled.add(claim.room)
        return revived

    def _add_new_areas(self, revived: dict[Room, Object]) -> None:
        parents: dict[Room, tuple[float, str]] = {}
        for footprint, rooms in self._options.items():
            for room, shared in rooms.items():
                parents[room] = max(parents.get(room, (0.0, "")), (shared, footprint.key))
        for room in self._open:
            if room in revived:
                self._settlement.added.append(revived[room])
            elif room not in self._holders:
                parent = self._parent(room, parents)
                finish = {name: parent[name] for name in parent if name not in _NOT_FINISH}
                poly = write_points(room.outline)
                self._settlement.added.append({**_NEW_AREA, **finish, "poly": poly})

    def _parent(self, room: Room, parents: dict[Room, tuple[float, str]]) -> Object:
        """The area that a new room was split from, or walled off inside."""
        if room in parents:
            return self._area(parents[room][1])
        for old in sorted(self._around(room), key=lambda old: (old.size, old.outline)):
            key = self._homes.area_of(old)
            if key is not None and overlap(old.solid, room.solid) > room.size / 2:
                return self._area(key)
        return {}

    def _around(self, room: Room) -> list[Room]:
        return [near for near in self._layout.rooms_near(room.box) if near.size > room.size]

    def _reshape(self, footprint: Footprint, room: Room) -> None:
        if not _stands_for(footprint.ring, room):
            self._settlement.reshape(footprint.key, room)


def _stands_for(ring: Ring, room: Room) -> bool:
    """Whether a stored polygon is as good as the room's outline, and so need not be written."""
    return ring == room.outline or (coincide(ring, room.outline, TOLERANCE) and is_simple(ring))


def _index_of(rooms: Iterable[Room]) -> BoxIndex[Room]:
    index: BoxIndex[Room] = BoxIndex()
    for room in rooms:
        index.add(room, room.box)
    return index


def _same_outline(old: Room, new: Room) -> bool:
    """Equal but for rounding, which may also change the corner that a ring starts at."""
    if old.outline == new.outline:
        return True
    if dist(old.box, new.box) > _ROUNDING or abs(old.size - new.size) > 1 + 1e-5 * old.size:
        return False
    return coincide(old.outline, new.outline, _ROUNDING)
