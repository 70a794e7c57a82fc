"""A caption that someone has moved within its room stays inside that room.

`name_x` and `name_y` count from the room's middle. Without them, whatever draws it finds a place.
"""

from collections.abc import Collection

import shapely

from collab.editing.following.follower import Follower, Move, When
from collab.editing.state.versions import Version
from collab.geometry.points import Point, centroid, encloses
from collab.plan.kinds import AREA
from collab.plan.lenient import number
from collab.plan.rooms.reading import read_ring
from collab.plan.values import Object

_MARGINS = (40.0, 15.0, 2.0)
"""In cm. A caption that is brought back keeps the first of these that the room allows."""


def _offset(area: Object) -> Point:
    return number(area.get("name_x")), number(area.get("name_y"))


def _reach(move: Move, walls: Collection[str]) -> list[str]:
    home, after = (move.design, "areas"), move.after
    areas = (after[key].element for key in move.before.edited() if after.home(key) == home)
    return sorted(area["key"] for area in areas if _is_outside(area, _offset(area)))


def _is_outside(area: Object, offset: Point) -> bool:
    if not any(offset) or len(ring := read_ring(area)) < 3:
        return False
    x, y = centroid(ring)
    return not encloses(ring, (x + offset[0], y + offset[1]))


def _place(move: Move, version: Version) -> Version:
    area, now = version.element, move.after.version(version.element["key"])
    dx, dy = offset = _offset(area)
    if not (now and _is_outside(now.element, offset)):
        return version
    if _is_outside(area, offset):
        return version  # It was put outside on purpose, as a small room's often is.
    x, y = centroid(ring := read_ring(now.element))
    room = shapely.make_valid(shapely.Polygon(ring))
    for margin in _MARGINS:
        if not (inner := room.buffer(-margin, join_style="mitre")).is_empty:
            to = shapely.shortest_line(inner, shapely.Point(x + dx, y + dy)).coords[0]
            members = {"name_x": round(to[0] - x, 1), "name_y": round(to[1] - y, 1)}
            return version.with_members(members)
    return version


FOLLOWER = Follower(AREA, (("name_x", "name_y"),), When.ROOMS, _reach, _place)
