import json
import os
import signal
import socket
from pathlib import Path

import httpx
import pytest

from collab.client import connect
from collab.plan.values import encode
from tests.support.commands import collab
from tests.support.nodes import Node
from tests.support.plans import add, design_of, grid, sizes, slide_divider, two_rooms
from tests.support.processes import free_port
from tests.support.waiting import until


@pytest.fixture
def house(tmp_path):
    path = tmp_path / "My Höuse.fml"
    path.write_bytes(encode(two_rooms()))
    return path


def store_pid(folder):
    return int((folder / "valkey.pid").read_text())


def is_running(pid):
    status = Path(f"/proc/{pid}/stat")
    return status.exists() and ") Z" not in status.read_text()


async def test_two_clients_a_moved_wall_sigkill_and_nothing_missing(serve, house):
    server = serve(house)
    assert f"Data folder: {server.data}" in server.banner
    assert f"{server.url}/plans/My-House" in server.banner
    async with connect(server.url, "My-House") as ada, connect(server.url, "My-House") as bob:
        await bob.wait_for(await ada.patch(slide_divider(400)))
        assert sizes(bob.state) == {"Kitchen": 15.21, "Hall": 11.31}
        orphan = store_pid(server.data)
        server.kill()
        assert is_running(orphan)
        assert "stored already" in server.start().banner
        async with connect(server.url, "My-House") as late:
            assert (late.rev, late.state) == (1, ada.state)
        assert (await ada.undo(), is_running(orphan)) == (2, False)


async def test_a_real_export_survives_sigkill_of_server_and_store(serve, corpus):
    server = serve(corpus / "floorplanner" / "house-01.fml")
    async with connect(server.url, "house-01") as client:
        before = design_of(client.state)
        await client.patch([add("/floors/0/designs/0/walls/0/thickness", 55)])
    assert design_of(client.state)["areas"] != before["areas"]
    server.kill()
    os.kill(store_pid(server.data), signal.SIGKILL)
    async with connect(server.start().url, "house-01") as again:
        assert again.state == client.state


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGINT, signal.SIGHUP])
def test_the_embedded_store_stops_with_us(serve, how):
    server = serve()
    pid = store_pid(server.data)
    server.stop(how)
    assert (server.process.returncode, is_running(pid), server.log) == (0, False, "")


async def test_the_embedded_store_is_started_again_if_it_dies(serve, house, tmp_path):
    deep = tmp_path / ("a folder with a long name " * 5).strip() / "100%"
    server = serve(house, "--data", deep)
    async with connect(server.url, "My-House") as client:
        await client.patch([add("/x", 1)])
        os.kill(store_pid(deep), signal.SIGKILL)
        assert await client.patch([add("/x", 2)]) == 2


def test_what_stops_a_start_is_one_clear_line(serve, tmp_path):
    server, data = serve(), ("--data", tmp_path / "data")
    (tmp_path / "cut.fml").write_text('{"floors": [')
    for arguments, words in [
        (("--data", server.data), "another collab server"),
        ((*data, "--port", server.port), "already in use"),
        (("--redis", f"redis://127.0.0.1:{free_port()}"), "cannot reach Redis"),
        ((*data, "--host", "0.0.0.0"), "--insecure"),
        ((*data, tmp_path / "cut.fml"), "cut.fml: the file is cut off"),
        ((*data, tmp_path / "absent.fml"), "No such file"),
        ((*data, "--assets", tmp_path / "cut.fml"), "assets file"),
        ((*data, "--limit", "ops=0"), "above 0"),
        ((*data, "--limit", "speed=1"), "no limit speed"),
    ]:
        assert words in collab("serve", "--port", 0, *arguments, status=1).stderr
    assert not (tmp_path / "data" / "valkey.pid").exists()
    assert "--port" in collab("serve", "--port", "high", status=2).stderr


async def test_options_come_from_variables_and_secrets_stay_out_of_the_log(
    serve, start_redis, stack, tmp_path, house
):
    redis = start_redis("--appendfsync", "no", password="hunter2")
    (tmp_path / "assets.json").write_text('[{"id": "chair", "name": "Throne"}]', "utf-16")
    variables = {
        "COLLAB_REDIS": redis.url,
        "COLLAB_SECRET": "weak",
        "COLLAB_ASSETS": str(tmp_path / "assets.json"),
        "COLLAB_LIMIT": "ops=1 sockets=9",
        "COLLAB_LOG_LEVEL": "debug",
    }
    server = serve(house, env=variables)
    arguments = ("--user", "a\nb", "--plan", "*", "--role", "editor", "--secret", "weak")
    token, node = collab("token", *arguments).stdout.strip(), Node(server.url, stack)
    socket = await node.join(plan="My-House", token=token)
    assert design_of(socket.state)["items"][0]["asset"]["name"] == "Throne"
    assert (await socket.patch(*slide_divider(400)))["code"] == "too_large"
    await node.http.get(f"/v1/plans?token={token}", headers={"Authorization": f"Bearer {token}"})
    redis.kill()
    await socket.submit()
    await socket.ending()
    server.stop()
    lines = [json.loads(line) for line in server.log.splitlines()]
    assert any("appendfsync is no" in line["message"] for line in lines)
    assert any(line.get("user") == "a\nb" for line in lines)
    assert token not in server.log
    assert "hunter2" not in server.log + server.banner


def test_the_port_variable_that_kubernetes_sets_is_not_ours(tmp_path):
    arguments = ("serve", "--data", tmp_path, "--limit", "ops=0")
    for value, status, words in [("tcp://127.0.0.1:80", 1, "above 0"), ("high", 2, "--port")]:
        variables = {**os.environ, "COLLAB_PORT": value}
        assert words in collab(*arguments, status=status, env=variables).stderr


def test_a_plan_of_twenty_thousand_walls_passes_the_defaults(serve):
    with httpx.Client(base_url=serve().url, timeout=100) as http:
        assert http.post("/v1/plans?id=big", content=encode(grid(100))).status_code == 201
        assert http.patch("/v1/plans/big", json=slide_divider(1230, 12_000)).json() == {"rev": 1}


def test_refusals_past_a_limit_fit_under_a_cap_on_memory(serve, house):
    resource = pytest.importorskip("resource")
    server = serve(house)
    used = int(Path(f"/proc/{server.process.pid}/statm").read_text().split()[5]) * 4096
    resource.prlimit(server.process.pid, resource.RLIMIT_DATA, (used + 2**29,) * 2)
    doubling = [add("/x", ["x" * 100]), *[{"op": "copy", "from": "/x", "path": "/x/-"}] * 50]
    star = [
        add("/floors/0/designs/0/walls/-", {"a": {"x": n, "y": 0}, "b": {"x": -n, "y": 9000 + n}})
        for n in range(1, 3000)
    ]
    with httpx.Client(base_url=server.url, timeout=100) as http:
        http.post("/v1/plans?id=other")
        for body in (encode(doubling), encode(star), b"[" * 10**6):
            assert http.patch("/v1/plans/My-House", content=body).json()["code"] in (
                "too_large",
                "bad_patch",
            )
            assert http.patch("/v1/plans/other", json=[]).status_code == 200
        assert http.get("/v1/plans/My-House").json() == two_rooms()
    with socket.create_connection(("127.0.0.1", server.port)) as raw:
        raw.sendall(
            b"POST /v1/plans HTTP/1.1\r\nHost: localhost\r\nContent-Length: 9999999999\r\n\r\n"
        )
        assert until(lambda: raw.recv(100)).startswith(b"HTTP/1.1 413")
