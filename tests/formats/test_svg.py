import json
import re
from itertools import pairwise
from xml.etree import ElementTree

import pytest
import shapely

from collab.plan.assets import Catalogue
from collab.plan.blank import new_design, new_floor, new_project, new_wall
from collab.plan.kinds import DESIGN
from tests.support.cad_files import house_project, label, plan, read, write
from tests.support.plans import door


def drawn(project):
    return ElementTree.fromstring(write(plan(project), "svg"))


def with_design(**lists):
    project = house_project()
    project["floors"][0]["designs"][0].update(lists)
    return project


def rings(root, group):
    return [
        [tuple(map(float, point)) for point in re.findall(r"(-?[\d.]+) (-?[\d.]+)", ring)]
        for path in root.iterfind(f"*[@id='{group}']/{{*}}path")
        for ring in path.get("d").split("M")[1:]
    ]


def texts(root, group):
    return [text.text for text in root.iterfind(f"*[@id='{group}']/{{*}}text")]


def test_walls_are_joined_and_their_openings_cut_out():
    solid = shapely.Polygon()
    for ring in rings(drawn(house_project()), "walls"):
        solid ^= shapely.Polygon(ring)
    assert solid.bounds == (-10, -10, 610, 310)
    assert solid.area == pytest.approx(620 * 320 - (380 + 180) * 280 - (120 + 80) * 20)


@pytest.mark.parametrize(
    ("mirrored", "leaf"),
    [
        ([0, 0], [(410, 110), (490, 110)]),
        ([1, 0], [(410, 190), (490, 190)]),
        ([0, 1], [(390, 110), (310, 110)]),
    ],
)
def test_a_door_has_its_hinge_and_side(mirrored, leaf):
    project = house_project()
    project["floors"][0]["designs"][0]["walls"][4]["openings"][0]["mirrored"] = mirrored
    assert leaf in rings(drawn(project), "openings")


def test_a_window_follows_a_curved_wall():
    project = house_project()
    wall = project["floors"][0]["designs"][0]["walls"][0]
    wall["c"], wall["openings"][0]["t"] = {"x": 300, "y": -200}, 0.5
    outer_face = rings(drawn(project), "openings")[0]
    assert min(y for _, y in outer_face) == pytest.approx(-110, abs=0.1)
    assert outer_face[0][1] > -108


def test_an_opening_lies_at_the_parameter_of_a_curve_and_has_its_width_along_it():
    project = house_project()
    wall = project["floors"][0]["designs"][0]["walls"][0]
    wall["c"] = {"x": 0, "y": -400}
    faces = rings(drawn(project), "openings")[0:4:3]
    middle = shapely.LineString(
        [((x + u) / 2, (y + v) / 2) for (x, y), (u, v) in zip(*faces, strict=True)]
    )
    # At t = 1/4: 9/16 of a, 6/16 of the control point and 1/16 of b.
    assert middle.interpolate(0.5, normalized=True).coords[0] == pytest.approx((37.5, -150), abs=1)
    assert middle.length == pytest.approx(120, abs=0.5)


def test_an_item_is_turned_clockwise_about_its_centre():
    outline, pillow, *_ = map(shapely.MultiPoint, rings(drawn(house_project()), "items"))
    assert outline.bounds == (20, 70, 220, 230)
    assert pillow.centroid.x > 180


def test_every_built_in_item_stays_within_its_size():
    for asset in (each for each in Catalogue() if "height" in each):
        size = {name: asset[name] for name in ("width", "height", "z_height")}
        item = {"refid": asset["id"], "x": 0, "y": 0, "z": 0, "rotation": 0, **size}
        points = [p for ring in rings(drawn(with_design(items=[item])), "items") for p in ring]
        assert shapely.MultiPoint(points).bounds[2:] == (size["width"] / 2, size["height"] / 2)


def test_rooms_and_dimensions_are_captioned_in_the_plans_units():
    project = house_project()
    assert texts(drawn(project), "names") == ["Bedroom", "10.6 m²", "5.0 m²"]
    assert texts(drawn(project), "dimensions") == ["6.00 m"]
    project["settings"]["useMetric"] = False
    assert texts(drawn(project), "names")[1] == "115 ft²"
    assert texts(drawn(project), "dimensions") == ["19′ 8″"]


@pytest.mark.parametrize("length", [50, 900, 4000, 300_000])
def test_the_sheet_is_true_to_its_scale_and_fits_a4(length):
    root = drawn(with_design(walls=[new_wall((0, 0), (length, length / 3))]))
    left, _, width, _ = map(float, root.get("viewBox").split())
    paper = [float(root.get(side).removesuffix("mm")) for side in ("width", "height")]
    scale = int(texts(root, "title")[1].partition("1:")[2])
    assert width * 10 / paper[0] == pytest.approx(scale, rel=1e-3)
    assert left < 0 < length < left + width
    assert max(paper) <= 277
    assert min(paper) <= 190


def square(low, high):
    corners = [(low, low), (high, low), (high, high), (low, high)]
    return [new_wall(a, b) for a, b in pairwise([*corners, corners[0]])]


def test_a_room_is_named_beside_its_island_and_painted_under_it():
    project = plan(with_design(walls=square(0, 900) + square(300, 600), areas=[])).persistent
    areas = project["floors"][0]["designs"][0]["areas"]
    areas.sort(key=lambda area: -area["poly"][0]["x"])
    areas[0].update(customName="Lift", color="#ffffff")
    areas[1].update(customName="Lobby", color="#ff0000")
    root = drawn(project)
    fills = [path.attrib for path in root.iterfind("*[@id='areas']/{*}path")]
    assert [(f["fill"], "fill-opacity" in f) for f in fills] == [
        ("#ff7373", False),
        ("#ffffff", False),
    ]
    on_paper = next(text for text in root.iterfind(".//{*}text") if text.text == "Lobby")
    entities = json.loads(write(plan(project), "dxf-json"))["Entities"]
    in_cad = next(entity for entity in entities if entity.get("Content") == "Lobby")
    floor = shapely.box(50, 50, 850, 850) - shapely.box(250, 250, 650, 650)
    assert floor.contains(shapely.Point(float(on_paper.get("x")), float(on_paper.get("y"))))
    assert floor.contains(shapely.Point(in_cad["X"] / 10, -in_cad["Y"] / 10))


def test_a_plan_on_a_map_grid_is_drawn_near_the_origin():
    def sheet(low):
        lists = {name: [] for name in DESIGN.lists} | {"walls": square(low, low + 400)}
        return ElementTree.tostring(drawn(with_design(**lists)))

    assert sheet(660_000_000) == sheet(0)


def test_an_empty_cellar_is_only_drawn_when_asked_for():
    project = house_project()
    project["floors"].insert(0, new_floor(9, "Cellar", [new_design(9, "Empty")], level=-1))
    assert "Bedroom" in texts(drawn(project), "names")
    assert b"Nothing drawn yet" in write(plan(project), "svg", floor=0)


def test_text_stays_text():
    hostile = '</text><script>alert("&amp;")</script>]]>'
    project = with_design(
        labels=[label(f"{hostile}\x00\x1b\ufffe\nnext", fontColor='"/><script/>')]
    )
    project["name"] = project["floors"][0]["designs"][0]["areas"][0]["customName"] = hostile
    root = drawn(project)
    assert texts(root, "labels") == [hostile, "next"]
    assert texts(root, "names")[0] == hostile
    assert root.find(".//{*}script") is None


@pytest.mark.parametrize("floors", [None, []])
def test_an_empty_plan_is_still_a_picture(floors):
    assert texts(drawn(new_project("New", floors)), "hint") == ["Nothing drawn yet"]


def test_real_floors_are_drawn(corpus):
    for path in sorted((corpus / "floorplanner").glob("*.fml"))[::3]:
        revision, _ = read(path.read_bytes())
        for index, floor in enumerate(revision.state["floors"]):
            root = ElementTree.fromstring(write(revision, "svg", floor=index))
            assert len(rings(root, "areas")) == len(floor["designs"][0]["areas"])


def test_a_corner_whose_outline_folds_over_is_drawn():
    corners = [(192.5, -157.5), (192.5, 92.5), (64, 722), (912.5, 92.5), (912.5, -537.5)]
    walls = [new_wall(a, b, 15) for a, b in pairwise(corners)]
    walls[1]["openings"] = [door(0.098057296, width=98)]
    assert len(rings(drawn(with_design(walls=walls)), "walls")) >= 2
