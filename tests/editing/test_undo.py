import pytest

from collab import errors
from tests.support.plans import (
    D,
    Desk,
    add,
    door,
    item,
    move,
    remove,
    replace,
    sizes,
    slide_divider,
    wall,
)


@pytest.fixture
def desk():
    desk = Desk()
    yield desk
    assert desk.mirror == desk.state == desk.reloaded()


def test_undo_and_redo_are_new_events(desk):
    before = desk.state
    desk.patch(*slide_divider(400))
    after = desk.state
    assert (desk.undo().event.kind, desk.state) == ("undo", before)
    assert (desk.redo().event.kind, desk.state, desk.rev) == ("redo", after, 3)


def test_each_author_has_their_own_steps(desk):
    desk.patch(replace(f"{D}/items/0/x", 1))
    desk.patch(replace(f"{D}/items/1/x", 2), author="bob")
    desk.undo()
    assert [each["x"] for each in desk.design["items"]] == [100, 2, 300]
    with pytest.raises(errors.NothingToUndo):
        desk.undo()
    with pytest.raises(errors.NothingToUndo):
        desk.redo("bob")


def test_a_new_edit_ends_redo(desk):
    desk.patch(replace("/name", "One"))
    desk.undo()
    desk.patch(replace("/name", "Two"))
    with pytest.raises(errors.NothingToUndo):
        desk.redo()


def test_a_group_is_one_step_and_its_undo_is_as_small_as_its_effect(desk):
    for x in range(20):
        desk.patch(replace(f"{D}/items/0/x", x), group="drag")
        desk.patch(replace(f"{D}/items/1/x", x), author="bob", group="drag")
    assert desk.undo().ops == [replace(f"{D}/items/0/x", 100)]


def test_a_group_does_not_reach_across_an_undo(desk):
    desk.patch(replace("/name", "One"), group="g")
    desk.patch(replace("/public", True))
    desk.undo()
    desk.patch(replace("/name", "Two"), group="g")
    desk.undo()
    assert desk.state["name"] == "One"


def test_a_field_that_someone_changed_since_is_left_alone(desk):
    desk.patch(replace(f"{D}/items/0/x", 1), replace(f"{D}/items/0/z", 1))
    desk.patch(replace(f"{D}/items/0/x", 2), author="bob")
    desk.undo()
    assert (desk.design["items"][0]["x"], desk.design["items"][0]["z"]) == (2, 0)


def test_undo_never_removes_a_colleagues_work(desk):
    desk.patch(add(f"{D}/walls/-", wall(500, 0, 500, 400)), add(f"{D}/items/-", item()))
    desk.patch(add(f"{D}/walls/5/openings/-", door()), author="bob")
    desk.undo()
    assert len(desk.design["walls"][5]["openings"]) == 1
    assert (len(desk.design["items"]), len(desk.design["areas"])) == (3, 3)


def test_undo_never_revives_a_door_whose_wall_is_gone(desk):
    desk.patch(remove(f"{D}/walls/4/openings/0"))
    desk.patch(remove(f"{D}/walls/4"), author="bob")
    assert desk.undo().ops == []


def test_a_moved_door_stays_if_its_old_wall_is_gone(desk):
    desk.patch(move(f"{D}/walls/4/openings/0", f"{D}/walls/0/openings/-"))
    desk.patch(remove(f"{D}/walls/4"), author="bob")
    desk.undo()
    assert len(desk.design["walls"][0]["openings"]) == 1


def test_undo_does_not_land_on_another_point(desk):
    poly = [{"x": x, "y": y} for x, y in [(5, 0), (9, 0), (9, 9), (0, 9)]]
    desk.patch(add(f"{D}/surfaces/-", {"poly": poly}), author="bob")
    desk.patch(replace(f"{D}/surfaces/0/poly/1/x", 5))
    desk.patch(add(f"{D}/surfaces/0/poly/0", {"x": 1, "y": 1}), author="bob")
    assert desk.undo().ops == []


@pytest.mark.parametrize(
    "meanwhile",
    [
        [],
        [replace("/name", "Other")],
        [replace(f"{D}/walls/2/thickness", 30)],
        [add(f"{D}/walls/-", wall(2000, 0, 2000, 90))],
    ],
)
def test_undoing_a_walls_removal_brings_back_its_doors_and_rooms(desk, meanwhile):
    before = desk.design
    desk.patch(remove(f"{D}/walls/4"))
    assert len(desk.design["areas"]) == 1
    if meanwhile:
        desk.patch(*meanwhile, author="bob")
    desk.undo()
    assert desk.design["walls"][4]["openings"] == before["walls"][4]["openings"]
    rooms = {(area["key"], area["name"], area["centroid"]["x"]) for area in desk.design["areas"]}
    assert rooms == {(a["key"], a["name"], a["centroid"]["x"]) for a in before["areas"]}


def test_rooms_follow_the_walls_as_they_are_after_an_undo(desk):
    desk.patch(*slide_divider(400))
    desk.patch(add(f"{D}/walls/-", wall(350, 0, 350, 400)), author="bob")
    desk.undo()
    assert sorted(round(area["size_m2"], 2) for area in desk.design["areas"]) == [
        1.56,
        11.31,
        13.26,
    ]
    assert sizes(desk.state)["Kitchen"] == 11.31


def test_a_restore_is_as_small_as_the_change_and_can_be_undone(desk):
    start = desk.state
    desk.patch(remove(f"{D}/items/0"), replace(f"{D}/items/0/x", 7))
    changed = desk.state
    ops = desk.restore(0).ops
    assert (desk.state, [op["op"] for op in ops]) == (start, ["add", "replace"])
    desk.undo()
    assert desk.state == changed


def test_undoing_edits_of_real_plans_restores_every_member(corpus):
    for file in sorted((corpus / "floorplanner").glob("*.fml"))[::3]:
        desk = Desk(file.read_bytes(), mirrored=False)
        before = desk.state
        desk.patch(replace(f"{D}/walls/0/a/x", desk.design["walls"][0]["a"]["x"] + 17))
        desk.patch(remove(f"{D}/walls/1"), remove(f"{D}/walls/1"))
        desk.undo()
        desk.undo()
        assert desk.state == before


@pytest.mark.parametrize(
    ("meanwhile", "floors"),
    [
        (replace(f"{D}/items/0/x", 1), 1),
        (add("/floors/1/designs/0/areas/0/name", "Bob's"), 2),
        (add("/floors/1/designs/0/items/-", item()), 2),
    ],
)
def test_an_added_floor_is_undone_unless_someone_has_built_on_it(desk, meanwhile, floors):
    desk.patch(add("/floors/-", {"designs": [{"walls": desk.design["walls"]}]}))
    desk.patch(meanwhile, author="bob")
    desk.undo()
    assert len(desk.state["floors"]) == floors


def test_undo_never_shrinks_a_colleagues_wall_away(desk):
    desk.patch(add(f"{D}/walls/0", wall(0, 900, 100, 900)), author="bob")
    desk.patch(replace(f"{D}/walls/0/a/x", -300), replace(f"{D}/walls/0/thickness", 30))
    desk.patch(replace(f"{D}/walls/0/b/x", 0), author="bob")
    desk.undo()
    assert (desk.design["walls"][0]["length"], desk.design["walls"][0]["thickness"]) == (300, 10)


def test_a_patch_that_changes_nothing_is_no_step(desk):
    desk.patch(replace("/name", "One"))
    desk.undo()
    desk.patch()
    desk.redo()
    assert desk.state["name"] == "One"


def test_undo_never_turns_a_wall_upside_down(desk):
    desk.patch(replace(f"{D}/walls/0/az/h", 500))
    desk.patch(replace(f"{D}/walls/0/az/z", 400), author="bob")
    assert desk.undo().ops == []
