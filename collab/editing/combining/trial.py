"""Finds out what the plain ops of a late patch did to the plan that their author saw.

They are tried at the head, which resolves their paths and checks them. Their changes are then
replayed on the author's view.
"""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import NamedTuple

from msgspec.structs import replace

from collab.editing.combining.frames import motion_of
from collab.editing.combining.seen import AuthorsView
from collab.editing.following import FOLLOWERS
from collab.editing.following.follower import When
from collab.editing.patches.ops import Op
from collab.editing.patches.patcher import Patcher, with_path
from collab.editing.state.draft import Draft
from collab.editing.state.events import Change
from collab.editing.state.recent import EVERYWHERE, PLACING, reach_of
from collab.editing.state.reconcile import contents, delete
from collab.editing.state.sides import Current, Side, Variant
from collab.editing.state.versions import Version, Versions, by_element, changes_between, replayed
from collab.errors import Gone, Refused
from collab.plan.kinds import (
    AREA,
    DESIGN,
    FLOOR,
    KIND_IN,
    PROJECT,
    ROOT,
    WALL,
    WALLS_AND_CONTENTS,
    Kind,
    is_key,
    keys_in,
)
from collab.plan.values import ABSENT, Json, Object, same
from collab.plan.wall_lines import line_of

_FOLLOWING = {follower.kind for follower in FOLLOWERS if follower.when is When.ACTION}
_LISTS = [name for name, kind in KIND_IN.items() if kind is WALL or kind in _FOLLOWING]
_PLACES = {*PLACING, *WALL.lists}
_HOLDING_WALLS = (PROJECT, FLOOR, DESIGN, WALL, *WALL.lists.values())


class _Copy(NamedTuple):
    """An op that replaces an element, or one list, with a changed copy of what its author saw."""

    versions: Versions


class _Step(NamedTuple):
    op: Op
    effect: list[Change] | _Copy


def may_need_combining(op: Op) -> bool:
    """Whether it can reach a wall or what follows one, or replace what holds them."""
    return op.path.count("/") < 5 or op.op == "move" or any(name in op.path for name in _LISTS)


class Trial:
    def __init__(
        self, ops: Sequence[Op], draft: Draft, patcher: Patcher, view: AuthorsView
    ) -> None:
        self._draft, self._patcher, self._view = draft, patcher, view
        self._start, self._go_back = len(draft.changes), draft.mark()
        self._gone: dict[str, Refused] = {}
        """Elements that others removed and the trial put back, each with the error to raise."""
        self._staged: set[int] = set()
        """The indexes of the changes that put the author's elements back for the trial."""
        self._copy: _Copy | None = None
        self._steps = [self._try(op) for op in ops]
        self.changes = self._changes_from(self._start)

    def needs_combining(self) -> bool:
        """Whether others have changed a wall or follower that the ops write, or walls near them."""
        if self._staged:
            return True
        document, box = self._draft.document, reach_of(self.changes, self._draft.document)
        copies = (effect for _, effect in self._steps if isinstance(effect, _Copy))
        keys = [key for copy in copies for key in copy.versions]
        for key, changes in by_element(self.changes).items():
            if not (home := document.home(key)):
                keys += [key] if changes[-1].path[0] in _LISTS else []
            elif home[1] == "walls":
                keys += keys_in(WALL, document.element(key))
            elif home[1] in WALL.lists:
                keys += key, home[0]
            elif home[1] in _LISTS:
                keys.append(key)
                box = EVERYWHERE  # It may follow a wall that is far away.
        return (bool(keys) and self._view.has_unseen(box, keys)) or self._has_house_moved()

    def take_back(self) -> tuple[Variant, Variant]:
        """Undo the trial, and return the base and the edit to combine with the head."""
        document, positions = self._draft.document, {}
        for key in by_element(change for change in self.changes if change.verb == "insert"):
            if home := document.home(key):
                siblings = document.share(document.element(home[0])[home[1]])
                positions[key] = siblings, document.index(key, siblings)
        self._go_back()
        self._view.forget_from(self._start)
        seen = self._view.side()
        base, edit = _sides(self._steps, seen, Current(self._draft), self._has_house_moved())
        edit = {key: v and replace(v, position=positions.get(key)) for key, v in edit.items()}
        return (under := Variant(seen, base)), Variant(under, edit)

    def check_gone(self, edit: Variant, head: Side) -> None:
        """`head` is aligned with the edit, and so has the parts that others joined to a wall."""
        if gone := {key: error for key, error in self._gone.items() if not head.home(key)}:
            _check_gone(gone, self._view.side(), edit.versions)

    def _has_house_moved(self) -> bool:
        """Whether others have moved, turned or mirrored a whole design that the ops write to."""
        if self._view.base >= self._view.recent.last_sweep:
            return False
        seen, head = self._view.side(), Current(self._draft)
        designs = {head.design_of(change.key) for change in self.changes}
        return any(motion_of(design, seen, head, head) for design in designs)

    def _changes_from(self, start: int) -> list[Change]:
        numbered = enumerate(self._draft.changes[start:], start)
        return [change for index, change in numbered if index not in self._staged]

    def _try(self, op: Op) -> _Step:
        count, patcher = len(self._draft.changes), self._patcher
        self._copy = None
        if op.op != "test":  # It reads the plan as it is.
            patcher.resolver.on_gone = partial(self._put_back, op)
            patcher.on_replace = None if op.op == "copy" else self._note_copy
        try:
            patcher.apply(op)
        finally:
            patcher.resolver.on_gone = patcher.on_replace = None
        return _Step(op, self._copy or self._changes_from(count))

    def _put_back(self, op: Op, key: str, home: tuple[str, str], gone: Gone) -> bool:
        """Put a wall, or what was in one, back where the author saw it, to try their op."""
        draft, document, count = self._draft, self._draft.document, len(self._draft.changes)
        seen = self._view.side().version(key) if home[1] in WALLS_AND_CONTENTS else None
        if not seen or seen.home != home or key in by_element(self._changes_from(self._start)):
            return False  # The author never saw it there, or has taken it away themselves.
        if op.op == "copy" and key not in document:
            return False
        for inner in keys_in(seen.kind, seen.element):
            if inner in document:
                delete(draft, inner)
            else:
                self._gone[inner] = with_path(gone, op.path)
        path = home[1], len(document.element(home[0])[home[1]])
        draft.apply(Change("insert", home[0], path, seen.element, None))
        self._staged.update(range(count, len(draft.changes)))
        return True

    def _note_copy(self, key: str, name: str | None, value: Object, stored: Object) -> None:
        """`value` is the op's copy of an element, or of its list `name`, and `stored` its form."""
        current, seen = Current(self._draft)[key], self._view.side()
        if (KIND_IN[name] if name else current.kind) not in _HOLDING_WALLS:
            return
        if name == "walls" and not any(_seen_key(seen, wall, key) for wall in value[name]):
            return  # Without its walls' keys a list is no copy, and replaces all that are there.
        meant = _with_seen_keys(seen, current.kind, value, stored)
        versions: Versions = {} if name else {key: Version(*current.home, meant)}
        for each in [name] if name else current.kind.lists:
            versions |= dict.fromkeys(contents(key, each, current.element[each]))
        if name and name in WALL.lists:  # Others may have moved some of them to another wall.
            versions |= dict.fromkeys(each["key"] for each in seen.children(key, name))
        for each in [name] if name else current.kind.lists:
            versions |= contents(key, each, meant[each])
        self._copy = _Copy(versions)


def _sides(
    steps: Sequence[_Step], seen: Side, head: Side, has_house_moved: bool
) -> tuple[Versions, Versions]:
    """Where the base differs from the author's view, and where the edit differs from the base."""
    base: Versions = {}
    edit: Versions = {}
    named: dict[str, set[str]] = {}
    for op, effect in steps:
        versions = effect.versions if isinstance(effect, _Copy) else {}
        for key, changes in by_element(() if isinstance(effect, _Copy) else effect).items():
            was = edit[key] if key in edit else seen.version(key)
            if key not in edit and not (was and (has_house_moved or _depends_on_walls(was))):
                was = base[key] = head.version(key)  # No conflict: the last writer wins.
            now = versions[key] = replayed(was, changes)
            if op.op == "move" and was and now and changes[-1].verb == "insert":
                versions[key] = Version(*now.home, was.element)  # The trial moved the head's.
            named.setdefault(key, set()).update(str(c.path[0]) for c in changes if c.key == key)
        edit |= versions
        for key, version in versions.items() if op.op != "move" else ():
            if isinstance(effect, _Copy) or not version:
                # What the wall held and the trial did not meet, as it is on other walls by now.
                for held in (each for name in WALL.lists for each in seen.children(key, name)):
                    edit.setdefault(held["key"], None)
    if not any(has_moved(seen.version(key), version) for key, version in edit.items()):
        base |= {
            key: v for key in named if (v := _base_for_repeats(key, named[key], seen, edit, head))
        }
    return base, edit


def _check_gone(gone: Mapping[str, Refused], seen: Side, edit: Versions) -> None:
    """Refuse an edit of an element that others have removed.

    A move of several elements is let through, as long as one of them is still there.
    """
    changes = {key: changes_between(key, seen.version(key), edit[key]) for key in edit}
    kept = [key for key in edit if edit[key] and seen.version(key)]
    moved = [key for key in kept if any(change.path[0] in _PLACES for change in changes[key])]
    for key, version in edit.items():
        if version and version.parent in gone and version.home != seen.home(key):
            raise gone[version.parent]
        is_moved = key in moved or (version and version.parent in moved)
        if key in gone and changes[key] and not is_moved:
            raise gone[key]
    if moved and all(key in gone for key in moved):
        raise gone[moved[0]]


def _depends_on_walls(version: Version) -> bool:
    return version.kind is WALL or version.kind in _FOLLOWING


def has_moved(old: Version | None, new: Version | None) -> bool:
    return bool(old and new and old.kind is WALL and line_of(old.element) != line_of(new.element))


def _base_for_repeats(
    key: str, names: set[str], seen: Side, edit: Versions, head: Side
) -> Version | None:
    """A base version against which writing the value that the author saw still counts as a change.

    It has the head's value for those members, so that the write overrules what others set.
    """
    old, new, now = seen.version(key), edit[key], head.version(key)
    if not (old and new and now and _depends_on_walls(old)):
        return None
    repeated = {
        name: now.element.get(name, ABSENT)
        for name in names - PLACING
        if same(old.element.get(name, ABSENT), new.element.get(name, ABSENT))
    }
    return old.with_members(repeated) if repeated else None


def _seen_key(seen: Side, value: Object, parent: str) -> str | None:
    key: Json = value.get("key")
    home = seen.home(key) if is_key(key) else None
    return str(key) if home and home[0] == parent else None


def _with_seen_keys(seen: Side, kind: Kind, value: Object, stored: Object) -> Object:
    """The copy with its author's keys. The trial re-keys elements that others have re-parented."""
    lists: Object = {}
    parent = ROOT if kind is PROJECT else stored["key"]
    for name, child_kind in kind.lists.items():
        if name in value and child_kind is not AREA:
            lists[name] = []
            for given, child in zip(value[name], stored[name], strict=True):
                child = child | {"key": _seen_key(seen, given, parent) or child["key"]}
                lists[name].append(_with_seen_keys(seen, child_kind, given, child))
    return stored | lists
