"""Ops that say what their author wants, and leave the geometry to us. See docs/actions.md.

A new action is one `Action` record in a module of its own, and one line in `ACTIONS`. Parsing, the
schemas and drags all read that table.
"""

from collab.editing.actions import (
    dividing,
    moving,
    openings,
    resizing,
    room_members,
    rooms,
    splitting,
    transforming,
)

ACTIONS = {
    action.name: action
    for action in (
        moving.MOVE_WALL,
        moving.MOVE_CORNER,
        moving.BEND_WALL,
        moving.SET_LENGTH,
        splitting.SPLIT_WALL,
        rooms.ADD_ROOM,
        openings.PLACE_OPENING,
        dividing.SPLIT_ROOM,
        dividing.JOIN_ROOMS,
        room_members.SET_ROOM,
        resizing.RESIZE_ROOM,
        transforming.TRANSFORM,
    )
}
