"""The spaces that lines leave free, and the strips of wall between them. Lengths are in cm."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import inf
from operator import and_

import shapely
from shapely import Polygon
from shapely.geometry.base import BaseGeometry

from collab.formats.cad.lines import Line, Nearby, total
from collab.formats.planar import coordinates, polygons

HAIR = 0.25
"""Every line is this much wider on each side, so that a single one still parts two spaces."""
SINGLE = 3.5
"""A strip thinner than this is one line, perhaps drawn twice."""
THICKEST = 101
OUTSIDE = 0
_CLOSED = 22
"""Half the width of the narrowest space. Lines nearer to each other are sides of one body."""
_TICK, _TAPER = 15, 0.14
_WIDEST_LEAK, _SMALLEST_LEAK = 450, 30_000


@dataclass(frozen=True, eq=False)
class Face(Line):
    """An edge of a space, with the wall's body on its right."""

    space: int
    juts: bool
    """The body has a jutting corner at one of its ends."""
    is_end: bool
    """It is short and has one at both, unlike any shorter face next to it."""


@dataclass(frozen=True, eq=False)
class Strip(Line):
    """The middle line between two faces that stand back to back."""

    thickness: float
    spaces: tuple[int, int]


def grown(ink: Sequence[BaseGeometry], by: float = _CLOSED) -> BaseGeometry:
    return shapely.union_all(shapely.buffer(ink, by, cap_style="square", join_style="mitre"))


def double_share(strips: Iterable[Strip]) -> float:
    """How much of the walls' length is drawn with two faces."""
    walls = [strip for strip in strips if strip.length > strip.thickness]
    return total(wall for wall in walls if wall.thickness >= SINGLE) / (total(walls) or 1)


class Spaces:
    """Polygons that do not touch. The first is the outside, whose exterior is only a frame."""

    def __init__(self, shapes: Iterable[Polygon]) -> None:
        simple = (part for shape in shapes for part in polygons(shape.simplify(HAIR / 2)))
        self.shapes = sorted(simple, key=lambda shape: -shape.envelope.area)
        self._tree = shapely.STRtree(self.shapes)

    @classmethod
    def around(cls, bodies: BaseGeometry) -> "Spaces":
        """What is left around `grown` ink, grown back until it meets the ink again."""
        cores = polygons(grown([bodies.envelope], 1000) - bodies)
        shapes = [core.buffer(_CLOSED - HAIR, join_style="mitre", mitre_limit=3) for core in cores]
        # Through a slanting crack, the corners of two spaces can reach each other.
        for one, other in shapely.STRtree(shapes).query(shapes, "dwithin", HAIR).T.tolist():
            if (cores[one].area, one) > (cores[other].area, other):
                rest = polygons(shapes[one] - grown([shapes[other]], 2 * HAIR))
                shapes[one] = max(rest, key=shapely.area, default=shapes[one])
        return cls(shapes)

    @cached_property
    def solid(self) -> BaseGeometry:
        return self.shapes[OUTSIDE].envelope - shapely.union_all(self.shapes)

    def without(self, bodies: Sequence[BaseGeometry]) -> "Spaces":
        """With these parts of the solid taken away, and the spaces beside them joined."""
        joined = bodies and shapely.union_all([*self.shapes, grown(bodies, 0.01)])
        return Spaces(polygons(joined)) if joined else self

    def filled(self, gone: set[int]) -> "Spaces":
        return Spaces(s for n, s in enumerate(self.shapes) if n not in gone) if gone else self

    def near(self, places: Sequence[BaseGeometry], reach: float = 0) -> set[int]:
        return set(self._tree.query(places, "dwithin", reach)[1].tolist()) if places else set()

    def is_narrow(self, index: int, width: float) -> bool:
        shape = self.shapes[index]
        return shape.area < width * shape.length and grown([shape], -width / 2).is_empty

    @cached_property
    def faces(self) -> Nearby[Face]:
        faces = []
        for index, shape in enumerate(self.shapes):
            rings = shapely.get_rings(shapely.orient_polygons(shape, exterior_cw=True))
            for corners in (coordinates(r) for r in rings[index == OUTSIDE :] if r.length > 8):
                edges = list(map(Line, corners, corners[1:]))
                juts = [(e.heading / edges[n - 1].heading).imag > 0.6 for n, e in enumerate(edges)]
                both = map(and_, juts, [*juts[1:], juts[0]])
                widths = [edge.length if next(both) else inf for edge in edges]
                for n, edge in enumerate(edges):
                    beside = (n - 1, (n + 1) % len(edges))
                    is_end = all(widths[n] < min(widths[k], THICKEST) + 1 for k in beside)
                    is_end &= widths[n] > SINGLE or all(edges[k].length > _TICK for k in beside)
                    faces.append(Face(edge.a, edge.b, index, juts[n] or juts[beside[1]], is_end))
        return Nearby(faces, backs=True)

    @cached_property
    def strips(self) -> list[Strip]:
        strips, done = [], set()
        for face, seen in self.faces.beside(self.faces.lines, 0, 2 * THICKEST, _TAPER):
            done.add(face)
            for start, end, _, back in seen:
                if back not in done and end - start > 1:
                    near = face.at(start), face.at(end)
                    a, b = ((point + back.at(back.local(point).real)) / 2 for point in near)
                    thickness = abs(a - near[0]) + abs(b - near[1]) - 2 * HAIR
                    strips.append(Strip(a, b, thickness, (face.space, back.space)))
        return strips

    def single_lines(self, indices: set[int]) -> dict[int, Counter[int]]:
        """For each of these spaces, how long the single lines are that part it from each other."""
        shared = {index: Counter[int]() for index in indices}
        faces = [face for face in self.faces.lines if face.space in indices]
        for face, seen in self.faces.beside(faces, 0, SINGLE + 2 * HAIR):
            for start, end, _, back in (each for each in seen if each.other.space != face.space):
                shared[face.space][back.space] += round(end - start)
        return shared

    def leaks(self) -> Iterator[tuple[Polygon, complex]]:
        """Each part of the outside that walls nearly surround, and the middle of its mouth."""
        walls = [Polygon(ring).simplify(2) for ring in self.shapes[OUTSIDE].interiors]
        hulls = [Polygon(each.exterior) for each in polygons(grown(walls, _WIDEST_LEAK / 2))]
        lining = grown(walls, 6)
        for place in polygons(grown(hulls, -_WIDEST_LEAK / 2) - grown(walls, 5)):
            mouths = shapely.line_merge(place.exterior - lining)
            if place.area > _SMALLEST_LEAK and 0 < mouths.length < place.length * 0.28:
                widest = max(shapely.get_parts(mouths), key=shapely.length)
                yield place, coordinates(widest.centroid)[0]
