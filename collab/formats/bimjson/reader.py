"""Sites, buildings, spaces, components and types become one project."""

import math
from dataclasses import dataclass, field

from collab.formats.bimjson import schema
from collab.formats.bimjson.components import read_item, type_id_of
from collab.formats.bimjson.frames import Frame
from collab.formats.bimjson.root_arrays import Contents
from collab.formats.bimjson.schema import EXTENSION, Role, tidy
from collab.formats.bimjson.surfaces import SurfaceReader
from collab.formats.parsing import Place, parse, without
from collab.limits import Limits
from collab.plan.blank import WALL_HEIGHT, new_design, new_floor, new_project
from collab.plan.values import Object

_FARTHEST = 1e6  # metres


@dataclass
class _Building:
    raw: Object
    site_id: schema.Id | None
    frame: Frame = field(default_factory=Frame)
    """From the building's own coordinates to the plan's."""
    floors: list["_Floor"] = field(default_factory=list)


@dataclass
class _Floor:
    raw: Object
    given: schema.Floor
    building: _Building
    surfaces: list[Object] = field(default_factory=list)
    items: list[Object] = field(default_factory=list)
    undrawn: dict[str, list[Object]] = field(default_factory=dict)


class Reader:
    def __init__(self, contents: Contents, limits: Limits, top: Place) -> None:
        self.top = top
        self.contents = contents
        self.surfaces = SurfaceReader(limits)
        self.buildings: dict[str, _Building] = {}
        self.floors: dict[str, _Floor] = {}
        self.floor_of: dict[str, _Floor] = {}
        """By the id of a space or a component."""
        self.home = Frame()
        """The first building's placement on its site: the plan is drawn in that frame."""

    def project(self) -> Object:
        for raw, place in self._listed("buildings", "building_id"):
            self._read_building(raw, place)
        for raw, place in self._listed("floors", "floor_id"):
            id = parse(raw, schema.Floor, place).building_id
            self._read_floor(raw, self._building(id, place), place)
        for raw, place in self._listed("spaces", "space_id"):
            self._read_space(raw, place)
        types = [raw for raw, _ in self._listed("types", "type_id")]
        self._read_components({str(type.get("type_id")): type for type in types})
        sites = [self._read_site(raw, place) for raw, place in self._listed("sites", "site_id")]
        if not self.floors:
            self._floor(None, self.top)
        buildings = list(self.buildings.values())
        names = (each.get("name") for each in [*(b.raw for b in buildings), *sites])
        name = next((name for name in names if name and isinstance(name, str)), "Building")
        project = new_project(name, self._plan_floors(buildings))
        if self.home.angle:
            project["settings"]["northArrowRotation"] = tidy(math.degrees(self.home.angle) % 360)
        project[EXTENSION] = {
            "name": name,
            "sites": sites,
            "buildings": [building.raw for building in buildings],
            "types": types,
            "others": self.contents.others,
        }
        return project

    def _listed(self, root: str, id_name: str) -> list[tuple[Object, Place]]:
        """A root array, without the objects that a second file merely repeats."""
        seen: dict[str, Object] = {}
        listed = []
        for raw, place in self.contents.arrays[root]:
            id = str(raw.get(id_name, place))
            if id in seen:
                if seen[id] == raw:
                    continue
                place.warn(f"two {root} have the same id")
            seen.setdefault(id, raw)
            listed.append((raw, place))
        return listed

    def _read_building(self, raw: Object, place: Place) -> None:
        given = parse(raw, schema.Building, place)
        placed = Frame.of(parse(raw.get("placement") or {}, schema.Placed, place / "placement"))
        building = _Building(without(raw, "floors"), given.site_id)
        first = next(iter(self.buildings.values()), None)
        if first is None:
            self.home = placed
        elif str(given.site_id) == str(first.site_id) and (
            abs(placed.origin - self.home.origin) < _FARTHEST
        ):
            building.frame = self.home.inverse().holding(placed)
        else:
            place.warn("a building on another site is drawn at the plan's origin")
        id = str(given.building_id)
        self.buildings[str(place) if id in self.buildings else id] = building
        for index, floor in enumerate(given.floors or ()):
            self._read_floor(floor, building, place / "floors" / index)

    def _building(self, id: schema.Id | None, place: Place) -> _Building:
        if id is None and self.buildings:
            return next(iter(self.buildings.values()))
        if str(id) not in self.buildings:
            if id is not None:
                place.warn("a floor names an unknown building, so that was added")
            self.buildings[str(id)] = _Building({} if id is None else {"building_id": id}, None)
        return self.buildings[str(id)]

    def _read_floor(self, raw: Object, building: _Building, place: Place) -> _Floor:
        given = parse(raw, schema.Floor, place)
        id = (
            f"{place.pointer}#{len(self.floors)}" if given.floor_id is None else str(given.floor_id)
        )
        if id in self.floors:
            place.warn("two floors have the same id, so the first got their spaces")
            id = str(place)
        floor = self.floors[id] = _Floor(without(raw, "slabs"), given, building)
        if isinstance(raw.get("elevation_to_building"), str):
            floor.raw["elevation_to_building"] = given.elevation_to_building
        building.floors.append(floor)
        for index, slab in enumerate(given.slabs or ()):
            self._draw("slab", slab, floor, place / "slabs" / index)
        return floor

    def _floor(self, id: schema.Id | None, place: Place) -> _Floor:
        """The floor of that id, made if need be; without an id, the first."""
        if id is None and self.floors:
            return next(iter(self.floors.values()))
        if id is not None and str(id) in self.floors:
            return self.floors[str(id)]
        if id is not None:
            place.warn("a space names an unknown floor, so that was added")
        raw = {} if id is None else {"floor_id": id}
        return self._read_floor(raw, self._building(None, place), place)

    def _draw(self, role: Role, raw: Object, floor: _Floor, place: Place) -> None:
        surfaces = self.surfaces.read(role, raw, floor.building.frame, place)
        floor.surfaces += surfaces
        if not surfaces:
            place.warn(f"a {role} without a polygon is kept, but not drawn")
            floor.undrawn.setdefault(f"{role}s", []).append(raw)

    def _read_space(self, raw: Object, place: Place) -> None:
        space = parse(raw, schema.Space, place)
        if space.floor_id is None:
            place.warn("a space that names no floor was put on the first floor")
        floor = self._floor(space.floor_id, place)
        if space.space_id is not None:
            self.floor_of.setdefault(str(space.space_id), floor)
        self._draw("space", raw, floor, place)

    def _read_components(self, types: dict[str, Object]) -> None:
        listed = [
            (raw, parse(raw, schema.Component, place), place)
            for raw, place in self._listed("components", "component_id")
        ]
        parents = {str(given.component_id): _parent(given) for _, given, _ in listed}
        floors: dict[str, _Floor | None] = {**self.floors, **self.floor_of}
        for raw, given, place in listed:
            # A component may be part of another, which is in a space.
            id, chain = _parent(given), set()
            while id not in floors and id in parents and id not in chain:
                chain.add(id)
                id = parents[id]
            floor = floors.get(id)
            floors.update(dict.fromkeys(chain, floor))
            if floor is None:
                place.warn("a component in no known space was put on the first floor")
            home = floor or self._floor(None, place)
            type = types.get(str(type_id_of(raw)), {})
            item = read_item(raw, given, type, home.building.frame, place)
            if floor is None or chain:
                item[EXTENSION]["parent_is_no_space"] = True
            home.items.append(item)

    def _read_site(self, raw: Object, place: Place) -> Object:
        """Draw the site under the ground floor of its first building, and return what is kept."""
        site = parse(raw, schema.Site, place)
        if not site.geometry:
            return raw
        building = next(iter(self.buildings.values()), None)
        is_home = building is None or str(building.site_id) in (str(site.site_id), "None")
        if is_home and abs(self.home.origin) < _FARTHEST:
            surfaces = self.surfaces.read("site", raw, self.home.inverse(), place)
        else:
            surfaces = []
        if not surfaces:
            place.warn("a site's outline is kept, but not drawn")
            return raw
        floors = _upwards(building) if building else []
        floor = floors[_ground(floors)] if floors else self._floor(None, place)
        floor.surfaces[:0] = surfaces
        return without(raw, "geometry")

    def _plan_floors(self, buildings: list[_Building]) -> list[Object]:
        result: list[Object] = []
        for number, building in enumerate(buildings):
            floors = _upwards(building)
            ground, frame = _ground(floors), building.frame
            for level, floor in enumerate(floors, -ground):
                name = str(floor.given.name or f"Floor {len(result) + 1}")
                height = tidy((floor.given.height or 0) * 100) or WALL_HEIGHT
                design = new_design(
                    len(result) + 1, name, surfaces=floor.surfaces, items=floor.items
                )
                result.append(new_floor(len(result), name, [design], height, level))
                result[-1][EXTENSION] = {
                    "object": floor.raw,
                    "building": number,
                    "frame": {"x": frame.origin.real, "y": frame.origin.imag, "angle": frame.angle},
                    "height_at_import": height,
                    **floor.undrawn,
                }
        return result


def _parent(component: schema.Component) -> str:
    ids = (component.space_id, component.parent_id)
    return next((str(id) for id in ids if id is not None), "")


def _upwards(building: _Building) -> list[_Floor]:
    return sorted(building.floors, key=lambda floor: floor.given.elevation_to_building or 0)


def _ground(floors: list[_Floor]) -> int:
    return next((i for i, floor in enumerate(floors) if floor.given.is_ground_floor), 0)
