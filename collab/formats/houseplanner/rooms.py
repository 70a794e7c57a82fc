"""Rooms and voids as a file lists them."""

from collab.formats.houseplanner import members
from collab.formats.houseplanner.house import Room, Storey
from collab.formats.houseplanner.members import EXTENSION, parse, point
from collab.formats.houseplanner.vectors import as_polygon, in_cm, ring
from collab.plan.values import Object
from collab.plan.warnings import Warnings


def add_room(
    storey: Storey,
    given: members.Room,
    kept: Object,
    place: str,
    warnings: Warnings,
    origin: complex = 0,
) -> None:
    corners = ring(origin + point(corner) for corner in given.polygon)
    if len(corners) < 3 or not as_polygon(corners).is_valid:
        warnings.add(
            "rule 7: a room's polygon needs 3 points or more and must close without crossing "
            "itself; the room was left out",
            place,
        )
        return
    storey.rooms.append(
        Room(corners, given.name, parse(kept, members.RoomDetails, place), kept, place)
    )


def add_void(
    storey: Storey,
    given: members.Void,
    kept: Object,
    place: str,
    warnings: Warnings,
    origin: complex = 0,
) -> None:
    corners = ring(origin + point(corner) for corner in given.polygon)
    if len(corners) < 3:
        warnings.add("a void of fewer than 3 points was left out", place)
        return
    storey.surfaces.append(
        {
            "poly": [{**in_cm(corner), "z": 0} for corner in corners],
            "isCutout": True,
            "color": "#FFFFFF",
            "showAreaLabel": False,
            **({"customName": given.name} if given.name else {}),
            EXTENSION: kept,
        }
    )
