import json
import os
import subprocess
import sys

import httpx
import pytest

from collab.plan.values import encode
from tests.support.commands import collab
from tests.support.plans import D, design_of, remove, replace, slide_divider, two_rooms
from tests.support.processes import free_port, read_until


@pytest.fixture
def house(tmp_path):
    path = tmp_path / "house.fml"
    path.write_bytes(encode(two_rooms()))
    return path


@pytest.fixture
def server(serve, house, monkeypatch):
    server = serve(house)
    monkeypatch.setenv("COLLAB_SERVER", server.url)
    return server


def patch(server, ops, **query):
    httpx.patch(f"{server.url}/v1/plans/house", params=query, json=ops).raise_for_status()


def test_areas_prints_the_schedule_with_totals(house):
    source = two_rooms()
    design_of(source)["areas"][1]["name"] = "[b]Hall\x1b[2J"
    house.write_bytes(encode(source))
    rows = [line.split() for line in collab("areas", house).stdout.splitlines() if line]
    assert rows == [
        ["Ground"],
        ["Kitchen", "11.31", "m²"],
        ["[b]Hall\\x1b[2J", "15.21", "m²"],
        ["Total", "26.52", "m²"],
        ["All", "floors", "26.52", "m²"],
    ]
    design = json.loads(collab("areas", house, "--derive", "--json").stdout)["floors"][0][
        "designs"
    ][0]
    assert set(design["doors"][0]["rooms"]) == {room["key"] for room in design["rooms"]}


def test_output_survives_an_ascii_terminal(house):
    done = collab("areas", house, env={**os.environ, "PYTHONIOENCODING": "ascii"})
    assert "11.31 m\\xb2" in done.stdout


def test_convert_goes_by_content_and_extension(house, tmp_path):
    collab("convert", house, tmp_path / "out.DXF")
    (tmp_path / "out.DXF").rename(tmp_path / "drawing.txt")
    back = json.loads(collab("convert", tmp_path / "drawing.txt", "-").stdout)
    assert len(design_of(back)["areas"]) == 2
    assert "<svg" in collab("convert", "-", "-", "--to", "svg", input=house.read_text()).stdout
    assert "--to" in collab("convert", house, tmp_path / "out.doc", status=1).stderr
    house.write_text("")
    assert "empty" in collab("convert", house, tmp_path / "out.fml", status=1).stderr
    assert sorted(path.name for path in tmp_path.iterdir()) == ["drawing.txt", "house.fml"]


def test_import_list_and_export(server, house, tmp_path):
    assert collab("import", house, "--id", "second").stdout == "second\n"
    assert "already" in collab("import", house, status=1).stderr
    assert [line.split()[0] for line in collab("list").stdout.splitlines()] == [
        "ID",
        "house",
        "second",
    ]
    patch(server, [replace("/name", "Later")])
    collab("export", "house", tmp_path / "first.fml", "--rev", 0)
    assert json.loads((tmp_path / "first.fml").read_text()) == two_rooms()
    assert "no plan nothing" in collab("export", "nothing", status=1).stderr
    unreachable = f"http://127.0.0.1:{free_port()}"
    assert "cannot reach" in collab("list", "--server", unreachable, status=1).stderr


def test_log_shows_a_drag_as_one_line_and_follows(server):
    for x in (310, 350, 400):
        patch(server, slide_divider(x), author="Ada", group="g")
        if x == 350:
            patch(server, [remove(f"{D}/items/0")], author="Bob")
    drag, other = collab("log", "house").stdout.splitlines()
    assert drag.split()[0] == "1-4"
    assert drag.endswith("Ada  moved 1 wall; Kitchen 11.3 → 15.2 m²; Hall 15.2 → 11.3 m² (3 steps)")
    assert other.endswith("Bob  removed 1 item")
    command = [sys.executable, "-m", "collab", "log", "house", "--follow", "--author", "Bob"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as follower:
        try:
            assert read_until(follower, "removed 1 item")
            patch(server, [replace(f"{D}/items/0/x", 1)], author="Bob", group="h")
            assert "Bob  moved 1 item" in follower.stdout.readline()
        finally:
            follower.terminate()


def test_replay_and_diff(server):
    patch(server, [*slide_divider(400), replace("/name", "a\u2028b")])
    patch(server, [remove(f"{D}/items/0")])
    paced = collab("replay", "house", "--speed", 100).stdout.split("\n")[:-1]
    messages = [json.loads(line) for line in paced]
    assert [message["type"] for message in messages] == ["state", "events", "events"]
    (events,) = collab("replay", "house").stdout.split("\n")[1:-1]
    assert json.loads(events)["events"] == messages[1]["events"] + messages[2]["events"]
    assert "Kitchen  11.31 → 15.21 m²" in collab("diff", "house", "--to", 1).stdout
    assert collab("diff", "house", "--from", 1).stdout.split()[:2] == ["removed", "item"]


def test_token_and_revoke(serve, monkeypatch):
    monkeypatch.setenv("COLLAB_SECRET", "s" * 32)
    monkeypatch.setenv("COLLAB_SERVER", serve("--secret", "s" * 32).url)
    token = collab("token", "--user", "ada", "--plan", "*", "--role", "owner").stdout
    collab("revoke", "ada", "--token", token)
    assert "revoked" in collab("list", "--token", token, status=1).stderr
