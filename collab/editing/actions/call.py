"""What an action is given: its op, the draft, and ways to read the one and change the other."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from collab.editing.actions.storeys import same_move
from collab.editing.combining.frames import motion_of
from collab.editing.combining.late import LatePatch
from collab.editing.following import move_walls
from collab.editing.following.rooms import Consequences, shortest_wall
from collab.editing.patches.ops import Op
from collab.editing.patches.patcher import Patcher
from collab.editing.patches.paths import split
from collab.editing.state.draft import Draft
from collab.editing.state.events import Change
from collab.editing.state.moved import moved_elements
from collab.editing.state.recent import is_derived
from collab.editing.state.sides import Current
from collab.editing.state.versions import by_element
from collab.errors import BadPatch, BadPath, Invalid
from collab.geometry.points import Point, snapped
from collab.joints.comparing import Trouble, passed_walls
from collab.joints.lines import Line
from collab.joints.parts import Part, parts_of, was_reversed
from collab.joints.scene import Joint, Scene
from collab.joints.solver import Solver
from collab.plan.floors import floor_uses
from collab.plan.kinds import WALL, Kind
from collab.plan.motions import Motion
from collab.plan.schema import SANE
from collab.plan.values import ABSENT, Json, Object, pointer, show
from collab.plan.wall_lines import point_of


@dataclass
class Call:
    op: Op
    draft: Draft
    patcher: Patcher
    late: LatePatch | None
    """Set if others may have edited since the command's base."""
    memo: dict[str, Any]
    """A cache that lasts as long as the drag does."""
    consequences: Consequences
    options: Object = field(default_factory=dict)
    troubles: list[Trouble] = field(default_factory=list)
    previewed: bool = False

    @property
    def value(self) -> Json:
        if self.op.value is ABSENT:
            raise BadPatch(f'{self.op.op} needs "value"')
        return self.op.value

    def target(self, kind: Kind, *, less: int = 0) -> Object:
        """The element that the op's path names, without its last `less` segments."""
        segments = split(self.op.path)
        found, element = self.patcher.element_at(segments[: len(segments) - less])
        if found is not kind:
            what = f"{kind.name}'s a or b" if less else kind.name
            article = "an" if what[0] in "aeiou" else "a"
            raise BadPath(f"the path of {self.op.op} must name {article} {what}")
        return element

    def settle(self) -> None:
        """Let the rooms follow what the patch has done so far, so that they can be asked about."""
        self.consequences.settle()
        self.draft.derive()

    def wall(self, *, less: int = 0) -> tuple[Object, Scene, Line]:
        wall = self.target(WALL, less=less)
        scene = Current(self.draft).scene(self.design_of(wall["key"]))
        line = scene.get(wall["key"])
        if line is None or (line.is_point and not less):
            raise Invalid(f"{self.op.op} needs a wall with two usable ends")
        return wall, scene, line

    def parts(self, wall: str, scene: Scene) -> list[Part]:
        """The wall as its author saw it, from a to b. Others may have split or reversed it."""
        if self.late and not self.motion and self.late.view.has_unseen(scene[wall].box, [wall]):
            seen = self.late.view.side().scene(self.design_of(wall))
            if seen.get(wall):
                return parts_of(seen, scene, wall, is_reversed=was_reversed(seen, scene, wall))
        return [Part(wall, scene[wall])]

    def design_of(self, wall: str) -> str:
        home = self.draft.document.home(wall)
        assert home
        return home[0]

    def shortest(self, wall: str) -> float:
        return shortest_wall(self.draft.document.element(self.design_of(wall)))

    @cached_property
    def motion(self) -> Motion | None:
        """How others have moved, turned or mirrored the op's design since its author saw it."""
        if not (self.late and self.late.view.base < self.late.view.recent.last_sweep):
            return None
        head, (_, design) = Current(self.draft), self.patcher.element_at(split(self.op.path)[:4])
        return motion_of(design["key"], self.late.view.side(), head, head)

    def point(self, value: Json) -> Point:
        """The op's point, moved with the house if others have moved, turned or mirrored that."""
        point = checked_point(value)
        to = self.motion.point(complex(*point)) if self.motion else None
        return point if to is None else snapped(to.real, to.imag)

    def preview(self, wall: str, solved: Solver, move: Callable[[Scene], Solver]) -> Solver | None:
        """The move in its author's view, if that differs. `solved` is the move at the head."""
        if not self.late or self.motion:
            return None
        shown = self.late.preview(self.design_of(wall), wall, solved, move)
        if shown:
            self.previewed = True
            if solved.leading:
                scenes = shown.result(), solved.scene, solved.result()
                self.troubles += passed_walls(*scenes, sorted(solved.leading))
        return shown

    def record_as_seen(self, changes: list[Change]) -> None:
        """Tell a late author's view what the action did, unless a preview has done so."""
        if not self.late or self.previewed:
            return
        document, view = self.draft.document, self.late.view
        changes = [change for change in changes if not is_derived(change, document)]
        # Only a motion found before the action counts: the action itself may have moved the house.
        if not (motion := vars(self).get("motion")):
            view.show(changes)
            return
        keys, back = by_element(changes), motion.inverse()
        unmoved = moved_elements(Current(self.draft), filter(document.home, keys), back)
        view.show_instead(view.side(), {key: unmoved.get(key) for key in keys})

    def overrules(self, walls: Iterable[str]) -> None:
        """Report a clash with those who have changed these walls since the command's base."""
        if self.late:
            self.late.overruled += ((wall,) for wall in walls)

    def apply(self, wall: str, solver: Solver, parted: list[Joint]) -> None:
        """Write a settled solver's walls, with what the options `carry` and `floors` ask for."""
        solved = [(design := self.design_of(wall), solver, parted)]
        for other, apart in self.other_floors(design):
            alone = self.options.get("alone", False)
            if its := same_move(Current(self.draft), other, solver, apart, alone=alone):
                solved.append((other, its, its.settle()))
        carry = self.options.get("carry", False)
        for design, each, lost in solved:
            self.troubles += ((joint.end.wall, joint.host) for joint in lost)
            move_walls(
                self.draft, design, each.scene, each.placed, returns=each.returns, carry=carry
            )

    def other_floors(self, design: str) -> list[tuple[str, Point]]:
        """The other designs that the option `floors` asks for, each with its offset from this one.

        A site plan may draw the house somewhere else than the storeys do.
        """
        if not self.options.get("floors"):
            return []
        if "floors" not in self.memo:
            uses = floor_uses(self.draft.document.seal())
            self.memo["floors"] = {
                each.key: (each.design["key"], each.shift)
                for each in uses
                if each.use in ("storey", "site") and each.design
            }
        others = dict(self.memo["floors"])
        if not (own := others.pop(self.design_of(design), None)):
            return []
        return [(key, (x - own[1][0], y - own[1][1])) for key, (x, y) in others.values()]

    def pointer(self, key: str, *rest: str) -> str:
        """A path by keys, which no `base` can give another meaning."""
        segments = list(rest)
        while home := self.draft.document.home(key):
            segments[:0] = home[1], f"@{key}"
            key = home[0]
        return pointer(segments)

    def append(self, parent: str, name: str, value: Object, source: str | None = None) -> Object:
        """Add an element as a patch would, and return it as stored."""
        origins = {value["key"]: source} if source else ABSENT
        self.patcher.apply(Op("add", self.pointer(parent, name, "-"), value, origins=origins))
        added: Object = self.draft.document.element(parent)[name][-1]
        return added


def checked_point(value: Json) -> Point:
    if (point := point_of(value)) is None:
        raise Invalid(f"a point needs the numbers x and y, within ±{SANE}, not {show(value)}")
    return point
