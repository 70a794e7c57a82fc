"""The rooms of one design: its areas, kept in step with its walls, and the derived members."""

from collections.abc import Callable, Iterable, Mapping
from math import dist

import shapely

from collab.geometry.graph import HalfEdge
from collab.geometry.layout import Changes, Layout
from collab.geometry.points import Point, centroid, perimeter, snap
from collab.geometry.regions import Room
from collab.geometry.shapes import without
from collab.plan.room_homes import Footprint, Homes
from collab.plan.room_identity import Settlement, Succession
from collab.plan.room_json import objects_in, read_ring, read_shape, write_points
from collab.plan.values import Object

__all__ = ["Rooms", "Settlement", "derive_areas", "wall_length"]


class Rooms:
    """Deciding a command runs `update_walls`, `settle`, `update_areas` and `take_changes`.
    Folding an event leaves out `settle`: the event already says what became of the areas.

    Derived members depend only on the current walls and areas, not on how they came about.
    """

    def __init__(
        self, walls: Iterable[Object], areas: Iterable[Object], max_crossings: int | None = None
    ) -> None:
        self.max_crossings = max_crossings
        self._layout = Layout()
        self._homes = Homes(self._layout)
        self._wall_members: dict[str, Object] = {}
        self._area_members: dict[str, Object] = {}
        self._named: dict[str, dict[HalfEdge, str | None]] = {}
        self.update_walls({wall["key"]: wall for wall in walls})
        self.update_areas({area["key"]: area for area in areas})

    def update_walls(self, walls: Mapping[str, Object | None]) -> None:
        """Take walls as they are now, None when removed. TooLarge leaves all as it was."""
        shapes = {key: None if wall is None else read_shape(wall) for key, wall in walls.items()}
        self._layout.update(shapes, self.max_crossings)

    def update_areas(self, areas: Mapping[str, Object | None]) -> None:
        """Take stored areas as they are now, None when removed."""
        for key, area in areas.items():
            self._homes.update(key, None if area is None else read_ring(area))
            if area is None:
                self._area_members.pop(key, None)

    def settle(
        self,
        area: Callable[[str], Object],
        retired: Callable[[], Iterable[Object]] = tuple,
        *,
        keep_close: bool = False,
    ) -> Settlement:
        """Propose what becomes of the areas, given the updates since the last `take_changes`.

        `area` looks up a stored area, and `retired` lists recently removed ones, newest first.
        With `keep_close`, an updated area that matches its room at IoU >= 0.99 stays as it is.
        """
        changes = self._layout.changes
        if not (changes.gone or changes.fresh or self._homes.updated):
            return Settlement()
        return Succession(self._layout, self._homes, area, retired, keep_close).settle()

    def take_changes(self) -> dict[str, Object]:
        """All derived members of each wall and area in which one differs from the last call."""
        changes = self._layout.take_changes()
        footprints, rooms = self._homes.refresh(changes)
        for region in changes.hosts:
            for room in region.rooms:
                footprints.update(self._homes.tenants(room))

        changed = {}
        for key in sorted(changes.walls | self._renamed_walls(changes, rooms)):
            if key not in self._layout.walls:
                self._wall_members.pop(key, None)
                self._named.pop(key, None)
            elif (members := self._derive_wall(key)) != self._wall_members.get(key):
                changed[key] = self._wall_members[key] = members
        for footprint in sorted(footprints, key=lambda footprint: footprint.key):
            if (members := _derive_area(footprint)) != self._area_members.get(footprint.key):
                changed[footprint.key] = self._area_members[footprint.key] = members
        return changed

    def areas_across(self, wall: str, t: float) -> tuple[str | None, str | None]:
        """The areas left and right of a wall at the share `t` of it, as of `take_changes`."""
        left, right = self._layout.rooms_across(wall, t)
        return self._homes.area_of(left), self._homes.area_of(right)

    def _renamed_walls(self, changes: Changes, rooms: set[Room]) -> set[str]:
        """The walls that did not move, but have another area beside them."""
        boundaries = changes.boundaries
        for room in rooms:
            boundaries.add(room.boundary)
            boundaries.update(room.boundary.guests)
        renamed: set[str] = set()
        for boundary in boundaries:
            inside = (boundary.host or boundary).rooms
            area = self._homes.area_of(inside[0]) if inside else None
            for half in boundary.walk:
                key = half.owners[0][0].key
                if len(inside) > 1 or len(half.owners) > 1:
                    renamed.update(segment.key for segment, _ in half.owners)
                elif key not in changes.walls and self._named[key][half] != area:
                    renamed.add(key)
        return renamed

    def _derive_wall(self, key: str) -> Object:
        layout, area_of = self._layout, self._homes.area_of
        shape = layout.walls[key].shape
        left, right = layout.faces(key)
        path = layout.path(key)
        lefts = {half: area_of(layout.room_beside(half)) for half in path}
        rights = {half.twin: area_of(layout.room_beside(half.twin)) for half in path}
        self._named[key] = lefts | rights
        curved = shape.control is not None
        return {
            "length": snap(shape.length()),
            "left": _face(left, _longest(lefts), curved),
            "right": _face(right, _longest(rights), curved),
        }


def _longest(areas: dict[HalfEdge, str | None]) -> str | None:
    """Of the areas along one side of a wall, the one that it bounds over the greatest length."""
    if len(areas) == 1:
        return next(iter(areas.values()))
    lengths: dict[str, float] = {}
    for half, area in areas.items():
        if area is not None:
            lengths[area] = lengths.get(area, 0.0) + dist(half.origin, half.target)
    return max(lengths, key=lengths.__getitem__, default=None)


def _face(points: list[Point], area: str | None, curved: bool) -> Object:
    (ax, ay), (bx, by) = points[0], points[-1]
    face: Object = {"a": {"x": ax, "y": ay}, "b": {"x": bx, "y": by}, "area": area}
    if curved:
        face["points"] = write_points(points)
    return face


def _derive_area(footprint: Footprint) -> Object:
    ring, home = footprint.ring or ((0.0, 0.0),), footprint.home
    if home is not None and footprint.is_exact:
        size, (x, y) = home.size, centroid(ring)
    elif footprint.size:
        middle = shapely.centroid(footprint.solid)
        size, x, y = footprint.size, middle.x, middle.y
    else:
        size, (x, y) = 0.0, centroid(ring)
    if home is not None and (islands := home.boundary.islands()):
        size = float(shapely.area(without(footprint.solid, islands)))
    return {
        "size_m2": round(size * 100) / 1e6,
        "perimeter": snap(perimeter(ring)),
        "centroid": {"x": snap(x), "y": snap(y)},
    }


def wall_length(wall: Object) -> float:
    """In cm, along the curve; 0.0 for a wall without usable coordinates."""
    return snap(read_shape(wall).length())


def derive_areas(design: Object, max_crossings: int | None = None) -> list[Object]:
    """The areas that a design's walls enclose. Its present areas lend their members by overlap."""
    walls = [{**wall, "key": f"w{n}"} for n, wall in enumerate(objects_in(design, "walls"))]
    present = {f"a{n:09}": area for n, area in enumerate(objects_in(design, "areas"))}
    rooms = Rooms(walls, [{**area, "key": key} for key, area in present.items()], max_crossings)
    settlement = rooms.settle(present.__getitem__)
    for key in settlement.removed:
        del present[key]
    for key, poly in settlement.reshaped.items():
        present[key] = {**present[key], "poly": poly}
    return [*present.values(), *settlement.added]
