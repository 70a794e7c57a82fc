"""Recognises one stretch of wall in two versions of a design, though it was split or reversed."""

from collections.abc import Sequence
from itertools import count
from math import dist
from typing import NamedTuple

from collab.geometry.points import snapped
from collab.joints.carried import opening_place
from collab.joints.lines import IN_LINE, TIPS, Line, Tip, coincide
from collab.joints.scene import End, Scene
from collab.joints.shifting import steepest

SHORTEST_PART = 1.0

_OTHER: dict[Tip, Tip] = {"a": "b", "b": "a"}


class Part(NamedTuple):
    key: str
    line: Line
    """In the direction of the whole."""
    is_reversed: bool = False
    is_gap: bool = False
    """A stretch between two parts that has been taken out. No wall has its key."""


def reversed_line(line: Line) -> Line:
    return Line(line.b, line.a, line.c)


def was_reversed(old: Scene, new: Scene, key: str) -> bool:
    """Whether the wall's a and b were swapped. One that swung round with its neighbours was not."""
    (ux, uy), (vx, vy) = old[key].direction, new[key].direction
    if ux * vx + uy * vy >= 0:
        return False

    def likeness(swapped: bool) -> list[int]:
        pairs = ((End(key, tip), End(key, _OTHER[tip] if swapped else tip)) for tip in TIPS)
        return list(map(sum, zip(*(_likeness(old, a, new, b) for a, b in pairs), strict=True)))

    return likeness(True) >= likeness(False)


def parts_of(whole: Scene, split: Scene, key: str, *, is_reversed: bool = False) -> list[Part]:
    """The parts that a wall of `whole` has in `split`, from a to b. One if it was not split."""
    was, line = whole[key], split[key]
    parts = [Part(key, reversed_line(line) if is_reversed else line, is_reversed)]
    for tip in TIPS:
        while True:
            last = parts[0 if tip == "a" else -1]
            end = End(last.key, _OTHER[tip] if last.is_reversed else tip)
            point = split.point(end)
            if coincide(point, was.at(tip)) or not is_well_within(was, was.nearest(point)[0]):
                break
            part = _next_part(whole, split, end, tip, parts)
            more = [part] if part else _beyond_a_gap(whole, split, key, tip, parts)
            if not more:
                break
            # A wall that still ends on the same neighbour was shortened, and another drawn on.
            hosts = _hosts(whole, End(key, tip)) & _hosts(split, end)
            if any(not was.is_in_line(whole[host]) for host in hosts):
                break
            parts = more + parts if tip == "a" else parts + more
    return parts


def joined(lines: Sequence[Line]) -> tuple[Line, list[float]] | None:
    """The line that these were cut from and the parameter of each cut, if there is such a line."""
    whole, cuts = lines[0], list[float]()
    for line in lines[1:]:
        if whole.c and line.c:  # The tangents at a cut are as long as the parts' shares.
            first, second = dist(whole.c, whole.b), dist(line.a, line.c)
        else:
            first, second = dist(whole.a, whole.b), dist(line.a, line.b)
        if bool(whole.c) != bool(line.c) or not (first and second and coincide(whole.b, line.a)):
            return None
        t, (x, y), c = first / (first + second), whole.a, whole.c
        whole = Line(whole.a, line.b, c and snapped(x + (c[0] - x) / t, y + (c[1] - y) / t))
        if dist(whole.point_at(t), line.a) > IN_LINE:
            return None
        cuts = [*(cut * t for cut in cuts), t]
    return whole, cuts


def rail_at(scene: Scene, part: Part, following: Part) -> str | None:
    """A third wall that meets two parts where one ends and the next begins, if there is one."""
    keys = [key for key, _ in scene.through(part.line.b) if key not in (part.key, following.key)]
    return steepest(scene, part.line, keys)


def carried_cut(t: float, old: Line, new: Line, rail: Line | None) -> float:
    """Where a cut lies on another version of its line. It slides along a wall that ends at it."""
    point = old.point_at(t)
    if dist(new.point_at(t), point) < 1e-3:
        return t
    if rail and not new.is_curved and (hit := rail.hit(new, point)):
        return new.nearest(hit)[0]
    return opening_place(t, 0, old, new)


def is_well_within(line: Line, t: float) -> bool:
    return min(t, 1 - t) * line.length >= SHORTEST_PART


def _next_part(whole: Scene, split: Scene, end: End, tip: Tip, parts: list[Part]) -> Part | None:
    taken, lines = {part.key for part in parts}, [part.line for part in parts]
    for joint in split.joints(end.wall):
        if joint.end == end and joint.meets and not (joint.host in taken or whole.get(joint.host)):
            is_reversed = joint.meets == tip
            line = reversed_line(joint.line) if is_reversed else joint.line
            if joined([line, *lines] if tip == "a" else [*lines, line]):
                return Part(joint.host, line, is_reversed)
    return None


def _beyond_a_gap(whole: Scene, split: Scene, key: str, tip: Tip, parts: list[Part]) -> list[Part]:
    """The nearest new wall further along the old one, and the gap before it, from a to b."""
    was, found = whole[key], []
    point = parts[0].line.a if tip == "a" else parts[-1].line.b
    names = (f"{key[:24]}-gap{number}" for number in count(len(parts)))
    name = next(name for name in names if not (whole.get(name) or split.get(name)))
    for other, line in split.near(was.box):
        if whole.get(other):
            continue
        is_reversed = was.nearest(line.a)[0] > was.nearest(line.b)[0]
        part = Part(other, reversed_line(line) if is_reversed else line, is_reversed)
        ends = (part.line.b, point) if tip == "a" else (point, part.line.a)
        first, last = (was.nearest(end)[0] for end in ends)
        if first < last and is_well_within(was, first) and is_well_within(was, last):
            gap = Part(name, was.part(first, last).with_ends(*ends), is_gap=True)
            row = [part, gap, *parts] if tip == "a" else [*parts, gap, part]
            if joined([each.line for each in row]):
                found.append((last - first, row[:2] if tip == "a" else row[-2:]))
    return min(found)[1] if found else []


def _likeness(old: Scene, old_end: End, new: Scene, new_end: End) -> tuple[int, int]:
    """How many walls both ends lie on, and whether they are at one point."""
    shared = _hosts(old, old_end) & _hosts(new, new_end)
    return len(shared), coincide(old.point(old_end), new.point(new_end))


def _hosts(scene: Scene, end: End) -> set[str]:
    return {joint.host for joint in scene.joints(end.wall) if joint.end == end}
