"""Gaps in walls: from the end of a wall straight on to the next body."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import IntEnum

from shapely import Polygon

from collab.formats.cad.flattening import Segment
from collab.formats.cad.lines import Line, Nearby, total
from collab.formats.cad.recognition.spaces import HAIR, THICKEST, Face
from collab.formats.cad.recognition.swings import Swing
from collab.formats.planar import spot

FRAME = 16
"""How far a door or a window may be drawn from the wall that it stands in."""
NARROWEST_DOOR = 55
_WIDEST_DOOR, _WIDEST_PASSAGE, _WIDEST_BREACH, _WIDEST = 135, 210, 400, 650
_THICKEST_JAMB, _THICKEST_END, _WIDEST_COLUMN = 40, 63, 90

Reason = IntEnum("Reason", "SWING DRAWN PASSAGE DOOR COLUMN BREACH")
"""The likeliest first: a swing or lines are in the gap; it is a passage between two ends, a door
beside a wall, or the place of a missing column; or it is too wide, unless it leads outside."""


@dataclass(frozen=True, eq=False)
class Gap(Line):
    """The missing piece of wall, from one side of the gap to the other."""

    thickness: float
    reason: Reason = Reason.DRAWN

    @property
    def plug(self) -> Polygon:
        return self.body(max(self.thickness / 2, 0.01), 2 * HAIR)

    @property
    def way(self) -> Line:
        return self.across(self.thickness / 2 + FRAME)

    def holds(self, line: Line, slack: float) -> bool:
        return self.parallel(line, 0.2) and self.covers(line, self.thickness / 2 + slack, FRAME)


@dataclass
class GapFinder:
    swings: Nearby[Swing]
    symbols: Nearby[Segment]
    are_named: bool
    """The symbols are on layers of doors and windows, and not just any lines."""

    def find(self, faces: Nearby[Face], earlier: list[Gap]) -> list[Gap]:
        """Both sides find a gap, and two gaps may cross: the likelier one stands."""
        ends = (f for f in faces.lines if f.is_end or (f.juts and f.length <= _THICKEST_JAMB))
        found = {gap: end for end in ends for gap in self._gaps(end, faces)}
        # Where doors are drawn, a wall that stops short of another is only a screen.
        reasons = [gap.reason for gap in earlier or found]
        has_doors = 2 * reasons.count(Reason.SWING) > reasons.count(Reason.PASSAGE)
        rivals, taken = Nearby(list(found)), dict[Gap, Polygon]()
        for gap in sorted(found, key=lambda gap: (gap.reason, round(gap.plug.area))):
            if has_doors and gap.reason is Reason.DOOR and gap.length >= NARROWEST_DOOR:
                continue
            inner = gap.plug.buffer(-min(gap.thickness / 3, 2))
            # What stands beside an opening is the side of a pier, rather than another end.
            start = found[gap].body(HAIR) if gap.reason is Reason.DOOR else spot(found[gap].middle)
            near = [taken[each] for each in rivals.around(gap, THICKEST) if each in taken]
            if not any(plug.intersects(inner) or plug.dwithin(start, 2) for plug in near):
                taken[gap] = gap.plug
        return list(taken)

    def _gaps(self, end: Face, faces: Nearby[Face]) -> Iterator[Gap]:
        origin, heading, thickness = end.middle, end.heading * -1j, end.length - 2 * HAIR
        # A pilaster has a face as short as the end of a wall, but no wall behind it.
        is_free = end.is_end and faces.ahead(origin, -heading, 200)[0] > 1.2 * thickness + 2
        side = end.heading * max(thickness / 2 - 1, 2 * (thickness < 2))
        rays = [faces.ahead(origin + side * n, heading, _WIDEST) for n in (0, -1, 1)]
        width, other = min(rays, key=lambda ray: round(ray[0] / FRAME))
        if is_free and 2 < thickness <= _THICKEST_END and (corner := _corner_ahead(end, faces)):
            yield Gap(origin, corner, min(thickness, 10), Reason.COLUMN)
        if other and width > 2 * HAIR:
            facing = other.is_end and end.parallel(other, 0.3)
            # In a wall that changes its thickness at the gap, the thinner part has the opening.
            if facing and other.length < end.length - 1:
                origin, thickness = end.at(end.local(other.middle).real), other.length - 2 * HAIR
            gap = Gap(origin - heading * HAIR, origin + heading * (width + HAIR), thickness)
            is_free &= facing or thickness <= _THICKEST_END
            # Along a wall, it is only a niche.
            if not faces.around(gap.way, 0) and (reason := self._reason(gap, is_free, facing)):
                yield replace(gap, reason=reason)

    def _reason(self, gap: Gap, is_free: bool, facing: bool) -> Reason | None:
        width, reach = gap.length, gap.thickness / 2 + FRAME
        swings = self.swings.around(gap, reach)
        if total(s for s in swings if gap.holds(s, FRAME)) >= width * (0.3 if is_free else 0.6):
            return Reason.SWING
        near = [each for each in self.symbols.around(gap, reach) if gap.parallel(each)]
        needed = (0.8 if is_free else 1.5) if self.are_named or facing else 3
        if total(each for each in near if gap.holds(each, 4)) >= width * needed:
            return Reason.DRAWN
        # A sliding door may be drawn open beside its gap, and a swing may be drawn astray.
        has_door = self.are_named and any(line.length > width / 2 for line in near)
        has_door |= any(abs(swing.length - width) < FRAME for swing in swings)
        if is_free and (facing or (has_door and gap.thickness > 2)) and width <= _WIDEST_PASSAGE:
            return Reason.PASSAGE
        if is_free and width <= (_WIDEST_BREACH if facing else _WIDEST_DOOR):
            return Reason.BREACH if facing else Reason.DOOR
        return None


def _corner_ahead(end: Face, faces: Nearby[Face]) -> complex | None:
    """What stands too near to pass, or points at the same spot, as walls do at a missing column."""
    here, ahead = end.middle, []
    for other in faces.around(here, _WIDEST_COLUMN):
        is_end, seen = other.is_end and other.length <= _THICKEST_END, other.local(here)
        point = other.middle if is_end else other.at(min(max(seen.real, 0), other.length))
        if end.local(point).imag < -5 and seen.imag < -5:
            ahead += [point] * (is_end or abs(point - here) < NARROWEST_DOOR + 10)
    return min(ahead, key=lambda point: abs(point - here), default=None)
