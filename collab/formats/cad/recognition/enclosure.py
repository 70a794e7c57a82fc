"""The rooms that a choice of wall layers encloses."""

import shapely
from shapely.geometry.base import BaseGeometry

from collab.formats.cad.layers import OPENINGS
from collab.formats.cad.lines import Groups, Nearby, shapes
from collab.formats.cad.recognition import spaces as sp
from collab.formats.cad.recognition.gaps import FRAME, NARROWEST_DOOR, Gap, GapFinder, Reason
from collab.formats.cad.recognition.sheet import Sheet
from collab.formats.cad.recognition.spaces import OUTSIDE, Spaces, grown
from collab.formats.planar import polygons, spot

_WIDEST_PIER, _WIDEST_DUCT, _WIDEST_COUNTER, _DOOR_REACH = 150, 125, 70, 45
_SMALLEST_ROOM_CM2, _SMALL_CM2, _LARGEST_FITTING_CM2 = 4000, 10_000, 40_000


class Enclosure:
    def __init__(self, sheet: Sheet, chosen: list[str]) -> None:
        self.sheet, self.chosen = sheet, chosen
        self.ink = [line for name in chosen for line in sheet.ink(name)]
        self._is_mixed = sum(line.pen.role == "wall" for line in self.ink) < len(self.ink) / 2
        self.ink += sheet.of_role("column", but=chosen)
        inked = set(self.ink)
        self._treads = [spot(s.middle) for n in chosen for s in sheet.lines[n] if s not in inked]
        self.symbols = sheet.of_role(*OPENINGS, but=chosen)
        unnamed = [line for line in sheet.of_role(None, but=[]) if line not in inked]
        self.loose = Nearby(self.symbols or unnamed)
        self.gaps: list[Gap] = []
        filled = [body for name in chosen for body in sheet.bodies[name]]
        bodies = grown([*shapes(self.ink), *filled, *sheet.standing.values()])
        self._is_double = True
        spaces = self._with_thick_walls(hollow := Spaces.around(bodies))
        if sp.double_share(spaces.strips) < 0.4:
            self._is_double, spaces = False, hollow
        spaces = self._bridged(spaces, bodies)
        self.spaces = self._without_ducts(self._without_fittings(self._plans_only(spaces)))

    def entered(self, spaces: Spaces) -> set[int]:
        """The spaces that a door leads into."""
        doors = [*self.sheet.leaves, *(line for line in self.symbols if line.pen.role == "door")]
        ways = [door.across(_DOOR_REACH) for door in doors if door.length >= NARROWEST_DOOR]
        bare = spaces.near(shapes(gap.way for gap in self.gaps if gap.length >= NARROWEST_DOOR))
        return spaces.near(shapes(ways)) | {n for n in bare if spaces.shapes[n].area > _SMALL_CM2}

    def _unused(self, spaces: Spaces) -> set[int]:
        used = self.entered(spaces) | spaces.near(self.sheet.in_rooms)
        return set(range(1, len(spaces.shapes))) - used

    def _bridged(self, spaces: Spaces, bodies: BaseGeometry) -> Spaces:
        finder = GapFinder(Nearby(self.sheet.swings), self.loose, bool(self.symbols))
        first = finder.find(spaces.faces, [])
        self.gaps = [gap for gap in first if gap.reason is not Reason.BREACH]
        # Doors and windows that stand in no gap enclose space themselves, as a glass wall does.
        shapely.prepare(walls := grown([spaces.solid, *(gap.plug for gap in first)], FRAME))
        panes = [line for line in self.symbols if not line.arc or line.arc.radius > _WIDEST_PIER]
        glass = shapes([*self.sheet.leaves, *panes, *self.sheet.dividers.lines])
        if added := [*(g for g in glass if not walls.covers(g)), *(g.plug for g in self.gaps)]:
            spaces = self._with_thick_walls(Spaces.around(bodies := bodies.union(grown(added))))
        # Glass has gaps of its own, and a wall may end in front of a doorway.
        more = finder.find(spaces.faces, self.gaps) if added else first
        if not more:
            return spaces
        spaces = Spaces.around(bodies.union(grown([gap.plug for gap in more])))
        sides = {gap: spaces.near(shapes([gap.way])) for gap in more if gap.reason is Reason.BREACH}
        if inner := {gap for gap, near in sides.items() if not near > {OUTSIDE}}:
            more = [gap for gap in more if gap not in inner]
            spaces = Spaces.around(bodies.union(grown([gap.plug for gap in more])))
        self.gaps += more
        return self._with_thick_walls(spaces)

    def _with_thick_walls(self, spaces: Spaces) -> Spaces:
        """A narrow space with only single lines around it is the inside of a wall."""
        unused = self._unused(spaces) - spaces.near(self._treads) if self._is_double else set()
        narrow, solid = {n for n in unused if spaces.is_narrow(n, _WIDEST_PIER)}, set()
        for index, shared in spaces.single_lines(narrow).items():
            whole, is_thin = spaces.shapes[index].length, spaces.is_narrow(index, sp.THICKEST)
            inner = sum(shared[other] for other in shared if other in narrow)
            is_hollow = shared.total() - inner > max(0.65 * (whole - inner), 0.3 * whole)
            if (is_hollow and is_thin) if self._is_mixed else is_hollow or (is_thin and shared):
                solid.add(index)
        return spaces.filled(solid)

    def _plans_only(self, spaces: Spaces) -> Spaces:
        """Frames, tables and elevations enclose space too, but have no doors where plans do."""
        doors, strips = (shapely.STRtree(shapes(s)) for s in (self.sheet.leaves, spaces.strips))
        unused, ranks = self._unused(spaces), {}
        for body in polygons(spaces.solid):
            rooms = spaces.near([body], 1) - {OUTSIDE} if body.interiors else set()
            own = (spaces.strips[index] for index in strips.query(body, "intersects"))
            is_double = sp.double_share(own) > 0.5
            is_plan = is_double and len(rooms & unused) < len(rooms) / 2
            ranks[body] = 2 if is_plan or len(doors.query(body, "dwithin", FRAME)) else is_double
        best = max(ranks.values(), default=0)
        plans = shapely.STRtree([shapely.Polygon(b.exterior) for b in ranks if ranks[b] == best])

        def stays(body: shapely.Polygon) -> bool:
            is_core = bool(body.interiors and len(plans.query(body, "within")))
            return ranks[body] == best or (ranks[body] > 0 and (is_core or not self._is_mixed))

        gone = [body for body in ranks if not stays(body)]
        self.doorless = [body for body in gone if ranks[body] and body.interiors]
        return spaces.without(gone)

    def _without_fittings(self, spaces: Spaces) -> Spaces:
        """What only a single line parts from a room, and has no door or name, is a part of it."""
        unused, rooms = self._unused(spaces), Groups[int]()
        borders = [
            (shared, index, other)
            for index, neighbours in spaces.single_lines(unused).items()
            for other, shared in neighbours.items()
            if shared > spaces.shapes[index].length * (0.4 if other == OUTSIDE else 0.15)
        ]
        for _, index, other in sorted(borders, reverse=True):
            is_small = self._is_mixed or spaces.shapes[index].area < _LARGEST_FITTING_CM2
            if is_small if self._is_double else spaces.is_narrow(index, _WIDEST_COUNTER):
                if rooms.head(index) in unused:
                    rooms.join(index, other)
        within = [
            strip.body(strip.thickness / 2 + 0.4)
            for strip in spaces.strips
            if strip.thickness < sp.SINGLE and len(set(map(rooms.head, strip.spaces))) == 1
            if self._is_double or strip.spaces[0] != strip.spaces[1]
        ]
        return spaces.without(within)

    def _without_ducts(self, spaces: Spaces) -> Spaces:
        """A small space with no way in counts as wall, and a narrow one if most have doors."""
        unused = self._unused(spaces)
        least = [_SMALLEST_ROOM_CM2, _SMALL_CM2]
        ducts = {n for n, shape in enumerate(spaces.shapes) if shape.area < least[n in unused]}
        if len(self.entered(spaces)) > len(spaces.shapes) / 2 and not self.sheet.standing:
            ducts |= {index for index in unused if spaces.is_narrow(index, _WIDEST_DUCT)}
        return spaces.filled(ducts)
