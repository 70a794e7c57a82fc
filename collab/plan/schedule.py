"""The room schedule: each floor's rooms with their sizes, and the doors that connect them."""

from collections.abc import Iterable

from collab.plan.lenient import given_name, objects
from collab.plan.rooms import Rooms
from collab.plan.rooms.reading import read_number
from collab.plan.values import Object


def schedule(state: Object) -> Object:
    """The schedule of a project's runtime state."""
    floors = [_floor(floor) for floor in objects(state.get("floors"))]
    return {"floors": floors, "size_m2": _total(floors)}


def _floor(floor: Object) -> Object:
    designs = [_design(design) for design in objects(floor.get("designs"))]
    return {
        "key": floor["key"],
        "name": floor.get("name"),
        "level": floor.get("level"),
        "size_m2": _total(designs[:1]),  # A floor's designs are alternatives.
        "designs": designs,
    }


def _design(design: Object) -> Object:
    rooms = {
        area["key"]: {
            "key": area["key"],
            "name": given_name(area),
            "size_m2": area["size_m2"],
            "perimeter": area["perimeter"],
            "doors": [],
        }
        for area in objects(design.get("areas"))
    }
    doors = _doors(design)
    for door in doors:
        left, right = door["rooms"]
        for here, there in dict.fromkeys([(left, right), (right, left)]):
            if here is not None:
                rooms[here]["doors"].append({"key": door["key"], "wall": door["wall"], "to": there})
    return {
        "key": design["key"],
        "name": design.get("name"),
        "size_m2": _total(rooms.values()),
        "rooms": list(rooms.values()),
        "doors": doors,
    }


def _doors(design: Object) -> list[Object]:
    walls = objects(design.get("walls"))
    doors = [
        (wall["key"], opening)
        for wall in walls
        for opening in objects(wall.get("openings"))
        if opening.get("type") == "door"
    ]
    if not doors:
        return []
    # A face names one area, but a long wall passes several: look at the door's own place.
    rooms = Rooms(walls, objects(design.get("areas")))
    rooms.take_changes()
    return [
        {
            "key": door["key"],
            "wall": wall,
            "rooms": list(rooms.areas_across(wall, read_number(door.get("t"), 1e9, 0.5))),
        }
        for wall, door in doors
    ]


def _total(parts: Iterable[Object]) -> float:
    return round(sum((part["size_m2"] for part in parts), 0.0), 6)
