"""Walls and doors as the lines of a drawing in cm."""

import cmath
import math
from itertools import pairwise

import shapely
from shapely import box

from tests.support.cad_files import drawing, first_design, line, read, xy

SHELL = box(0, 0, 640, 440) - box(20, 20, 620, 420)
"""Walls 20 cm thick around 6 × 4 m."""
PARTITION = box(320, 0, 330, 440)
DOOR_GAP = box(310, 100, 340, 190)


def outlines(shape, layer="WALLS"):
    rings = [list(ring.coords) for ring in shapely.get_rings(shapely.get_parts(shape))]
    return [line(*a, *b, layer) for ring in rings for a, b in pairwise(ring)]


def recognised(*entities, **options):
    revision, warnings = read(drawing(*entities), units="cm", **options)
    assert not [warning for warning in warnings if "kept as it is" in warning]
    return first_design(revision)


def openings(design):
    """Each opening with its middle, in the drawing's coordinates."""
    return [
        (opening, a + (b - a) * opening["t"])
        for wall in design["walls"]
        for a, b in [(complex(*xy(wall[end])).conjugate() for end in "ab")]
        for opening in wall["openings"]
    ]


def swing(x, y, radius, start, leaf):
    tip = complex(x, y) + cmath.rect(radius, math.radians(leaf))
    arc = {"Type": "ARC", "Layer": "DOORS", "CenterX": x, "CenterY": y, "Radius": radius}
    return [
        {**arc, "StartAngle": start, "EndAngle": start + 90},
        line(x, y, tip.real, tip.imag, "DOORS"),
    ]
