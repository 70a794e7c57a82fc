"""What a million events cost: python -m tests.bench.long_log [--events N]"""

import argparse
import asyncio
import contextlib
import json
import random
import tempfile
import uuid
from pathlib import Path
from statistics import median
from time import perf_counter

from tests.support.nodes import Node
from tests.support.plans import D, design_of, grid, replace
from tests.support.processes import Server
from tests.support.redis import Redis

SHORT = 10_000
EDITORS = 20


def megabytes(server):
    pages = int(Path(f"/proc/{server.process.pid}/statm").read_text().split()[1])
    return pages * 4096 / 1e6


async def write(node, plan, count):
    """Item moves by several authors, each waiting for a share of them to be stored."""
    rng = random.Random(count)
    socket_ids = [str(uuid.uuid4()) for _ in range(EDITORS)]
    for number, client in enumerate(socket_ids):
        socket = await node.join(client, plan, name=f"Editor {number}")
        key = design_of(socket.state)["items"][number]["key"]
        target = socket.rev + count // EDITORS
        reached = asyncio.create_task(_skim(socket, target))
        for _ in range(count // EDITORS):
            moves = (replace(f"{D}/items/@{key}/{axis}", rng.uniform(0, 2000)) for axis in "xy")
            await socket.submit(*moves)
        await reached
        await socket.websocket.close()


async def _skim(socket, rev):
    while json.loads(await socket.websocket.recv())["events"][-1]["rev"] < rev:
        pass


async def timed(awaitable):
    start = perf_counter()
    await awaitable
    return (perf_counter() - start) * 1000


async def grow(node, server, redis, events):
    await write(node, "short", SHORT)
    before, sizes = redis.client.info("memory")["used_memory"], []
    for _ in range(10):
        await write(node, "long", events // 10)
        sizes.append(f"{megabytes(server):.0f}")
    used = redis.client.info("memory")["used_memory"] - before
    snapshots = sum(map(len, redis.client.hvals("collab:{long}:snapshots")))
    log = redis.client.memory_usage("collab:{long}:log", samples=0)
    print(f"node memory after each tenth of {events:,} edits: {', '.join(sizes)} MB")
    print(f"Redis per item move, snapshots included: {used / events:.0f} bytes")
    print(f"snapshots / events, in bytes: {snapshots / log:.3f}")


async def compare(node, events):
    rng, lengths = random.Random(1), {"short": SHORT, "long": events}
    reads, opens = ({plan: [] for plan in lengths} for _ in range(2))
    for _ in range(60):
        for plan, length in lengths.items():
            reads[plan].append(await timed(node.get(plan=plan, rev=rng.randrange(length))))
    for _ in range(15):
        for plan in lengths:
            await write(node, plan, 5 * EDITORS)  # The tail after the last snapshot varies.
            while await node.metric("collab_open_plans"):
                await asyncio.sleep(0.01)
            opens[plan].append(await timed(node.get("state", plan)))
    for what, times in (("reading a rev", reads), ("opening", opens)):
        short, long = median(times["short"]), median(times["long"])
        print(f"{what}: {long:.1f} ms against {short:.1f} ms in the short log: {long / short:.2f}")


async def stream(node, server):
    sizes, latencies, socket = [megabytes(server)], [], await node.join("live", "short")

    async def replay():
        async with node.http.stream("GET", "/v1/plans/long/replay") as response:
            async for _ in response.aiter_bytes():
                sizes.append(megabytes(server))

    replaying = asyncio.create_task(timed(replay()))
    while not replaying.done():
        latencies.append(await timed(socket.patch(replace(f"{D}/items/0/x", len(latencies)))))
        await asyncio.sleep(0.05)
    print(
        f"replaying it all: {await replaying / 1000:.0f} s, node memory {sizes[0]:.0f} MB before"
        f" and at most {max(sizes):.0f} MB; live edits meanwhile: p50 {median(latencies):.1f} ms,"
        f" slowest {max(latencies):.0f} ms"
    )


async def measure(folder, events):
    async with contextlib.AsyncExitStack() as stack:
        redis = Redis(folder / "redis").start()
        stack.callback(redis.kill)
        servers = [
            Server(folder, "--redis", redis.url, "--idle-seconds", idle).start()
            for idle in (600, 0)
        ]
        for server in servers:
            stack.callback(server.close)
        steady, forgetful = (Node(server.url, stack) for server in servers)
        for plan in ("short", "long"):
            await steady.create(plan, grid(7, items=100))
        await grow(steady, servers[0], redis, events)
        await stream(steady, servers[0])
        servers[0].stop()
        await compare(forgetful, events)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--events", type=int, default=1_000_000)
    with tempfile.TemporaryDirectory() as folder:
        asyncio.run(measure(Path(folder), parser.parse_args().events))


if __name__ == "__main__":
    main()
