"""A PDF to print: each floor true to scale on a page of A4, over its room schedule."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from collab.formats.base import Exported, Options
from collab.formats.pdf.document import Document
from collab.formats.picture import sheet
from collab.formats.picture.marks import GREY, Mark, Page, Pen, Shape, Text
from collab.formats.picture.sheet import MARGIN_MM, PRINTABLE_MM, TITLE_MM
from collab.formats.sketch import annotations, members
from collab.formats.sketch.shapes import Caption, Path, Point, bounds, text_width
from collab.plan.revision import Revision
from collab.plan.schedule import rooms_of
from collab.plan.values import Object, shorten
from collab.plan.warnings import Warnings

_BORDER_MM = 10 + 10j
"""What printers leave blank."""
_COLUMN_MM, _GUTTER_MM, _ROW_MM, _LETTER_MM = 58, 7, 4.2, 2.7
_MOST_ROWS_UNDER_A_PLAN = 14

_Row = tuple[str, str, bool]
"""A name, a size, and whether it is the total."""


def write(revision: Revision, options: Options) -> Exported:
    project, warnings = revision.state, Warnings()
    floors = members.children(project, "floors")
    if options.floor is not None or not floors:
        floors = [members.choose(floors, options.floor, "floor")]
    document = Document(warnings)
    for floor in sorted(floors, key=lambda floor: members.number(floor, "level")):
        # As in the other exports of all floors, one that lacks the chosen design shows its first.
        lacks_it = len(floors) > 1 and (options.design or 0) >= len(floor["designs"])
        for page in _pages(project, floor, replace(options, design=None) if lacks_it else options):
            document.add_page(page)
    return Exported(document.finish(members.text(project, "name")), warnings.lines())


def _pages(project: Object, floor: Object, options: Options) -> Iterator[Page]:
    plan = sheet.plan_of(project, floor, options)
    rows = _schedule(plan.design, plan.metric)
    reserve = partial(_height_of, len(rows))
    page = sheet.drawn(plan, reserve)
    paper = min(PRINTABLE_MM[::-1], key=lambda each: sheet.least_scale(page.points, each, reserve))
    inner = paper - 2 * complex(MARGIN_MM, MARGIN_MM)
    top = inner.imag - TITLE_MM - reserve(paper.real)
    # The drawing stays in the plan's coordinates, and the sheet is laid around it.
    corner = sum(bounds(page.points)) / 2 - complex(inner.real, top) / 2 * page.mm
    while True:
        mm, columns = page.mm, _columns(paper.real)
        lines = math.floor((inner.imag - TITLE_MM - top) / _ROW_MM + 1e-6) - 1
        here, rows = rows[: max(lines, 0) * columns], rows[max(lines, 0) * columns :]
        page.add("schedule", _table(here, corner + top * 1j * mm, inner.real, columns, mm))
        sheet.add_title(page, project, floor, corner + (inner.imag - 7) * 1j * mm, inner.real * mm)
        page.corner = corner - (_BORDER_MM + complex(MARGIN_MM, MARGIN_MM)) * mm
        page.size = (paper + 2 * _BORDER_MM) * mm
        yield page
        if not rows:
            return
        page, top = Page(page.scale), 0


def _schedule(design: Object, metric: bool) -> list[_Row]:
    rooms = sorted(rooms_of(design), key=lambda room: -room["size_m2"])
    rows = [
        (" ".join(members.text(room, "name").split()) or "(no name)", room["size_m2"], False)
        for room in rooms
    ]
    rows += [("Total", sum(room["size_m2"] for room in rooms), True)] * bool(rooms)
    return [(name, annotations.size_text(size, metric, 2), last) for name, size, last in rows]


def _columns(width: float) -> int:
    return int((width - 2 * MARGIN_MM) // _COLUMN_MM)


def _lines(rows: int, columns: int) -> int:
    return max(math.ceil(rows / columns), min(rows, 4))


def _height_of(rows: int, width: float) -> float:
    lines = min(_lines(rows, _columns(width)), _MOST_ROWS_UNDER_A_PLAN)
    return (lines + 2) * _ROW_MM if rows else 0


def _table(
    rows: list[_Row], corner: Point, width: float, columns: int, mm: float
) -> Iterator[Mark]:
    step, size = (width + _GUTTER_MM) / columns * mm, _LETTER_MM * mm
    across, lines = step - _GUTTER_MM * mm, _lines(len(rows), columns)
    for index, (name, figure, is_total) in enumerate(rows):
        at = corner + complex(index // lines * step, (index % lines + 1.5) * _ROW_MM * mm)
        name = shorten(name, 60)
        fitting = min(size, (across - (text_width(figure) + 1) * size) / max(text_width(name), 1))
        yield Text(Caption(at, name, fitting, align="left"), bold=is_total)
        yield Text(Caption(at + across, figure, size, align="right"), bold=is_total)
        under = at + _ROW_MM / 2 * 1j * mm
        yield Shape([Path([under, under + across])], Pen(GREY, 0.08))
