import asyncio
import operator
import os
import signal
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import pytest

from collab import formats
from collab.errors import BadMessage, Stopping, TooLarge, Unavailable
from collab.limits import Limits
from collab.live.workers import pool
from collab.live.workers.pool import Workers
from collab.plan.values import encode
from tests.support.plans import add, grid
from tests.support.waiting import eventually, until

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs /proc and memory limits")

HOST = """
import asyncio, functools, subprocess, sys, httpx
from starlette.applications import Starlette
from starlette.routing import Mount
from collab.server import Settings, create_app

print("the host's main module runs", flush=True)
collab = create_app(Settings(redis=sys.argv[1]))
host = httpx.ASGITransport(Starlette(routes=[Mount("/floors", collab)]))

async def main():
    async with httpx.AsyncClient(transport=host, base_url="http://localhost/floors/v1") as http:
        await http.post("/plans?id=p")
        print((await http.get("/plans/p/export?format=svg")).status_code, flush=True)
    busy = "import os, time; open('busy', 'w').write(str(os.getpid())); time.sleep(600)"
    await (await collab._running_service()).workers.run(functools.partial(exec, busy, {}))

asyncio.run(main())
"""


@pytest.fixture
async def workers():
    workers = Workers(memory_bytes=500 * 2**20, seconds=100)
    yield workers
    workers.close()


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


async def test_a_worker_is_kept_through_errors_and_stray_output(workers):
    pid = await workers.run(os.getpid)
    await workers.run(partial(os.write, 1, b"noise\n"))
    with pytest.raises(BadMessage, match="format must be one of"):
        await workers.run(partial(formats.named, "doc"))
    with pytest.raises(RuntimeError, match="ZeroDivisionError"):
        await workers.run(partial(divmod, 1, 0))
    assert os.getpid() != pid == await workers.run(os.getpid)


async def test_a_crash_costs_only_its_own_call(workers):
    calls = [partial(signal.raise_signal, signal.SIGKILL), partial(abs, -1), partial(abs, -2)]
    crashed, *others = await asyncio.gather(*map(workers.run, calls), return_exceptions=True)
    assert (type(crashed), others) == (Unavailable, [1, 2])


@on_linux
async def test_too_much_memory_is_refused_and_given_back(workers):
    pid = await workers.run(os.getpid)
    with pytest.raises(TooLarge, match="524288000 bytes of memory"):
        await workers.run(partial(bytearray, 600 * 2**20))
    await eventually(lambda: not is_running(pid))


@on_linux
@pytest.mark.parametrize("how", ["idle", "late", "cancelled", "closed"])
async def test_a_worker_that_is_not_needed_ends(workers, monkeypatch, how):
    monkeypatch.setattr(pool, "IDLE_SECONDS", 0 if how == "idle" else 100)
    pid = await workers.run(os.getpid)
    if how != "idle":
        monkeypatch.setattr(workers, "_seconds", 0.01 if how == "late" else 100)
        call = asyncio.create_task(workers.run(partial(time.sleep, 600)))
        await asyncio.sleep(0)
        {"late": lambda: None, "cancelled": call.cancel, "closed": workers.close}[how]()
        errors = {"late": TooLarge, "cancelled": asyncio.CancelledError, "closed": Stopping}
        with pytest.raises(errors[how]):
            await call
    await eventually(lambda: not is_running(pid))


@on_linux
def test_in_a_hosts_program_a_busy_worker_ends_when_the_host_is_killed(tmp_path, redis):
    (tmp_path / "host.py").write_text(HOST)
    command, busy = [sys.executable, "host.py", redis.url], tmp_path / "busy"
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, text=True) as host:
        try:
            until(lambda: host.poll() is not None or (busy.exists() and busy.read_text()))
        finally:
            host.kill()
        assert host.stdout.read().splitlines() == ["the host's main module runs", "200"]
    until(lambda: not is_running(busy.read_text()))


@on_linux
async def test_a_conversion_beyond_its_limit_leaves_the_node_working(start_node):
    node = await start_node(limits=Limits(conversion_seconds=0.001))
    await node.create()
    imported = await node.http.post("/v1/plans?id=large", content=encode(grid(20)))
    exported = await node.http.get("/v1/plans/p/export?format=svg")
    assert [each.json()["code"] for each in (imported, exported)] == ["too_large"] * 2
    assert (await node.http.get("/v1/plans/large")).status_code == 404
    assert await node.patch(add("/x", 1)) == 1


async def test_a_conversion_loads_no_plan_and_survives_a_damaged_snapshot(node, start_node, redis):
    await node.patch(add("/text", "x" * 300_000))
    await node.snapshot_saved()
    await node.patch(add("/x", 1))
    other = await start_node()
    hub, workers, state = other.service.hub, other.service.workers, operator.attrgetter("state")
    for rev in (0, 1, None):
        cursor, converted = await hub.convert("p", rev, state, workers)
        assert converted == await node.state(rev=cursor.rev)
    assert redis.client.hset("collab:{p}:snapshots", 1, b"junk") == 0
    assert await hub.convert("p", None, state, workers) == (cursor, converted)
    assert (cursor.rev, await other.metric("collab_plan_loads_total")) == (2, 0)
