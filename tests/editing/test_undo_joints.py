"""Undo around others' work on the same walls."""

from itertools import permutations

import pytest

from tests.support.houses import (
    BOX,
    PARTED,
    clashes,
    desk_of,
    draw,
    lines,
    move_corner,
    move_wall,
    path,
    put,
    standing,
)
from tests.support.plans import D, Desk, act, add, door, item, point, remove, replace, wall

SKEWED = {
    "top": (0, 0, 600, 50),
    "right": (600, 50, 650, 400),
    "bottom": (650, 400, 0, 400),
    "left": BOX["left"],
}


def test_a_partition_stays_joined_to_a_wall_that_moves_back():
    desk = desk_of(BOX)
    desk.patch(move_wall("top", 0, -100))
    desk.patch(draw("mid", 300, -100, 300, 400), author="bo")
    assert clashes(desk.undo()) == []
    assert (lines(desk.design), len(desk.design["areas"])) == (PARTED, 2)
    desk.redo()
    assert lines(desk.design)["mid"] == (300, -100, 300, 400)


@pytest.mark.parametrize("interleaved", [False, True])
@pytest.mark.parametrize(
    "to", [lambda x: [replace(f"{D}/items/0/x", x)], lambda x: [move_wall("mid", x, 0)]]
)
def test_a_value_that_a_drag_passed_through_is_still_the_others(to, interleaved):
    desk = desk_of(PARTED, items=[item()])
    for x in (50, 100, 150, 200):
        desk.patch(*to(x), group="drag")
        if interleaved:
            desk.patch(move_wall("top", 0, -x), replace(f"{D}/items/0/z", x), author="cy")
    desk.patch(*to(100), author="bo")
    assert desk.undo().ops == []


def test_an_items_place_is_one_value():
    desk = desk_of(BOX, items=[item(0, 0)])
    desk.patch(replace(f"{D}/items/0/x", 200), replace(f"{D}/items/0/y", 200))
    desk.patch(replace(f"{D}/items/0/x", 250), author="bo")
    assert desk.undo().ops == []


@pytest.mark.parametrize("walls", [BOX, SKEWED])
@pytest.mark.parametrize("steps", [1, 5])
def test_a_move_is_undone_as_a_move_after_its_neighbour_has_moved(walls, steps):
    furnished = {
        "openings": {"right": [door(key="door")]},
        "dimensions": [{"type": "custom_dimension", **wall(*walls["right"])}],
    }
    desk, expected = desk_of(walls, **furnished), desk_of(walls, **furnished)
    for step in range(1, steps + 1):
        desk.patch(move_wall("top", 0, -20 * step), group="up")
        desk.patch(move_wall("right", 700 + step, 400), author="bo", group="out")
    desk.undo()
    expected.patch(move_wall("right", 700 + steps, 400))
    assert lines(desk.design) == lines(expected.design)
    assert standing(desk.design, "door") == pytest.approx(standing(expected.design, "door"), abs=2)
    assert desk.design["dimensions"][0]["a"] == pytest.approx(
        desk.design["walls"][1]["a"], abs=0.01
    )


def test_a_wall_that_only_followed_others_is_still_its_authors_to_take_back():
    desk = desk_of(BOX)
    desk.patch(draw("mid", 300, 0, 300, 400, openings=[door()]))
    desk.patch(move_wall("top", 0, -100), move_corner("bottom", "a", 600, 500), author="bo")
    desk.undo()
    assert "mid" not in lines(desk.design)


def test_a_wall_that_another_has_moved_is_not():
    desk = desk_of(BOX)
    desk.patch(draw("mid", 300, 0, 300, 400))
    desk.patch(move_wall("mid", 350, 0), author="bo")
    assert desk.undo().ops == []


def test_a_wall_that_comes_back_is_joined_as_it_was():
    desk = desk_of(PARTED, {"mid": [door(key="door")]})
    desk.patch(remove(path("mid")))
    desk.patch(move_wall("bottom", 0, 600), author="bo")
    desk.undo()
    assert (lines(desk.design)["mid"], standing(desk.design, "door")) == ((300, 0, 300, 600), 200)


def test_taking_back_a_wall_that_another_has_joined_says_so():
    desk = desk_of(BOX)
    desk.patch(draw("mid", 300, 0, 300, 400))
    desk.patch(draw("shelf", 0, 100, 300, 100), author="bo")
    assert clashes(desk.undo()) == [("shelf", "bo", 2)]


@pytest.mark.parametrize("built_on", [False, True])
def test_a_split_is_undone_after_the_wall_has_moved_unless_its_part_was_built_on(built_on):
    desk = desk_of(BOX, {"top": [door(0.75, key="door")]})
    desk.patch(act("split-wall", path("top"), point(200, 0), key="part"))
    desk.patch(move_wall("top", 0, -100), author="bo")
    if built_on:
        desk.patch(add(path("part", "openings/-"), door(0.2)), author="bo")
    desk.undo()
    assert lines(desk.design)["top"] == (0, -100, 200 if built_on else 600, -100)
    assert standing(desk.design, "door") == (250 if built_on else 450)


def test_a_split_stays_where_another_has_bent_the_wall():
    desk = desk_of(BOX)
    desk.patch(act("split-wall", path("top"), point(200, 0), key="part"))
    desk.patch(move_corner("part", "a", 200, -100), author="bo")
    assert desk.undo().ops == []


def test_a_wall_moves_back_whole_along_a_wall_that_it_would_shrink_away():
    desk = desk_of(BOX)
    desk.patch(move_wall("bottom", 0, 350))
    poly = [point(600, 0), point(900, 0), point(900, 400), point(600, 400)]
    desk.patch(act("add-room", D, {"poly": poly}, key="r"), author="bo")
    assert clashes(desk.undo()) == []
    assert (lines(desk.design)["bottom"], len(desk.design["areas"])) == (BOX["bottom"], 2)
    assert lines(desk.design)["r-3"] == (600, 400, 600, 350)


def test_a_point_added_to_a_polygon_is_taken_out_around_anothers_move():
    desk = desk_of(BOX, surfaces=[{"poly": [point(0, 0), point(9, 0), point(9, 9)]}])
    desk.patch(add(f"{D}/surfaces/0/poly/1", point(5, -1)))
    desk.patch(replace(f"{D}/surfaces/0/poly/3/x", 20), author="bo")
    desk.undo()
    assert desk.design["surfaces"][0]["poly"] == [point(0, 0), point(9, 0), point(20, 9)]


@pytest.mark.parametrize("order", list(permutations(["ada", "bo", "cy"])))
def test_once_all_have_undone_the_plan_is_exactly_the_original(order):
    desk = desk_of(SKEWED, {"right": [door(1 / 3)]})
    original = desk.state
    for step in range(1, 4):
        desk.patch(move_wall("top", 0, -33.3 * step), group="g")
        desk.patch(move_wall("right", 700 + step, 400), author="bo", group="g")
    desk.patch(draw("mid", 300, 25, 300, 400), author="cy", base=0)
    assert len(desk.design["areas"]) == 2
    for author in order:
        desk.undo(author)
    assert desk.state == original


def test_a_plain_stretch_is_undone_with_the_slide_of_its_door():
    desk = Desk()
    desk.patch(*put(**{f"{desk.key('walls', 4)}_b": (300, 200)}))
    desk.patch(replace("/name", "Other"), author="bo")
    desk.undo()
    assert desk.design["walls"][4]["openings"][0]["t"] == 0.5
