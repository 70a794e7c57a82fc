"""What stands on a page."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from collab.formats.sketch.shapes import CAP_HEIGHT, Caption, Point, Stroke, turn

INK, GREY, PAPER = "#22262b", "#8a9099", "#ffffff"
HALO = 0.25
"""The width of the line around outlined letters, in font sizes."""

_DASHES = {
    "dashed_line": (1.6, 1.0),
    "dotted_line": (0.1, 0.7),
    "dashdotted_line": (2, 0.8, 0.1, 0.8),
}


@dataclass(frozen=True)
class Pen:
    colour: str
    width: float
    kind: str = "solid_line"

    @property
    def dashes(self) -> Sequence[float]:
        return _DASHES.get(self.kind, ())


@dataclass(frozen=True)
class Shape:
    """Rings within rings are holes."""

    strokes: Sequence[Stroke]
    pen: Pen | None = None
    fill: str | None = None
    opacity: float = 1
    key: str | None = None

    @property
    def points(self) -> list[Point]:
        return [point for stroke in self.strokes for point in stroke.points]


@dataclass(frozen=True)
class Text:
    """One row."""

    caption: Caption
    colour: str = INK
    bold: bool = False
    italic: bool = False
    halo: str | None = None

    @property
    def points(self) -> list[Point]:
        return self.caption.points

    @property
    def baseline(self) -> Point:
        caption = self.caption
        return caption.at + turn(caption.rotation) * 1j * caption.size * CAP_HEIGHT / 2


Mark = Shape | Text


@dataclass
class Page:
    scale: int
    title: str = ""
    corner: Point = 0j
    size: complex = 0j
    groups: dict[str, list[Mark]] = field(default_factory=dict)

    @property
    def mm(self) -> float:
        """A millimetre of paper, in the plan's centimetres."""
        return self.scale / 10

    @property
    def points(self) -> list[Point]:
        return [point for marks in self.groups.values() for mark in marks for point in mark.points]

    def add(self, group: str, marks: Iterable[Mark]) -> None:
        if drawn := [mark for mark in marks if mark.points]:
            self.groups.setdefault(group, []).extend(drawn)
