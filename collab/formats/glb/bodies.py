"""The elements of one design as coloured solids, in cm above its floor."""

from collections.abc import Iterator

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from collab.formats.glb.document import Part
from collab.formats.glb.solids import Plane, part_above, solid
from collab.formats.glb.walls import WALL_COLOUR, Walls
from collab.formats.parsing import Place
from collab.formats.planar import pairs, shape_of
from collab.formats.sketch import annotations, items, members
from collab.plan.values import Object

Body = tuple[str, Object, list[Part]]
"""An element's kind, the element, and what it looks like."""

_FLOOR_TOP, _SURFACE_TOP = 0.2, 0.6
"""Just above the walls of the floor below, as faces in one plane flicker."""
_SLAB, _ROOF = 10, 10
_ITEM_COLOUR, _STAIR_COLOUR = "#b9bec6", "#c9a87c"


def bodies(design: Object, place: Place) -> Iterator[Body]:
    walls = Walls(members.children(design, "walls"), place.warn)
    yield from walls.bodies()
    surfaces = members.children(design, "surfaces")
    cutouts = [surface for surface in surfaces if surface.get("isCutout") is True]
    gaps = shapely.STRtree([shape_of(annotations.outline(cutout)) for cutout in cutouts])

    def without_gaps(shape: BaseGeometry, *more: BaseGeometry) -> BaseGeometry:
        return shape.difference(shapely.union_all([*gaps.geometries[gaps.query(shape)], *more]))

    for area, islands in annotations.with_islands(members.children(design, "areas")):
        shape = without_gaps(shape_of(annotations.outline(area)), *islands)
        slab = solid(shape, Plane(_FLOOR_TOP - _SLAB), Plane(_FLOOR_TOP))
        yield "area", area, [Part(slab, members.colour(area, "color", "#ffffff"))]
    for index, surface in enumerate(surfaces):
        if surface.get("isCutout") is True:
            continue
        colour, parts = members.colour(surface, "color", "#ffffff"), []
        for shape, plane in _facets(surface):
            if surface.get("isRoof") is True:
                parts.append(Part(solid(shape, plane, plane.lifted(_ROOF)), colour))
                parts += (
                    Part(solid(part_above(under, plane, top), top, plane), WALL_COLOUR)
                    for under, top in walls.outer_tops_within(shape)
                )
            else:
                top = plane.lifted(_SURFACE_TOP + min(index, 20) / 10)
                parts.append(Part(solid(without_gaps(shape), plane, top), colour))
        if not parts:
            (place / "surfaces" / index).warn("a surface without size was left out")
        yield "surface", surface, _by_colour(parts)
    for item in members.children(design, "items"):
        yield "item", item, _item(item)


def _by_colour(parts: list[Part]) -> list[Part]:
    return [
        Part(np.concatenate([part.triangles for part in parts if part.colour == colour]), colour)
        for colour in dict.fromkeys(part.colour for part in parts)
    ]


def _facets(surface: Object) -> Iterator[tuple[BaseGeometry, Plane]]:
    """The surface as one flat piece if its corners allow that, else as triangles."""
    shape = shape_of(annotations.outline(surface))
    if shape.is_empty:
        return
    poly = [each for each in members.children(surface, "poly") if members.point(each) is not None]
    corners = np.array(members.points(surface, "poly"))
    heights = np.array([members.number(corner, "z") for corner in poly])
    plane = _fitted(corners, heights)
    misses = heights - [plane(corner) for corner in corners]
    if abs(misses).max() < 1:
        yield shape, plane
        return
    for triangle in shapely.get_parts(shapely.constrained_delaunay_triangles(shape)):
        at = shapely.get_coordinates(triangle)[:3] @ (1, 1j)
        # A point along a curve has no height of its own, and takes after the nearest corner.
        zs = [plane(each) + misses[abs(corners - each).argmin()] for each in at]
        yield triangle, _fitted(at, np.array(zs))


def _fitted(corners: np.ndarray, heights: np.ndarray) -> Plane:
    middle, z = corners.mean(), heights.mean()
    rise, *_ = np.linalg.lstsq(np.array(pairs(corners - middle)), heights - z)
    return Plane(float(z), complex(middle), complex(*rise))


def _item(item: Object) -> list[Part]:
    z, height = members.number(item, "z"), max(members.number(item, "z_height"), 1)
    steps = items.steps(item)
    blocks = [
        solid(shape_of(step.points), Plane(z), Plane(z + height * count / max(len(steps), 1)))
        for count, step in enumerate(steps or items.placed(item, [items.WHOLE]), 1)
    ]
    return _by_colour([Part(block, _STAIR_COLOUR if steps else _ITEM_COLOUR) for block in blocks])
