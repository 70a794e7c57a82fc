"""Walls drawn over one another part when they are centred, and leave a cell that is no room."""

from dataclasses import replace

from shapely.geometry.base import BaseGeometry

from collab.formats.houseplanner.centring import Path
from collab.formats.houseplanner.enclosures import Enclosures
from collab.formats.houseplanner.vectors import TOUCH, outline_of
from collab.formats.planar import as_line, coordinates, dot, shape_of, unit
from collab.limits import Limits
from collab.plan.lenient import objects
from collab.plan.values import Object

_GAP = 5 * TOUCH
_MOST_WORK = 10_000
"""Each try derives all rooms anew, so walls times tries is bounded."""


def without_false_rooms(
    paths: list[Path], design: Object, limits: Limits
) -> tuple[list[Path], Enclosures]:
    """The paths, with a hairline gap in a wall of each such cell, and the rooms that they make."""
    areas = [shape_of(outline_of(area)) for area in objects(design.get("areas"))]

    def rooms_of(paths: list[Path]) -> tuple[Enclosures, list[BaseGeometry]]:
        rooms = Enclosures(((path.points, path.thickness) for path in paths), limits)
        true = {rooms.most_like(area) for area in areas}
        return rooms, [shape for index, shape in enumerate(rooms.shapes) if index not in true]

    rooms, cells = rooms_of(paths)
    tries = _MOST_WORK // (len(paths) + 1)
    for cell in cells[:tries]:
        for walls in _walls_over(cell, paths)[:tries]:
            tries -= 1
            cut = [
                p for path in paths for p in (_with_gap(path, cell) if path in walls else [path])
            ]
            new_rooms, left = rooms_of(cut)
            # A gap that lets two true rooms run together would be worse than the false one.
            if 0 < len(rooms.shapes) - len(new_rooms.shapes) == len(cells) - len(left):
                paths, rooms, cells = cut, new_rooms, left
                break
    return paths, rooms


def _walls_over(cell: BaseGeometry, paths: list[Path]) -> list[list[Path]]:
    """The walls that fill a cell, thinnest first; those on one line count as one."""
    if cell.is_empty:
        return []
    middle = cell.point_on_surface()
    groups: dict[tuple[float, float], list[Path]] = {}
    for path in paths:
        distance = as_line(path.points).distance(middle)
        if distance <= path.thickness / 2 + _GAP:
            groups.setdefault((round(path.thickness, 1), round(distance, 2)), []).append(path)
    return [groups[key] for key in sorted(groups)]


def _with_gap(path: Path, cell: BaseGeometry) -> list[Path]:
    """The path in two parts, cut near the end of the cell, where openings are least likely."""
    a, b = path.points[0], path.points[-1]
    runs = [dot(corner - a, unit(b - a)) for corner in coordinates(cell)]
    near, far = max(min(runs), 0), min(max(runs), abs(b - a))
    run = near + (far - near) / 20
    if len(path.points) > 2 or not _GAP < run < abs(b - a) - 2 * _GAP:
        return [path]
    before, after = (a + unit(b - a) * (run + side) for side in (0, _GAP))
    bare = path.wall and {**path.wall, "openings": []}
    return [replace(path, points=[a, before], wall=bare), replace(path, points=[after, b])]
