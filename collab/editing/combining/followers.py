"""Where the followers go, once the walls are placed.

An element starts where the side that moved it put it, and then follows as that side's walls become
the result's. So a door keeps its place whatever the other side did to the length of its wall.
"""

from collections.abc import Iterable

from collab.editing.combining.alignment import Alignment
from collab.editing.combining.members import merged_members
from collab.editing.combining.sides import Conflicts
from collab.editing.combining.work import is_same_place, shared_follower, was_put
from collab.editing.following import FOLLOWERS, walls_by_design
from collab.editing.following.follower import Follower, Move, When
from collab.editing.state.sides import Side, Variant
from collab.editing.state.versions import Version, Versions
from collab.plan.values import ABSENT


def place_followers(
    alignment: Alignment, keys: Iterable[str], result: Variant, conflicts: Conflicts
) -> Variant:
    sides, concerned = alignment.sides, dict.fromkeys(keys)
    for design, walls in walls_by_design(result.versions, result).items():
        move = Move(design, sides.head, result)
        for each in FOLLOWERS:
            if each.follows_combining:
                concerned |= dict.fromkeys(each.reach(move, walls))
    placed: Versions = {}
    for key in concerned:
        version = result.version(key)
        if version and (follower := shared_follower(version, *(s.version(key) for s in sides))):
            element = _Element(follower, key, alignment, result, conflicts)
            for place in follower.places:
                if to := element.place(place):
                    names = place + follower.turned * (to.parent != version.parent)
                    members = {name: to.element.get(name, ABSENT) for name in names}
                    version = Version(to.parent, to.list, version.with_members(members).element)
            placed[key] = version
    return result.changed(placed)


class _Element:
    def __init__(
        self,
        follower: Follower,
        key: str,
        alignment: Alignment,
        result: Variant,
        conflicts: Conflicts,
    ) -> None:
        self._follower, self._key, self._conflicts = follower, key, conflicts
        sides, given = alignment.sides, alignment.given
        self._base, self._result, self._design = sides.base, result, result.design_of(key)
        self._having = [side for side in (sides.edit, sides.head) if side.version(key)]
        self._given = dict(zip(sides, given, strict=True))

    def place(self, place: tuple[str, ...]) -> Version | None:
        """A version to take these members from. None if its parent is gone on every side."""
        key, follower, then = self._key, self._follower, self._base.version(self._key)
        sides = [side for side in self._having if self._result.home(self._followed(side).parent)]
        changed = [s for s in sides if not (then and is_same_place(then, s[key], place, 0))]
        putting = [s for s in changed if self._has_put(s, place)]
        if len(putting) == 2:
            return self._contested(place, *putting)
        if not (sources := putting or changed or sides):
            return None
        # A side that moved the walls and left this element behind did not want it carried.
        if follower.when is When.CARRY or not changed:
            unchanged = [side for side in sides if side not in changed]
            if putting or any(self._has_left_behind(side, place) for side in unchanged):
                return sources[-1][key]
        exact = (s for s in sources if is_same_place(self._followed(s), s[key], place, 0))
        return self._followed(next(exact, sources[-1]))

    def _contested(self, place: tuple[str, ...], edit_side: Side, head_side: Side) -> Version:
        """Both sides have moved the element."""

        def standing(side: Side) -> Version:
            return side[self._key] if self._follower.when is When.CARRY else self._followed(side)

        edit, head = standing(edit_side), standing(head_side)
        base = standing(self._base) if self._base.version(self._key) else None
        if is_same_place(edit, head, place, self._follower.slack):
            return head
        if not (base and base.parent == edit.parent == head.parent):
            parent = ["parent"] if edit.parent != head.parent else []
            return edit if self._conflicts.note(self._key, *parent, *place) else head
        elements = base.element, edit.element, head.element
        others = {*base.element, *edit.element} - {*place}
        merged = merged_members(head.kind, self._key, elements, others, self._conflicts)
        return Version(head.parent, head.list, merged)

    def _has_put(self, side: Side, place: tuple[str, ...]) -> bool:
        """Whether someone moved the element on this side.

        A plain patch that splits a wall displaces its openings without writing them. That does not
        count, so the sides are first compared as they were before alignment.
        """
        then, now = (self._given[each].version(self._key) for each in (self._base, side))
        if then and now and is_same_place(then, now, place, 0):
            return False
        return was_put(self._follower, place, self._move_to(side), self._key)

    def _has_left_behind(self, side: Side, place: tuple[str, ...]) -> bool:
        then = self._base[self._key]
        return not is_same_place(self._follower.place(self._move_to(side), then), then, place, 0)

    def _move_to(self, side: Side) -> Move:
        return Move(self._design, self._base, side)

    def _followed(self, side: Side) -> Version:
        """That side's element, after following the walls to where the result has them."""
        if self._follower.when is When.ROOMS:
            return side[self._key]
        return self._follower.place(Move(self._design, side, self._result), side[self._key])
