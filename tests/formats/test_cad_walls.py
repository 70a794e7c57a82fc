"""Walls, openings and rooms, recognised in lines. Drawings are in cm."""

import cmath
import math
from itertools import pairwise

import pytest
import shapely
from shapely import affinity, box

from collab.formats.cad.layers import names_walls
from tests.support.cad_files import drawing, first_design, line, read, sizes, xy
from tests.support.wall_drawings import (
    DOOR_GAP,
    PARTITION,
    SHELL,
    openings,
    outlines,
    recognised,
    swing,
)


def test_parallel_pairs_become_walls_that_meet_on_their_centre_lines():
    design = recognised(*outlines(SHELL))
    assert [wall["thickness"] for wall in design["walls"]] == [20] * 4
    corners = {xy(wall[end]) for wall in design["walls"] for end in "ab"}
    assert corners == {(10, -10), (630, -10), (630, -430), (10, -430)}
    assert (sizes(design), design["lines"]) == ([24], [])


def test_single_lines_become_walls_and_near_misses_are_joined():
    sides = [(0, 0, 500, 0), (500, 3, 500, 400), (504, 400, 0, 400), (0, 400, 0, 0)]
    design = recognised(*(line(*side, "WALLS") for side in sides))
    assert [wall["thickness"] for wall in design["walls"]] == [10] * 4
    assert sizes(design) == pytest.approx([4.9 * 3.9])


@pytest.mark.parametrize("angle", [0, 17, 45, 90, 133])
def test_a_door_sized_gap_becomes_an_opening_at_any_angle(angle):
    design = recognised(*outlines(affinity.rotate((SHELL | PARTITION) - DOOR_GAP, angle, (0, 0))))
    assert sizes(design) == pytest.approx([2.9 * 4, 3 * 4], rel=1e-4)
    [(opening, middle)] = openings(design)
    assert (opening["type"], opening["width"]) == ("door", pytest.approx(90))
    assert middle == pytest.approx((325 + 145j) * cmath.rect(1, math.radians(angle)), abs=0.01)


@pytest.mark.parametrize(("low", "high", "rooms"), [(20, 110, 2), (28, 118, 2), (80, 360, 1)])
def test_a_gap_may_touch_a_corner_but_not_be_too_wide(low, high, rooms):
    design = recognised(*outlines((SHELL | PARTITION) - box(310, low, 340, high)))
    assert len(design["areas"]) == rooms
    assert [each["width"] for each, _ in openings(design)] == [90] * (rooms - 1)


def test_a_gap_in_a_single_line_is_an_opening_too():
    sides = [
        (0, 0, 200, 0),
        (290, 0, 500, 0),
        (500, 0, 500, 400),
        (500, 400, 0, 400),
        (0, 400, 0, 0),
    ]
    design = recognised(*(line(*side, "WALLS") for side in sides))
    assert [(each["width"], middle) for each, middle in openings(design)] == [
        (90, pytest.approx(245))
    ]
    assert len(design["areas"]) == 1


def test_a_corridor_between_two_corners_stays_open():
    left, right = (box(x, 0, x + 260, 220) - box(x + 10, 10, x + 250, 210) for x in (10, 370))
    design = recognised(*outlines(SHELL | left | right))
    assert (len(design["areas"]), openings(design)) == (3, [])


@pytest.mark.parametrize("gap", [DOOR_GAP, shapely.Polygon()], ids=["in a gap", "over the wall"])
def test_a_swing_gives_the_hinge_and_the_side(gap):
    design = recognised(*outlines((SHELL | PARTITION) - gap), *swing(330, 100, 90, 0, leaf=0))
    [wall] = [wall for wall in design["walls"] if wall["openings"]]
    [(door, middle)] = openings(design)
    runs_north = wall["b"]["y"] < wall["a"]["y"]
    assert door["mirrored"] == ([0, 1] if runs_north else [1, 0])
    assert (door["asset"]["id"], middle, design["lines"]) == ("door", pytest.approx(325 + 145j), [])


def test_two_swings_are_a_double_door():
    leaves = [*swing(330, 100, 80, 0, leaf=0), *swing(330, 260, 80, 270, leaf=0)]
    design = recognised(*outlines((SHELL | PARTITION) - box(310, 100, 340, 260)), *leaves)
    assert [(o["asset"]["id"], o["width"]) for o, _ in openings(design)] == [("door-double", 160)]


def test_a_door_sketched_ajar_on_the_wall_layer_is_no_wall():
    arc = {"Type": "ARC", "Layer": "WALLS", "CenterX": 330, "CenterY": 140, "Radius": 50}
    ajar = [{**arc, "StartAngle": 58, "EndAngle": 90}, line(330, 100, 356, 184, "WALLS")]
    design = recognised(*outlines(SHELL | PARTITION), *ajar)
    assert len(design["walls"]) == 5
    assert [each["width"] for each, _ in openings(design)] == [90]


@pytest.mark.parametrize("gap", [box(150, -5, 450, 25), shapely.Polygon()])
def test_glazing_lines_make_a_window(gap):
    glass = [line(150, y, 450, y, "WINDOWS") for y in (6, 14)]
    design = recognised(*outlines(SHELL - gap), *glass)
    assert [(o["type"], o["width"], at) for o, at in openings(design)] == [
        ("window", 300, pytest.approx(300 + 10j))
    ]
    assert (sizes(design), design["lines"]) == ([24], [])


def test_a_wall_that_gets_thicker_keeps_its_faces():
    design = recognised(*outlines(SHELL | box(300, 0, 640, 35)))
    assert sorted({wall["thickness"] for wall in design["walls"]}) == [20, 35]
    assert sizes(design) == pytest.approx([24 - 3.2 * 0.15], rel=0.002)


def test_the_leaves_of_a_cavity_wall_are_one_wall():
    design = recognised(
        *outlines(SHELL), *outlines(box(-15, -15, 655, 455) - box(-5, -5, 645, 445))
    )
    assert [wall["thickness"] for wall in design["walls"]] == [35] * 4
    assert sizes(design) == pytest.approx([24])


def test_concentric_circles_are_a_round_wall():
    circles = [{"Layer": "WALLS", "CenterX": 0, "CenterY": 0, "Radius": r} for r in (300, 325)]
    design = recognised(*circles)
    assert {wall["thickness"] for wall in design["walls"]} == {25}
    assert sizes(design) == pytest.approx([math.pi * 9], rel=0.01)


def test_a_stray_line_across_a_corner_makes_no_room():
    sides = [(0, 0, 500, 0), (500, 0, 500, 400), (500, 400, 0, 400), (0, 400, 0, 0), (0, 40, 40, 0)]
    assert len(recognised(*(line(*side, "WALLS") for side in sides))["areas"]) == 1


def test_a_room_is_named_by_its_text():
    rows = (("MASTER", 230), ("BEDROOM", 200), ("24 m2", 100))
    texts = [{"X": 200, "Y": y, "Height": 20, "Content": content} for content, y in rows]
    assert recognised(*outlines(SHELL), *texts)["areas"][0]["customName"] == "MASTER BEDROOM"


@pytest.mark.parametrize("name", ["A-WALL", "x$0$A-Wall-Full", "TRENNWÄNDE", "Murs_ext", "壁"])
def test_a_wall_layer_is_known_by_its_name(name):
    assert names_walls(name)


@pytest.mark.parametrize("name", ["0", "A-WALL-PATT", "S-STEM-WALL", "wall$0$NOTES", "Mural"])
def test_other_layers_are_not(name):
    assert not names_walls(name)


@pytest.mark.parametrize("given", ["0-a", "0-*"])
def test_given_layers_replace_the_names(given):
    entities = [*outlines(SHELL, "0-A"), *outlines(PARTITION)]
    assert sizes(recognised(*entities, wall_layers=(given,))) == [24]


def test_an_unknown_layer_is_answered_with_the_known_ones():
    [warning] = read(drawing(*outlines(SHELL, "Shell")), units="cm", wall_layers=("Hull",))[1]
    assert "Hull" in warning
    assert "Shell" in warning


def test_lines_too_dense_to_compare_stay_lines():
    fan = [line(0, index / 10, 900, index / 5, "WALLS") for index in range(1000)]
    revision, warnings = read(drawing(*fan), units="cm")
    assert len(first_design(revision)["lines"]) == 1000
    assert "too densely" in warnings[0]


def test_a_dashed_line_is_no_wall():
    design = recognised(*outlines(SHELL), line(400, 20, 400, 420, "WALLS", LineType="HIDDEN"))
    assert (sizes(design), [each["type"] for each in design["lines"]]) == ([24], ["dashed_line"])


def test_columns_on_their_own_layer_close_the_corners():
    columns = shapely.union_all([box(x, y, x + 60, y + 60) for x in (-20, 600) for y in (-20, 400)])
    design = recognised(*outlines(SHELL - columns), *outlines(columns, "S-COLS"))
    assert sizes(design) == pytest.approx([24 - 4 * 0.04], abs=0.01)


def test_walls_close_where_a_column_is_not_drawn():
    assert sizes(recognised(*outlines(SHELL - box(0, 0, 70, 70)))) == pytest.approx([24], abs=0.2)


@pytest.mark.parametrize("thickness", [7, 50, 95])
def test_a_wall_may_be_thin_or_thick(thickness):
    inside = box(0, 0, 600, 400)
    shell = inside.buffer(thickness, join_style="mitre") - inside - box(200, -99, 290, 9)
    design = recognised(*outlines(shell))
    assert (sizes(design), {wall["thickness"] for wall in design["walls"]}) == ([24], {thickness})
    assert [each["width"] for each, _ in openings(design)] == [90]


def test_a_wide_gap_is_an_opening_where_it_leads_outside():
    design = recognised(*outlines(SHELL - box(150, -5, 394, 25)))
    assert (sizes(design), [each["width"] for each, _ in openings(design)]) == ([24], [244])


def test_a_box_over_a_wall_is_what_its_layer_says():
    boxes = [*outlines(box(99, 0, 189, 20), "DOOR"), *outlines(box(99, 420, 239, 440), "WINDOW")]
    found = openings(recognised(*outlines(SHELL), *boxes))
    assert sorted((o["type"], o["width"]) for o, _ in found) == [("door", 90), ("window", 140)]


def test_glass_may_be_a_whole_wall():
    glass = [line(0, y, 640, y, "A—门窗") for y in (0, 7, 13, 20)]
    design = recognised(*outlines(SHELL - box(0, 0, 640, 20)), *glass)
    assert (sizes(design), [each["type"] for each, _ in openings(design)]) == ([24], ["window"])


def test_a_swing_may_be_drawn_in_straight_steps():
    steps = [330 + 100j + cmath.rect(90, math.radians(angle)) for angle in range(0, 91, 15)]
    curve = [line(a.real, a.imag, b.real, b.imag, "DOORS") for a, b in pairwise(steps)]
    walls = outlines((SHELL | PARTITION) - DOOR_GAP)
    design = recognised(*walls, *curve, line(330, 100, 420, 100, "DOORS"))
    assert ([each["asset"]["id"] for each, _ in openings(design)], design["lines"]) == (
        ["door"],
        [],
    )


def test_stair_treads_on_the_wall_layer_stay_lines():
    treads = [line(x, 20, x, 120, "WALLS") for x in range(45, 271, 25)]
    design = recognised(*outlines(SHELL), *treads, line(20, 120, 270, 120, "WALLS"))
    assert (sizes(design), len(design["walls"]), len(design["lines"])) == ([24], 4, 11)


def test_walls_may_be_only_fills():
    bars = [(0, 0, 640, 20), (0, 420, 640, 440), (0, 0, 20, 440), (620, 0, 640, 440)]
    names = ("X1", "Y1", "X2", "Y2", "X3", "Y3", "X4", "Y4")
    fills = [dict(zip(names, (a, b, c, b, a, d, c, d), strict=True)) for a, b, c, d in bars]
    assert sizes(recognised(*({**fill, "Layer": "WALLS"} for fill in fills))) == [24]


@pytest.mark.parametrize("tag", ["DWN", "D12", "W-3", "24 m2"])
def test_a_tag_is_no_name(tag):
    texts = [{"X": 300, "Y": 200, "Height": 12, "Content": "PN 01"}]
    texts.append({"X": 100, "Y": 100, "Height": 20, "Content": tag})
    assert recognised(*outlines(SHELL), *texts)["areas"][0]["customName"] == "PN 01"
