"""What the runtime state adds to the stored document."""

from collections.abc import Mapping

from collab.plan.assets import Catalogue
from collab.plan.auto_dimensions import MEMBER, AutoDimensions, Edit, wanted
from collab.plan.forms import to_runtime
from collab.plan.kinds import PROJECT, Kind, designs_in
from collab.plan.rooms import Rooms
from collab.plan.values import Object


class View:
    """The derived members of walls, areas and designs, and the geometry that keeps them current."""

    def __init__(self, root: Object, catalogue: Catalogue) -> None:
        self.catalogue = catalogue
        self.rooms = {
            design["key"]: Rooms(design["walls"], design["areas"])
            for design in designs_in(PROJECT, root)
        }
        self.derived: dict[str, Object] = {}
        for rooms in self.rooms.values():
            self.derived.update(rooms.take_changes())
        self.dimensions: dict[str, AutoDimensions] = {}
        """For the designs that have them."""
        for design in designs_in(PROJECT, root):
            self.measure(root, design)

    def measure(
        self, root: Object, design: Object, areas: Mapping[str, Object | None] | None = None
    ) -> list[Edit] | None:
        """Bring a design's automatic dimensions up to date, given the areas that changed.

        Returns the edits of their list; None if it was made anew, or if the design has none.
        """
        key, asked = design["key"], wanted(root, design)
        is_new = areas is None or key not in self.dimensions or self.dimensions[key].wanted != asked
        if asked is None:
            self.forget(key)
            return None
        if is_new:
            self.dimensions[key] = AutoDimensions(asked)
            areas = {area["key"]: area for area in design["areas"]}
        edits = self.dimensions[key].update(areas or {}, self.rooms[key])
        self.derived[key] = {MEMBER: self.dimensions[key].listed}
        return None if is_new else edits

    def forget(self, key: str) -> None:
        self.derived.pop(key, None)
        self.dimensions.pop(key, None)

    def render(self, kind: Kind, element: Object) -> Object:
        return to_runtime(kind, element, self.derived, self.catalogue)
