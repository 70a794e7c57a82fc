"""Marks as the lines, labels, surfaces and dimensions of a design."""

from collab.formats.cad import line_styles
from collab.formats.cad.flattening import Fill, Mark, Measure, Segment
from collab.formats.sketch.shapes import Point
from collab.plan.schema import SANE
from collab.plan.values import Object

LISTS = ("lines", "labels", "surfaces", "dimensions")


def xy(point: Point, digits: int = 4) -> Object:
    return {"x": round(point.real, digits) + 0.0, "y": round(point.imag, digits) + 0.0}


def is_sane(point: Point) -> bool:
    return abs(point.real) <= SANE and abs(point.imag) <= SANE


def shows(mark: Mark) -> bool:
    return not isinstance(mark, Segment | Measure) or xy(mark.a) != xy(mark.b)


def element_of(mark: Mark) -> tuple[str, Object]:
    """The name of the design's list, and the element to put in it."""
    colour = mark.pen.colour
    if isinstance(mark, Segment):
        kind = line_styles.kind_of(mark.pen.line_type)
        ends = {"a": xy(mark.a), "b": xy(mark.b)}
        return "lines", {"type": kind, **ends, "color": colour, "thickness": 1}
    if isinstance(mark, Measure):
        return "dimensions", dimension(mark.a, mark.b)
    if isinstance(mark, Fill):
        poly = [{**xy(point), "z": 0} for point in mark.ring]
        return "surfaces", {"poly": poly, "color": colour, "showAreaLabel": False}
    return "labels", {
        **xy(mark.caption.middle),
        "text": mark.caption.text,
        "fontFamily": "arial",
        "fontSize": min(round(mark.caption.size, 4), SANE),
        "letterSpacing": 0,
        "fontColor": colour,
        "backgroundColor": "#ffffff",
        "backgroundAlpha": 0,
        "align": mark.caption.align,
        "rotation": round(mark.caption.rotation, 4) + 0.0,
    }


def dimension(a: Point, b: Point) -> Object:
    return {"type": "custom_dimension", "a": xy(a), "b": xy(b)}
