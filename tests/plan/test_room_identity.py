"""A room stays the same room through the edits that people make."""

import pytest

from collab.plan.kinds import AREA
from tests.geometry.drawing import box, grid, keyed, point, polygon, turned, wall
from tests.geometry.sketch import Sketch, add, move, remove, write

SHELL = keyed(box(0, 0, 1000, 400))
FINISH = {"color": "#112233", "rotation": 45, "ceiling": {"enabled": True, "color": "#ffffff"}}


def partition(x, key="inner"):
    return wall(x, 0, x, 400, key=key)


def identity(area):
    return {name: area[name] for name in area if name != "poly" and name not in AREA.derived}


def two_rooms(small_name="Kitchen", large_name="Hall"):
    """A room of 3 m on the left and one of 7 m on the right."""
    sketch = Sketch([*SHELL, partition(300)])
    small = sketch.furnish(100, 200, **FINISH, customName=small_name, name=small_name, role=3)
    large = sketch.furnish(900, 200, color="#445566", customName=large_name)
    return sketch, identity(small), identity(large)


def both(sketch):
    assert len(sketch.areas) == 2
    return identity(sketch.area_at(20, 200)), identity(sketch.area_at(980, 200))


@pytest.mark.parametrize("x", [310, 50, 950])
@pytest.mark.parametrize("redrawn", [False, True])
def test_rooms_survive_their_wall_being_moved_or_redrawn(x, redrawn):
    sketch, kitchen, hall = two_rooms()
    ops = [remove("inner"), add(partition(x, "new"))] if redrawn else move("inner", partition(x))
    sketch.patch(*ops)
    assert both(sketch) == (kitchen, hall)
    assert polygon(sketch.area_at(20, 200)).bounds == (5, 5, x - 5, 395)


def test_a_room_that_swallows_a_duct_does_not_leave_for_a_sliver():
    sketch = Sketch([*SHELL, wall(0, 60, 60, 0, key="duct")])
    hall = identity(sketch.furnish(500, 200, customName="Hall"))
    sketch.patch(remove("duct"), add(wall(940, 400, 1000, 340, key="corner")))
    assert len(sketch.areas) == 2
    assert identity(sketch.area_at(500, 200)) == hall


@pytest.mark.parametrize(
    "placing", [(0, 300, 0), (90, 0, 0), (180, 900, 900), (37, 5e6, -5e6)], ids=str
)
@pytest.mark.parametrize("how", ["moved", "moved and one wall split", "drawn again"])
def test_identical_rooms_follow_a_house_that_is_moved_whole(placing, how):
    walls = grid(3)
    sketch = Sketch(walls)
    middles = [wall(x, y, x, y) for x in (150, 450, 750) for y in (150, 450, 750)]
    before = [sketch.area_at(**middle["a"])["key"] for middle in middles]
    ops = [op for each in walls for op in move(each["key"], turned(each, *placing))]
    if how == "drawn again":
        ops = [remove(each["key"]) for each in walls]
        ops += [add(turned(each, *placing) | {"key": f"n{each['key']}"}) for each in walls]
    elif how != "moved":
        ops += move("h-1-1", turned(wall(300, 300, 400, 300), *placing))
        ops.append(add(turned(wall(400, 300, 600, 300), *placing)))
    sketch.patch(*ops)
    assert [sketch.area_at(**turned(each, *placing)["a"])["key"] for each in middles] == before


@pytest.mark.parametrize("placing", [(0, 300, 0), (90, 0, 0), (180, 0, 0)], ids=str)
def test_a_house_is_followed_when_some_walls_are_drawn_again_from_their_other_end(placing):
    sketch, kitchen, hall = two_rooms()
    walls = [*box(0, 0, 1000, 400)[:3], wall(0, 0, 0, 400), wall(300, 400, 300, 0)]
    gone = [remove(each["key"]) for each in sketch.design["walls"]]
    sketch.patch(*gone, *(add(turned(each, *placing)) for each in walls))
    inside = turned(wall(100, 200, 900, 200), *placing)
    assert [identity(sketch.area_at(**inside[end])) for end in "ab"] == [kitchen, hall]


def test_on_a_split_the_larger_part_keeps_the_identity_and_the_other_the_finish():
    sketch = Sketch(SHELL)
    own = {"name": "Hall", "customName": "Ours", "role": 7, "name_x": 20, "guid": "abc"}
    hall = identity(sketch.furnish(500, 200, **FINISH, **own))
    sketch.patch(add(partition(300)))
    new, kept = both(sketch)
    assert kept == hall
    assert new.pop("key") != hall["key"]
    assert new == {**FINISH, "showAreaLabel": True}


def test_a_room_walled_off_inside_another_takes_its_finish():
    sketch = Sketch(SHELL)
    hall = sketch.furnish(500, 200, **FINISH, name="Hall")
    sketch.patch(*map(add, box(100, 100, 200, 200)))
    assert sketch.area_at(500, 200)["poly"] == hall["poly"]
    assert sketch.area_at(500, 200)["size_m2"] == pytest.approx(hall["size_m2"] - 1.21)
    assert sketch.area_at(150, 150)["color"] == FINISH["color"]
    assert "name" not in sketch.area_at(150, 150)


@pytest.mark.parametrize(
    ("names", "winner"), [(("K", "H"), 1), (("K", ""), 0), (("", "H"), 1), (("", ""), 1)]
)
def test_a_merge_goes_to_the_named_or_larger_room_and_a_redraw_parts_them_again(names, winner):
    sketch, *rooms = two_rooms(*names)
    sketch.patch(remove("inner"))
    assert list(map(identity, sketch.areas)) == [rooms[winner]]
    sketch.patch(add(partition(320, "again")))
    assert both(sketch) == tuple(rooms)


def test_a_different_split_after_a_merge_is_a_plain_split():
    sketch, kitchen, hall = two_rooms("Kitchen", "")
    sketch.patch(remove("inner"))
    sketch.patch(add(wall(0, 150, 1000, 150)))
    assert identity(sketch.area_at(500, 300)) == kitchen
    assert sketch.area_at(500, 100)["key"] != hall["key"]


def test_three_merged_rooms_are_parted_again_one_wall_at_a_time():
    sketch = Sketch([*SHELL, partition(200, "first"), partition(550, "second")])
    sketch.furnish(100, 200, name="Kitchen")
    before = [identity(sketch.area_at(x, 200)) for x in (100, 400, 800)]
    sketch.patch(remove("first"), remove("second"))
    sketch.patch(add(partition(200, "first")))
    sketch.patch(add(partition(550, "second")))
    assert [identity(sketch.area_at(x, 200)) for x in (100, 400, 800)] == before


@pytest.mark.parametrize(("revs", "remembered"), [(0, True), (990, True), (1010, False)])
def test_a_room_that_is_opened_and_closed_within_a_thousand_revs_comes_back(revs, remembered):
    sketch, kitchen, hall = two_rooms()
    sketch.patch(write("w3", "b", point(0, 100)))
    assert list(map(identity, sketch.areas)) == [hall]
    for rev in range(revs):
        sketch.patch({"op": "replace", "path": "/name", "value": str(rev)})
    sketch.patch(add(wall(0, 100, 0, 0)))
    assert (both(sketch) == (kitchen, hall)) == remembered


@pytest.mark.parametrize("x", [-2000, 250])
def test_a_room_comes_back_when_it_is_closed_much_further_out_or_in(x):
    sketch, kitchen, _ = two_rooms()
    sketch.patch(remove("w3"))
    sketch.patch(write("w0", "a", point(x, 0)), write("w2", "b", point(x, 400)))
    sketch.patch(add(partition(x, "end")))
    assert identity(sketch.area_at(280, 200)) == kitchen


def test_of_two_open_rooms_the_lesser_does_not_grow_over_the_other():
    sketch, kitchen, _ = two_rooms()
    sketch.patch(write("w0", "b", point(1400, -400)))
    sketch.patch(write("w1", "a", point(1400, -400)))
    sketch.patch(write("inner", "a", point(300, -100)))
    assert identity(sketch.area_at(100, 200)) == kitchen


def test_a_room_that_a_dragged_wall_crushed_comes_back():
    sketch, kitchen, hall = two_rooms()
    sketch.patch(*move("inner", partition(2)))
    assert list(map(identity, sketch.areas)) == [hall]
    sketch.patch(*move("inner", partition(60)))
    assert both(sketch) == (kitchen, hall)


def test_a_closet_in_the_corner_of_an_open_room_does_not_take_its_identity():
    sketch, _, hall = two_rooms()
    sketch.patch(remove("w1"))
    sketch.patch(add(wall(400, 0, 400, 100)), add(wall(400, 100, 300, 100)))
    assert sketch.area_at(350, 50)["key"] != hall["key"]
    sketch.patch(add(partition(1000, "end")))
    assert identity(sketch.area_at(900, 200)) == hall


@pytest.mark.parametrize(
    "ops",
    [
        [add(wall(600, 0, 600, 100))],
        [add(wall(600, 0, 600, -100))],
        [write("w0", "b", point(700, 0)), add(wall(700, 0, 1000, 0))],
        [remove("w1"), add(wall(1000, 400, 1000, 0))],
        [add(wall(100, 0, 900, 0))],
        [write("w3", "thickness", 40)],
    ],
    ids=["stub", "stub outside", "split wall", "redrawn wall", "doubled wall", "other room"],
)
def test_an_imported_polygon_is_kept_while_its_outline_is_unchanged(ops):
    poly = [point(305, 5), point(600, 5.3), point(995, 5), point(995, 395), point(305, 395)]
    sketch = Sketch([*SHELL, partition(300)], [{"key": "hall", "poly": poly}])
    folded = sketch.patch(*ops)
    assert sketch.area_at(900, 200)["poly"] == poly
    assert "hall" not in [change.key for change in folded.event.changes]


def test_a_stale_area_is_left_alone_until_a_room_closes_over_it():
    stale = {"key": "patio", "name": "Patio", "poly": [w["a"] for w in box(0, 400, 500, 700)]}
    sketch = Sketch(SHELL, [stale])
    sketch.patch(write("w0", "thickness", 20))
    assert sketch.area_at(100, 500)["poly"] == stale["poly"]
    sketch.patch(*map(add, box(0, 400, 500, 700)))
    assert sketch.area_at(100, 500)["name"] == "Patio"
    assert polygon(sketch.area_at(100, 500)).bounds == (5, 405, 495, 695)


@pytest.mark.parametrize("names", [("K", "H"), ("K", "")])
@pytest.mark.parametrize("moved", ["w1", "w3"])
def test_undoing_a_merge_after_a_colleague_changed_the_room_parts_it_again(names, moved):
    sketch, *rooms = two_rooms(*names)
    sketch.patch(remove("inner"))
    sketch.patch(write(moved, "thickness", 30), author="bob")
    sketch.undo()
    assert both(sketch) == tuple(rooms)
    assert sum(area["size_m2"] for area in sketch.areas) == pytest.approx(3.9 * 9.7)
