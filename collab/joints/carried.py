"""Where the things that stand on a wall go when it moves."""

from math import dist

from collab.geometry.points import Point
from collab.joints.lines import IN_LINE, Line, coincide, tidy


def opening_place(t: float, width: float, old: Line, new: Line) -> float:
    """The `t` at which an opening stays where it stands while its wall stretches."""
    was, length = old.length, new.length
    if abs(length - was) < 1e-3 or old.is_point or new.is_point:
        return t
    at = old.distance_at(t)
    if coincide(old.a, new.a):
        to = at
    elif coincide(old.b, new.b):
        to = length - (was - at)
    elif not old.is_curved and old.steepness(new) * was <= IN_LINE:
        to = new.along(old.point_at(t))
    else:
        to = at * length / was
    # It is pushed along by an end that reaches it, but an overhang that it had is its own.
    margin = min(width / 2, length / 2, at, was - at)
    to = max(margin, min(to, length - margin))
    return t if abs(to - new.distance_at(t)) < 1e-3 else _on_wall(new.parameter_at(to))


def dimension_place(point: Point, walls: list[tuple[Line, Line, float]]) -> Point:
    """Where a dimension line's end goes, given each moved wall as it was, is, and its thickness.

    An end counts as on a wall within the wall's thickness of its centre line, so also on a face.
    """
    on = [wall for wall in walls if wall[0].distance_to(point) <= wall[2] + IN_LINE]
    for old, new, thickness in on:
        for start, end in ((old.a, new.a), (old.b, new.b)):
            if start != end and dist(start, point) <= thickness + IN_LINE:
                return _along_with(point, start, end)
    for old, new, _ in on:
        if not old.is_in_line(new, 1e-3):
            t, start = old.nearest(point)
            is_parallel = not old.is_curved and not new.is_curved and old.steepness(new) < 1e-4
            return _along_with(point, start, new.foot(start) if is_parallel else new.point_at(t))
    return point


def _on_wall(t: float) -> float:
    return round(max(0.0, min(1.0, t)), 9)


def _along_with(point: Point, start: Point, end: Point) -> Point:
    return tidy((point[0] + end[0] - start[0], point[1] + end[1] - start[1]), point)
