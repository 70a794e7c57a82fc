"""The cases that hold the solver and its twin in the browser to the same results."""

import json
from math import dist
from pathlib import Path

import pytest

from tests.support.houses import clashes, desk_of, standing
from tests.support.plans import D, door, wall

FILE = json.loads(Path(__file__).with_name("cases.json").read_text())


def numbers(element):
    points = (element[name] for name in "abc" if element.get(name))
    return [round(point[axis], 2) for point in points for axis in "xy"]


@pytest.mark.parametrize("case", FILE["cases"], ids=lambda case: case["name"])
def test_case(case):
    walls, doors = FILE["houses"][case["house"]], case.get("doors", {})
    openings = {
        key: [door(at / dist(walls[key][:2], walls[key][2:4]), key=f"{key}-door", width=80)]
        for key, (at, _) in doors.items()
    }
    measures = case.get("dimensions", [])
    dimensions = [wall(*before, type="custom_dimension") for before, _ in measures]
    desk = desk_of(walls, openings, dimensions=dimensions)
    original = desk.state

    folded = desk.patch({**case["op"], "path": D + case["op"]["path"]})

    expected = {key: line for key, line in (walls | case["walls"]).items() if line}
    assert {each["key"]: numbers(each) for each in desk.design["walls"]} == expected
    assert [standing(desk.design, f"{key}-door") for key in doors] == [
        at for _, at in doors.values()
    ]
    assert [numbers(each) for each in desk.design["dimensions"]] == [after for _, after in measures]
    assert [key for key, _, _ in clashes(folded)] == case.get("parted", [])
    assert {op["op"] for op in folded.ops} <= {"add", "remove", "replace"}
    assert desk.mirror == desk.state == desk.reloaded()
    desk.undo()
    assert desk.state == original
