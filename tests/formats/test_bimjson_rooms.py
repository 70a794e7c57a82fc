"""Spaces in the room schedule, and the routes that pick from a BIMJSON export."""

import pytest

from collab.plan.blank import new_wall
from collab.plan.schedule import schedule
from tests.support.plans import D, Desk, add, duplicate, replace


def square(x, side):
    return {"points": [[x, 0], [x + side, 0], [x + side, side], [x, side]]}


def space(id, floor, *profiles):
    return {"space_id": id, "name": id, "floor_id": floor, "geometry": {"profiles": profiles}}


def campus():
    hole = {"points": [[1, 1], [2, 1], [2, 2], [1, 2]]}
    slab = {"geometry": {"profile": square(0, 20) | {"holes": [square(5, 1)]}}}
    return {
        "buildings": [
            {"building_id": "A", "floors": [{"floor_id": "a0", "slabs": [slab]}, {"floor_id": 1}]},
            {"building_id": "B", "floors": [{"floor_id": "b0"}]},
        ],
        "spaces": [
            space("hall", "a0", square(0, 4) | {"holes": [hole]}),
            space("stores", "a0", square(5, 2), square(8, 1)),
            space("loft", 1, square(0, 3)),
            space("shed", "b0", square(0, 2)),
        ],
        "components": [
            {"component_id": "desk", "space_id": "loft", "type_id": "t"},
            {"component_id": "drawer", "parent_id": "desk"},
            {"component_id": "mower", "parent_id": "shed"},
        ],
    }


def rooms(desk):
    listed = schedule(desk.state)["floors"][0]["designs"][0]["rooms"]
    return [(room["name"], room["size_m2"], room["perimeter"]) for room in listed]


def test_spaces_are_rooms_less_their_own_holes():
    desk = Desk(campus())
    assert rooms(desk) == [("hall", 15, 1600), ("stores", 5, 1200)]
    assert schedule(desk.state)["size_m2"] == 15 + 5 + 9 + 4


def test_the_schedule_follows_edits_and_counts_no_room_twice():
    desk = Desk(campus())
    desk.patch(duplicate(f"{D}/surfaces/4", f"{D}/surfaces/-"))
    desk.patch(replace(f"{D}/surfaces/6/customName", "copy"))
    assert rooms(desk)[1:] == [("stores", 5, 1200), ("copy", 4, 800)]
    corners = [(0, 0), (400, 0), (400, -400), (0, -400), (0, 0)]
    desk.patch(*(add(f"{D}/walls/-", new_wall(*corners[n : n + 2])) for n in range(4)))
    assert [size for _, size, _ in rooms(desk)] == [15.21, 5, 4]


@pytest.fixture
async def served(node):
    assert (await node.http.post("/v1/plans?id=c", json=campus())).status_code == 201
    return lambda path: node.http.get(f"/v1/plans/c/bimjson/{path}")


async def test_lists_are_filtered_by_any_parent(served):
    for path, expected in {
        "spaces?floor_id=a0": ["hall", "stores"],
        "spaces?floor_id=1": ["loft"],
        "spaces?building_id=B": ["shed"],
        "spaces?building_id=B&floor_id=a0": [],
        "floors?building_id=A": ["a0", 1],
        "components?space_id=loft": ["desk", "drawer"],
        "components?parent_id=desk": ["drawer"],
        "components?building_id=B": ["mower"],
        "components?type_id=t": ["desk"],
    }.items():
        ((root, listed),) = (await served(path)).json().items()
        assert [each[f"{root[:-1]}_id"] for each in listed] == expected, path
    refused = await served("sites?floor_id=a0")
    assert (refused.status_code, "not by floor_id" in refused.text) == (400, True)


async def test_one_object_is_given_by_its_id(served):
    assert (await served("spaces/loft")).json() == (await served("spaces")).json()["spaces"][2]
    assert (await served("floors/1?rev=0")).json()["building_id"] == "A"
    assert [(await served(path)).status_code for path in ("spaces/desk", "walls/1")] == [404, 404]
