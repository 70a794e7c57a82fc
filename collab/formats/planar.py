"""Plane geometry that the formats share. A point is a complex number, in any unit."""

from collections.abc import Iterable, Sequence

from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from collab.geometry.wall import CURVE_STEPS


def unit(vector: complex) -> complex:
    return vector / abs(vector) if abs(vector) > 1e-12 else 1 + 0j


def on_curve(a: complex, control: complex, b: complex, t: float) -> complex:
    return (1 - t) ** 2 * a + 2 * t * (1 - t) * control + t * t * b


def bezier(a: complex, control: complex, b: complex) -> list[complex]:
    """A curve in the same steps as the areas take, so that a curved room keeps its size."""
    return [on_curve(a, control, b, step / CURVE_STEPS) for step in range(CURVE_STEPS + 1)]


def pairs(points: Iterable[complex]) -> list[tuple[float, float]]:
    return [(point.real, point.imag) for point in points]


def shape_of(corners: Sequence[complex]) -> BaseGeometry:
    """A polygon fit for overlays, whatever the corners are."""
    return Polygon(pairs(corners)).buffer(0) if len(corners) > 2 else Polygon()
