"""Where walls touch and cross. The walls stay whole: each segment only learns its cuts."""

from collections.abc import Mapping, Sequence
from math import dist, inf

from collab.errors import TooLarge
from collab.geometry.index import BoxIndex
from collab.geometry.points import TOLERANCE, Box, Point, snapped
from collab.geometry.wall import Segment, Wall

_Cut = tuple[Segment, Point]
_Contact = tuple[Sequence[_Cut], int, int]
"""Of two walls whose boxes touch: the cuts that they make in each other, how many crossings those
count as, and the effort of finding them."""

_APART: _Contact = (), 0, 1

# Walls can be heaped together without crossing, so the effort of comparing them is limited too.
# A wall of a real plan costs about 3.
_EFFORT_PER_WALL = 20
_EFFORT_PER_CROSSING = 3
_LEAST_EFFORT = 50_000
_BOXES_PER_EFFORT = 30


def _meet(one: Segment, other: Segment, cuts: list[_Cut]) -> bool:
    """Add the cuts that two segments make in each other. True if they cross or overlap."""
    touches: list[Point] = []
    for segment, visitor in ((one, other), (other, one)):
        x, y = start = segment.start
        ux, uy = segment.ux, segment.uy
        first, last = visitor.start, visitor.end
        first_off = (first[0] - x) * uy - (first[1] - y) * ux
        last_off = (last[0] - x) * uy - (last[1] - y) * ux
        if (first_off > TOLERANCE and last_off > TOLERANCE) or (
            first_off < -TOLERANCE and last_off < -TOLERANCE
        ):
            if not touches:
                return False
            continue
        for point, off in ((first, first_off), (last, last_off)):
            if -TOLERANCE <= off <= TOLERANCE:
                if point == start or point == segment.end:
                    touches.append(point)
                    continue
                along = (point[0] - x) * ux + (point[1] - y) * uy
                if -TOLERANCE <= along <= segment.length + TOLERANCE:
                    touches.append(point)
                    cuts.append((segment, point))
    if touches:
        return dist(min(touches), max(touches)) > 3 * TOLERANCE
    # The last pass left `one`'s ends measured against `other`'s line.
    if first_off * last_off >= 0:
        return False
    along = one.length * first_off / (first_off - last_off)
    x, y = one.start[0] + along * one.ux, one.start[1] + along * one.uy
    if not 0 < (x - other.start[0]) * ux + (y - other.start[1]) * uy < other.length:
        return False
    crossing = snapped(x, y)
    cuts += (one, crossing), (other, crossing)
    return True


def _only_share_an_end(one: Segment, other: Segment) -> bool:
    """The usual case, known without measuring: they leave one point at 60° or more."""
    cosine = one.ux * other.ux + one.uy * other.uy
    if one.start == other.end or one.end == other.start:
        cosine = -cosine
    elif one.start != other.start and one.end != other.end:
        return False
    return cosine < 0.5 and one.length > 1 and other.length > 1


def _near(wall: Wall, other: Wall | Segment) -> list[Segment]:
    x0, y0, x1, y1 = other.box
    return [
        segment
        for segment in wall.segments
        if (box := segment.box)[0] <= x1 and box[2] >= x0 and box[1] <= y1 and box[3] >= y0
    ]


def _contact(one: Wall, other: Wall) -> _Contact:
    if len(one.segments) == len(other.segments) == 1 and _only_share_an_end(
        one.segments[0], other.segments[0]
    ):
        return _APART
    # Rounding must not depend on which of the two was drawn first.
    if (one.shape[:2], one.key) > (other.shape[:2], other.key):
        one, other = other, one
    cuts: list[_Cut] = []
    if len(one.segments) == len(other.segments) == 1:
        crossed = _meet(one.segments[0], other.segments[0], cuts)
        return (cuts, crossed, 1) if cuts or crossed else _APART
    crossings, effort = 0, 2
    for segment in _near(one, other):
        effort += 1
        for neighbour in _near(other, segment):
            crossings += _meet(segment, neighbour, cuts)
            effort += 1
    return cuts, crossings, effort


class Contacts:
    def __init__(self) -> None:
        self.walls: dict[str, Wall] = {}
        self._crossings = self._effort = 0
        self._index: BoxIndex[Wall] = BoxIndex()
        self._contacts: dict[Wall, dict[Wall, _Contact]] = {}
        self._cuts: dict[Segment, dict[Point, int]] = {}

    def walls_near(self, box: Box) -> list[str]:
        return [wall.key for wall in self._index.search(box)]

    def update(
        self, walls: Mapping[str, Wall | None], max_crossings: int | None
    ) -> dict[Segment, list[Point] | None]:
        """Replace walls. Returns the cuts of each segment that changed, None for one that went.

        Raises TooLarge before anything has changed.
        """
        old = [self.walls[key] for key in walls if key in self.walls]
        new = [wall for wall in walls.values() if wall is not None]
        found = self._find(old, new, max_crossings)

        touched: dict[Segment, None] = {}
        for wall in old:
            del self.walls[wall.key]
            for other, (cuts, _, _) in self._contacts.pop(wall).items():
                del self._contacts[other][wall]
                if cuts:
                    self._count(cuts, -1, touched)
        for wall in new:
            self.walls[wall.key] = wall
            self._contacts[wall] = {}
            touched.update(dict.fromkeys(wall.segments))
        for wall, other, contact in found:
            self._contacts[wall][other] = self._contacts[other][wall] = contact
            if contact[0]:
                self._count(contact[0], 1, touched)

        changes: dict[Segment, list[Point] | None] = {
            segment: list(self._cuts.get(segment, ())) for segment in touched
        }
        for wall in old:
            changes.update(dict.fromkeys(wall.segments))
        return changes

    def _find(
        self, old: list[Wall], new: list[Wall], max_crossings: int | None
    ) -> list[tuple[Wall, Wall, _Contact]]:
        """Swap the walls in the index and list the contacts of the new ones, within the limit."""
        index = self._index
        crossings, effort = self._crossings, self._effort
        seen = set()
        for wall in old:
            index.discard(wall)
            seen.add(wall)
            for other, (_, count, cost) in self._contacts[wall].items():
                if other not in seen:
                    crossings -= count
                    effort -= cost

        most_crossings = most_effort = inf
        if max_crossings is not None:
            budget = _EFFORT_PER_WALL * (len(self.walls) + len(new) - len(old))
            budget += _EFFORT_PER_CROSSING * max_crossings + _LEAST_EFFORT
            # A design that is over the limit already may still be edited, and tidied up.
            most_crossings = max(max_crossings, self._crossings)
            most_effort = max(budget, self._effort)
        most_examined = index.examined + _BOXES_PER_EFFORT * most_effort
        found = []
        for wall in new:
            if not wall.segments:
                continue
            for other in index.search(wall.box):
                contact = _contact(wall, other)
                found.append((wall, other, contact))
                crossings += contact[1]
                effort += contact[2]
            index.add(wall, wall.box)
            if crossings > most_crossings or effort > most_effort or index.examined > most_examined:
                self._restore_index(old, new)
                if crossings > most_crossings:
                    raise TooLarge(f"walls may cross or overlap in at most {max_crossings} places")
                raise TooLarge("too many walls are heaped on one spot to look for their crossings")
        self._crossings, self._effort = crossings, effort
        return found

    def _restore_index(self, old: list[Wall], new: list[Wall]) -> None:
        for wall in new:
            self._index.discard(wall)
        for wall in old:
            if wall.segments:
                self._index.add(wall, wall.box)

    def _count(self, cuts: Sequence[_Cut], step: int, touched: dict[Segment, None]) -> None:
        for segment, point in cuts:
            touched[segment] = None
            counts = self._cuts.setdefault(segment, {})
            counts[point] = counts.get(point, 0) + step
            if not counts[point]:
                del counts[point]
                if not counts:
                    del self._cuts[segment]
