"""A house as every version of the format describes it, in mm: what the readers fill in."""

from dataclasses import dataclass, field
from functools import cached_property

from shapely import LineString, Polygon

from collab.errors import TooLarge
from collab.formats.houseplanner import members
from collab.formats.houseplanner.vectors import as_line, as_polygon, dot
from collab.formats.planar import unit
from collab.plan.values import Object

DIVIDER = 0.1
"""The thickness in mm that stands for none, as the format has no walls of thickness 0."""
_MOST_FOOTPRINTS = 1000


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
    place: str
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
    implied: bool = False
    """It comes from a footprint, and has the inside on its right."""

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
        shares = (dot(end - self.a, self.direction) / (self.length or 1) for end in (a, b))
        low, rise = self.tops[0], self.tops[1] - self.tops[0]
        first, last = (low + rise * min(max(share, 0), 1) for share in shares)
        self.a, self.b, self.tops = a, b, (first, last)


@dataclass
class Room:
    corners: list[complex]
    name: str | None
    details: members.RoomDetails
    kept: Object
    place: str

    def ceiling_at(self, point: complex, default: float) -> float:
        ceiling = self.details.ceiling or members.Ceiling()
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
    id: members.Id
    name: str
    level: int
    elevation: float
    height: float
    kept: Object
    place: str
    footprints: list[Footprint] = field(default_factory=list)
    walls: list[Wall] = field(default_factory=list)
    rooms: list[Room] = field(default_factory=list)
    surfaces: list[Object] = field(default_factory=list)
    items: list[Object] = field(default_factory=list)

    def add_footprint(self, footprint: Footprint) -> None:
        if len(self.footprints) == _MOST_FOOTPRINTS:
            raise TooLarge(f"{self.place}: a floor may have at most {_MOST_FOOTPRINTS} footprints")
        self.footprints.append(footprint)


@dataclass
class House:
    defaults: members.Defaults
    storeys: dict[str, Storey] = field(default_factory=dict)
    """By id as text: a file may say 1 in one place and "1" in another."""
    parts: list[Object] = field(default_factory=list)
    """What is kept of each block or building."""
    lists_every_wall: bool = True
    """False where the listed walls are only a sample of those between the rooms."""
