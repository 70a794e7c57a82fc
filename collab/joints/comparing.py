"""Tells from versions of the same walls what was done to them."""

from collections.abc import Iterable
from math import dist
from typing import Literal

from collab.geometry.points import TOLERANCE
from collab.joints.lines import IN_LINE, TIPS, Line, around
from collab.joints.moves import straight_run
from collab.joints.scene import End, Scene
from collab.joints.shifting import SHALLOWEST_RAIL

_ROUNDING = 1e-3

LineChange = Literal["kept", "shifted", "turned"]
"""What a side did to a wall's line: at most stretched it, moved it parallel, or turned it."""

Trouble = tuple[str, str]
"""What is reported as a clash, by its keys. Mostly two walls that came apart or passed."""


def has_moved(base: Scene, side: Scene, end: End) -> bool:
    return dist(base.point(end), side.point(end)) > _ROUNDING


def line_change(old: Line, new: Line) -> LineChange:
    first, last = old.offset_of(new.a), old.offset_of(new.b)
    if abs(first - last) > TOLERANCE:
        return "turned"
    return "shifted" if abs(first) > TOLERANCE else "kept"


def has_bend_of(one: Line, other: Line) -> bool:
    expected = one.with_ends(other.a, other.b).c
    if expected is None or other.c is None:
        return expected is other.c
    return dist(expected, other.c) <= TOLERANCE


def was_shifted(old: Line, new: Line) -> bool:
    return line_change(old, new) == "shifted"


def was_carried(base: Scene, side: Scene, others: Scene, key: str) -> bool:
    """Whether a wall has only followed walls that `others` has, and was not itself moved."""
    old, new = base.get(key), side.get(key)
    if not (old and new and has_bend_of(old, new)):
        return False
    if line_change(old, new) == "shifted":
        run = (wall for wall in straight_run(side, key) if others.get(wall) and base.get(wall))
        return any(line_change(base[wall], side[wall]) == "shifted" for wall in run)
    kept = {(joint.end, joint.host) for joint in side.joints(key)}
    following = {
        joint.end
        for joint in base.joints(key)
        if (joint.end, joint.host) in kept and others.get(joint.host)
        if side[joint.host] != base[joint.host]
    }
    return all(End(key, t) in following or not has_moved(base, side, End(key, t)) for t in TIPS)


def passed_walls(edit: Scene, head: Scene, result: Scene, moved: Iterable[str]) -> list[Trouble]:
    """Facing walls that each side moved, and that have met or passed each other only in the result.

    Each pair has the head's wall first.
    """
    found, scenes = [], (edit, head, result)
    for key in moved:
        if not all(scene.get(key) for scene in scenes) or not was_shifted(head[key], result[key]):
            continue
        line = result[key]
        for other, at_head in head.near(around((head[key].box, line.box))):
            if other == key or line.steepness(at_head) > SHALLOWEST_RAIL:
                continue
            if not all(scene.get(other) for scene in scenes) or edit[other] == at_head:
                continue
            first, last = sorted(line.along(result[other].at(tip)) for tip in TIPS)
            one, two, both = (scene[key].offset_of(scene[other].point_at(0.5)) for scene in scenes)
            if min(last, line.length) - max(first, 0) > IN_LINE:
                if min(one, two) > IN_LINE >= both or max(one, two) < -IN_LINE <= both:
                    found.append((other, key))
    return found
