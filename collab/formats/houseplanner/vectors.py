"""Points and directions as complex numbers. As y points down, `direction * 1j` is to the right."""

from collections.abc import Iterable

from collab.formats.parsing import tidy
from collab.formats.planar import cross
from collab.plan.lenient import an_object, number, objects
from collab.plan.values import Json, Object

TOUCH = 0.1
"""Points closer than this many mm are one, as they are for the areas."""


def is_parallel(u: complex, v: complex) -> bool:
    """Whether two unit directions lie within one degree of the same line."""
    return abs(cross(u, v)) < 0.01745


def run_to_line(start: complex, direction: complex, on_line: complex, along: complex) -> float:
    """How far from `start` the line through `on_line` is met; the two must not be parallel."""
    return cross(on_line - start, along) / cross(direction, along)


def distinct(points: Iterable[complex]) -> list[complex]:
    """The points without those that repeat the one before."""
    result: list[complex] = []
    for point in points:
        if not result or abs(point - result[-1]) > TOUCH:
            result.append(point)
    return result


def ring(points: Iterable[complex]) -> list[complex]:
    """The corners of a polygon, whether or not its first was repeated at the end."""
    corners = distinct(points)
    while len(corners) > 1 and abs(corners[0] - corners[-1]) <= TOUCH:
        corners.pop()
    return corners


def rectangle(corner: complex, width: float, depth: float) -> list[complex]:
    return [corner, corner + width, corner + complex(width, depth), corner + depth * 1j]


def position(value: Json) -> complex:
    """A point of the plan, in mm."""
    point = an_object(value)
    return complex(number(point.get("x")), number(point.get("y"))) * 10


def outline_of(element: Object) -> list[complex]:
    return [position(point) for point in objects(element.get("poly"))]


def in_cm(point: complex) -> dict[str, float]:
    return {"x": tidy(point.real / 10, 5), "y": tidy(point.imag / 10, 5)}


def as_pair(point: complex, digits: int = 4) -> list[float]:
    return [tidy(point.real, digits), tidy(point.imag, digits)]
