"""What is probably not meant, though the drawing is sound. Each rule would rather miss than nag."""

from collections.abc import Iterator
from itertools import islice

from collab.plan.floors import Floors, FloorUse, floor_uses
from collab.plan.problems.items import items_in_walls
from collab.plan.problems.report import MOST, PlanProblem, Survey
from collab.plan.problems.storeys import misfitting_walls, missing_stairwells, stair_assets
from collab.plan.problems.ways_in import closed_rooms
from collab.plan.values import Object


def find_advice(state: Object, earlier: Object | None = None) -> list[PlanProblem]:
    """Of a project's runtime state. An `earlier` state helps to tell which items are stairs."""
    surveys, found = [*_surveys(state)], list[PlanProblem]()
    evidence = [*surveys, *(_surveys(earlier) if earlier else ())]
    stairs = {asset for survey, above in evidence for asset in stair_assets(survey, above)}
    for survey, above in surveys:
        for advice in (
            items_in_walls(survey, above),
            closed_rooms(survey, above),
            missing_stairwells(survey, above, stairs),
            misfitting_walls(survey, above),
        ):
            found += islice(advice, MOST)
    return found


def _surveys(state: Object) -> Iterator[tuple[Survey, Survey | None]]:
    """Each design, with the floor above it. A site plan is left out, as it repeats a storey."""
    floors = floor_uses(state)
    for floor in floors:
        upper = _floor_above(floors, floor)
        above = Survey(upper.floor, upper.design) if upper else None
        for design in floor.floor["designs"] if floor.use != "site" else ():
            yield Survey(floor.floor, design), above


def _floor_above(floors: Floors, floor: FloorUse) -> FloorUse | None:
    floor = floor.repeats or floor
    stack = [
        each
        for each in floors.having(floor.use)
        if each is floor or (each.sheet.walls and each.sheet.building == floor.sheet.building)
    ]
    upper = next((stack[n + 1] for n, each in enumerate(stack[:-1]) if each is floor), None)
    # Outbuildings are listed one after another, and most stand side by side.
    return upper if upper and (upper.use == "storey" or upper.sheet.has_void) else None
