"""One wall becomes two."""

from collab.editing.actions.action import Action, a_key
from collab.editing.actions.call import Call
from collab.editing.patches.ops import Op
from collab.editing.state.reconcile import contents
from collab.errors import Gone, Invalid
from collab.geometry.points import Point
from collab.joints.lines import Line, tidy
from collab.joints.parts import is_well_within
from collab.joints.scene import Joint, Scene
from collab.joints.solver import Solver
from collab.plan.kinds import WALL, new_key
from collab.plan.wall_lines import line_of
from collab.plan.wall_parts import halves

OFF_A_CURVE = 10.0
"""In cm. Walls end on the straight segments that approximate a curve, and not on the curve."""


def split_wall(call: Call) -> None:
    wall, scene, _ = call.wall()
    draft, point, named = call.draft, call.point(call.value), wall["key"]
    key = min(call.parts(named, scene), key=lambda part: part.line.distance_to(point)).key
    if not scene.get(key):
        raise Gone("that stretch of the wall has been removed")
    wall, line = draft.document.share(draft.document.element(key)), scene[key]
    t = line.nearest(point)[0]
    least = max(call.shortest(key), 0.1)
    if min(line.part(0, t).length, line.part(t, 1).length) < least:
        raise Invalid(f"each part of a split wall must be at least {least:g} cm long")

    first, second = halves(wall, t, tidy(line.point_at(t), line.a))
    added = call.options["key"]
    if not added or added in draft.document:
        added = new_key(WALL, draft.document)
    _preview(call, named, added, point)
    call.append(call.design_of(key), "walls", second | {"key": added, "openings": []}, source=key)
    draft.write(key, {name: member for name, member in first.items() if name != "openings"})
    for opening in (*first["openings"], *second["openings"]):
        draft.write(opening["key"], opening)
    for opening in second["openings"]:
        to = call.pointer(added, "openings", "-")
        call.patcher.apply(Op("move", to, source=call.pointer(opening["key"])))
    if line.is_curved and (one := line_of(first)) and (other := line_of(second)):
        parts = {key: one, added: other}
        rejoin(call, scene, key, parts, scene.changed(parts))


def _preview(call: Call, key: str, added: str, point: Point) -> None:
    """Record the two parts as a late author saw them, which is what their next patches mean."""
    if not call.late or call.motion or not call.late.view.has_unseen(point * 2, [key]):
        return
    seen, design = call.late.view.side(), call.design_of(key)
    if (line := seen.scene(design).get(key)) and is_well_within(line, t := line.nearest(point)[0]):
        first, second = halves(seen.whole(key), t, tidy(line.point_at(t), line.a))
        call.late.view.show_instead(
            seen, contents(design, "walls", [first, second | {"key": added}])
        )
        call.previewed = True


def rejoin(call: Call, scene: Scene, key: str, parts: dict[str, Line], after: Scene) -> None:
    """Keep the walls that ended on a curve joined to its parts, whose segments lie a little off."""
    moved = []
    for joint in scene.joints(key):
        if joint.host == key and not joint.meets:
            point = scene.point(joint.end)
            host = min(parts, key=lambda part: parts[part].distance_to(point))
            # It stays if it stood on a stretch that has been taken out.
            if parts[host].distance_to(point) <= OFF_A_CURVE:
                moved.append(Joint(joint.end, host, None, parts[host]))
    solver = Solver(
        after,
        lambda wall: [*after.joints(wall), *(j for j in moved if wall in (j.host, j.end.wall))],
    )
    for part, line in parts.items():
        solver.place(part, line)
    call.apply(key, solver, solver.settle())


SPLIT_WALL = Action("split-wall", split_wall, {"key": a_key})
