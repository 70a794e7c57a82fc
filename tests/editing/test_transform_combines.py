"""Whatever someone does while another mirrors, turns or moves the house goes with the house."""

import pytest

from collab.plan.values import nearly_same
from tests.support.branches import fork, merge, revert
from tests.support.houses import BOX, clashes, draw, move_corner, move_wall, path, put
from tests.support.plans import D, act, add, door, item, point, replace
from tests.support.room_edits import join_rooms, named, resize_room, split_room

WALLS = {**BOX, "mid": (200, 0, 200, 400), "cross": (200, 150, 600, 150)}
MOTIONS = [{"mirror": "x"}, {"mirror": "y", "turn": 27}, {"turn": 90}, {"move": point(900, 70)}]

NEAR_WALLS = {
    "a door": lambda desk: [add(path("top", "openings/-"), door(0.2, key="new", mirrored=[1, 0]))],
    "a placed door": lambda desk: [
        act("place-opening", path("cross"), {"at": 100, "type": "door", "width": 80}, key="new")
    ],
    "paint": lambda desk: [add(path("mid", "decor/left"), {"color": "#ff0000"})],
    "a balance": lambda desk: [replace(path("mid", "balance"), 0.2)],
    "a wall": lambda desk: [draw("new", 0, 300, 200, 300)],
    "a plain move": lambda desk: put(cross_a=(200, 190), cross_b=(600, 190)),
    "a move": lambda desk: [move_wall("mid", 150, 0)],
    "a drag": lambda desk: [move_corner("top", "a", -40, -30)],
    "a resize": lambda desk: [resize_room(desk, "Bath", "right", by=50, push=True)],
    "a split": lambda desk: [split_room(desk, "Hall", 0, 300, 9, 300, key="new")],
    "a join": lambda desk: [join_rooms(desk, "Living", "Bath")],
}
ANY = NEAR_WALLS | {
    "furniture": lambda desk: [add(f"{D}/items/-", item(70, 90, key="new", rotation=30))],
    "a moved chair": lambda desk: [replace(f"{D}/items/@chair/x", 120)],
}


def start():
    doors, lists = (
        {"mid": [door(0.7, key="door")]},
        {"items": [item(50, 60, key="chair", mirrored=[0, 0])]},
    )
    return named(WALLS, doors, lists, Hall=(100, 100), Bath=(400, 100), Living=(400, 300))


def transform(value):
    return act("transform", D, value | {"about": point(300, 200)})


def drawn(desk):
    """Without the keys of areas, which each plan makes up for itself."""
    design = desk.design
    walls = {
        w["key"]: [w[name] for name in ("a", "b", "balance", "decor", "openings")]
        for w in design["walls"]
    }
    rooms = {a.get("customName", ""): [a["size_m2"], a["centroid"]] for a in design["areas"]}
    return [walls, rooms, design["items"]]


def assert_like(desk, origin, *patches):
    """As if these patches had been made one after the other."""
    expected = fork(origin)
    for ops in patches:
        expected.patch(*ops)
    assert nearly_same(drawn(desk), drawn(expected), 0.01)


@pytest.mark.parametrize("value", MOTIONS[:2])
@pytest.mark.parametrize("name", NEAR_WALLS)
def test_a_late_edit(name, value):
    desk = start()
    origin, base, ops = fork(desk), desk.rev, ANY[name](desk)
    desk.patch(transform(value), author="bo")
    removed = [("cross", "bo", base + 1)] if name == "a join" else []
    assert clashes(desk.patch(*ops, base=base)) == removed
    assert_like(desk, origin, ops, [transform(value)])


@pytest.mark.parametrize("value", MOTIONS)
def test_a_late_move_and_turn_of_a_selection(value):
    desk = start()
    origin, base = fork(desk), desk.rev
    ops = [act("transform", D, {"move": point(20, 10), "turn": 30}, keys=["chair"])]
    desk.patch(transform(value), author="bo")
    desk.patch(*ops, base=base)
    assert_like(desk, origin, ops, [transform(value)])


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize(("name", "value"), [(n, MOTIONS[i % 4]) for i, n in enumerate([*ANY] * 2)])
def test_a_merge(name, value, way):
    origin = start()
    ops, sides = ANY[name](origin), [fork(origin), fork(origin)]
    sides[0].patch(*ops)
    sides[1].patch(transform(value))
    into, source = sides[::way]
    assert clashes(merge(into, source, origin.plan.document.seal())) == []
    assert_like(into, origin, ops, [transform(value)])


@pytest.mark.parametrize("name", ANY)
def test_undo_of_the_edit_or_of_the_mirroring(name):
    origin, mirror = start(), transform({"mirror": "x"})
    desk, ops = fork(origin), ANY[name](origin)
    desk.patch(*ops)
    desk.patch(mirror, author="bo")
    desk.undo()
    assert_like(desk, origin, [mirror])

    desk = fork(origin)
    desk.patch(mirror, author="bo")
    mirrored = fork(desk)
    desk.patch(*ops)
    desk.undo("bo")
    assert_like(desk, mirrored, ops, [mirror])


def test_a_reverted_join_brings_its_room_back_in_the_mirrored_house():
    origin, mirror = start(), transform({"mirror": "x"})
    desk = fork(origin)
    desk.patch(*ANY["a join"](origin))
    desk.patch(mirror, author="bo")
    revert(desk, 0, "ada")
    assert_like(desk, origin, [mirror])


def test_undo_of_a_mirroring_leaves_anothers_turn():
    origin = start()
    desk = fork(origin)
    desk.patch(transform({"mirror": "x"}))
    desk.patch(transform({"turn": 90}), author="bo")
    desk.undo()
    assert_like(desk, origin, [transform({"turn": 90})])


@pytest.mark.parametrize("turn", [7, 27, 33])
def test_a_push_in_a_turned_house_is_not_taken_for_a_motion_of_it(turn):
    origin = start()
    desk, ops = fork(origin), [resize_room(origin, "Hall", "right", by=41.3, push=True)]
    desk.patch(transform({"turn": turn}), author="bo")
    desk.patch(*ops)
    desk.undo("bo")
    assert_like(desk, origin, ops)


def test_two_forks_that_mirrored_alike_merge_to_one_mirroring():
    origin, mirror = start(), transform({"mirror": "x"})
    ours, theirs, ops = fork(origin), fork(origin), ANY["paint"](origin)
    ours.patch(mirror)
    theirs.patch(*ops, mirror)
    merge(ours, theirs, origin.plan.document.seal())
    assert_like(ours, origin, ops, [mirror])


def test_a_room_that_a_fork_named_keeps_its_name_in_the_mirrored_plan():
    origin, mirror = start(), transform({"mirror": "x"})
    ours, theirs = fork(origin), fork(origin)
    ours.patch(mirror)
    theirs.patch(*ANY["a split"](origin))
    theirs.patch(add(f"{D}/areas/3/customName", "Store"))
    merge(ours, theirs, origin.plan.document.seal())
    assert_like(ours, theirs, [mirror])
