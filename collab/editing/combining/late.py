"""A patch whose base is behind is applied to the plan that its author saw, and then combined."""

from collections.abc import Callable, Sequence

from collab.editing.combining import combine
from collab.editing.combining.seen import AuthorsView
from collab.editing.combining.sides import EDIT_WINS
from collab.editing.combining.trial import Trial, has_moved
from collab.editing.following.rooms import shortest_wall
from collab.editing.patches.ops import Op
from collab.editing.patches.patcher import Patcher
from collab.editing.state.draft import Draft
from collab.editing.state.reconcile import realise
from collab.editing.state.sides import Current, Side
from collab.editing.state.versions import Version, changes_between
from collab.joints.comparing import Trouble
from collab.joints.lines import around
from collab.joints.scene import Scene
from collab.joints.solver import Solver
from collab.plan.kinds import WALL, wall_of
from collab.plan.rooms import wall_length
from collab.plan.wall_lines import line_members


class LatePatch:
    """Mends one command, and collects what is to be reported as clashes."""

    def __init__(self, draft: Draft, patcher: Patcher, view: AuthorsView) -> None:
        self.view = view
        self.overruled: list[tuple[str, ...]] = []
        """Elements on which others' work was lost. Each is its key, and perhaps its wall's."""
        self.troubles: list[Trouble] = []
        self.combined: set[str] = set()
        """The elements that `combine` has checked for conflicts."""
        self._draft, self._patcher = draft, patcher

    def apply(self, ops: Sequence[Op]) -> None:
        """Apply consecutive RFC 6902 ops. They are combined only if others have edited nearby."""
        trial = Trial(ops, self._draft, self._patcher, self.view)
        if trial.needs_combining():
            self._combine(trial)
        else:
            self.view.show(trial.changes)

    def preview(
        self, design: str, wall: str, solved: Solver, move: Callable[[Scene], Solver]
    ) -> Solver | None:
        """Run an action's `move` on the plan that its author saw. `solved` is its run at the head.

        None where the author saw those walls as they are.
        """
        moved = [wall, *solved.placed]
        box = around(line.box for key in moved for line in (solved.scene[key], solved.line(key)))
        if not self.view.has_unseen(box, moved):
            return None
        seen = self.view.side()
        if not (line := seen.scene(design).get(wall)) or line.is_point:
            return None
        solver = move(seen.scene(design))
        solver.settle()
        lines = solver.placed.items()
        walls = {key: (seen[key], line_members(seen[key].element, line)) for key, line in lines}
        self.view.show_instead(seen, {k: v.with_members(m) for k, (v, m) in walls.items()})
        return solver

    def _combine(self, trial: Trial) -> None:
        base, edit = trial.take_back()
        draft, head, own = self._draft, Current(self._draft), edit.versions
        result, conflicts, troubles, alignment = combine(base, edit, head, EDIT_WINS)
        trial.check_gone(edit, alignment.sides.head)
        for key in conflicts:
            self.overruled.append((key, wall_of(alignment.origins.get(key, key), head.home(key))))
        dropped = (key for key in own if own[key] and not result.version(key))
        self.overruled += ((k,) for k in dropped if changes_between(k, base.version(k), own[k]))
        self.troubles += troubles
        # What others did to a removed element may lie in those that it held, which the log tells.
        removed = {key for key in conflicts if not result.version(key)}
        self.combined |= result.versions.keys() - base.versions.keys() - removed
        self.view.show_instead(base.under, own)
        for key, version in result.versions.items():
            if version and version.kind is WALL and _was_solved(own.get(key), version, head):
                draft.solved.add(key)
        draft.written.update(result.versions.keys() - own.keys())
        realise(draft, result)


def _was_solved(written: Version | None, result: Version, head: Side) -> bool:
    """A wall that its author made too short goes, as it would have if the patch were on time."""
    if not written:
        return True
    design = head.version(result.parent)
    is_short = design and wall_length(written.element) < shortest_wall(design.element)
    return has_moved(written, result) and not is_short
