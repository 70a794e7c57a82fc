"""One floor as an SVG drawing, true to scale. Its user units are the plan's centimetres."""

from collections.abc import Callable
from html import escape

from collab.formats.base import Exported, Options
from collab.formats.picture.marks import HALO, PAPER, Page, Shape, Text
from collab.formats.picture.sheet import sheet
from collab.formats.sketch.shapes import Arc, Point, Stroke, bounds
from collab.plan.revision import Revision

_FAR_CM = 1_000_000
"""Viewers draw in single precision, so a plan further out than this is moved to the origin."""
_ANCHORS = {"left": "start", "center": "middle", "right": "end"}


def write(revision: Revision, options: Options) -> Exported:
    return Exported(markup(sheet(revision.state, options), _text).encode())


def markup(page: Page, text: Callable[[Text, Point], str]) -> str:
    """`text` writes a row, given the point of the plan that is the drawing's origin."""
    low, _ = bounds(page.points)
    middle = page.corner + page.size / 2
    origin = complex(round(low.real, -2), round(low.imag, -2)) if abs(middle) > _FAR_CM else 0j
    corner, size = page.corner - origin, page.size
    x, y, width, height = map(decimal, (corner.real, corner.imag, size.real, size.imag))
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{x} {y} {width} {height}"'
        f' width="{decimal(size.real / page.mm)}mm" height="{decimal(size.imag / page.mm)}mm"'
        ' font-family="Helvetica, Arial, sans-serif" stroke-linecap="round"'
        ' stroke-linejoin="round" fill-rule="evenodd">',
        f"<title>{escape(page.title, quote=False)}</title>",
        f'<rect x="{x}" y="{y}" width="{width}" height="{height}" fill="{PAPER}"/>',
    ]
    for name, marks in page.groups.items():
        drawn = (
            text(m, origin) if isinstance(m, Text) else _path(m, origin, page.mm) for m in marks
        )
        lines += [f'<g id="{name}">', *drawn, "</g>"]
    return "\n".join([*lines, "</svg>\n"])


def decimal(value: float) -> str:
    return f"{round(value, 2) + 0.0:.2f}".rstrip("0").rstrip(".")


def xy(point: Point) -> str:
    return f"{decimal(point.real)} {decimal(point.imag)}"


def _path(shape: Shape, origin: Point, mm: float) -> str:
    steps = " ".join(_steps(stroke, origin) for stroke in shape.strokes if stroke.points)
    style = f'fill="{shape.fill or "none"}"'
    style += f' fill-opacity="{decimal(shape.opacity)}"' * (shape.opacity != 1)
    if pen := shape.pen:
        style += f' stroke="{pen.colour}" stroke-width="{decimal(pen.width * mm)}"'
        if pen.dashes:
            style += f' stroke-dasharray="{" ".join(decimal(dash * mm) for dash in pen.dashes)}"'
    style += f' data-key="{shape.key}"' * bool(shape.key)
    return f'<path d="{steps}" {style}/>'


def _text(text: Text, origin: Point) -> str:
    # The baseline is given, because printers and converters ignore dominant-baseline.
    caption, at = text.caption, text.baseline - origin
    style = f'fill="{text.colour}"' + ' font-weight="bold"' * text.bold
    style += ' font-style="italic"' * text.italic
    if text.halo:
        width = decimal(caption.size * HALO)
        style += f' stroke="{text.halo}" stroke-width="{width}" paint-order="stroke"'
    if caption.rotation % 360:
        style += f' transform="rotate({decimal(caption.rotation)} {xy(at)})"'
    return (
        f'<text x="{decimal(at.real)}" y="{decimal(at.imag)}" font-size="{decimal(caption.size)}"'
        f' text-anchor="{_ANCHORS[caption.align]}" {style}>'
        f"{escape(caption.text, quote=False)}</text>"
    )


def _steps(stroke: Stroke, origin: Point) -> str:
    if isinstance(stroke, Arc):
        start, end = (xy(stroke.at(part) - origin) for part in (0, 1))
        radius, clockwise = decimal(stroke.radius), int(stroke.sweep > 0)
        return f"M{start} A{radius} {radius} 0 0 {clockwise} {end}"
    return "M" + " L".join(xy(point - origin) for point in stroke.points) + " Z" * stroke.closed
