"""The actions that move walls which are there already."""

from functools import partial
from math import dist

from collab.editing.actions.action import Action, Move
from collab.editing.paths import split
from collab.errors import BadPath, Invalid
from collab.joints import moves
from collab.joints.scene import End, Scene
from collab.joints.solver import Solver
from collab.plan.schema import SANE
from collab.plan.values import Object, is_number, show
from collab.plan.wall_lines import line_of


def move_wall(action: Action) -> None:
    wall, scene, _ = action.wall()
    through, alone = action.point(action.value), action.option("alone", False, True)
    _move(
        action, wall, scene, partial(moves.move_wall, key=wall["key"], through=through, alone=alone)
    )


def bend_wall(action: Action) -> None:
    wall, scene, _ = action.wall()
    control = None if action.value is None else action.point(action.value)
    _move(action, wall, scene, partial(moves.bend_wall, key=wall["key"], control=control))


def move_corner(action: Action) -> None:
    tip = split(action.op.path)[-1:]
    if tip not in (["a"], ["b"]):
        raise BadPath("the path of move-corner must name a wall's a or b")
    wall, scene, _ = action.wall(less=1)
    end, to = End(wall["key"], "a" if tip == ["a"] else "b"), action.point(action.value)
    if preview := action.preview(end.wall, scene, partial(moves.move_corner, end=end, to=to)):
        seen, combined = preview
        corner = {member.wall for member in Solver(scene).corner(end)}
        if any(key not in corner for key, _ in seen.through(to)):
            # Its author put it on a wall, so it goes to that wall, wherever that is by now.
            to = combined.lines[end.wall].at(end.tip)
            action.parted += [joint for joint in combined.parted if joint.end == end]
    action.solve(end.wall, moves.move_corner(scene, end, to))


def set_length(action: Action) -> None:
    wall, scene, _ = action.wall()
    length, key = action.value, wall["key"]
    if not is_number(length) or not 0 < length <= SANE:
        raise Invalid(f"a length must be a number of cm above 0, not {show(length)}")
    if (side := action.option("measure", "centre", "left", "right")) != "centre":
        length += _face_shortfall(action, key, side)
    if length < (least := action.shortest(key)):
        raise Invalid(f"a wall must be at least {least:g} cm long along its centre line")
    tip = action.option("end", None, "a", "b")
    _move(action, wall, scene, partial(moves.set_length, key=key, length=length, tip=tip))


def _face_shortfall(action: Action, key: str, side: str) -> float:
    """How much shorter than the centre line a face is. A stretch keeps the angles, and so this."""
    derived = action.draft.view.derived.get(key)
    face = derived and line_of(derived[side])
    if not derived or not face:
        raise Invalid("a wall has no faces to measure until the command that adds it is stored")
    points = [(p["x"], p["y"]) for p in derived[side].get("points", ())] or [face.a, face.b]
    return float(derived["length"] - sum(map(dist, points, points[1:])))


def _move(action: Action, wall: Object, scene: Scene, move: Move) -> None:
    action.preview(wall["key"], scene, move)
    action.solve(wall["key"], move(scene))
