"""What a set of centre lines encloses."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import pairwise

import shapely
from shapely import STRtree
from shapely.geometry.base import BaseGeometry

from collab.formats.houseplanner.vectors import outline_of
from collab.formats.parsing import Budget
from collab.formats.planar import shape_of, spot, unit
from collab.limits import Limits
from collab.plan.blank import new_design, new_wall
from collab.plan.rooms import derive_areas

_NEIGHBOURS = 30
_CRACK = 2
_PROBE = 5
"""How many mm beside a line its sides are tried: more than the steps that outlines leave out."""


class Enclosures:
    """The areas of walls given as paths with a thickness; with none, they reach the paths."""

    def __init__(self, paths: Iterable[tuple[Sequence[complex], float]], limits: Limits) -> None:
        walls = [
            new_wall((a.real / 10, a.imag / 10), (b.real / 10, b.imag / 10), thickness / 10)
            for points, thickness in paths
            for a, b in pairwise(points)
        ]
        areas = derive_areas(new_design(1, "", walls=walls), limits.crossings)
        self.corners = [outline_of(area) for area in areas]
        self.shapes = [shape_of(corners) for corners in self.corners]
        self._tree = STRtree(self.shapes)
        most = limits.crossings + _NEIGHBOURS * len(areas)
        self._comparisons = Budget(most, "too many rooms lie over one another")

    @cached_property
    def whole(self) -> BaseGeometry:
        # Grown and shrunk again, which closes the cracks between neighbouring outlines.
        grown = shapely.union_all(self.shapes).buffer(_CRACK, join_style="mitre")
        whole = grown.buffer(-_CRACK, join_style="mitre")
        shapely.prepare(whole)
        return whole

    def most_like(self, shape: BaseGeometry) -> int | None:
        """The index of the face that shares the largest part of itself and `shape`."""
        near = self._tree.query(shape)
        self._comparisons.spend(len(near))
        faces = self._tree.geometries[near]
        shared = shapely.area(shapely.intersection(faces, shape))
        if not shared.any():
            return None
        return int(near[(shared / (shapely.area(faces) + shape.area - shared)).argmax()])

    def mostly_within(self, shape: BaseGeometry) -> set[int | None]:
        near = {int(index): self.shapes[index] for index in self._tree.query(shape)}
        return {index for index, face in near.items() if (face & shape).area > face.area / 2}

    def sides(self, a: complex, b: complex, share: float = 0.5) -> tuple[bool, bool]:
        """Whether the left and the right of a line are enclosed, that share of the way along."""
        on_line, right = a + (b - a) * share, unit(b - a) * _PROBE * 1j
        whole = self.whole
        return whole.contains(spot(on_line - right)), whole.contains(spot(on_line + right))

    def inside_is_left(self, a: complex, b: complex) -> bool:
        return self.sides(a, b) == (True, False)
