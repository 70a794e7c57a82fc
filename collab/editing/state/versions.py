"""One element as it stood at some time, and the changes that lead from one version to another."""

from collections.abc import Container, Iterable, Sequence

from msgspec import Struct

from collab.editing.state.events import Change, member_change
from collab.plan.kinds import KIND_IN, PROJECT, Kind
from collab.plan.values import ABSENT, CONTAINERS, Json, Object, Path, nearly_same, same


class Version(Struct, frozen=True, gc=False):
    """An element's own members and its parent. Its child lists may be stale: ask a `Side`."""

    parent: str
    list: str
    element: Object
    position: tuple[Sequence[Object], int] | None = None
    """Its siblings and its index among them, if it has just been put there."""

    @property
    def home(self) -> tuple[str, str]:
        return self.parent, self.list

    @property
    def kind(self) -> Kind:
        return KIND_IN.get(self.list, PROJECT)

    def with_members(self, members: Object) -> "Version":
        """ABSENT removes a member."""
        element = self.element | members
        for name, value in members.items():
            if value is ABSENT:
                del element[name]
        return Version(self.parent, self.list, element, self.position)

    def snapped_to(self, other: "Version | None", slack: float) -> "Version":
        """With the other's value for each member that differs by no more than a rounding error."""
        ours, its = self.element, other.element if other else {}
        names = (ours.keys() & its.keys()) - self.kind.lists.keys()
        return self.with_members({n: its[n] for n in names if nearly_same(ours[n], its[n], slack)})


Versions = dict[str, Version | None]
"""By key. None stands for an element that is not there."""


def by_element(changes: Iterable[Change]) -> dict[str, list[Change]]:
    """The changes by key. Inserting or deleting an element also counts for all that is in it."""
    found: dict[str, list[Change]] = {}
    for change in changes:
        if change.verb == "insert" or change.verb == "delete":
            _add_with_contents(found, change)
        elif change.key in found:
            found[change.key].append(change)
        else:
            found[change.key] = [change]
    return found


def _add_with_contents(found: dict[str, list[Change]], change: Change) -> None:
    element = change.value or change.old
    found.setdefault(element["key"], []).append(change)
    for name in KIND_IN[str(change.path[0])].lists:
        for index, child in enumerate(element[name]):
            sides = (child, None) if change.verb == "insert" else (None, child)
            _add_with_contents(found, Change(change.verb, element["key"], (name, index), *sides))


def rewound(version: Version | None, changes: Sequence[Change]) -> Version | None:
    return replayed(version, map(Change.reversed, reversed(changes)))


def replayed(version: Version | None, changes: Iterable[Change]) -> Version | None:
    """The version after an element's own changes. One that does not fit it is passed over."""
    for change in changes:
        if change.verb == "insert":
            version = Version(change.key, str(change.path[0]), change.value)
        elif change.verb == "delete":
            version = None
        elif version:
            version = Version(version.parent, version.list, _changed(version.element, change, 0))
    return version


def _changed(container: Json, change: Change, depth: int) -> Json:
    segment, is_last = change.path[depth], depth + 1 == len(change.path)
    if type(container) is dict:
        exists = segment in container
    elif type(container) is list and type(segment) is int:
        exists = segment < len(container)
    else:
        return container
    container = container.copy()
    if not is_last:
        if exists:
            container[segment] = _changed(container[segment], change, depth + 1)
    elif change.verb == "remove":
        if exists:
            del container[segment]
    elif type(container) is list and change.verb == "add":
        container.insert(int(segment), change.value)
    elif exists or type(container) is dict:
        container[segment] = change.value
    return container


def member_changes(
    key: str, old: Object, new: Object, skip: Container[str] = (), path: Path = ()
) -> list[Change]:
    """The fewest changes that turn one version's members into the other's."""
    changes: list[Change] = []
    for name, old_value in (old if old.keys() >= new.keys() else _padded(old, new)).items():
        new_value = new.get(name, ABSENT)
        if old_value is new_value or name in skip:
            continue
        if type(old_value) is dict and type(new_value) is dict:
            changes += member_changes(key, old_value, new_value, (), (*path, name))
        elif old_value != new_value or not same(old_value, new_value):
            changes.append(member_change(key, (*path, name), new_value, old_value))
    return changes


def changes_between(key: str, old: Version | None, new: Version | None) -> list[Change]:
    """Changes for `replayed`, which cannot be reversed: they leave out the old values."""
    if old and new and old.home == new.home:
        changes = member_changes(key, old.element, new.element, new.kind.lists)
        return [Change(change.verb, key, change.path, change.value, None) for change in changes]
    if not (version := new or old):
        return []
    bare: Object = version.element | {name: [] for name in version.kind.lists}
    if new:
        return [Change("insert", new.parent, (new.list, 0), bare, None)]
    return [Change("delete", version.parent, (version.list, 0), None, bare)]


def net_replacements(changes: Iterable[Change]) -> list[Change] | None:
    """One element's changes, reduced to one for each member. None unless all replace scalars."""
    net: dict[Path, Change] = {}
    for change in changes:
        value, path = change.value, change.path
        if change.verb != "replace" or type(value) in CONTAINERS or type(change.old) in CONTAINERS:
            return None
        first = net.get(path)
        net[path] = Change("replace", change.key, path, value, first.old) if first else change
    return [change for change in net.values() if not same(change.value, change.old)]


def _padded(old: Object, new: Object) -> Object:
    return {name: old.get(name, ABSENT) for name in {**old, **new}}
