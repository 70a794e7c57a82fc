"""What a follower is: a kind of element that keeps its relation to walls when they move.

The relation is not stored. It is read from the geometry before the move.
"""

from collections.abc import Callable, Collection, Hashable, Iterable
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple, TypeVar

from collab.editing.state.sides import Side
from collab.editing.state.versions import Version
from collab.geometry.points import Box
from collab.joints.bodies import THICKEST_WALL, Body, Shift, widened
from collab.joints.lines import Line
from collab.joints.scene import Scene
from collab.plan.kinds import Kind
from collab.plan.lenient import number
from collab.plan.values import Object

_Found = TypeVar("_Found")
_FEW = 24


class Move:
    """One design, before and after its walls have changed."""

    def __init__(self, design: str, before: Side, after: Side) -> None:
        self.design, self.before, self.after = design, before, after

    @cached_property
    def old(self) -> Scene:
        return self.before.scene(self.design)

    @cached_property
    def new(self) -> Scene:
        return self.after.scene(self.design)

    def body(self, wall: str) -> Body:
        """The wall with its faces, before the move."""
        return self.fact(_body, wall)

    @cached_property
    def manner(self) -> Hashable:
        """A cache key: which walls change and how, but not how far. A drag's steps share it."""
        return tuple((key, shift.manner) for key, shift in self.shifts.items())

    @cached_property
    def shifts(self) -> dict[str, Shift]:
        """The walls that have other lines or faces now, in the order of their keys."""
        return self.once(_shifts)

    def shifts_near(self, box: Box, margin: float) -> dict[str, Shift]:
        """The shifts of all walls whose faces were within `margin` of the box, and perhaps more."""
        if len(self.shifts) <= _FEW:
            return self.shifts
        keys = sorted(self.old.keys_near(widened(box, margin + THICKEST_WALL)))
        return {key: self.shifts[key] for key in keys if key in self.shifts}

    def once(self, work: Callable[["Move"], _Found]) -> _Found:
        """`work(self)`, cached for this move. For results that many elements share."""
        worked_out, name = self.after.worked_out, (work, self.design, self.before.identity)
        if name not in worked_out:
            worked_out[name] = work(self)
        found: _Found = worked_out[name]
        return found

    def fact(self, work: Callable[..., _Found], *given: Hashable) -> _Found:
        """`work(self, *given)`, cached with the plan before the move, which a drag's steps share.

        So all that the result depends on, of the plan after the move, must be in `given`.
        """
        facts, name = self.before.facts, (work, self.design, given)
        if name not in facts:
            facts[name] = work(self, *given)
        found: _Found = facts[name]
        return found


def body_of(side: Side, line: Line, key: str) -> Body:
    wall = side[key].element
    thickness = number(wall.get("thickness"))
    left = thickness * number(wall.get("balance"), 0.5)
    return Body(line, left, left - thickness)


def _body(move: Move, wall: str) -> Body:
    return body_of(move.before, move.old[wall], wall)


def _shifts(move: Move) -> dict[str, Shift]:
    found = {}
    for key in sorted(move.before.edited() | move.after.edited()):
        old, new = move.old.get(key), move.new.get(key)
        if old and new and not (old.is_point or new.is_point):
            bodies = move.body(key), body_of(move.after, new, key)
            if bodies[0] != bodies[1]:
                found[key] = Shift(*bodies)
    return found


class When(Enum):
    ACTION = auto()
    """Whenever an action moves walls, or any patch changes a wall's thickness or balance."""
    CARRY = auto()
    """Only when an action is asked to carry."""
    EDIT = auto()
    """After any patch that changes walls, once the rooms are settled."""
    ROOMS = auto()
    """Whenever rooms change shape. Combining edits does not place it, as rooms come after that."""


class Follower(NamedTuple):
    kind: Kind
    places: tuple[tuple[str, ...], ...]
    """The members that say where it is, in groups such as x and y that are merged as one value."""
    when: When
    reach: Callable[[Move, Collection[str]], Iterable[str]]
    """Given the walls that have changed, the keys of the elements that may follow them."""
    place: Callable[[Move, Version], Version]
    """The element after the move, given its version before. The same object if it stays."""
    takes: Callable[[Object], bool] = lambda element: True
    """Whether this follower applies to an element of that kind."""
    slack: float = 0.01
    """Numbers in its places that differ by no more mean the same place."""
    turned: tuple[str, ...] = ()
    """Other members that `place` may change when it gives the element another parent."""

    @property
    def follows_combining(self) -> bool:
        """Whether it follows the walls that combining places, though no side has moved it."""
        return self.when in (When.ACTION, When.EDIT)
