"""One design, edited through the real path: commands in, events out."""

from collections.abc import Iterable

import shapely

from collab.plan.values import Json, Object
from tests.geometry.drawing import polygon
from tests.support.plans import D, Desk, project


def add(wall: Object) -> Object:
    return {"op": "add", "path": f"{D}/walls/-", "value": wall}


def remove(key: str) -> Object:
    return {"op": "remove", "path": f"{D}/walls/@{key}"}


def write(key: str, member: str, value: Json, among: str = "walls") -> Object:
    return {"op": "add", "path": f"{D}/{among}/@{key}/{member}", "value": value}


def move(key: str, wall: Object) -> list[Object]:
    return [write(key, end, wall[end]) for end in "ab"]


class Sketch(Desk):
    """Walls keep the `key` that they bring; areas are derived unless some are given."""

    def __init__(self, walls: Iterable[Object], areas: Iterable[Object] = ()) -> None:
        super().__init__(project(walls, areas=list(areas), key="d"), mirrored=False)

    @property
    def areas(self) -> list[Object]:
        return self.design["areas"]

    def area_at(self, x: float, y: float) -> Object:
        around = [area for area in self.areas if polygon(area).contains(shapely.Point(x, y))]
        return min(around, key=lambda area: polygon(area).area)

    def furnish(self, x: float, y: float, **members: Json) -> Object:
        key = self.area_at(x, y)["key"]
        self.patch(*(write(key, name, value, "areas") for name, value in members.items()))
        return self.area_at(x, y)
