"""A door or window is put on a wall, where it fits."""

from collab.editing.actions.action import Action, a_key
from collab.editing.actions.call import Call
from collab.editing.patches.ops import Op
from collab.editing.state.versions import Version
from collab.errors import Gone, Invalid
from collab.plan.kinds import OPENING
from collab.plan.motions import moved_element
from collab.plan.problems.openings import Frame
from collab.plan.values import is_number, show
from collab.plan.wall_parts import reversed_opening


def place_opening(call: Call) -> None:
    wall, scene, _ = call.wall()
    document, value = call.draft.document, call.value
    if type(value) is not dict or not is_number(at := value.get("at")):
        raise Invalid(
            "place-opening needs an opening with `at`, its centre's distance from a in cm"
        )
    parts = call.parts(named := wall["key"], scene)
    if not 0 <= at <= (length := sum(part.line.length for part in parts)):
        raise Invalid(f"at must be from 0 to the wall's length, {length:g} cm, not {show(at)}")
    while len(parts) > 1 and at > parts[0].line.length:
        at -= parts.pop(0).line.length
    if parts[0].is_gap:
        raise Gone("that stretch of the wall has been removed")
    wall = document.element(parts[0].key)
    members = {name: member for name, member in value.items() if name not in ("at", "key")}
    members["t"] = round(parts[0].line.parameter_at(at), 9)
    members = reversed_opening(members) if parts[0].is_reversed else members
    if call.motion and call.motion.mirrors:
        members = moved_element(OPENING, members, call.motion)
    key = call.options["key"] or value.get("key")
    if type(key) is str and (home := document.home(key)) and home[1] == "openings":
        if home[0] != wall["key"]:
            to = call.pointer(wall["key"], "openings", "-")
            call.patcher.apply(Op("move", to, source=call.pointer(key)))
        for name, member in members.items():
            call.patcher.apply(Op("add", call.pointer(key, name), member))
    elif key is not None and not members.keys() & {"refid", "asset", "type"}:
        raise Gone(f"no opening has the key {show(key)}, and a new one needs a type or an asset")
    else:
        new = members if key is None else {**members, "key": key}
        key = call.append(wall["key"], "openings", new)["key"]

    frame = Frame(scene, document.element(wall["key"]))
    if misfit := frame.misfit(frame.spans[key]):
        raise Invalid(f"the opening does not fit: it {misfit}")
    if others := frame.overlapped(key, frame.spans[key]):
        raise Invalid(f"the opening would overlap the opening {others[0]}")
    if call.late and (wall["key"] != named or parts[0].is_reversed):
        # The author's next patches mean the opening on the wall as they saw it.
        seen, opening = call.late.view.side(), document.share(document.element(key))
        opening = reversed_opening(opening) if parts[0].is_reversed else opening
        t = seen.scene(call.design_of(named))[named].parameter_at(value["at"])
        call.late.view.show_instead(seen, {key: Version(named, "openings", opening | {"t": t})})
        call.previewed = True


PLACE_OPENING = Action("place-opening", place_opening, {"key": a_key})
