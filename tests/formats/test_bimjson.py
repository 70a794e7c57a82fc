"""Every expected figure is worked out from the specification: metres, radians and y up."""

import io
import json
import math
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from shapely import Polygon

from collab import formats
from collab.errors import BadFile, NotFound, TooLarge
from collab.formats import bimjson
from collab.formats.base import Options
from collab.limits import Limits
from collab.plan.blank import new_design, new_floor, new_project, new_wall
from collab.plan.revision import Revision
from tests.support.conversions import design, export, load, warned
from tests.support.mutations import is_finite, mutated

FORMAT = "bimjson"
SQUARE = [[0, 0], [4, 0], [4, 2], [0, 2]]
LINK = {"type": "file", "name": "Manual", "url": "https://example.com/manual.pdf"}


def at(x=0, y=0, z=0, angle=0, **more):
    return {"angle": angle, "x": x, "y": y, "z": z, **more}


def space(profile, **members):
    geometry = {"type": "polygon", "profile": profile}
    return {
        "space_id": "room",
        "floor_id": "ground",
        "placement": at(),
        "geometry": geometry,
        **members,
    }


def clinic():
    bay = {"center": [4, 1], "start_index": 1, "is_anticlockwise": True}
    profile = {
        "points": SQUARE,
        "arcs": [bay],
        "holes": [{"points": [[1, 0.5], [2, 0.5], [2, 1.5]]}],
    }
    slab = {
        "slab_id": "slab",
        "placement": at(z=-0.1),
        "geometry": {
            "type": "polygon",
            "profiles": [{"points": SQUARE}, {"points": [[5, 0], [6, 0], [6, 1]]}],
        },
        "extrusion": -0.3,
    }

    def floor(id, elevation, slabs):
        sizes = {"elevation_to_building": elevation, "height": 3}
        return {
            "floor_id": id,
            "name": id,
            "is_ground_floor": id == "ground",
            **sizes,
            "slabs": slabs,
        }

    return {
        "sites": [
            {
                "site_id": "plot",
                "name": "Plot",
                "placement": {"angle": 90, "longitude": 5.1, "latitude": 52.1, "altitude": 3},
                "geometry": {"type": "polygon", "profile": {"points": [[0, 0], [30, 0], [30, 20]]}},
            }
        ],
        "buildings": [
            {
                "building_id": "clinic",
                "site_id": "plot",
                "name": "Clinic",
                "placement": at(-5, 10, angle=math.pi),
                "floors": [floor("cellar", -3.2, []), floor("ground", 0.2, [slab])],
                "links": [LINK],
            }
        ],
        "spaces": [
            space(
                profile,
                name="Café",
                height=2.6,
                placement=at(10, 5, 0.5, math.pi / 2),
                zones=[{"zone_id": "z", "zone_name": "Public"}],
            )
        ],
        "components": [
            {
                "component_id": "wc",
                "parent_id": "room",
                "width": 0.4,
                "depth": 0.7,
                "height": 0.8,
                "placement": at(9.5, 5.5, 0.1, -math.pi / 6, mirror_y=True),
                "systems": [{"system_name": "Drainage"}],
                "component_type": {"type_id": "t"},
                "links": [LINK],
            }
        ],
        "types": [{"type_id": "t", "name": "Compact WC", "manufacturer": "Acme"}],
    }


def corners(surface):
    return [(round(point["x"], 3), round(point["y"], 3)) for point in surface["poly"]]


def square_metres(surface):
    return Polygon(corners(surface)).area / 1e4


def with_role(state, role, floor=1):
    return [s for s in design(state, floor)["surfaces"] if s[FORMAT]["role"] == role]


def as_plan(file):
    return json.loads(
        json.dumps(Revision.of(formats.read(json.dumps(file).encode())[0]).persistent)
    )


def zipped(files, method=zipfile.ZIP_DEFLATED):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", method) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return stream.getvalue()


def test_floors_count_from_the_ground_floor():
    state, warnings = load(clinic())
    assert [(f["name"], f["level"], f["height"]) for f in state["floors"]] == [
        ("cellar", -1, 300),
        ("ground", 0, 300),
    ]
    assert (state["name"], state["settings"]["northArrowRotation"]) == ("Clinic", 180)
    assert warnings == ["a component's asset was chosen by the name of its type (at /components/0)"]


def test_a_space_is_turned_moved_and_flipped_with_its_arc_and_hole():
    state, _ = load(clinic())
    [room], [hole] = with_role(state, "space"), with_role(state, "hole")
    assert (room["customName"], room["poly"][0]["z"]) == ("Café", 50)
    assert {(1000, -500), (1000, -900), (900, -1000), (800, -900), (800, -500)} <= set(
        corners(room)
    )
    assert square_metres(room) == pytest.approx(8 + math.pi / 2, rel=2e-4)
    assert hole["isCutout"]
    assert corners(hole) == [(950, -600), (950, -700), (850, -700)]


def test_slabs_and_the_site_are_drawn_in_the_buildings_coordinates():
    state, _ = load(clinic())
    assert [square_metres(slab) for slab in with_role(state, "slab")] == [8, 0.5]
    [site] = with_role(state, "site")
    assert corners(site) == [(-500, -1000), (-500, 2000), (1500, 2000)]


def test_a_second_building_is_placed_relative_to_the_first():
    file = clinic()
    annex = {"building_id": "annex", "site_id": "plot", "placement": at(-15, 10, angle=math.pi / 2)}
    file["buildings"].append(annex)
    file["floors"] = [{"floor_id": "shed", "building_id": "annex"}]
    file["spaces"].append(space({"points": SQUARE}, space_id="store", floor_id="shed"))
    [store] = with_role(load(file)[0], "space", 2)
    assert corners(store) == [(1000, 0), (1000, 400), (1200, 400), (1200, 0)]
    written, _ = export(file, FORMAT)
    assert written["spaces"] == file["spaces"]
    assert [floor["floor_id"] for floor in written["buildings"][1]["floors"]] == ["shed"]


@pytest.mark.parametrize(
    ("index", "anticlockwise", "size"),
    [
        (1, True, 8 + math.pi / 2),
        (2, True, 8 + math.pi / 2),
        (1, False, 8 - math.pi / 2),
        (0, True, 8),
    ],
)
def test_an_arc_takes_the_edge_that_fits_its_centre(index, anticlockwise, size):
    # The far side of a rectangle fits a centre too, so this one has a slanted side there.
    arc = {"center": [4, 1], "start_index": index, "is_anticlockwise": anticlockwise}
    profile = {"points": [[-1, 0], [4, 0], [4, 2], [1, 2]], "arcs": [arc]}
    state, warnings = load({"spaces": [space(profile)]})
    assert square_metres(design(state)["surfaces"][0]) == pytest.approx(size, rel=2e-4)
    assert warned(warnings, "stays straight") == (size == 8)


def test_a_component_becomes_an_item():
    [item] = design(load(clinic())[0], 1)["items"]
    members = ("x", "y", "z", "width", "height", "z_height", "rotation")
    assert [item[name] for name in members] == pytest.approx([950, -550, 10, 40, 70, 80, 30])
    assert (item["asset"]["id"], item["mirrored"]) == ("toilet", [1, 0])


def test_parts_of_components_find_their_floor_and_loops_do_not_hang():
    file = clinic()
    parents = {"seat": "wc", "hinge": "seat", "egg": "hen", "hen": "egg"}
    file["components"][:0] = [{"component_id": id, "parent_id": p} for id, p in parents.items()]
    state, warnings = load(file)
    assert [len(design(state, floor)["items"]) for floor in (0, 1)] == [2, 3]
    assert warned(warnings, "in no known space")
    written = export(file, FORMAT)[0]["components"]
    assert {c["component_id"]: c["parent_id"] for c in written} == {**parents, "wc": "room"}


@pytest.mark.parametrize("root", bimjson.ROOTS)
def test_any_one_root_is_a_plan_and_comes_back(root):
    file = {root: clinic()[root]}
    assert not warned(load(file)[1], "kept as it is")
    assert export(file, FORMAT)[0][root] == file[root]


def test_everything_comes_back():
    file = {**clinic(), "exported_by": "a tool"}
    file["spaces"].append({"space_id": "spot", "floor_id": "ground", "geometry": {"type": "point"}})
    assert export(file, FORMAT) == (file, [])


def test_edits_win_over_what_was_kept():
    project = as_plan(clinic())
    [room], [item] = with_role(project, "space"), design(project, 1)["items"]
    project["name"], project["floors"][0]["height"], room["customName"] = "Surgery", 350, "Bar"
    for point in room["poly"]:
        point["y"] -= 100
    design(project, 1)["surfaces"].append(
        {"poly": [{"x": x, "y": y} for x, y in [(0, 0), (90, 0), (0, 90)]]}
    )
    item.update(x=20, y=30, rotation=270, mirrored=[0, 0], width=50, refid="sofa")
    file, _ = export(project, FORMAT)
    [building], [bar, drawn], [component] = file["buildings"], file["spaces"], file["components"]
    elevations = [floor["elevation_to_building"] for floor in building["floors"][:2]]
    assert (building["name"], elevations) == ("Surgery", [-3.7, 0.2]), "the cellar got deeper"
    assert (bar["name"], bar["zones"]) == ("Bar", clinic()["spaces"][0]["zones"])
    profile = bar["geometry"]["profile"]
    assert profile["points"][:2] == [[1, 0], [5, 0]]
    assert {(*arc["center"], arc["is_anticlockwise"]) for arc in profile["arcs"]} == {(5, 1, True)}
    assert square_metres(with_role(load(file)[0], "space")[0]) == pytest.approx(
        square_metres(room), rel=1e-4
    )
    assert component["placement"] == pytest.approx(at(0.2, -0.3, 0.1, math.pi / 2, mirror_y=False))
    assert (component["parent_id"], component["width"]) == (drawn["space_id"], 0.5)
    assert (component["component_id"], component["component_type"]["name"]) == ("wc", "Sofa")


def test_a_copied_surface_is_another_space_and_a_removed_one_is_gone():
    project = as_plan(clinic())
    surfaces = design(project, 1)["surfaces"]
    surfaces.append(with_role(project, "space")[0])
    surfaces.remove(with_role(project, "hole")[0])
    spaces = export(project, FORMAT)[0]["spaces"]
    assert len({each["space_id"] for each in spaces}) == 2
    assert "holes" not in spaces[0]["geometry"]["profile"]


def house():
    """Two rooms of 3.9 by 2.9 m; the east one has a sofa and a walled shaft."""
    outer = [(0, 0), (800, 0), (800, 300), (0, 300)]
    shaft = [(700, 100), (750, 100), (750, 150), (700, 150)]
    walls = [new_wall(ring[n - 1], ring[n]) for ring in (outer, shaft) for n in range(4)]
    door = {"type": "door", "refid": "door", "width": 80, "z": 0, "z_height": 200, "t": 0.25}
    walls.append(new_wall((400, 0), (400, 300), openings=[{**door, "mirrored": [0, 1]}]))
    sofa = {"refid": "sofa", "x": 500, "y": 200, "z": 0, "width": 200, "height": 90, "z_height": 80}
    items = [{**sofa, "rotation": 90}]
    return new_project(
        "House", [new_floor(0, "Ground", [new_design(1, "A", walls=walls, items=items)])]
    )


def net_size(space):
    return sum(
        Polygon(profile["points"], [hole["points"] for hole in profile.get("holes", [])]).area
        for profile in space["geometry"]["profiles"]
    )


def test_areas_become_spaces_that_hold_the_items_and_openings():
    file, warnings = export(house(), FORMAT)
    shaft, east, west = sorted(file["spaces"], key=net_size)
    assert [net_size(each) for each in (shaft, east, west)] == pytest.approx(
        [0.16, 11.31 - 0.36, 11.31]
    )
    assert sorted(west["geometry"]["profiles"][0]["points"]) == [
        [0.05, -2.95],
        [0.05, -0.05],
        [3.95, -2.95],
        [3.95, -0.05],
    ]
    assert west["floor_id"] == file["buildings"][0]["floors"][0]["floor_id"]
    assert file["buildings"][0]["site_id"] == file["sites"][0]["site_id"]
    sofa, door = file["components"]
    assert (sofa["parent_id"], door["parent_id"]) == (east["space_id"], west["space_id"])
    assert sofa["placement"] == pytest.approx(at(5, -2, 0, 1.5 * math.pi, mirror_y=False))
    assert door["placement"] == pytest.approx(at(4, -0.75, 0, math.pi / 2, mirror_y=True))
    assert [(c["width"], c["depth"], c["height"]) for c in (sofa, door)] == [
        (2, 0.9, 0.8),
        (0.8, 0.1, 2),
    ]
    assert file["types"] == [sofa["component_type"], door["component_type"]]
    assert warned(warnings, "walls were left out")
    assert [item["asset"]["id"] for item in design(load(file)[0])["items"]] == ["sofa", "door"]


def test_root_objects_agree_on_ids():
    root, _ = formats.read(json.dumps(house()).encode())
    whole = json.loads(formats.write(Revision.of(root), FORMAT).data)
    for name in bimjson.ROOTS:
        assert bimjson.root_object(Revision.of(root), name) == {name: whole[name]}
    with pytest.raises(NotFound):
        bimjson.root_object(Revision.of(root), "walls")


def test_a_zip_of_files_as_people_save_them():
    encodings = ["utf-8-sig", "utf-16", "cp1252", "utf-16-le", "utf-8"]
    files = {
        f"export/{name}.txt": json.dumps({name: clinic()[name]}, ensure_ascii=False, indent=1)
        .replace("\n", "\r\n")
        .encode(encoding)
        for name, encoding in zip(bimjson.ROOTS, encodings, strict=True)
    }
    junk = {
        "export/": b"",
        "__MACOSX/export/._sites.json": b"\0\5",
        "photo.jpg": b"\xff\xd8\xff\xe0",
    }
    data = zipped({**files, **junk, "again.json": files["export/types.txt"]})
    assert export(data, FORMAT)[0] == clinic()
    assert "a file that holds no BIMJSON was skipped (at photo.jpg)" in load(data)[1]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (zipped({}), "no file in the zip"),
        (zipped({"a.json": '{"spaces": [{"na'}), "a.json: the file is cut off at line 1"),
        (zipped({"a.json": ""}), "a.json: the file is empty"),
        (zipped({"a.json": '{"spaces": [7]}'}), "a.json: /spaces/0: expected object"),
        (zipped({"a.json": json.dumps(clinic())})[:-30], "cut off or damaged"),
        (zipped({"a.json": "{}"}, zipfile.ZIP_BZIP2), "stored and deflated"),
        ({"type": "FeatureCollection", "features": []}, "GeoJSON, as in the later edition"),
        ({"spaces": [space({"points": [[0, "far"]]})]}, "/spaces/0/geometry/profile/points/0/1"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_refused_with_cause_and_place(data, words):
    with pytest.raises(BadFile, match=words):
        load(data)


def test_what_unpacks_past_the_limits_is_refused():
    options = Options(limits=Limits(upload_bytes=100_000, plan_bytes=100_000))
    with pytest.raises(TooLarge, match="unpack"):
        load(zipped(dict.fromkeys("ab", " " * 60000)), options=options)
    disc = {"points": [[1, 0]], "arcs": [{"center": [0, 0], "start_index": 0}]}
    with pytest.raises(TooLarge, match="a plan may have"):
        load({"spaces": [space(disc, space_id=n) for n in range(100)]}, options=options)


def test_a_zip_that_understates_its_size_is_not_unpacked():
    data = zipped({"a.json": " " * 1_000_000})
    data = data.replace((1_000_000).to_bytes(4, "little"), (10).to_bytes(4, "little"))
    with pytest.raises(BadFile, match="damaged"):
        load(data)


def test_the_real_files_come_back_alone_and_together(corpus):
    files = {path.name: path.read_bytes() for path in (corpus / "bimjson").glob("*.json")}
    together = {name: value for data in files.values() for name, value in json.loads(data).items()}
    assert export(zipped(files), FORMAT)[0] == together
    for data in files.values():
        assert not warned(load(data)[1], "kept as it is")
        assert json.loads(data).items() <= export(data, FORMAT)[0].items()


def test_real_plans_give_a_space_of_the_same_size_for_each_area(corpus):
    paths = sorted((corpus / "floorplanner").glob("*.fml"))
    assert paths
    for path in paths:
        revision = Revision.of(formats.read(path.read_bytes())[0])
        data = formats.write(revision, FORMAT).data
        designs = [floor["designs"][0] for floor in revision.state["floors"]]
        sizes = sorted(area["size_m2"] for each in designs for area in each["areas"])
        assert sorted(map(net_size, json.loads(data)["spaces"])) == pytest.approx(sizes, rel=0.005)
        assert not warned(load(data)[1], "kept as it is"), path.name


def check_is_refused_or_ordinary(data):
    try:
        root, warnings = formats.read(data, FORMAT)
    except (BadFile, TooLarge):
        return
    assert is_finite(root)
    assert not warned(warnings, "kept as it is")
    formats.write(Revision.of(root), FORMAT)


@settings(max_examples=400)
@given(mutated([clinic()]))
def test_a_damaged_file_is_refused_or_gives_an_ordinary_plan(file):
    check_is_refused_or_ordinary(json.dumps(file).encode())


@settings(max_examples=200)
@given(st.lists(st.tuples(st.integers(-150, 60), st.integers(0, 255)), min_size=1, max_size=3))
def test_a_damaged_zip_is_refused_or_gives_an_ordinary_plan(changes):
    data = bytearray(zipped({"all.json": json.dumps(clinic())}))
    for index, byte in changes:
        data[index] = byte
    check_is_refused_or_ordinary(bytes(data))


@settings(max_examples=200)
@given(st.deferred(lambda: mutated([as_plan(clinic()), as_plan(house())])))
def test_a_plan_with_any_quirks_is_written(project):
    try:
        root, _ = formats.read(json.dumps(project).encode(), "fml")
    except (BadFile, TooLarge):
        return
    assert set(json.loads(formats.write(Revision.of(root), FORMAT).data)) >= set(bimjson.ROOTS)
