"""The claims that recently removed areas have on rooms that have just closed."""

from collections import defaultdict
from collections.abc import Container, Iterable
from typing import NamedTuple

import shapely

from collab.geometry.index import BoxIndex
from collab.geometry.points import TOLERANCE, Ring
from collab.geometry.regions import Room
from collab.geometry.shapes import overlap, shared_length, solid
from collab.plan.rooms.footprints import Footprint
from collab.plan.rooms.reading import read_ring
from collab.plan.values import Object

_LEAST_FIT = 0.01
_NEARLY_ALL = 0.9

# How much of the smaller outline must lie on the larger. A closet in a corner of the old room
# has exactly half, and must not take the identity that the rest of that room is waiting for.
_SHARED_WHEN_GROWN = 0.4
_SHARED_WHEN_SHRUNK = 0.501


class Claim(NamedTuple):
    area: Object
    ring: Ring
    room: Room
    fit: float
    """Intersection over union of the room and what it claims with."""
    size: float

    def is_resized(self) -> bool:
        """Whether the room is the old one closed further out or in: the other walls are shared."""
        old, new = solid(self.ring), self.room.solid
        grown = bool(shapely.area(old) < self.room.size)
        smaller, larger = (old, new) if grown else (new, old)
        if overlap(smaller, larger) < _NEARLY_ALL * shapely.area(smaller):
            return False
        least = _SHARED_WHEN_GROWN if grown else _SHARED_WHEN_SHRUNK
        return bool(shared_length(smaller, larger, TOLERANCE) >= least * shapely.length(smaller))


def retired_claims(
    retired: Iterable[Object], in_use: Container[str], rooms: BoxIndex[Room]
) -> list[Claim]:
    """Each area's claim on the room that it fits best. Better fits come first, then newer ones."""
    claims = []
    inside: dict[Room, list[tuple[Footprint, Object]]] = defaultdict(list)
    seen = set()
    for area in retired:
        key = area["key"]
        if key in seen or key in in_use:
            continue
        seen.add(key)
        footprint = Footprint(key, read_ring(area))
        room, fit = footprint.best_fit(rooms.search(footprint.box), _LEAST_FIT)
        if room is not None:
            claims.append(Claim(area, footprint.ring, room, fit, footprint.size))
            if overlap(footprint.solid, room.solid) >= _NEARLY_ALL * footprint.size:
                inside[room].append((footprint, area))
    claims.sort(key=lambda claim: -round(min(claim.fit, 1.0), 1))

    # Rooms that were merged and are parted one wall at a time: until the next wall comes, those
    # that fill a room together claim it for the largest of them.
    for room, members in inside.items():
        if len(members) > 1:
            filled = overlap(shapely.union_all([member.solid for member, _ in members]), room.solid)
            if filled >= _NEARLY_ALL * room.size:
                largest, area = max(members, key=lambda member: member[0].size)
                claims.append(Claim(area, largest.ring, room, filled / room.size, filled))
    return claims
