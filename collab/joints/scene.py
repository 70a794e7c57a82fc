"""The walls of one design as they stand in some version of it, and the joints among them."""

from collections.abc import Callable, Iterable, Mapping
from math import dist
from typing import NamedTuple

from msgspec import Struct

from collab.geometry.index import BoxIndex
from collab.geometry.points import TOLERANCE, Box, Point
from collab.joints.lines import TIPS, Line, Tip, touch

_A, _B = TIPS
_FEW = 48
"""Up to this many walls, looking at each is quicker than building an index."""


class End(NamedTuple):
    wall: str
    tip: Tip

    @property
    def opposite(self) -> "End":
        return End(self.wall, "b" if self.tip == "a" else "a")


class Joint(Struct, frozen=True, gc=False):
    end: End
    host: str
    meets: Tip | None
    """The host's own end, where the joint is a corner."""
    line: Line
    """The host, as it was when the end lay on it."""


class Overlay:
    """Walls that were added, moved or (None) removed."""

    def __init__(self) -> None:
        self.lines: dict[str, Line | None] = {}
        self._boxes: dict[str, Box] = {}
        self._index: BoxIndex[str] | None = None
        self._unindexed: dict[str, Line | None] = {}
        """Many overlays are never searched, so boxes wait for the first search."""

    def update(self, lines: Mapping[str, Line | None]) -> None:
        self.lines.update(lines)
        self._unindexed.update(lines)

    def search(self, box: Box) -> list[str]:
        if self._unindexed:
            self._catch_up()
        if self._index:
            return self._index.search(box)
        return [key for key, own in self._boxes.items() if touch(own, box)]

    def _catch_up(self) -> None:
        lines, self._unindexed = self._unindexed, {}
        if self._index is None and len(self.lines) > _FEW:
            self._index, lines = BoxIndex(), self.lines
        for key, line in lines.items():
            if self._index:
                self._index.discard(key)
                if line:
                    self._index.add(key, line.box)
            elif line:
                self._boxes[key] = line.box
            else:
                self._boxes.pop(key, None)


class Scene:
    """Looks only at the walls that it is asked about, so the size of a design costs nothing."""

    def __init__(
        self, read: Callable[[str], Line | None], search: Callable[[Box], Iterable[str]]
    ) -> None:
        self._read = read
        self.keys_near = search
        self._lines: dict[str, Line | None] = {}
        self._joints: dict[str, list[Joint]] = {}

    @classmethod
    def of(cls, lines: Mapping[str, Line | None]) -> "Scene":
        return cls(lambda _: None, lambda _: ()).changed(lines)

    def changed(self, lines: Mapping[str, Line | None]) -> "Scene":
        """This scene with some walls added, moved or (None) removed."""
        if not lines:
            return self
        overlay = Overlay()
        overlay.update(lines)
        return self.under(overlay)

    def under(self, overlay: Overlay) -> "Scene":
        lines = overlay.lines

        def search(box: Box) -> list[str]:
            return overlay.search(box) + [key for key in self.keys_near(box) if key not in lines]

        return Scene(lambda key: lines[key] if key in lines else self.get(key), search)

    def remembering(self, found: tuple[dict[str, Line | None], dict[str, list[Joint]]]) -> "Scene":
        """Use these caches of lines and joints, which scenes of the very same walls can share."""
        self._lines, self._joints = found
        return self

    def get(self, key: str) -> Line | None:
        if key not in self._lines:
            self._lines[key] = self._read(key)
        return self._lines[key]

    def __getitem__(self, key: str) -> Line:
        line = self._lines.get(key) or self.get(key)
        assert line, key
        return line

    def point(self, end: End) -> Point:
        return self[end.wall].at(end.tip)

    def near(self, box: Box) -> list[tuple[str, Line]]:
        """Sorted by key, so that no result depends on the order in which walls were indexed."""
        return [(key, line) for key in sorted(self.keys_near(box)) if (line := self.get(key))]

    def through(self, point: Point) -> list[tuple[str, Line]]:
        x, y = point
        nearby = self.near((x - TOLERANCE, y - TOLERANCE, x + TOLERANCE, y + TOLERANCE))
        return [(key, line) for key, line in nearby if line.holds(point)]

    def joints(self, key: str) -> list[Joint]:
        """The joints of the wall's own ends, and of other walls' ends that lie on it."""
        if key not in self._joints:
            found = self._joints[key] = []
            if line := self.get(key):
                for other, other_line in self.near(line.box):
                    if other != key:
                        _add_joints(found, key, line, other, other_line)
                        _add_joints(found, other, other_line, key, line)
        return self._joints[key]

    def is_free(self, end: End) -> bool:
        return all(joint.end != end for joint in self.joints(end.wall))


def _add_joints(found: list[Joint], key: str, line: Line, host: str, host_line: Line) -> None:
    a, b, _ = host_line
    for tip, point in ((_A, line.a), (_B, line.b)):
        if dist(point, a) <= TOLERANCE:
            found.append(Joint(End(key, tip), host, "a", host_line))
        elif dist(point, b) <= TOLERANCE:
            found.append(Joint(End(key, tip), host, "b", host_line))
        elif host_line.holds(point):
            found.append(Joint(End(key, tip), host, None, host_line))
