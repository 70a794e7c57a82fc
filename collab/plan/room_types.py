"""Room types: the standard name and a colour for each `role` of an area."""

from typing import Annotated

import msgspec

from collab.errors import BadFile
from collab.plan.schema import Color, Id
from collab.plan.values import Json


class RoomType(msgspec.Struct, frozen=True):
    role: Id
    name: Annotated[str, msgspec.Meta(min_length=1)]
    color: Color = "#ffffff"


_LIVING, _WET, _PASSAGE, _STORE, _OUTDOORS = "#f0dcb8", "#d2e3f0", "#f7d9a0", "#d9cbb4", "#d4d2c8"

BUILT_IN = (
    RoomType(0, "Living room", _LIVING),
    RoomType(1, "Dining room", _LIVING),
    RoomType(2, "Kitchen", "#dbe8d8"),
    RoomType(3, "Bedroom", "#ecd0a0"),
    RoomType(4, "Bathroom", _WET),
    RoomType(5, "Toilet", _WET),
    RoomType(6, "Office", _LIVING),
    RoomType(7, "Hall", _PASSAGE),
    RoomType(8, "Utility room", _WET),
    RoomType(9, "Storage", _STORE),
    RoomType(10, "Closet", _STORE),
    RoomType(11, "Landing", _PASSAGE),
    RoomType(12, "Attic", _STORE),
    RoomType(13, "Balcony", _OUTDOORS),
    RoomType(14, "Garden", "#c3dba8"),
    RoomType(15, "Terrace", _OUTDOORS),
    RoomType(18, "Garage", "#cfcfcf"),
)
"""The roles are Floorplanner's own."""


def parse_room_types(value: Json) -> list[RoomType]:
    try:
        types = msgspec.convert(value, list[RoomType])
    except msgspec.ValidationError as error:
        raise BadFile(f"the assets file's room_types are not right: {error}") from None
    roles = [each.role for each in types]
    if repeated := [role for role in roles if roles.count(role) > 1]:
        raise BadFile(f"the assets file's room_types have the role {repeated[0]} twice")
    return types
