"""3 nodes and 30 clients under SIGKILL and cut connections: python -m tests.bench.faults"""

import argparse
import asyncio
import contextlib
import random
import sys
import tempfile
from collections import Counter
from pathlib import Path

from tests.support.crowd import Crowd
from tests.support.nodes import Node
from tests.support.processes import Proxy, Server
from tests.support.redis import Redis
from tests.support.waiting import eventually

KINDS = ("node killed", "Redis killed", "connections cut")


async def fault_run(folder, commands, faults, seed):
    rng, crowd, caused = random.Random(seed), Crowd(seed, edit_share=0.25), Counter()
    async with contextlib.AsyncExitStack() as stack:
        redis = Redis(folder / "redis")
        stack.callback(redis.kill)
        redis.start()
        to_redis, servers = stack.enter_context(Proxy(redis.port)), []
        for n in range(3):
            (folder / f"node{n}").mkdir()
            url = f"redis://127.0.0.1:{to_redis.port}"
            servers.append(Server(folder / f"node{n}", "--redis", url).start())
            stack.callback(servers[-1].kill)
        nodes = [Node(server.url, stack) for server in servers]
        await nodes[0].create()
        to_nodes = stack.enter_context(Proxy(lambda: random.choice(servers).port))
        stack.push_async_callback(crowd.close)
        await crowd.gather(to_nodes.url, "p", 30)

        def done():
            return len(crowd.acknowledged) >= commands and caused.total() == faults

        editing = asyncio.create_task(crowd.edit_until(done))
        for number in range(faults):
            due = max(commands * (number + 1) // (faults + 1), len(crowd.acknowledged) + 20)
            await eventually(lambda due=due: len(crowd.acknowledged) >= due or editing.done())
            kind = KINDS[number % len(KINDS)]
            if kind == "connections cut":
                to_redis.cut()
                to_nodes.cut()
            else:
                victim = redis if kind == "Redis killed" else rng.choice(servers)
                victim.kill()
                await asyncio.to_thread(victim.start)
            caused[kind] += 1
        await editing
        served = [await Node(server.url, stack).state() for server in servers]
        return await crowd.audit(redis.url, "p", served), caused


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--commands", type=int, default=100_000)
    parser.add_argument("--faults", type=int, default=51)
    parser.add_argument("--seed", type=int, default=1)
    with tempfile.TemporaryDirectory() as folder:
        audit, faults = asyncio.run(fault_run(Path(folder), **vars(parser.parse_args())))
    print(audit, dict(faults))
    sys.exit(bool(audit.lost or audit.doubled or audit.phantom or audit.diverged))


if __name__ == "__main__":
    main()
