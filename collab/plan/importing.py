"""A project from a file becomes a stored document: keys, missing lists, areas and warnings."""

from collab.errors import BadFile, Invalid, TooLarge
from collab.limits import Limits
from collab.plan.forms import with_refids
from collab.plan.kinds import (
    AREA,
    FILE_KEY,
    ITEM,
    OPENING,
    PROJECT,
    Kind,
    designs_in,
    is_key,
    new_key,
    walk,
)
from collab.plan.numbers_as_text import read_numbers
from collab.plan.rooms import Rooms
from collab.plan.rules import problems
from collab.plan.values import ABSENT, Json, Object, Path, check_nesting, encode, pointer, show
from collab.plan.warnings import Warnings

_LEAST_ELEMENT_BYTES = 64
"""No valid element is smaller."""


def admit(project: Object, limits: Limits, *, derive: bool = False) -> tuple[Object, list[str]]:
    """Take a project in the persistent form or as a runtime state. Of its members, only lengths
    and angles that are written as text change."""
    intake = _Intake(limits)
    root = intake.shape(PROJECT, project, ())
    intake.runtime = _is_runtime(root)
    if not intake.runtime:
        _check_size(root, limits)
    check_nesting(project, limits.nesting)
    intake.adopt(PROJECT, root, ())
    _check_size(root, limits)
    for design in designs_in(PROJECT, root):
        # Also for a design that keeps its areas: this is where too many crossings are refused.
        rooms = Rooms(design["walls"], design["areas"], limits.crossings)
        if derive or not design["areas"]:
            intake.derive_areas(design, rooms)
    _check_size(root, limits)
    return root, intake.warnings.lines()


def _check_size(root: Object, limits: Limits) -> None:
    if len(encode(root)) > limits.plan_bytes:
        raise _too_large(limits)


def _too_large(limits: Limits) -> TooLarge:
    return TooLarge(f"a plan may have at most {limits.plan_bytes} bytes")


def _is_runtime(root: Object) -> bool:
    designs = designs_in(PROJECT, root)
    if all(is_key(holder.get("key")) for holder in designs or root["floors"]):
        return True
    return any(
        kind in (ITEM, OPENING) and "refid" not in element and type(element.get("asset")) is dict
        for kind, element in walk(PROJECT, root)
    )


class _Intake:
    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._elements = 0
        self.warnings = Warnings()
        self.runtime = False
        self._keys: set[str] = set()

    def shape(self, kind: Kind, value: Json, path: Path) -> Object:
        """A copy of the element in which every list of elements is one."""
        if type(value) is not dict:
            raise BadFile(f"{pointer(path)} must be a {kind.name} object, not {show(value)}")
        element = dict(value)
        for name, child_kind in kind.lists.items():
            children = element.get(name, [])
            if not children and type(children) is not list:
                self.warnings.add(f"an empty value for {name} became a list", pointer(path))
                children = []
            if type(children) is not list:
                raise BadFile(f"{pointer((*path, name))} must be a list, not {show(children)}")
            self._elements += len(children)
            if self._elements * _LEAST_ELEMENT_BYTES > self._limits.plan_bytes:
                raise _too_large(self._limits)
            element[name] = [
                self.shape(child_kind, child, (*path, name, index))
                for index, child in enumerate(children)
            ]
        return element

    def adopt(self, kind: Kind, element: Object, path: Path) -> None:
        if self.runtime:
            self._drop_runtime_members(kind, element, path)
        elif kind is not PROJECT and "key" in element:
            element[FILE_KEY] = element.pop("key")
        if kind is not PROJECT:
            self._give_key(kind, element)
        found = list(problems(kind, element, {}))
        for name in dict.fromkeys(str(problem.path[0]) for problem in found):
            if name in element:
                element[name] = read_numbers(element[name], (*path, name), self.warnings)
        for problem in problems(kind, element, {}) if found else ():
            member = ".".join(str(part) for part in problem.path if isinstance(part, str))
            fault = "missing" if problem.value is ABSENT else f"not {problem.expected}"
            self.warnings.add(
                f"{kind.name} {member} is {fault}; kept as it is", pointer((*path, *problem.path))
            )
        for name, child_kind in kind.lists.items():
            for index, child in enumerate(element[name]):
                self.adopt(child_kind, child, (*path, name, index))

    def derive_areas(self, design: Object, rooms: Rooms) -> None:
        areas = {area["key"]: area for area in design["areas"]}
        settlement = rooms.settle(areas.__getitem__)
        for key in settlement.removed:
            del areas[key]
            self.warnings.add("an area that no walls enclose was dropped")
        for key, poly in settlement.reshaped.items():
            areas[key]["poly"] = poly
        added = [self._give_key(AREA, dict(area)) for area in settlement.added]
        design["areas"] = [*areas.values(), *added]

    def _give_key(self, kind: Kind, element: Object) -> Object:
        if not is_key(element.get("key")) or element["key"] in self._keys:
            element["key"] = new_key(kind, self._keys)
        self._keys.add(element["key"])
        return element

    def _drop_runtime_members(self, kind: Kind, element: Object, path: Path) -> None:
        try:
            stored = dict(with_refids(kind, (), element))
        except Invalid as error:
            raise BadFile(f"{pointer(path)}: {error.detail}") from None
        element.clear()
        element.update((name, value) for name, value in stored.items() if name not in kind.derived)
