"""The walls of a rebuilding, on a layer each for what stays, what goes and what is new."""

from collections.abc import Iterator

import shapely
from shapely.geometry.base import BaseGeometry

from collab.figures.changes import Walls, paired_floors
from collab.formats.cad import layers
from collab.formats.planar import polygons
from collab.formats.sketch import members, walls
from collab.formats.sketch.shapes import Stroke
from collab.plan.stretches import stretches_of
from collab.plan.values import Object

_SLIVER_CM = 0.45


def floors_with_earlier(project: Object, before: Object) -> list[tuple[Object, Object]]:
    """Each floor and what it was. One that was removed comes last, with nothing left on it."""
    now, old = members.children(project, "floors"), members.children(before, "floors")
    return [
        (old[was or 0] | {"designs": []} if n is None else now[n], {} if was is None else old[was])
        for n, was in paired_floors(project, before)
    ]


class Phases:
    def __init__(self, design: Object, earlier_floor: Object) -> None:
        designs = members.children(earlier_floor, "designs")
        same = (each for each in designs if each["key"] == design.get("key"))
        self._designs = design, next(same, members.choose(designs, None, "design"))
        now, before = (Walls(stretches_of(each)) for each in self._designs)
        self.new = {gap.opening["key"] for gap in now.gaps if not before.has(gap)}
        gone = {gap.opening["key"] for gap in before.gaps if not now.has(gap)}
        gaps = (g for wall in members.children(self._designs[1], "walls") for g in walls.gaps(wall))
        self.gone = [gap for gap in gaps if gap.opening["key"] in gone]
        self._kept = [part for part in now.compared_with(before) if part.twin]

    def outlines(self) -> Iterator[tuple[str, Stroke]]:
        """Each with its layer."""
        now, before = (walls.solid(members.children(each, "walls")) for each in self._designs)
        # Longer than its centre line, so that a wall keeps its corners.
        kept = shapely.union_all(
            [
                wall.part(first, last).body(longer=wall.thickness, wider=_SLIVER_CM)
                for wall, first, last, _ in self._kept
            ]
        )
        existing = _whole(_whole(now.intersection(before)).intersection(kept))
        for layer, shape in (
            (layers.EXISTING_WALLS, existing),
            (layers.DEMOLISHED_WALLS, _whole(before.difference(existing))),
            (layers.NEW_WALLS, _whole(now.difference(existing))),
        ):
            yield from ((layer, ring) for ring in walls.rings(shape))


def _whole(shape: BaseGeometry) -> BaseGeometry:
    """Without the slivers that two drawings of one wall leave between them."""
    parts = polygons(shape)
    return shapely.MultiPolygon([each for each in parts if not each.buffer(-_SLIVER_CM).is_empty])
