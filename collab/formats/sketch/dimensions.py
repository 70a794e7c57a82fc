"""Where a design's automatic dimensions go on a drawing, so that each can be read."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

import shapely

from collab.formats.planar import as_polygon, unit
from collab.formats.sketch import annotations, members
from collab.formats.sketch.shapes import Caption, Path, Point, degrees, text_width
from collab.formats.sketch.symbols import editor_data
from collab.plan.values import Object

_LAYOUT = json.loads(editor_data("auto-dimensions.json"))
_OUTSIDE = _LAYOUT["faceToOutsideLine"]
_SLIDES = _LAYOUT["slidesAsSharesOfSpareLength"]


class Placed(NamedTuple):
    a: Point
    b: Point
    offset: complex
    """From the measured points to the dimension line."""
    paths: list[Path]
    caption: Caption


def automatic(
    design: Object, size: float, metric: bool, avoid: Sequence[Caption] = ()
) -> Iterator[Placed]:
    """A dimension whose figure has no free place along its line is left out."""
    if members.child(design, "settings").get("engineAutoDims") is not True:
        return
    listed = [
        (*ends, each.get("kind") == "outer")
        for each in members.children(design, "auto_dimensions")
        if (ends := members.ends(each))
    ]
    listed.sort(key=lambda each: (not each[2], -abs(each[1] - each[0])))
    lines = list(_lines(listed, size, metric))
    choices = [_slid(line) for line in lines]
    tree = shapely.STRtree([as_polygon(caption.points) for caption in chain(*choices, avoid)])
    taken = set(range(len(lines) * len(_SLIDES), len(tree.geometries)))
    for index, (line, captions) in enumerate(zip(lines, choices, strict=True)):
        for number, caption in enumerate(captions, index * len(_SLIDES)):
            if taken.isdisjoint(tree.query(tree.geometries[number], "intersects")):
                taken.add(number)
                yield line._replace(caption=caption)
                break


def _lines(listed: list[tuple[Point, Point, bool]], size: float, metric: bool) -> Iterator[Placed]:
    outer = [(a, b) for a, b, is_outer in listed if is_outer]
    bands = shapely.STRtree([_band(a, b, size) for a, b in outer])
    for index, (a, b, is_outer) in enumerate(listed):
        right = unit(b - a) * 1j
        distance = _OUTSIDE if is_outer else _LAYOUT["faceToInsideLine"]
        # The whole width stands beyond the shorter sides that it spans.
        near = bands.query(bands.geometries[index], "intersects") if is_outer else ()
        if any(_spans((a, b), outer[n]) for n in near):
            distance += _LAYOUT["rowToRow"]
        offset = right * distance * size
        paths, caption = annotations.dimension(a + offset, b + offset, size, metric)
        fitting = abs(b - a) / (text_width(caption.text) + _LAYOUT["roomBesideFigure"])
        if fitting < size * (0.5 if is_outer else 0.7):
            continue
        if fitting < size:
            paths, caption = annotations.dimension(a + offset, b + offset, fitting, metric)
        if is_outer:
            gap = right * size * _LAYOUT["gapAtFace"]
            paths += [Path([end + gap, end + offset]) for end in (a, b)]
        yield Placed(a, b, offset, paths, caption)


def _spans(side: tuple[Point, Point], other: tuple[Point, Point]) -> bool:
    ratio = (other[1] - other[0]) / (side[1] - side[0])
    return abs(ratio) < 0.9999 and bool(abs(degrees(ratio)) < _LAYOUT["degreesInOneRow"])


def _slid(line: Placed) -> list[Caption]:
    caption, span = line.caption, line.b - line.a
    spare = max(1 - text_width(caption.text) * caption.size / abs(span), 0)
    return [replace(caption, at=caption.at + span * share * spare) for share in _SLIDES]


def _band(a: Point, b: Point, size: float) -> shapely.Polygon:
    along = unit(b - a)
    start, end, out = a + along, b - along, along * 1j * size
    near, far = out * (_OUTSIDE - 1), out * (_OUTSIDE + 1)
    return as_polygon([start + near, end + near, end + far, start + far])
