"""The joints that must hold when two edits combine: those of either, unless one broke them."""

from collections.abc import Callable, Iterable

from msgspec.structs import replace

from collab.joints.comparing import has_moved
from collab.joints.scene import End, Joint, Scene
from collab.joints.shifting import steepest

_Link = tuple[End, str]


class Required:
    def __init__(
        self,
        base: Scene,
        edit: Scene,
        head: Scene,
        remaining: Scene,
        edit_wins: Callable[[str], bool],
    ) -> None:
        self._base, self._edit, self._head = base, edit, head
        self._remaining = remaining
        self._edit_wins = edit_wins
        self._kept: dict[str, list[Joint]] = {}
        self._ruled_out: dict[str, list[Joint]] = {}
        self._winners: dict[End, tuple[Scene, set[str]] | None] = {}

    def joints(self, key: str) -> list[Joint]:
        if key not in self._kept:
            self._kept[key], self._ruled_out[key] = [], []
            for joint, side in self._wanted(key):
                kept = self._as_kept(joint, side)
                (self._kept if kept else self._ruled_out)[key].append(kept or joint)
        return self._kept[key]

    def leave_hosts(self, corner: list[End], side: Scene) -> None:
        """A corner that this side dragged does not go to walls that the other side slid it onto."""
        for end in corner:
            own = _hosts(side, end)
            for joint in self.joints(end.wall):
                if joint.end == end and not joint.meets and joint.host not in own:
                    for key in (end.wall, joint.host):
                        self._kept[key] = [each for each in self.joints(key) if each != joint]
                        self._ruled_out[key].append(joint)

    def lost(self, changed: Iterable[str], result: Scene) -> list[Joint]:
        """The joints that one side wanted, and that the other side's edit ruled out."""
        lost: list[Joint] = []
        for key in changed:
            self.joints(key)
            lost += (joint for joint in self._ruled_out[key] if result.get(joint.end.wall))
        return [joint for joint in lost if not _holds_anyway(joint, result)]

    def _wanted(self, key: str) -> list[tuple[Joint, Scene]]:
        """Each joint, and the side that has it as it is wanted."""
        old, ours, theirs = (_links(scene, key) for scene in (self._base, self._edit, self._head))
        wanted = []
        for link in {**theirs, **ours}:
            if link in old and not (link in ours and link in theirs):
                wanted += self._last_hold(link[0])
            elif link in ours and (link not in old or ours[link].meets != old[link].meets):
                wanted.append((ours[link], self._edit))
            else:
                wanted.append((theirs[link], self._head))
        return wanted

    def _last_hold(self, end: End) -> list[tuple[Joint, Scene]]:
        """Keep an end on one of its walls, if each side kept only joints that the other parted."""
        old, ours, theirs = (_hosts(scene, end) for scene in (self._base, self._edit, self._head))
        if not (ours and theirs and ours.isdisjoint(theirs) and ours | theirs <= old):
            return []
        hosts = sorted(filter(self._remaining.get, ours | theirs))
        if not (host := steepest(self._base, self._base[end.wall], hosts)):
            return []
        side = self._edit if host in ours else self._head
        return [(Joint(end, host, None, side[host]), side)]

    def _as_kept(self, joint: Joint, side: Scene) -> Joint | None:
        if not (self._remaining.get(joint.host) and self._remaining.get(joint.end.wall)):
            return None
        if self._is_overruled(joint.end, joint.host, side) or self._is_overrun(joint, side):
            return None
        if joint.meets and self._is_overruled(End(joint.host, joint.meets), joint.end.wall, side):
            return replace(joint, meets=None)  # No corner now, but it may still lie on the host.
        return joint

    def _is_overrun(self, joint: Joint, side: Scene) -> bool:
        """Whether the joint is an accident: a short wall was pushed until it overlapped another."""
        base, point = self._base, side.point(joint.end)
        if joint.meets or not base.get(joint.host) or not base.get(joint.end.wall):
            return False
        return (joint.end, joint.host) not in _links(base, joint.host) and any(
            key != joint.host and base.get(key) and joint.line.is_in_line(line)
            for key, line in side.through(point)
        )

    def _is_overruled(self, end: End, host: str, side: Scene) -> bool:
        """Whether both sides moved the end onto other walls, and this side loses."""
        if end not in self._winners:
            self._winners[end] = self._winner(end)
        winner = self._winners[end]
        return winner is not None and side is not winner[0] and host not in winner[1]

    def _winner(self, end: End) -> tuple[Scene, set[str]] | None:
        """If both sides took the end to other walls, the side that prevails and its walls."""
        base, sides = self._base, (self._edit, self._head)
        if not all(scene.get(end.wall) for scene in (base, *sides)):
            return None
        if not all(has_moved(base, scene, end) for scene in sides):
            return None
        old, ours, theirs = (_hosts(scene, end) for scene in (base, *sides))
        if not (old - ours and old - theirs) and old:
            return None  # One side only moved it along with what it was joined to.
        winner, won = (self._edit, ours) if self._edit_wins(end.wall) else (self._head, theirs)
        return (winner, won) if won or old else None


def _hosts(scene: Scene, end: End) -> set[str]:
    return {joint.host for joint in scene.joints(end.wall) if joint.end == end}


def _links(scene: Scene, key: str) -> dict[_Link, Joint]:
    return {(joint.end, joint.host): joint for joint in scene.joints(key)}


def _holds_anyway(joint: Joint, result: Scene) -> bool:
    """Whether the end lies on its host all the same, or on a wall that has taken its place."""
    others = result.through(result.point(joint.end))
    return any(
        key == joint.host or (key != joint.end.wall and joint.line.is_in_line(line))
        for key, line in others
    )
