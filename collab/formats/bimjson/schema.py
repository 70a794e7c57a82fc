"""The objects of BIMJSON: the members that we read, and their types.

Objects travel whole, so that the members not named here come back on export.
"""

from typing import Annotated, Literal

from msgspec import Meta, Struct

from collab.formats import parsing
from collab.plan.lenient import an_object
from collab.plan.values import Json, Object

EXTENSION = "bimjson"
"""The member, on a project or an element, that holds what our model has no place for."""

ROOTS = ("sites", "buildings", "spaces", "components", "types")
AT_ORIGIN = {"angle": 0, "x": 0, "y": 0, "z": 0}

# A thousand kilometres: placements may add up several times and still fit in a plan.
Number = Annotated[float, Meta(ge=-1e6, le=1e6)]
Size = Annotated[float, Meta(ge=0, le=1e6)]
Id = str | int
Coordinates = Annotated[list[Number], Meta(min_length=2, max_length=3)]


class Placement(Struct):
    x: Number | None = None
    y: Number | None = None
    z: Number | None = None
    angle: Number | None = None
    mirror_y: bool | None = None


class Arc(Struct):
    center: Coordinates
    start_index: int
    is_anticlockwise: bool = True


class Ring(Struct):
    points: list[Coordinates]
    arcs: list[Arc] | None = None


class Profile(Ring):
    holes: list[Ring] | None = None


class Shape(Struct):
    """A site, slab or space, as far as it is drawn."""

    name: Id | None = None
    placement: Placement | None = None
    geometry: Object | None = None


class Site(Shape):
    site_id: Id | None = None


class Space(Shape):
    space_id: Id | None = None
    floor_id: Id | None = None
    number: Json = None


class Building(Struct):
    building_id: Id | None = None
    site_id: Id | None = None
    name: Id | None = None
    floors: list[Object] | None = None


class Placed(Struct):
    """A building's own placement, apart: on a map grid, it may be far from the site's origin."""

    x: Annotated[float, Meta(ge=-1e8, le=1e8)] | None = None
    y: Annotated[float, Meta(ge=-1e8, le=1e8)] | None = None
    angle: Number | None = None


class Floor(Struct):
    floor_id: Id | None = None
    building_id: Id | None = None
    name: Id | None = None
    is_ground_floor: bool | None = None
    elevation_to_building: Number | None = None
    height: Size | None = None
    slabs: list[Object] | None = None


class Component(Struct):
    component_id: Id | None = None
    parent_id: Id | None = None
    space_id: Id | None = None
    type_id: Id | None = None
    width: Size | None = None
    depth: Size | None = None
    height: Size | None = None
    placement: Placement | None = None
    component_type: Object | Id | None = None


Role = Literal["site", "slab", "space"]


def an_id(value: Json) -> Id | None:
    return value if type(value) in (str, int) and value != "" else None


def kept_by(element: Object) -> Object:
    return an_object(element.get(EXTENSION))


def tidy(value: float, digits: int = 6) -> float:
    return parsing.tidy(value, digits)
