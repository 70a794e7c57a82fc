"""Tells what someone did to an element from what only followed the walls around it."""

from collab.editing.following import follower_of
from collab.editing.following.follower import Follower, Move
from collab.editing.state.sides import Side
from collab.editing.state.versions import Version, member_changes
from collab.joints.comparing import was_carried
from collab.plan.kinds import AREA, WALL
from collab.plan.lenient import given_name
from collab.plan.values import ABSENT, nearly_same
from collab.plan.wall_lines import LINE_MEMBERS, line_of


def placed_members(*versions: Version | None) -> list[str]:
    """The members that are not merged as values, since they are worked out with the walls."""
    present = [version for version in versions if version]
    kind = present[0].kind
    names = ["poly"] if kind is AREA else []
    if kind is WALL and all(line_of(version.element) for version in present):
        names += LINE_MEMBERS
    if follower := shared_follower(*present):
        names += (name for place in follower.places for name in place)
    return names


def shared_follower(*versions: Version | None) -> Follower | None:
    first, *others = (follower_of(version) for version in versions if version)
    return first if all(other is first for other in others) else None


def is_same_place(one: Version, other: Version, place: tuple[str, ...], slack: float) -> bool:
    return one.parent == other.parent and all(
        nearly_same(one.element.get(name, ABSENT), other.element.get(name, ABSENT), slack)
        for name in place
    )


def was_put(follower: Follower, place: tuple[str, ...], move: Move, key: str) -> bool:
    """Whether someone added or moved the element. Following its walls does not count."""
    then, now = move.before.version(key), move.after[key]
    return then is None or not (
        is_same_place(then, now, place, 0)
        or is_same_place(follower.place(move, then), now, place, follower.slack)
    )


def changed_members(base: Side, side: Side, key: str) -> set[str]:
    """The names of the members that differ. Empty unless both have the element."""
    then, now = base.version(key), side.version(key)
    changes = member_changes(key, then.element, now.element, now.kind.lists) if then and now else ()
    return {str(change.path[0]) for change in changes}


def has_own_work(base: Side, side: Side, remover: Side, key: str) -> bool:
    """Whether `side` has changed an element that `remover` took away, or one that is in it."""
    then, now = base.version(key), side[key]
    if not then or then.kind is not now.kind:
        return now.kind is not AREA or given_name(now.element) is not None
    names, lists = changed_members(base, side, key), now.kind.lists
    if names.difference(placed_members(then, now)):
        return True
    move = Move(side.design_of(key), base, side)
    if follower := shared_follower(then, now):
        if any(was_put(follower, place, move, key) for place in follower.places):
            return True
    elif then.parent != now.parent:
        return True
    if now.kind is WALL and names:
        if not was_carried(move.old, move.new, remover.scene(move.design), key):
            return True
    inside = (child["key"] for name in lists for child in side.children(key, name))
    # What the remover moved elsewhere first is not lost with this element.
    lost = (child for child in inside if (remover.home(child) or (key,))[0] == key)
    return any(has_own_work(base, side, remover, child) for child in lost)
