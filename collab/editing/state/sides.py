"""Versions of a plan that are read an element at a time, so that the plan's size costs nothing."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

from collab.editing.state.draft import Draft
from collab.editing.state.events import Change
from collab.editing.state.versions import Version, Versions, rewound
from collab.geometry.points import Box
from collab.joints.lines import Line, touch
from collab.joints.scene import Overlay, Scene
from collab.plan.extents import extent_of
from collab.plan.values import Object
from collab.plan.wall_lines import line_of, scene_of


class Side(ABC):
    """One version of a plan. It reads from a draft, and is valid until that draft changes."""

    def __init__(self) -> None:
        self._scenes: dict[str, Scene] = {}
        self.identity = object()
        """A key for this side in another's `worked_out`, which does not keep this side alive."""
        self.facts: dict[object, Any] = {}
        """A cache of results that depend on this side alone. See `Move.fact`."""
        self.worked_out: dict[object, Any] = {}
        """A cache of results for moves from another side to this one. See `Move.once`."""

    @abstractmethod
    def edited(self) -> set[str]:
        """The keys of all walls that differ from the draft's, and perhaps of other elements."""

    @abstractmethod
    def near(self, design: str, name: str, box: Box) -> list[Object]:
        """The elements of one of the design's lists that touch the box, sorted by key."""

    @abstractmethod
    def version(self, key: str) -> Version | None: ...

    @abstractmethod
    def children(self, key: str, name: str) -> Sequence[Object]:
        """The elements in one of an element's lists."""

    @abstractmethod
    def _scene(self, design: str) -> Scene: ...

    def scene(self, design: str) -> Scene:
        if design not in self._scenes:
            self._scenes[design] = self._scene(design)
        return self._scenes[design]

    def home(self, key: str) -> tuple[str, str] | None:
        version = self.version(key)
        return version.home if version else None

    def __getitem__(self, key: str) -> Version:
        version = self.version(key)
        assert version, key
        return version

    def whole(self, key: str) -> Object:
        """The element with all that is in it."""
        version = self[key]
        return version.element | {
            name: [self.whole(child["key"]) for child in self.children(key, name)]
            for name in version.kind.lists
        }

    def design_of(self, key: str) -> str:
        while (home := self.home(key)) and home[1] not in ("designs", ""):
            key = home[0]
        return key


class Current(Side):
    """The plan as a draft has it."""

    def __init__(self, draft: Draft, scenes: dict[str, Scene] | None = None) -> None:
        """`scenes` are any that the caller has built already, by design."""
        super().__init__()
        self._scenes.update(scenes or ())
        if draft.drag_start and draft.drag_start[0] == len(draft.changes):
            self.facts = draft.drag_start[1]
        self._draft, self._document = draft, draft.document

    def version(self, key: str) -> Version | None:
        return self._document.version(key)

    def edited(self) -> set[str]:
        return set()

    def near(self, design: str, name: str, box: Box) -> list[Object]:
        return self._document.near(design, name, box)

    def home(self, key: str) -> tuple[str, str] | None:
        return self._document.home(key) if key else super().home(key)

    def children(self, key: str, name: str) -> Sequence[Object]:
        is_there = key in self._document and name in self._document.kind(key).lists
        return self._document.element(key)[name] if is_there else ()

    def _scene(self, design: str) -> Scene:
        draft, document, home = self._draft, self._document, (design, "walls")
        if design in draft.designs or design not in draft.view.rooms:
            return scene_of(self.children(*home))

        def read(key: str) -> Line | None:
            return line_of(document.element(key)) if document.home(key) == home else None

        indexed = Scene(read, draft.view.rooms[design].walls_near)
        if not (unmeasured := draft.outlines.get(home)):
            return indexed
        # Kept from one action to the next, or a patch of many would take quadratic time.
        overlay, done = draft.overlays.get(design) or (Overlay(), 0)
        keys = {_element_of(change) for change in draft.changes[done:]} if done else unmeasured
        overlay.update({key: read(key) for key in keys if key in unmeasured})
        draft.overlays[design] = overlay, len(draft.changes)
        return indexed.under(overlay).remembering(self.facts.setdefault(design, ({}, {})))


class Variant(Side):
    """Another side, with some elements added, changed or removed."""

    def __init__(self, under: Side, versions: Versions) -> None:
        super().__init__()
        self.under, self.versions = under, versions

    def changed(self, versions: Versions) -> "Variant":
        return Variant(self.under, self.versions | versions) if versions else self

    def version(self, key: str) -> Version | None:
        return self.versions[key] if key in self.versions else self.under.version(key)

    def home(self, key: str) -> tuple[str, str] | None:
        if key not in self.versions:
            return self.under.home(key)
        return (version.parent, version.list) if (version := self.versions[key]) else None

    def children(self, key: str, name: str) -> Sequence[Object]:
        home, below = (key, name), self.under.children(key, name)
        if home not in self._by_home:
            return below
        own = self.versions.get(key)
        listed = (child["key"] for child in (*(own.element[name] if own else ()), *below))
        keys = dict.fromkeys((*listed, *self._by_home[home]))
        return [self[child].element for child in keys if self.home(child) == home]

    def edited(self) -> set[str]:
        return self.under.edited().union(self.versions)

    def near(self, design: str, name: str, box: Box) -> list[Object]:
        home = design, name
        found = [e for e in self.under.near(design, name, box) if e["key"] not in self.versions]
        for key in self._by_home.get(home, ()):
            if (version := self.versions[key]) and version.home == home:
                if (extent := extent_of(name, version.element)) and touch(extent, box):
                    found.append(version.element)
        return sorted(found, key=lambda element: element["key"])

    def _scene(self, design: str) -> Scene:
        home, lines = (design, "walls"), {}
        for key in self._by_home.get(home, ()):
            version = self.versions[key]
            lines[key] = line_of(version.element) if version and version.home == home else None
        return self.under.scene(design).changed(lines)

    @cached_property
    def _by_home(self) -> dict[tuple[str, str], list[str]]:
        """The keys of `versions`, by the lists that they are in here or in the side below."""
        found: dict[tuple[str, str], list[str]] = {}
        for key, version in self.versions.items():
            for home in {version and version.home, self.under.home(key)}:
                if home:
                    found.setdefault(home, []).append(key)
        return found


class Rewound(Variant):
    """Another side without some of its changes. An element is wound back only if it is read."""

    def __init__(self, under: Side, changes: Mapping[str, Sequence[Change]]) -> None:
        """`changes` are by element."""
        Side.__init__(self)
        self.under, self._changes = under, changes

    @cached_property
    def versions(self) -> Versions:  # type: ignore[override]
        return {key: self.version(key) for key in self._changes}

    def version(self, key: str) -> Version | None:
        return rewound(self.under.version(key), self._changes.get(key, ()))

    def home(self, key: str) -> tuple[str, str] | None:
        for change in self._changes.get(key, ()):
            if change.verb == "insert" or change.verb == "delete":
                return Side.home(self, key)
        return self.under.home(key)

    def edited(self) -> set[str]:
        return self.under.edited().union(self._changes)


def _element_of(change: Change) -> str:
    is_structural = change.verb == "insert" or change.verb == "delete"
    return str((change.value or change.old)["key"]) if is_structural else change.key
