"""The outline that a host's catalogue gives an asset: SVG path data, in cm at its own size."""

import cmath
import re
from functools import lru_cache

from collab.formats.planar import bezier
from collab.formats.sketch import members
from collab.formats.sketch.shapes import Path, Point
from collab.plan.values import Object

_PATH_DATA = re.compile(r"\s*m[\s\d.,+\-emzlhvcsqta]+", re.IGNORECASE)
_STEPS = 12

_Pair = tuple[float, float]


def own_outline(asset: Object, width: float, depth: float) -> list[Path]:
    """In parts of the item's width and depth; nothing if the asset has none that can be read."""
    across = members.number(asset, "width") or width or 1
    down = members.number(asset, "height") or depth or 1
    return [
        Path([complex(p.real / across, p.imag / down) for p in path.points], path.closed)
        for path in _parsed(members.text(asset, "outline"))
    ]


@lru_cache(maxsize=256)
def _parsed(data: str) -> list[Path]:
    if not _PATH_DATA.fullmatch(data):
        return []
    from fontTools.svgLib.path import parse_path

    try:
        parse_path(data, pen := _Pen())
    except (ValueError, IndexError, TypeError, ArithmeticError):
        return []
    is_finite = all(cmath.isfinite(point) for path in pen.paths for point in path.points)
    return [path for path in pen.paths if is_finite and len(path.points) > 1]


class _Pen:
    def __init__(self) -> None:
        self.paths: list[Path] = []
        self._points: list[Point] = []

    def moveTo(self, point: _Pair) -> None:
        self._points = [complex(*point)]

    def lineTo(self, point: _Pair) -> None:
        self._points.append(complex(*point))

    def qCurveTo(self, control: _Pair, end: _Pair) -> None:
        self._points += bezier(self._points[-1], complex(*control), complex(*end))[1:]

    def curveTo(self, *points: _Pair) -> None:
        a, (b, c, d) = self._points[-1], (complex(*point) for point in points)
        self._points += (
            (1 - t) ** 3 * a + 3 * t * (1 - t) * ((1 - t) * b + t * c) + t**3 * d
            for t in (step / _STEPS for step in range(1, _STEPS + 1))
        )

    def closePath(self) -> None:
        self.paths.append(Path(self._points[:-1], closed=True))
        self._points = self._points[:1]

    def endPath(self) -> None:
        self.paths.append(Path(self._points))
