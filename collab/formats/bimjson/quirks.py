"""Members of a plan, read for writing: an imported quirk or a user's value may be anything."""

from typing import TypeVar

from collab.errors import BadFile
from collab.formats.bimjson.members import EXTENSION, Id, parse
from collab.plan.values import Json, Object, is_number

Kind = TypeVar("Kind")


def number(value: Json, default: float = 0) -> float:
    return value if is_number(value) and abs(value) <= 1e9 else default


def an_object(value: Json) -> Object:
    return value if isinstance(value, dict) else {}


def objects(value: Json) -> list[Object]:
    return [each for each in value if isinstance(each, dict)] if isinstance(value, list) else []


def an_id(value: Json) -> Id | None:
    return value if type(value) in (str, int) and value != "" else None


def kept_by(element: Object) -> Object:
    return an_object(element.get(EXTENSION))


def name_of(element: Object) -> str | None:
    names = (element.get("customName"), element.get("name"))
    return next((name for name in names if name and isinstance(name, str)), None)


def parse_kept(value: Json, kind: type[Kind]) -> Kind | None:
    """A kept value as it was read, unless someone has since written something else there."""
    try:
        return parse(value, kind, "")
    except BadFile:
        return None


def tidy(value: float, digits: int = 6) -> float:
    """A number as a file holds it: rounded, and whole where it can be."""
    value = round(value, digits)
    return int(value) if value == int(value) else value
