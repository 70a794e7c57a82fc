"""The kinds of element, how they nest, and their keys."""

import random
import re
import string
from collections.abc import Container, Iterator
from dataclasses import dataclass, field

from msgspec import Struct

from collab.plan import schema
from collab.plan.values import Json, Object, Path

ROOT = ""
"""The key that stands for the project, which is no element and has none."""

FILE_KEY = "collab:key"
"""Holds a `key` member that an imported file had for its own ends, until export."""


@dataclass(frozen=True, eq=False)
class Kind:
    name: str
    schema: type[Struct]
    lists: dict[str, "Kind"] = field(default_factory=dict)
    """The members that hold elements."""
    derived: tuple[str, ...] = ()
    """The members that only the runtime state has."""
    asset_holders: tuple[Path, ...] = ()
    """The objects within the element that may have a `refid`."""


OPENING = Kind("opening", schema.Opening, asset_holders=((),))
WALL = Kind(
    "wall",
    schema.Wall,
    {"openings": OPENING},
    derived=("length", "left", "right"),
    asset_holders=tuple(("decor", side) for side in ("left", "right", "top", "outline")),
)
AREA = Kind(
    "area",
    schema.Area,
    derived=("size_m2", "perimeter", "centroid"),
    asset_holders=((), ("ceiling",)),
)
SURFACE = Kind("surface", schema.Surface, asset_holders=((),))
DIMENSION = Kind("dimension", schema.Dimension)
ITEM = Kind("item", schema.Item, asset_holders=((),))
LABEL = Kind("label", schema.Label)
LINE = Kind("line", schema.Line)
DESIGN = Kind(
    "design",
    schema.Design,
    {
        "walls": WALL,
        "areas": AREA,
        "surfaces": SURFACE,
        "dimensions": DIMENSION,
        "items": ITEM,
        "labels": LABEL,
        "lines": LINE,
    },
    derived=("auto_dimensions",),
)
CAMERA = Kind("camera", schema.Camera)
FLOOR = Kind("floor", schema.Floor, {"designs": DESIGN, "cameras": CAMERA})
PROJECT = Kind("project", schema.Project, {"floors": FLOOR})

KINDS = (PROJECT, FLOOR, CAMERA, DESIGN, OPENING, *DESIGN.lists.values())
KIND_IN = {name: child for kind in KINDS for name, child in kind.lists.items()}
"""The kind of element by the name of the list that holds it."""

WALLS_AND_CONTENTS = frozenset(("walls", *WALL.lists))
"""The lists that hold walls, and those within a wall."""

WALL_SHAPE = frozenset(("a", "b", "c", "thickness", "balance"))
"""The members of a wall that its faces and the areas depend on."""

_KEY = re.compile("[A-Za-z0-9_-]{1,32}")
_ALPHABET = string.ascii_letters + string.digits
_random = random.Random()  # Our own, so that a host program's seed cannot repeat keys.


def is_key(value: Json) -> bool:
    return type(value) is str and _KEY.fullmatch(value) is not None


def new_key(kind: Kind, taken: Container[str]) -> str:
    # Random, not counted: a key must not name another element in a plan that was made anew.
    while (key := kind.name[0] + "".join(_random.choices(_ALPHABET, k=7))) in taken:
        pass
    return key


def walk(kind: Kind, element: Object) -> Iterator[tuple[Kind, Object]]:
    """An element and all elements within it."""
    yield kind, element
    for name, child_kind in kind.lists.items():
        for child in element[name]:
            if child_kind.lists:
                yield from walk(child_kind, child)
            else:
                yield child_kind, child


def keys_in(kind: Kind, element: Object) -> list[str]:
    """The element's own key, and those of all elements within it."""
    return [each["key"] for _, each in walk(kind, element)]


def wall_of(key: str, home: tuple[str, str] | None) -> str:
    """For an element that is in a wall, that wall's key. For any other, its own."""
    return home[0] if home and home[1] in WALL.lists else key


def designs_in(kind: Kind, element: Object) -> list[Object]:
    if kind is PROJECT:
        return [design for floor in element["floors"] for design in floor["designs"]]
    if kind is FLOOR:
        return list(element["designs"])
    return [element] if kind is DESIGN else []
