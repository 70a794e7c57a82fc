"""The objects of a House Planner file: the members that we read, and their types.

Lists of objects stay raw, so that each is parsed in turn and its other members can be kept.
"""

from collections.abc import Iterator
from typing import Annotated, Generic, NamedTuple

import msgspec
from msgspec import Meta, Struct

from collab.formats import parsing
from collab.formats.parsing import Kind, Place, without
from collab.plan.lenient import an_object, given_name
from collab.plan.values import Json, Object

EXTENSION = "houseplanner"
"""The member, on a project or an element, that holds what our model has no place for."""

# Ten kilometres: beyond any house, and small enough that no sum or product overflows.
Number = Annotated[float, Meta(ge=-1e7, le=1e7)]
Size = Annotated[float, Meta(ge=0, le=1e7)]
Id = str | int
Objects = list[Object] | None


class Xy(Struct):
    x: Number
    y: Number


Corner = Xy | tuple[Number, Number]


class WallSizes(Struct):
    thickness: Number | None = None
    thickness_mm: Number | None = None
    height: Number | None = None
    height_mm: Number | None = None


class WallRules(Struct, rename="camel"):
    interior: WallSizes | None = None
    between_units: WallSizes | None = None


class OpeningDefaults(Struct, rename="camel"):
    door_height: Size = 2100
    window_height: Size = 1200
    window_sill_height: Size = 900


class Sampling(Struct):
    samples: Annotated[int, Meta(ge=2, le=100)] = 5


class Defaults(Struct, rename="camel"):
    wall: WallSizes | None = None
    wall_rules: WallRules = msgspec.field(default_factory=WallRules)
    opening_defaults: OpeningDefaults = msgspec.field(default_factory=OpeningDefaults)
    wall_sampling: Sampling = msgspec.field(default_factory=Sampling)


class File(Struct):
    version: Json = None
    units: Json = None
    defaults: Object | None = None
    building: Object | None = None
    floors: Objects = None
    blocks: Objects = None
    levels: Objects = None
    buildings: Objects = None
    roof: Object | None = None
    position: Json = None
    footprint: Json = None
    wall: Json = None
    openings: Json = None
    rooms: Json = None
    walls: Json = None
    stairs: Json = None


class Rectangle(Struct):
    width: Number
    depth: Number
    type: str = "rect"
    extent_only: bool = False


class Position(Struct):
    x: Number
    z: Number


class Block(Struct):
    floors: list[Object]
    position: Position | None = None
    footprint: Rectangle | None = None
    wall: WallSizes | None = None
    roof: Object | None = None


class Floor(Struct):
    id: Id | None = None
    name: str | None = None
    level: Annotated[int, Meta(ge=-10_000, le=10_000)] | None = None
    elevation_mm: Number | None = None
    footprint: Rectangle | None = None
    wall: WallSizes | None = None
    openings: Objects = None
    rooms: Objects = None
    walls: Objects = None
    stairs: Objects = None
    voids: Objects = None
    roof_planes: Objects = None


class Host(Struct, rename="camel"):
    footprint_id: Id | None = None
    edge_id: Id | None = None
    edge_index: int | None = None
    wall_id: Id | None = None


class Opening(Struct):
    """An opening under the names of any version."""

    type: str | None = None
    kind: str | None = None
    wall: Id | None = None
    host: Host | None = None
    level_id: Id | None = msgspec.field(default=None, name="levelId")
    offset: Number | None = None
    at_mm: Number | None = None
    width: Number | None = None
    width_mm: Number | None = None
    height: Number | None = None
    height_mm: Number | None = None
    sill: Number | None = None
    sill_mm: Number | None = None
    sill_height: Number | None = msgspec.field(default=None, name="sillHeight")
    swing: str | None = None


class Plane(Struct):
    a: Number = 0
    b: Number = 0
    c: Number = 0


class Ceiling(Struct, rename="camel"):
    height: Number | None = None
    z: Plane | None = None
    min_z: Number | None = None
    max_z: Number | None = None


class Region(Struct):
    """A room or a void."""

    polygon: list[Corner]
    name: str | None = None
    level_id: Id | None = msgspec.field(default=None, name="levelId")


class RoomDetails(Struct):
    """The kept members of a room that also shape the walls derived from it."""

    ceiling: Ceiling | None = None
    ceiling_height_mm: Number | None = None
    unit_id: Id | None = msgspec.field(default=None, name="unitId")


class HeightProfile(Struct):
    z: Size | Annotated[list[Size], Meta(min_length=1, max_length=1000)]


class Wall(WallSizes):
    type: str | None = None
    path: list[Corner] | None = None
    openings: Objects = None
    height_profile: HeightProfile | None = msgspec.field(default=None, name="heightProfile")
    a: Corner | None = None
    b: Corner | None = None
    level_id: Id | None = msgspec.field(default=None, name="levelId")
    wall_type: str | None = msgspec.field(default=None, name="wallType")

    def tops(self, height: float) -> list[float]:
        z = self.height_profile.z if self.height_profile else height
        return z if isinstance(z, list) else [z]


class Stair(Struct):
    start: Corner
    width_mm: Size
    direction_degrees: Number
    type: str | None = None
    name: str | None = None
    from_floor_id: Id | None = None
    to_floor_id: Id | None = None
    rise_mm: Size | None = None
    run_mm: Size | None = None
    turn_landing_length_mm: Size | None = None


class RoofPlane(Struct):
    polygon: list[tuple[Number, Number, Number]]


class Roof(Struct):
    type: str | None = None
    pitch_degrees: Number | None = None
    ridge_direction: str | None = None
    overhang_mm: Number | None = None
    ridge_offset_mm: Number | None = None
    ridge_mode: str | None = None
    eave_height_mm: Number | None = None
    thickness: Number | None = None
    thickness_mm: Number | None = None


class Level(Struct):
    id: Id
    name: str | None = None
    elevation: Number | None = None
    height: Size | None = None


class Building(Struct):
    footprints: Objects = None
    rooms: Objects = None
    stairs: Objects = None
    voids: Objects = None
    openings: Objects = None
    roofs: Objects = None
    derived: Object | None = None


class LevelFootprint(Struct, rename="camel"):
    level_id: Id
    polygon: list[Corner]
    id: Id | None = None
    outer_edges: Objects = None
    outer_wall: Object | None = None


class OuterEdge(Struct, rename="camel"):
    edge_index: int


class LevelStair(Struct, rename="camel"):
    origin: Corner
    run_width: Size
    direction: Number = 0
    type: str | None = None
    name: str | None = None
    from_level_id: Id | None = None
    to_level_id: Id | None = None
    levels: Json = None
    risers: Size | None = None
    tread: Size | None = None
    landing_depth: Size | None = None


class Ridge(Struct):
    a: Corner
    b: Corner


class LevelRoof(Struct, rename="camel"):
    type: str | None = None
    level_id: Id | None = None
    source: Host | None = None
    pitch_degrees: Number | None = None
    overhang: Number | None = None
    eave_height: Number | None = None
    ridge: Ridge | None = None


_KEYWORDS = ("type", "kind", "wall", "swing", "ridge_direction", "ridge_mode")
"""Members whose value is one of a few words, however it was typed."""


def parse(value: Json, kind: type[Kind], place: Place) -> Kind:
    parsed = parsing.parse(value, kind, place)
    for name in _KEYWORDS:
        if isinstance(word := getattr(parsed, name, None), str):
            setattr(parsed, name, word.strip().lower())
    return parsed


class Listed(NamedTuple, Generic[Kind]):
    """An object of a list, with the members that its kind does not name."""

    given: Kind
    kept: Object
    place: Place


def parse_each(values: Objects, kind: type[Kind], place: Place) -> Iterator[Listed[Kind]]:
    for index, value in enumerate(values or ()):
        yield Listed(parse(value, kind, place / index), others(value, kind), place / index)


def others(value: Json, kind: type) -> Object:
    """The members of `value` that `kind` does not name; none where it is no object."""
    return without(an_object(value), *getattr(kind, "__struct_encode_fields__", ()))


def first(*values: float | None) -> float | None:
    return next((value for value in values if value is not None), None)


def point(corner: Corner) -> complex:
    return complex(corner.x, corner.y) if isinstance(corner, Xy) else complex(*corner)


def kept_by(element: Object) -> Object:
    return an_object(element.get(EXTENSION))


def name_of(element: Object) -> Object:
    """`{"name": ...}`, or nothing for an element that has none."""
    return {"name": name} if (name := given_name(element)) else {}
