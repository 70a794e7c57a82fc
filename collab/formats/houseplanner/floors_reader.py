"""Read the versions that list floors: 0, 0.2, 0.3, 0.4 (in blocks) and 1."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import shapely

from collab.errors import BadFile
from collab.formats.houseplanner import roofs, schema
from collab.formats.houseplanner.house import Footprint, House, Storey
from collab.formats.houseplanner.schema import Listed, parse, parse_each, point
from collab.formats.houseplanner.stairs import add_stair
from collab.formats.houseplanner.vectors import distinct, rectangle
from collab.formats.houseplanner.walls import (
    add_on_edge,
    add_on_path,
    footprint,
    path_walls,
    wall_sizes,
)
from collab.formats.parsing import Place, tidy
from collab.formats.planar import as_polygon, spot
from collab.formats.sketch.shapes import bounds
from collab.plan.values import Object, show

# Each side's edge of the rectangle, then the corners that its offsets run from and to.
_SIDES = {"front": (0, 0, 1), "right": (1, 1, 2), "back": (2, 3, 2), "left": (3, 0, 3)}


@dataclass
class _Part:
    """One floor of one block."""

    floor: schema.Floor
    place: Place
    storey: Storey
    origin: complex
    sizes: tuple[float, float]
    footprint: Footprint | None
    states_height: bool
    """Whether the file gives a height for the floor's walls."""

    @cached_property
    def _room_shapes(self) -> shapely.STRtree:
        return shapely.STRtree([as_polygon(room.corners) for room in self.storey.rooms])

    def ceiling_beside(self, path: list[complex]) -> float:
        """The highest ceiling at the middles of a path's stretches."""
        middles = [(a + b) / 2 for a, b in pairwise(path)]
        near = self._room_shapes.query(list(map(spot, middles)), "dwithin", self.sizes[0])
        rooms = self.storey.rooms
        tops = (rooms[room].ceiling_at(middles[at], self.sizes[1]) for at, room in near.T)
        return max(tops, default=self.sizes[1])


def read_floors(raw: Object, file: schema.File, house: House, top: Place) -> None:
    reader = _Reader(house)
    if file.blocks:
        parts = []
        for block, kept, place in parse_each(file.blocks, schema.Block, top / "blocks"):
            if block.position is None:
                place.warn("a block without a position was put at the origin")
            house.parts.append(kept)
            parts += reader.read_block(block, place)
        if file.roof:
            (top / "roof").warn("a roof outside the blocks was left out")
    else:
        block = parse({**raw, "floors": file.floors or []}, schema.Block, top)
        if file.floors is None:
            floor = parse(raw, schema.Floor, top)
            parts = [reader.read_floor(block, Listed(floor, {}, top), [])]
            reader.read_roof(block, parts, top / "roof")
        else:
            parts = reader.read_block(block, top)
    # Stairs come last: they name floors further on in the file.
    for part in parts:
        for stair in parse_each(part.floor.stairs, schema.Stair, part.place / "stairs"):
            add_stair(house, part.storey, stair, part.origin)


class _Reader:
    def __init__(self, house: House) -> None:
        self.house = house

    def read_block(self, block: schema.Block, place: Place) -> list[_Part]:
        parts: list[_Part] = []
        ids = set()
        floors = list(parse_each(block.floors, schema.Floor, place / "floors"))
        if all(floor.level is not None for floor, _, _ in floors):
            # A floor without an elevation stands on the one read before it.
            floors.sort(key=lambda each: each[0].level or 0)
        for floor, kept, at in floors:
            if floor.id is not None and str(floor.id) in ids:
                at.warn("a floor's id is used twice, so the second got another")
                floor.id = f"{floor.id}-{len(parts) + 1}"
            ids.add(str(floor.id))
            parts.append(self.read_floor(block, Listed(floor, kept, at), parts))
        self.read_roof(block, parts, place / "roof")
        return parts

    def read_floor(
        self, block: schema.Block, listed: Listed[schema.Floor], lower: list[_Part]
    ) -> _Part:
        (floor, kept, place), index = listed, len(lower)
        choices = [floor.wall, block.wall, self.house.defaults.wall]
        sizes = wall_sizes(choices, (200, 2700), place)
        id = f"F{index + 1}" if floor.id is None else floor.id
        elevation = floor.elevation_mm
        if elevation is None:
            elevation = lower[-1].storey.elevation + lower[-1].storey.height if lower else 0
        level = index if floor.level is None else floor.level
        name = floor.name or f"Floor {index + 1}"
        storey = self.house.storeys.setdefault(
            str(id), Storey(id, name, level, elevation, sizes[1], kept, place)
        )
        origin = complex(block.position.x, block.position.z) if block.position else 0j
        states_height = any(each and (each.height_mm or each.height) for each in choices)
        part = _Part(floor, place, storey, origin, sizes, None, states_height)
        if outline := floor.footprint or block.footprint:
            self._read_footprint(part, outline)
        elif not floor.rooms and not floor.walls:
            raise BadFile(f"{place}: a floor needs a footprint, rooms or walls")
        self._read_side_openings(part)
        for room in parse_each(floor.rooms, schema.Region, place / "rooms"):
            storey.add_room(room, origin)
        for wall, more, at in parse_each(floor.walls, schema.Wall, place / "walls"):
            self._read_wall(part, wall, more, at)
        for void in parse_each(floor.voids, schema.Region, place / "voids"):
            storey.add_void(void, origin)
        planes = parse_each(floor.roof_planes, schema.RoofPlane, place / "roof_planes")
        for plane, more, _ in planes:
            if len(plane.polygon) > 2:
                corners = [(origin + complex(x, y), z) for x, y, z in plane.polygon]
                storey.add_roof(corners, more)
        return part

    def _read_footprint(self, part: _Part, outline: schema.Rectangle) -> None:
        place = part.place / "footprint"
        if outline.type != "rect":
            raise BadFile(f'{place}: a footprint\'s type must be "rect", not {show(outline.type)}')
        if min(outline.width, outline.depth) <= 0:
            raise BadFile(f"{place}: a footprint's width and depth must be over 0 (rule 2)")
        if min(outline.width, outline.depth) <= part.sizes[0] and not part.floor.walls:
            raise BadFile(f"{place}: the footprint is no wider than its walls; sizes are in mm")
        corners = rectangle(part.origin, outline.width, outline.depth)
        part.footprint = footprint(corners, *part.sizes, place)
        part.footprint.extent_only = outline.extent_only
        for wall, side in zip(part.footprint.walls, _SIDES, strict=True):
            wall.kept = {"id": side}
        part.storey.add_footprint(part.footprint)

    def _read_side_openings(self, part: _Part) -> None:
        defaults = self.house.defaults.opening_defaults
        for opening in parse_each(part.floor.openings, schema.Opening, part.place / "openings"):
            if part.footprint is None or opening.given.wall not in _SIDES:
                opening.place.warn("an opening that names no side of a footprint was left out")
                continue
            edge, *ends = _SIDES[str(opening.given.wall)]
            a, b = (part.footprint.corners[end] for end in ends)
            add_on_edge(opening, (a, b, part.footprint.walls[edge]), defaults)

    def _read_wall(self, part: _Part, given: schema.Wall, kept: Object, place: Place) -> None:
        points = distinct(part.origin + point(corner) for corner in given.path or ())
        if len(points) < 2:
            place.warn("a wall has fewer than 2 points, so it was left out (rule 8)")
            return
        if given.type not in ("interior", "exterior"):
            place.warn("a wall is neither interior nor exterior, so it became interior (rule 9)")
        fallback = part.sizes
        if given.type != "exterior" and not part.states_height:
            fallback = (part.sizes[0], part.ceiling_beside(points))
        thickness, height = wall_sizes([given], fallback, place)
        walls = path_walls(points, thickness, given.tops(height))
        for wall in walls:
            wall.exterior = given.type == "exterior"
            wall.kept = {**kept, "type": "exterior" if wall.exterior else "interior"}
        part.storey.walls += walls
        for opening in parse_each(given.openings, schema.Opening, place / "openings"):
            add_on_path(opening, walls, self.house.defaults.opening_defaults)

    def read_roof(self, block: schema.Block, parts: list[_Part], place: Place) -> None:
        if not block.roof or not parts:
            return
        top = max(reversed(parts), key=lambda part: part.storey.elevation)
        outline = top.footprint.corners if top.footprint else _extent(top.storey)
        if outline is None:
            place.warn("a roof with nothing under it was left out")
            return
        roof = parse(block.roof, schema.Roof, place)
        thickness = schema.first(roof.thickness_mm, roof.thickness)
        if thickness is not None and not 10 <= thickness <= 500:
            place.warn("a roof is not from 10 to 500 mm thick (rule 6)")
        gable = roofs.gable_over(outline, roof, top.storey.elevation, top.sizes[1], place)
        kept = {**block.roof, **({"overhang_mm": tidy(gable.overhang)} if roof.overhang_mm else {})}
        walls = top.footprint.walls if top.footprint else []
        roofs.add_gable(gable, roof.type, kept, top.storey, walls, place)


def _extent(storey: Storey) -> list[complex] | None:
    points = [corner for room in storey.rooms for corner in room.corners]
    points += [end for wall in storey.walls for end in (wall.a, wall.b)]
    low, high = bounds(points)
    size = high - low
    return rectangle(low, size.real, size.imag) if min(size.real, size.imag) >= 1 else None
