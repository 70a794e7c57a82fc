"""The plan as the author of a late command saw it: at its base, with their own edits since."""

from collections.abc import Iterable, Sequence

from collab.editing.state.draft import Draft
from collab.editing.state.events import Change
from collab.editing.state.recent import Recent, is_derived, without_placing
from collab.editing.state.sides import Current, Side
from collab.editing.state.versions import (
    Version,
    Versions,
    by_element,
    changes_between,
    replayed,
    rewound,
)
from collab.geometry.points import Box
from collab.joints.lines import Line, touch
from collab.joints.scene import Scene
from collab.plan.kinds import WALL
from collab.plan.values import Object
from collab.plan.wall_lines import line_of


class AuthorsView:
    """Lives for one command, and tracks its changes as its author's client displayed them."""

    def __init__(self, draft: Draft, recent: Recent, base: int, client: str | None) -> None:
        self.draft, self.recent, self.base, self.client = draft, recent, base, client
        self._shown = _ByElement([])
        self._logged = _ByElement(draft.changes)
        self._may_differ = False

    def has_unseen(self, box: Box, keys: Iterable[str]) -> bool:
        """Whether these elements, or walls in the box, may not be as the author saw them."""
        return self.recent.has_unseen(self.base, self.client, box, keys)

    def side(self) -> Side:
        return _Seen(self)

    def show(self, changes: Iterable[Change]) -> None:
        """The author saw these changes just as they are logged."""
        self._shown.changes += changes

    def show_instead(self, seen: Side, versions: Versions) -> None:
        """The author saw these versions, and not the changes that are logged."""
        for key, version in versions.items():
            self._shown.changes += changes_between(key, seen.version(key), version)
        self._may_differ = True

    def forget_from(self, count: int) -> None:
        """The draft has taken back its changes from that index on."""
        if self._logged.count > count:
            self._logged = _ByElement(self.draft.changes)

    def note(self) -> list[Change] | None:
        """The event's `seen` note. None if the author saw just what the event's changes say."""
        if not self._may_differ:
            return None
        note, differs, document = [], False, self.draft.document
        for key in self._logged.found | self._shown.found:
            logged = [c for c in self._logged.found.get(key, ()) if not is_derived(c, document)]
            before = self._before_command(key)
            shown = replayed(before, self._shown.found.get(key, ()))
            note += changes_between(key, replayed(before, without_placing(logged)), shown)
            differs = differs or bool(changes_between(key, replayed(before, logged), shown))
            if logged and shown and shown.kind is WALL and key in document:
                differs = differs or line_of(shown.element) != line_of(document.element(key))
        return note if differs else None

    def version(self, key: str) -> Version | None:
        return replayed(self._before_command(key), self._shown.found.get(key, ()))

    def written(self) -> set[str]:
        return self._logged.found.keys() | self._shown.found.keys()

    def _before_command(self, key: str) -> Version | None:
        return self.recent.as_seen(key, self.base, self.client, self._at_head)

    def _at_head(self, key: str) -> Version | None:
        return rewound(self.draft.document.version(key), self._logged.found.get(key, ()))


class _ByElement:
    """Groups a growing list of changes by element, lazily."""

    def __init__(self, changes: list[Change]) -> None:
        self.changes, self.count = changes, 0
        self._found: dict[str, list[Change]] = {}

    @property
    def found(self) -> dict[str, list[Change]]:
        if self.count < len(self.changes):
            for key, changes in by_element(self.changes[self.count :]).items():
                self._found.setdefault(key, []).extend(changes)
            self.count = len(self.changes)
        return self._found


class _Seen(Side):
    """The author's view. Elements are rewound on demand, so edits elsewhere cost little."""

    def __init__(self, view: AuthorsView) -> None:
        super().__init__()
        self._view, self._head = view, Current(view.draft)
        self._versions: Versions = {}

    def version(self, key: str) -> Version | None:
        if key not in self._versions:
            self._versions[key] = self._view.version(key)
        return self._versions[key]

    def children(self, key: str, name: str) -> Sequence[Object]:
        """Of what others have removed since, only walls and their contents are found."""
        view = self._view
        keys = [child["key"] for child in self._head.children(key, name)]
        if name == "walls":
            keys += (*view.recent.placed_since(view.base), *view.written())
        elif name in WALL.lists and (wall := self.version(key)) and (line := line_of(wall.element)):
            keys += sorted(self._placed_in(line.box))
        versions = map(self.version, dict.fromkeys(keys))
        return [version.element for version in versions if version and version.home == (key, name)]

    def edited(self) -> set[str]:
        return self._view.written().union(self._view.recent.placed_since(self._view.base))

    def near(self, design: str, name: str, box: Box) -> list[Object]:
        """Misses elements that others have since removed, or moved out of the box."""
        versions = (self.version(each["key"]) for each in self._head.near(design, name, box))
        return [version.element for version in versions if version]

    def _placed_in(self, box: Box) -> set[str]:
        view = self._view
        return view.recent.placed_around(view.base, view.client, box) | view.written()

    def _scene(self, design: str) -> Scene:
        view, head, home = self._view, self._head.scene(design), (design, "walls")
        unseen = view.written().union(view.recent.placed_since(view.base))
        recent, base, client, written = view.recent, view.base, view.client, view.written()

        def read(key: str) -> Line | None:
            if key not in unseen:
                return head.get(key)
            version = view.version(key)
            return line_of(version.element) if version and version.home == home else None

        # These closures avoid `self`: a reference cycle would wait for the garbage collector.
        line_at = Scene(read, lambda _: ()).get

        def search(box: Box) -> list[str]:
            keys = recent.placed_around(base, client, box).union(written, head.keys_near(box))
            return [key for key in keys if (line := line_at(key)) and touch(line.box, box)]

        return Scene(line_at, search)
