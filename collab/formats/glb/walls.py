"""Walls as solids with their openings cut, and the doors and panes that stand in those."""

from collections.abc import Callable, Iterator

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from collab.formats.glb.document import Part
from collab.formats.glb.solids import Height, Hole, Plane, solid
from collab.formats.planar import pairs, shape_of
from collab.formats.sketch import members, walls
from collab.plan.blank import WALL_HEIGHT
from collab.plan.values import Object

WALL_COLOUR = "#eeebe4"
_DOOR_COLOUR, _GLASS_COLOUR = "#a5815b", "#9cc7e0"
_LEAF = 4
_MOST_HOLES = 100
_THICKEST_DECK = 100


class Walls:
    def __init__(self, listed: list[Object], warn: Callable[[str], None]) -> None:
        self._listed = listed
        self._warn = warn
        self._solid = _solid_walls(listed)
        whole = shapely.STRtree([walls.body(wall) for wall in self._solid])
        self._shapes = shapely.STRtree(
            [_trimmed(wall, index, whole) for index, wall in enumerate(self._solid)]
        )

    def bodies(self) -> Iterator[tuple[str, Object, list[Part]]]:
        gaps = [gap for wall in self._listed for gap in walls.gaps(wall)]
        # An opening that overhangs its wall goes on through the next one, as it is drawn.
        holes = [Hole(walls.cut(gap), *_sill_and_head(gap.opening)) for gap in gaps]
        near = shapely.STRtree([hole.shape for hole in holes])
        for wall, shape in zip(self._solid, self._shapes.geometries, strict=True):
            found = [holes[index] for index in sorted(near.query(shape))]
            if len(found) > _MOST_HOLES:
                self._warn(f"only {_MOST_HOLES} openings of a wall were cut")
            found = [hole for hole in found[:_MOST_HOLES] if (hole.shape & shape).area > 4]
            triangles = solid(shape, _height(wall, "z"), _height(wall, "h"), found)
            yield "wall", wall, _painted(wall, triangles)
        for gap in gaps:
            yield "opening", gap.opening, _filling(gap)

    def outer_tops_within(self, shape: BaseGeometry) -> Iterator[tuple[BaseGeometry, Plane]]:
        """What lies within the shape of each wall that has no room on one side, with its top."""
        for index in sorted(self._shapes.query(shape, "intersects")):
            wall = self._solid[index]
            if not all(members.child(wall, side).get("area") for side in ("left", "right")):
                yield self._shapes.geometries[index] & shape, _slope(wall, "h")


def footing(design: Object, below: Object, between: float) -> list[Part]:
    """What the walls stand on, where those of the floor `between` cm below stop short."""
    tops = (
        members.number(members.child(wall, end), "h", WALL_HEIGHT)
        for wall in members.children(below, "walls")
        for end in ("az", "bz")
    )
    depth = between - max(tops, default=between)
    if not 0 < depth <= _THICKEST_DECK:
        return []
    shape = shapely.union_all(
        [walls.body(wall) for wall in _solid_walls(members.children(design, "walls"))]
    )
    return [Part(solid(shape, Plane(-depth), Plane(0)), WALL_COLOUR)]


def _solid_walls(listed: list[Object]) -> list[Object]:
    return [wall for wall in listed if walls.thickness(wall) > 0 and walls.centre_line(wall)]


def _trimmed(wall: Object, index: int, whole: shapely.STRtree) -> BaseGeometry:
    """A wall that ends on the side of another stops at its face, so that the two do not overlap."""

    def is_buried(end: complex) -> bool:
        around = shapely.box(end.real - 0.1, end.imag - 0.1, end.real + 0.1, end.imag + 0.1)
        return any(other != index for other in whole.query(around, "within"))

    line = walls.centre_line(wall)
    buried = [end for end in (line[0], line[-1]) if is_buried(end)]
    trimmed = walls.body(wall, buried) if buried else None
    return trimmed or whole.geometries[index]


def _slope(wall: Object, member: str) -> Plane:
    default = WALL_HEIGHT if member == "h" else 0
    start, end = (members.number(members.child(wall, e), member, default) for e in ("az", "bz"))
    a, b = members.ends(wall) or (0j, 1j)
    return Plane(start, a, (end - start) / (b - a).conjugate())


def _height(wall: Object, member: str) -> Height:
    plane, line = _slope(wall, member), walls.centre_line(wall)
    if not plane.rise or len(line) == 2:
        return plane
    curve, chord = shapely.LineString(pairs(line)), line[-1] - line[0]
    return lambda at: plane(
        line[0] + chord * curve.project(shapely.Point(at.real, at.imag), normalized=True)
    )


def _painted(wall: Object, triangles: np.ndarray) -> list[Part]:
    parts = []
    for side in ("left", "right"):
        colour = members.colour(members.child(members.child(wall, "decor"), side), "color", "")
        if colour and len(face := walls.face(wall, side)) > 1:
            line = shapely.LineString(pairs(face))
            probes = np.concatenate([triangles, triangles.mean(axis=1, keepdims=True)], axis=1)
            on_face = np.all(shapely.dwithin(line, shapely.points(probes[..., :2]), 0.02), axis=1)
            parts.append(Part(triangles[on_face], colour))
            triangles = triangles[~on_face]
    return [Part(triangles, WALL_COLOUR), *parts]


def _sill_and_head(opening: Object) -> tuple[float, float]:
    sill = members.number(opening, "z")
    return sill, sill + max(members.number(opening, "z_height"), 0)


def _filling(gap: walls.Gap) -> list[Part]:
    """A pane, or a closed leaf on a threshold: the floors of the rooms stop at the wall."""
    sill, head = map(Plane, _sill_and_head(gap.opening))
    half = min(_LEAF, gap.thickness or _LEAF) / 2
    leaf = solid(shape_of([*gap.across(0.5, -half), *gap.across(0.5, half)[::-1]]), sill, head)
    if not walls.is_door(gap.opening):
        return [Part(leaf, _GLASS_COLOUR, 0.4)]
    colour = members.colour(gap.opening, "doorColor", _DOOR_COLOUR)
    threshold = solid(walls.cut(gap), sill.lifted(-1), sill.lifted(0.4))
    is_open = members.asset_id(gap.opening) == "doorway"
    return [Part(threshold if is_open else np.concatenate([threshold, leaf]), colour)]
