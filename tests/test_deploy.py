"""The nginx and Redis configuration of deploy/, in front of and behind two real nodes."""

import asyncio
import subprocess
from pathlib import Path

import httpx

from tests.support.crowd import Crowd
from tests.support.nodes import Node
from tests.support.processes import free_port
from tests.support.redis import system_binary
from tests.support.waiting import eventually

DEPLOY = Path(__file__).parent.parent / "deploy"


async def start_nginx(folder, servers, stack):
    """With only the addresses changed, and its scratch files kept out of the system's folders."""
    port, config = free_port(), (DEPLOY / "nginx.conf").read_text()
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    for old, new in [
        ("node1:8000", f"127.0.0.1:{servers[0].port}"),
        ("node2:8000", f"127.0.0.1:{servers[1].port}"),
        ("listen 8080", f"listen 127.0.0.1:{port}"),
        ("http {", "http {" + "".join(f"{kind}_temp_path {folder}/{kind};" for kind in kinds)),
    ]:
        assert config.count(old) == 1
        config = config.replace(old, new)
    (folder / "nginx.conf").write_text(config)
    directives = f"daemon off; pid {folder}/pid; error_log {folder}/log;"
    command = [system_binary("nginx"), "-c", folder / "nginx.conf", "-g", directives]
    stack.callback(stack.enter_context(subprocess.Popen(command)).terminate)
    front = Node(f"http://127.0.0.1:{port}", stack)

    async def answers():
        try:
            return (await front.http.get("/readyz")).is_success
        except httpx.ConnectError:
            return False

    await eventually(answers)
    return front


def test_systemd_never_gives_up_on_a_node_whose_redis_is_away():
    lines = (DEPLOY / "collab.service").read_text().partition("[Service]")
    assert "\nStartLimitIntervalSec=0\n" in lines[0]
    assert "\nRestart=always\nRestartSec=2\n" in lines[2]


async def test_a_rolling_restart_under_live_edits_loses_nothing(
    start_redis, serve, stack, tmp_path
):
    config, binary = (DEPLOY / "redis.conf").read_text(), system_binary("redis-server")
    redis = start_redis(config=config, binary=binary, password="hunter2")
    servers = [serve("--redis", redis.url) for _ in range(2)]
    assert "may lose data" not in servers[0].log
    front, crowd = await start_nginx(tmp_path, servers, stack), Crowd(seed=1, edit_share=0.3)
    await front.create()
    stack.push_async_callback(crowd.close)
    await crowd.gather(front.url, "p", 6)
    assert sorted([await Node(s.url, stack).metric("collab_sockets") for s in servers]) == [0, 6]
    assert (await front.http.get("/metrics")).status_code == 404
    assert (await front.http.get("/v1/plans", headers={"Origin": front.url})).status_code == 200

    restarted = []
    editing = asyncio.create_task(crowd.edit_until(lambda: len(restarted) == 3))
    for server in (*servers, servers[0]):
        await asyncio.to_thread(server.stop)
        target = crowd.commands + 100
        await eventually(lambda target=target: crowd.commands > target)
        assert server.process.returncode == 0
        restarted.append(await asyncio.to_thread(server.start))
    await editing
    audit = await crowd.audit(redis.url, "p", [await front.state()])
    assert (audit.lost, audit.doubled, audit.phantom, audit.diverged) == (0, 0, 0, 0)
    assert audit.acknowledged > 200
