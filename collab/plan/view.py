"""What the runtime state adds to the stored document."""

from collab.plan.assets import Catalogue
from collab.plan.forms import to_runtime
from collab.plan.kinds import PROJECT, Kind, designs_in
from collab.plan.rooms import Rooms
from collab.plan.values import Object


class View:
    """The derived members of every wall and area, and the geometry that keeps them current."""

    def __init__(self, root: Object, catalogue: Catalogue) -> None:
        self.catalogue = catalogue
        self.rooms = {
            design["key"]: Rooms(design["walls"], design["areas"])
            for design in designs_in(PROJECT, root)
        }
        self.derived: dict[str, Object] = {}
        for rooms in self.rooms.values():
            self.derived.update(rooms.take_changes())

    def render(self, kind: Kind, element: Object) -> Object:
        return to_runtime(kind, element, self.derived, self.catalogue)
