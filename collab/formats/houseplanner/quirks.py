"""Members of a plan, read for writing: an imported quirk or a user's value may be anything."""

from collab.formats.houseplanner.members import EXTENSION
from collab.plan.values import Json, Object, is_number


def number(value: Json, default: float = 0) -> float:
    return value if is_number(value) and abs(value) < 1e9 else default


def an_object(value: Json) -> Object:
    return value if isinstance(value, dict) else {}


def objects(value: Json) -> list[Object]:
    return [each for each in value if isinstance(each, dict)] if isinstance(value, list) else []


def position(value: Json) -> complex:
    """A point of the plan, in mm."""
    point = an_object(value)
    return complex(number(point.get("x")), number(point.get("y"))) * 10


def kept_by(element: Object) -> Object:
    return an_object(element.get(EXTENSION))


def name_of(element: Object) -> Object:
    """`{"name": ...}`, or nothing for an element that has none."""
    names = (element.get("customName"), element.get("name"))
    return next(({"name": name} for name in names if name and isinstance(name, str)), {})
