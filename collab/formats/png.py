"""One floor as a PNG: the SVG drawing, with its lettering as outlines, rendered by resvg."""

from resvg_py import svg_to_bytes

from collab.errors import BadMessage
from collab.formats.base import Exported, Options
from collab.formats.picture.lettering import EM, outline, typeset
from collab.formats.picture.marks import HALO, PAPER, Text
from collab.formats.picture.sheet import sheet
from collab.formats.sketch.shapes import Point
from collab.formats.svg import markup, xy
from collab.plan.revision import Revision
from collab.plan.warnings import Warnings

_USUAL, _NARROWEST, _WIDEST = 1600, 16, 4096


def write(revision: Revision, options: Options) -> Exported:
    width = _USUAL if options.width is None else options.width
    if not _NARROWEST <= width <= _WIDEST:
        raise BadMessage(f"width must be from {_NARROWEST} to {_WIDEST} pixels, not {width}")
    warnings, page = Warnings(), sheet(revision.state, options)
    # A sheet fits A4, unless lettering that grows with it never did; so the height is bounded too.
    page.size = complex(
        max(page.size.real, page.size.imag / 2.5), max(page.size.imag, page.size.real / 16)
    )
    drawing = markup(page, lambda text, origin: _outlined(text, origin, warnings))
    data = svg_to_bytes(drawing, width=width, dpi=96, background=PAPER, skip_system_fonts=True)
    return Exported(data, warnings.lines())


def _outlined(text: Text, origin: Point, warnings: Warnings) -> str:
    (*linear, x, y), glyphs = typeset(text, warnings)
    steps = "".join(
        verb + " ".join(xy(at + point) for point in points)
        for glyph, at in glyphs
        for verb, points in outline(glyph)
    )
    matrix = " ".join(f"{number:.6g}" for number in linear)
    halo = f' stroke="{text.halo}" stroke-width="{EM * HALO}" paint-order="stroke"' * bool(
        text.halo
    )
    return (
        f'<path d="{steps}" transform="matrix({matrix} {xy(complex(x, y) - origin)})"'
        f' fill="{text.colour}" fill-rule="nonzero"{halo}/>'
    )
