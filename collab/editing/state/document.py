"""The stored document, addressed by key."""

import copy
from collections.abc import Sequence

from msgspec import Struct

from collab.editing.state.events import Change
from collab.editing.state.versions import Version
from collab.geometry.points import Box
from collab.plan.extents import Extents
from collab.plan.kinds import DESIGN, KIND_IN, PROJECT, ROOT, Kind, walk
from collab.plan.rules import Check
from collab.plan.values import Json, Object, Path, encode

_NEARBY = 32
_LONG_LIST = 200


class Slot(Struct, frozen=True, gc=False):
    """One of an element's own members."""

    key: str
    path: tuple[str]
    pointer: str
    """By indexes."""
    check: Check


class Document:
    """Applies changes in place, but never to an object that anyone else holds.

    A container is copied before its first write, and is ours to change until `share` or `seal`
    hands it out. So a snapshot, or the old value in an event, costs no copy at all.
    """

    def __init__(self, root: Object) -> None:
        self.root = root
        self.size = len(encode(root))
        """Bytes as JSON, give or take some commas."""
        self.slots: dict[str, Slot] = {}
        """A cache of resolved pointers. An insert or a delete clears it, as indexes shift."""
        self._elements = {ROOT: root}
        self._homes: dict[str, tuple[str, str]] = {}
        self._last_index: dict[str, int] = {}
        self._paths: dict[str, Path] = {ROOT: ()}
        self._ours: dict[int, Json] = {}
        self._extents: dict[tuple[str, str], Extents] = {}
        """By design and list; each is built when it is first asked for."""
        self._unindexed: set[str] = set()
        """The elements that have changed or come since `_extents` was last brought up to date."""
        self._register_children(ROOT, PROJECT, root)

    def __contains__(self, key: object) -> bool:
        return key in self._homes or key == ROOT

    def kind(self, key: str) -> Kind:
        return KIND_IN[self._homes[key][1]] if key else PROJECT

    def home(self, key: str) -> tuple[str, str] | None:
        """The key of the element's parent and the name of the list that it is in."""
        return self._homes.get(key)

    def locate(self, key: str) -> tuple[Path, Object]:
        return self.path(key), self._elements[key]

    def version(self, key: str) -> Version | None:
        if not (home := self._homes.get(key) if key else (ROOT, "")):
            return None
        if id(element := self._elements[key]) in self._ours:
            self.share(element)
        return Version(home[0], home[1], element)

    def path(self, key: str) -> Path:
        path = self._paths.get(key)
        if path is None:
            parent, name = self._homes[key]
            index = self.index(key, self.element(parent)[name])
            path = self._paths[key] = (*self.path(parent), name, index)
        return path

    def element(self, key: str) -> Object:
        return self._elements[key]

    def near(self, design: str, name: str, box: Box) -> list[Object]:
        """The elements of one of the design's lists that touch the box, sorted by key."""
        while self._unindexed:
            key = self._unindexed.pop()
            if extents := self._extents.get(self._homes[key]):
                extents.update(key, self._elements[key])
        if self._homes.get(design, (ROOT, ""))[1] != "designs":
            return []
        if (design, name) not in self._extents:
            self._extents[design, name] = Extents(name, self._elements[design][name])
        return [self._elements[key] for key in sorted(self._extents[design, name].search(box))]

    def index(self, key: str, siblings: list[Object]) -> int:
        """The element's index in its list. The search starts where it was last found."""
        last = self._last_index[key]
        if last < len(siblings) and siblings[last]["key"] == key:
            return last
        for index in range(max(0, last - _NEARBY), min(len(siblings), last + _NEARBY)):
            if siblings[index]["key"] == key:
                self._last_index[key] = index
                return index
        self._last_index.update((sibling["key"], i) for i, sibling in enumerate(siblings))
        return self._last_index[key]

    def apply(self, change: Change) -> Path:
        """Make the change, and return its path from the root."""
        key, ours, verb = change.key, self._ours, change.verb
        path = (self._paths.get(key) or self.path(key)) + change.path
        container: Json = self._elements[key]
        last = path[-1]
        if self._extents and key:
            self._unindexed.add(key)
        if id(container) not in ours:
            container = self._own(key)
        for segment in change.path[:-1]:
            child = container[segment]
            if id(child) not in ours:
                child = container[segment] = child.copy()
                ours[id(child)] = child
            container = child
        if verb == "replace":
            container[last] = change.value
            self.size += len(encode(change.value)) - len(encode(change.old))
            return path
        if verb == "insert" or verb == "delete":
            self._paths, self.slots = {ROOT: ()}, {}
        if verb == "add" or verb == "insert":
            if type(container) is list:
                container.insert(int(last), change.value)
            else:
                container[last] = change.value
            self.size += _entry_size(last, change.value)
            if verb == "insert":
                self._register(change.key, str(path[-2]), int(last), change.value)
        else:
            old = container.pop(last)
            self.size -= _entry_size(last, old)
            if verb == "delete":
                for _, element in walk(KIND_IN[str(path[-2])], old):
                    self._unindex(key := element["key"])
                    del self._homes[key], self._last_index[key], self._elements[key]
        return path

    def reverse(self, changes: Sequence[Change]) -> None:
        """Take back the latest changes exactly."""
        for change in reversed(changes):
            self.apply(change.reversed())

    def share(self, value: Json) -> Json:
        """Hand out part of the document; it will not change from now on."""
        ours = self._ours
        if ours.pop(id(value), None) is None:
            return value
        if len(value) > _LONG_LIST:
            self.seal()  # Copying a few containers again costs less than a search of this one.
        else:
            children = map(id, value.values() if type(value) is dict else value)
            for child in filter(ours.__contains__, children):
                self.share(ours[child])
        return value

    def seal(self) -> Object:
        """Hand out the whole document; it will not change from now on."""
        self._ours.clear()
        return self.root

    def fork(self) -> "Document":
        self.seal()
        fork = copy.copy(self)
        fork._homes, fork._last_index = dict(self._homes), dict(self._last_index)
        fork._extents, fork._unindexed = {}, set()
        fork._elements = dict(self._elements)
        fork._paths, fork._ours, fork.slots = {ROOT: ()}, {}, {}
        return fork

    def _own(self, key: str) -> Object:
        """The element, safe to write to. If it was handed out, it and its parents are copied."""
        element, ours = self._elements[key], self._ours
        if id(element) in ours:
            return element
        element = element.copy()
        ours[id(element)] = self._elements[key] = element
        if key == ROOT:
            self.root = element
            return element
        parent_key, name = self._homes[key]
        parent = self._own(parent_key)
        if id(siblings := parent[name]) not in ours:
            siblings = parent[name] = siblings.copy()
            ours[id(siblings)] = siblings
        siblings[(self._paths.get(key) or self.path(key))[-1]] = element
        return element

    def _unindex(self, key: str) -> None:
        self._unindexed.discard(key)
        if extents := self._extents.get(home := self._homes[key]):
            extents.update(key, None)
        for name in DESIGN.lists if home[1] == "designs" else ():
            self._extents.pop((key, name), None)

    def _register(self, parent_key: str, name: str, index: int, element: Object) -> None:
        key = element["key"]
        self._homes[key] = (parent_key, name)
        self._last_index[key], self._elements[key] = index, element
        if self._extents:
            self._unindexed.add(key)
        self._register_children(key, KIND_IN[name], element)

    def _register_children(self, key: str, kind: Kind, element: Object) -> None:
        for name in kind.lists:
            for index, child in enumerate(element[name]):
                self._register(key, name, index, child)


def _entry_size(segment: str | int, value: Json) -> int:
    name = len(encode(segment)) + 1 if type(segment) is str else 0
    return name + len(encode(value)) + 1
