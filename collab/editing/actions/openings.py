"""A door or window is put on a wall, where it fits."""

from collab.editing.actions.action import Action
from collab.editing.commands import Op
from collab.errors import Gone, Invalid
from collab.plan.problems.openings import Frame
from collab.plan.values import is_number, show


def place_opening(action: Action) -> None:
    wall, scene, line = action.wall()
    document, value = action.draft.document, action.value
    if type(value) is not dict or not is_number(at := value.get("at")):
        raise Invalid(
            "place-opening needs an opening with `at`, its centre's distance from a in cm"
        )
    if not 0 <= at <= line.length:
        raise Invalid(f"at must be from 0 to the wall's length, {line.length:g} cm, not {show(at)}")
    members = {name: member for name, member in value.items() if name not in ("at", "key")}
    members["t"] = round(line.parameter_at(at), 9)
    key = action.key or value.get("key")
    if type(key) is str and (home := document.home(key)) and home[1] == "openings":
        if home[0] != wall["key"]:
            to = action.pointer(wall["key"], "openings", "-")
            action.patcher.apply(Op("move", to, source=action.pointer(key)))
        for name, member in members.items():
            action.patcher.apply(Op("add", action.pointer(key, name), member))
    elif key is not None and not members.keys() & {"refid", "asset"}:
        raise Gone(f"no opening has the key {show(key)}, and a new one needs a refid or an asset")
    else:
        new = members if key is None else {**members, "key": key}
        key = action.append(wall["key"], "openings", new)["key"]

    frame = Frame(scene, document.element(wall["key"]))
    if misfit := frame.misfit(frame.spans[key]):
        raise Invalid(f"the opening does not fit: it {misfit}")
    if others := frame.overlapped(key, frame.spans[key]):
        raise Invalid(f"the opening would overlap the opening {others[0]}")
