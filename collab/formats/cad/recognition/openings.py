"""Doors and windows, from swings, from lines on their own layers, and from gaps."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from collab.formats.cad.flattening import Segment
from collab.formats.cad.lines import Line, Nearby, total
from collab.formats.cad.recognition.enclosure import Enclosure
from collab.formats.cad.recognition.gaps import FRAME, NARROWEST_DOOR, Gap, Reason
from collab.formats.cad.recognition.swings import Swing
from collab.plan.assets import Catalogue
from collab.plan.values import Object

_ASSETS = Catalogue()
_NARROWEST_WINDOW = 35


@dataclass(frozen=True, eq=False)
class Opening(Line):
    refid: str
    drawn: list[Segment]
    swing: Swing | None = None

    def part_in(self, wall: Line) -> "Opening | None":
        """A window goes on in the next piece of its wall. A door belongs to one piece."""
        start, end = _span(wall, self)
        near, far = max(start, 0), min(end, wall.length)
        if self.refid == "window":
            is_here = far - near > min(FRAME, self.length / 2)
        else:
            is_here = 0 <= (start + end) / 2 < wall.length
            near, far = (near, far) if far - near > self.length - FRAME else (start, end)
        return replace(self, a=wall.at(near), b=wall.at(far)) if is_here else None

    def element(self, wall: Line) -> Object:
        asset, along = _ASSETS.resolve(self.refid), wall.local(self.middle).real
        element = {"type": asset["kind"], "refid": self.refid, "width": round(self.length, 2)}
        element |= {"z": asset.get("z", 0), "z_height": asset["z_height"]}
        if swing := self.swing:
            hinge, towards = wall.local(swing.a), wall.local(swing.towards)
            element["mirrored"] = [int(hinge.real > along), int(towards.imag > hinge.imag)]
        elif asset["kind"] == "door":
            element["mirrored"] = [0, 0]
        return {**element, "t": round(along / wall.length, 6)}


class Openings:
    def __init__(self, enclosure: Enclosure) -> None:
        self._swings, self._gaps = Nearby(enclosure.sheet.swings), Nearby(enclosure.gaps)
        self._symbols, self._loose = Nearby(enclosure.symbols), enclosure.loose
        self.hung: set[Segment] = set()

    def along(self, run: Line, reach: float) -> list[Opening]:
        """The openings in a wall whose faces are within `reach`; the clearest sign wins a place."""
        gaps = [gap for gap in self._gaps.around(run, reach) if _lies_in(run, gap, reach)]
        bare = (self._in_gap(gap) for gap in gaps if gap.reason is not Reason.COLUMN)
        found: dict[Opening, list[float]] = {}
        for opening in (*self._doors(run, reach, gaps), *self._drawn(run, reach), *bare):
            start, end = span = _span(run, opening)
            if not any(start + 2 < until and since < end - 2 for since, until in found.values()):
                found[opening] = span
        return list(found)

    def _doors(self, run: Line, reach: float, gaps: list[Gap]) -> Iterator[Opening]:
        far = reach + FRAME
        near = [s for s in self._swings.around(run, far) if _lies_in(run, s, far)]
        swings = [s for s in near if s.has_leaf or any(gap.holds(s, FRAME) for gap in gaps)]
        for swing in (swing for swing in swings if swing.segments[0] not in self.hung):
            met = (s for s in swings if abs(s.b - swing.b) <= FRAME < abs(s.a - swing.a) / 3)
            other = next(met, None)
            door, refid = (Line(swing.a, other.a), "door-double") if other else (swing, "door")
            drawn = swing.segments + (other.segments if other else [])
            self.hung.update(drawn)
            # The door fills its gap, unless that is much wider than its leaves.
            snug = (g for g in gaps if g.holds(door, FRAME) and g.length <= door.length + 2 * FRAME)
            place = next(snug, door)
            drawn += (s for s in self._symbols.around(place, reach) if place.covers(s, far, FRAME))
            yield Opening(place.a, place.b, refid, drawn, swing)

    def _drawn(self, run: Line, reach: float) -> Iterator[Opening]:
        near = [line for line in self._symbols.around(run, reach + 4) if line not in self.hung]
        rows: list[list[float]] = []
        for start, end in sorted(_span(run, s) for s in near if _lies_in(run, s, reach + FRAME)):
            since, until = rows.pop() if rows and start <= rows[-1][1] + 1 else (start, end)
            rows.append([since, max(until, end)])
        for place in (Line(run.at(s), run.at(e)) for s, e in rows if e - s >= _NARROWEST_WINDOW):
            yield _pictured(place, [s for s in near if place.covers(s, reach + FRAME, 4)])

    def _in_gap(self, gap: Gap) -> Opening:
        if gap.reason is Reason.DRAWN:
            near = self._loose.around(gap, reach := gap.thickness / 2 + 4)
            return _pictured(gap, [line for line in near if gap.covers(line, reach, 4)])
        return Opening(gap.a, gap.b, "doorway" if gap.length >= NARROWEST_DOOR else "window", [])


def _span(run: Line, line: Line) -> list[float]:
    return sorted(run.local(end).real for end in (line.a, line.b))


def _lies_in(run: Line, line: Line, reach: float) -> bool:
    return run.parallel(line, 0.2) and run.covers(Line(line.middle, line.middle), reach, 0)


def _pictured(place: Line, lines: list[Segment]) -> Opening:
    """On a door's layer, one line is a threshold, two that overlap slide, and a box is a leaf."""
    roles = {line.pen.role for line in lines} & {"door", "window"}
    drawn = total(filter(place.parallel, lines)) / place.length
    door = "doorway" if drawn <= 1.02 else "door-sliding" if drawn < 1.5 else "door"
    return Opening(place.a, place.b, door if roles == {"door"} else "window", lines)
