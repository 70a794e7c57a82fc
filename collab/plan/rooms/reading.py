"""Between plan JSON and geometry. Imported elements may hold anything, so nothing here raises."""

from collections.abc import Iterable

from collab.geometry.points import Point, Ring, snapped
from collab.geometry.wall import Shape
from collab.plan.values import Json, Object

FARTHEST = 1e11
"""In cm. Beyond this a float no longer holds a coordinate to the geometry's grid."""

_THICKEST = 1e6
_MOST_UNBALANCED = 10.0
_NOWHERE = Shape((0.0, 0.0), (0.0, 0.0), None, 0.0, 0.0)


def read_number(value: Json, limit: float, default: float) -> float:
    if (type(value) is float or type(value) is int) and -limit <= value <= limit:
        return value + 0.0
    return default


def read_point(value: Json) -> Point | None:
    if type(value) is not dict:
        return None
    x, y = value.get("x"), value.get("y")
    if (
        (type(x) is float or type(x) is int)
        and (type(y) is float or type(y) is int)
        and -FARTHEST <= x <= FARTHEST
        and -FARTHEST <= y <= FARTHEST
    ):
        return snapped(x, y)
    return None


def read_shape(wall: Object) -> Shape:
    """A wall without two usable ends is read as a point."""
    a, b = read_point(wall.get("a")), read_point(wall.get("b"))
    if a is None or b is None:
        point = a or b
        return _NOWHERE if point is None else Shape(point, point, None, 0.0, 0.0)
    thickness = max(0.0, read_number(wall.get("thickness"), _THICKEST, 0.0))
    balance = read_number(wall.get("balance"), _MOST_UNBALANCED, 0.5)
    return Shape(a, b, read_point(wall.get("c")), thickness * balance, thickness * (1 - balance))


def read_ring(area: Object) -> Ring:
    poly = area.get("poly")
    return tuple(filter(None, map(read_point, poly))) if type(poly) is list else ()


def write_points(points: Iterable[Point]) -> list[Object]:
    return [{"x": x, "y": y} for x, y in points]
