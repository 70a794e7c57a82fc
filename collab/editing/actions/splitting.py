"""One wall becomes two."""

from collab.editing.actions.action import Action
from collab.editing.commands import Op
from collab.errors import Invalid
from collab.joints.lines import Line, tidy
from collab.joints.scene import Joint, Scene
from collab.joints.solver import Solver
from collab.plan.kinds import WALL, new_key
from collab.plan.lenient import an_object, number
from collab.plan.values import Object, is_number
from collab.plan.wall_lines import line_members

_ITS_OWN = ("key", "id", "guid", "openings")


def split_wall(action: Action) -> None:
    wall, scene, line = action.wall()
    draft, key = action.draft, wall["key"]
    wall = draft.document.share(wall)
    t = line.nearest(action.point(action.value))[0]
    middle = tidy(line.point_at(t), line.a)
    first = Line(line.a, middle, (c := line.part(0, t).c) and tidy(c, c))
    second = Line(middle, line.b, (c := line.part(t, 1).c) and tidy(c, c))
    if min(first.length, second.length) < (least := max(action.shortest(key), 0.1)):
        raise Invalid(f"each part of a split wall must be at least {least:g} cm long")

    members, value = halves(wall, first, second, t)
    is_free = action.key and action.key not in draft.document
    value["key"] = action.key if is_free else new_key(WALL, draft.document)
    added = action.append(action.design_of(key), "walls", value, source=key)["key"]
    draft.write(key, members)

    for opening in wall["openings"]:
        if is_number(at := opening.get("t")):
            draft.write(opening["key"], {"t": share_in_half(at, t)})
            if at > t:
                to = action.pointer(added, "openings", "-")
                action.patcher.apply(Op("move", to, source=action.pointer(opening["key"])))
    if line.is_curved:
        _rejoin(action, scene, key, {key: first, added: second})


def halves(wall: Object, first: Line, second: Line, t: float) -> tuple[Object, Object]:
    """The members that change in the wall, and the new wall without its key and openings."""
    height = _height_at(wall, t)
    value = {name: member for name, member in wall.items() if name not in _ITS_OWN}
    value |= line_members(wall, second) | ({"az": height} if height else {})
    return line_members(wall, first) | ({"bz": height} if height else {}), value


def share_in_half(at: float, t: float) -> float:
    """An opening's `t` in its part of a wall that is split at `t`."""
    return round(min(1.0, max(0.0, at / t if at <= t else (at - t) / (1 - t))), 9)


def _height_at(wall: Object, t: float) -> Object:
    """Empty for a level wall, whose parts need no other heights."""
    first, last = an_object(wall.get("az")), an_object(wall.get("bz"))
    if first == last:
        return {}
    ends = {name: (number(first.get(name)), number(last.get(name))) for name in ("z", "h")}
    return first | {name: round(a + (b - a) * t, 4) for name, (a, b) in ends.items()}


def _rejoin(action: Action, scene: Scene, key: str, parts: dict[str, Line]) -> None:
    """The parts of a curve have finer steps than the whole, so ends on it must slide a little."""
    after, moved = scene.changed(parts), list[Joint]()
    for joint in scene.joints(key):
        if joint.host == key and not joint.meets:
            point = scene.point(joint.end)
            host = min(parts, key=lambda part: parts[part].distance_to(point))
            moved.append(Joint(joint.end, host, None, parts[host]))
    solver = Solver(
        after,
        lambda wall: [*after.joints(wall), *(j for j in moved if wall in (j.host, j.end.wall))],
    )
    for part, line in parts.items():
        solver.place(part, line)
    action.apply(key, solver, solver.settle())
