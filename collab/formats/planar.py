"""Plane geometry that the formats share. A point is a complex number, in any unit."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from collab.geometry.wall import CURVE_STEPS


def unit(vector: complex) -> complex:
    return vector / abs(vector) if abs(vector) > 1e-12 else 1 + 0j


def dot(u: complex, v: complex) -> float:
    return u.real * v.real + u.imag * v.imag


def cross(u: complex, v: complex) -> float:
    return u.real * v.imag - u.imag * v.real


def on_curve(a: complex, control: complex, b: complex, t: float) -> complex:
    return (1 - t) ** 2 * a + 2 * t * (1 - t) * control + t * t * b


def bezier(a: complex, control: complex, b: complex) -> list[complex]:
    """A curve in the same steps as the areas take, so that a curved room keeps its size."""
    return [on_curve(a, control, b, step / CURVE_STEPS) for step in range(CURVE_STEPS + 1)]


def edges(corners: Sequence[complex]) -> list[tuple[complex, complex]]:
    return list(pairwise([*corners, *corners[:1]]))


def path_length(path: Sequence[complex]) -> float:
    return sum(abs(b - a) for a, b in pairwise(path))


def pairs(path: Iterable[complex]) -> list[tuple[float, float]]:
    return [(point.real, point.imag) for point in path]


def spot(point: complex) -> shapely.Point:
    return shapely.Point(point.real, point.imag)


def as_line(path: Iterable[complex]) -> shapely.LineString:
    return shapely.LineString(pairs(path))


def as_polygon(corners: Iterable[complex]) -> Polygon:
    return Polygon(pairs(corners))


def shape_of(corners: Sequence[complex]) -> BaseGeometry:
    """A polygon fit for overlays, whatever the corners are."""
    return as_polygon(corners).buffer(0) if len(corners) > 2 else Polygon()


def coordinates(geometry: shapely.Geometry) -> list[complex]:
    return [complex(x, y) for x, y in shapely.get_coordinates(geometry).tolist()]


def polygons(geometry: shapely.Geometry, least: float = 1) -> list[Polygon]:
    parts = shapely.get_parts(geometry)
    return [part for part in parts if isinstance(part, Polygon) and part.area > least]
