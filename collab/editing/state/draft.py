"""The changes of one event as they are made, and their effect on the runtime view."""

from collections.abc import Callable
from typing import Any

from collab.editing.state.dimension_ops import dimension_ops
from collab.editing.state.document import Document
from collab.editing.state.events import Change
from collab.editing.state.outbound import runtime_op
from collab.editing.state.versions import member_changes, net_replacements, rewound
from collab.joints.scene import Overlay
from collab.plan.kinds import AREA, DESIGN, KIND_IN, WALL, WALL_SHAPE, Kind, designs_in, keys_in
from collab.plan.rooms import Rooms
from collab.plan.values import ABSENT, Object, Path, pointer
from collab.plan.view import View


class Draft:
    def __init__(self, document: Document, view: View) -> None:
        self.document = document
        self.view = view
        self.changes: list[Change] = []
        self.designs: set[str] = set()
        """Designs that were added or removed since `measure` last ran."""
        self.outlines: dict[tuple[str, str], set[str]] = {}
        """The walls and areas whose shape changed since `measure` last ran, by design and list."""
        self.before: dict[str, Object] = {}
        """Each element that the command wrote, as it was; empty for a new one."""
        self.rewound: dict[str, Object] = {}
        """What earlier steps of a drag had changed, as it was when the drag began."""
        self.drag_start: tuple[int, dict[object, Any]] | None = None
        """The number of changes that rewound a drag, and the `Side.facts` cache for that state."""
        self.written: set[str] = set()
        """The elements that the server wrote for the command, beyond what its ops say."""
        self.solved: set[str] = set()
        """The walls that were placed so that joints hold."""
        self.overlays: dict[str, tuple[Overlay, int]] = {}
        """By design, an index of the walls in `outlines`, and how many changes it includes."""
        self.derived: dict[str, dict[str, Object]] = {}
        """By design and key, new derived members that are not in the view yet."""
        self._places: list[tuple[Path, Kind]] = []
        self._measured: dict[str, None] = {}
        self._came_or_went: set[str] = set()
        self._has_new_settings = False

    def apply(self, change: Change) -> None:
        document = self.document
        kind = document.kind(change.key)
        self._places.append((document.apply(change), kind))
        self.changes.append(change)
        member = change.path[0]
        if change.verb == "insert" or change.verb == "delete":
            self._note_element(change.key, str(member), change.value or change.old)
        elif (kind is WALL and member in WALL_SHAPE) or (kind is AREA and member == "poly"):
            home = document.home(change.key)
            assert home
            self.outlines.setdefault(home, set()).add(change.key)
        elif member == "settings":
            self._has_new_settings = True

    def remember(self, key: str, element: Object) -> None:
        if key not in self.before:
            self.before[key] = self.document.share(element)

    def write(self, key: str, members: Object) -> None:
        """Give an element those members. ABSENT removes one."""
        if not members:
            return
        element = self.document.share(self.document.element(key))
        old = {name: element.get(name, ABSENT) for name in members}
        if changes := member_changes(key, old, members):
            self.before.setdefault(key, element)
            self.written.add(key)
            for change in changes:
                self.apply(change)

    def mark(self) -> Callable[[], None]:
        """Returns a function that takes back, without a trace, all changes made from now on."""
        count, designs, came_or_went = len(self.changes), {*self.designs}, {*self._came_or_went}
        outlines = {home: {*keys} for home, keys in self.outlines.items()}

        def go_back() -> None:
            self.document.reverse(self.changes[count:])
            del self.changes[count:], self._places[count:]
            self.designs, self.outlines, self._came_or_went = designs, outlines, came_or_went
            self.overlays = {}

        return go_back

    def condense(self) -> None:
        """Leave only net changes in what the server wrote, so that no member is written twice."""
        document, keys = self.document, self.written - self._came_or_went
        steps, self.changes, self._places = zip(self.changes, self._places, strict=True), [], []
        own: dict[str, list[Change]] = {}
        self.overlays = {}
        for change, place in steps:
            if change.key in keys and change.verb != "insert" and change.verb != "delete":
                own.setdefault(change.key, []).append(change)
            else:
                self.changes.append(change)
                self._places.append(place)
        for key, changes in own.items():
            kind, net = document.kind(key), net_replacements(changes)
            if net is None:
                now = document.version(key)
                old, new = (each.element if each else {} for each in (rewound(now, changes), now))
                net = member_changes(key, old, new, kind.lists)
            for change in net:
                self.changes.append(change)
                self._places.append((document.path(key) + change.path, kind))

    def measure(self, max_crossings: int | None = None) -> list[str]:
        """Run the geometry of what changed, and return the keys of the designs concerned."""
        document, rooms = self.document, self.view.rooms
        measured: dict[str, None] = {}
        for key in self.designs:
            rooms.pop(key, None)
            if (home := document.home(key)) and home[1] == "designs":
                design = document.element(key)
                walls, areas = document.share(design["walls"]), document.share(design["areas"])
                rooms[key] = Rooms(walls, areas, max_crossings)
                measured[key] = None
        for home, keys in self.outlines.items():
            owner, name = home
            if owner in self.designs or owner not in rooms:
                continue
            elements = {
                key: document.share(document.element(key)) if document.home(key) == home else None
                for key in sorted(keys)
            }
            if name == "walls":
                rooms[owner].max_crossings = max_crossings
                rooms[owner].update_walls(elements)
            else:
                rooms[owner].update_areas(elements)
            measured[owner] = None
        self._measured.update(measured)
        self.designs, self.outlines, self.overlays = set(), {}, {}
        return list(measured)

    def derive(self) -> None:
        """Bring the rooms up to date, so that they can be queried. `finish` updates the view."""
        self.measure()
        for design in self._measured:
            if rooms := self.view.rooms.get(design):
                changes = rooms.take_changes()
                if earlier := self.derived.get(design):
                    # Sorted as on a node that only folds the event, so that both send the same ops.
                    both, kind = earlier | changes, self.document.kind
                    keys = (key for key in both if key in self.document)
                    changes = {k: both[k] for k in sorted(keys, key=lambda k: (kind(k) is AREA, k))}
                self.derived[design] = changes

    def finish(self) -> list[Object]:
        """Bring the view up to date, and return the whole effect as a runtime patch."""
        view = self.view
        is_stale = self.outlines or self._came_or_went or self._measured or self._has_new_settings
        derived = self._refresh() if is_stale else []
        ops = [
            runtime_op(change, path, kind, view)
            for change, (path, kind) in zip(self.changes, self._places, strict=True)
            if change.path[-1] != "asset" or change.path[:-1] not in kind.asset_holders
            # A node of the first release stores this member when a client hands it back.
            if kind is not DESIGN or change.path[0] not in kind.derived
        ]
        return ops + derived

    def revert(self) -> None:
        """Take every change back."""
        for change in self.changes[::-1]:
            self.apply(change.reversed())
        self._refresh()

    def _refresh(self) -> list[Object]:
        self.derive()
        document, derived, ops = self.document, self.view.derived, []
        for design, changes in sorted(self.derived.items()):
            for key, members in changes.items() if design in self.view.rooms else ():
                # An inserted element is sent whole, with its final derived members.
                if key not in self._came_or_went:
                    path, old = pointer(document.path(key)), derived[key]
                    ops += [
                        {"op": "replace", "path": f"{path}/{name}", "value": value}
                        for name, value in members.items()
                        if value != old[name]
                    ]
                derived[key] = members
        for key in self._came_or_went:
            if key not in document:
                self.view.forget(key)
        return ops + self._dimensions()

    def _dimensions(self) -> list[Object]:
        document, view = self.document, self.view
        ops: list[Object] = []
        for design in sorted(view.rooms if self._has_new_settings else self._measured):
            if design in self._came_or_went and design in view.rooms:
                view.measure(document.root, document.element(design))
            elif design in view.dimensions or self._has_new_settings:
                keys = self._came_or_went | {change.key for change in self.changes}
                ops += dimension_ops(document, view, design, keys)
        return ops

    def _note_element(self, parent: str, name: str, element: Object) -> None:
        kind = KIND_IN[name]
        if kind is WALL or kind is AREA:
            self.outlines.setdefault((parent, name), set()).add(element["key"])
        self.designs.update(design["key"] for design in designs_in(kind, element))
        self._came_or_went.update(keys_in(kind, element))
