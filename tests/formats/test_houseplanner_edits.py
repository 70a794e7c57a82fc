"""A House Planner house while it is edited, and what its import and export warn of."""

import pytest

from tests.support.conversions import export, load, warned
from tests.support.plans import D, Desk, add, remove, replace, wall

GABLE = {"type": "gable", "pitch_degrees": 40, "ridge_direction": "x", "overhang_mm": 300}


def house(width=8000, depth=6000, **roof):
    floor = {"footprint": {"width": width, "depth": depth}}
    return {"units": "mm", "floors": [floor], "roof": GABLE | roof}


def roof_of(desk):
    assert desk.mirror == desk.state
    corners = (point for surface in desk.design["surfaces"] for point in surface["poly"])
    return sorted(tuple(round(point[axis], 1) for axis in "xyz") for point in corners)


def move_wall(index, x, y):
    return {"op": "move-wall", "path": f"{D}/walls/{index}", "value": {"x": x, "y": y}}


@pytest.mark.parametrize(
    "roof",
    [
        {},
        {"ridge_direction": "y", "overhang_mm": 0},
        {"ridge_offset_mm": 1000},
        {"ridge_offset_mm": -1000, "ridge_mode": "equal_eave"},
    ],
)
def test_the_roof_becomes_that_of_the_larger_house(roof):
    desk = Desk(house(**roof))
    original = roof_of(desk)
    desk.patch(move_wall(1, 990, 0))
    desk.patch(move_wall(2, 0, 690))
    assert roof_of(desk) == roof_of(Desk(house(10_000, 7000, **roof)))
    file, warnings = export(desk.persistent, "houseplanner")
    assert (file["roof"], warned(warnings, "roof")) == (GABLE | roof, False)
    desk.undo()
    desk.undo()
    assert roof_of(desk) == original


def test_it_follows_two_authors_without_a_clash_and_their_undos():
    desk = Desk(house())
    desk.patch(move_wall(1, 990, 0), base=0)
    assert not desk.patch(move_wall(2, 0, 690), base=0, author="bo").event.clashes
    desk.undo()
    assert roof_of(desk) == roof_of(Desk(house(8000, 7000)))
    desk.undo("bo")
    assert roof_of(desk) == roof_of(Desk(house()))


def test_it_covers_a_new_room_but_no_fence_and_outlasts_a_wall():
    desk = Desk(house())
    for new in (wall(790, 10, 990, 10, thickness=20), wall(790, 590, 990, 590, thickness=20)):
        desk.patch(add(f"{D}/walls/-", new))
    assert roof_of(desk) == roof_of(Desk(house()))
    desk.patch(add(f"{D}/walls/-", wall(990, 10, 990, 590, thickness=20)))
    desk.patch(remove(f"{D}/walls/3"))
    assert roof_of(desk) == roof_of(Desk(house(10_000)))


def test_each_block_keeps_its_own_roof():
    def blocks(depth):
        sizes = ((0, 6000), (8000, depth))
        listed = [
            {"position": {"x": x, "z": 0}, "roof": GABLE, **house(depth=each)} for x, each in sizes
        ]
        return Desk({"units": "mm", "blocks": listed})

    desk = blocks(4000)
    desk.patch(move_wall(6, 0, 490))
    assert roof_of(desk) == roof_of(blocks(5000))


def test_a_roof_that_someone_has_shaped_stays():
    desk = Desk(house())
    desk.patch(replace(f"{D}/surfaces/0/poly/0/x", -200))
    shaped = roof_of(desk)
    desk.patch(move_wall(1, 990, 0))
    assert roof_of(desk) == shaped


def room(id, left, right):
    return {"id": id, "polygon": [[left, 0], [right, 0], [right, 6000], [left, 6000]]}


def test_a_room_that_walls_split_is_a_warning():
    file = house()
    divider = {"type": "interior", "path": [[3000, 0], [3000, 6000]]}
    file["floors"][0] |= {"rooms": [room("a", 0, 8000)], "walls": [divider]}
    assert load(file)[1] == [
        "walls split a room in two; the larger part has its name (at /floors/0/rooms/0)"
    ]
    file["floors"][0]["rooms"] = [room("a", 0, 3000), room("b", 3000, 8000)]
    assert load(file)[1] == []
    file["floors"][0]["rooms"][1]["id"] = "a"
    assert load(file)[1] == ["two rooms have the same id (at /floors/0/rooms/1)"]


def test_stairs_whose_floor_is_gone_are_a_warning():
    stairs = {"type": "straight", "width_mm": 900, "start": [500, 900], "direction_degrees": 0}
    floors = [{"id": id, **house()["floors"][0]} for id in "abc"]
    floors[0]["stairs"] = [stairs | {"from_floor_id": "a", "to_floor_id": "b"}]
    desk = Desk({"units": "mm", "floors": floors})
    assert not warned(export(desk.persistent, "houseplanner")[1], "stairs")
    desk.patch(remove("/floors/1"))
    file, warnings = export(desk.persistent, "houseplanner")
    assert file["floors"][0]["stairs"][0]["to_floor_id"] == "c"
    assert warned(warnings, "the floor that stairs led to is gone")
