"""One design, edited through the real path: commands in, events out."""

from collections.abc import Iterable

import shapely

from collab.editing.commands import Patch
from collab.editing.decide import decide
from collab.editing.document import Document
from collab.editing.events import BEFORE_GENESIS
from collab.editing.ledger import Ledger
from collab.editing.plan import Folded, Plan
from collab.limits import Limits
from collab.plan.assets import Catalogue
from collab.plan.blank import new_design, new_floor, new_project
from collab.plan.intake import admit
from collab.plan.values import Json, Object, encode
from tests.geometry.drawing import polygon

DESIGN = "/floors/0/designs/0"
LIMITS = Limits()


def add(wall: Object) -> Object:
    return {"op": "add", "path": f"{DESIGN}/walls/-", "value": wall}


def remove(key: str) -> Object:
    return {"op": "remove", "path": f"{DESIGN}/walls/@{key}"}


def write(key: str, member: str, value: Json, among: str = "walls") -> Object:
    return {"op": "add", "path": f"{DESIGN}/{among}/@{key}/{member}", "value": value}


def move(key: str, wall: Object) -> list[Object]:
    return [write(key, end, wall[end]) for end in "ab"]


def load(root: Object) -> Plan:
    return Plan(Document(root), Ledger(), BEFORE_GENESIS.after(b""), 0, Catalogue())


class Sketch:
    """Walls keep the `key` that they bring; areas are derived unless some are given."""

    def __init__(self, walls: Iterable[Object], areas: Iterable[Object] = ()) -> None:
        design = new_design(1, "Sketch", key="d", walls=list(walls), areas=list(areas))
        self.root, _ = admit(new_project("Sketch", [new_floor(0, "Ground", [design])]), LIMITS)
        self.plan = load(self.root)

    def edit(self, *ops: Object) -> Folded:
        folded = decide(self.plan, Patch(author="ada", ops=encode(ops)), 0, LIMITS)
        self.plan.confirm()
        return folded

    @property
    def design(self) -> Object:
        """Its runtime state."""
        return self.plan.revision().state["floors"][0]["designs"][0]

    @property
    def areas(self) -> list[Object]:
        return self.design["areas"]

    def area_at(self, x: float, y: float) -> Object:
        around = [area for area in self.areas if polygon(area).contains(shapely.Point(x, y))]
        return min(around, key=lambda area: polygon(area).area)

    def furnish(self, x: float, y: float, **members: Json) -> Object:
        key = self.area_at(x, y)["key"]
        self.edit(*(write(key, name, value, "areas") for name, value in members.items()))
        return self.area_at(x, y)
