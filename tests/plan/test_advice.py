from collections import Counter

import pytest

from collab.plan.blank import new_floor
from collab.plan.problems import find_advice, find_problems
from collab.plan.problems.fresh import new_problems
from collab.plan.revision import Revision
from tests.support.houses import BOX, PARTED, desk_of, draw, house, move_wall, path
from tests.support.plans import D, Desk, act, add, door, grid, item, point, remove, replace

FRONT_DOOR = {"left": [door()]}
DOORS = {**FRONT_DOOR, "mid": [door(key="inner")]}
STAIRS = item(100, 200, key="stairs", refid="stairs-straight", width=90, height=280, z_height=280)
WELL = {
    "isCutout": True,
    "poly": [point(x, y) for x, y in [(55, 60), (145, 60), (145, 250), (55, 250)]],
}


def advice(desk):
    return find_advice(desk.state)


def codes(desk):
    return [each.code for each in advice(desk)]


def fix_all(desk):
    for _ in range(20):
        if fix := next((each.fix for each in advice(desk) if each.fix), None):
            desk.patch(*fix)
    assert (advice(desk), find_problems(desk.state)) == ([], [])


def two_storeys(items=(), surfaces=(), **upper):
    plan = house(BOX, FRONT_DOOR, items=list(items))
    design = house({f"{key}2": line for key, line in BOX.items()}, surfaces=list(surfaces))
    design = {**design["floors"][0]["designs"][0], "key": "upper"}
    plan["floors"].append({**new_floor(1, "First", [design]), **upper})
    return Desk(plan)


@pytest.mark.parametrize(
    ("place", "freed"),
    [((200, 10), (200, 29)), ((590, 390), (572.5, 371)), ((200, -8), (200, 29))],
)
def test_furniture_in_a_wall_is_pushed_into_the_room(place, freed):
    desk = desk_of(BOX, FRONT_DOOR, items=[item(*place, key="chair")])
    assert [(each.code, each.keys[0]) for each in advice(desk)] == [("item_in_wall", "chair")]
    fix_all(desk)
    assert (desk.design["items"][0]["x"], desk.design["items"][0]["y"]) == freed


@pytest.mark.parametrize(
    "harmless",
    [
        item(200, 25),
        item(0, 200),  # In the doorway.
        item(200, 0, z=280),
        item(200, 20, width=200, height=30, rotation=0),
        item(200, 0, refid="a radiator", height=12),
        item(200, 0, refid="a chimney", z_height=280),
        item(200, 17, refid="a round table"),
    ],
)
def test_what_only_touches_a_wall_or_belongs_in_it_gets_no_advice(harmless):
    assert codes(desk_of(BOX, FRONT_DOOR, items=[harmless])) == []


def test_an_unknown_item_counts_unless_it_stands_under_a_stairwell():
    unknown = item(20, 100, refid="unknown", width=120, height=200, z_height=116)
    assert "item_in_wall" in codes(two_storeys([unknown]))
    assert codes(two_storeys([unknown], [WELL])) == []


def test_a_turned_item_is_judged_as_it_stands():
    long = item(200, 30, width=200, height=30, rotation=90)
    assert codes(desk_of(BOX, FRONT_DOOR, items=[long])) == ["item_in_wall"]


def test_a_closed_room_gets_a_door_to_its_neighbour_which_opens_into_it():
    desk = desk_of(PARTED, FRONT_DOOR)
    [closed] = advice(desk)
    assert (closed.code, closed.at) == ("no_way_in", point(450, 200))
    fix_all(desk)
    assert [o["mirrored"] for o in desk.design["walls"][4]["openings"]] == [[0, 0]]


def test_rooms_that_open_only_to_each_other_have_no_way_in():
    desk = desk_of({**PARTED, "far": (450, 0, 450, 400)}, {**FRONT_DOOR, "far": [door()]})
    assert codes(desk) == ["no_way_in", "no_way_in"]
    fix_all(desk)


@pytest.mark.parametrize(
    "opening",
    [
        [replace(path("mid", "thickness"), 0)],
        [replace(path("mid", f"{tip}z/h"), 2) for tip in "ab"],
        [replace(path("mid", f"{tip}z/z"), 220) for tip in "ab"],
        [add(path("mid", "openings/-"), {"refid": "window", "t": 0.5, "z": 0, "z_height": 220})],
        [add(f"{D}/items/-", {**STAIRS, "x": 450})],
        [add(f"{D}/areas/1/use", "shaft")],
        [move_wall("mid", 540, 200)],
    ],
)
def test_an_open_side_or_stairs_are_a_way_in_and_a_shaft_needs_none(opening):
    desk = desk_of(PARTED, FRONT_DOOR)
    assert desk.design["areas"][1]["centroid"]["x"] == 450
    desk.patch(*opening)
    assert codes(desk) == []


def test_a_plan_whose_doors_are_not_drawn_yet_is_told_so_once():
    [closed] = advice(Desk(grid(4)))
    assert (closed.detail, len(closed.keys)) == ("no door or stairs lead to 16 rooms", 16)


def test_stairs_get_a_stairwell_which_is_also_the_way_into_the_floor_above():
    desk = two_storeys([STAIRS])
    assert [(each.code, each.design) for each in advice(desk)] == [
        ("no_stairwell", "design"),
        ("no_way_in", "upper"),
    ]
    desk.patch(*advice(desk)[0].fix)
    assert codes(desk) == []
    desk.patch(replace(f"{D}/items/0/x", 400))
    assert codes(desk) == ["no_stairwell"]


def test_an_unknown_asset_that_fills_one_stairwell_is_stairs_everywhere():
    flight = {"refid": "unknown", "width": 90, "height": 150, "z_height": 116}
    desk = two_storeys([item(100, 150, **flight), item(400, 150, key="second", **flight)], [WELL])
    assert [(each.code, each.keys) for each in advice(desk)] == [("no_stairwell", ["second"])]
    fix_all(desk)


def test_a_preview_tells_that_the_only_stairwell_of_unknown_stairs_would_go():
    flight = item(100, 150, refid="unknown", width=90, height=150, z_height=116)
    before, after = two_storeys([flight], [WELL]).state, two_storeys([flight]).state
    assert "no_stairwell" in [each.code for each in new_problems(before, after)]


def test_a_cupboard_in_a_room_of_double_height_is_not_stairs():
    cupboard = {"refid": "unknown", "width": 60, "height": 60, "z_height": 220}
    assert (
        codes(two_storeys([item(100, 150, **cupboard), item(400, 150, **cupboard)], [WELL])) == []
    )


@pytest.mark.parametrize("use", ["site", "outbuilding", "alternative"])
def test_stairs_do_not_lead_to_a_floor_that_is_no_storey(use):
    assert "no_stairwell" not in codes(two_storeys([STAIRS], use=use))


@pytest.mark.parametrize(("height", "words"), [(250, "reach 280"), (320, "reach only 280")])
def test_walls_are_fitted_to_their_storey_and_a_low_one_stays_low(height, words):
    desk = desk_of({**BOX, "bar": (300, 0, 300, 150)}, FRONT_DOOR)
    desk.patch(*(replace(path("bar", f"{tip}z/h"), 110) for tip in "ab"))
    assert codes(desk) == []
    desk.patch(replace("/floors/0/height", height))
    [found] = advice(desk)
    assert (found.code, found.keys, words in found.detail) == ("storey_height", [*BOX], True)
    fix_all(desk)
    assert [wall["bz"]["h"] for wall in desk.design["walls"]] == [height] * 4 + [110]


def test_a_gable_may_pass_the_height_of_the_top_storey_alone():
    desk = two_storeys([], [WELL])
    desk.patch(replace("/floors/1/designs/0/walls/0/az/h", 450))
    assert codes(desk) == []
    desk.patch(replace(path("top", "az/h"), 450))
    assert codes(desk) == ["storey_height"]


def brought_by(desk, *ops):
    before = desk.state
    desk.patch(*ops)
    return [(each.code, each.keys[0]) for each in new_problems(before, desk.state)]


def test_an_edit_is_told_only_what_it_brings():
    desk = desk_of(PARTED, DOORS, items=[item(200, 10, key="stuck"), item(250, 300, key="chair")])
    desk.patch(replace("/floors/0/height", 300))
    assert brought_by(desk, act("split-wall", path("top"), point(100, 0))) == []
    assert brought_by(desk, draw("gap", 100, 5, 100, 200, thickness=0)) == [("gap", "gap")]
    assert brought_by(desk, move_wall("mid", 250, 200)) == [
        ("item_in_wall", "chair"),
        ("item_left_behind", "chair"),
    ]


def test_furniture_is_left_behind_by_a_moving_wall_but_not_by_its_own_move_or_a_split():
    desk = desk_of(PARTED, DOORS, items=[item(250, 300, key="chair")])
    assert brought_by(desk, move_wall("mid", 200, 200)) == [("item_left_behind", "chair")]
    assert brought_by(desk, move_wall("mid", 190, 200), replace(f"{D}/items/0/x", 100)) == []
    assert brought_by(desk, draw("across", 0, 270, 190, 270, thickness=0)) == []
    assert brought_by(desk, remove(path("across"))) == []


def test_real_plans_get_little_advice_and_each_fix_mends_its_own(corpus):
    counts = Counter()
    for file in sorted((corpus / "floorplanner").glob("*.fml")):
        desk = Desk(file.read_bytes(), mirrored=False)
        found = find_advice(Revision.of(desk.first).state)
        assert len(found) <= 6, file.name
        counts.update(each.code for each in found)
        for each in (each for each in found if each.fix and len(found) < 4):
            desk.patch(*each.fix)
            assert each not in advice(desk), file.name
    assert counts.keys() >= {"no_way_in", "no_stairwell", "storey_height"}
