"""One author's moves of walls and corners. Each sets a solver up; its `settle` does the rest."""

from math import dist

from collab.geometry.points import TOLERANCE, Point
from collab.joints.lines import TIPS, Line, Tip, tidy
from collab.joints.scene import End, Scene
from collab.joints.solver import Solver

SHALLOWEST_RAIL = 0.2
"""The sine of an angle. A neighbour that meets a moved wall at less is turned, not stretched."""


def move_corner(scene: Scene, end: End, to: Point) -> Solver:
    """The corner leaves any wall that it lay on, unless the point is on that wall too."""
    moving = set(Solver(scene).corner(end))
    solver = Solver(
        scene, lambda key: [j for j in scene.joints(key) if j.meets or j.end not in moving]
    )
    for member in sorted(moving):
        solver.put(member, to)
    return solver


def bend_wall(scene: Scene, key: str, control: Point | None) -> Solver:
    solver = Solver(scene)
    solver.place(key, scene[key]._replace(c=control))
    return solver


def move_wall(
    scene: Scene, key: str, through: Point, *, alone: bool = False, rail: str | None = None
) -> Solver:
    """`rail` names a neighbour that must keep its direction, where not all of them can."""
    line, solver = scene[key], Solver(scene)
    ux, uy = line.direction
    across = Line(through, (through[0] + uy, through[1] - ux))
    start = (across.hit(line, through) or line.nearest(through)[1]) if line.is_curved else line.a
    offset = line.offset_of(through) - line.offset_of(start)
    if abs(offset) < 1e-4:
        return solver
    run = [key] if alone else straight_run(scene, key)
    solver.leading.update(run)
    done: set[End] = set()
    for wall in run:
        course = scene[wall].moved_by(uy * offset, -ux * offset)
        for tip in TIPS:
            if (end := End(wall, tip)) not in done:
                corner = solver.corner(end)
                done.update(corner)
                _shift_corner(solver, corner, course, rail)
    return solver


def set_length(scene: Scene, key: str, length: float, tip: Tip | None = None) -> Solver:
    line = scene[key]
    if tip is None:
        is_free = [scene.is_free(End(key, tip)) for tip in TIPS]
        tip = "a" if is_free == [True, False] else "b"
    (x, y), (to_x, to_y) = (line.a, line.b) if tip == "b" else (line.b, line.a)
    scale = length / line.length
    to = tidy((x + (to_x - x) * scale, y + (to_y - y) * scale), line.at(tip))
    hosts = [joint.host for joint in scene.joints(key) if joint.end == (key, tip)]
    if host := steepest(scene, line, hosts):
        return move_wall(scene, host, to, rail=key)
    return move_corner(scene, End(key, tip), to)


def straight_run(scene: Scene, key: str) -> list[str]:
    """The wall and those that continue it, which people see as one wall."""
    line, run = scene[key], {key: None}
    waiting = [key]
    for wall in waiting:
        for joint in scene.joints(wall):
            other = joint.host if joint.end.wall == wall else joint.end.wall
            if other not in run and line.is_in_line(scene[other]):
                run[other] = None
                waiting.append(other)
    return waiting


def steepest(scene: Scene, line: Line, keys: list[str]) -> str | None:
    """Of these walls, the one that is most nearly square to the line, if any crosses it at all."""
    steepness = {key: round(line.steepness(scene[key]), 6) for key in keys}
    crossing = [key for key in keys if steepness[key] > SHALLOWEST_RAIL]
    return max(crossing, key=steepness.__getitem__, default=None)


def _shift_corner(solver: Solver, corner: list[End], course: Line, preferred: str | None) -> None:
    """Take a corner of a moved wall to the wall's new line, along a neighbour: its rail."""
    scene, point = solver.scene, course.at(corner[0].tip)
    own = [end for end in corner if end.wall in solver.leading]
    others = [end for end in corner if end not in own]
    neighbours = [*solver.hosts(corner), *(end.wall for end in others)]
    straight = [k for k in neighbours if k not in solver.leading and not scene[k].is_curved]
    rail = steepest(scene, course, [key for key in straight if key == preferred])
    rail = rail or steepest(scene, course, straight)
    if rail is None:
        solver.put_corner(corner, point)
        return
    point = course.meet(scene[rail]) or point
    rails = [end for end in others if scene[rail].is_in_line(scene[end.wall])]
    left_behind = any(scene[corner[0].wall].is_in_line(scene[end.wall]) for end in others)
    beside = [key for key, line in scene.through(point) if scene[rail].is_in_line(line)]
    overtakes = len(rails) == len(others) > 1 and beside and not {*beside} & {*neighbours}
    if not (left_behind or overtakes):
        if rail in solver.hosts(corner) and not scene[rail].holds(point):
            solver.released.update(corner)
            point = point if beside else _beyond_host(solver, rail, course, point)
        solver.put_corner(corner, point)
        return
    # The corner stays, and the moved wall steps off it onto the rail, which grows if it must.
    growing = [] if beside else sorted(rails, key=lambda end: _reach(scene, end, point))[:1]
    solver.released.update(own, growing)
    solver.put_corner([*own, *growing], point)


def _beyond_host(solver: Solver, host: str, course: Line, point: Point) -> Point:
    """An end that runs off its host goes on along the next wall, or else the host grows."""
    scene = solver.scene
    ends = (End(key, tip) for key in straight_run(scene, host) for tip in TIPS)
    last = min(ends, key=lambda end: dist(scene.point(end), point))
    walls = (joint.host for joint in scene.joints(last.wall) if joint.end == last)
    if hits := [hit for key in walls if (hit := course.hit(scene[key], point))]:
        return min(hits, key=lambda hit: dist(hit, point))
    solver.released.add(last)
    solver.put_corner([last], point)
    return point


def _reach(scene: Scene, end: End, point: Point) -> float:
    """Lowest for a wall that gets to the point by growing, and not by turning about."""
    line = scene[end.wall]
    return line.length - dist(line.at("b" if end.tip == "a" else "a"), point)


def uncovered(scene: Scene, line: Line) -> list[Line]:
    """The stretches of a straight line along which no wall stands."""
    covers = []
    for _, other in scene.near(line.box):
        if line.is_in_line(other, TOLERANCE):
            covers.append(sorted((line.along(end), end) for end in (other.a, other.b)))
    parts, reached, start = [], 0.0, line.a
    for (low, first), (high, last) in [*sorted(covers), [(line.length, line.b)] * 2]:
        if min(low, line.length) - reached > TOLERANCE:
            parts.append(Line(start, first if low < line.length else line.b))
        if high > reached:
            reached, start = high, last
    return parts
