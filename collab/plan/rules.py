"""Checks of plain JSON against the schema.

msgspec could convert a whole element, but a command answers only for what it writes. So each
check also gets the value that stood there before, and passes whatever is unchanged.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from msgspec import inspect

from collab.plan.kinds import KINDS, WALL, Kind
from collab.plan.values import ABSENT, Json, Object, Path, Segment, is_number, same, show

_ROOMY = 10_000
"""A bound this large only keeps numbers sane, so a message names it only when it is passed."""


class Problem(NamedTuple):
    path: Path
    expected: str
    value: Json

    def describe(self) -> str:
        if self.value is ABSENT:
            return f"is required, and must be {self.expected}"
        return f"must be {self.expected}, not {show(self.value)}"


Check = Callable[[Json, Json], Problem | None]
"""Is given a value, and the one that it replaces."""


class _Member(NamedTuple):
    check: Check
    required: bool


def problems(
    kind: Kind, element: Object, before: Object, names: Iterable[str] | None = None
) -> Iterator[Problem]:
    """What is wrong with the named members (default: all) that was not so `before`."""
    members = _MEMBERS[kind]
    for name in members if names is None else names:
        member = members.get(name)
        if member and (problem := _check_member(name, member, element, before)):
            yield problem
        elif kind is WALL and name in ("az", "bz") and _upside_down(element.get(name)):
            if not _upside_down(before.get(name)):
                end = element[name]
                yield Problem((name, "h"), f"at least the wall's bottom, {end['z']}", end["h"])


def member_check(kind: Kind, name: str) -> Check | None:
    """None for a member that the schema does not know."""
    member = _MEMBERS[kind].get(name)
    return member.check if member else None


def _upside_down(end: Json) -> bool:
    if type(end) is not dict:
        return False
    bottom, top = end.get("z"), end.get("h")
    return is_number(bottom) and is_number(top) and top < bottom


def _check_member(name: str, member: _Member, value: Object, before: Object) -> Problem | None:
    new = value.get(name, ABSENT)
    if new is ABSENT and (not member.required or (before and name not in before)):
        return None
    return _check_child(name, member.check, new, before.get(name, ABSENT))


def _check_child(segment: Segment, check: Check, new: Json, old: Json) -> Problem | None:
    problem = check(new, old)
    if problem is None or (new is not ABSENT and same(new, old)):
        return None
    return problem._replace(path=(segment, *problem.path))


def _compile(type_: inspect.Type, description: str = "") -> Check:
    match type_:
        case inspect.Metadata(type=inner, extra_json_schema=extra):
            return _compile(inner, (extra or {}).get("description", ""))
        case inspect.FloatType() | inspect.IntType():
            return _number(type_)
        case inspect.StrType(pattern=str(pattern)):
            matches = re.compile(pattern).fullmatch
            return _leaf(description, lambda value: type(value) is str and bool(matches(value)))
        case inspect.StrType():
            return _leaf("text", lambda value: type(value) is str)
        case inspect.BoolType():
            return _leaf("true or false", lambda value: type(value) is bool)
        case inspect.NoneType():
            return _leaf("null", lambda value: value is None)
        case inspect.LiteralType(values=values):
            expected = " or ".join(map(show, values))
            return _leaf(expected, lambda value: any(same(value, option) for option in values))
        case inspect.UnionType(types=types):
            return _union([_compile(option) for option in types])
        case inspect.StructType():
            return _struct(_members(type_))
        case inspect.DictType(value_type=value_type):
            return _mapping(_compile(value_type))
        case inspect.ListType(item_type=item_type, min_length=least):
            return _list(_compile(item_type), least or 0, None)
        case inspect.TupleType(item_types=item_types):
            return _list(_compile(item_types[0]), len(item_types), len(item_types))
    raise TypeError(f"the schema uses a type that has no check: {type_}")


def _leaf(expected: str, accepts: Callable[[Json], bool]) -> Check:
    return lambda value, _: None if accepts(value) else Problem((), expected, value)


def _number(type_: inspect.FloatType | inspect.IntType) -> Check:
    low, high, whole = type_.ge, type_.le, isinstance(type_, inspect.IntType)
    assert low is not None, "every number in the schema has bounds"
    assert high is not None, "every number in the schema has bounds"
    noun = "a whole number" if whole else "a number"

    def check(value: Json, _: Json) -> Problem | None:
        numeric = type(value) is float or type(value) is int
        if numeric and low <= value <= high and not (whole and value % 1):
            return None
        if high < _ROOMY or (numeric and abs(value) > high):
            return Problem((), f"{noun} from {low} to {high}", value)
        return Problem((), f"{noun} of at least 0" if low == 0 else noun, value)

    return check


def _union(options: list[Check]) -> Check:
    def check(value: Json, old: Json) -> Problem | None:
        expected = []
        for option in options:
            problem = option(value, old)
            if problem is None or problem.path:
                return problem
            expected.append(problem.expected)
        return Problem((), " or ".join(expected), value)

    return check


def _struct(members: dict[str, _Member]) -> Check:
    required = [name for name, member in members.items() if member.required]
    expected = f"an object with {', '.join(required)}" if required else "an object"

    def check(value: Json, old: Json) -> Problem | None:
        if type(value) is not dict:
            return Problem((), expected, value)
        before = old if type(old) is dict else {}
        for name, member in members.items():
            is_kept = bool(before) and value.get(name, ABSENT) is before.get(name, ABSENT)
            if not is_kept and (problem := _check_member(name, member, value, before)):
                return problem
        return None

    return check


def _mapping(check_value: Check) -> Check:
    def check(value: Json, old: Json) -> Problem | None:
        if type(value) is not dict:
            return Problem((), "an object", value)
        before = old if type(old) is dict else {}
        for name, child in value.items():
            if problem := _check_child(name, check_value, child, before.get(name, ABSENT)):
                return problem
        return None

    return check


def _list(check_item: Check, least: int, most: int | None) -> Check:
    count = f" of {least} values" if most else f" of at least {least} points" if least else ""

    def fits(items: list[Json]) -> bool:
        return least <= len(items) and (most is None or len(items) <= most)

    def check(value: Json, old: Json) -> Problem | None:
        before = old if type(old) is list else []
        if type(value) is not list or not (fits(value) or 0 < len(before) == len(value)):
            return Problem((), f"a list{count}", value)
        shift = len(before) - len(value)
        for index, item in enumerate(value):
            if item is (old_item := _item(before, index)):
                continue
            problem = _check_child(index, check_item, item, old_item)
            # An insert or removal further up moves an odd point without writing it.
            if problem and not same(item, _item(before, index + shift)):
                return problem
        return None

    return check


def _item(items: list[Json], index: int) -> Json:
    return items[index] if 0 <= index < len(items) else ABSENT


def _members(struct: inspect.Type, skip: Iterable[str] = ()) -> dict[str, _Member]:
    assert isinstance(struct, inspect.StructType)
    return {
        field.name: _Member(_compile(field.type), field.required)
        for field in struct.fields
        if field.name not in skip
    }


_MEMBERS = {kind: _members(inspect.type_info(kind.schema), kind.lists) for kind in KINDS}
