"""The floors that an export holds, and their elevations: a plan has only levels and heights."""

from collections.abc import Iterator
from typing import NamedTuple

from collab.errors import BadMessage
from collab.formats.base import Options
from collab.formats.parsing import Place
from collab.plan.blank import WALL_HEIGHT
from collab.plan.lenient import an_object, number, objects
from collab.plan.values import Json, Object, encode


class Storey(NamedTuple):
    """Lengths are in cm."""

    number: int
    """The floor's index in the plan."""
    floor: Object
    design: Object
    place: Place
    building: int
    elevation: float
    height: float
    is_ground: bool


def storeys(project: Object, options: Options, top: Place, *kept_by: str) -> list[Storey]:
    """The chosen floors from the bottom up, each with its chosen design. `kept_by` are the formats
    whose buildings and elevations count, where an import has kept them."""
    floors = objects(project.get("floors"))
    if options.floor is not None and not 0 <= options.floor < len(floors):
        raise BadMessage(f"floor must be below {len(floors)}, not {options.floor}")
    known = len(objects(an_object(project.get("bimjson")).get("buildings")))
    buildings: dict[int, list[int]] = {}
    for index in sorted(range(len(floors)), key=lambda n: number(floors[n].get("level"), n)):
        listed = int(number(an_object(floors[index].get("bimjson")).get("building")))
        buildings.setdefault(
            listed if 0 <= listed < known and "bimjson" in kept_by else 0, []
        ).append(index)
    found = []
    for building, indexes in buildings.items():
        stack = _stack([floors[index] for index in indexes], kept_by)
        for index, stacked in zip(indexes, stack, strict=True):
            if options.floor in (None, index):
                designs, chosen = objects(floors[index].get("designs")), options.design or 0
                chosen = chosen if 0 <= chosen < len(designs) else 0
                if len(designs) > 1:
                    (top / "floors" / index).warn("only one design of a floor is written")
                design, place = [*designs, {}][chosen], top / "floors" / index / "designs" / chosen
                found.append(Storey(index, floors[index], design, place, building, *stacked))
    return found


def _stack(floors: list[Object], kept_by: tuple[str, ...]) -> Iterator[tuple[float, float, bool]]:
    """The ground floor, which is the lowest that is no cellar, stays at 0 or where its file had
    it. A floor that was added or made higher moves those beyond it."""
    heights = [max(number(floor.get("height")), 0) or WALL_HEIGHT for floor in floors]
    above = (n for n, floor in enumerate(floors) if number(floor.get("level")) >= 0)
    ground = next(above, len(floors) - 1)
    elevations: list[float] = []
    seen: set[bytes] = set()
    top = drift = shift = 0.0
    for index, (floor, height) in enumerate(zip(floors, heights, strict=True)):
        # A copy of a floor has the same kept members as its original, but not its place.
        kept = {name: floor.get(name) for name in kept_by}
        elevation, old_height = _at_import({} if encode(kept) in seen else kept)
        seen.add(encode(kept))
        elevations.append(top if elevation is None else elevation + drift)
        if index == ground:
            shift = (elevation or 0) - elevations[-1]
        top = elevations[-1] + height
        drift += height - old_height
    for index, elevation in enumerate(elevations):
        yield elevation + shift, heights[index], index == ground


def _at_import(floor: Object) -> tuple[float | None, float]:
    """The elevation and the height that the floor had in its file."""
    if kept := an_object(floor.get("houseplanner")):
        return _scaled(kept.get("elevation_mm"), 0.1), number(kept.get("height_at_import_mm")) / 10
    kept = an_object(floor.get("bimjson"))
    elevation = an_object(kept.get("object")).get("elevation_to_building")
    return _scaled(elevation, 100), number(kept.get("height_at_import"))


def _scaled(value: Json, factor: float) -> float | None:
    return number(value) * factor if number(value) == value else None
