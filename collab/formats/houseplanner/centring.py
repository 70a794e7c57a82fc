"""A plan's walls as paths down the middle of their thickness, which is all the format has.

A wall whose `balance` is not a half moves aside, and no longer meets its neighbours. Each such
junction is joined again so that every face, and so every room, stays where it was.
"""

import cmath
from dataclasses import dataclass, replace

from shapely import STRtree

from collab.formats.houseplanner.vectors import TOUCH, distinct, is_parallel, position, run_to_line
from collab.formats.planar import as_line, bezier, cross, dot, spot, unit
from collab.plan.lenient import number
from collab.plan.values import Object

_HAIR = 3 * TOUCH
"""The shortest piece whose ends stay apart."""
_FLUSH = 2.5
"""Faces this many mm apart count as one, as they do for the areas."""
_NARROWINGS = 4


@dataclass(eq=False)
class Path:
    points: list[complex]
    thickness: float
    wall: Object | None
    """The plan's wall; None for a piece that only closes a junction."""


@dataclass(eq=False)
class _Drawn:
    wall: Object
    points: list[complex]
    thickness: float
    shift: float
    """How far the middle of the wall lies to the right of its line."""


@dataclass(frozen=True)
class _Arm:
    """A wall as it leaves a junction."""

    path: Path
    end: int | None
    """The index of the path's point here; None where the wall runs through."""
    direction: complex
    aside: float
    """How far the path lies to the right of the junction."""
    length: float

    @property
    def start(self) -> complex:
        """The point of the path abreast of the junction, measured from the junction."""
        return self.direction * 1j * self.aside

    def run_to(self, other: "_Arm") -> float | None:
        """How far along this arm the other's path is met, unless that is out of reach."""
        if is_parallel(self.direction, other.direction):
            return None
        run = run_to_line(self.start, self.direction, other.start, other.direction)
        back = run_to_line(other.start, other.direction, self.start, self.direction)
        # Walls nearly in line cross far away; joined there, one would stand in for the other.
        farthest = max(self.path.thickness, other.path.thickness)
        if dot(self.direction, other.direction) < -0.9 and max(abs(run), abs(back)) > farthest / 2:
            return None
        return run if run < self.length and back < other.length else None

    def end_at(self, node: complex, run: float) -> complex:
        """The point that far along the arm, to which its end is moved if it has one here."""
        point = node + self.start + self.direction * run
        if self.end is not None:
            self.path.points[self.end] = point
        return point

    def continues(self, other: "_Arm") -> bool:
        return dot(self.direction, other.direction) < -0.9 and self.run_to(other) is None

    def meets(self, *others: "_Arm") -> bool:
        return all(self.run_to(other) is not None for other in others)

    def side_of(self, other: "_Arm") -> int:
        return 1 if cross(self.direction, other.direction) > 0 else -1

    def faces(self, stem: "_Arm") -> tuple[float, float]:
        """How far the front and the back face lie from the junction, towards the stem."""
        middle = self.aside * self.side_of(stem)
        return middle + self.path.thickness / 2, middle - self.path.thickness / 2


def drawn_points(wall: Object) -> list[complex]:
    """The wall's line as the plan has it, a curve in straight steps."""
    a, b = position(wall.get("a")), position(wall.get("b"))
    if not isinstance(wall.get("c"), dict) or not wall["c"]:
        return distinct([a, b])
    return distinct(bezier(a, position(wall["c"]), b))


def centred(walls: list[Object]) -> list[Path]:
    drawn = [
        _Drawn(wall, points, thickness, thickness * (0.5 - number(wall.get("balance"), 0.5)))
        for wall in walls
        for thickness in [max(number(wall.get("thickness")), 0) * 10]
        if len(points := drawn_points(wall)) > 1
    ]
    if not any(each.shift for each in drawn):
        return [Path(each.points, each.thickness, each.wall) for each in drawn]
    tree = STRtree([as_line(each.points) for each in drawn])
    for _ in range(_NARROWINGS):
        paths = _joined(drawn, tree)
        crossed = _crossed(drawn, paths, tree)
        if not crossed:
            break
        for each in crossed:
            # The face nearer the drawn line stays; the other is inside the wall beside it.
            each.thickness -= abs(each.shift)
            each.shift /= 2
    for path in paths:
        path.points = distinct(path.points)
    return [path for path in paths if len(path.points) > 1]


def _joined(drawn: list[_Drawn], tree: STRtree) -> list[Path]:
    """A path for each wall, in their order, and then the pieces that close their junctions."""
    paths = [Path(_shifted(each.points, each.shift), each.thickness, each.wall) for each in drawn]
    done: set[tuple[int, int]] = set()
    for index, each in enumerate(drawn):
        for end in (0, -1):
            if (index, end) in done:
                continue
            node, arms = each.points[end], []
            for other in _walls_at(node, tree):
                found = _arms(paths[other], drawn[other].points, drawn[other].shift, node)
                done.update((other, arm.end) for arm in found if arm.end is not None)
                arms += found
            if len(arms) > 1 and any(abs(arm.aside) > TOUCH / 10 for arm in arms):
                paths += _rejoin(node, sorted(arms, key=lambda arm: cmath.phase(arm.direction)))
    return paths


def _walls_at(node: complex, tree: STRtree) -> list[int]:
    return sorted(map(int, tree.query(spot(node), "dwithin", TOUCH)))


def _crossed(drawn: list[_Drawn], paths: list[Path], tree: STRtree) -> set[_Drawn]:
    """The walls whose middles changed places, which turns the short wall between them round."""
    return {
        drawn[other]
        for each, path in zip(drawn, paths, strict=False)
        if dot(path.points[-1] - path.points[0], each.points[-1] - each.points[0]) < 0
        for end in (0, -1)
        for other in _walls_at(each.points[end], tree)
        if drawn[other] is not each and drawn[other].shift
    }


def _shifted(points: list[complex], shift: float) -> list[complex]:
    moved = []
    for index, point in enumerate(points):
        before = unit(point - points[index - 1]) if index else unit(points[1] - point)
        after = unit(points[index + 1] - point) if index + 1 < len(points) else before
        middle = unit(before + after)
        moved.append(point + middle * 1j * shift / max(dot(middle, after), 0.25))
    return moved


def _arms(path: Path, points: list[complex], shift: float, node: complex) -> list[_Arm]:
    arms = []
    for end, neighbour, side in ((0, points[1], shift), (-1, points[-2], -shift)):
        if abs(points[end] - node) <= TOUCH:
            reach = neighbour - points[end]
            arms.append(_Arm(path, end, unit(reach), side, abs(reach)))
    if arms:
        return arms
    here = spot(node)
    step = min(range(len(points) - 1), key=lambda i: as_line(points[i : i + 2]).distance(here))
    direction = unit(points[step + 1] - points[step])
    return [
        _Arm(path, None, direction, shift, abs(points[-1] - node)),
        _Arm(path, None, -direction, -shift, abs(points[0] - node)),
    ]


def _rejoin(node: complex, arms: list[_Arm]) -> list[Path]:
    """Move the arms' ends so that they meet, and return the pieces needed between them."""
    if len(arms) == 3 and all(arm.end is not None for arm in arms):
        for index, stem in enumerate(arms):
            right, left = arms[index - 2], arms[index - 1]
            if left.continues(right) and stem.meets(left, right):
                return _rejoin_tee(node, stem, left, right)
    if len(arms) == 4 and all(arm.end is not None for arm in arms):
        for ring in (arms, arms[::-1]):
            for index in range(2):
                if piece := _rejoin_crossing(node, *ring[index:], *ring[:index]):
                    return [piece]
    return _rejoin_neighbours(node, arms)


def _rejoin_neighbours(node: complex, arms: list[_Arm]) -> list[Path]:
    """Run each arm on until it has met the arms on both sides of it."""
    ends, apart = [], []
    for index, arm in enumerate(arms):
        before, after = arm.run_to(arms[index - 1]), arm.run_to(arms[(index + 1) % len(arms)])
        runs = [run for run in (before, after) if run is not None]
        ends.append(arm.end_at(node, min(runs, default=0)))
        if before is None:
            apart.append(index)
    # The arms form a ring, so they all hang together even with one link missing.
    links = [index for index in apart[1:] if arms[index].path is not arms[index - 1].path]
    return [Path([ends[index - 1], ends[index]], 0, None) for index in links]


def _rejoin_tee(node: complex, stem: _Arm, left: _Arm, right: _Arm) -> list[Path]:
    """Join a stem to two walls in line, whose faces may step in front and behind.

    The step in front hides in the stem's thickness; the one behind must stay at the junction.
    Where both step, a piece from the stem to the junction has one wall's front, the other's back.
    """
    front_step, back_step = _steps(left, right, stem)
    if back_step <= _FLUSH:
        return _rejoin_neighbours(node, [left, stem, right])
    under, beyond = (left, right) if (left.run_to(stem) or 0) > 0 else (right, left)
    if front_step > _FLUSH and (piece := _piece(node, under, stem, beyond)):
        inward, outward = piece
        _rejoin_neighbours(node, [under, stem, inward])
        pieces = [outward.path]
    else:
        _rejoin_neighbours(node, [stem, replace(under, end=None)])
        pieces, outward = [], under
    # The step keeps clear of the stem's end, which the room behind would take for its wall.
    run = min((outward.run_to(stem) or 0) - _HAIR, 0)
    return [*pieces, Path([outward.end_at(node, run), beyond.end_at(node, -run)], 0, None)]


def _rejoin_crossing(
    node: complex, near: _Arm, first: _Arm, far: _Arm, second: _Arm
) -> Path | None:
    """Join two walls in line to a stem on each side, if `first` is the nearer one to `near`.

    The step in each face hides in the stem on that side, with a piece from stem to stem.
    """
    if not (near.continues(far) and first.meets(near, far) and second.meets(near, far)):
        return None
    if max(_steps(near, far, first)) <= _FLUSH or not (piece := _piece(node, near, first, far)):
        return None
    inward, outward = piece
    start, end = outward.run_to(first), outward.run_to(second)
    if start is None or end is None or start - end < _HAIR:
        return None
    _rejoin_neighbours(node, [near, first, inward])
    _rejoin_neighbours(node, [outward, second, far])
    return outward.path


def _steps(one: _Arm, other: _Arm, stem: _Arm) -> list[float]:
    """How far apart the front faces of two arms in line are, and their back faces."""
    return [abs(a - b) for a, b in zip(one.faces(stem), other.faces(stem), strict=True)]


def _piece(node: complex, near: _Arm, stem: _Arm, far: _Arm) -> tuple[_Arm, _Arm] | None:
    """A path with the front of `far` and the back of `near`, as arms towards `far` and `near`."""
    front, back = far.faces(stem)[0], near.faces(stem)[1]
    if front < back:
        return None
    path, aside = Path([node, node], front - back, None), (front + back) / 2 * near.side_of(stem)
    return (
        _Arm(path, -1, -near.direction, -aside, far.length),
        _Arm(path, 0, near.direction, aside, near.length),
    )
