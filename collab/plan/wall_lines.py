"""Between a wall's JSON and its centre line."""

from collections.abc import Iterable

from collab.geometry.points import Point
from collab.joints.lines import Line
from collab.joints.scene import Scene
from collab.plan.schema import SANE
from collab.plan.values import Json, Object

LINE_MEMBERS = ("a", "b", "c")
_LOW, _HIGH = float(-SANE), float(SANE)
"""Floats, as most coordinates are: Python compares a float with an int far more slowly."""


def point_of(value: Json) -> Point | None:
    if type(value) is not dict:
        return None
    x, y = value.get("x"), value.get("y")
    if (type(x) is float or type(x) is int) and (type(y) is float or type(y) is int):
        if _LOW <= x <= _HIGH and _LOW <= y <= _HIGH:
            return x, y
    return None


def line_of(wall: Object | None) -> Line | None:
    """None for a wall without two usable ends, which takes part in no joint."""
    if wall is None:
        return None
    a, b, c = point_of(wall.get("a")), point_of(wall.get("b")), wall.get("c")
    return Line(a, b, point_of(c) if c else None) if a and b else None


def scene_of(walls: Iterable[Object]) -> Scene:
    return Scene.of({wall["key"]: line_of(wall) for wall in walls})


def point_json(point: Point, was: Json = None) -> Object:
    """Other members of the point that it replaces are kept."""
    x, y = point
    x, y = x if x % 1 else int(x), y if y % 1 else int(y)
    return {**was, "x": x, "y": y} if type(was) is dict else {"x": x, "y": y}


def line_members(wall: Object, line: Line) -> Object:
    """The members that must change for the wall to have that line."""
    return {
        name: point and point_json(point, wall.get(name))
        for name, point in zip(LINE_MEMBERS, line, strict=True)
        if point != point_of(wall.get(name))
    }
