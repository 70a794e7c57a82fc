"""Walls that are drawn as arcs."""

import cmath
import math
from dataclasses import replace

from collab.formats.cad.flattening import Segment
from collab.formats.cad.recognition.strips import (
    SHORTEST_SINGLE,
    SINGLE_THICKNESS,
    THICKEST,
    THINNEST,
    Strip,
)
from collab.formats.cad.recognition.swings import arcs_of
from collab.formats.sketch.shapes import Arc

_CHORD = math.radians(10)


def curved_strips(segments: list[Segment]) -> tuple[list[Strip], list[Segment]]:
    """Arcs around one centre pair up as parallel lines do; the wall is a run of short chords."""
    by_centre: dict[tuple[int, int], list[tuple[Arc, list[Segment]]]] = {}
    for arc, chords in arcs_of(segments).items():
        if arc.radius > THICKEST / 2:
            centre = (round(arc.centre.real), round(arc.centre.imag))
            by_centre.setdefault(centre, []).append((arc, chords))
    strips, used = [], []
    for arcs in by_centre.values():
        arcs.sort(key=lambda each: each[0].radius)
        while arcs:
            (arc, chords), thickness = arcs.pop(), 0.0
            partner = next((each for each in arcs[:-20:-1] if _are_faces(arc, each[0])), None)
            if partner:
                arcs.remove(partner)
                thickness = arc.radius - partner[0].radius
                shorter = min(arc, partner[0], key=lambda each: abs(each.sweep))
                arc, chords = (
                    replace(shorter, radius=arc.radius - thickness / 2),
                    chords + partner[1],
                )
            reach = arc.radius * abs(arc.sweep)
            count = min(math.ceil(abs(arc.sweep) / _CHORD), int(reach / SHORTEST_SINGLE))
            for index in range(count):
                a, b = arc.at(index / count), arc.at((index + 1) / count)
                layer = chords[0].pen.layer
                strips.append(Strip(a, b, thickness or SINGLE_THICKNESS, layer, not partner))
            used += chords * bool(count)
    return strips, used


def _are_faces(outer: Arc, inner: Arc) -> bool:
    apart = abs(cmath.phase((outer.at(0.5) - outer.centre) / (inner.at(0.5) - inner.centre)))
    overlap = apart < max(abs(outer.sweep), abs(inner.sweep)) / 2
    return overlap and THINNEST <= outer.radius - inner.radius <= THICKEST
