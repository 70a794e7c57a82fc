"""Closed solids over outlines in the plan, in cm.

Everything in a building stands upright over an outline, and so do its openings. The outline is
cut into cells along the openings and into layers at their sills and heads. The solid's surface is
then wherever a filled block meets an empty one, which needs no library for solids.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

Triangles = NDArray[np.float64]
"""Three corners each, of x, y and z. They are wound to face outwards once y and z are swapped."""
Height = Callable[[complex], float]

_GRID = 0.002


@dataclass(frozen=True)
class Plane:
    """A height that rises evenly across the plan."""

    z: float
    through: complex = 0j
    rise: complex = 0j

    def __call__(self, at: complex) -> float:
        return self.z + ((at - self.through) * self.rise.conjugate()).real

    def lifted(self, by: float) -> "Plane":
        return replace(self, z=self.z + by)


class Hole(NamedTuple):
    shape: BaseGeometry
    low: float
    high: float


def solid(
    shape: BaseGeometry, bottom: Height, top: Height, holes: Sequence[Hole] = ()
) -> Triangles:
    levels = sorted({z for hole in holes for z in (hole.low, hole.high)})
    layers = list(pairwise([-np.inf, *levels, np.inf]))
    columns: dict[complex, list[tuple[float, float, float]]] = {}
    sides: dict[tuple[complex, complex], set[int]] = {}
    triangles: list[Sequence[tuple[float, float, float]]] = []
    for cell in shapely.orient_polygons(_cells(shape, holes)):
        rings = [_corners(ring) for ring in shapely.get_rings(cell)]
        corners = [corner for ring in rings for corner in ring]
        for at in corners:
            low = bottom(at)
            high = max(top(at), low)
            heights = (low, *(min(max(z, low), high) for z in levels), high)
            columns[at] = [(at.real, at.imag, round(z, 4)) for z in heights]
        inner = cell.point_on_surface()
        here = [hole for hole in holes if hole.shape.contains(inner)]
        filled = {
            layer
            for layer, (low, high) in enumerate(layers)
            if not any(hole.low <= low and high <= hole.high for hole in here)
            and any(columns[at][layer] != columns[at][layer + 1] for at in corners)
        }
        sides.update((edge, filled) for ring in rings for edge in pairwise(ring))
        lids = shapely.orient_polygons(shapely.constrained_delaunay_triangles(cell))
        for a, b, c, _ in map(_corners, shapely.get_parts(lids)):
            for level in filled ^ {layer + 1 for layer in filled}:
                ring = (a, b, c) if level in filled else (c, b, a)
                triangles.append([columns[at][level] for at in ring])
    for (a, b), filled in sides.items():
        for layer in filled - sides.get((b, a), set()):
            (p, q), (r, s) = (columns[at][layer : layer + 2] for at in (a, b))
            triangles += [(p, q, s), (p, s, r)]
    return np.array(triangles, dtype=float).reshape(-1, 3, 3)


def part_above(shape: BaseGeometry, upper: Plane, lower: Plane) -> BaseGeometry:
    """The part of the shape over which `upper` is the higher one."""
    if shape.is_empty:
        return shape
    corner = complex(*shape.bounds[:2])
    reach = abs(complex(*shape.bounds[2:]) - corner) + 1
    gap, rise = upper(corner) - lower(corner), upper.rise - lower.rise
    if abs(gap) >= abs(rise) * reach:
        return shape if gap > 0 else shapely.Polygon()
    level, uphill = corner - gap / rise.conjugate(), rise / abs(rise) * reach * 2
    side = [level + uphill * way for way in (1j, -1j, 1 - 1j, 1 + 1j)]
    return shape.intersection(shapely.Polygon([(at.real, at.imag) for at in side]))


def _cells(shape: BaseGeometry, holes: Sequence[Hole]) -> list[BaseGeometry]:
    """The shape in parts that no hole's outline crosses, and which share their corners."""
    parts = list(_polygons(shapely.set_precision(shape, _GRID)))
    if not holes or not parts:
        return parts
    lines = shapely.boundary([*parts, *(hole.shape for hole in holes)])
    cells = shapely.polygonize([shapely.union_all(lines, grid_size=_GRID)])
    return [cell for cell in _polygons(cells) if shape.contains(cell.point_on_surface())]


def _polygons(shape: BaseGeometry) -> Iterator[BaseGeometry]:
    return (part for part in shapely.get_parts(shapely.get_parts(shape)) if part.area > 0)


def _corners(shape: BaseGeometry) -> list[complex]:
    return [complex(x, y) for x, y in shapely.get_coordinates(shape).tolist()]
