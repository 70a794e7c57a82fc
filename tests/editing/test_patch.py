import copy
import json

import jsonpatch
import jsonpointer
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from collab import errors
from collab.editing.commands import Patch
from collab.limits import Limits
from collab.plan.values import same
from tests.support.plans import (
    D,
    Desk,
    add,
    door,
    duplicate,
    expect,
    item,
    move,
    project,
    remove,
    replace,
    sizes,
    slide_divider,
    two_rooms,
    wall,
)


@pytest.fixture
def desk():
    desk = Desk()
    yield desk
    assert desk.mirror == desk.state == desk.reloaded()


def refusal(desk, *ops):
    before, rev = desk.state, desk.rev
    with pytest.raises(errors.Refused) as caught:
        desk.patch(*ops)
    assert (desk.state, desk.rev) == (before, rev)
    return caught.value


def under_member(op):
    prefixed = dict(op)
    for name in ("path", "from"):
        if isinstance(op.get(name), str) and op[name][:1] in ("", "/"):
            prefixed[name] = "/case" + op[name]
    return prefixed


def test_every_enabled_case_of_the_json_patch_suite(corpus):
    cases = [
        case
        for file in sorted((corpus / "json-patch").glob("*.json"))
        for case in json.loads(file.read_text())
        if "patch" in case and not case.get("disabled")
    ]
    assert len(cases) > 100
    for case in cases:
        desk, ops = Desk({**project(), "case": case["doc"]}), map(under_member, case["patch"])
        if "error" in case:
            refusal(desk, *ops)
        else:
            desk.patch(*ops)
            assert same(desk.state["case"], case.get("expected", case["doc"])), case
            assert same(desk.mirror, desk.state), case


names = st.sampled_from(["a", "b", "0", "1", "2", "-", "~/", "@a", "key", "asset"])
values = st.recursive(
    st.sampled_from([0, 1, True, None, "a", 1.5]),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(names, inner, max_size=3),
    max_leaves=8,
)


def pointers_in(value, path="/case"):
    yield path
    if isinstance(value, dict | list):
        for name in value if isinstance(value, dict) else range(len(value)):
            yield from pointers_in(value[name], f"{path}/{jsonpointer.escape(str(name))}")


@settings(max_examples=300)
@given(values, st.data())
def test_agrees_with_the_jsonpatch_library(document, data):
    expected, ops, fails = {"case": copy.deepcopy(document)}, [], False
    while len(ops) < 4 and not fails and "case" in expected:
        existing = st.sampled_from(list(pointers_in(expected["case"])))
        paths = existing | st.builds(lambda p, n: f"{p}/{jsonpointer.escape(n)}", existing, names)
        verb = data.draw(st.sampled_from(["add", "remove", "replace", "move", "copy", "test"]))
        op = {"op": verb, "path": data.draw(paths), "from": data.draw(existing)}
        ops.append({**op, "value": data.draw(values)})
        try:
            expected = jsonpatch.apply_patch(expected, ops[-1:])
        except (jsonpatch.JsonPatchException, jsonpointer.JsonPointerException):
            fails = True
    desk = Desk({**project(), "case": document})
    if fails:
        refusal(desk, *ops)
    else:
        desk.patch(*ops)
        assert same(desk.state.get("case", "gone"), expected.get("case", "gone"))
        assert same(desk.mirror, desk.state)
        desk.undo()
        assert same(desk.state["case"], document)


def test_moving_a_wall_resizes_both_rooms_in_one_event(desk):
    keys = [area["key"] for area in desk.design["areas"]]
    desk.patch(*slide_divider(400))
    assert sizes(desk.state) == {"Kitchen": 15.21, "Hall": 11.31}
    assert [area["key"] for area in desk.design["areas"]] == keys
    assert desk.rev == 1


def test_runtime_members_are_never_logged(desk):
    folded = desk.patch(add(f"{D}/walls/-", wall(500, 0, 500, 400, openings=[door()], length=1)))
    for name in (b"asset", b"length", b"size_m2", b"centroid", b'"area"'):
        assert name not in folded.record


def test_a_failing_op_takes_the_earlier_ones_back(desk):
    ops = [*slide_divider(500), remove(f"{D}/walls/0"), remove(f"{D}/items/9")]
    assert refusal(desk, *ops).path == f"{D}/items/9"


def test_a_key_names_its_element_wherever_it_is(desk):
    key = desk.key("items", 2)
    desk.patch(remove(f"{D}/items/0"), add(f"{D}/items/@{key}", item(7, key="new")))
    desk.patch(replace(f"{D}/items/@{key}/x", 1))
    assert [(each["key"], each["x"]) for each in desk.design["items"][1:]] == [("new", 7), (key, 1)]


def test_keys_are_found_after_many_removals_ahead_of_them():
    desk = Desk(project(items=[item(n, key=None) for n in range(200)]))
    last = desk.key("items", 199)
    desk.patch(*[remove(f"{D}/items/0")] * 150, replace(f"{D}/items/@{last}/y", 5))
    assert (desk.design["items"][-1]["x"], desk.design["items"][-1]["y"]) == (199, 5)


def test_copy_makes_new_keys_and_move_and_replace_keep_them(desk):
    divider = desk.design["walls"][4]
    desk.patch(duplicate(f"{D}/walls/4", f"{D}/walls/-"))
    twin = desk.design["walls"][5]
    assert twin["key"] != divider["key"]
    assert twin["openings"][0]["key"] != divider["openings"][0]["key"]
    desk.patch(move(f"{D}/walls/4", f"{D}/walls/0"))
    assert desk.design["walls"][0]["key"] == divider["key"]
    assert desk.design["walls"][0]["openings"] == divider["openings"]
    desk.patch(replace(f"{D}/walls/0", wall(200, 0, 200, 400, key="other")))
    assert desk.design["walls"][0]["key"] == divider["key"]


def test_a_key_in_use_is_replaced_by_a_new_one(desk):
    taken = desk.key("walls", 0)
    desk.patch(add(f"{D}/items/-", item(key=taken)))
    assert desk.key("items", -1) != taken


def test_an_added_wall_gets_its_defaults(desk):
    desk.patch(replace("/floors/0/height", 240), add(f"{D}/walls/-", wall(0, 900, 300, 1300)))
    added = desk.design["walls"][-1]
    assert added["az"] == added["bz"] == {"z": 0, "h": 240}
    assert (added["thickness"], added["balance"], added["openings"]) == (10, 0.5, [])
    assert (added["decor"], added["length"]) == ({"left": None, "right": None}, 500)


def test_items_and_openings_take_their_sizes_from_the_catalogue(desk):
    desk.patch(
        add(f"{D}/items/-", {"asset": {"id": "sofa", "name": "ignored"}, "x": 1, "y": 2}),
        add(f"{D}/walls/0/openings/-", {"refid": "window", "t": 0.2}),
    )
    sofa, window = desk.design["items"][-1], desk.design["walls"][0]["openings"][0]
    assert (sofa["asset"]["name"], sofa["width"], "refid" in sofa) == ("Sofa", 220, False)
    assert (window["type"], window["z"]) == ("window", 90)
    assert desk.persistent["floors"][0]["designs"][0]["items"][-1]["refid"] == "sofa"


@pytest.mark.parametrize(
    ("path", "value"), [("asset", {"id": "x9"}), ("asset/id", "x9"), ("refid", "x9")]
)
def test_an_asset_is_written_by_its_id(desk, path, value):
    desk.patch(replace(f"{D}/items/0/{path}", value))
    assert desk.design["items"][0]["asset"] == {"id": "x9", "missing": True}


def test_decor_has_assets_too(desk):
    desk.patch(replace(f"{D}/walls/0/decor", {"left": {"refid": "oak"}, "right": 0}))
    assert desk.design["walls"][0]["decor"]["left"] == {"asset": {"id": "oak", "missing": True}}


def test_derived_members_can_be_tested_and_copied(desk):
    desk.patch(
        expect(f"{D}/walls/0/length", 700),
        expect(f"{D}/areas/0", desk.design["areas"][0]),
        duplicate(f"{D}/items/0/asset/name", "/favourite"),
    )
    assert desk.state["favourite"] == "Chair"


def test_a_copy_is_independent_of_its_source(desk):
    desk.patch(add("/a", {"n": [1]}), add("/a/n/-", 2), duplicate("/a", "/b"), add("/b/n/-", 3))
    assert (desk.state["a"], desk.state["b"]) == ({"n": [1, 2]}, {"n": [1, 2, 3]})


def test_an_added_design_gets_its_rooms_and_an_id(desk):
    walls = two_rooms()["floors"][0]["designs"][0]["walls"]
    desk.patch(add("/floors/0/designs/-", {"walls": walls}))
    added = desk.state["floors"][0]["designs"][1]
    assert (added["id"], len(added["areas"]), added["labels"]) == (2, 2, [])


def test_a_copied_floor_keeps_its_room_names(desk):
    desk.patch(duplicate("/floors/0", "/floors/0"))
    assert sizes(desk.state) == {"Kitchen": 11.31, "Hall": 15.21}


def test_copies_get_ids_of_their_own_and_moved_elements_keep_theirs():
    source = two_rooms()
    source["floors"][0].update(id=70, cameras=[{"id": 5}])
    desk = Desk(source)
    desk.patch(duplicate(D, "/floors/0/designs/-"), duplicate("/floors/0", "/floors/-"))
    desk.patch(add("/floors/1/cameras/-", desk.state["floors"][0]["cameras"][0]))
    desk.patch(move("/floors/1", "/floors/0"))
    assert [
        (floor["id"], *([each["id"] for each in floor[name]] for name in ("designs", "cameras")))
        for floor in desk.persistent["floors"]
    ] == [(71, [3, 4], [6, 7]), (70, [1, 2], [5])]


def test_a_clone_may_leave_out_an_id_that_its_source_has_as_null():
    source = two_rooms()
    source["floors"][0]["designs"][0]["id"] = None
    desk = Desk(source)
    clone = {name: value for name, value in desk.design.items() if name != "id"}
    desk.patch(add("/floors/0/designs/-", clone))
    assert [design["id"] for design in desk.state["floors"][0]["designs"]] == [None, 1]


def test_an_added_floor_lies_above_the_others(desk):
    desk.patch(replace("/floors/0/level", 1), add("/floors/-", {}))
    assert [floor["level"] for floor in desk.state["floors"]] == [1, 2]


def test_an_area_copied_to_a_surface_leaves_its_derived_members_behind(desk):
    desk.patch(duplicate(f"{D}/areas/0", f"{D}/surfaces/-"))
    stored = desk.persistent["floors"][0]["designs"][0]
    assert stored["surfaces"] == stored["areas"][:1]


def test_an_edited_export_put_back_renames_its_rooms_and_keeps_their_keys(desk):
    keys, file = [desk.key("areas", n) for n in (0, 1)], desk.persistent
    edited = file["floors"][0]["designs"][0]
    edited["areas"][0]["name"] = "Study"
    edited["walls"][4].update(wall(400, 0, 400, 400))
    desk.patch(replace("", file))
    assert sizes(desk.state) == {"Study": 15.21, "Hall": 11.31}
    assert [area["key"] for area in desk.design["areas"]] == keys


def test_a_design_replaced_by_another_takes_its_room_names(desk):
    other = Desk()
    other.patch(*slide_divider(500), replace(f"{D}/areas/0/name", "Studio"))
    desk.patch(replace(D, other.design))
    assert sizes(desk.state) == {"Studio": 19.11, "Hall": 7.41}
    desk.undo()
    assert sizes(desk.state) == {"Kitchen": 11.31, "Hall": 15.21}


def test_replacing_a_design_neither_adds_nor_removes_a_room(desk):
    before = desk.design
    corner = [{"x": x, "y": y} for x, y in [(9, 9), (90, 9), (90, 90)]]
    desk.patch(replace(D, {**before, "areas": [{"name": "Nook", "poly": corner}]}))
    assert desk.design == before


def test_replacing_the_root_logs_only_the_difference(desk):
    state = desk.state
    state["floors"][0]["designs"][0]["items"][1]["x"] = 5
    assert desk.patch(replace("", state)).ops == [replace(f"{D}/items/1/x", 5)]


def test_replacing_all_walls_keeps_the_rooms(desk):
    walls = desk.design["walls"]
    walls[4] = wall(400, 0, 400, 400)
    desk.patch(replace(f"{D}/walls", walls[::-1]))
    assert sizes(desk.state) == {"Kitchen": 15.21, "Hall": 11.31}


def test_a_wall_left_too_short_is_discarded_in_the_same_event(desk):
    desk.patch(replace(f"{D}/walls/4/b/y", 3))
    assert (len(desk.design["walls"]), len(desk.design["areas"]), desk.rev) == (4, 1, 1)
    desk.patch(add(f"{D}/settings", {"minWallLength": 50}), add(f"{D}/walls/-", wall(0, 0, 30, 30)))
    assert len(desk.design["walls"]) == 4


@pytest.mark.parametrize(
    ("op", "code", "path", "words"),
    [
        (replace(f"{D}/walls/3/thickness", "thick"), "invalid", None, 'at least 0, not "thick"'),
        (replace(f"{D}/walls/3/thickness", -1), "invalid", None, "at least 0"),
        (replace(f"{D}/walls/3/thickness", True), "invalid", None, "a number"),
        (replace(f"{D}/walls/3/balance", 1.4), "invalid", None, "from 0 to 1"),
        (replace(f"{D}/walls/3/a/x", 1e300), "invalid", None, "to 1000000000"),
        (replace(f"{D}/walls/3/a/x", 10**400), "invalid", None, "a number"),
        (replace(f"{D}/walls/3/az/h", -5), "invalid", None, "bottom"),
        (replace(f"{D}/walls/3/a", {"x": 1}), "invalid", f"{D}/walls/3/a/y", "required"),
        (add(f"{D}/walls/3/c", "no"), "invalid", None, "an object with x, y or"),
        (remove(f"{D}/walls/3/b"), "invalid", None, "required"),
        (remove(f"{D}/walls"), "invalid", None, "required"),
        (replace(f"{D}/walls", 4), "invalid", None, "a list"),
        (replace(f"{D}/walls/4/openings/0/type", "hatch"), "invalid", None, '"door" or "window"'),
        (replace(f"{D}/walls/4/openings/0/mirrored/0", 2), "invalid", None, "0 or 1"),
        (replace(f"{D}/areas/0/color", "red"), "invalid", None, "a colour"),
        (replace(f"{D}/areas/0/color", "#aabbcc\n"), "invalid", None, "a colour"),
        (add(f"{D}/walls/-", {"a": {"x": 0, "y": 0}}), "invalid", f"{D}/walls/5/b", "required"),
        (add(f"{D}/walls/-", 7), "invalid", None, "must be an object"),
        (add(f"{D}/items/-", item(key="a b")), "invalid", None, "a key must be"),
        (add(f"{D}/surfaces/-", {"poly": []}), "invalid", f"{D}/surfaces/0/poly", "3 points"),
        (replace(f"{D}/items/0/asset", "sofa"), "invalid", None, "with an id"),
        (replace(f"{D}/items/0/asset", {"id": 5}), "invalid", None, "must be text"),
        (replace("/settings/useMetric", 1), "invalid", None, "true or false"),
        (replace("", []), "invalid", None, "must be an object"),
        (replace(f"{D}/walls/0/length", 5), "read_only", None, "derived"),
        (replace(f"{D}/walls/0/left/a/x", 5), "read_only", None, "derived"),
        (replace(f"{D}/walls/0/key", "k"), "read_only", None, "key"),
        (replace(f"{D}/items/0/asset/name", "k"), "read_only", None, "catalogue"),
        (replace(f"{D}/areas/0/poly/0/x", 5), "read_only", None, "derived"),
        (replace(f"{D}/areas/0", {"poly": []}), "read_only", None, "derived"),
        (replace(f"{D}/areas", []), "read_only", None, "derived"),
        (remove(f"{D}/areas/0/size_m2"), "read_only", None, "derived"),
        (remove(f"{D}/areas/0"), "read_only", None, "derived"),
        (add(f"{D}/areas/-", {}), "read_only", None, "derived"),
        (replace(f"{D}/walls/5/thickness", 1), "bad_path", None, "past the end"),
        (replace(f"{D}/walls/01/thickness", 1), "bad_path", None, "not an index"),
        (replace(f"{D}/walls/-/thickness", 1), "bad_path", None, "not an index"),
        (replace(f"{D}/walls/²/thickness", 1), "bad_path", None, "not an index"),
        (replace("/missing", 1), "bad_path", None, "no member"),
        (replace("name", 1), "bad_path", None, "starts with"),
        (replace(f"{D}/walls/@nothing/thickness", 1), "gone", None, "removed"),
        (expect("/name", "Other"), "test_failed", None, '"Test"'),
        (expect("/public", 0), "test_failed", None, "false"),
        ({"op": "add", "path": "/x"}, "bad_patch", None, "value"),
        (move("/settings", "/settings/x"), "bad_patch", "/settings", "into itself"),
    ],
)
def test_a_refusal_gives_the_code_the_path_and_what_was_expected(desk, op, code, path, words):
    error = refusal(desk, op)
    assert (error.code, error.path) == (code, path or op["path"])
    assert words in error.detail


@pytest.mark.parametrize(
    "text",
    [
        b"{}",
        b"[1]",
        b"[",
        b'[{"op":"frob","path":""}]',
        b'[{"op":"add","path":"/x","value":1e999}]',
    ],
)
def test_a_malformed_patch_is_refused(desk, text):
    with pytest.raises(errors.BadPatch):
        desk.run(Patch(author="ada", ops=text))


def test_junk_cannot_be_slipped_in_behind_another_op(desk):
    junk = replace(f"{D}/walls/0/thickness", "junk")
    assert refusal(desk, junk, move(f"{D}/walls/0", f"{D}/walls/-")).code == "invalid"
    twin = duplicate(f"{D}/walls/0", f"{D}/walls/-")
    assert refusal(desk, junk, twin, remove(f"{D}/walls/0")).code == "invalid"
    assert refusal(desk, add("/x", "junk"), move("/x", f"{D}/items/0/x")).code == "invalid"


def test_the_forms_that_floorplanner_writes_are_accepted(desk):
    desk.patch(
        add(f"{D}/walls/0/c", 0),
        replace(f"{D}/walls/0/decor", {"left": 0, "right": {}, "top": None}),
        add(f"{D}/lines/-", {**wall(0, 0, 9, 9), "color": 0}),
        add(f"{D}/areas/0/name_x", None),
        add(f"{D}/areas/0/asset", None),
        add(f"{D}/items/0/rotation", -540),
    )
    assert desk.rev == 1


def test_a_quirk_in_an_imported_element_never_blocks_an_edit():
    odd = wall(0, 0, 3, 0, balance=1.4, az={"z": 9, "h": 1}, openings=[door(2.95, frameColor="x")])
    points = [{"x": 0, "y": 0}, {"x": "1", "y": 0}]
    desk = Desk(project([odd], surfaces=[{"poly": points, "color": "undefined"}]))
    desk.patch(add(f"{D}/walls/0/thickness", 20), replace(f"{D}/walls/0/openings/0/width", 90))
    desk.patch(replace(f"{D}/walls/0", {**desk.design["walls"][0], "thickness": 5}))
    desk.patch(duplicate(f"{D}/walls/0", f"{D}/walls/0"), move(f"{D}/walls/0", f"{D}/walls/1"))
    desk.patch(replace(f"{D}/surfaces/0/poly/0/x", 4), add(f"{D}/surfaces/0/poly/0", points[0]))
    assert [each["balance"] for each in desk.design["walls"]] == [1.4, 1.4]
    assert refusal(desk, replace(f"{D}/walls/0/balance", 1.5)).code == "invalid"


def test_an_added_element_keeps_its_own_key_and_the_quirks_of_the_origin_that_it_names():
    desk = Desk(project([wall(0, 0, 300, 0, balance=1.4)]))
    source = desk.design["walls"][0]
    op = add(f"{D}/walls/-", {**source, "key": "twin"})
    assert refusal(desk, op).code == "invalid"
    assert refusal(desk, {**op, "origins": {"twin": "nobody"}}).code == "invalid"
    assert refusal(desk, {**op, "origins": {"twin": []}}).code == "bad_patch"
    desk.patch({**op, "origins": {"twin": source["key"]}})
    assert (desk.design["walls"][1]["key"], desk.design["walls"][1]["balance"]) == ("twin", 1.4)


def test_any_real_element_can_be_written_back_with_a_change(corpus):
    for file in sorted((corpus / "floorplanner").glob("*.fml")):
        desk = Desk(file.read_bytes(), mirrored=False)
        ops = [
            replace(f"/floors/{f}/designs/{d}/{name}/{index}", {**element, "note": 1})
            for f, floor in enumerate(desk.state["floors"])
            for d, design in enumerate(floor["designs"])
            for name in ("walls", "areas", "surfaces", "items", "labels", "lines", "dimensions")
            for index, element in enumerate(design[name])
        ]
        changes = desk.patch(*ops).event.changes
        assert [change.path for change in changes] == [("note",)] * len(ops)


@pytest.mark.parametrize(
    ("limits", "ops"),
    [
        (Limits(ops=2), [add("/x", 1)] * 3),
        (Limits(nesting=12), [add("/x", [[[[[[]]]]]]), duplicate("/x", "/x/0/0/0/0/0/0")]),
        (Limits(), [add("/x", [1]), *[duplicate("/x", "/x/-")] * 60]),
        (Limits(plan_bytes=50_000), [duplicate("/floors/0", "/floors/-")] * 100),
        (Limits(plan_bytes=50_000), [duplicate("/floors", "/x"), remove("/x")] * 100),
        (
            Limits(crossings=20),
            [add(f"{D}/walls/-", wall(n * 20, 10, 600 - n * 25, 390)) for n in range(20)],
        ),
    ],
)
def test_limits_refuse_and_change_nothing(limits, ops):
    desk = Desk(limits=limits)
    assert refusal(desk, *ops).code == "too_large"
    desk.patch(*slide_divider(400))
    assert desk.mirror == desk.reloaded()


def test_a_fault_of_ours_leaves_the_plan_whole(desk, monkeypatch):
    before = desk.state
    with monkeypatch.context() as patched:
        patched.setattr("collab.plan.rooms.Rooms.settle", lambda *_, **__: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            desk.patch(*slide_divider(400))
    assert desk.state == before


def test_event_times_never_go_backwards(desk):
    times = [desk.run(Patch(author="a", ops=b"[]"), now).event.time for now in (50, 20, 70)]
    assert times == [50, 50, 70]


def test_a_files_own_asset_member_stays_hidden_and_kept():
    desk = Desk(project(items=[item(asset="the file's")]))
    desk.patch(replace(f"{D}/items/0", {**desk.design["items"][0], "x": 5}))
    assert desk.mirror == desk.state
    assert desk.persistent["floors"][0]["designs"][0]["items"] == [item(5, asset="the file's")]


def test_a_move_knows_its_source_by_either_spelling(desk):
    by_key = f"{D}/items/@{desk.key('items', 0)}"
    assert refusal(desk, move(by_key, f"{D}/items/0/inside")).code == "bad_patch"
    assert desk.patch(move(f"{D}/items/0", by_key)).ops == []
