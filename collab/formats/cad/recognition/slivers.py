"""Stray lines enclose slivers that are too small to be rooms."""

import shapely

from collab.formats.cad.recognition.strips import Strip, length
from collab.formats.planar import pairs

_LARGEST_CM2 = 1500
_ROUNDS = 4
_MOST_STRIPS = 2000
_MOST_CROSSINGS = 20_000


def without_slivers(strips: list[Strip]) -> list[Strip]:
    """Open each sliver by leaving out a guessed wall that runs along nothing else."""
    for _ in range(_ROUNDS):
        if not (stray := _strays(strips)):
            break
        strips = [strip for strip in strips if strip not in stray]
    return strips


def _strays(strips: list[Strip]) -> set[Strip]:
    if not any(strip.single for strip in strips) or len(strips) > _MOST_STRIPS:
        return set()
    lines = [shapely.LineString(pairs((strip.a, strip.b))) for strip in strips]
    tree = shapely.STRtree(lines)
    if tree.query(lines, "crosses").shape[1] > _MOST_CROSSINGS:
        return set()
    cells = shapely.get_parts(shapely.polygonize([shapely.union_all(lines, grid_size=0.01)]))
    stray, spared = set[Strip](), set[Strip]()
    for cell in cells:
        if cell.area > _LARGEST_CM2:
            continue
        edge = cell.exterior.buffer(0.05)
        sides = {
            strips[i]: (lines[i] & edge).length for i in sorted(tree.query(edge, "intersects"))
        }
        options = [
            strip
            for strip, shared in sides.items()
            if strip.single and not strip.openings and shared > 0.7 * length(strip)
        ]
        # Two sides gone at once could open the room behind.
        if (
            options
            and not stray.intersection(sides)
            and (left := [s for s in options if s not in spared])
        ):
            stray.add(min(left, key=length))
            spared.update(sides)
    return stray
