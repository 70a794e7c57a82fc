"""Doors and windows that are drawn where no wall has a gap: over a wall, or between two."""

from collab.formats.cad import layers
from collab.formats.cad.flattening import Segment
from collab.formats.cad.recognition.pairing import strips_of
from collab.formats.cad.recognition.strips import (
    SINGLE_THICKNESS,
    THICKEST,
    Nearby,
    Opening,
    Strip,
    direction,
    length,
    local,
    span,
)
from collab.formats.cad.recognition.swings import Swing
from collab.formats.planar import unit

_ASKEW = 0.15
_FRAME = 16
_NARROWEST_WINDOW = 40
_THICKEST_WINDOW = 40


def fit(
    strips: list[Strip], swings: list[Swing], loose: list[Segment]
) -> tuple[list[Strip], set[Segment]]:
    """Give openings to the strips; return new strips, and the segments that pictured them."""
    walls = Nearby(strips, len(swings) + len(loose))
    added, used = [], set()
    for swing in swings:
        if (door := _shut_door(swing)) and (host := _host(door, walls, reaches_both=True)):
            added += [door] * (host is door)
            used.update(swing.segments)
    glazing = [each for each in loose if layers.names_windows(each.pen.layer) and not each.arc]
    lines = Nearby(glazing, len(glazing))
    for pane in strips_of(glazing)[0]:
        if pane.single or pane.thickness > _THICKEST_WINDOW or length(pane) < _NARROWEST_WINDOW:
            continue
        pane.openings = [Opening("window", pane.at(length(pane) / 2), length(pane))]
        if host := _host(pane, walls, reaches_both=False):
            added += [pane] * (host is pane)
            near = lines.within(pane.thickness, pane.a, pane.b)
            used.update(s for s in near if max(pane.outside(s.a), pane.outside(s.b)) <= 8)
    # A layer of doors or glass is no place for a wall when the plan is exported.
    for strip in added:
        strip.layer = layers.WALLS
    return added, used


def _shut_door(swing: Swing) -> Strip | None:
    if (latch := swing.latch) is None:
        return None
    # The hinge is on the face that the door swings from.
    along = unit(latch - swing.a)
    back = along * (-0.5j if ((swing.b - swing.a) / along).imag > 0 else 0.5j) * SINGLE_THICKNESS
    door = Opening("door", (swing.a + latch) / 2, swing.arc.radius, swing.a, swing.b)
    return Strip(swing.a + back, latch + back, SINGLE_THICKNESS, "", openings=[door])


def _host(fitting: Strip, walls: Nearby[Strip], reaches_both: bool) -> Strip | None:
    """The strip that takes the fitting's opening: a wall along it, or itself between walls."""
    near = walls.within(THICKEST, fitting.a, fitting.b)
    middle = fitting.at(length(fitting) / 2)
    for wall in near:
        if (
            abs((direction(wall) / direction(fitting)).imag) < _ASKEW
            and wall.outside(middle) <= _FRAME / 2
        ):
            start, end = span(wall, fitting)
            is_clear = all(
                not start + 2 - each.width / 2
                < local(wall, each.middle).real
                < end - 2 + each.width / 2
                for each in wall.openings[-200:]
            )
            if not is_clear or start < -THICKEST or end > length(wall) + THICKEST:
                return None
            wall.openings += fitting.openings
            return wall
    reached = [any(w.outside(end) <= _FRAME for w in near) for end in (fitting.a, fitting.b)]
    return fitting if (all if reaches_both else any)(reached) else None
