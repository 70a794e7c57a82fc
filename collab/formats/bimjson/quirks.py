"""Ids, kept members and numbers as BIMJSON has them, whatever a plan holds there."""

from typing import TypeVar

from collab.errors import BadFile
from collab.formats.bimjson.members import EXTENSION, Id, parse
from collab.plan.lenient import an_object
from collab.plan.values import Json, Object

Kind = TypeVar("Kind")


def an_id(value: Json) -> Id | None:
    return value if type(value) in (str, int) and value != "" else None


def kept_by(element: Object) -> Object:
    return an_object(element.get(EXTENSION))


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
