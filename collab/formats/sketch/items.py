"""The symbols of items, drawn around the origin with the item's back at the top."""

import cmath
import math
from collections.abc import Callable, Sequence
from itertools import pairwise

from collab.formats.sketch import members
from collab.formats.sketch.outlines import own_outline
from collab.formats.sketch.shapes import Path, Point, box, turn
from collab.plan.values import Object

_TREAD = 25
_MOST_TREADS = 60


def size(item: Object) -> tuple[float, float]:
    return abs(members.number(item, "width")), abs(members.number(item, "height"))


def symbol(item: Object, paths: Sequence[Path] = ()) -> list[Path]:
    """The outline first, then the details; a plain box for an asset that we do not know."""
    width, depth = size(item)
    draw = _SYMBOLS.get(members.asset_id(item), lambda width, depth: [WHOLE])
    paths = paths or own_outline(members.child(item, "asset"), width, depth)
    return [
        Path([complex((p.real - 0.5) * width, (p.imag - 0.5) * depth) for p in s.points], s.closed)
        for s in paths or draw(width, depth)
    ]


def placed(item: Object, paths: Sequence[Path] = ()) -> list[Path]:
    """The item's symbol where it stands, or `paths` that are given in parts of its size."""
    if (centre := members.point(item)) is None:
        return []
    flip_x, flip_y = members.mirrored(item)
    rotation = turn(members.number(item, "rotation"))

    def place(p: Point) -> Point:
        return centre + rotation * complex(p.real * (1 - 2 * flip_x), p.imag * (1 - 2 * flip_y))

    return [Path([place(p) for p in path.points], path.closed) for path in symbol(item, paths)]


def steps(item: Object) -> list[Path]:
    """The treads and the landing of stairs, from the bottom up; none for any other item."""
    width, depth = size(item)
    kind = members.asset_id(item)
    if kind not in _SYMBOLS and members.child(item, "asset").get("kind") == "stairs":
        kind = "stairs-straight"
    if kind not in ("stairs-straight", "stairs-l", "stairs-u"):
        return []
    x, y = (1.0, 0.0) if kind == "stairs-straight" else _landing(kind, width, depth)
    flight = list(pairwise([*_treads(depth, y, 1), 1]))
    treads = [box(0, top, x, bottom) for top, bottom in reversed(flight)]
    if kind == "stairs-l":
        across = pairwise([0, *_treads(width, x, 1), 1])
        treads += (box(left, 0, right, y) for left, right in across)
    elif kind == "stairs-u":
        treads += [box(0, 0, 1, y), *(box(x, top, 1, bottom) for top, bottom in flight)]
    return placed(item, treads)


# From here on, coordinates are parts of the item's width and depth.

WHOLE = box(0, 0, 1, 1)


def _line(*coordinates: float) -> Path:
    return Path(list(map(complex, coordinates[::2], coordinates[1::2])))


def _oval(x: float, y: float, half_width: float, half_depth: float) -> Path:
    circle = (cmath.rect(1, math.tau * step / 24) for step in range(24))
    return Path([complex(x + p.real * half_width, y + p.imag * half_depth) for p in circle], True)


def _treads(run: float, start: float, end: float) -> list[float]:
    count = min(max(round(run * (end - start) / _TREAD), 1), _MOST_TREADS)
    return [start + (end - start) * step / count for step in range(count)]


def _straight_stairs(width: float, depth: float) -> list[Path]:
    treads = [_line(0, y, 1, y) for y in _treads(depth, 0, 1)[1:]]
    return [WHOLE, *treads, _line(0.5, 0.95, 0.5, 0.05), _line(0.4, 0.1, 0.5, 0.05, 0.6, 0.1)]


def _landing(kind: str, width: float, depth: float) -> tuple[float, float]:
    """The corner at which the first flight ends."""
    if kind == "stairs-u":
        return 0.5, min(width / 2 / max(depth, 1), 0.5)
    flight = min(width, depth) * 0.47
    return flight / max(width, 1), flight / max(depth, 1)


def _l_stairs(width: float, depth: float) -> list[Path]:
    x, y = _landing("stairs-l", width, depth)
    return [
        Path(_line(0, 0, 1, 0, 1, y, x, y, x, 1, 0, 1).points, closed=True),
        *(_line(0, at, x, at) for at in _treads(depth, y, 1)),
        *(_line(at, 0, at, y) for at in _treads(width, x, 1)),
    ]


def _u_stairs(width: float, depth: float) -> list[Path]:
    _, landing = _landing("stairs-u", width, depth)
    treads = [_line(0, y, 1, y) for y in _treads(depth, landing, 1)]
    return [WHOLE, *treads, _line(0.5, landing, 0.5, 1)]


def _fixed(*paths: Path) -> Callable[[float, float], list[Path]]:
    return lambda width, depth: list(paths)


_CROSS = (_line(0, 0, 1, 1), _line(1, 0, 0, 1))
_BLANKET = _line(0, 0.26, 1, 0.26)
_ROUND = _oval(0.5, 0.5, 0.5, 0.5)
_SYMBOLS = {
    "stairs-straight": _straight_stairs,
    "stairs-l": _l_stairs,
    "stairs-u": _u_stairs,
    "sofa": _fixed(
        WHOLE, _line(0.08, 1, 0.08, 0.25, 0.92, 0.25, 0.92, 1), _line(0.5, 0.25, 0.5, 1)
    ),
    "armchair": _fixed(WHOLE, _line(0.18, 1, 0.18, 0.25, 0.82, 0.25, 0.82, 1)),
    "chair": _fixed(WHOLE, _line(0, 0.18, 1, 0.18)),
    "bed-single": _fixed(WHOLE, box(0.15, 0.04, 0.85, 0.2), _BLANKET),
    "bed-double": _fixed(WHOLE, box(0.07, 0.04, 0.46, 0.2), box(0.54, 0.04, 0.93, 0.2), _BLANKET),
    "wardrobe": _fixed(WHOLE, _line(0, 0.5, 1, 0.5), _line(0.5, 0.5, 0.5, 1)),
    "plant": _fixed(_ROUND, _oval(0.5, 0.5, 0.2, 0.2)),
    "lamp": _fixed(_ROUND, _line(0.15, 0.15, 0.85, 0.85), _line(0.85, 0.15, 0.15, 0.85)),
    "sink": _fixed(WHOLE, box(0.1, 0.2, 0.9, 0.88), _oval(0.5, 0.5, 0.04, 0.05)),
    "stove": _fixed(WHOLE, *(_oval(x, y, 0.15, 0.15) for x in (0.28, 0.72) for y in (0.28, 0.72))),
    "fridge": _fixed(WHOLE, _line(0, 0.88, 1, 0.88)),
    "toilet": _fixed(box(0, 0, 1, 0.28), _oval(0.5, 0.64, 0.45, 0.36)),
    "washbasin": _fixed(WHOLE, _oval(0.5, 0.55, 0.36, 0.33)),
    "bathtub": _fixed(WHOLE, _oval(0.5, 0.5, 0.45, 0.38)),
    "shower": _fixed(WHOLE, *_CROSS),
}
