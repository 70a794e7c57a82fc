"""Door swings: an arc around a hinge, with the leaf that it traces."""

import cmath
import math
from dataclasses import dataclass

from collab.formats.cad.flattening import Segment
from collab.formats.cad.recognition.strips import Nearby, length, parallel
from collab.formats.planar import unit
from collab.formats.sketch.shapes import Arc, Point

_RADII = (25, 135)
_SWEEPS = (math.radians(8), math.radians(125))
_BARE_SWEEP = math.radians(40)
_LONGEST_SKETCH = 50
_BY_EYE = 15
_LEAF_THICKNESS = 7


@dataclass(frozen=True, eq=False)
class Swing:
    arc: Arc
    segments: list[Segment]
    latch: Point | None
    """The end of the arc at which the door is shut, where a leaf shows the other."""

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
        is_face = chords[0] in on_wall_layers
        swing = None
        if _RADII[0] <= arc.radius <= _RADII[1] and _SWEEPS[0] <= abs(arc.sweep) <= _SWEEPS[1]:
            near = straight.within(arc.radius, arc.centre)
            swing = _exact(arc, chords, [s for s in near if is_face or s not in on_wall_layers])
            # Without a leaf, an arc on a wall layer is a rounded corner, and a short one anything.
            if swing.segments == chords and (is_face or abs(arc.sweep) < _BARE_SWEEP):
                swing = None
        if not swing and is_face and arc.radius * abs(arc.sweep) <= _LONGEST_SKETCH:
            swing = _sketched(arc, chords, straight)
        swings += [swing] if swing else []
    return swings


def _exact(arc: Arc, chords: list[Segment], near: list[Segment]) -> Swing:
    tips = (arc.at(0), arc.at(1))
    leaves = [[each for each in near if _is_leaf(each, arc, tip)] for tip in tips]
    shown = [any(length(each) > arc.radius * 0.85 for each in leaf) for leaf in leaves]
    latch = tips[shown.index(False)] if sum(shown) == 1 else None
    return Swing(arc, [*chords, *leaves[0], *leaves[1]] if any(shown) else chords, latch)


def _sketched(arc: Arc, chords: list[Segment], straight: Nearby[Segment]) -> Swing | None:
    """A door drawn ajar by eye: the arc is not centred on the hinge, but starts at the leaf."""
    for tip, latch in ((arc.at(0), arc.at(1)), (arc.at(1), arc.at(0))):
        for leaf in straight.within(_BY_EYE, tip):
            hinge, end = sorted((leaf.a, leaf.b), key=lambda point: -abs(point - tip))
            width = abs(latch - hinge)
            fits = max(abs(end - tip), abs(length(leaf) - width)) <= _BY_EYE
            # A wall may end at the arc too, but it does not stand askew to its neighbours.
            askew = not any(
                other is not leaf and parallel(leaf, other)
                for other in straight.within(_BY_EYE, hinge)
            )
            if fits and askew and 2 * _RADII[0] <= width <= _RADII[1]:
                shut = cmath.phase(latch - hinge)
                sweep = cmath.phase((tip - hinge) / (latch - hinge))
                return Swing(Arc(hinge, width, shut, sweep), [*chords, leaf], latch)
    return None


def _is_leaf(segment: Segment, arc: Arc, tip: Point) -> bool:
    if _LEAF_THICKNESS < length(segment) < arc.radius * 0.85:
        return False
    ends = [(end - arc.centre) / unit(tip - arc.centre) for end in (segment.a, segment.b)]
    return all(abs(e.imag) <= _LEAF_THICKNESS and -5 <= e.real <= arc.radius + 5 for e in ends)
