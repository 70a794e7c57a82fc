"""The rooms of one design: its areas, kept in step with its walls, and the derived members."""

import gc
from collections.abc import Callable, Container, Iterable, Mapping
from math import dist

import shapely
from msgspec import Struct

from collab.geometry.faces import Faces
from collab.geometry.graph import HalfEdge
from collab.geometry.layout import Changes, Layout
from collab.geometry.points import Box, Point, Ring, centroid, perimeter, snap
from collab.geometry.regions import Room
from collab.geometry.shapes import without
from collab.plan.lenient import objects
from collab.plan.rooms.footprints import Footprint, Homes
from collab.plan.rooms.identity import Settlement, Succession
from collab.plan.rooms.reading import read_point, read_ring, read_shape, write_points
from collab.plan.values import Object


class _DerivedWall(Struct, frozen=True, gc=False):
    faces: Faces
    beside: dict[HalfEdge, str | None]
    """The area beside each of its half-edges."""
    members: Object


_NOTHING = Settlement()


class _CollectorPaused:
    """Building a large design makes many objects and no garbage. Python's cycle collector would
    go through them again and again, which adds half to the time."""

    def __enter__(self) -> None:
        self._was_running = gc.isenabled()
        gc.disable()

    def __exit__(self, *_: object) -> None:
        if self._was_running:
            gc.enable()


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
        self._walls: dict[str, _DerivedWall] = {}
        self._area_members: dict[str, Object] = {}
        self._proposed = _NOTHING
        with _CollectorPaused():
            self.update_walls({wall["key"]: wall for wall in walls})
            self.update_areas({area["key"]: area for area in areas})

    def update_walls(self, walls: Mapping[str, Object | None]) -> None:
        """Take walls as they are now, None when removed. TooLarge leaves all as it was."""
        shapes = {key: None if wall is None else read_shape(wall) for key, wall in walls.items()}
        self._layout.update(shapes, self.max_crossings)

    def update_areas(self, areas: Mapping[str, Object | None]) -> None:
        """Take stored areas as they are now, None when removed."""
        for key, area in areas.items():
            if area is None:
                self._homes.update(key, None)
                self._area_members.pop(key, None)
            else:
                self._homes.update(key, self._proposed.ring_of(key, area) or read_ring(area))
        self._proposed = _NOTHING

    def settle(
        self,
        area: Callable[[str], Object],
        retired: Callable[[], Iterable[Object]] = tuple,
        *,
        keep_close: bool = False,
        yielding: Container[str] = (),
    ) -> Settlement:
        """Propose what becomes of the areas, given the updates since the last `take_changes`.

        `area` looks up a stored area, and `retired` lists recently removed ones, newest first.
        With `keep_close`, an updated area that matches its room at IoU >= 0.99 stays as it is.
        Where rooms become one, the `yielding` areas go first.
        """
        changes = self._layout.changes
        if not (changes.gone or changes.fresh or self._homes.updated):
            return Settlement()
        with _CollectorPaused():
            succession = Succession(self._layout, self._homes, area, retired, keep_close, yielding)
            self._proposed = succession.settle()
        return self._proposed

    def take_changes(self) -> dict[str, Object]:
        """All derived members of each wall and area in which one differs from the last call."""
        with _CollectorPaused():
            return self._derive_changes()

    def _derive_changes(self) -> dict[str, Object]:
        changes = self._layout.take_changes()
        footprints, rooms = self._homes.refresh(changes)
        for region in changes.hosts:
            for room in region.rooms:
                footprints.update(self._homes.tenants(room))

        changed = {}
        for key in sorted(changes.walls | self._renamed_walls(changes, rooms)):
            if key not in self._layout.walls:
                self._walls.pop(key, None)
            elif members := self._derive_wall(key):
                changed[key] = members
        for footprint in sorted(footprints, key=lambda footprint: footprint.key):
            if (members := _derive_area(footprint)) != self._area_members.get(footprint.key):
                changed[footprint.key] = self._area_members[footprint.key] = members
        return changed

    def walls_near(self, box: Box) -> list[str]:
        """The keys of the walls whose boxes touch this one, as of `update_walls`."""
        return self._layout.walls_near(box)

    def outer_outlines(self) -> list[Ring]:
        return self._layout.outer_outlines()

    def footprint(self, area: str) -> Footprint:
        """Its polygon and its room, as of `take_changes`."""
        return self._homes.footprints[area]

    def islands_in(self, area: str) -> list[Ring]:
        """The outlines of the closed groups of walls that stand in it, as of `take_changes`."""
        home = self._homes.footprints[area].home
        return home.boundary.islands() if home else []

    def areas_across(self, wall: str, t: float) -> tuple[str | None, str | None]:
        """The areas left and right of a wall at the share `t` of it, as of `take_changes`."""
        left, right = self._layout.rooms_across(wall, t)
        return self._homes.area_of(left), self._homes.area_of(right)

    def borders(self, area: str) -> list[tuple[HalfEdge, str | None]]:
        """The way around its room, without stubs and islands, with the area across each step.
        It is empty for an imported area that fits no room. As of `take_changes`."""
        layout, home = self._layout, self._homes.footprints[area].home
        return [
            (half, self._homes.area_of(across))
            for half in (home.boundary.walk if home else ())
            if home and half.owners[0][0].key in home.walls and layout.room_beside(half) is home
            if (across := layout.room_beside(half.twin)) is not home
        ]

    def _renamed_walls(self, changes: Changes, rooms: set[Room]) -> set[str]:
        """The walls that have another area beside them, whether or not they moved."""
        boundaries = changes.boundaries
        for room in rooms:
            boundaries.add(room.boundary)
            boundaries.update(room.boundary.guests)
        renamed: set[str] = set()
        for boundary in boundaries:
            inside = (boundary.host or boundary).rooms
            area = self._homes.area_of(inside[0]) if inside else None
            is_shared = len(inside) > 1
            for half in boundary.walk:
                if half.label != area or is_shared:
                    renamed.update(segment.key for segment, _ in half.owners)
        return renamed

    def _derive_wall(self, key: str) -> Object | None:
        """The wall's derived members, if they are not what they were."""
        layout, area_of, before = self._layout, self._homes.area_of, self._walls.get(key)
        faces = layout.faces(key, before.faces if before else None)
        path, beside = layout.path(key), {}
        for half in path:
            beside[half] = half.label = area_of(layout.room_beside(half))
            beside[half.twin] = half.twin.label = area_of(layout.room_beside(half.twin))
        if before and faces is before.faces and beside == before.beside:
            return None
        if len(path) == 1:
            left, right = beside.values()
        else:
            left, right = _longest(path, beside), _longest([half.twin for half in path], beside)
        shape = layout.walls[key].shape
        curved = shape.control is not None
        members = {
            "length": snap(shape.length()),
            "left": _face(faces.left, left, curved),
            "right": _face(faces.right, right, curved),
        }
        self._walls[key] = _DerivedWall(faces, beside, members)
        return None if before and members == before.members else members


def _longest(side: list[HalfEdge], beside: Mapping[HalfEdge, str | None]) -> str | None:
    """Of the areas along one side of a wall, the one that it bounds over the greatest length."""
    lengths: dict[str, float] = {}
    for half in side:
        if (area := beside[half]) is not None:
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
    a, b = read_point(wall.get("a")), read_point(wall.get("b"))
    return snap(dist(a, b) if a and b and not wall.get("c") else read_shape(wall).length())


def derive_areas(design: Object, max_crossings: int | None = None) -> list[Object]:
    """The areas that a design's walls enclose. Its present areas lend their members by overlap."""
    walls = [{**wall, "key": f"w{n}"} for n, wall in enumerate(objects(design.get("walls")))]
    present = {f"a{n:09}": area for n, area in enumerate(objects(design.get("areas")))}
    rooms = Rooms(walls, [{**area, "key": key} for key, area in present.items()], max_crossings)
    settlement = rooms.settle(present.__getitem__)
    for key in settlement.removed:
        del present[key]
    for key, poly in settlement.reshaped.items():
        present[key] = {**present[key], "poly": poly}
    return [*present.values(), *settlement.added]
