"""Every expected figure is worked out from the specification, in cm."""

import json
import re

import pytest

from collab.errors import BadFile
from tests.support.conversions import design, load, warned
from tests.support.houseplanner_files import (
    box,
    door,
    every_shape,
    farm,
    flat,
    hut,
    loft,
    points,
    rect,
    tower,
)


def ends(wall):
    return tuple(wall[end][axis] for end in "ab" for axis in "xy")


def sizes(state, floor=0):
    return {area.get("customName"): area["size_m2"] for area in design(state, floor)["areas"]}


def placed_openings(state, floor=0):
    """Each opening with its middle and, for a door, its hinge and the way that it opens."""
    found = []
    for wall in design(state, floor)["walls"]:
        a, b = (complex(wall[end]["x"], wall[end]["y"]) for end in "ab")
        along = (b - a) / abs(b - a)
        for opening in wall["openings"]:
            middle = a + (b - a) * opening["t"]
            hinge, side = opening.get("mirrored", (0, 0))
            found.append(
                {
                    **opening,
                    "middle": middle,
                    "hinge": middle + along * opening["width"] * (hinge - 0.5),
                    "opens": along * (1j if side else -1j),
                }
            )
    return found


def roof_corners(state, floor=-1):
    roofs = [surface for surface in design(state, floor)["surfaces"] if surface.get("isRoof")]
    return {tuple(round(p[axis], 2) for axis in "xyz") for roof in roofs for p in roof["poly"]}


def test_a_footprints_walls_lie_half_a_thickness_inside():
    state, warnings = load(hut())
    walls = design(state)["walls"]
    assert [ends(wall) for wall in walls] == [
        (15, 15, 585, 15),
        (585, 15, 585, 385),
        (585, 385, 15, 385),
        (15, 385, 15, 15),
    ]
    assert {(wall["thickness"], wall["az"]["h"]) for wall in walls} == {(30, 240)}
    assert sizes(state) == {None: pytest.approx(5.4 * 3.4)}
    assert warnings == []
    assert "FML Standard" in state["credit"]


@pytest.mark.parametrize(
    ("side", "middle", "inward"),
    [
        ("front", 140 + 15j, 1j),
        ("back", 140 + 385j, -1j),
        ("left", 15 + 140j, 1),
        ("right", 585 + 140j, -1),
    ],
)
def test_offsets_run_from_the_top_or_the_left_and_in_is_into_the_house(side, middle, inward):
    [opening] = placed_openings(load(hut(door(side, 1000, swing="in-left")))[0])
    assert opening["middle"] == pytest.approx(middle)
    assert opening["opens"] == pytest.approx(inward)
    assert opening["hinge"] == pytest.approx(middle + inward * -1j * 40)
    assert (opening["width"], opening["z"], opening["z_height"]) == (80, 0, 200)


def test_a_floors_own_wall_sizes_come_before_the_defaults():
    file = tower()
    del file["roof"]
    file["floors"][1]["wall"] = {"thickness_mm": 100}
    file["floors"].reverse()
    state, _ = load(file)
    assert [(floor["name"], floor["height"]) for floor in state["floors"]] == [
        ("low", 240),
        ("high", 240),
    ]
    assert [design(state, n)["walls"][0]["thickness"] for n in (0, 1)] == [30, 10]


@pytest.mark.parametrize(
    ("roof", "section"),
    [
        ({}, [(-50, 190), (200, 440), (450, 190)]),
        ({"overhang_mm": 0, "eave_height_mm": 5800}, [(0, 300), (200, 500), (400, 300)]),
        ({"ridge_offset_mm": 1000}, [(-50, 190), (300, 540), (450, 390)]),
        ({"ridge_offset_mm": -1000}, [(-50, 390), (100, 540), (450, 190)]),
        (
            {"ridge_offset_mm": 1000, "ridge_mode": "equal_eave"},
            [(-50, 206.67), (300, 440), (450, 140)],
        ),
    ],
)
def test_a_ridge_along_x(roof, section):
    state, warnings = load(tower(**roof))
    overhang = -section[0][0]
    assert roof_corners(state) == {
        (x, y, z) for x in (-overhang, 600 + overhang) for y, z in section
    }
    assert not roof_corners(state, 0)
    assert warnings == []


def test_a_ridge_along_y_off_centre_raises_the_nearer_wall():
    state, _ = load(tower(ridge_direction="y", ridge_offset_mm=500))
    section = [(-50, 190), (350, 590), (650, 290)]
    assert roof_corners(state) == {(x, y, z) for y in (-50, 450) for x, z in section}
    assert [wall["az"]["h"] for wall in design(state, 1)["walls"]] == pytest.approx(
        [240, 340, 240, 240]
    )


def test_an_eave_below_the_top_floor_is_measured_from_it():
    state, warnings = load(tower(eave_height_mm=2000, overhang_mm=0))
    assert {z for _, _, z in roof_corners(state)} == {200, 400}
    assert warned(warnings, "the eaves would lie below")


def test_blocks_share_floors_and_keep_their_walls_and_roofs():
    state, warnings = load(farm())
    assert len(state["floors"]) == 1
    assert sorted(area["size_m2"] for area in design(state)["areas"]) == pytest.approx(
        [3.6 * 2.6, 8.6 * 4.6]
    )
    assert [each["middle"] for each in placed_openings(state)] == pytest.approx(
        [240 + 10j, 490 - 210j]
    )
    assert {(300, -350, 470), (-50, 250, 520)} <= roof_corners(state)
    assert warnings == [
        "an opening lies where two blocks meet, facing a wall (at /blocks/0/floors/0/openings/0)"
    ]


def test_a_path_is_trimmed_to_the_outer_walls_and_its_door_stays_put():
    state, warnings = load(flat())
    assert [ends(wall) for wall in design(state)["walls"][4:]] == [
        (300, 10, 300, 200),
        (300, 200, 10, 200),
    ]
    [opening] = placed_openings(state)
    assert (opening["middle"], opening["opens"]) == pytest.approx((210 + 200j, 1j))
    assert sizes(state) == pytest.approx({"Stübchen": 2.75 * 1.75, "Hall": 7.6 * 5.6 - 2.85 * 1.85})
    assert state["name"] == "Flat"
    assert warnings == []


def test_an_opening_round_a_bend_comes_in_parts():
    file = flat()
    file["floors"][0]["walls"][0]["openings"][0]["at_mm"] = 1800
    parts = placed_openings(load(file)[0])
    assert [(part["asset"]["id"], part["width"]) for part in parts] == [
        ("doorway", 20),
        ("door", 60),
    ]
    assert [part["middle"] for part in parts] == pytest.approx([300 + 190j, 270 + 200j])


def test_walls_that_stop_at_a_face_are_joined():
    file = flat()
    del file["floors"][0]["rooms"]
    file["floors"][0]["walls"] = [
        {"type": "interior", "thickness_mm": 100, "path": [[3000, 200], [3000, 5800]]},
        {"type": "interior", "thickness_mm": 100, "path": [[200, 2000], [2950, 2000]]},
    ]
    assert len(design(load(file)[0])["areas"]) == 3


def test_rooms_without_walls_get_them():
    file = flat()
    del file["floors"][0]["walls"]
    state, warnings = load(file)
    assert sizes(state)["Stübchen"] == pytest.approx(2.751 * 1.751)
    assert [wall["az"]["h"] for wall in design(state)["walls"][4:]] == [250, 250]
    assert warned(warnings, "derived from a room's edge")
    del file["floors"][0]["footprint"]
    assert sizes(load(file)[0])["Stübchen"] == pytest.approx(2.851 * 1.851)


def test_an_edge_left_open_among_listed_walls_only_divides():
    file = flat()
    file["floors"][0]["walls"][0].update(path=[[3000, 0], [3000, 2000]], openings=[])
    state, _ = load(file)
    assert sizes(state)["Stübchen"] == pytest.approx(2.75 * 1.8)
    assert design(state)["walls"][-1]["thickness"] == 0


def test_listed_exterior_walls_replace_the_footprints():
    ring = [[100, 100], [100, 3900], [5900, 3900], [5900, 100], [100, 100]]
    entrance = {"type": "door", "at_mm": 900, "width_mm": 800, "swing": "in-left"}
    walls = [{"type": "exterior", "thickness_mm": 200, "path": ring, "openings": [entrance]}]
    state, _ = load(hut(door("front", 1000), walls=walls))
    assert len(design(state)["walls"]) == 4
    assert sizes(state) == {None: pytest.approx(5.6 * 3.6)}
    found = [value for each in placed_openings(state) for value in (each["middle"], each["opens"])]
    assert found == pytest.approx([10 + 140j, 1, 140 + 10j, 1j])


def test_one_listed_exterior_wall_replaces_its_stretch():
    walls = [{"type": "exterior", "height_mm": 1000, "path": [[0, 0], [2000, 0]]}]
    state, _ = load(hut(door("front", 3000), walls=walls))
    front = [w for w in design(state)["walls"] if w["a"]["y"] == w["b"]["y"] == 15]
    assert sorted((w["a"]["x"], w["b"]["x"], w["az"]["h"]) for w in front) == [
        (15, 200, 100),
        (200, 585, 240),
    ]
    assert [each["middle"] for each in placed_openings(state)] == pytest.approx([340 + 15j])
    assert sizes(state) == {None: pytest.approx(5.4 * 3.4)}


@pytest.mark.parametrize(
    ("type", "centre", "size"),
    [
        ("straight", (600, 350), (100, 400)),
        ("l", (700, 400), (300, 300)),
        ("u", (650, 400), (200, 300)),
    ],
)
def test_stairs_of_16_steps_going_north(type, centre, size):
    [item] = design(load(flat(type=type))[0])["items"]
    assert item["asset"]["id"] == f"stairs-{type}"
    assert (item["x"], item["y"]) == pytest.approx(centre)
    assert (item["width"], item["height"], item["z_height"], item["rotation"]) == (*size, 320, 0)


def test_levels_with_openings_stairs_voids_and_a_roof():
    state, _ = load(loft())
    assert state["name"] == "Loft"
    [window] = placed_openings(state)
    assert (window["middle"], window["z"], window["z_height"]) == pytest.approx(
        (630 + 390j, 110, 100)
    )
    [stairs] = design(state)["items"]
    assert [stairs[n] for n in ("x", "y", "width", "height", "rotation")] == [
        255,
        145,
        180,
        310,
        90,
    ]
    [void] = [surface for surface in design(state, 1)["surfaces"] if surface.get("isCutout")]
    assert [(p["x"], p["y"]) for p in void["poly"]] == [
        (100, 50),
        (400, 50),
        (400, 240),
        (100, 240),
    ]
    assert roof_corners(state) == {
        (x, y, z) for x in (-30, 830) for y, z in [(-30, 190), (200, 420), (430, 190)]
    }


def test_a_derived_wall_follows_the_lower_ceiling():
    state, _ = load(loft())
    inner = design(state, 1)["walls"][4:]
    tops = {(wall[e]["y"], wall[f"{e}z"]["h"]) for wall in inner for e in "ab"}
    assert tops == {(10, 335), (300, 190), (390, 190)}
    assert sizes(state, 1) == pytest.approx({"Studio": 4.74 * 3.6, "Store": 2.74 * 3.6})


def test_a_wall_between_units_is_thicker():
    file = loft()
    for room, unit in zip(file["buildings"][0]["rooms"], "UV", strict=True):
        room["unitId"] = unit
    assert design(load(file)[0], 1)["walls"][-1]["thickness"] == 24


def test_a_height_profile_is_cut_where_its_slope_changes():
    file = loft()
    profile = {"type": "sampled", "samples": 5, "z": [2000, 2500, 3000, 2500, 2000]}
    a, b = points([(2000, 1000), (6000, 1000)])
    file["buildings"][0]["derived"]["walls_A"] = [{"a": a, "b": b, "heightProfile": profile}]
    walls = design(load(file)[0])["walls"][4:]
    assert [(w["a"]["x"], w["az"]["h"], w["bz"]["h"]) for w in walls] == [
        (200, 200, 300),
        (400, 300, 200),
    ]


def test_an_l_shaped_footprint_may_run_either_way_round():
    file = loft()
    corners = [(0, 0), (8000, 0), (8000, 2000), (4000, 2000), (4000, 4000), (0, 4000)]
    for ring in (corners, corners[::-1]):
        file["buildings"][0]["footprints"][0]["polygon"] = points([*ring, ring[0]])
        assert sizes(load(file)[0]) == {None: pytest.approx(7.6 * 1.6 + 3.6 * 2)}


def changed(file, path, value):
    holder = file
    *parents, last = (int(part) if part.isdigit() else part for part in path.split("/"))
    for part in parents:
        holder = holder[part]
    holder[last] = value
    return file


@pytest.mark.parametrize(
    ("file", "rule"),
    [
        (hut(units=None), 1),
        (hut(footprint=rect(100_001, 4000)), 2),
        (hut(wall={"thickness": 0}), 3),
        (hut(wall={"height": -1}), 3),
        (hut(door("left", 3500)), 4),
        (hut(door("left", 500, type="window")), 5),
        (hut(door("left", 500, type="window", sill=-1)), 5),
        (tower(pitch_degrees=70), 6),
        (tower(overhang_mm=2500), 6),
        (tower(thickness_mm=5), 6),
        (tower(type="hip"), 6),
        (changed(flat(), "floors/0/rooms/0/polygon", box(0, 0, 9, 9)[:2]), 7),
        (changed(flat(), "floors/0/walls/0/path", [[0, 0]]), 8),
        (changed(flat(), "floors/0/walls/0/type", "glass"), 9),
        (changed(flat(), "floors/0/walls/0/openings/0/at_mm", 4500), 10),
        (flat(type="spiral"), 11),
        (flat(to_floor_id="attic"), 12),
    ],
)
def test_a_broken_rule_is_named_in_a_warning(file, rule):
    state, warnings = load(file)
    assert re.findall(r"\(rule (\d+)\)", "\n".join(warnings)) == [str(rule)]
    assert design(state)["areas"]


@pytest.mark.parametrize(
    ("file", "words"),
    [
        (hut(units="cm"), "/units: the unit must be"),
        (hut(footprint=rect(0, 4000)), "/footprint: a footprint's width"),
        (hut(footprint=rect(6, 4), wall={}), "sizes are in mm"),
        (
            changed(flat(), "floors/0/walls/0/path/1/0", "wide"),
            "/floors/0/walls/0/path/1/0: expected number",
        ),
        (changed(flat(), "floors", []), "no floors"),
        (changed(loft(), "buildings/0/footprints/0/polygon/1/x", -9000), "cross itself"),
    ],
)
def test_an_unusable_file_is_refused_with_cause_and_place(file, words):
    with pytest.raises(BadFile, match=words):
        load(file)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_files_as_people_save_them(encoding):
    text = json.dumps(flat(), indent=1, ensure_ascii=False).replace("\n", "\r\n")
    assert sizes(load(text.encode(encoding))[0]) == sizes(load(flat())[0])


def test_keywords_and_numbers_as_people_type_them():
    state, warnings = load(hut(door("Front ", "1000", type="DOOR", swing=" In-Left")))
    [opening] = placed_openings(state)
    assert (opening["hinge"], warnings) == (pytest.approx(180 + 15j), [])


def test_the_members_decide_the_version():
    for file in every_shape():
        assert sizes(load({**file, "version": "1.0"})[0]) == sizes(load(file)[0])


def test_every_real_file_is_an_ordinary_plan(corpus):
    paths = sorted((corpus / "houseplanner").glob("*.json"))
    assert paths
    for path in paths:
        state, warnings = load(path.read_bytes())
        assert not warned(warnings, "kept as it is"), path.name
        assert not warned(warnings, "left out"), path.name
        file = json.loads(path.read_bytes())
        holders = file.get("floors", file.get("buildings", []))
        names = sorted(room["name"] for holder in holders for room in holder.get("rooms", []))
        areas = [area for floor in state["floors"] for area in floor["designs"][0]["areas"]]
        assert sorted(area["customName"] for area in areas if "customName" in area) == names
        assert all(floor["designs"][0]["areas"] for floor in state["floors"])


def test_floors_without_elevations_stand_in_the_order_of_their_levels():
    file = tower()
    file["floors"].reverse()
    for floor in file["floors"]:
        del floor["elevation_mm"]
    state, _ = load(file)
    assert [
        (floor["name"], floor["houseplanner"]["elevation_mm"], len(floor["designs"][0]["surfaces"]))
        for floor in state["floors"]
    ] == [("low", 0, 0), ("high", 2400, 2)]


@pytest.mark.parametrize(("defaults", "height"), [({}, 235), ({"height_mm": 2500}, 250)])
def test_a_wall_without_a_height_takes_the_default_or_else_the_ceiling(defaults, height):
    rooms = [
        {"polygon": box(0, 0, 2000, 4000), "ceiling_height_mm": 2200},
        {"polygon": box(2000, 0, 6000, 4000), "ceiling_height_mm": 2350},
    ]
    walls = [{"type": "interior", "path": [[2000, 0], [2000, 4000]]}]
    floor = {"footprint": rect(6000, 4000), "rooms": rooms, "walls": walls}
    state, _ = load({"units": "mm", "defaults": {"wall": defaults}, "floors": [floor]})
    assert design(state)["walls"][-1]["az"] == {"z": 0, "h": height}
