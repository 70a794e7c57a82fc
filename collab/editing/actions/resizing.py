"""One side of a room moves, outwards or inwards."""

from collections.abc import Iterator
from functools import cache

from collab.editing.actions.action import Action, one_of
from collab.editing.actions.call import Call
from collab.editing.actions.moving import ALONG
from collab.editing.actions.named_room import Room, areas_in, named_room, room_of, title_of
from collab.editing.actions.pushing import push_design
from collab.editing.actions.refitting import refit_openings
from collab.editing.actions.shifting import pull_rooms, shift_stretches
from collab.editing.state.sides import Current
from collab.errors import Invalid
from collab.geometry.shapes import overlap, solid
from collab.joints.comparing import was_shifted
from collab.joints.pushing import Seam
from collab.plan.motions import Motion
from collab.plan.rooms.reading import read_ring
from collab.plan.schema import SANE
from collab.plan.side_moves import following_rooms, moved_side, opposite, outer_faces
from collab.plan.sides import SIDES, Face, SideName
from collab.plan.values import Json, Object, is_number, show

_NARROWEST = 1.0
_EXACT = 0.005
_CLOSE_ENOUGH = 0.5
"""In cm."""
_MOST_ROUNDS = 4
"""Between slanted walls a room grows by more or less than its side moves, so we measure again."""


def resize_room(call: Call) -> None:
    room = named_room(call)
    side, wanted = _request(room, call.value, call.motion)
    areas, was = areas_in(call, room.design), room.shape.size_towards(side)
    measure = "wide" if side in ("left", "right") else "deep"
    if wanted < _NARROWEST:
        raise Invalid(f"{room.title} is {was:g} cm {measure}, and that would leave nothing of it")
    if not outer_faces(room.shape, side):
        raise Invalid(f"{room.title} has no wall on its {side} side")
    if "to" in call.value:
        call.overrules(_shifted_by_others(call, room, side))
    start = len(call.draft.changes)
    for _ in range(_MOST_ROUNDS):
        if abs(by := wanted - room.shape.size_towards(side)) <= _EXACT:
            break
        _move_side(call, room, side, by)
        call.settle()
        if harm := next(_harms(room.key, areas, areas_in(call, room.design)), None):
            advice = "; with push: true the rooms beyond move aside"
            advice *= by > 0 and not call.options["push"]
            raise Invalid(f"to make {room.title} {wanted:g} cm {measure} would {harm}{advice}")
        room = room_of(call, room.key)
    if abs(wanted - room.shape.size_towards(side)) > _CLOSE_ENOUGH:
        raise Invalid(
            f"{room.title} cannot be made {wanted:g} cm {measure} by moving its {side} side, "
            f"as other walls of it are in the way: try its {opposite(side)} side"
        )
    refit_openings(call.draft, start)


def _request(room: Room, value: Json, motion: Motion | None) -> tuple[SideName, float]:
    """The side, and the size that the room is to have towards it."""
    if type(value) is not dict or value.keys() not in ({"side", "by"}, {"side", "to"}):
        raise Invalid(f"resize-room takes side and either by or to, in cm, not {show(value)}")
    if (side := value["side"]) not in SIDES:
        raise Invalid(f"side must be {' or '.join(map(show, SIDES))}, not {show(side)}")
    side = moved_side(room.shape, side, motion) if motion else side
    name = "by" if "by" in value else "to"
    if not is_number(length := value[name]) or abs(length) > SANE:
        raise Invalid(f"{name} must be a number of cm, not {show(length)}")
    return side, length + (room.shape.size_towards(side) if name == "by" else 0)


def _shifted_by_others(call: Call, room: Room, side: SideName) -> list[str]:
    if not call.late or call.motion:
        return []
    seen, head = (each.scene(room.design) for each in (call.late.view.side(), Current(call.draft)))
    walls = (face.wall for face in outer_faces(room.shape, side))
    return [key for key in walls if (line := seen.get(key)) and was_shifted(line, head[key])]


def _move_side(call: Call, room: Room, side: SideName, by: float) -> None:
    faces, outward = outer_faces(room.shape, side), room.shape.sides[side].outward
    shift = outward[0] * by, outward[1] * by
    if not faces:
        return
    if not call.options["push"]:
        shift_stretches(call, room.design, faces, shift)
    elif by > 0:
        _push(call, room, side, faces, by)
    else:
        sides_of = cache(lambda key: room_of(call, key).shape)
        following = following_rooms(room.key, faces, outward, sides_of)
        pull_rooms(call, room.design, faces, [room_of(call, key) for key in following], shift)


def _push(call: Call, room: Room, side: SideName, faces: list[Face], by: float) -> None:
    axis = Seam(room.shape.sides[side].outward, 0)
    # From the faces on, so that a thinner wall on the same line goes too.
    at = min(axis.depth(end) - face.offset for face in faces for end in face.line[:2]) - 0.1
    back = min(map(axis.depth, read_ring(room.area)))
    leeway = max(at - back, 0) / 2
    for design, apart in [(room.design, (0.0, 0.0)), *call.other_floors(room.design)]:
        push_design(call, design, axis._replace(at=at + axis.depth(apart)), leeway, by)


def _harms(own: str, before: dict[str, Object], after: dict[str, Object]) -> Iterator[str]:
    for key, area in before.items():
        if key not in after:
            # Where two rooms have become one, the result may have the key of either.
            lost = (key == own and _most_under(area, after)) or area
            yield f"leave nothing of {title_of(lost)}"
    for key in after.keys() - before.keys():
        if parent := _most_under(after[key], before):
            yield f"cut {title_of(parent)} in two"


def _most_under(area: Object, others: dict[str, Object]) -> Object | None:
    floor = solid(read_ring(area))
    shares = {key: overlap(floor, solid(read_ring(other))) for key, other in others.items()}
    return others[max(shares, key=shares.__getitem__)] if any(shares.values()) else None


RESIZE_ROOM = Action(
    "resize-room",
    resize_room,
    {**ALONG, "push": one_of(False, True), "carry": one_of(True, False)},
    is_sweeping=True,
)
