import json
import random

import pytest

from collab.errors import ReadOnly, TestFailed
from collab.plan.blank import new_wall
from collab.plan.values import encode
from tests.support.cad_files import plan, write
from tests.support.nodes import Node
from tests.support.pictures import svg_marks, svg_texts
from tests.support.plans import (
    D,
    Desk,
    add,
    design_of,
    duplicate,
    expect,
    grid,
    plain,
    project,
    remove,
    replace,
    slide_divider,
    two_rooms,
    wall,
)

ON = {"engineAutoDims": True}
L_SHAPE = [(0, 0), (600, 0), (600, 400), (300, 400), (300, 370), (0, 370)]


def measured(source=None, **settings):
    source = source or two_rooms()
    source["settings"].update(settings)
    design_of(source)["settings"] = dict(ON)
    return source


def around(corners):
    return project(new_wall(a, b) for a, b in zip(corners, corners[1:] + corners[:1], strict=True))


def lengths(desk):
    listed = desk.design["auto_dimensions"]
    return [sorted(d["length"] for d in listed if d["kind"] == kind) for kind in ("area", "outer")]


def assert_in_step(desk):
    """Clients, other nodes and a fresh load all have what the deciding node has."""
    assert desk.mirror == desk.state == desk.reloaded()
    assert desk.refolded()[1] == [plain(folded.ops) for folded in desk.log]


def test_rooms_and_the_building_are_measured_face_to_face():
    desk = Desk(measured())
    assert lengths(desk) == [[290, 390, 390, 390], [410, 410, 710, 710]]
    listed = desk.design["auto_dimensions"]
    # Each is drawn to the right of its way: into the room, or away from the building.
    assert wall(5, 5, 295, 5, length=290, kind="area") in listed
    assert wall(705, -5, -5, -5, length=710, kind="outer") in listed


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({}, [[290, 300, 360, 390, 590], [300, 310, 380, 410, 610]]),
        ({"showShortDims": True}, [[30, 290, 300, 360, 390, 590], [30, 300, 310, 380, 410, 610]]),
        ({"showAreaDims": False}, [[], [300, 310, 380, 410, 610]]),
        ({"generateOuterDimension": False}, [[290, 300, 360, 390, 590], []]),
        ({"showDims": False}, [[], []]),
    ],
)
def test_the_projects_settings_choose_among_them(settings, expected):
    assert lengths(Desk(measured(around(L_SHAPE), **settings))) == expected
    desk = Desk(measured(around(L_SHAPE)))
    desk.patch(*(add(f"/settings/{name}", value) for name, value in settings.items()))
    assert lengths(desk) == expected
    assert_in_step(desk)


def test_a_building_that_no_side_spans_gets_its_whole_width_and_depth():
    cross = [
        (1, 0),
        (2, 0),
        (2, 1),
        (3, 1),
        (3, 2),
        (2, 2),
        (2, 3),
        (1, 3),
        (1, 2),
        (0, 2),
        (0, 1),
        (1, 1),
    ]
    turned = [complex(x, y) * 200 * (0.8 + 0.6j) for x, y in cross]
    desk = Desk(measured(around([(point.real, point.imag) for point in turned])))
    assert lengths(desk)[1] == [200] * 8 + [210] * 4 + [610] * 2


def test_curves_stubs_and_islands_are_not_measured_as_sides():
    source = around([(0, 0), (1600, 0), (1600, 900), (0, 900)])
    walls = design_of(source)["walls"]
    walls[2]["c"] = {"x": 800, "y": 1500}
    walls += [
        new_wall((0, 200), (-300, 200)),
        *design_of(around([(300, 300), (500, 300), (500, 500), (300, 500)]))["walls"],
    ]
    area, outer = lengths(Desk(measured(source)))
    assert (len(area), area[:2], area[-1]) == (4, [190, 190], 1590)
    assert (len(outer), outer[-1]) == (4, 1610)


def test_an_edit_changes_only_those_at_its_place_and_logs_none():
    desk = Desk(measured(grid(6)))
    before = desk.design["auto_dimensions"]
    folded = desk.patch(add(f"{D}/walls/-", wall(700, 600, 700, 900)))
    ops = [op for op in folded.ops if "auto_dimensions" in op["path"]]
    assert sorted(op["op"] for op in ops) == ["add", "add", "add", "remove"]
    assert len([each for each in before if each not in desk.design["auto_dimensions"]]) == 1
    assert b"auto_dimensions" not in folded.record + encode(desk.persistent)
    assert not any("auto_dim" in op["path"] for op in desk.patch(add(f"{D}/name", "x")).ops)
    assert_in_step(desk)


def test_the_switch_adds_and_removes_the_member():
    desk = Desk()
    desk.patch(*slide_divider(400))
    assert desk.plan.view.dimensions == {}
    assert "auto_dimensions" not in desk.design
    desk.patch(add(f"{D}/settings", ON))
    assert lengths(desk)[0] == [290, 390, 390, 390]
    desk.undo()
    assert "auto_dimensions" not in desk.design
    assert_in_step(desk)


def test_they_cannot_be_written_and_a_state_handed_back_does_not_store_them():
    desk = Desk(measured())
    with pytest.raises(ReadOnly):
        desk.patch(remove(f"{D}/auto_dimensions/0"))
    stale = desk.state
    desk.patch(*slide_divider(400))
    desk.patch(replace(f"{D}", design_of(stale) | {"areas": desk.design["areas"]}))
    desk.patch(duplicate(D, "/floors/0/designs/-"), add("/floors/0/designs/-", desk.design))
    assert b"auto_dimensions" not in encode([desk.persistent, Desk(desk.state).persistent])
    assert all(len(each["auto_dimensions"]) == 8 for each in desk.state["floors"][0]["designs"])
    assert_in_step(desk)


def test_any_run_of_edits_leaves_what_a_fresh_load_gives():
    dice, desk = random.Random(1), Desk(measured(grid(3)))
    for _ in range(70):
        walls = desk.design["walls"]
        index, x, y = dice.randrange(len(walls)), *(dice.randrange(-2, 11) * 100 for _ in "xy")
        ops = dice.choice(
            [
                [add(f"{D}/walls/-", wall(x, y, *dice.choice([(x + 400, y), (x, y + 400)])))],
                [replace(f"{D}/walls/{index}/b", {"x": x + 50, "y": y})],
                [remove(f"{D}/walls/{index}")],
                [add("/settings/showShortDims", dice.random() < 0.5)],
                [replace(f"{D}/settings/engineAutoDims", dice.random() < 0.8)],
                [duplicate(D, "/floors/0/designs/0"), remove("/floors/0/designs/1")],
            ]
        )
        if dice.random() < 0.2:
            with pytest.raises(TestFailed):
                desk.patch(*ops, expect("/name", ""))
        else:
            desk.patch(*ops)
            if dice.random() < 0.2:
                desk.undo()
        assert desk.mirror == desk.state == desk.reloaded()
    assert_in_step(desk)
    assert sum("auto_dimensions/" in op["path"] for each in desk.log for op in each.ops) > 50


def test_they_are_drawn_beside_the_faces_and_none_over_another():
    drawing = write(plan(measured()), "svg")
    assert sorted(svg_texts(drawing, "auto_dimensions")) == [
        *("2.90 m", "3.90 m", "3.90 m", "3.90 m", "4.10 m", "4.10 m", "7.10 m", "7.10 m")
    ]
    heights = [
        float(m.get("y")) for m in svg_marks(drawing, "auto_dimensions") if m.text == "7.10 m"
    ]
    assert min(heights) < -5 < 405 < max(heights)


def test_real_plans_have_dimensions_that_end_on_their_faces(corpus):
    for name in ("house-05", "house-07"):
        source = json.loads((corpus / "floorplanner" / f"{name}.fml").read_bytes())
        design = Desk(measured(source, showAreaDims=True), mirrored=False).design
        corners = {(round(p["x"], 1), round(p["y"], 1)) for a in design["areas"] for p in a["poly"]}
        inside = [each for each in design["auto_dimensions"] if each["kind"] == "area"]
        assert len(design["areas"]) < len(inside) < len(design["auto_dimensions"])
        assert {(round(d[e]["x"], 1), round(d[e]["y"], 1)) for d in inside for e in "ab"} <= corners


async def test_a_released_node_beside_ours_leaves_every_client_right(
    redis, start_node, serve, stack, released
):
    new = await start_node()
    old = Node(serve("--redis", redis.url, **released.server).url, stack)
    await new.create(source=measured())
    here, there = await new.join("here"), await old.join("there")
    # A client that had our state hands it back to the released node, which stores all of it.
    await there.patch(replace(D, design_of(here.state)), *slide_divider(400))
    await there.patch(remove(f"{D}/auto_dimensions/0"))
    await here.reach(2)
    assert here.state == await new.state()
    assert wall(5, 5, 395, 5, length=390, kind="area") in design_of(here.state)["auto_dimensions"]
    await here.patch(remove(f"{D}/settings"))
    assert "auto_dimensions" not in design_of(here.state) | design_of(await new.state())
    await here.patch(add(f"{D}/settings", ON))
    await there.reach(4)
    assert there.state == await old.state()
