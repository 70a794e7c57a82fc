"""New projects and their parts, in the persistent form."""

from collections.abc import Sequence

from collab.plan.kinds import DESIGN
from collab.plan.values import Json, Object

CREDIT = "Created with the FML Standard (https://floorplanner.com/fml/)"
"""The standard's licence asks for this tag in every plan made with it."""

WALL_HEIGHT = 280
WALL_THICKNESS = 10
MIN_WALL_LENGTH = 4


def new_project(name: str, floors: list[Object] | None = None) -> Object:
    if floors is None:
        floors = [new_floor(0, "Ground floor", [new_design(1, "Design 1")])]
    return {
        "id": 1,
        "name": name,
        "public": False,
        "credit": CREDIT,
        "settings": {"wallHeight": WALL_HEIGHT, "wallThickness": WALL_THICKNESS, "useMetric": True},
        "floors": floors,
    }


def new_floor(
    index: int,
    name: str,
    designs: list[Object],
    height: float = WALL_HEIGHT,
    level: float | None = None,
) -> Object:
    return {
        "id": index + 1,
        "name": name,
        "level": index if level is None else level,
        "height": height,
        "designs": designs,
        "cameras": [],
    }


def new_design(id: int, name: str, **members: Json) -> Object:
    return {"id": id, "name": name, **{list_name: [] for list_name in DESIGN.lists}, **members}


def new_wall(
    a: Sequence[float] | Object,
    b: Sequence[float] | Object,
    thickness: float = WALL_THICKNESS,
    height: float = WALL_HEIGHT,
    **members: Json,
) -> Object:
    return {"a": _point(a), "b": _point(b), **wall_defaults(thickness, height), **members}


def wall_defaults(thickness: float, height: float) -> Object:
    return {
        "az": {"z": 0, "h": height},
        "bz": {"z": 0, "h": height},
        "thickness": thickness,
        "balance": 0.5,
        "openings": [],
        "decor": {"left": None, "right": None},
    }


def _point(point: Sequence[float] | Object) -> Object:
    return dict(point) if isinstance(point, dict) else {"x": point[0], "y": point[1]}
