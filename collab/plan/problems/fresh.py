"""The problems and the advice that an edit brings."""

from collections.abc import Hashable, Iterator
from itertools import islice

from collab.plan.item_shapes import centre_of, item_name
from collab.plan.kinds import PROJECT, designs_in
from collab.plan.lenient import given_name
from collab.plan.problems import find_advice, find_problems
from collab.plan.problems.report import MOST, PlanProblem, Survey
from collab.plan.room_finder import RoomFinder
from collab.plan.values import Object


def new_problems(before: Object, after: Object) -> list[PlanProblem]:
    """From one runtime state to the next."""
    found = _all_of(after, before)
    known = {subject for each in (_all_of(before) if found else ()) for subject in _subjects(each)}
    found = [each for each in found if not known.issuperset(_subjects(each))]
    earlier = {design["key"]: design for design in designs_in(PROJECT, before)}
    for floor in after["floors"]:
        for design in floor["designs"]:
            if (old := earlier.get(design["key"])) and old["areas"] != design["areas"]:
                found += islice(_left_behind(old, Survey(floor, design)), MOST)
    return found


def _all_of(state: Object, earlier: Object | None = None) -> list[PlanProblem]:
    return [*find_problems(state), *find_advice(state, earlier)]


def _subjects(problem: PlanProblem) -> list[Hashable]:
    """What makes it the same problem, though its wall has been split or another room is closed."""
    match problem.code:
        case "storey_height":
            return [(problem.design, problem.detail)]
        case "no_way_in":
            return [(problem.code, key) for key in problem.keys]
        case "item_in_wall" | "opening_outside":
            return [(problem.code, problem.keys[0])]
    return [(problem.code, frozenset(problem.keys))]


def _left_behind(old: Object, survey: Survey) -> Iterator[PlanProblem]:
    """Splitting and joining rooms leaves nothing behind, as one of the two is new or gone."""
    places = {item["key"]: centre_of(item) for item in old["items"]}
    items = [item for item in survey.design["items"] if places.get(item["key"]) == centre_of(item)]
    centres, then, now = [*map(centre_of, items)], RoomFinder(old), survey.rooms
    for item, at, was, room in zip(items, centres, then.at(centres), now.at(centres), strict=True):
        if was and was != room and (not room or (room in then.areas and was in now.areas)):
            source = given_name(then.areas[was]) or "a room"
            target = (given_name(now.areas[room]) or "another room") if room else "no room"
            detail = f"{item_name(item) or 'an item'} stood in {source}, and is left in {target}"
            yield survey.problem(
                "item_left_behind", [item["key"], was], (at.real, at.imag), detail, []
            )
