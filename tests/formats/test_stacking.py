"""Elevations in the formats that have them, in cm."""

import pytest

from collab.plan.blank import new_floor, new_project
from tests.support.conversions import export
from tests.support.houseplanner_files import tower
from tests.support.plans import Desk, add, duplicate, replace

both = pytest.mark.parametrize("format", ["houseplanner", "bimjson"])


def floors_at(levels):
    return new_project("Block", [new_floor(n, "F", [], 250, at) for n, at in enumerate(levels)])


def elevations(project, format):
    file, _ = export(project, format)
    if format == "houseplanner":
        return [floor["elevation_mm"] / 10 for floor in file["floors"]]
    return [round(f["elevation_to_building"] * 100) for f in file["buildings"][0]["floors"]]


@both
def test_cellars_lie_below_the_ground(format):
    assert elevations(floors_at([0, 1, -1, -2]), format) == [-500, -250, 0, 250]


@both
def test_copied_and_added_floors_stand_on_and_under_the_imported_ones(format):
    desk = Desk(export(tower(), format)[0])
    desk.patch(
        duplicate("/floors/1", "/floors/-"),
        replace("/floors/2/level", 2),
        add("/floors/-", {"level": -1, "height": 220}),
    )
    upper = 280 if format == "houseplanner" else 240
    assert elevations(desk.persistent, format) == [-220, 0, upper, upper + 240]


@pytest.mark.parametrize("levels", [[-1, 0, 1], [-1, 1, 2]])
def test_the_lowest_floor_above_the_cellars_is_the_ground_floor(levels):
    [building] = export(floors_at(levels), "bimjson")[0]["buildings"]
    assert [floor["is_ground_floor"] for floor in building["floors"]] == [False, True, False]
