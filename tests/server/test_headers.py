"""What caches, proxies and browsers make of our replies."""

import mimetypes

import pytest


async def test_a_tag_changes_with_the_catalogue_and_still_names_its_rev(start_node, node, tmp_path):
    nodes = [node]
    for name in ("Throne", "Stool", "Stool"):
        (tmp_path / "assets.json").write_text(f'[{{"id": "chair", "name": "{name}"}}]')
        nodes.append(await start_node(assets=tmp_path / "assets.json"))
    for route, expected in [("/state", [200, 200, 304, 304]), ("", [304] * 4)]:
        tags = [(await each.http.get(f"/v1/plans/p{route}")).headers["etag"] for each in nodes]
        replies = [
            await nodes[-1].http.get(f"/v1/plans/p{route}", headers={"If-None-Match": tag})
            for tag in tags
        ]
        assert [reply.status_code for reply in replies] == expected
        assert {reply.headers["etag"] for reply in replies} == {tags[-1]}
    match = {"If-Match": (await nodes[1].http.get("/v1/plans/p/state")).headers["etag"]}
    for status in (200, 412):
        assert (await node.http.patch("/v1/plans/p", json=[], headers=match)).status_code == status


@pytest.mark.parametrize("form", ['"{}-gzip"', 'W/"{}-br"', '"other", "{}--gzip"'])
async def test_a_tag_that_a_proxy_has_changed_still_matches(node, form):
    tag = form.format((await node.http.get("/v1/plans/p")).headers["etag"].strip('"'))
    assert (await node.http.get("/v1/plans/p", headers={"If-None-Match": tag})).status_code == 304
    for status in (200, 412):
        response = await node.http.patch("/v1/plans/p", json=[], headers={"If-Match": tag})
        assert response.status_code == status


async def test_media_types_do_not_come_from_the_machine(node, monkeypatch):
    mimetypes.init()
    for suffix in (".js", ".css", ".html", ".svg"):
        monkeypatch.setitem(mimetypes.types_map, suffix, "text/plain")
    assert mimetypes.guess_type("a.js")[0] == "text/plain"
    for path, expected in {
        "/": "text/html",
        "/client.js": "text/javascript",
        "/client/link.js": "text/javascript",
        "/editor/styles/base.css": "text/css",
        "/editor/logo.svg": "image/svg+xml",
    }.items():
        assert (await node.http.get(path)).headers["content-type"].startswith(expected)
