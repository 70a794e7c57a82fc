"""Where the walls go, once it is known which there are."""

from collections.abc import Iterable

from collab.editing.combining.sides import Conflicts, Sides
from collab.editing.following import walls_by_design
from collab.editing.following.rooms import shortest_wall
from collab.editing.state.sides import Variant
from collab.editing.state.versions import Versions
from collab.joints.combining import combine
from collab.joints.comparing import Trouble, passed_walls
from collab.joints.lines import Line
from collab.joints.scene import Scene
from collab.plan.values import ABSENT
from collab.plan.wall_lines import LINE_MEMBERS, line_members, line_of, point_of


def place_walls(
    sides: Sides, keys: Iterable[str], result: Variant, conflicts: Conflicts
) -> tuple[Variant, list[Trouble]]:
    placed: Versions = {}
    troubles = []
    for key, walls in walls_by_design(keys, sides.base, sides.edit).items():
        if sides.edit.home(key) and sides.head.home(key):
            design = _Design(key, sides, result, conflicts)
            troubles += design.place(walls, placed)
    return result.changed(placed), troubles


class _Design:
    def __init__(self, key: str, sides: Sides, result: Variant, conflicts: Conflicts) -> None:
        self._key, self._sides, self._result, self._conflicts = key, sides, result, conflicts

    def place(self, walls: list[str], placed: Versions) -> list[Trouble]:
        base, edit, head = self._scenes(walls)
        changed = [
            key
            for key in walls
            if base.get(key) != edit.get(key) and (head.get(key) or self._remains(key))
        ]
        policy, shortest = self._conflicts.policy, shortest_wall(self._result[self._key].element)
        combined = combine(
            base, edit, head, changed, policy.edit_wins, shortest, drags_win=policy.drags_win
        )
        for key in combined.conflicts:
            self._conflicts.note(key, *self._changed_by_both(key))
        for key, line in combined.lines.items():
            if self._remains(key):
                has_vanished = line.is_point and (old := head.get(key)) and not old.is_point
                wall = self._result[key]
                placed[key] = None if has_vanished else wall.with_members(self._members(key, line))
        passed = passed_walls(edit, head, head.changed(combined.lines), changed)
        return [(joint.end.wall, joint.host) for joint in combined.parted] + passed

    def _scenes(self, walls: list[str]) -> tuple[Scene, Scene, Scene]:
        """Adjust the base and the edit to the walls that survive."""
        base, edit, head = (side.scene(self._key) for side in self._sides)
        in_base: dict[str, Line | None] = {}
        in_edit: dict[str, Line | None] = {}
        for key in walls:
            if not self._remains(key):
                in_edit[key] = None if head.get(key) else edit.get(key)
            elif not (edit.get(key) and head.get(key)):
                in_base[key] = None  # As if the side that has it had drawn it.
            elif not base.get(key):  # Both added it. The loser's line serves as the base.
                edit_wins = edit[key] != head[key] and self._conflicts.note(key, "a", "b")
                in_base[key] = head[key] if edit_wins else edit[key]
        return base.changed(in_base), edit.changed(in_edit), head

    def _members(self, key: str, line: Line) -> dict[str, object]:
        """The members for this line. If the edit has the same line, its values are kept exactly."""
        members = line_members(self._result[key].element, line)
        if (edit := self._sides.edit.version(key)) and line_of(edit.element) == line:
            return {name: edit.element.get(name, ABSENT) for name in members}
        return members

    def _changed_by_both(self, key: str) -> list[str]:
        versions = [v.element if (v := side.version(key)) else {} for side in self._sides]
        points = {name: {point_of(v.get(name)) for v in versions} for name in LINE_MEMBERS}
        return [name for name in LINE_MEMBERS if len(points[name]) == 3] or ["a", "b"]

    def _remains(self, key: str) -> bool:
        return self._result.home(key) == (self._key, "walls")
