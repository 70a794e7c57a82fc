"""What readers share: a place that warnings and refusals name, typed objects, and a budget."""

import re
from dataclasses import dataclass, field
from typing import TypeVar

import msgspec

from collab.errors import BadFile, TooLarge
from collab.limits import Limits
from collab.plan.values import Json, Object
from collab.plan.warnings import Warnings

Kind = TypeVar("Kind")


@dataclass(frozen=True)
class Place:
    """A JSON pointer into the file that is read, or into the plan that is written."""

    warnings: Warnings = field(default_factory=Warnings)
    pointer: str = ""

    def __truediv__(self, segment: str | int) -> "Place":
        return Place(self.warnings, f"{self.pointer}/{segment}")

    def __str__(self) -> str:
        return self.pointer or "the file"

    def warn(self, problem: str) -> None:
        self.warnings.add(problem, self.pointer)


@dataclass
class Budget:
    """A few bytes of a file can unfold to much, so parts are counted before they are made."""

    left: float
    refusal: str

    def spend(self, count: float) -> None:
        self.left -= count
        if self.left < 0:
            raise TooLarge(self.refusal)


def plan_budget(limits: Limits) -> Budget:
    return Budget(limits.plan_bytes, f"a plan may have at most {limits.plan_bytes} bytes")


def parse(value: Json, kind: type[Kind], place: Place) -> Kind:
    """The value as that type. Numbers may be written as text."""
    try:
        return msgspec.convert(value, kind, strict=False)
    except msgspec.ValidationError as error:
        cause, _, inner = str(error).partition(" - at `$")
        at = place.pointer + re.sub(r"[.\[]", "/", inner).replace("]", "").rstrip("`")
        cause = re.sub(r"`?\bfloat\b`?", "number", cause).replace("`", "")
        raise BadFile(f"{at or place}: {cause[0].lower()}{cause[1:]}") from None


def parse_kept(value: Json, kind: type[Kind]) -> Kind | None:
    """A kept value as it was read, unless someone has since written something else there."""
    try:
        return msgspec.convert(value, kind, strict=False)
    except msgspec.ValidationError:
        return None


def without(value: Object, *names: str) -> Object:
    return {name: member for name, member in value.items() if name not in names}


def tidy(number: float, digits: int = 4) -> float:
    """A number as a file holds it: rounded, and whole where it can be."""
    number = round(number, digits)
    return int(number) if number == int(number) else number
