"""A house as every version of the format describes it, in mm: what the readers fill in."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy
from shapely import LineString, Polygon

from collab.errors import TooLarge
from collab.formats.houseplanner import schema
from collab.formats.houseplanner.schema import Listed, point
from collab.formats.houseplanner.vectors import in_cm, ring
from collab.formats.parsing import Place, parse, tidy
from collab.formats.planar import as_line, as_polygon, dot, unit
from collab.plan.values import Json, Object

DIVIDER = 0.1
"""The thickness in mm that stands for none, as the format has no walls of thickness 0."""
_MOST_FOOTPRINTS = 1000

RoofPlane = list[tuple[complex, float]]
"""Corners, each with its height above the floor."""


@dataclass
class Opening:
    type: str
    centre: complex
    along: complex
    width: float
    height: float
    sill: float
    swing: str | None
    kept: Object
    place: Place
    refid: str | None = None


@dataclass(eq=False)
class Wall:
    """A straight centre line; `tops` are the heights at a and b."""

    a: complex
    b: complex
    thickness: float
    tops: tuple[float, float]
    kept: Object = field(default_factory=dict)
    openings: list[Opening] = field(default_factory=list)
    exterior: bool = False

    @property
    def direction(self) -> complex:
        return unit(self.b - self.a)

    @property
    def length(self) -> float:
        return abs(self.b - self.a)

    @property
    def line(self) -> LineString:
        return as_line((self.a, self.b))

    def move_ends(self, a: complex, b: complex) -> None:
        """Lengthen or shorten the wall; what remains of a sloping top stays where it was."""
        runs = [dot(end - self.a, self.direction) for end in (a, b)]
        first, last = numpy.interp(runs, (0, self.length or 1), self.tops).tolist()
        self.a, self.b, self.tops = a, b, (first, last)


@dataclass
class Room:
    corners: list[complex]
    name: str | None
    details: schema.RoomDetails
    kept: Object
    place: Place

    def ceiling_at(self, point: complex, default: float) -> float:
        ceiling = self.details.ceiling or schema.Ceiling()
        if ceiling.z is None:
            height = ceiling.height or self.details.ceiling_height_mm or default
        else:
            height = ceiling.z.a * point.real + ceiling.z.b * point.imag + ceiling.z.c
            height = min(height, ceiling.max_z or 1e7)
            height = max(height, ceiling.min_z or 0)
        return height if height > 0 else default


@dataclass
class Footprint:
    """The outer face of a part of a storey."""

    corners: list[complex]
    walls: list[Wall]
    """The wall inside each edge."""
    extent_only: bool = False

    @cached_property
    def shape(self) -> Polygon:
        return as_polygon(self.corners)


@dataclass
class Storey:
    id: schema.Id
    name: str
    level: int
    elevation: float
    height: float
    kept: Object
    place: Place
    footprints: list[Footprint] = field(default_factory=list)
    walls: list[Wall] = field(default_factory=list)
    rooms: list[Room] = field(default_factory=list)
    surfaces: list[Object] = field(default_factory=list)
    items: list[Object] = field(default_factory=list)

    def add_footprint(self, footprint: Footprint) -> None:
        if len(self.footprints) == _MOST_FOOTPRINTS:
            raise TooLarge(f"{self.place}: a floor may have at most {_MOST_FOOTPRINTS} footprints")
        self.footprints.append(footprint)

    def add_room(self, listed: Listed[schema.Region], origin: complex = 0) -> None:
        given, kept, place = listed
        corners = ring(origin + point(corner) for corner in given.polygon)
        if len(corners) < 3 or not as_polygon(corners).is_valid:
            place.warn("a room has under 3 corners or crosses itself, so it was left out (rule 7)")
        else:
            details = parse(kept, schema.RoomDetails, place)
            self.rooms.append(Room(corners, given.name, details, kept, place))

    def add_void(self, listed: Listed[schema.Region], origin: complex = 0) -> None:
        given, kept, place = listed
        corners = ring(origin + point(corner) for corner in given.polygon)
        if len(corners) < 3:
            place.warn("a void of fewer than 3 points was left out")
        else:
            name = {"customName": given.name} if given.name else {}
            self._add_surface(
                [(each, 0) for each in corners], kept, isCutout=True, color="#FFFFFF", **name
            )

    def add_roof(self, plane: RoofPlane, kept: Object) -> None:
        self._add_surface(plane, kept, isRoof=True, color="#9A5B45", transparency=70)

    def _add_surface(self, corners: RoofPlane, kept: Object, **more: Json) -> None:
        poly = [{**in_cm(corner), "z": tidy(height / 10)} for corner, height in corners]
        self.surfaces.append({"poly": poly, "showAreaLabel": False, **more, schema.EXTENSION: kept})


@dataclass
class House:
    defaults: schema.Defaults
    storeys: dict[str, Storey] = field(default_factory=dict)
    """By id as text: a file may say 1 in one place and "1" in another."""
    parts: list[Object] = field(default_factory=list)
    """What is kept of each block or building."""
    lists_every_wall: bool = True
    """False where the listed walls are only a sample of those between the rooms."""
