"""Small drawings, and random ones, for the tests of geometry and rooms."""

import math
from collections.abc import Iterable
from itertools import pairwise
from random import Random
from typing import Any

import shapely

from collab.geometry.points import Point
from collab.plan.rooms import Rooms, derive_areas
from collab.plan.values import Object


def point(x: float, y: float) -> Object:
    return {"x": x, "y": y}


def wall(ax: float, ay: float, bx: float, by: float, thickness: float = 10, **more: Any) -> Object:
    return {"a": point(ax, ay), "b": point(bx, by), "thickness": thickness, "balance": 0.5, **more}


def loop(*corners: Point, **more: Any) -> list[Object]:
    return [wall(*a, *b, **more) for a, b in pairwise([*corners, corners[0]])]


def box(x0: float, y0: float, x1: float, y1: float, **more: Any) -> list[Object]:
    """Top, right, bottom and left wall, each with the inside on its right."""
    return loop((x0, y0), (x1, y0), (x1, y1), (x0, y1), **more)


def grid(cells: int, pitch: float = 300) -> list[Object]:
    """Square rooms with walls split at every junction, keyed `h-column-row` and `v-column-row`."""
    walls = []
    for line in range(cells + 1):
        for step in range(cells):
            at, start, end = line * pitch, step * pitch, (step + 1) * pitch
            walls.append(wall(start, at, end, at, key=f"h-{step}-{line}"))
            walls.append(wall(at, start, at, end, key=f"v-{line}-{step}"))
    return walls


def keyed(elements: Iterable[Object], prefix: str = "w") -> list[Object]:
    return [{"key": f"{prefix}{place}", **element} for place, element in enumerate(elements)]


def turned(element: Object, degrees: float, dx: float = 0, dy: float = 0) -> Object:
    """The wall turned about the origin, then shifted."""
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    return element | {
        end: point(p["x"] * cos - p["y"] * sin + dx, p["x"] * sin + p["y"] * cos + dy)
        for end in "abc"
        if (p := element.get(end))
    }


def xy(value: Object) -> Point:
    return value["x"], value["y"]


def polygon(area: Object) -> shapely.Polygon:
    return shapely.Polygon(map(xy, area["poly"]))


def outlines(walls: list[Object]) -> list[shapely.Polygon]:
    """The derived polygons, smallest first."""
    polygons = [polygon(area) for area in derive_areas({"walls": walls})]
    assert all(found.is_valid and found.area > 0 for found in polygons)
    return sorted(polygons, key=lambda found: found.area)


def derived(walls: list[Object]) -> tuple[list[Object], list[Object]]:
    """The walls and the areas that they enclose, with keys and derived members."""
    walls, areas = keyed(walls), keyed(derive_areas({"walls": walls}), "a")
    members = Rooms(walls, areas).take_changes()
    return [w | members[w["key"]] for w in walls], [a | members[a["key"]] for a in areas]


def body(runtime_wall: Object) -> shapely.Geometry:
    """What docs/rooms.md tells an editor to fill."""
    left, right = (
        face.get("points", [face["a"], face["b"]])
        for face in (runtime_wall["left"], runtime_wall["right"])
    )
    ring = [runtime_wall["a"], *left, runtime_wall["b"], *reversed(right)]
    return shapely.make_valid(shapely.Polygon(map(xy, ring)), method="structure")


def random_point(random: Random) -> Object:
    """Mostly on a coarse lattice, so that walls meet, overlap and nearly meet."""
    if random.random() < 0.15:
        return point(random.uniform(0, 600), random.uniform(0, 600))
    noise = random.choice([0, 0, 0, 0, 0, 1e-5, 0.008, 0.02, 6])
    return point(*(random.randrange(7) * 100 + random.uniform(-noise, noise) for _ in "xy"))


def random_wall(random: Random) -> Object:
    a, b = random_point(random), random_point(random)
    if random.random() < 0.6:
        axis = random.choice("xy")
        b[axis] = a[axis]
    return {
        "a": a,
        "b": b,
        "c": random_point(random) if random.random() < 0.08 else None,
        "thickness": random.choice([10, 10, 10, 0, 7, 30, 60]),
        "balance": random.choice([0.5, 0.5, 0.5, 0, 1, 0.3]),
    }
