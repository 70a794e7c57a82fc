"""The client's API while the connection is sound."""

import json

from tests.support.plans import door, project, wall
from tests.web.browser import http


def test_code_written_for_floorplanner_works(client, house):
    ada = client(house)
    assert ada.get("api.state.walls[0].a") == {"x": 0, "y": 0}
    assert ada.get("api.state.items[0].asset.id") == "dining-table"
    assert ada.get("[api.designId, api.project.name]") == [11, "Bay House"]
    assert ada.get("[api.meta.areas.length, api.meta.outerWalls.length]") == [6, 12]
    first = ada.get("new Promise((done) => (api.onUpdated = ({state}) => done(state.id)))")
    assert first == 11
    saves = ada.run("""
        const saves = [];
        api.onAutoSave(({status}) => saves.push(status));
        await api.patch(replace("/walls/0/thickness", 20));
        await outcome(api.patch(replace("/walls/0/thickness", -1)));
        await api.flush();
        return saves;""")
    assert saves == ["start", "success", "start", "error"]


def test_an_edit_shows_at_once_and_resolves_when_stored(client, house, server):
    ada = client(house)
    shown = ada.run("""
        window.answer = api.patch(replace("/walls/0/thickness", 20));
        return [api.state.walls[0].thickness, api.status, api.rev];""")
    assert shown == [20, "saving", 0]
    assert ada.get("[await answer, api.status]") == [{"rev": 1}, "saved"]
    assert (
        ada.get("api.project") == http.get(f"{server.url}/v1/plans/{house}/state").json()["state"]
    )


def test_state_is_replaced_and_untouched_parts_keep_their_identity(client, house):
    ada, bob = client(house), client(house, "Bob")
    ada.run("""
        window.before = api.project;
        window.copy = JSON.stringify(before);
        wire.loses = ({type}) => type === "patch";
        api.patch(replace("/items/0/x", 1));
        window.pendingItem = api.state.items[0];""")
    bob.get("api.patch(replace('/items/1/x', 2))")
    ada.until("api.rev === 1")
    assert (
        ada.run("""
        const old = before.floors[0].designs[0];
        return [
          JSON.stringify(before) === copy,
          api.state !== old && api.state.items[1].x === 2,
          api.state.items[0] === pendingItem,
          api.state.items[2] === old.items[2],
          api.state.walls === old.walls,
          api.project.floors[1] === before.floors[1],
        ];""")
        == [True] * 6
    )


def test_an_index_means_the_element_that_the_author_saw(client, house):
    ada, bob = client(house), client(house, "Bob")
    meant = ada.run("wire.holding = true; return api.state.items[1].key")
    bob.get("api.patch([{op: 'remove', path: '/items/0'}])")
    ada.run("api.patch(replace('/items/1/x', 777)); wire.release(); await api.flush()")
    assert ada.get("api.state.items.filter(({x}) => x === 777).map(({key}) => key)") == [meant]


def test_an_index_into_an_array_without_keys_is_refused_when_in_doubt(client, house):
    ada, bob = client(house), client(house, "Bob")
    ada.run("wire.holding = true")
    bob.get("api.patch([{op: 'remove', path: '/surfaces/0/poly/0'}])")
    ada.run("window.answer = outcome(api.patch(replace('/surfaces/0/poly/1/x', 5)))")
    assert ada.run("wire.release(); return answer") == "conflict"


def test_an_array_that_a_pending_command_reshaped_can_be_indexed(client, house):
    ada, bob = client(house), client(house, "Bob")
    insert_and_move = """
        wire.cut();
        window.answers = [
          api.patch([{op: "add", path: "/surfaces/0/poly/1", value: {x: 1, y: 1, z: 0}}]),
          api.patch(replace("/surfaces/0/poly/1/x", 2)),
        ].map(outcome);"""
    reconnect = "wire.mend(); return Promise.all(answers)"
    ada.run(insert_and_move)
    assert ada.run(reconnect) == ["stored", "stored"]
    assert ada.get("api.state.surfaces[0].poly[1].x") == 2
    ada.run(insert_and_move)
    bob.until("api.rev === 2")
    bob.get("api.patch([{op: 'remove', path: '/surfaces/0/poly/0'}])")
    assert ada.run(reconnect)[1] == "test_failed"


def test_handlers_hear_updates_in_order_when_one_of_them_edits(client, house):
    heard = client(house).run("""
        const heard = [];
        api.on("update", ({state}) => state.name === "one" && api.patch(replace("/name", "two")));
        api.on("update", ({state}) => heard.push(state.name));
        api.patch(replace("/name", "one"));
        await api.flush();
        return heard;""")
    assert heard == ["one", "two"]


def test_a_refusal_rolls_back_that_command_alone_and_says_why(client, house):
    ada = client(house)
    reason = ada.run("""
        api.patch(replace("/items/0/x", 1));
        const bad = replace("/walls/0/thickness", "thick");
        const refused = api.patch([...replace("/items/1/x", 2), ...bad]);
        const later = api.patch(replace("/items/2/x", 3));
        const {code, path, detail} = await refused.catch((error) => error);
        await later;
        return {code, path, detail};""")
    assert reason["code"] == "invalid"
    assert reason["path"].endswith("/thickness")
    assert "thick" in reason["detail"]
    assert ada.get("api.state.items.slice(0, 3).map(({x}) => x)") == [1, 160, 3]
    assert ada.get("api.state.walls[0].thickness") == 28


def test_what_cannot_work_is_refused_without_being_sent(client, house):
    ada = client(house)
    outcomes = ada.get("""Promise.all([
        api.patch(replace("/walls/999/thickness", 1)),
        api.patch(replace("/walls/@nobody/thickness", 1)),
        api.patch(replace("walls", 1)),
        api.patch(replace("/items/0/rotation", NaN)),
        api.patch([{op: "add", path: "/note"}]),
        api.patch([{op: "test", path: "/items/0/x", value: -1}]),
        api.patch({op: "remove", path: "/items/0"}),
        api.patch([], {group: "g".repeat(129)}),
    ].map(outcome))""")
    assert outcomes == [
        *("bad_path", "gone", "bad_patch", "invalid", "bad_patch"),
        *("test_failed", "bad_patch", "bad_patch"),
    ]
    assert ada.get("wire.patches()") == []


def test_added_and_copied_elements_can_be_edited_before_they_are_stored(client, house):
    ada = client(house)
    count = ada.get("api.state.walls.length")
    keys = ada.run("""
        const count = api.state.walls.length;
        const wall = {a: {x: 0, y: -500}, b: {x: 300, y: -500}};
        api.patch([{op: "add", path: "/walls/-", value: wall}]);
        wall.b.x = 0;
        api.patch([{op: "copy", from: "/walls/0", path: "/walls/-"}]);
        api.patch([{op: "add", path: "/walls/-", value: api.state.walls[1]}]);
        for (const n of [0, 1, 2]) api.patch(replace(`/walls/${count + n}/thickness`, 41 + n));
        api.patch(replace(`/walls/${count + 1}/openings/0/width`, 55));
        api.patch([{op: "move", from: `/walls/${count}`, path: "/walls/0"}]);
        window.faces = [api.state.walls[0].left.a.y, api.state.walls[0].right.a.y];
        const keys = api.state.walls.map(({key}) => key);
        await api.flush();
        return keys;""")
    walls = ada.get("api.state.walls")
    assert [wall["key"] for wall in walls] == keys
    assert len(set(keys)) == count + 3
    assert [walls[n]["thickness"] for n in (0, 1, -2, -1)] == [41, 28, 42, 43]
    assert (walls[1]["openings"][0]["width"], walls[-2]["openings"][0]["width"]) == (200, 55)
    assert ada.get("faces") == [walls[0]["left"]["a"]["y"], walls[0]["right"]["a"]["y"]]


def test_copies_keep_what_is_odd_in_their_source_and_can_be_edited_at_once(client, new_plan):
    odd = wall(0, 0, 300, 0, balance=1.4, openings=[door(2.95)])
    ada = client(new_plan(json.dumps(project([odd, wall(0, 50, 3, 50)])).encode()))
    outcomes = ada.run("""
        wire.cut();
        const designs = "/floors/0/designs";
        const answers = [
          api.patch([{op: "copy", from: "/walls/0", path: "/walls/-"}]),
          api.patch(replace("/walls/2/openings/0/width", 55)),
          api.patch([{op: "add", path: "/walls/-", value: {...api.state.walls[2], thickness: 7}}]),
          api.patchProject([{op: "copy", from: `${designs}/0`, path: `${designs}/-`}]),
          api.createDesign(api.state),
          api.patch([{op: "add", path: "/walls/-", value: {...api.state.walls[0], balance: 2}}]),
        ];
        window.shown = api.state.walls.slice(0, 4).map(({key}) => key);
        wire.mend();
        return Promise.all(answers.map(outcome));""")
    assert outcomes == ["stored"] * 5 + ["invalid"]
    walls = ada.get("api.state.walls")
    assert [each["key"] for each in walls] == ada.get("shown")
    assert [each.get("balance") for each in walls] == [1.4, None, 1.4, 1.4]
    assert [each["openings"][0]["width"] for each in walls[2:]] == [55, 55]
    assert ada.get("new Set(api.floor.designs.map(({id}) => id)).size") == 3


def test_a_member_named_proto_is_an_ordinary_member(client, house):
    seen = client(house).run("""
        const check = () => [Object.hasOwn(api.state, "__proto__"), api.state.b, {}.b];
        api.patch([{op: "add", path: "/__proto__", value: {a: 1}}]);
        api.patch([{op: "add", path: "/__proto__/b", value: 2}]);
        const pending = check();
        await api.flush();
        return [pending, check()];""")
    assert seen == [[True, None, None]] * 2


def test_designs_are_created_and_switched(client, house):
    ada = client(house)
    created = ada.get("api.createDesign({name: 'Again', walls: api.state.walls})")
    assert ada.get("[api.designId, api.state.name, api.state.areas.length]") == [
        created,
        "Again",
        6,
    ]
    ada.get("api.undo()")
    assert ada.get("api.designId") == 11
    ada.run("api.designId = 21; await api.patch(replace('/name', 'Upstairs'))")
    assert ada.get("api.project.floors[1].designs[0].name") == "Upstairs"


def test_presence_arrives_and_leaves_with_its_client(client, house):
    ada, bob = client(house), client(house, "Bob")
    bob.run("for (let x = 0; x <= 500; x++) api.setPresence({x})")
    ada.until("Object.values(api.peers)[0]?.data?.x === 500")
    assert bob.get("wire.sent.filter(({type}) => type === 'presence').length") == 2
    bob.run("api.close()")
    ada.until("Object.keys(api.peers).length === 0")
    assert bob.get("[api.status, await outcome(api.patch([]))]") == ["closed", "closed"]


def test_a_missing_plan_is_an_error_and_never_a_blank_plan(client):
    assert client(None).get("outcome(connect({plan: 'nowhere'}))") == "not_found"


def test_the_clients_patches_follow_rfc_6902(client, house, corpus):
    cases = [
        case
        for file in sorted((corpus / "json-patch").glob("*.json"))
        for case in json.loads(file.read_text())
        if "expected" in case and not case.get("disabled")
    ]
    results = client(house).run(
        """
        const results = [];
        const inside = (op, name) => (op[name] === undefined ? {} : {[name]: `/doc${op[name]}`});
        for (const {doc, patch} of JSON.parse(argument)) {
          api.patch([{op: "add", path: "/doc", value: doc}]);
          await api.flush();
          api.patch(patch.map((op) => ({...op, ...inside(op, "path"), ...inside(op, "from")})));
          const shown = api.state.doc;
          await api.flush();
          results.push([shown, api.state.doc]);
        }
        return JSON.stringify(results);""",
        json.dumps(cases),
    )
    assert len(cases) > 50
    assert json.loads(results) == [[case["expected"]] * 2 for case in cases]
