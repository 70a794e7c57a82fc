"""Placements. Points are complex numbers: in metres with y up, until they enter a plan."""

import cmath
from dataclasses import dataclass

from collab.formats.bimjson.schema import Placed, Placement, tidy
from collab.plan.lenient import an_object, number
from collab.plan.values import Json, Object


@dataclass(frozen=True)
class Frame:
    """Turns anticlockwise by `angle` radians, then moves to `origin`."""

    origin: complex = 0j
    angle: float = 0

    @classmethod
    def of(cls, placement: Placement | Placed | None) -> "Frame":
        if placement is None:
            return cls()
        return cls(complex(placement.x or 0, placement.y or 0), placement.angle or 0)

    def place(self, point: complex) -> complex:
        return self.origin + point * cmath.rect(1, self.angle)

    def holding(self, inner: "Frame") -> "Frame":
        return Frame(self.place(inner.origin), self.angle + inner.angle)

    def inverse(self) -> "Frame":
        return Frame(-self.origin * cmath.rect(1, -self.angle), -self.angle)


def to_plan(point: complex) -> Object:
    return {"x": tidy(point.real * 100), "y": tidy(-point.imag * 100)}


def from_plan(value: Json) -> complex:
    point = an_object(value)
    return complex(number(point.get("x")), -number(point.get("y"))) / 100
