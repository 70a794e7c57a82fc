"""Ops that say what their author wants, and leave the geometry to us. See docs/actions.md.

An action is a function of an `Action`, and one line in `ACTIONS`.
"""

from collections.abc import Callable

from collab.editing.actions import moving, openings, rooms, splitting
from collab.editing.actions.action import Action

ACTIONS: dict[str, Callable[[Action], None]] = {
    "move-wall": moving.move_wall,
    "move-corner": moving.move_corner,
    "bend-wall": moving.bend_wall,
    "set-length": moving.set_length,
    "split-wall": splitting.split_wall,
    "add-room": rooms.add_room,
    "place-opening": openings.place_opening,
}
