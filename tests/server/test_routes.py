import io
import json

import ezdxf
import jsonschema
import msgspec
import pytest

from collab import formats
from collab.plan.values import encode
from collab.server.routes import ENDPOINTS
from tests.support.plans import (
    D,
    add,
    design_of,
    remove,
    replace,
    sizes,
    slide_divider,
    two_rooms,
)


def refused(response):
    assert response.headers["content-type"] == "application/problem+json"
    assert response.json()["detail"]
    return response.status_code, response.json()["code"]


async def test_create_read_patch_and_delete(node):
    assert await node.get() == two_rooms()
    assert await node.patch(*slide_divider(400)) == 1
    assert sizes(await node.state()) == {"Kitchen": 15.21, "Hall": 11.31}
    assert (await node.http.delete("/v1/plans/p")).status_code == 204
    for response in (
        await node.http.get("/v1/plans/p"),
        await node.http.delete("/v1/plans/p"),
        await node.http.patch("/v1/plans/p", json=[]),
    ):
        assert refused(response) == (404, "not_found")


async def test_deleting_leaves_nothing_in_redis(node, redis):
    await node.patch(add("/big", "x" * 400_000))
    await node.http.post("/v1/plans/p/versions", json={"name": "v"})
    await node.http.delete("/v1/plans/p")
    assert redis.client.keys() == []


async def test_no_body_makes_a_blank_plan_with_the_credit(node):
    created = (await node.http.post("/v1/plans", params={"name": "Ünï <b>"})).json()
    assert (created["rev"], created["warnings"]) == (0, [])
    state = await node.state(created["id"])
    assert (state["name"], design_of(state)["walls"]) == ("Ünï <b>", [])
    assert "floorplanner.com/fml" in state["credit"]


@pytest.mark.parametrize(
    ("query", "body", "expected"),
    [
        ("id=p", b"", (409, "conflict")),
        ("id=a%20b", b"", (400, "bad_message")),
        ("id=" + "a" * 65, b"", (400, "bad_message")),
        ("id=q", b'{"floors": [', (400, "bad_file")),
        ("id=q&format=fml", b"", (400, "bad_file")),
        ("id=q&format=svg", b"<svg/>", (400, "bad_file")),
        ("id=q&format=doc", b"{}", (400, "bad_message")),
        ("id=q&areas=maybe", b"{}", (400, "bad_message")),
    ],
)
async def test_a_refused_import_creates_nothing(node, query, body, expected):
    assert refused(await node.http.post(f"/v1/plans?{query}", content=body)) == expected
    assert [plan["id"] for plan in (await node.http.get("/v1/plans")).json()["plans"]] == ["p"]


async def test_a_file_may_come_in_a_form_or_under_any_content_type(node):
    data = encode(two_rooms())
    await node.http.post("/v1/plans?id=form", files={"file": ("höuse.fml", data)})
    urlencoded = {"content-type": "application/x-www-form-urlencoded"}
    await node.http.post("/v1/plans?id=curl", content=data, headers=urlencoded)
    assert await node.get(plan="form") == await node.get(plan="curl") == two_rooms()


async def test_the_list_is_paged_and_follows_renames(node):
    for plan in "abc":
        await node.create(plan)
    await node.patch(replace("/name", "Bee"), plan="b")
    first = (await node.http.get("/v1/plans?limit=2")).json()
    assert [(plan["id"], plan["name"], plan["rev"]) for plan in first["plans"]] == [
        ("a", "Test", 0),
        ("b", "Bee", 1),
    ]
    rest = (await node.http.get(f"/v1/plans?limit=2&after={first['next']}")).json()
    assert ([plan["id"] for plan in rest["plans"]], rest["next"]) == (["c", "p"], None)


async def test_a_refused_patch_is_a_problem_with_its_path(node):
    response = await node.http.patch("/v1/plans/p", json=[replace(f"{D}/walls/3/thickness", "x")])
    assert refused(response) == (422, "invalid")
    assert response.json()["path"] == f"{D}/walls/3/thickness"
    assert refused(await node.http.patch("/v1/plans/p", content=b"\xff")) == (400, "bad_patch")
    assert await node.events() == []


async def test_base_reads_indexes_as_of_that_rev(node):
    await node.patch(remove(f"{D}/items/0"))
    await node.patch(replace(f"{D}/items/1/y", 7), base=0)
    assert [(each["x"], each["y"]) for each in design_of(await node.state())["items"]] == [
        (200, 7),
        (300, 50),
    ]


async def test_etags_give_compare_and_set_and_cheap_polls(node):
    etag = (await node.http.get("/v1/plans/p")).headers["etag"]
    assert (await node.http.get("/v1/plans/p", headers={"If-None-Match": etag})).status_code == 304
    thumbnail = await node.http.get(
        "/v1/plans/p/export?format=svg", headers={"If-None-Match": etag}
    )
    assert thumbnail.status_code == 304
    first = await node.http.patch("/v1/plans/p", json=[], headers={"If-Match": etag})
    second = await node.http.patch("/v1/plans/p", json=[], headers={"If-Match": etag})
    assert (first.json(), refused(second)) == ({"rev": 1}, (412, "conflict"))
    changed = await node.http.get("/v1/plans/p", headers={"If-None-Match": etag})
    assert (changed.status_code, changed.headers["etag"]) == (200, first.headers["etag"])


async def test_an_idempotency_key_applies_once_on_any_node(node, start_node):
    other, ops = await start_node(), [remove(f"{D}/items/0")]
    headers = {"Idempotency-Key": "k1", "If-Match": '"0"'}
    for each in (node, node, other):
        assert (await each.http.patch("/v1/plans/p", json=ops, headers=headers)).json() == {
            "rev": 1
        }
    assert len(design_of(await node.state())["items"]) == 2
    reused = await node.http.patch("/v1/plans/p", json=[], headers=headers)
    assert refused(reused) == (409, "conflict")


async def test_rooms_say_which_doors_connect_them(node):
    design = (await node.get("rooms"))["floors"][0]["designs"][0]
    kitchen, hall = design["rooms"]
    assert (kitchen["name"], kitchen["doors"][0]["to"]) == ("Kitchen", hall["key"])


@pytest.mark.parametrize("format", formats.FORMATS, ids=lambda format: format.name)
async def test_every_format_exports_at_any_rev_and_imports_again(node, format):
    await node.patch(*slide_divider(500))
    head, first = [
        await node.http.get("/v1/plans/p/export", params={"format": format.name, **rev})
        for rev in ({}, {"rev": 0})
    ]
    assert first.headers["content-disposition"] == f'attachment; filename="Test{format.extension}"'
    assert isinstance(json.loads(first.headers["collab-warnings"]), list)
    assert head.content != first.content
    if format.readable:
        assert (await node.http.post("/v1/plans?id=q", content=first.content)).status_code == 201
        design = design_of(await node.state("q"))
        assert {"Kitchen", "Hall"} <= {
            room.get("customName") or room.get("name")
            for room in design["areas"] + design["surfaces"]
        }
        assert await node.patch(replace("/name", "Edited"), plan="q") == 1


async def test_bimjson_roots_are_served(node):
    assert len((await node.get("bimjson/spaces"))["spaces"]) == 2
    assert refused(await node.http.get("/v1/plans/p/bimjson/walls")) == (404, "not_found")


async def test_unknown_routes_and_methods_are_problems_too(node):
    assert refused(await node.http.get("/v1/nothing")) == (404, "not_found")
    assert refused(await node.http.put("/v1/plans/p")) == (405, "bad_message")


async def test_replies_are_as_openapi_says(node):
    await node.patch(*slide_divider(400))
    await node.http.post("/v1/plans/p/versions", json={"name": "v"})
    spec, checked = (await node.http.get("/openapi.json")).json(), 0
    parameters = {
        "id": "p",
        "key": design_of(await node.state())["walls"][4]["key"],
        "root": "types",
        "object": (await node.get("bimjson/types"))["types"][0]["type_id"],
    }
    for endpoint in ENDPOINTS:
        operation = spec["paths"][endpoint.path][endpoint.method.lower()]
        if endpoint.method == "GET" and not isinstance(endpoint.reply, str):
            body = (await node.http.get(endpoint.path.format(**parameters))).json()
            schema = operation["responses"]["200"]["content"]["application/json"]["schema"]
            jsonschema.validate(body, {**schema, "components": spec["components"]})
            if endpoint.path != "/v1/plans/{id}":
                assert json.loads(encode(msgspec.convert(body, endpoint.reply))) == body
            checked += 1
    assert checked > 10


async def test_the_json_schemas_describe_plans_and_messages(node):
    plan, sent, received = [
        jsonschema.Draft202012Validator((await node.http.get(f"/schemas/{name}.json")).json())
        for name in ("plan", "client-message", "server-message")
    ]
    broken = two_rooms()
    design_of(broken)["walls"][0]["balance"] = 2
    assert (plan.is_valid(two_rooms()), plan.is_valid(broken)) == (True, False)
    assert sent.is_valid({"type": "patch", "seq": 1, "ops": slide_divider(1)})
    assert not sent.is_valid({"type": "patch", "seq": 1, "ops": [{"op": "frob", "path": ""}]})
    socket = await node.join()
    await socket.submit(*slide_divider(400))
    received.validate(socket.welcome)
    events = await socket.receive("events")
    received.validate(events)
    assert not received.is_valid({**events, "events": [{"rev": "one"}]})


async def test_metrics_count_commits_refusals_sockets_and_lag(node, start_node):
    other = await start_node()
    watcher, socket = await other.join("w"), await node.join()
    await socket.patch(*slide_divider(400))
    await socket.patch(remove("/nothing"))
    await watcher.reach(1)
    for name in (
        "collab_commit_seconds_count",
        "collab_batch_size_sum",
        'collab_refusals_total{code="bad_path"}',
        "collab_sockets",
        "collab_open_plans",
    ):
        assert await node.metric(name) == 1, name
    assert await other.metric("collab_node_lag_seconds_count") == 1


async def test_pages_carry_a_content_security_policy(node):
    for path, media_type in [("/", "html"), ("/plans/p", "html"), ("/client.js", "javascript")]:
        response = await node.http.get(path)
        assert media_type in response.headers["content-type"]
        assert "default-src 'self'" in response.headers["content-security-policy"]


async def test_a_file_without_a_name_is_named_after_its_id(node):
    drawing = ezdxf.new(units=4)
    drawing.modelspace().add_line((0, 0), (5000, 4000))
    drawing.write(text := io.StringIO())
    await node.http.post("/v1/plans?id=shed", content=text.getvalue())
    assert (await node.get(plan="shed"))["name"] == "shed"
