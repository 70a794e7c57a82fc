"""Reading a plan's members where anything may stand: imports are lenient, and so are we."""

import re
from collections.abc import Sequence

from collab.errors import BadMessage
from collab.formats.sketch.shapes import Point
from collab.plan import lenient
from collab.plan.values import Json, Object
from collab.plan.wall_lines import point_of

_NOT_TEXT = re.compile(r"[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


def number(owner: Object, name: str, default: float = 0.0) -> float:
    return float(lenient.number(owner.get(name), default))


def text(owner: Object, name: str) -> str:
    """The member's text with plain line breaks, less the characters that no file can show."""
    value = owner.get(name)
    return _NOT_TEXT.sub("", re.sub(r"\r\n?", "\n", value)) if isinstance(value, str) else ""


def colour(owner: Object, name: str, default: str) -> str:
    value = text(owner, name)
    return value if re.fullmatch(r"#[0-9a-fA-F]{6}", value) else default


def child(owner: Object, name: str) -> Object:
    return lenient.an_object(owner.get(name))


def children(owner: Object, name: str) -> list[Object]:
    return lenient.objects(owner.get(name))


def point(value: Json, x: str = "x", y: str = "y") -> Point | None:
    found = point_of({"x": value.get(x), "y": value.get(y)}) if isinstance(value, dict) else None
    return found and complex(*found)


def points(owner: Object, name: str) -> list[Point]:
    return [found for each in children(owner, name) if (found := point(each)) is not None]


def ends(line: Object) -> tuple[Point, Point] | None:
    a, b = point(line.get("a")), point(line.get("b"))
    return None if a is None or b is None or abs(b - a) < 1e-6 else (a, b)


def mirrored(owner: Object) -> tuple[bool, bool]:
    value = owner.get("mirrored")
    first, second, *_ = [*value, 0, 0] if isinstance(value, list) else (0, 0)
    return first == 1, second == 1


def asset_id(element: Object) -> str:
    return text(child(element, "asset"), "id")


def area_name(area: Object) -> str:
    return text(area, "customName") or text(area, "name")


def choose(elements: Sequence[Object], index: int | None, kind: str) -> Object:
    """The floor or design that an option asks for: by default the first, empty if there is none."""
    if index is None:
        return elements[0] if elements else {}
    if not elements:
        raise BadMessage(f"{kind} cannot be {index}: there is no {kind}")
    if not 0 <= index < len(elements):
        raise BadMessage(f"{kind} must be from 0 to {len(elements) - 1}, not {index}")
    return elements[index]
