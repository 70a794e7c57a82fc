"""Colours and line types, between CAD's and the plan's."""

import math
from functools import lru_cache

from ezdxf.colors import RGB, aci2rgb

INK = 7
"""The index colour that CAD shows as white on black and prints as black."""

LINE_TYPES = {"dashed_line": "DASHED", "dotted_line": "DOT", "dashdotted_line": "DASHDOT"}
_KINDS = (
    ("dashdotted_line", ("DASHDOT", "DASH_DOT", "CENTER", "PHANTOM", "DIVIDE", "BORDER")),
    ("dashed_line", ("DASH", "HIDDEN", "ISO02", "ISO03")),
    ("dotted_line", ("DOT", "ISO07")),
)


@lru_cache(maxsize=512)
def colour_of(index: int) -> str:
    return aci2rgb(index).to_hex() if 0 < index < 256 and index != INK else "#000000"


@lru_cache(maxsize=512)
def nearest_index(colour: str) -> int:
    wanted = RGB.from_hex(colour)
    return min(range(1, 256), key=lambda index: math.dist(wanted, RGB.from_hex(colour_of(index))))


@lru_cache(maxsize=512)
def kind_of(line_type: str | None) -> str:
    name = (line_type or "").upper()
    return next((kind for kind, words in _KINDS if any(w in name for w in words)), "solid_line")
