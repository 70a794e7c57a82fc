"""The actions that move walls which are there already."""

from collections.abc import Callable
from functools import partial
from math import dist

from collab.editing.actions.action import Action, one_of
from collab.editing.actions.call import Call
from collab.editing.patches.paths import split
from collab.errors import BadPath, Conflict, Invalid
from collab.joints import moves
from collab.joints.combining import combine
from collab.joints.comparing import has_moved, was_shifted
from collab.joints.lines import TIPS, Line, Tip, coincide
from collab.joints.parts import Part
from collab.joints.scene import End, Scene
from collab.joints.solver import Solver
from collab.plan.rooms import Rooms
from collab.plan.schema import SANE
from collab.plan.values import is_number, show
from collab.plan.wall_lines import line_of
from collab.plan.wall_parts import OPPOSITE


def move_wall(call: Call) -> None:
    wall, scene, _ = call.wall()
    through, alone = call.point(call.value), call.options["alone"]
    move = partial(moves.move_wall, key=wall["key"], through=through, alone=alone)
    _move_whole(call, wall["key"], scene, move)


def bend_wall(call: Call) -> None:
    wall, scene, _ = call.wall()
    control = None if call.value is None else call.point(call.value)
    move = partial(moves.bend_wall, key=wall["key"], control=control)
    _move_whole(call, wall["key"], scene, move)


def move_corner(call: Call) -> None:
    tip = split(call.op.path)[-1:]
    if tip not in (["a"], ["b"]):
        raise BadPath("the path of move-corner must name a wall's a or b")
    wall, scene, _ = call.wall(less=1)
    end, to = End(wall["key"], "a" if tip == ["a"] else "b"), call.point(call.value)
    solver = moves.move_corner(scene, end, to)
    parted = solver.settle()
    heir = _end_at_head(call.parts(end.wall, scene), end.tip)
    if shown := call.preview(end.wall, solver, partial(moves.move_corner, end=end, to=to)):
        seen, corner = shown.scene, {member.wall for member in shown.corner(end)}
        if heir != end:
            solver = moves.move_corner(scene, heir, to)
            parted = solver.settle()
        elif any(key not in corner for key, _ in seen.through(to)):
            # Its author put it on a wall, so it goes to that wall, wherever that is by now.
            remaining = [key for key in shown.placed if scene.get(key)]
            combined = combine(seen, shown.result(), scene, remaining, lambda _: True)
            solver = moves.move_corner(scene, end, combined.lines[end.wall].at(end.tip))
            parted = solver.settle() + [joint for joint in combined.parted if joint.end == end]
            call.overrules(combined.conflicts)
        elif has_moved(seen, scene, end) and not coincide(scene.point(end), to):
            call.overrules([end.wall])
    call.apply(end.wall, solver, parted)


def _end_at_head(parts: list[Part], tip: Tip) -> End:
    """The end that the author dragged, though others have split or reversed the wall."""
    part = parts[0 if tip == "a" else -1]
    return End(part.key, "a" if (tip == "a") != part.is_reversed else "b")


def set_length(call: Call) -> None:
    wall, scene, _ = call.wall()
    length, key = call.value, wall["key"]
    if not is_number(length) or not 0 < length <= SANE:
        raise Invalid(f"a length must be a number of cm above 0, not {show(length)}")
    side, tip = call.options["measure"], call.options["end"]
    if call.motion and call.motion.mirrors:
        side = OPPOSITE.get(side, side)
    parts = call.parts(key, scene)
    if side != "centre":
        length += _face_shortfall(call, scene, key, side, parts)
    if length < (least := call.shortest(key)):
        raise Invalid(f"a wall must be at least {least:g} cm long along its centre line")
    # Others may have split the wall. The part at the end that moves makes up the difference.
    is_free = [scene.is_free(_end_at_head(parts, each)) for each in TIPS]
    end = _end_at_head(parts, tip or ("a" if is_free == [True, False] else "b"))
    own = length - sum(part.line.length for part in parts if part.key != end.wall)
    if own < least:
        raise Conflict("others have split the wall beyond that length")
    solver = moves.set_length(scene, end.wall, own, end.tip)
    _move(call, key, solver, partial(moves.set_length, key=key, length=length, tip=tip))


def _face_shortfall(call: Call, scene: Scene, key: str, side: str, parts: list[Part]) -> float:
    """How much shorter than the centre line a face is. Stretching the wall does not change that."""
    draft = call.draft
    if call.late and (len(parts) > 1 or parts[0].is_reversed):  # Its author saw other faces.
        seen = call.late.view.side()
        scene = seen.scene(call.design_of(key))
        near = [seen[wall].element for wall, _ in scene.near(scene[key].box)]
        derived = Rooms(near, ()).take_changes().get(key)
    elif draft.outlines or draft.designs or draft.derived:  # The view is behind earlier ops.
        near = [draft.document.element(wall) for wall, _ in scene.near(scene[key].box)]
        derived = Rooms(map(draft.document.share, near), ()).take_changes().get(key)
    else:
        derived = draft.view.derived.get(key)
    if not derived or not (face := line_of(derived[side])):
        raise Invalid("this wall has no faces to measure")
    points = [(p["x"], p["y"]) for p in derived[side].get("points", ())] or [face.a, face.b]
    return float(derived["length"] - sum(map(dist, points, points[1:])))


def _move(call: Call, key: str, solver: Solver, move: Callable[[Scene], Solver]) -> None:
    """`solver` is the move at the head, and `move` makes it on the plan that its author saw."""
    scene, parted = solver.scene, solver.settle()
    if shown := call.preview(key, solver, move):
        seen = shown.scene
        call.overrules(
            moved
            for moved in sorted(solver.leading) or {key} & solver.placed.keys()
            if (line := seen.get(moved)) and _is_overruled(line, scene[moved], solver, moved)
        )
    call.apply(key, solver, parted)


def _move_whole(call: Call, key: str, scene: Scene, move: Callable[[Scene], Solver]) -> None:
    """It is a clash if others have split the wall, and not all of its parts go along."""
    solver, parts = move(scene), [part.key for part in call.parts(key, scene)]
    if len(parts) > 1 and key in solver.placed and not solver.leading.issuperset(parts):
        call.overrules([key])
    _move(call, key, solver, move)


def _is_overruled(seen: Line, head: Line, solver: Solver, key: str) -> bool:
    """Whether others have changed the very thing that the action now sets."""
    if key in solver.leading:
        return was_shifted(seen, head)
    ours = solver.line(key)
    return any(then != now != after for then, now, after in zip(seen, head, ours, strict=True))


ALONG = {"carry": one_of(False, True), "floors": one_of(None, "all")}
"""The options that say what else goes along. `Call.apply` reads them."""

MOVE_WALL = Action("move-wall", move_wall, {"alone": one_of(False, True), **ALONG}, drags=True)
MOVE_CORNER = Action("move-corner", move_corner, ALONG, drags=True)
BEND_WALL = Action("bend-wall", bend_wall, drags=True)
SET_LENGTH = Action(
    "set-length",
    set_length,
    {"end": one_of(None, "a", "b"), "measure": one_of("centre", "left", "right"), **ALONG},
    drags=True,
)
