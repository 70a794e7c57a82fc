"""Two edits of the same walls become one, in which the joints of both hold.

`base` is what both started from, `edit` is one outcome and `head` the other. Each corner goes
where the side that moved it put it. Where both did, the walls that they moved say where it is.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import NamedTuple

from collab.geometry.points import TOLERANCE, Point
from collab.joints.comparing import LineChange, has_bend_of, has_moved, line_change
from collab.joints.lines import TIPS, Line, coincide, tidy
from collab.joints.required import Required
from collab.joints.scene import End, Joint, Scene
from collab.joints.shifting import SHALLOWEST_RAIL
from collab.joints.solver import Solver


class Combined(NamedTuple):
    lines: dict[str, Line]
    """The walls that may differ from the head's."""
    conflicts: list[str]
    """The walls that the two sides want in different places."""
    parted: list[Joint]


class _Move(NamedTuple):
    """What one side did to a corner."""

    side: Scene
    to: Point
    shifted: set[str]
    turned: set[str]
    is_drag: bool
    """Someone dragged the corner itself. It did not just follow a moved wall."""


def combine(
    base: Scene,
    edit: Scene,
    head: Scene,
    changed: Iterable[str],
    edit_wins: Callable[[str], bool],
    shortest: float = 0.0,
    *,
    drags_win: bool = True,
) -> Combined:
    """`changed` are the walls in which `edit` differs from `base`. Those that it lacks are removed.

    A wall that only the combination would make shorter than `shortest` stays as the head has it.
    With `drags_win`, a dragged corner prevails over a move of its wall, whichever side made it.
    """
    return _Combination(base, edit, head, sorted(changed), edit_wins, drags_win).result(shortest)


class _Combination:
    def __init__(
        self,
        base: Scene,
        edit: Scene,
        head: Scene,
        changed: list[str],
        edit_wins: Callable[[str], bool],
        drags_win: bool,
    ) -> None:
        self._base, self._edit, self._head = base, edit, head
        self._changed = changed
        self._edit_wins, self._drags_win = edit_wins, drags_win
        self._conflicts: dict[str, None] = {}
        self._inherited: dict[str, Line | None] = {}
        start = head.changed({key: self._starting_line(key) for key in changed})
        self._required = Required(base, edit, head, start, edit_wins)
        self._solver = Solver(start, self._required.joints)

    def result(self, shortest: float) -> Combined:
        solver, done = self._solver, set[End]()
        walls = [key for key in self._changed if solver.scene.get(key)]
        for key in walls:
            for tip in TIPS:
                if (end := End(key, tip)) in done:
                    continue
                if self._is_left_to_the_head(end):
                    solver.put(end, solver.point(end))
                else:
                    corner = solver.corner(end)
                    done.update(corner)
                    self._place(corner)
                    walls += (
                        e.wall for e in corner if e.wall != key and self._inherited_line(e.wall)
                    )
        for key in list(solver.placed):
            if self._has_collapsed(key, shortest):
                self._keep_length(key)
            self._keep_control_point(key)
        parted = solver.settle()
        parted += self._required.lost(self._changed, solver.result())
        return Combined(solver.placed, list(self._conflicts), parted)

    def _is_left_to_the_head(self, end: End) -> bool:
        """Whether the edit has not moved this end, and it starts where the head has it."""
        base, edit, head = (scene.get(end.wall) for scene in (self._base, self._edit, self._head))
        if not (base and edit and head):
            return False
        return base.at(end.tip) == edit.at(end.tip) and head.at(end.tip) == self._solver.point(end)

    def _starting_line(self, key: str) -> Line | None:
        """The wall with the curve that it is to have. Its ends are placed later."""
        base, edit, head = (scene.get(key) for scene in (self._base, self._edit, self._head))
        if not (base and edit and head):
            return edit
        if head == base or edit == base:
            return edit if head == base else head
        if base.c and edit.c and head.c and base[:2] not in (edit[:2], head[:2]):
            # Editors differ in how a curve follows its ends. The sum is right for each of them.
            a, b = (_sum(base.at(tip), edit.at(tip), head.at(tip)) for tip in TIPS)
            return Line(a, b, _sum(base.c, edit.c, head.c))
        if has_bend_of(base, edit) or has_bend_of(edit, head):
            return head
        return edit if has_bend_of(base, head) or self._settle_conflict([key]) else head

    def _keep_control_point(self, key: str) -> None:
        """Where both sides moved a curve's ends and neither its `c`, that stays."""
        base, edit, head = (scene.get(key) for scene in (self._base, self._edit, self._head))
        if base and base.c and all(s and s != base and s.c == base.c for s in (edit, head)):
            self._solver.place(key, self._solver.line(key)._replace(c=base.c))

    def _has_collapsed(self, key: str, shortest: float) -> bool:
        sides = self._edit.get(key), self._head.get(key)
        is_short = self._solver.line(key).length < shortest
        return is_short and bool(sides[1]) and all(s.length >= shortest for s in sides if s)

    def _keep_length(self, key: str) -> None:
        """Keep a wall that would collapse as the head has it.

        The moved wall that would have shrunk it leaves the corner, and ends on its length instead.
        """
        solver, line = self._solver, self._head[key]
        for tip in TIPS:
            corner = solver.corner(End(key, tip))
            stepping = [
                end
                for end in corner
                if end.wall in solver.leading and end.wall != key
                if line.holds(point := solver.point(end)) and not coincide(point, line.at(tip))
            ]
            solver.released.update(stepping)
            solver.put_corner([end for end in corner if end not in stepping], line.at(tip))

    def _place(self, corner: list[End]) -> None:
        originals = self._original_ends(corner)
        moves = [
            m for side in (self._edit, self._head) if (m := self._move(side, originals, corner))
        ]
        move = moves[0] if moves else None
        if len(moves) == 2:
            move = self._prevailing(moves[0], moves[1], originals)
            if move.is_drag:
                self._required.leave_hosts(originals, move.side)
        anchor = (originals or corner)[0]
        side = move.side if move else self._head if self._head.get(anchor.wall) else self._edit
        point = move.to if move else side.point(anchor)
        targets = self._target_lines(corner, originals, move)
        self._solver.leading.update(targets)
        if any(abs(line.offset_of(point)) > TOLERANCE for line in targets.values()):
            point = self._on_target_lines(point, targets, corner, originals)
            self._solver.put_corner(corner, point)
            return
        for end in corner:
            own = side.point(end) if side.get(end.wall) else point
            self._solver.put(end, own if coincide(own, point) else point)

    def _original_ends(self, corner: list[End]) -> list[End]:
        """The ends that made the corner in `base`. The others were drawn or dragged onto it."""
        base, sides = self._base, (self._edit, self._head)
        groups: dict[Point, list[End]] = defaultdict(list)
        for end in sorted(corner):
            if all(scene.get(end.wall) for scene in (base, *sides)):
                point = base.point(end)
                groups[next((at for at in groups if coincide(at, point)), point)].append(end)

        def is_destination(point: Point) -> bool:
            return any(
                not has_moved(base, side, groups[point][0]) and coincide(side.point(end), point)
                for side in sides
                for other, ends in groups.items()
                if other != point
                for end in ends
            )

        best = max(groups, key=lambda at: (is_destination(at), len(groups[at])), default=None)
        return groups[best] if best else []

    def _move(self, side: Scene, originals: list[End], corner: list[End]) -> _Move | None:
        if not (originals and has_moved(self._base, side, originals[0])):
            return None
        other = self._head if side is self._edit else self._edit
        if self._was_taken_off(originals[0], other, side):
            return None  # This side moved a corner that the end no longer belongs to.
        changes = {end.wall: self._line_change(side, end.wall) for end in originals}
        shifted = {key for key, change in changes.items() if change == "shifted"}
        turned = {key for key, change in changes.items() if change == "turned"}
        is_drag = bool(turned) and not shifted and not self._was_carried(side, corner)
        return _Move(side, side.point(originals[0]), shifted, turned, is_drag)

    def _was_taken_off(self, end: End, by: Scene, other: Scene) -> bool:
        """Whether one side took the end off a corner that the other side left whole."""
        return has_moved(self._base, by, end) and any(
            by.get(joint.host)
            and other.get(joint.host)
            and not has_moved(self._base, by, companion := End(joint.host, joint.meets))
            and coincide(other.point(end), other.point(companion))
            for joint in self._base.joints(end.wall)
            if joint.end == end and joint.meets
        )

    def _was_carried(self, side: Scene, corner: list[End]) -> bool:
        """Whether the corner followed a wall that it lies on, or one that only this side has."""
        hosts = [key for key in self._solver.hosts(corner) if side.get(key) and self._base.get(key)]
        removed = (
            joint.host
            for end in corner
            for joint in side.joints(end.wall)
            if joint.end == end and self._base.get(joint.host) and not self._head.get(joint.host)
        )
        return any(self._line_change(side, key) != "kept" for key in hosts) or any(
            self._line_change(side, key) == "shifted" for key in removed
        )

    def _prevailing(self, edit: _Move, head: _Move, originals: list[End]) -> _Move:
        """Of two moves of a corner, the one to apply. Shifted walls may still adjust its point."""
        if coincide(edit.to, head.to):
            return head
        if edit.is_drag != head.is_drag:
            # As if the wall had moved first, and the corner been dragged afterwards.
            drag, other = (edit, head) if edit.is_drag else (head, edit)
            if not (contested := sorted(drag.turned & other.shifted)):
                return drag
            winner = edit if self._settle_conflict(contested) else head
            return drag if self._drags_win else winner
        if edit.is_drag:
            contested = sorted(edit.turned | head.turned)
        elif bool(edit.shifted) != bool(head.shifted):
            return head if edit.shifted else edit
        elif edit.shifted and edit.shifted.isdisjoint(head.shifted):
            # The moves add up. If each kept the other's wall straight, they cross just there.
            to = _sum(self._base.point(originals[0]), edit.to, head.to)
            return edit._replace(to=to, turned=edit.turned | head.turned)
        elif edit.shifted:
            contested = [key for key in sorted(edit.shifted & head.shifted) if self._differs(key)]
        else:
            is_free = not self._solver.hosts(originals)
            contested = [end.wall for end in originals] if is_free else []
        return edit if not contested or self._settle_conflict(contested) else head

    def _settle_conflict(self, keys: list[str]) -> bool:
        self._conflicts.update(dict.fromkeys(keys))
        return self._edit_wins(keys[0])

    def _target_lines(
        self, corner: list[End], originals: list[End], move: _Move | None
    ) -> dict[str, Line]:
        """The lines that the corner must lie on, because a side moved a wall there."""
        targets = {}
        for key, _ in originals:
            sides = [s for s in (self._edit, self._head) if self._line_change(s, key) == "shifted"]
            if len(sides) == 2:
                wins = self._differs(key) and self._settle_conflict([key])
                sides = sides[:1] if wins else sides[1:]
            if sides and not (move and (move.is_drag or move.shifted) and key in move.turned):
                targets[key] = sides[0][key]
        for key, _ in corner if not (move and move.is_drag) else ():
            if key not in targets and (line := self._shifted_by_one(key)):
                targets[key] = line
            elif line := self._inherited_line(key):
                old = self._solver.scene[key]
                if not any(old.is_in_line(self._base[end.wall]) for end in originals):
                    targets[key] = line
        return targets

    def _shifted_by_one(self, key: str) -> Line | None:
        """The wall's new line, if one side shifted it and the other at most stretched it."""
        sides = self._edit, self._head
        if not all(scene.get(key) for scene in (self._base, *sides)):
            return None
        lines = {self._line_change(side, key): side[key] for side in sides}
        return lines.get("shifted") if "kept" in lines else None

    def _on_target_lines(
        self, point: Point, targets: dict[str, Line], corner: list[End], originals: list[End]
    ) -> Point:
        first = next(iter(targets.values()))
        for lines in (
            list(targets.values()),
            [self._latest(end.wall) for end in originals if end.wall not in targets],
            [self._latest(end.wall) for end in corner if end.wall not in targets],
        ):
            rails = [line for line in lines if line in targets.values() or not line.is_curved]
            rail = max(rails, key=lambda line: round(first.steepness(line), 6), default=None)
            if rail and first.steepness(rail) > SHALLOWEST_RAIL:
                return first.meet(rail) or point
        return first.foot(point)

    def _inherited_line(self, key: str) -> Line | None:
        """The line for a new wall that continues a wall which the other side has shifted."""
        if key not in self._inherited:
            self._inherited[key] = None
            if not self._base.get(key):
                own, other = self._edit, self._head
                if not own.get(key):
                    own, other = other, own
                if (wall := self._continued(own, other, key)) and self._line_change(
                    own, wall
                ) == "kept":
                    if self._line_change(other, wall) == "shifted":
                        self._inherited[key] = other[wall]
        return self._inherited[key]

    def _continued(self, own: Scene, other: Scene, key: str) -> str | None:
        """The nearest wall in line with a new one that both sides have from the base."""
        run = [key]
        for wall in run:
            if self._base.get(wall) and other.get(wall):
                return wall
            for joint in own.joints(wall):
                neighbour = joint.host if joint.end.wall == wall else joint.end.wall
                if neighbour not in run and own[key].is_in_line(own[neighbour]):
                    run.append(neighbour)
        return None

    def _latest(self, key: str) -> Line:
        """The edit's line for the wall if the edit added, shifted or turned it; else the head's."""
        edit, head = self._edit.get(key), self._head.get(key)
        if edit and (
            not head or (self._base.get(key) and self._line_change(self._edit, key) != "kept")
        ):
            return edit
        return self._head[key]

    def _differs(self, key: str) -> bool:
        return abs(self._edit[key].offset_of(self._head[key].a)) > TOLERANCE

    def _line_change(self, side: Scene, key: str) -> LineChange:
        return line_change(self._base[key], side[key])


def _sum(base: Point, edit: Point, head: Point) -> Point:
    """The point after both sides' moves of it."""
    return tidy((edit[0] + head[0] - base[0], edit[1] + head[1] - base[1]), head)
