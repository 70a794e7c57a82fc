"""`split-room`, `join-rooms` and `set-room`."""

import pytest

from tests.support.branches import fork, merge
from tests.support.houses import BOX, PARTED, SPLIT, lines, move_wall, room_sizes, standing
from tests.support.plans import D, act, add, door, point
from tests.support.room_edits import (
    edit,
    extents,
    join_rooms,
    key_of,
    named,
    refusal,
    room,
    split_room,
)

L_SHAPE = {
    **BOX,
    "top": (0, 0, 300, 0),
    "step": (300, 0, 300, 150),
    "top2": (300, 150, 600, 150),
    "right": (600, 150, 600, 400),
}
THREE = {**PARTED, "cross": (300, 250, 600, 250)}
PLACES = {"Living": (100, 100), "Bed": (400, 100), "Bath": (400, 300)}


@pytest.mark.parametrize("ends", [(200, 5, 200, 395), (200, 100, 200, 110), (200, -900, 200, 900)])
def test_a_split_reaches_from_wall_to_wall_and_the_larger_part_keeps_the_name(ends):
    desk = named(BOX, Living=(100, 100))
    key = key_of(desk, "Living")
    edit(desk, split_room(desk, "Living", *ends, key="new"))
    assert lines(desk.design)["new"] == (200, 0, 200, 400)
    assert extents(desk) == {"Living": (205, 5, 595, 395), None: (5, 5, 195, 395)}
    assert key_of(desk, "Living") == key


def test_a_split_stays_within_its_room():
    desk = named(THREE, **PLACES)
    edit(desk, split_room(desk, "Living", 0, 100, 600, 100, key="new"))
    assert lines(desk.design)["new"] == (0, 100, 300, 100)


@pytest.mark.parametrize("x", [295, 300, 304])
def test_a_line_along_the_rooms_outline_continues_the_wall_that_is_there(x):
    desk = named(L_SHAPE, Living=(100, 100))
    edit(desk, split_room(desk, "Living", x, 155, x, 395, key="new"))
    assert lines(desk.design)["new"] == (300, 150, 300, 400)
    assert len(desk.design["areas"]) == 2


def test_a_split_leaves_out_a_stub_and_goes_around_an_island():
    shaft = [(280, 200), (340, 200), (340, 260), (280, 260), (280, 200)]
    island = {f"shaft{n}": (*shaft[n], *shaft[n + 1]) for n in range(4)}
    desk = named({**BOX, **island, "stub": (300, 0, 300, 80)}, Living=(100, 100))
    before = lines(desk.design)
    edit(desk, split_room(desk, "Living", 300, 100, 300, 150))
    added = [line for key, line in lines(desk.design).items() if key not in before]
    assert added == [(300, 80, 300, 200), (300, 260, 300, 400)]


def test_a_split_ends_on_a_curve_and_a_join_takes_it_out_again():
    desk = named({**BOX, "top": (0, 0, 600, 0, 300, -200)}, Living=(100, 100))
    before = room_sizes(desk.design)
    edit(desk, split_room(desk, "Living", 133, 100, 140, 200))
    other = next(area["key"] for area in desk.design["areas"] if "customName" not in area)
    edit(desk, act("join-rooms", room(desk, "Living"), other))
    assert room_sizes(desk.design) == before


@pytest.mark.parametrize("ends", [(5, 5, 595, 5), (900, 0, 900, 100), (0, 2, 2, 0)])
def test_a_line_that_divides_nothing_is_refused(ends):
    desk = named(BOX, Living=(100, 100))
    assert 'not divide the room "Living"' in refusal(desk, split_room(desk, "Living", *ends))


def test_a_join_takes_out_only_the_stretch_between_the_two():
    doors = {"mid": [door(0.25, key="stays"), door(0.8, key="goes")]}
    desk = named(THREE, doors, **PLACES)
    key = key_of(desk, "Bath")
    edit(desk, join_rooms(desk, "Bath", "Living"))
    assert lines(desk.design) == {**THREE, "mid": (300, 0, 300, 250)}
    assert [o["key"] for wall in desk.design["walls"] for o in wall["openings"]] == ["stays"]
    assert standing(desk.design, "stays") == 100
    assert extents(desk) == {"Bath": (5, 5, 595, 395), "Bed": (305, 5, 595, 245)}
    assert key_of(desk, "Bath") == key


def test_a_join_may_take_the_middle_out_of_a_curve_that_other_walls_end_on():
    desk = named({**PARTED, "mid": (300, 0, 300, 400, 380, 200)}, Living=(9, 9), Bed=(500, 200))
    for y in (73, 317, 33):
        name = "Bed" if y > 50 else "Living"
        edit(desk, split_room(desk, name, 0, y, 600, y))
    edit(desk, join_rooms(desk, "Living", "Bed"))
    assert len(desk.design["areas"]) == 4


def test_a_room_without_a_name_takes_that_of_the_one_that_it_joins():
    desk = named(SPLIT, Hall=(400, 100))
    key = next(area["key"] for area in desk.design["areas"] if "customName" not in area)
    edit(desk, act("join-rooms", f"{D}/areas/@{key}", key_of(desk, "Hall")))
    assert (key_of(desk, "Hall"), room_sizes(desk.design)) == (key, [23.01])


def test_a_join_says_why_it_cannot_be():
    desk = named({**PARTED, "next": (450, 0, 450, 400)}, Living=(100, 100), Bed=(500, 100))
    living = room(desk, "Living")
    assert 'the room "Living" and the room "Bed" have no wall in common' in refusal(
        desk, join_rooms(desk, "Living", "Bed")
    )
    assert "joined to itself" in refusal(desk, join_rooms(desk, "Living", "Living"))
    assert 'has no room "top"' in refusal(desk, act("join-rooms", living, "top"))
    assert "key of another room" in refusal(desk, act("join-rooms", living, point(1, 2)))
    assert "must name an area" in refusal(desk, act("join-rooms", D, "top"))


def test_each_action_of_a_patch_sees_the_rooms_as_the_ones_before_left_them():
    desk = named(THREE, **PLACES)
    edit(
        desk,
        move_wall("left", -100, 0),
        join_rooms(desk, "Bed", "Bath"),
        split_room(desk, "Living", 0, 100, 10, 100),
        move_wall("right", 700, 0),
    )
    assert extents(desk) == {
        "Living": (-95, 105, 295, 395),
        None: (-95, 5, 295, 95),
        "Bed": (305, 5, 695, 395),
    }
    refusal(desk, join_rooms(desk, "Bed", "Living"), split_room(desk, "Bed", 900, 0, 900, 1))


def test_undoing_a_join_brings_the_room_back_around_anothers_move():
    desk = named(THREE, **PLACES)
    key = key_of(desk, "Bath")
    desk.patch(join_rooms(desk, "Living", "Bath"))
    desk.patch(move_wall("bottom", 0, 450), author="bo")
    desk.undo()
    assert extents(desk)["Bath"] == (305, 255, 595, 445)
    assert (extents(desk)["Living"], key_of(desk, "Bath")) == ((5, 5, 295, 445), key)


def set_room(x, y, **members):
    return act("set-room", D, {"at": point(x, y), **members})


def test_the_room_at_a_point_is_named_in_the_patch_that_makes_it():
    desk = named(BOX, Living=(100, 100))
    edit(desk, split_room(desk, "Living", 200, 5, 200, 395), set_room(50, 50, customName="Study"))
    assert extents(desk) == {"Living": (205, 5, 595, 395), "Study": (5, 5, 195, 395)}


def test_a_point_in_an_island_means_the_island():
    desk = named(BOX, Living=(100, 100))
    poly = [point(200, 200), point(300, 200), point(300, 300), point(200, 300)]
    edit(desk, act("add-room", D, {"poly": poly}), set_room(250, 250, customName="Shaft"))
    assert extents(desk) == {"Living": (5, 5, 595, 395), "Shaft": (205, 205, 295, 295)}


def test_set_room_needs_a_room_and_members_that_it_may_have():
    desk = named(BOX, Living=(100, 100))
    assert "no room at that point" in refusal(desk, set_room(-50, 50, customName="Yard"))
    assert "`at`" in refusal(desk, act("set-room", D, {"customName": "Yard"}))
    assert "customName" in refusal(desk, set_room(50, 50, customName=[]))


@pytest.mark.parametrize(
    ("ours", "name"), [("Sleeping", "Bath"), ("Lounge", "Lounge")], ids=["elsewhere", "renamed"]
)
def test_a_merged_join_keeps_the_room_that_its_author_chose(ours, name):
    desk = named(THREE, **PLACES)
    other, base = fork(desk), desk.plan.document.seal()
    other.patch(join_rooms(other, "Bath", "Living"))
    desk.patch(add(room(desk, "Living" if ours == "Lounge" else "Bed") + "/customName", ours))
    merge(desk, other, base)
    assert extents(desk)[name] == (5, 5, 595, 395)


def test_so_does_a_join_that_is_redone_around_anothers_move():
    desk = named(THREE, **PLACES)
    desk.patch(join_rooms(desk, "Bath", "Living"))
    desk.undo()
    desk.patch(move_wall("left", -100, 0), author="bo")
    desk.redo()
    assert extents(desk)["Bath"] == (-95, 5, 595, 395)


def test_a_merge_says_that_a_new_name_has_no_room_left():
    desk = named(THREE, **PLACES)
    other, base, key = fork(desk), desk.plan.document.seal(), key_of(desk, "Bath")
    other.patch(add(room(other, "Bath") + "/customName", "Shower"))
    desk.patch(join_rooms(desk, "Living", "Bath"))
    assert [clash.key for clash in merge(desk, other, base).event.clashes] == [key]
