"""Stairs as items, and back.

An item's stairs climb towards its back, which is -y before it is rotated. L and U stairs
start on the left and turn right half way up; the format does not say which way they turn.
"""

import cmath
import math
from dataclasses import dataclass, replace

from collab.formats.houseplanner import schema
from collab.formats.houseplanner.house import House, Storey
from collab.formats.houseplanner.schema import EXTENSION, Listed, kept_by, point
from collab.formats.houseplanner.vectors import as_pair, in_cm, position, rectangle
from collab.formats.parsing import tidy
from collab.formats.planar import as_polygon
from collab.plan.lenient import number
from collab.plan.values import Object

TYPES = {"stairs-straight": "straight", "stairs-l": "l", "stairs-u": "u"}
_RISE, _RUN = 175.0, 250.0
_SIZES = ("rise_mm", "run_mm", "turn_landing_length_mm")


@dataclass(frozen=True)
class _Flights:
    type: str
    steps: int
    width: float
    run: float
    landing: float

    @property
    def first(self) -> int:
        """The steps before the landing."""
        return self.steps if self.type == "straight" else math.ceil(self.steps / 2)

    @property
    def along(self) -> float:
        return self.first * self.run + (0 if self.type == "straight" else self.landing)

    @property
    def across(self) -> float:
        if self.type == "u":
            return 2 * self.width
        return self.width + (self.steps - self.first) * self.run

    def fitted(self, across: float, along: float) -> "_Flights":
        """The same steps, stretched to fill a box."""
        landing = 0 if self.type == "straight" else self.landing * along / self.along
        flights = replace(self, landing=landing, run=(along - landing) / self.first)
        if self.type == "u":
            return replace(flights, width=across / 2)
        width = across - (self.steps - self.first) * flights.run
        return replace(flights, width=max(width, across / 10))


def _flights(
    type: str, climb: float, width: float, rise: float, run: float, landing: float
) -> _Flights:
    """A size under 1 mm stands for one that was not given."""
    steps = max(1, math.floor(abs(climb) / (rise if rise >= 1 else _RISE) + 0.5))
    return _Flights(
        type, steps, width, run if run >= 1 else _RUN, landing if landing >= 1 else width
    )


def add_stair(house: House, home: Storey, listed: Listed[schema.Stair], origin: complex) -> None:
    stair, kept, place = listed
    start, end = (house.storeys.get(str(id)) for id in (stair.from_floor_id, stair.to_floor_id))
    if start is None or end is None:
        place.warn("a stair does not name two floors, so it was made one storey high (rule 12)")
    type = stair.type or ""
    if type not in TYPES.values():
        place.warn("a stair is not straight, L or U, so it was made straight (rule 11)")
        type = "straight"
    elif type != "straight":
        place.warn("L and U stairs are taken to turn right, half way up")
    storey = start or home
    climb = (end.elevation - storey.elevation if end else 0) or storey.height
    sizes = {name: getattr(stair, name) or 0 for name in _SIZES}
    flights = _flights(type, climb, stair.width_mm, *sizes.values())
    if stair.width_mm < 1 or max(flights.along, flights.across) > 1e6:
        place.warn("a stair without width, or over a kilometre long, was left out")
        return
    forward = cmath.rect(1, math.radians(stair.direction_degrees))
    foot = origin + point(stair.start)
    box = rectangle(-0.5j * flights.width, flights.along, flights.across)
    corners = [foot + forward * corner for corner in box]
    shape = as_polygon(corners).buffer(-1)
    if storey.footprints and not any(
        footprint.shape.covers(shape) for footprint in storey.footprints
    ):
        place.warn("a stair reaches outside the house")
    storey.items.append(
        {
            "refid": f"stairs-{type}",
            **in_cm((corners[0] + corners[2]) / 2),
            "z": tidy(min(climb, 0) / 10),
            "width": tidy(flights.across / 10),
            "height": tidy(flights.along / 10),
            "z_height": tidy(abs(climb) / 10),
            "rotation": tidy((stair.direction_degrees + 90) % 360),
            "mirrored": [0, 0],
            **({"name": stair.name} if stair.name else {}),
            EXTENSION: {
                **kept,
                **{name: tidy(size) for name, size in sizes.items() if size},
                **({"to_floor_id": end.id} if end else {}),
                "width_mm": tidy(stair.width_mm),
            },
        }
    )


def stair_of(item: Object, type: str, climb: float, origin: complex) -> Object:
    """The members of the stair that fills the item's box."""
    kept = kept_by(item)
    across, along = (max(number(item.get(name)) * 10, 1) for name in ("width", "height"))
    sizes = {name: number(kept[name]) for name in _SIZES if number(kept.get(name)) >= 1}
    width = max(number(kept.get("width_mm"), min(900, across / 2)), 1)
    flights = _flights(type, climb, width, *(sizes.get(name, 0) for name in _SIZES))
    if abs(flights.across - across) + abs(flights.along - along) > 0.1:
        flights = flights.fitted(across, along)
        sizes["run_mm"] = flights.run
        if type != "straight":
            sizes["turn_landing_length_mm"] = flights.landing
    direction = (number(item.get("rotation")) - 90) % 360
    foot = complex(-along / 2, (flights.width - across) / 2)
    return {
        "type": type,
        "width_mm": tidy(flights.width),
        **{name: tidy(size) for name, size in sizes.items()},
        "start": as_pair(position(item) - origin + foot * cmath.rect(1, math.radians(direction))),
        "direction_degrees": tidy(direction),
    }
