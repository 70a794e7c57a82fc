"""An edge of a terrace, a canopy or a cut-out that lies on a moved wall goes along."""

from collections.abc import Collection, Hashable, Iterator

from collab.editing.following.follower import Follower, Move, When
from collab.editing.following.roofs import is_gable
from collab.editing.state.versions import Version
from collab.geometry.points import Point, box_of, snap
from collab.joints.bodies import AGAINST, Shift
from collab.joints.lines import Line, around, tidy
from collab.joints.shifting import SHALLOWEST_RAIL
from collab.plan.kinds import SURFACE
from collab.plan.values import Object, is_number
from collab.plan.wall_lines import point_json, point_of

_Edges = list[tuple[str, list[int]]]
"""Pairs of a wall's key and the indexes of the surface's corners that lie along that wall."""


def _takes(surface: Object) -> bool:
    poly = surface.get("poly")
    return type(poly) is list and len(poly) > 2 and all(map(point_of, poly))


def _reach(move: Move, walls: Collection[str]) -> Collection[str]:
    return move.once(_edges)


def _edges(move: Move) -> dict[str, _Edges]:
    return move.fact(_edges_on_moved_walls, move.manner)


def _edges_on_moved_walls(move: Move, manner: Hashable) -> dict[str, _Edges]:
    found, boxes = {}, [shift.box for shift in move.shifts.values() if shift.is_moved]
    for surface in move.before.near(move.design, "surfaces", around(boxes)) if boxes else ():
        if _takes(surface):
            corners = [(point["x"], point["y"]) for point in surface["poly"]]
            edges = [
                (wall, edge)
                for wall, shift in move.shifts_near(box_of(corners), AGAINST).items()
                for edge in (_edges_on(shift, corners) if shift.is_moved else ())
            ]
            if edges and not is_gable(move, surface):  # A gable roof is fitted as a whole.
                found[surface["key"]] = edges
    return found


def _place(move: Move, version: Version) -> Version:
    poly = version.element["poly"]
    old = [(point["x"], point["y"]) for point in poly]
    new = list(old)
    for wall, edge in move.once(_edges).get(version.element["key"], ()):
        _move_edge(move.shifts[wall], edge, old, new)
    if new == old:
        return version
    moved = list(poly)
    for n, (at, to) in enumerate(zip(old, new, strict=True)):
        if to != at:
            new[n] = tidy(to, at)
            moved[n] = point_json(new[n], poly[n])
    for n, point in enumerate(poly):
        # A corner's control point bends the edge to the next, and goes with that edge's middle.
        m = (n + 1) % len(moved)
        for axis, name in enumerate(("cx", "cy")) if "cx" in point else ():
            by = (new[n][axis] - old[n][axis] + new[m][axis] - old[m][axis]) / 2
            if by and is_number(point.get(name)):
                moved[n] = moved[n] | {name: snap(point[name] + by)}
    return version.with_members({"poly": moved})


def _edges_on(shift: Shift, corners: list[Point]) -> Iterator[list[int]]:
    """The indexes of each run of corners that lies along the wall."""
    wall, count = shift.old, len(corners)
    low, high = wall.right - AGAINST, wall.left + AGAINST
    is_on = [low <= wall.line.offset_of(corner) <= high for corner in corners]
    for first in [n for n in range(count) if is_on[n] and not is_on[n - 1]] or [0] * all(is_on):
        run = [first]
        while is_on[(run[-1] + 1) % count] and len(run) < count:
            run.append((run[-1] + 1) % count)
        if wall.beside([corners[n] for n in run]) > AGAINST:
            yield run


def _move_edge(shift: Shift, edge: list[int], old: list[Point], new: list[Point]) -> None:
    """Move an edge with its wall. Its ends slide along the next edges, which do not turn."""
    wall, count = shift.old.line, len(old)
    ux, uy = shift.new.line.direction
    places, is_crushed = {}, False
    for n in edge:
        sides = [Line(new[m], new[n]) for m in ((n - 1) % count, (n + 1) % count) if m not in edge]
        rail = next((s for s in sides if shift.new.line.steepness(s) > SHALLOWEST_RAIL), None)
        way = rail.direction if rail else (uy, -ux)
        places[n] = shift.slide(new[n], way, wall.offset_of(old[n]))
        is_crushed |= rail is not None and rail.along(places[n]) < AGAINST
    if count == 3 or (is_crushed and count == 4):
        # It would only be scaled, or nothing would be left of it, so it goes along as a whole.
        places = {n: shift.carry(corner) for n, corner in enumerate(old)}
    for n, to in places.items():
        new[n] = to


FOLLOWER = Follower(SURFACE, (("poly",),), When.CARRY, _reach, _place, _takes)
