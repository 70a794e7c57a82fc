import json
import math
import random
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from collab import formats
from collab.errors import BadFile, TooLarge
from collab.formats.base import Options
from collab.limits import Limits
from collab.plan.blank import new_design, new_floor, new_project, new_wall
from collab.plan.revision import Revision
from tests.support.conversions import design, export, load, warned
from tests.support.houseplanner_files import box, every_shape, farm, flat, hut, loft, tower
from tests.support.mutations import is_finite, mutated

FORMAT = "houseplanner"


def plan(walls, **lists):
    return new_project("Plan", [new_floor(0, "Ground", [new_design(1, "A", walls=walls, **lists)])])


def ring(corners, **members):
    return [new_wall(a, b, **members) for a, b in pairwise([*corners, corners[0]])]


def as_plan(file):
    return json.loads(
        json.dumps(Revision.of(formats.read(json.dumps(file).encode())[0]).persistent)
    )


def rooms(state):
    """For each floor, its areas' sizes and names."""
    return [
        sorted((a["size_m2"], a.get("customName") or a.get("name") or "") for a in d["areas"])
        for d in (floor["designs"][0] for floor in state["floors"])
    ]


def assert_same_rooms(before, after):
    for ours, theirs in zip(rooms(before), rooms(after), strict=True):
        assert [size for size, _ in theirs] == pytest.approx([size for size, _ in ours], rel=0.005)
        assert sorted(name for _, name in theirs) == sorted(name for _, name in ours)


def assert_follows_the_rules(file):
    ids = [floor["id"] for floor in file["floors"]]
    assert (file["version"], file["units"]) == ("1.0", "mm")
    for floor in file["floors"]:
        assert min(floor["footprint"]["width"], floor["footprint"]["depth"]) > 0
        assert all(len(room["polygon"]) >= 3 for room in floor["rooms"])
        assert all(stair["to_floor_id"] in ids for stair in floor["stairs"])
        assert len({wall["id"] for wall in floor["walls"]}) == len(floor["walls"])
        for wall in floor["walls"]:
            assert wall["type"] in ("interior", "exterior")
            assert min(wall["thickness_mm"], wall["height_mm"], len(wall["path"]) - 1) > 0
            length = sum(math.dist(a, b) for a, b in pairwise(wall["path"]))
            for opening in wall["openings"]:
                assert 0 <= opening["at_mm"] <= length - opening["width_mm"]
                assert opening["type"] == "door" or opening["sill_mm"] >= 0


def test_a_room_is_written_in_mm_from_its_outer_corner():
    walls = ring(box(100, 100, 500, 400), thickness=20, height=250)
    sizes = {"refid": "door", "width": 80, "z_height": 200}
    walls[0]["openings"] = [{**sizes, "type": "door", "z": 0, "t": 0.25, "mirrored": [1, 1]}]
    walls[1]["openings"] = [{**sizes, "type": "window", "refid": "window", "z": 30, "t": 0.5}]
    file, warnings = export(plan(walls), FORMAT)
    [floor] = file["floors"]
    front, right = floor["walls"][:2]
    assert (floor["footprint"]["width"], floor["footprint"]["depth"]) == (4200, 3200)
    assert front["path"] == [[100, 100], [4100, 100]]
    assert (front["type"], front["thickness_mm"], front["height_mm"]) == ("exterior", 200, 2500)
    assert (front["openings"][0]["at_mm"], front["openings"][0]["swing"]) == (600, "in-left")
    assert (right["openings"][0]["at_mm"], right["openings"][0]["sill_mm"]) == (1100, 300)
    assert sorted(floor["rooms"][0]["polygon"]) == sorted(box(0, 0, 4200, 3200))
    assert warnings == ["the plan was moved by (-900, -900) mm, as a footprint starts at 0, 0"]


def test_in_is_into_the_house_whichever_way_the_wall_runs():
    walls = ring(box(0, 0, 400, 300)[::-1])
    door = {"type": "door", "refid": "door", "width": 80, "z": 0, "z_height": 200, "t": 0.5}
    walls[0]["openings"] = [{**door, "mirrored": [0, 0]}]
    file, _ = export(plan(walls), FORMAT)
    assert file["floors"][0]["walls"][0]["openings"][0]["swing"] == "in-left"
    assert design(load(file)[0])["walls"][0]["openings"][0]["mirrored"] == [0, 0]


def test_an_off_centre_wall_is_written_where_it_stands():
    file, _ = export(plan(ring(box(0, 0, 400, 300), thickness=20, balance=1)), FORMAT)
    assert file["floors"][0]["walls"][0]["path"] == [[100, 100], [4300, 100]]
    assert rooms(load(file)[0]) == [[(pytest.approx(12), "")]]


@settings(max_examples=40)
@given(st.integers(0, 10**6))
def test_small_rooms_keep_their_size_at_corners_and_tees_of_any_balance(seed):
    choose = random.Random(seed).choice
    lines = [*pairwise([(0, 0), (130, 0), (300, 0), (300, 150), (130, 150), (0, 150), (0, 0)])]
    walls = [
        new_wall(
            *choose([line, line[::-1]]), choose([0, 7, 20, 30]), balance=choose([0, 0.3, 0.5, 1])
        )
        for line in [*lines, ((130, 0), (130, 150))]
    ]
    file, warnings = export(plan(walls), FORMAT)
    assert_follows_the_rules(file)
    assert_same_rooms(load(plan(walls))[0], load(file)[0])
    assert not warned(warnings, "size changes")


@settings(max_examples=40)
@given(st.integers(0, 10**6))
def test_rooms_keep_their_size_around_a_crossing_of_any_balance(seed):
    choose = random.Random(seed).choice
    stops = [0, 110, 240]
    lines = [((a, at), (b, at)) for a, b in pairwise(stops) for at in stops]
    lines += [(a[::-1], b[::-1]) for a, b in lines]
    walls = [
        new_wall(*line, choose([0, 7, 20, 30]), balance=choose([0, 0.3, 0.5, 1])) for line in lines
    ]
    [ours], [theirs] = rooms(load(plan(walls))[0]), rooms(load(export(plan(walls), FORMAT)[0])[0])
    assert theirs == [(pytest.approx(size, rel=0.001), "") for size, _ in ours]


@pytest.mark.parametrize(
    "arms",
    [
        [((-400, -3), 10, 0), ((3, -400), 7, 0.7), ((24, 400), 30, 0)],
        [((-400, -331), 10, 1), ((400, 150), 30, 0.5)],
    ],
)
def test_off_centre_walls_nearly_in_line_still_part_their_rooms(arms):
    walls = ring(box(-400, -400, 400, 400))
    walls += [new_wall((0, 0), end, thickness, balance=balance) for end, thickness, balance in arms]
    assert_same_rooms(load(plan(walls))[0], load(export(plan(walls), FORMAT)[0])[0])


def test_curves_islands_and_unsplit_junctions_survive():
    walls = ring(box(0, 0, 800, 600), thickness=30, balance=0.2) + ring(box(100, 100, 200, 200))
    walls[0]["c"] = {"x": 400, "y": -300}
    walls.append(new_wall((0, 400), (800, 400), balance=0))
    file, _ = export(plan(walls), FORMAT)
    assert len(file["floors"][0]["walls"][0]["path"]) == 21
    assert_same_rooms(load(plan(walls))[0], load(file)[0])


def test_a_wall_drawn_over_another_makes_no_room():
    walls = [*ring(box(0, 0, 150, 300), balance=0), new_wall((0, 0), (150, 0), 0.1, balance=0)]
    file, _ = export(plan(walls), FORMAT)
    assert len(file["floors"][0]["walls"]) == 6, "the thin wall has a gap"
    assert len(design(load(file)[0])["areas"]) == 1


def test_walls_whose_middles_would_change_places_get_thinner():
    corners = [(0, 0), (100, 0), (100, 80), (106, 80), (106, 0), (200, 0), (200, 150), (0, 150)]
    walls = ring(corners, balance=1)
    file, warnings = export(plan(walls), FORMAT)
    assert_same_rooms(load(plan(walls))[0], load(file)[0])
    assert warned(warnings, "got thinner")


def test_a_room_that_cannot_keep_its_size_is_reported():
    project = as_plan(hut())
    design(project)["areas"][0]["poly"][0]["x"] += 50
    assert warned(export(project, FORMAT)[1], "size changes by more than 0.5%")


@pytest.mark.parametrize("file", every_shape())
def test_every_version_comes_back_as_version_1(file):
    written, _ = export(file, FORMAT)
    assert_follows_the_rules(written)
    (before, _), (after, warnings) = load(file), load(written)
    assert_same_rooms(before, after)
    assert not warned(warnings, "rule")
    for ours, theirs in zip(before["floors"], after["floors"], strict=True):
        ours, theirs = ours["designs"][0], theirs["designs"][0]
        assert [(w["az"], w["bz"]) for w in ours["walls"]] == [
            (w["az"], w["bz"]) for w in theirs["walls"]
        ]
        assert [len(ours[n]) for n in ("items", "surfaces")] == [
            len(theirs[n]) for n in ("items", "surfaces")
        ]


@pytest.mark.parametrize("type", ["straight", "l", "u"])
def test_what_the_plan_has_no_place_for_comes_back(type):
    original = flat(type=type)
    file, warnings = export(original, FORMAT)
    floor, source = file["floors"][0], original["floors"][0]
    assert (file["building"], file["roof"]) == (original["building"], original["roof"])
    assert [(each["id"], each["elevation_mm"]) for each in file["floors"]] == [
        ("F1", 0),
        ("F2", 3200),
    ]
    assert floor["stairs"] == source["stairs"]
    for room, was in zip(floor["rooms"], source["rooms"], strict=True):
        assert {**room, "polygon": sorted(room["polygon"])} == {
            **was,
            "polygon": sorted(was["polygon"]),
        }
    wall, was = floor["walls"][-1], source["walls"][0]
    assert (wall["id"], wall["tags"], len(wall["path"])) == ("bent", ["loadbearing"], 3)
    assert wall["openings"] == [{**was["openings"][0], "at_mm": 2400}]
    assert warnings == []


def test_sloped_ceilings_and_voids_come_back():
    floor = export(loft(), FORMAT)[0]["floors"][1]
    assert floor["rooms"][0]["ceiling"] == loft()["buildings"][0]["rooms"][0]["ceiling"]
    assert floor["rooms"][1]["ceiling_height_mm"] == 3500
    assert floor["voids"] == [{"id": "well", "polygon": box(1000, 500, 4000, 2400)}]


def test_edits_win_over_what_was_kept():
    project = as_plan(flat())
    ground = design(project)
    project["name"], project["floors"][0]["height"] = "Renamed", 300
    ground["areas"][0]["customName"] = "Office"
    ground["walls"][-1]["thickness"] = 15
    ground["walls"][-1]["openings"][0]["mirrored"] = [0, 1]
    ground["items"][0].update(x=400, height=480, width=80, rotation=90)
    for surface in design(project, 1)["surfaces"]:
        for point in surface["poly"]:
            point["z"] += 10
    file, _ = export(project, FORMAT)
    floor = file["floors"][0]
    assert (file["building"]["name"], floor["rooms"][0]["name"]) == ("Renamed", "Office")
    assert file["floors"][1]["elevation_mm"] == 3500
    assert [(w["id"], w["thickness_mm"]) for w in floor["walls"][4:]] == [
        ("bent", 100),
        ("bent-2", 150),
    ]
    assert floor["walls"][-1]["openings"][0]["swing"] == "in-right"
    [stair] = floor["stairs"]
    assert (stair["start"], stair["direction_degrees"], stair["width_mm"]) == ([1600, 3500], 0, 800)
    assert stair["run_mm"] == pytest.approx(4800 / 18)
    roof = file["roof"]
    assert (roof["eave_height_mm"], roof["pitch_degrees"], roof["material"]) == (6300, 30, "metal")


@pytest.mark.parametrize("direction", "xy")
@pytest.mark.parametrize("mode", ["equal_pitch", "equal_eave"])
def test_a_roof_is_measured_from_its_surfaces(direction, mode):
    original = tower(
        ridge_direction=direction, ridge_mode=mode, ridge_offset_mm=-700, overhang_mm=300
    )
    project = as_plan(original)
    for surface in design(project, 1)["surfaces"]:
        del surface[FORMAT]
    assert export(project, FORMAT)[0]["roof"] == {**original["roof"], "eave_height_mm": 5200}


def test_several_roofs_are_written_as_planes_with_a_warning():
    file, warnings = export(farm(), FORMAT)
    assert "roof" not in file
    assert len(file["floors"][0]["roof_planes"]) == 4
    assert warned(warnings, "one gable roof")


def test_what_is_left_out_is_named():
    sofa = {
        "refid": "sofa",
        "x": 0,
        "y": 0,
        "z": 0,
        "width": 1,
        "height": 1,
        "z_height": 1,
        "rotation": 0,
    }
    line = {"type": "custom_dimension", "a": {"x": 0, "y": 0}, "b": {"x": 9, "y": 0}}
    file, warnings = export(plan([], items=[sofa], dimensions=[line]), FORMAT)
    assert warned(warnings, "an item other than stairs")
    assert warned(warnings, "dimensions were left out")
    assert design(load(file)[0])["walls"] == []


def test_one_floor_can_be_chosen():
    assert [f["id"] for f in export(flat(), FORMAT, Options(floor=1))[0]["floors"]] == ["F2"]


def test_real_plans_keep_their_rooms_by_version_1_members_alone(corpus):
    paths = sorted((corpus / "floorplanner").glob("*.fml"))
    assert paths
    for path in paths:
        root, _ = formats.read(path.read_bytes(), derive=True)
        file = json.loads(formats.write(Revision.of(root), FORMAT).data)
        assert_follows_the_rules(file)
        for floor in file["floors"]:
            if floor["rooms"]:
                del floor["footprint"]["extent_only"]
        after, warnings = load(file)
        assert_same_rooms(Revision.of(root).state, after)
        assert not warned(warnings, "kept as it is"), path.name


@settings(max_examples=300)
@given(mutated(every_shape()))
def test_a_damaged_file_is_refused_or_gives_an_ordinary_plan(file):
    try:
        root, warnings = formats.read(json.dumps(file).encode(), FORMAT)
    except (BadFile, TooLarge):
        return
    assert is_finite(root)
    assert not warned(warnings, "kept as it is")
    assert_follows_the_rules(json.loads(formats.write(Revision.of(root), FORMAT).data))


@settings(max_examples=150)
@given(st.deferred(lambda: mutated([as_plan(flat(type="l")), as_plan(loft())])))
def test_a_plan_with_any_quirks_is_written(project):
    try:
        root, _ = formats.read(json.dumps(project).encode(), "fml")
    except (BadFile, TooLarge):
        return
    assert_follows_the_rules(json.loads(formats.write(Revision.of(root), FORMAT).data))


def test_too_many_crossings_are_refused():
    strips = [box(n * 100, 0, n * 100 + 50, 4000) for n in range(30)]
    strips += [[corner[::-1] for corner in strip] for strip in strips]
    file = hut(rooms=[{"polygon": strip} for strip in strips])
    with pytest.raises(TooLarge):
        load(file, options=Options(limits=Limits(crossings=500)))
