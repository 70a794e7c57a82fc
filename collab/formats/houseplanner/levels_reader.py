"""Read version 0.5: levels, and buildings whose parts each name their level."""

from dataclasses import dataclass

from collab.errors import BadFile
from collab.formats.houseplanner import roofs, schema
from collab.formats.houseplanner.house import Footprint, House, Storey, Wall
from collab.formats.houseplanner.schema import Listed, others, parse, parse_each, point
from collab.formats.houseplanner.stairs import add_stair
from collab.formats.houseplanner.vectors import TOUCH, ring
from collab.formats.houseplanner.walls import (
    Edge,
    add_on_edge,
    add_on_path,
    footprint,
    path_walls,
    wall_sizes,
)
from collab.formats.parsing import Place
from collab.formats.planar import edges, unit
from collab.plan.values import Json, Object, show

INTERIOR_THICKNESS = 98
_MOST_RISERS = 60


def read_levels(file: schema.File, house: House, top: Place) -> None:
    house.lists_every_wall = False
    elevation = 0.0
    for level, kept, place in parse_each(file.levels, schema.Level, top / "levels"):
        index = len(house.storeys)
        if str(level.id) in house.storeys:
            raise BadFile(f"{place}: two levels have the id {show(level.id)}")
        elevation = elevation if level.elevation is None else level.elevation
        name, height = level.name or str(level.id), level.height or 2700
        house.storeys[str(level.id)] = Storey(level.id, name, index, elevation, height, kept, place)
        elevation += height
    if not house.storeys:
        raise BadFile("/levels: the file has no levels")
    for building, kept, place in parse_each(file.buildings, schema.Building, top / "buildings"):
        house.parts.append(kept)
        _Building(house).read(building, place)


@dataclass
class _Outline:
    storey: Storey
    footprint: Footprint
    edges: dict[str | int, Edge]
    """By index, and by id as text."""


class _Building:
    def __init__(self, house: House) -> None:
        self.house = house
        self.outlines: dict[str, _Outline] = {}
        self.walls: dict[str, list[Wall]] = {}

    def read(self, building: schema.Building, place: Place) -> None:
        for outline in parse_each(building.footprints, schema.LevelFootprint, place / "footprints"):
            self._read_footprint(*outline)
        for room in parse_each(building.rooms, schema.Region, place / "rooms"):
            if storey := self._storey(room.given.level_id, room.place):
                storey.add_room(room)
        for void in parse_each(building.voids, schema.Region, place / "voids"):
            if storey := self._storey(void.given.level_id, void.place):
                storey.add_void(void)
        for name, listed in (building.derived or {}).items():
            if name.startswith("walls_"):
                self._read_walls(listed, name.removeprefix("walls_"), place / "derived" / name)
        for opening in parse_each(building.openings, schema.Opening, place / "openings"):
            self._read_opening(opening)
        for stair in parse_each(building.stairs, schema.LevelStair, place / "stairs"):
            self._read_stair(*stair)
        for roof in parse_each(building.roofs, schema.LevelRoof, place / "roofs"):
            self._read_roof(*roof)

    def _storey(self, id: schema.Id | None, place: Place) -> Storey | None:
        storey = self.house.storeys.get(str(id))
        if storey is None:
            place.warn("something that names no known level was left out")
        return storey

    def _read_footprint(self, given: schema.LevelFootprint, kept: Object, place: Place) -> None:
        if not (storey := self._storey(given.level_id, place)):
            return
        own = parse(given.outer_wall or {}, schema.WallSizes, place / "outerWall")
        choices = [own, self.house.defaults.wall]
        sizes = wall_sizes(choices, (200, storey.height), place)
        points = [point(corner) for corner in given.polygon]
        shape = footprint(ring(points), *sizes, place)
        storey.add_footprint(shape)
        outline = self.outlines[str(given.id or place)] = _Outline(storey, shape, {})
        # An edge between repeated points has an index, but no wall.
        real = [(i, a, b) for i, (a, b) in enumerate(edges(points)) if abs(b - a) > TOUCH]
        for (index, a, b), wall in zip(real, shape.walls, strict=False):
            outline.edges[index] = (a, b, wall)
            wall.kept = {**kept, **others(given.outer_wall, schema.WallSizes)}
        for edge, more, _ in parse_each(given.outer_edges, schema.OuterEdge, place / "outerEdges"):
            if found := outline.edges.get(edge.edge_index):
                outline.edges[str(more.get("id"))] = found
                found[2].kept.update(more)

    def _read_walls(self, listed: Json, level_id: str, place: Place) -> None:
        rules = self.house.defaults.wall_rules
        for given, kept, at in parse_each(parse(listed, list[Object], place), schema.Wall, place):
            if not (storey := self._storey(given.level_id or level_id, at)):
                continue
            if not given.a or not given.b or abs(point(given.b) - point(given.a)) <= TOUCH:
                at.warn("a wall without two different ends was left out")
                continue
            rule = rules.between_units if given.wall_type == "betweenUnits" else rules.interior
            fallback = (INTERIOR_THICKNESS, storey.height)
            thickness, height = wall_sizes([given, rule], fallback, at)
            walls = path_walls([point(given.a), point(given.b)], thickness, given.tops(height))
            for wall in walls:
                wall.exterior = given.wall_type == "exterior"
                wall.kept = dict(kept)
            storey.walls += walls
            self.walls[str(kept.get("id", at))] = walls

    def _outline(self, host: schema.Host, level_id: schema.Id | None) -> _Outline | None:
        if host.footprint_id is not None:
            return self.outlines.get(str(host.footprint_id))
        on_level = (each for each in self.outlines.values() if str(each.storey.id) == str(level_id))
        return next(on_level, None)

    def _read_opening(self, opening: Listed[schema.Opening]) -> None:
        given, _, place = opening
        host, defaults = given.host or schema.Host(), self.house.defaults.opening_defaults
        if walls := self.walls.get(str(host.wall_id)):
            add_on_path(opening, walls, defaults)
            return
        outline = self._outline(host, given.level_id)
        name = str(host.edge_id) if host.edge_index is None else host.edge_index
        if not outline or not (edge := outline.edges.get(name)):
            place.warn("an opening that names no known wall was left out")
            return
        a, b, wall = edge
        if given.level_id is not None and str(given.level_id) != str(outline.storey.id):
            # Only one level's footprint may name its edges; the same edge is meant on this one.
            other = self._outline(schema.Host(), given.level_id)
            above = other.edges.values() if other else ()
            wall = next((w for p, q, w in above if abs(p - a) + abs(q - b) <= TOUCH), wall)
        add_on_edge(opening, (a, b, wall), defaults)

    def _read_stair(self, given: schema.LevelStair, kept: Object, place: Place) -> None:
        start, end = (
            self.house.storeys.get(str(i)) for i in (given.from_level_id, given.to_level_id)
        )
        storey = start or next(iter(self.house.storeys.values()))
        rise = given.risers
        if rise and rise > _MOST_RISERS:
            place.warn("a stair has too many risers, so their number was read as a step's height")
        elif rise:
            rise = abs(end.elevation - storey.elevation if end else storey.height) / max(rise, 1)
        stair = schema.Stair(
            start=given.origin,
            width_mm=given.run_width,
            direction_degrees=given.direction,
            type=given.type or "straight",
            name=given.name,
            from_floor_id=given.from_level_id,
            to_floor_id=given.to_level_id,
            rise_mm=rise,
            run_mm=given.tread,
            turn_landing_length_mm=given.landing_depth,
        )
        add_stair(self.house, storey, Listed(stair, kept, place), 0)

    def _read_roof(self, given: schema.LevelRoof, kept: Object, place: Place) -> None:
        outline = self._outline(given.source or schema.Host(), given.level_id)
        if outline is None:
            place.warn("a roof that names no known footprint was left out")
            return
        storey = self.house.storeys.get(str(given.level_id), outline.storey)
        if given.ridge and abs(point(given.ridge.b) - point(given.ridge.a)) > TOUCH:
            on_ridge = point(given.ridge.a)
            across = unit(point(given.ridge.b) - on_ridge) * 1j
        else:
            place.warn("a roof without a ridge got one along its longer side")
            west, north, east, south = outline.footprint.shape.bounds
            on_ridge = complex(west + east, north + south) / 2
            across = 1j if east - west >= south - north else 1
        gable = roofs.Gable(
            outline.footprint.corners,
            on_ridge,
            across,
            pitch=-1 if given.pitch_degrees is None else given.pitch_degrees,
            overhang=500 if given.overhang is None else given.overhang,
            eave=storey.height if given.eave_height is None else given.eave_height,
        )
        walls = [wall for each in storey.footprints for wall in each.walls]
        roofs.add_gable(
            gable, given.type, {**kept, "overhang_mm": gable.overhang}, storey, walls, place
        )
