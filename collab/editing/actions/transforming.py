"""A design, or some of its elements, is mirrored, turned and moved."""

from collections.abc import Iterable

from collab.editing.actions.action import Action, one_of
from collab.editing.actions.call import Call, checked_point
from collab.editing.actions.named_room import areas_in, room_of, title_of
from collab.editing.following import move_walls
from collab.editing.state.moved import moved_design, moved_elements
from collab.editing.state.reconcile import realise
from collab.editing.state.sides import Current, Variant
from collab.editing.state.versions import Versions
from collab.errors import BadPatch, Gone, Invalid
from collab.geometry.points import box_of
from collab.joints.moves import move_together
from collab.plan.kinds import DESIGN, PROJECT, designs_in, is_key
from collab.plan.motions import Motion, points_of
from collab.plan.schema import SANE
from collab.plan.values import Json, Object, is_number, show

_MEMBERS = ("mirror", "turn", "move", "about")


def transform(call: Call) -> None:
    design, keys = call.target(DESIGN)["key"], call.options["keys"]
    if keys and call.options["floors"]:
        raise BadPatch("transform takes keys or floors, not both")
    call.settle()
    if keys:
        _transform_some(call, design, _chosen(call, design, keys))
        return
    plan, root = Current(call.draft), call.draft.document.seal()
    own = plan[design].element
    motion = _motion(call, own["walls"] or [each for name in DESIGN.lists for each in own[name]])
    versions: Versions = {}
    for each in designs_in(PROJECT, root) if call.options["floors"] else [own]:
        versions |= moved_design(plan, each["key"], motion)
    realise(call.draft, Variant(plan, versions))
    # The areas have gone along as they are, even those that a file drew otherwise than we would.
    call.draft.derive()
    call.settle()


def _transform_some(call: Call, design: str, keys: list[str]) -> None:
    draft, plan, areas = call.draft, Current(call.draft), areas_in(call, design)
    scene = plan.scene(design)
    walls = [key for key in keys if scene.get(key)]
    motion = _motion(call, (plan[key].element for key in walls or keys), call.motion)
    versions = moved_elements(plan, keys, motion)
    if walls and motion.is_shift:
        solver = move_together(scene, walls, (motion.shift.real, motion.shift.imag))
        call.troubles += ((joint.end.wall, joint.host) for joint in solver.settle())
        move_walls(draft, design, scene, solver.placed)
    realise(draft, Variant(Current(draft), versions))
    draft.written -= versions.keys()  # Placed on purpose, so no follower may move them.
    call.settle()
    if lost := [area for key, area in areas.items() if key not in draft.document]:
        raise Invalid(f"that would open {title_of(lost[0])}: add the rest of its walls to keys")


def _chosen(call: Call, design: str, keys: list[str]) -> list[str]:
    """An area stands for the walls around it too."""
    document, chosen = call.draft.document, dict[str, None]()
    seen = call.late.view.side() if call.late else None
    for key in keys:
        if not (home := document.home(key)):
            if seen and seen.version(key):
                continue  # Others have removed it since.
            raise Gone(f"no element has the key {show(key)}")
        if home[1] == "openings" and home[0] not in keys:
            raise Invalid(f"the opening {key} goes only where its wall {home[0]} goes")
        if home[1] != "openings" and home[0] != design:
            raise Invalid(f"the {document.kind(key).name} {key} is not in this design")
        if home[1] == "areas":
            chosen |= dict.fromkeys(face.wall for face in room_of(call, key).faces)
        if home[1] != "openings":
            chosen[key] = None
    if not chosen:
        raise Gone("others have removed all the elements that keys names")
    return list(chosen)


def _motion(call: Call, elements: Iterable[Object], unseen: Motion | None = None) -> Motion:
    """Without `about`, the middle of these elements stays where it is.

    `unseen` is how others have moved the whole house since the op's author saw it.
    """
    value = call.value
    if type(value) is not dict or not value or value.keys() - _MEMBERS:
        raise Invalid(f"transform takes an object of {', '.join(_MEMBERS)}, not {show(value)}")
    mirror, turn, move, about = map(value.get, _MEMBERS)
    if mirror not in (None, "x", "y"):
        raise Invalid(f'mirror must be "x" or "y", not {show(mirror)}')
    if turn is not None and not (is_number(turn) and abs(turn) <= SANE):
        raise Invalid(f"turn must be a number of degrees, clockwise, not {show(turn)}")
    points = [at for each in elements for at in points_of(each)]
    points = [*map(unseen.inverse().point, points)] if unseen else points
    x0, y0, x1, y1 = box_of([(at.real, at.imag) for at in points or [0j]])
    centre = complex(x0 + x1, y0 + y1) / 2 if about is None else complex(*checked_point(about))
    by = 0j if move is None else complex(*checked_point(move))
    motion = Motion.about(centre, bool(mirror), (turn or 0) + 180 * (mirror == "y"), by)
    return unseen.inverse().then(motion).then(unseen) if unseen else motion


def _some_keys(name: str, value: Json) -> Json:
    if value is not None and not (type(value) is list and value and all(map(is_key, value))):
        raise BadPatch(f"{name} must be a list of one key or more, not {show(value)}")
    return value


TRANSFORM = Action(
    "transform", transform, {"keys": _some_keys, "floors": one_of(None, "all")}, is_sweeping=True
)
