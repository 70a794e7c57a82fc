"""Filled regions as simple rings, which is all that a surface can be."""

from itertools import pairwise

import shapely

from collab.formats.planar import as_polygon, coordinates, polygons
from collab.formats.sketch.shapes import Point
from collab.plan.warnings import Warnings

MOST_LOOPS = 100


def solid_ring(corners: list[Point]) -> list[Point]:
    """Writers disagree on the order of a SOLID's corners: take one that does not cross itself."""
    for order in ((0, 1, 3, 2), (0, 1, 2, 3), (0, 2, 1, 3)):
        ring = list(dict.fromkeys(corners[index] for index in order))
        if len(ring) >= 3 and as_polygon(ring).is_valid:
            return ring
    return []


def rings_of(loops: list[list[Point]], warnings: Warnings) -> list[list[Point]]:
    """The loops by the even-odd rule; a part with holes is sliced through each of them."""
    rings = [as_polygon(loop) for loop in loops if len(loop) >= 3]
    whole: shapely.Geometry = shapely.Polygon()
    for index, polygon in enumerate(sorted(rings, key=lambda each: -each.area)):
        if index >= MOST_LOOPS:
            warnings.add(f"only the {MOST_LOOPS} largest loops of a HATCH are shown")
        elif polygon.is_valid:
            whole = shapely.symmetric_difference(whole, polygon)
        else:
            warnings.add("a loop of a HATCH crosses itself, and is not shown")
    slices = []
    for part in polygons(whole, 1e-6):
        left, top, right, bottom = part.bounds
        cuts = sorted(shapely.Polygon(hole).point_on_surface().x for hole in part.interiors)
        for start, end in pairwise([left, *cuts, right]):
            slices += polygons(part & shapely.box(start, top, end, bottom) if cuts else part, 1e-6)
    return [coordinates(each.exterior)[:-1] for each in slices]
