"""Door swings: a curve, and the leaf that would trace it. They are found at any scale."""

import cmath
from contextlib import suppress
from dataclasses import dataclass

from collab.formats.cad.flattening import Segment
from collab.formats.cad.layers import OPENINGS
from collab.formats.cad.lines import Line, Nearby, TooDense, total

_SWEEPS = (0.1, 2.2)
_BY_EYE = 0.17
"""How far a leaf may miss the end of its curve, as a part of its width."""


@dataclass(frozen=True, eq=False)
class Swing(Line):
    """The shut leaf, from its hinge `a` to its latch `b`."""

    towards: complex
    segments: list[Segment]
    has_leaf: bool


def find_swings(segments: list[Segment]) -> list[Swing]:
    runs: list[list[Segment]] = []
    for segment in segments:
        if runs and _continues(runs[-1], segment):
            runs[-1].append(segment)
        else:
            runs.append([segment])
    nearby, swings = Nearby(segments), []
    # Dense curves are trees and the like, which must not cost the drawing its walls.
    with suppress(TooDense):
        for run in sorted((run for run in runs if run[0].arc or len(run) > 2), key=total)[::-1]:
            swings += _swings(run, nearby)
    return swings


def _continues(run: list[Segment], segment: Segment) -> bool:
    """A curve is an arc, or short lines that turn steadily one way, as an exploded arc does."""
    if (last := run[-1]).arc or segment.arc:
        return last.arc is segment.arc
    turn = cmath.phase(segment.heading / last.heading)
    before = (last.heading / run[-2].heading).imag if len(run) > 1 else turn
    alike = 20 * abs(segment.a - last.b) < last.length < 4 * segment.length < 16 * last.length
    return alike and abs(turn) < 0.6 and turn * before >= -1e-4


def _swings(curve: list[Segment], nearby: Nearby[Segment]) -> list[Swing]:
    def straight(place: Line | complex, reach: float) -> list[Segment]:
        near = (s for s in nearby.around(place, reach) if not s.arc and s not in curve)
        return [s for s in near if s.pen.layer == curve[0].pen.layer or s.pen.role in OPENINGS]

    first, last, arc, options = curve[0].a, curve[-1].b, curve[0].arc, []
    halfway, chord = arc.at(0.5) if arc else curve[len(curve) // 2].a, abs(last - first)
    for tip, latch in ((first, last), (last, first)) if total(curve) < 1.25 * chord else ():
        for leaf in straight(tip, chord * 0.4):
            hinge, end = sorted((leaf.a, leaf.b), key=lambda point: -abs(point - tip))
            radii = [abs(point - hinge) for point in (tip, halfway, latch)]
            if abs(end - tip) < _BY_EYE * leaf.length and min(radii):
                sweep = abs(cmath.phase((tip - hinge) / (latch - hinge)))
                error = (max(radii) - min(radii)) / min(chord * 2, leaf.length)
                if error < 0.13 and _SWEEPS[0] <= sweep <= _SWEEPS[1]:
                    # With a line to both ends, the leaf is the one that stands clear of the wall.
                    crowd = len(nearby.around(tip, leaf.length * _BY_EYE))
                    options.append((crowd, error, Line(hinge, end), latch))
    if options:
        *_, ajar, latch = min(options, key=lambda each: each[:2])
        slack = ajar.length * 0.08
        drawn = [each for each in straight(ajar, slack) if ajar.covers(each, slack, slack)]
        hinge = arc.centre if arc and abs(arc.centre - ajar.a) < slack else ajar.a
        return [Swing(hinge, latch, halfway, [*curve, *drawn], True)]
    if arc and 1 <= abs(arc.sweep) <= _SWEEPS[1] and curve[0].pen.role != "wall":
        return [Swing(arc.centre, latch, halfway, curve, False) for latch in (first, last)]
    return []
