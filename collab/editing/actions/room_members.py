"""A room is named by a point in it, for an author who cannot know its key yet."""

from collab.editing.actions.action import Action
from collab.editing.actions.call import Call
from collab.editing.actions.named_room import areas_in
from collab.editing.patches.ops import Op
from collab.errors import Invalid
from collab.geometry.points import encloses, signed_size
from collab.plan.kinds import DESIGN
from collab.plan.rooms.reading import read_ring


def set_room(call: Call) -> None:
    design, value = call.target(DESIGN)["key"], call.value
    if type(value) is not dict or "at" not in value:
        raise Invalid("set-room needs the members to set, and `at`, a point in the room")
    point = call.point(value["at"])
    call.settle()
    rings = {key: read_ring(area) for key, area in areas_in(call, design).items()}
    around = [key for key, ring in rings.items() if len(ring) > 2 and encloses(ring, point)]
    if not around:
        raise Invalid("there is no room at that point")
    # The smallest, as an island lies within the outline of the room around it.
    key = min(around, key=lambda each: abs(signed_size(rings[each])))
    for name, member in value.items():
        if name != "at":
            call.patcher.apply(Op("add", call.pointer(key, name), member))


SET_ROOM = Action("set-room", set_room)
