"""Gaps between strips that are doors and windows."""

from dataclasses import dataclass, replace

from collab.formats.cad import layers
from collab.formats.cad.flattening import Segment
from collab.formats.cad.recognition.joining import SEAM, in_line, meeting
from collab.formats.cad.recognition.strips import (
    THICKEST,
    Nearby,
    Opening,
    Strip,
    direction,
    length,
    local,
    parallel,
    span,
)
from collab.formats.cad.recognition.swings import Swing

_NARROWEST_DOOR = 55
_WIDEST_DOOR = 135
_WIDEST_BARE = 210
"""A wider gap is an opening only where something is drawn in it."""
_WIDEST = 620
_FRAME = 16


@dataclass(frozen=True)
class _Gap:
    strip: Strip
    """The missing piece of wall."""
    free: bool
    """The wall before it just ends, and does not turn a corner."""
    facing: bool
    """The wall goes on behind it."""


def bridge(
    strips: list[Strip], fixed: list[Strip], swings: list[Swing], loose: list[Segment]
) -> tuple[list[Strip], set[Segment]]:
    """A strip with its opening for each such gap, and the segments that pictured the openings."""
    walls = Nearby([*strips, *fixed], 2 * len(strips))
    doors, lines = Nearby(swings, len(strips)), Nearby(loose, len(strips))
    found = []
    for strip in strips:
        for ahead in (strip, replace(strip, a=strip.b, b=strip.a)):
            if gap := _gap_after(ahead, strip, walls):
                opening, symbol = _opening(gap, doors, lines)
                # Where doors are drawn, a wall that stops short of another is only a screen.
                if opening and (symbol or gap.facing or not swings):
                    gap.strip.openings.append(opening)
                    found.append((not symbol, not gap.facing, length(gap.strip), gap.strip, symbol))
    # Both ends find the same gap, and two gaps may cross: the likelier one stands.
    found.sort(key=lambda each: each[:3])
    rivals = Nearby([each[3] for each in found])
    bridges: dict[Strip, None] = {}
    used: set[Segment] = set()
    for *_, strip, symbol in found:
        near = (each for each in rivals.within(THICKEST, strip.a, strip.b) if each in bridges)
        if not any(_collide(strip, other) for other in near):
            bridges[strip] = None
            used.update(symbol)
    return list(bridges), used


def _collide(one: Strip, other: Strip) -> bool:
    inner = (one.at(length(one) * part / 10) for part in range(2, 9))
    return any(other.outside(point) <= one.thickness / 2 for point in inner)


def _gap_after(strip: Strip, itself: Strip, walls: Nearby[Strip]) -> _Gap | None:
    """The clear stretch beyond the strip's `b`, up to the next wall in its way."""
    end = length(strip)
    start, free, stops = end, True, []
    for other in walls.within(THICKEST, strip.b, strip.at(end + _WIDEST)):
        if other is itself:
            continue
        if parallel(strip, other):
            low, high = span(strip, other)
            if high > end + 1 and in_line(strip, other):
                stops.append((low, True, other))
        elif crossing := meeting(strip, other):
            if crossing.joins(end):
                start, free = max(start, crossing.along + crossing.depth), False
            elif crossing.along > end:
                stops.append((crossing.along - crossing.depth, False, other))
    if not stops:
        return None
    stop, _, first = min(stops, key=lambda each: each[0])
    if not SEAM < stop - start <= _WIDEST:
        return None
    behind = [other for at, inline, other in stops if inline and at <= stop + first.thickness + 1]
    # In a wall that changes its thickness at the gap, the thinner part has the opening.
    model = min([strip, *behind[:1]], key=lambda each: each.thickness)
    right = local(strip, model.a if local(strip, model.a).real > end else model.b).imag
    missing = replace(model, a=strip.at(start, right), b=strip.at(stop, right), openings=[])
    # A mere nib points at the wall opposite without meaning a doorway.
    return _Gap(missing, free and (bool(behind) or end >= SEAM), bool(behind))


def _opening(
    gap: _Gap, doors: Nearby[Swing], lines: Nearby[Segment]
) -> tuple[Opening | None, list[Segment]]:
    strip, width = gap.strip, length(gap.strip)
    middle, half = strip.at(width / 2), strip.thickness / 2
    inside = [
        each
        for each in lines.within(half + 3, strip.a, strip.b)
        if all(strip.outside(end) <= 3 for end in (each.a, each.b))
    ]
    swings = [s for s in doors.within(THICKEST, strip.a, strip.b) if _closes(s, strip)]
    if swings and (door := _door(strip, swings)).width >= width * 0.3:
        # What is drawn beside the door, as a side light is, may yet become an opening of its own.
        inside = [
            s for s in inside if abs((s.a + s.b) / 2 - door.middle) <= door.width / 2 + _FRAME
        ]
        swings = [s for s in swings if abs(s.b - door.middle) <= door.width + strip.thickness]
        return door, [*inside, *(segment for swing in swings for segment in swing.segments)]
    panes = [each for each in inside if parallel(strip, each)]
    drawn = sum(map(length, panes)) / width
    of_door = any(layers.names_doors(each.pen.layer) for each in panes)
    if drawn >= 1.5 or (drawn >= 0.8 and (gap.free or of_door)):
        is_window = drawn >= 2.5 or (not of_door and drawn >= 0.8)
        return Opening("window" if is_window else "doorway", middle, width), inside
    widest = _WIDEST_BARE if gap.facing else _WIDEST_DOOR
    if gap.free and _NARROWEST_DOOR <= width <= widest:
        return Opening("doorway", middle, width), []
    if gap.free and gap.facing and width < _NARROWEST_DOOR:
        return Opening("window", middle, width), []
    return None, []


def _door(gap: Strip, swings: list[Swing]) -> Opening:
    """The door fills the gap, unless that is much wider than its leaves."""
    hinge, towards = swings[0].a, swings[0].b
    start = local(gap, hinge).real
    end = start + swings[0].arc.radius * (1 if local(gap, towards).real > start else -1)
    refid = "door"
    for other in swings[1:]:
        if abs(local(gap, other.a).real - end) <= other.arc.radius + _FRAME < abs(other.a - hinge):
            refid, end = "door-double", local(gap, other.a).real
            break
    if length(gap) <= abs(end - start) + 2 * _FRAME:
        start, end = 0, length(gap)
    return Opening(refid, gap.at((start + end) / 2), abs(end - start), hinge, towards)


def _closes(swing: Swing, gap: Strip) -> bool:
    """Whether the leaf, at one end of its swing, lies in the gap."""
    tips = (swing.arc.at(0), swing.arc.at(1)) if swing.latch is None else (swing.latch,)
    return gap.outside(swing.a) <= _FRAME and any(
        gap.outside(tip) <= _FRAME and abs(((tip - swing.a) / direction(gap)).imag) < 20
        for tip in tips
    )
