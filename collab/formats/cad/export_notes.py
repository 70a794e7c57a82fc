"""What our own exports say beside their geometry, so that they import as the plan they were.

Positions always come from the entity that carries the note. Lengths in a note are in cm.
"""

from typing import Annotated, Literal

from msgspec import Meta, Struct

Length = Annotated[float, Meta(ge=0, le=1e6)]
Thickness = Annotated[float, Meta(ge=0, le=10_000)]
Height = Annotated[float, Meta(ge=-1e6, le=1e6)]
Part = Annotated[float, Meta(ge=0, le=1)]
Sum = Annotated[float, Meta(ge=-1e20, le=1e20)]
Offset = Annotated[float, Meta(ge=-1e13, le=1e13)]
Colour = Annotated[str, Meta(pattern=r"^#[0-9a-fA-F]{6}\Z")]
Flag = Annotated[int, Meta(ge=0, le=1)]


class _Note(Struct, tag_field="is", omit_defaults=True, kw_only=True, frozen=True):
    pass


class OpeningNote(Struct, omit_defaults=True, kw_only=True, frozen=True):
    type: Literal["door", "window"]
    refid: str
    t: Part
    width: Length
    z: Height
    z_height: Length
    mirrored: tuple[Flag, Flag] = (0, 0)


class WallNote(_Note, tag="wall", kw_only=True, frozen=True):
    """On a wall's centre line."""

    thickness: Thickness
    balance: Annotated[float, Meta(ge=-100, le=100)]
    heights: tuple[Height, Height, Height, Height]
    """The bottom and the top at `a`, then at `b`."""
    openings: tuple[OpeningNote, ...] = ()
    layer: str | None = None


class RegionNote(_Note, kw_only=True, frozen=True):
    color: Colour
    showAreaLabel: bool
    name: str | None = None
    customName: str | None = None
    name_x: Height | None = None
    name_y: Height | None = None


class AreaNote(RegionNote, tag="area", kw_only=True, frozen=True):
    pass


class SurfaceNote(RegionNote, tag="surface", kw_only=True, frozen=True):
    isRoof: bool = False
    isCutout: bool = False
    transparency: Annotated[float, Meta(ge=0, le=100)] | None = None
    heights: tuple[Height, ...] = ()
    """One for each corner."""


class ItemNote(_Note, tag="item", kw_only=True, frozen=True):
    refid: str
    width: Length
    height: Length
    z: Height
    z_height: Length


class DimensionNote(_Note, tag="dimension", kw_only=True, frozen=True):
    """On the line of a dimension, in a format that has no dimensions."""


class PlainNote(_Note, tag="plain", kw_only=True, frozen=True):
    """On what lies on a wall layer, but was not a wall in the plan."""


class DrawnNote(_Note, tag="drawn", kw_only=True, frozen=True):
    """On what only pictures something that another entity carries."""

    of: Literal["wall", "opening", "other"]


class NameNote(_Note, tag="name", kw_only=True, frozen=True):
    """On the name of an area or a surface, so that a new name typed in CAD is noticed."""

    was: str


Note = (
    WallNote | AreaNote | SurfaceNote | ItemNote | DimensionNote | PlainNote | DrawnNote | NameNote
)

Checksum = tuple[Sum, Sum, Sum]


class FloorNote(Struct, kw_only=True, frozen=True):
    name: str
    level: Height
    height: Length
    origin: tuple[Offset, Offset]
    """Where the plan's origin lies in the drawing, in mm."""
    left: Offset
    """Floors stand side by side: this one has what lies right of this x, in mm."""
    walls: Checksum
    areas: Checksum


class DrawingNote(Struct, kw_only=True, frozen=True):
    name: str
    millimetres: Annotated[float, Meta(ge=1, le=1000)]
    """The length of the unit that the drawing was written in."""
    floors: Annotated[tuple[FloorNote, ...], Meta(min_length=1)]
