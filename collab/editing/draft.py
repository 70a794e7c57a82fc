"""The changes of one event as they are made, and their effect on the runtime view."""

from collab.editing.document import Document
from collab.editing.events import Change
from collab.editing.outbound import runtime_op
from collab.plan.kinds import AREA, KIND_IN, WALL, WALL_SHAPE, Kind, designs_in, walk
from collab.plan.rooms import Rooms
from collab.plan.values import Object, Path, pointer
from collab.plan.view import View


class Draft:
    def __init__(self, document: Document, view: View) -> None:
        self.document = document
        self.view = view
        self.changes: list[Change] = []
        self.designs: set[str] = set()
        """Designs that came or went as a whole, since geometry last ran."""
        self.outlines: dict[tuple[str, str], set[str]] = {}
        """Keys whose shape changed since geometry last ran, by design and `walls` or `areas`."""
        self._places: list[tuple[Path, Kind]] = []
        self._measured: dict[str, None] = {}
        self._came_or_went: set[str] = set()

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
        self.designs, self.outlines = set(), {}
        return list(measured)

    def finish(self) -> list[Object]:
        """Bring the view up to date, and return the whole effect as a runtime patch."""
        view = self.view
        derived = self._refresh() if self.outlines or self._came_or_went or self._measured else []
        ops = [
            runtime_op(change, path, kind, view)
            for change, (path, kind) in zip(self.changes, self._places, strict=True)
            if change.path[-1] != "asset" or change.path[:-1] not in kind.asset_holders
        ]
        return ops + derived

    def revert(self) -> None:
        """Take every change back."""
        for change in self.changes[::-1]:
            self.apply(change.reversed())
        self._refresh()

    def _refresh(self) -> list[Object]:
        self.measure()
        document, derived, ops = self.document, self.view.derived, []
        for design in self._measured:
            rooms = self.view.rooms.get(design)
            for key, members in rooms.take_changes().items() if rooms else ():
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
                derived.pop(key, None)
        return ops

    def _note_element(self, parent: str, name: str, element: Object) -> None:
        kind = KIND_IN[name]
        if kind.derived:
            self.outlines.setdefault((parent, name), set()).add(element["key"])
        self.designs.update(design["key"] for design in designs_in(kind, element))
        self._came_or_went.update(inner["key"] for _, inner in walk(kind, element))
