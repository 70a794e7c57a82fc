"""What a finder of problems is given, and what it gives back."""

from typing import Literal

from msgspec import Struct

from collab.geometry.points import Point, snapped
from collab.plan.values import Object
from collab.plan.wall_lines import point_json, scene_of

Code = Literal["gap", "twin_wall", "opening_outside", "opening_overlap"]


class PlanProblem(Struct, omit_defaults=True):
    code: Code
    design: str
    keys: list[str]
    at: dict[str, float]
    detail: str
    fix: list[Object] | None = None


class Survey:
    """One design."""

    def __init__(self, floor: Object, design: Object) -> None:
        self.walls: dict[str, Object] = {wall["key"]: wall for wall in design["walls"]}
        self.scene = scene_of(design["walls"])
        self._design: str = design["key"]
        self._path = f"/floors/@{floor['key']}/designs/@{design['key']}"

    def path(self, wall: str, opening: str | None = None) -> str:
        path = f"{self._path}/walls/@{wall}"
        return f"{path}/openings/@{opening}" if opening else path

    def problem(
        self, code: Code, keys: list[str], at: Point, detail: str, fix: list[Object]
    ) -> PlanProblem:
        return PlanProblem(code, self._design, keys, on_grid(at), detail, fix or None)


def on_grid(point: Point) -> Object:
    return point_json(snapped(*point))


def write(path: str, value: object) -> Object:
    """As `add`, since a file may lack the member."""
    return {"op": "add", "path": path, "value": value}
