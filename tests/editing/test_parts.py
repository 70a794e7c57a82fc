"""A late edit means the wall that its author saw, though others have cut it up or joined it."""

import pytest

from collab.editing.merging import Unresolved
from collab.errors import Conflict, Gone
from tests.editing.test_places import (
    along_the_top,
    either_order,
    late,
    merged,
    openings,
    split,
)
from tests.support.houses import BOX, clashes, desk_of, lines, move_wall, path, put, room_sizes
from tests.support.plans import D, act, add, door, duplicate, move, point, remove, replace, wall

GAP = [split(200, "middle"), split(400, "last", of="middle"), remove(path("middle"))]
THICKEN = [replace(path("top", "thickness"), 30)]


@either_order
def test_a_thickening_reaches_the_part_beyond_a_gap(order):
    desk = desk_of(BOX)
    plain_gap = [*put(top_b=(200, 0)), add(f"{D}/walls/-", wall(600, 0, 400, 0, thickness=10))]
    assert clashes(late(desk, *[plain_gap, THICKEN][::order])) == [("top", "first", 1)]
    assert along_the_top(desk, "thickness") == [(0, 200, 30), (400, 600, 30)]


def test_so_it_does_on_a_curve():
    desk = desk_of({**BOX, "top": (0, 0, 600, 0, 300, -200)})
    gap = [split(200, "middle", y=-89), split(400, "last", "middle", -89), remove(path("middle"))]
    late(desk, gap, THICKEN)
    assert [w["key"] for w in desk.design["walls"] if w["thickness"] == 30] == ["top", "last"]


def test_in_a_merge_the_thickened_gap_is_a_conflict():
    with pytest.raises(Unresolved) as refusal:
        merged(desk_of(BOX), GAP, THICKEN)
    assert [(c["members"], c["removed"]) for c in refusal.value.conflicts] == [
        (["thickness"], "ours")
    ]


def test_a_gap_is_undone_around_anothers_door():
    desk = desk_of(BOX)
    desk.patch(*GAP)
    desk.patch(add(path("top", "openings/-"), door(key="door")), author="bo")
    desk.undo()
    assert (along_the_top(desk), openings(desk)) == ([(0, 600)], {"door": (100, 0, 83)})


def test_undoing_a_gap_doubles_no_part_that_another_has_thickened():
    desk = desk_of(BOX)
    desk.patch(*GAP)
    desk.patch(replace(path("last", "thickness"), 30), author="bo")
    desk.undo()
    assert along_the_top(desk, "thickness") == [(0, 200, 10), (200, 400, 10), (400, 600, 30)]


def test_late_doors_find_their_place_beyond_a_gap_and_none_within_it():
    desk = desk_of(BOX)
    plain = add(path("top", "openings/-"), door(0.75, key="one", width=20))
    late(desk, GAP, [plain, act("place-opening", path("top"), {"at": 550, **door(key="two")})])
    assert openings(desk) == {"one": (450, 0, 20), "two": (550, 0, 83)}
    for op in (act("place-opening", path("top"), {"at": 300, **door()}), split(300, "new")):
        with pytest.raises(Gone, match="stretch"):
            desk.patch(op, author="third", base=0)


@pytest.mark.parametrize(
    ("length", "options", "spans"),
    [
        (700, {}, [(0, 450), (450, 700)]),
        (700, {"end": "a"}, [(-100, 450), (450, 600)]),
        (700, {"measure": "right"}, [(0, 450), (450, 710)]),
    ],
)
def test_a_late_length_is_that_of_all_the_parts(length, options, spans):
    desk = desk_of(BOX)
    last = late(desk, [split(450, "part")], [act("set-length", path("top"), length, **options)])
    assert (along_the_top(desk), clashes(last), len(room_sizes(desk.design))) == (spans, [], 1)


def test_an_end_is_not_taken_back_past_anothers_cut():
    desk = desk_of(BOX)
    with pytest.raises(Conflict, match="split"):
        late(desk, [split(450, "part")], [act("set-length", path("top"), 400)])


def test_a_late_length_measures_the_same_face_in_a_mirrored_house():
    desk, inside = desk_of(BOX), act("set-length", path("top"), 700, measure="right")
    late(desk, [act("transform", D, {"mirror": "x", "about": point(0, 0)})], [inside])
    assert along_the_top(desk) == [(-710, 0)]


@pytest.mark.parametrize(
    ("first", "place"),
    [
        (split(300, "part"), (480, 0)),
        (move(path("top", "openings/0"), path("right", "openings/-")), (600, 320)),
    ],
)
def test_a_door_that_has_changed_walls_is_copied_as_its_author_saw_it(first, place):
    desk = desk_of(BOX | {"far": (0, 2000, 100, 2000)}, {"top": [door(0.8, key="door")]})
    copy = duplicate(path("top", "openings/@door"), path("far", "openings/-"))
    assert clashes(late(desk, [first], [copy])) == []
    assert sorted(openings(desk).values()) == [(80, 2000, 83), (*place, 83)]


def test_a_door_that_was_removed_is_not_copied():
    desk, at = desk_of(BOX, {"top": [door(key="door")]}), path("top", "openings/@door")
    with pytest.raises(Gone):
        late(desk, [remove(at)], [duplicate(at, path("left", "openings/-"))])


def rejoined(*ops):
    """Bo edits a part of a wall while Ada undoes her split of it."""
    desk = desk_of(BOX)
    desk.patch(split(400, "part"))
    desk.undo()
    last = desk.patch(*ops, author="bo", base=1)
    assert desk.mirror == desk.state == desk.reloaded()
    return desk, clashes(last)


def test_a_door_on_a_part_that_was_joined_again_stands_where_it_was_put():
    desk, found = rejoined(add(path("part", "openings/-"), door(key="door")))
    assert (openings(desk), found) == ({"door": (500, 0, 83)}, [("part", "ada", 2)])


@pytest.mark.parametrize(("key", "thick"), [("top", [30, 10]), ("part", [10, 30])])
def test_a_thickening_of_such_a_part_splits_the_wall_again(key, thick):
    desk, found = rejoined(replace(path(key, "thickness"), 30))
    assert along_the_top(desk, "thickness") == [(0, 400, thick[0]), (400, 600, thick[1])]
    assert found == [("part", "ada", 2)]


@pytest.mark.parametrize("at", [path("top", "openings/@door"), f"{D}/dimensions/0"])
def test_removing_what_has_only_followed_a_wall_is_no_clash(at):
    line = {"type": "custom_dimension", **wall(0, -80, 600, -80)}
    desk = desk_of(BOX, {"top": [door(key="door")]}, dimensions=[line])
    desk.patch(move_wall("right", 700, 0), author="bo")
    assert (desk.design["dimensions"][0]["b"]["x"], lines(desk.design)["top"][2]) == (700, 700)
    assert clashes(desk.patch(remove(at), base=0)) == []


def test_removing_a_door_that_another_has_moved_is_one():
    desk, at = desk_of(BOX, {"top": [door(key="door")]}), path("top", "openings/@door")
    assert clashes(late(desk, [replace(f"{at}/t", 0.2)], [remove(at)])) == [("door", "first", 1)]


@pytest.mark.parametrize("combined", [late, merged])
@pytest.mark.parametrize("rewrite", [[split(450, "rest")], put(top_a=(600, 0), top_b=(0, 0))])
def test_a_wall_drawn_from_a_corner_stays_though_its_neighbour_was_rewritten(rewrite, combined):
    desk = desk_of({"top": BOX["top"], "right": BOX["right"]})
    combined(desk, rewrite, [add(f"{D}/walls/-", wall(600, 0, 700, -100, key="new"))])
    assert lines(desk.design)["new"] == (600, 0, 700, -100)
    assert lines(desk.design)["right"] == BOX["right"]


@pytest.mark.parametrize("combined", [late, merged])
def test_two_splits_of_a_wall_that_lies_on_another_double_no_part(combined):
    desk = desk_of({**BOX, "twin": (0, 0, 600, 0)})
    second = [*put(top_b=(150, 0)), add(f"{D}/walls/-", wall(150, 0, 600, 0, key="new"))]
    combined(desk, [split(450, "rest")], second)
    found = lines(desk.design)
    assert sorted(found[key][::2] for key in ("top", "new", "rest")) == [
        (0, 150),
        (150, 450),
        (450, 600),
    ]
