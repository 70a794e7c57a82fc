"""Door swings: an arc of about a quarter turn around a hinge, with the leaf that it traces."""

import math
from dataclasses import dataclass

from collab.formats.cad.marks import Segment
from collab.formats.cad.recognition.strips import Nearby, length
from collab.formats.sketch.shapes import Arc, Point, unit

_RADII = (35, 135)
_SWEEPS = (math.radians(25), math.radians(125))
_LEAF_THICKNESS = 7


@dataclass(frozen=True, eq=False)
class Swing:
    arc: Arc
    segments: list[Segment]

    @property
    def a(self) -> Point:
        return self.arc.centre

    @property
    def b(self) -> Point:
        return self.arc.at(0.5)


def arcs_of(segments: list[Segment]) -> dict[Arc, list[Segment]]:
    arcs: dict[Arc, list[Segment]] = {}
    for segment in segments:
        if segment.arc:
            arcs.setdefault(segment.arc, []).append(segment)
    return arcs


def find_swings(faces: list[Segment], others: list[Segment]) -> list[Swing]:
    straight = Nearby([each for each in (*faces, *others) if not each.arc])
    on_wall_layers = set(faces)
    swings = []
    for arc, chords in arcs_of([*faces, *others]).items():
        if _RADII[0] <= arc.radius <= _RADII[1] and _SWEEPS[0] <= abs(arc.sweep) <= _SWEEPS[1]:
            is_face = chords[0] in on_wall_layers
            leaf = [
                each
                for each in straight.within(arc.radius, arc.centre)
                if (is_face or each not in on_wall_layers) and _is_leaf(each, arc)
            ]
            # On a wall layer, an arc without a leaf is a rounded corner.
            if not is_face or any(length(each) > arc.radius * 0.85 for each in leaf):
                swings.append(Swing(arc, [*chords, *leaf]))
    return swings


def _is_leaf(segment: Segment, arc: Arc) -> bool:
    if _LEAF_THICKNESS < length(segment) < arc.radius * 0.85:
        return False
    for tip in (arc.at(0), arc.at(1)):
        ends = [(end - arc.centre) / unit(tip - arc.centre) for end in (segment.a, segment.b)]
        if all(abs(e.imag) <= _LEAF_THICKNESS and -5 <= e.real <= arc.radius + 5 for e in ends):
            return True
    return False
