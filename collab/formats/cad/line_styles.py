"""Colours and line types, between CAD's and the plan's."""

from functools import lru_cache

from ezdxf.colors import aci2rgb

INK = 7
"""The index colour that CAD shows as white on black and prints as black."""

LINE_TYPES = {"dashed_line": "DASHED", "dotted_line": "DOT", "dashdotted_line": "DASHDOT"}
_KINDS = (
    ("dashdotted_line", ("DASHDOT", "DASH_DOT", "CENTER", "PHANTOM", "DIVIDE", "BORDER")),
    ("dashed_line", ("DASH", "HIDDEN", "ISO02", "ISO03")),
    ("dotted_line", ("DOT", "ISO07")),
)


def hex_of(rgb: tuple[int, int, int]) -> str:
    return "#" + bytes(rgb).hex()


def rgb_of(colour: str) -> tuple[int, int, int]:
    red, green, blue = bytes.fromhex(colour[1:])
    return red, green, blue


@lru_cache(maxsize=512)
def colour_of(index: int) -> str:
    return hex_of(aci2rgb(index)) if 0 < index < 256 and index != INK else "#000000"


@lru_cache(maxsize=512)
def nearest_index(colour: str) -> int:
    def distance(index: int) -> int:
        channels = zip(rgb_of(colour), rgb_of(colour_of(index)), strict=True)
        return sum((ours - theirs) ** 2 for ours, theirs in channels)

    return min(range(1, 256), key=distance)


@lru_cache(maxsize=512)
def kind_of(line_type: str | None) -> str:
    name = (line_type or "").upper()
    return next((kind for kind, words in _KINDS if any(w in name for w in words)), "solid_line")
