"""Entities of DXF JSON. A drawing's mm, y up, become the plan's cm, y down."""

import json
import math

import pytest
import shapely

from collab.errors import BadFile, BadMessage
from collab.plan.blank import CREDIT
from tests.support.cad_files import design_of, drawing, extent, insert, line, read, write, xy


def arc(start, end, **more):
    return {
        "CenterX": 1000,
        "CenterY": 2000,
        "Radius": 500,
        "StartAngle": start,
        "EndAngle": end,
        **more,
    }


def text(content, **more):
    return {"Type": "TEXT", "X": 1000, "Y": 2000, "Height": 144, "Content": content, **more}


def polyline(*vertices, closed=False):
    points = [dict(zip(("X", "Y", "Bulge"), vertex, strict=False)) for vertex in vertices]
    return {"Type": "LWPOLYLINE", "Closed": closed, "Vertices": points}


def solid(*corners):
    return {
        f"{axis}{n}": v for n, c in enumerate(corners, 1) for axis, v in zip("XY", c, strict=True)
    }


def test_a_line_is_in_centimetres_with_y_turned_over():
    revision, _ = read(drawing(line(100, 200, 4000, 3000, Color=1, LineType="DASHED")))
    [found] = revision.state["floors"][0]["designs"][0]["lines"]
    assert (xy(found["a"]), xy(found["b"])) == ((10, -20), (400, -300))
    assert (found["color"], found["type"]) == ("#ff0000", "dashed_line")
    assert revision.persistent["credit"] == CREDIT


@pytest.mark.parametrize(
    ("entity", "expected"),
    [
        ({"CenterX": 1000, "CenterY": 2000, "Radius": 500}, (50, -250, 150, -150)),
        (arc(0, 90, Type="ARC"), (100, -250, 150, -200)),
        (arc(90, 0, Type="ARC"), (50, -250, 150, -150)),
        (arc(90, 0), (100, -250, 150, -200)),
        (arc(-90, 0), (100, -200, 150, -150)),
        (arc(360, 450), (100, -250, 150, -200)),
        (polyline((0, 0, 1), (2000, 0)), (0, 0, 200, 100)),
        (polyline((0, 0, -1), (2000, 0)), (0, -100, 200, 0)),
        (polyline((0, 0), (2000, 0, 1), closed=True), (0, -100, 200, 0)),
        (polyline((0, 0, 0.5), (2000, 0)), (0, 0, 200, 50)),
        ({"X": 1000, "Y": 500}, (98, -52, 102, -48)),
    ],
)
def test_a_shape_covers_what_the_specification_says(entity, expected):
    assert extent(design_of(drawing(entity))) == pytest.approx(expected, abs=0.3)


def test_an_ellipse_follows_its_major_axis():
    axes = {"MajorAxisX": 0, "MajorAxisY": 2000, "MinorRatio": 0.25}
    half = {"CenterX": 0, "CenterY": 0, **axes, "StartParam": 0, "EndParam": math.pi}
    assert extent(design_of(drawing(half))) == pytest.approx((-50, -200, 0, 200), abs=0.01)
    whole = {**half, "EndParam": 6.283185307}
    assert extent(design_of(drawing(whole))) == pytest.approx((-50, -200, 50, 200), abs=0.01)


@pytest.mark.parametrize("order", [(0, 1, 3, 2), (0, 1, 2, 3), (0, 2, 1, 3)])
def test_a_solid_never_crosses_itself(order):
    corners = [(0, 0), (2000, 0), (2000, 1000), (0, 1000)]
    [surface] = design_of(drawing(solid(*(corners[i] for i in order))))["surfaces"]
    assert shapely.Polygon(map(xy, surface["poly"])).area == 200 * 100


def test_a_solid_may_be_a_triangle():
    [surface] = design_of(drawing(solid((0, 0), (100, 0), (50, 100), (50, 100))))["surfaces"]
    assert list(map(xy, surface["poly"])) == [(0, 0), (10, 0), (5, -10)]


def test_a_text_rises_from_its_insertion_point():
    [label] = design_of(drawing(text("\\U+548C\\U+5BA4", Rotation=90)))["labels"]
    assert (label["text"], label["fontSize"], label["rotation"]) == ("和室", 20, -90)
    # The label is placed by its centre: one square character up, half a capital to the left.
    assert xy(label) == pytest.approx((100 - 7.2, -200 - 20))


@pytest.mark.parametrize(
    ("entity", "expected"),
    [
        (text("90%%d \\U+D83D\\U+DE00"), "90° 😀"),
        (text("{\\fArial|b1;Hall}\\P\\H2x;12\\~m\\U+00B2", Type="MTEXT"), "Hall\n12 m²"),
        (text("a\\\\U+0041 \\U+007B", Type="MTEXT"), "a\\U+0041 {"),
        (text("four word long rows " * 2, Type="MTEXT", Width=1200), "four word\nlong rows\n" * 2),
    ],
)
def test_codes_in_text_are_resolved(entity, expected):
    assert design_of(drawing(entity))["labels"][0]["text"] == expected.strip()


def test_nested_inserts_scale_then_turn_then_move_about_the_base_point():
    blocks = [
        {"Name": "Inner", "BaseX": 100, "Entities": [line(100, 0, 200, 50)]},
        {"Name": "Outer", "Entities": [insert("INNER", 1000, 0, ScaleX=2, ScaleY=-1)]},
    ]
    [found] = design_of(drawing(insert("Outer", 0, 500, Rotation=90), blocks=blocks))["lines"]
    assert (*xy(found["a"]), *xy(found["b"])) == pytest.approx((0, -150, 5, -170))


def test_colours_come_from_the_entity_its_layer_or_its_insert():
    parts = [line(0, 0, 9, 0, Color=0), line(0, 0, 9, 0), line(0, 0, 9, 0, "Green", Color=256)]
    entities = insert("B", Layer="Blue", Color=1), line(0, 0, 9, 0, Color=7)
    layers = [{"Name": "Blue", "Color": 5}, {"Name": "Green", "Color": 3}]
    design = design_of(drawing(*entities, layers=layers, blocks=[{"Name": "B", "Entities": parts}]))
    assert [(each["color"], each["dxf"]["layer"]) for each in design["lines"]] == [
        ("#ff0000", "Blue"),
        ("#0000ff", "Blue"),
        ("#00ff00", "Green"),
        ("#000000", "0"),
    ]


def test_a_frozen_layer_is_not_shown_but_comes_back():
    revision, warnings = read(
        drawing(line(0, 0, 9, 0, "Ice"), layers=[{"Name": "Ice", "Frozen": True}])
    )
    assert revision.state["floors"][0]["designs"][0]["lines"] == []
    assert "frozen" in warnings[0]
    assert json.loads(write(revision, "dxf-json"))["Entities"] == [line(0, 0, 9, 0, "Ice")]


def test_null_lists_are_an_empty_drawing():
    revision, warnings = read({"Layers": None, "Entities": None, "Blocks": None})
    assert len(revision.state["floors"]) == 1
    assert warnings == []


@pytest.mark.parametrize(
    ("options", "length"),
    [({"scale": 100}, 370), ({"units": "m"}, 3700), ({"units": "in", "scale": 2}, 187.96)],
)
def test_units_and_scale_multiply(options, length):
    assert extent(design_of(drawing(line(0, 0, 37, 0)), **options))[2] == pytest.approx(length)


@pytest.mark.parametrize(("length", "option"), [(370, "--scale"), (9_000_000, "--units")])
def test_an_implausible_size_names_the_option(length, option):
    assert option in " ".join(read(drawing(line(0, 0, length, 0)))[1])
    assert option not in " ".join(read(drawing(line(0, 0, 9000, 0)))[1])


@pytest.mark.parametrize("options", [{"units": "px"}, {"scale": 0}, {"scale": math.nan}])
def test_a_bad_option_is_refused(options):
    with pytest.raises(BadMessage, match=next(iter(options))):
        read(drawing(), **options)


def test_a_drawing_on_a_map_grid_is_moved_to_the_origin_and_back():
    far = line(5e11, 6e11, 5e11 + 4000, 6e11)
    revision, warnings = read(drawing(far))
    assert max(map(abs, extent(revision.state["floors"][0]["designs"][0]))) <= 400
    assert "far from the origin" in warnings[0]
    assert json.loads(write(revision, "dxf-json"))["Entities"] == [far]


def test_one_bad_entity_does_not_lose_the_drawing():
    revision, warnings = read(
        drawing(line(0, 0, "x", 0), {"Type": "RAY"}, insert("?"), line(0, 0, 9000, 0))
    )
    assert len(revision.state["floors"][0]["designs"][0]["lines"]) == 1
    assert "/Entities/0" in warnings[0]
    assert "X2" in warnings[0]
    assert "RAY" in warnings[1]
    assert "does not define" in warnings[2]


@pytest.mark.parametrize(
    ("document", "place"),
    [
        ({"Entities": 3}, "/Entities"),
        (drawing(7), "/Entities/0"),
        (drawing({}), "/Entities/0"),
        (drawing(layers=[{}]), "/Layers/0"),
    ],
)
def test_a_wrong_shape_is_refused_with_its_place(document, place):
    with pytest.raises(BadFile, match=place):
        read(document)


def test_real_drawings_have_their_size_at_their_scale(corpus):
    for name in ("wooden_house", "apartment_floor"):
        data = (corpus / "dxf-json" / f"{name}.json").read_bytes()
        revision, warnings = read(data)
        assert "read in mm at 1:100" in " ".join(warnings)
        revision, _ = read(data, scale=100, wall_layers=("none",))
        exported = json.loads(write(revision, "dxf-json"))["Entities"]
        assert len(exported) == pytest.approx(len(json.loads(data)["Entities"]), rel=0.01)
    lines = revision.state["floors"][0]["designs"][0]["lines"]
    assert any(math.dist(xy(each["a"]), xy(each["b"])) == pytest.approx(370) for each in lines)
