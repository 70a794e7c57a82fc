"""One floor as an SVG drawing, true to scale and sized to fit a sheet of A4.

User units are the plan's centimetres. Pens and lettering are chosen in millimetres of paper.
"""

import math
from collections.abc import Iterable
from dataclasses import replace
from html import escape

from collab.formats.base import Exported, Options
from collab.formats.planar import shape_of
from collab.formats.sketch import annotations, items, members, walls
from collab.formats.sketch.shapes import (
    CAP_HEIGHT,
    LINE_SPACING,
    Arc,
    Caption,
    Path,
    Point,
    Stroke,
    bounds,
    box,
    text_width,
)
from collab.plan.kinds import DESIGN
from collab.plan.revision import Revision
from collab.plan.values import Object, shorten

_PRINTABLE_MM = (277, 190)
_MARGIN_MM = 6
_TITLE_MM = 14
_LEAST_WIDTH_MM = 110
_SCALES = (20, 25, 40, 50, 75, 100, 125, 150)
_FAR_CM = 1_000_000
"""Viewers draw in single precision, so a plan further out than this is moved to the origin."""
_TINT = 0.55
_INK = "#22262b"
_LIGHTEST = 135
_DASHES = {
    "dashed_line": (1.6, 1.0),
    "dotted_line": (0.1, 0.7),
    "dashdotted_line": (2, 0.8, 0.1, 0.8),
}
_ANCHORS = {"left": "start", "center": "middle", "right": "end"}


def write(revision: Revision, options: Options) -> Exported:
    project = revision.state
    floors = members.children(project, "floors")
    if options.floor is None:
        floors = [floor for floor in floors if _is_drawn(floor)] or floors
    floor = members.choose(floors, options.floor, "floor")
    design = members.choose(members.children(floor, "designs"), options.design, "design")
    outlines = walls.outlines(members.children(design, "walls"))
    # Lettering grows with the scale and the drawing with its lettering, so try until it fits.
    scale, origin = _scale_for(bounds(p for outline in outlines for p in outline.points)), 0j
    for _ in range(6):
        sheet = _Sheet(scale, origin, annotations.is_metric(project))
        sheet.draw(design, outlines)
        corners = bounds(sheet.extent)
        scale = max(scale, _scale_for(corners))
        if abs(corners[0] - origin) > _FAR_CM:
            origin = complex(round(corners[0].real, -2), round(corners[0].imag, -2))
        if (scale, origin) == (sheet.scale, sheet.origin):
            break
    title = " – ".join(filter(None, (members.text(each, "name") for each in (project, floor))))
    return Exported(sheet.finish(" ".join(title.split())).encode())


def _is_drawn(floor: Object) -> bool:
    designs = members.children(floor, "designs")
    return any(design.get(name) for design in designs[:1] for name in DESIGN.lists)


def _scale_for(corners: tuple[Point, Point]) -> int:
    size = (corners[1] - corners[0]) * 10
    needed = min(
        max(size.real / (width - 2 * _MARGIN_MM), size.imag / (height - 2 * _MARGIN_MM - _TITLE_MM))
        for width, height in (_PRINTABLE_MM, _PRINTABLE_MM[::-1])
    )
    scales: Iterable[int] = (scale * 10**power for power in range(20) for scale in _SCALES)
    return next(scale for scale in scales if scale >= needed)


class _Sheet:
    def __init__(self, scale: int, origin: Point, metric: bool) -> None:
        self.scale = scale
        self.origin = origin
        self.metric = metric
        self.mm = scale / 10
        self.extent: list[Point] = []
        self.groups: list[str] = []

    def draw(self, design: Object, outlines: list[Path]) -> None:
        areas, surfaces = members.children(design, "areas"), members.children(design, "surfaces")
        all_walls = members.children(design, "walls")
        gaps = [gap for wall in all_walls for gap in walls.gaps(wall)]
        dividers = [Path(walls.centre_line(w)) for w in all_walls if not walls.thickness(w)]
        # Low things first, so that what stands on them shows.
        things = sorted(
            members.children(design, "items"),
            key=lambda item: members.number(item, "z") + members.number(item, "z_height"),
        )
        # An area has no hole for its islands, so they are painted over it.
        areas.sort(key=lambda area: -shape_of(annotations.outline(area)).area)
        self._group("areas", map(self._area, areas), 'stroke="none"')
        self._group("surfaces", map(self._surface, surfaces), self._pen("#8a9099", 0.13))
        self._group("items", map(self._item, things), self._pen("#6b727c", 0.15))
        self._group("lines", map(self._line, members.children(design, "lines")))
        self._group("walls", [self._path(outlines)], f'fill="{_INK}" fill-rule="evenodd"')
        dashed = self._dashes("dashed_line")
        self._group("dividers", [self._path(dividers, dashed)], self._pen(_INK, 0.15))
        self._group("openings", map(self._opening, gaps), self._pen(_INK, 0.18))
        dimensions = map(self._dimension, members.children(design, "dimensions"))
        self._group("dimensions", dimensions, f'fill="{_INK}"')
        names = annotations.names(design, min(3 * self.mm, max(2 * self.mm, 24)), self.metric)
        self._group("names", map(self._text, names), f'fill="{_INK}"')
        self._group("labels", map(self._label, members.children(design, "labels")))

    def finish(self, title: str) -> str:
        mm, drawn = self.mm, bool(self.extent)
        if not drawn:
            frame = self._path([box(0, 0, 120 * mm, 70 * mm)], self._dashes("dashed_line"))
            words = self._text(Caption((60 + 35j) * mm, "Nothing drawn yet", 8 * mm))
            self._group("empty", [frame], self._pen("#8a9099", 0.3))
            self._group("hint", [words], 'fill="#8a9099"')
        low, high = bounds(self.extent)
        spare = max(_LEAST_WIDTH_MM * mm - (high - low).real, 0) / 2
        low, high = low - spare, high + spare
        self._title(title, complex(low.real, high.imag + 7 * mm), (high - low).real, drawn)
        low -= complex(_MARGIN_MM, _MARGIN_MM) * mm
        size = high + complex(_MARGIN_MM, _MARGIN_MM + _TITLE_MM) * mm - low
        low -= self.origin
        x, y, width, height = map(_n, (low.real, low.imag, size.real, size.imag))
        return "\n".join(
            [
                '<?xml version="1.0" encoding="UTF-8"?>',
                f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{x} {y} {width} {height}"'
                f' width="{_n(size.real / mm)}mm" height="{_n(size.imag / mm)}mm"'
                ' font-family="Helvetica, Arial, sans-serif" stroke-linecap="round"'
                ' stroke-linejoin="round">',
                f"<title>{escape(title, quote=False)}</title>",
                f'<rect x="{x}" y="{y}" width="{width}" height="{height}" fill="#ffffff"/>',
                *self.groups,
                "</svg>\n",
            ]
        )

    def _title(self, title: str, at: Point, width: float, with_scale: bool) -> None:
        mm = self.mm
        title = shorten(title, 90)
        size = min(4 * mm, (width - 48 * mm) / max(text_width(title), 1))
        parts = [
            self._path([Path([at, at + width])], self._pen(_INK, 0.25)),
            self._text(Caption(at + 4.5j * mm, title, size, align="left")),
        ]
        if with_scale:
            step = 100 if self.metric else 30.48
            power = 10 ** math.floor(math.log10(30 * mm / step))
            count = max(n * power for n in (1, 2, 5) if n == 1 or n * power * step <= 30 * mm)
            right = at + width + 2j * mm
            left = right - count * step
            bar = Path([left, left + 1j * mm, right + 1j * mm, right])
            words = f"{count:g} {'m' if self.metric else 'ft'} · 1:{self.scale}"
            parts.append(self._path([bar], self._pen(_INK, 0.25)))
            parts.append(self._text(Caption(right + 3.5j * mm, words, 2.6 * mm, align="right")))
        self._group("title", parts, f'fill="{_INK}"')

    def _area(self, area: Object) -> str:
        fill = _tinted(members.colour(area, "color", "#ffffff"))
        ring = Path(annotations.outline(area), closed=True)
        return self._path([ring], f'fill="{fill}"')

    def _surface(self, surface: Object) -> str:
        if surface.get("isRoof") is True:
            style = self._dashes("dashdotted_line")
        elif surface.get("isCutout") is True:
            style = f'fill="#ffffff" {self._dashes("dashed_line")}'
        else:
            opacity = 1 - min(max(members.number(surface, "transparency"), 0), 100) / 100
            fill = members.colour(surface, "color", "#ffffff")
            style = f'fill="{fill}" fill-opacity="{_n(opacity * _TINT)}"'
        return self._path([Path(annotations.outline(surface), closed=True)], style)

    def _item(self, item: Object) -> str:
        paths = items.placed(item)
        return self._path(paths[:1], 'fill="#ffffff" fill-opacity="0.6"') + self._path(paths[1:])

    def _line(self, line: Object) -> str:
        width = 0.13 * min(max(members.number(line, "thickness", 1), 0.5), 20)
        pen = self._pen(_legible(members.colour(line, "color", "#000000")), width)
        style = f"{pen} {self._dashes(members.text(line, 'type'))}"
        return self._path([Path(members.ends(line) or ())], style.strip())

    def _opening(self, gap: walls.Gap) -> str:
        return self._path(walls.symbol(gap))

    def _dimension(self, dimension: Object) -> str:
        if not (ends := members.ends(dimension)):
            return ""
        size = min(max(abs(ends[1] - ends[0]) / 3.6, 1.4 * self.mm), 2 * self.mm)
        paths, caption = annotations.dimension(*ends, size, self.metric)
        return self._path(paths, self._pen(_INK, 0.13)) + self._text(caption)

    def _label(self, label: Object) -> str:
        if not (caption := annotations.label(label)):
            return ""
        style = f'fill="{_legible(members.colour(label, "fontColor", "#000000"))}"'
        style += ' font-weight="bold"' * (label.get("bold") is True)
        style += ' font-style="italic"' * (label.get("italic") is True)
        rows = caption.text.split("\n")
        return "".join(
            self._text(replace(caption, text=row), style, index - (len(rows) - 1) / 2)
            for index, row in enumerate(rows)
        )

    def _group(self, name: str, parts: Iterable[str], style: str = "") -> None:
        if body := "\n".join(filter(None, parts)):
            self.groups.append(f'<g id="{name}"{style and " "}{style}>\n{body}\n</g>')

    def _pen(self, colour: str, width: float) -> str:
        return f'fill="none" stroke="{colour}" stroke-width="{_n(width * self.mm)}"'

    def _dashes(self, kind: str) -> str:
        lengths = " ".join(_n(length * self.mm) for length in _DASHES.get(kind, ()))
        return lengths and f'stroke-dasharray="{lengths}"'

    def _path(self, strokes: Iterable[Stroke], style: str = "") -> str:
        drawn = [stroke for stroke in strokes if stroke.points]
        self.extent += (p for stroke in drawn for p in stroke.points)
        steps = " ".join(_steps(stroke, self.origin) for stroke in drawn)
        return steps and f'<path d="{steps}"{style and " "}{style}/>'

    def _text(self, caption: Caption, style: str = "", row: float = 0) -> str:
        at, drop = caption.at - self.origin, row * LINE_SPACING * caption.size
        self.extent += (p + drop * 1j for p in caption.points)
        if caption.rotation % 360:
            style += f' transform="rotate({_n(caption.rotation)} {_xy(at)})"'
        # The baseline is worked out here because printers and converters ignore dominant-baseline.
        baseline = at.imag + drop + caption.size * CAP_HEIGHT / 2
        return (
            f'<text x="{_n(at.real)}" y="{_n(baseline)}" font-size="{_n(caption.size)}"'
            f' text-anchor="{_ANCHORS[caption.align]}"{style and " "}{style.strip()}>'
            f"{escape(caption.text, quote=False)}</text>"
        )


def _legible(colour: str) -> str:
    """CAD's yellow and cyan are meant for a black screen: darken what would vanish on paper."""
    red, green, blue = channels = bytes.fromhex(colour[1:])
    part = _LIGHTEST / max(0.3 * red + 0.59 * green + 0.11 * blue, _LIGHTEST)
    return "#" + bytes(round(channel * part) for channel in channels).hex()


def _tinted(colour: str) -> str:
    return "#" + bytes(round(255 - (255 - c) * _TINT) for c in bytes.fromhex(colour[1:])).hex()


def _steps(stroke: Stroke, origin: Point) -> str:
    if isinstance(stroke, Arc):
        start, end = (_xy(stroke.at(part) - origin) for part in (0, 1))
        radius, clockwise = _n(stroke.radius), int(stroke.sweep > 0)
        return f"M{start} A{radius} {radius} 0 0 {clockwise} {end}"
    return "M" + " L".join(_xy(point - origin) for point in stroke.points) + " Z" * stroke.closed


def _xy(point: Point) -> str:
    return f"{_n(point.real)} {_n(point.imag)}"


def _n(value: float) -> str:
    return f"{round(value, 2) + 0.0:.2f}".rstrip("0").rstrip(".")
