"""What keeps its place by a wall that moves: openings, furniture, surfaces and other floors."""

import pytest

from collab.errors import BadPatch
from collab.plan.blank import new_design, new_floor
from tests.support.furnishing import (
    CHAIN,
    KITCHEN,
    checked,
    corners,
    measured,
    measures,
    openings,
    places,
    surface,
    unit,
)
from tests.support.houses import (
    BOX,
    PARTED,
    SPLIT,
    desk_of,
    house,
    lines,
    move_corner,
    move_wall,
    path,
    put,
)
from tests.support.plans import D, Desk, act, add, door, replace


@pytest.mark.parametrize(
    ("x", "expected"),
    [
        (250, ("top", 200)),
        (220, ("top", 180)),  # In the way, and nearer to where it was.
        (190, ("top2", 40)),
        (100, ("top2", 100)),
    ],
)
def test_an_opening_stays_where_it_stands_and_changes_piece(x, expected):
    desk = desk_of(SPLIT, {"top": [door(2 / 3, key="door", width=80)]})
    checked(desk, move_wall("mid", x, 0))
    assert openings(desk) == {"door": (*expected, [0, 0])}


def test_a_door_keeps_its_swing_on_a_piece_that_runs_the_other_way():
    walls = SPLIT | {"top2": (600, 0, 300, 0)}
    desk = desk_of(walls, {"top": [door(2 / 3, key="door", width=80, mirrored=[0, 1])]})
    checked(desk, move_wall("mid", 100, 0))
    assert openings(desk) == {"door": ("top2", 400, [1, 0])}


def test_an_opening_outlives_a_piece_that_is_used_up():
    walls = BOX | {"top": (100, 0, 600, 0), "first": (0, 0, 100, 0)}
    desk = desk_of(walls, {"first": [door(0.5, key="door", width=80)]})
    checked(desk, move_wall("left", 150, 0))
    assert openings(desk) == {"door": ("top", 40, [0, 0])}


def test_an_opening_is_not_pushed_onto_another():
    doors = {"top": [door(2 / 3, key="p", width=80)], "top2": [door(0.15, key="q", width=80)]}
    desk = checked(desk_of(SPLIT, doors), move_wall("mid", 100, 0))
    assert [each[:2] for each in openings(desk).values()] == [("top2", 245), ("top2", 100)]


def test_furniture_goes_along_only_with_carry():
    desk = desk_of(BOX, items=KITCHEN)
    start = places(desk)
    assert places(checked(desk, move_wall("top", 0, 40))) == start
    desk.undo()
    checked(desk, move_wall("top", 0, 40, carry=True))
    staying = {"apart", "table"}
    assert places(desk) == {k: (x, y + 40 * (k not in staying)) for k, (x, y) in start.items()}


def test_a_row_that_reaches_the_far_wall_is_not_pushed_into_it():
    desk = desk_of(BOX, items=[unit("corner", 35, 35), unit("long", 35, 230, -90, width=330)])
    checked(desk, move_wall("top", 0, 40, carry=True))
    assert places(desk) == {"corner": (35, 75), "long": (35, 230)}


def test_a_counter_from_wall_to_wall_is_not_pushed_out_of_its_room():
    desk = desk_of(BOX, items=[unit("it", 35, 200, -90, width=390)])
    for y, at in ((-10, 190), (-20, 180), (40, 200)):
        desk.patch(move_wall("top", 0, y, carry=True), group="drag")
        assert places(desk) == {"it": (35, at)}


def test_a_piece_in_a_corner_slides_along_its_other_wall():
    walls = BOX | {"bottom": (600, 400, 100, 400), "left": (100, 400, 0, 0)}
    desk = checked(desk_of(walls, items=[unit("it", 52, 35)]), move_wall("top", 0, 100, carry=True))
    assert places(desk) == {"it": (77, 135)}


def test_furniture_turns_with_its_wall():
    desk = desk_of({"top": (0, 0, 600, 0)}, items=[unit("it", 100, 35), unit("side", 300, 35, 90)])
    checked(desk, move_corner("top", "b", 0, 500) | {"carry": True})
    assert places(desk) == {"it": (-35, 100), "side": (300, 35)}
    assert desk.design["items"][0]["rotation"] == 90


def test_an_item_is_found_where_it_is_now():
    desk = desk_of(BOX, items=[unit("gone", 100, 35), unit("away", 200, 35), unit("back", 0, 900)])
    desk.patch(move_wall("bottom", 0, 410, carry=True))
    desk.patch(replace(f"{D}/items/@away/y", 200), replace(f"{D}/items/@back/y", 35))
    desk.patch(
        {"op": "remove", "path": f"{D}/items/@gone"}, add(f"{D}/items/-", unit("new", 400, 35))
    )
    desk.patch(move_wall("top", 0, -10, carry=True))
    assert places(desk) == {"away": (200, 200), "back": (0, 25), "new": (400, 25)}


def test_edges_of_surfaces_go_along():
    surfaces = [
        surface("terrace", (100, -5), (500, -5), (600, -205), (100, -205)),
        surface("canopy", (0, 0), (90, 0), (90, -200), (0, -200), isRoof=True),
        surface("shaft", (5, 5), (35, 5), (35, 35), (5, 35), isCutout=True),
        surface("tray", (595, 5), (595, 55), (545, 5)),
        surface("rug", (200, 100), (300, 100), (300, 200), (200, 200)),
    ]
    desk = desk_of(BOX, surfaces=surfaces)
    start = corners(desk)
    assert corners(checked(desk, move_wall("top", 0, 40, carry=True))) == start | {
        "terrace": [(100, 35), (480, 35), (600, -205), (100, -205)],
        "canopy": [(0, 40), (90, 40), (90, -200), (0, -200)],
        "tray": [(595, 45), (595, 95), (545, 45)],
        "shaft": [(5, 45), (35, 45), (35, 75), (5, 75)],
    }


def test_a_curve_stays_where_its_edge_stays():
    terrace = surface("terrace", (100, -5), (500, -5), (500, -205), (100, -205))
    terrace["poly"][2] |= {"cx": 300, "cy": -300}
    desk = checked(desk_of(BOX, surfaces=[terrace]), move_wall("top", 0, 40, carry=True))
    assert desk.design["surfaces"][0]["poly"][1:3] == [{"x": 500, "y": 35}, terrace["poly"][2]]


def with_caption(x, y):
    desk = desk_of(BOX)
    desk.patch(add(f"{D}/areas/0/name_x", x), add(f"{D}/areas/0/name_y", y), author="bo")
    return desk


def caption(desk):
    (area,) = desk.design["areas"]
    return area["centroid"]["x"] + area["name_x"], area["centroid"]["y"] + area["name_y"]


NARROWER = put(top_b=(300, 0), right_a=(300, 0), right_b=(300, 400), bottom_a=(300, 400))


@pytest.mark.parametrize("ops", [[move_wall("right", 300, 0)], NARROWER])
def test_a_caption_stays_inside_its_room(ops):
    assert caption(checked(with_caption(250, 20), *ops)) == (255, 220)
    assert caption(checked(with_caption(100, 20), *ops)) == (250, 220)
    assert caption(checked(with_caption(400, 20), *ops)) == (550, 220)


def test_each_step_of_a_drag_replaces_the_one_before():
    def start():
        walls = SPLIT | {"left": (0, 400, 0, 20), "short": (0, 20, 0, 0), "top2": (300, 0, 600, 40)}
        desk = desk_of(
            walls | {"right": (600, 40, 600, 400)},
            {"short": [door(0.5, key="door", width=10)]},
            items=KITCHEN,
            dimensions=measures(CHAIN),
            surfaces=[surface("terrace", (100, -5), (250, -5), (250, -205), (100, -205))],
        )
        desk.patch(add(f"{D}/areas/0/name_y", 150), author="bo")
        return desk

    def drawing(desk):
        names = [area.get("name_y") for area in desk.design["areas"]]
        return (
            lines(desk.design),
            measured(desk),
            places(desk),
            corners(desk),
            openings(desk),
            names,
        )

    dragged = start()
    before = dragged.state
    for y in (-150, 85, 300, 310, 10, -20):
        dragged.patch(move_wall("top", 0, y, carry=True), group="drag")
        at_once = start()
        at_once.patch(move_wall("top", 0, y, carry=True))
        assert drawing(dragged) == drawing(at_once)
        assert dragged.mirror == dragged.state == dragged.reloaded()
    dragged.undo()
    assert dragged.state == before


def test_a_drag_takes_along_what_another_puts_where_it_began():
    desk = desk_of(BOX, items=[unit("first", 100, 35)])
    for y in (-10, -20, -30):
        desk.patch(move_wall("top", 0, y, carry=True), group="drag")
    desk.patch(add(f"{D}/items/-", unit("late", 300, 35)), author="bo")
    desk.patch(move_wall("top", 0, -40, carry=True), group="drag")
    assert places(desk) == {"first": (100, -5), "late": (300, -5)}


def test_a_return_wall_is_made_and_unmade_within_a_drag():
    desk = desk_of(BOX | {"top": (0, 0, 300, 0), "top2": (300, 0, 600, 0)})
    start = lines(desk.design)
    for y in (-50, 30):
        desk.patch(move_wall("top", 0, y, alone=True), group="drag")
        assert lines(desk.design)["top-b1"] == (300, y, 300, 0)
        assert (len(desk.design["walls"]), len(desk.design["areas"])) == (6, 1)
    desk.patch(move_wall("top", 0, 0, alone=True), group="drag")
    assert lines(desk.design) == start
    assert desk.mirror == desk.state


def storeys():
    """The upper storey's right wall is thinner and set off. The shed happens to be on that line."""
    plan = house(PARTED)
    upper = {"top": (0, 0, 603, 0), "right": (603, 0, 603, 400), "bottom": (603, 400, 0, 400)}
    for level, (use, walls) in enumerate([("storey", upper), ("site", {}), ("outbuilding", {})], 1):
        drawn = house({f"{use}-{key}": line for key, line in (BOX | walls).items()})
        design = new_design(
            level + 1, use, key=use, walls=drawn["floors"][0]["designs"][0]["walls"]
        )
        design["items"] = [unit(f"{use}-item", 568, 200, 90)]
        plan["floors"].append(new_floor(level, use, [design]) | {"use": use})
    for floor in plan["floors"]:
        floor["key"] = f"floor{floor['level']}"
    return Desk(plan)


@pytest.mark.parametrize(
    "op",
    [
        move_wall("right", 650, 0),
        act("set-length", path("top"), 650),
        move_corner("right", "a", 650, 0),
    ],
)
def test_the_other_storeys_and_the_site_plan_move_too(op):
    def right_walls():
        designs = [floor["designs"][0] for floor in desk.state["floors"]]
        return [design["walls"][1]["a"]["x"] for design in designs]

    desk = storeys()
    checked(desk, op)
    assert right_walls() == [650, 603, 600, 600]
    desk.undo()
    checked(desk, op | {"floors": "all", "carry": True})
    assert right_walls() == [650, 653, 650, 600]
    assert desk.refolded()[1] == [folded.ops for folded in desk.log]
    assert desk.state["floors"][1]["designs"][0]["items"][0]["x"] > 590


@pytest.mark.parametrize("option", [{"carry": 1}, {"carry": "yes"}, {"floors": True}])
def test_an_option_with_another_value_is_refused(option):
    with pytest.raises(BadPatch, match=next(iter(option))):
        desk_of(BOX).patch(move_wall("top", 0, 9, **option))
