"""Points, names and kept members as House Planner has them, whatever a plan holds there."""

from collab.formats.houseplanner.members import EXTENSION
from collab.plan.lenient import an_object, given_name, number
from collab.plan.values import Json, Object


def position(value: Json) -> complex:
    """A point of the plan, in mm."""
    point = an_object(value)
    return complex(number(point.get("x")), number(point.get("y"))) * 10


def kept_by(element: Object) -> Object:
    return an_object(element.get(EXTENSION))


def name_of(element: Object) -> Object:
    """`{"name": ...}`, or nothing for an element that has none."""
    return {"name": name} if (name := given_name(element)) else {}
