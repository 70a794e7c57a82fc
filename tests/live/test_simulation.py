import asyncio
import random

import pytest

from tests.bench.faults import KINDS, fault_run
from tests.support.crowd import Crowd
from tests.support.processes import Proxy
from tests.support.waiting import eventually


@pytest.mark.parametrize("seed", range(3))
async def test_random_edits_undos_and_disconnects_converge(seed, node, start_node, redis, stack):
    rng, nodes, crowd, cuts = random.Random(seed), [node, await start_node()], Crowd(seed), 0
    proxy = stack.enter_context(Proxy(lambda: rng.choice(nodes).port))
    stack.push_async_callback(crowd.close)
    await crowd.gather(proxy.url, "p", 5)
    editing = asyncio.create_task(crowd.edit_until(lambda: cuts == 6))
    while cuts < 6:
        target = crowd.commands + rng.randint(30, 80)
        await eventually(lambda target=target: crowd.commands >= target or editing.done())
        proxy.cut()
        cuts += 1
    await editing
    audit = await crowd.audit(redis.url, "p", [await each.state() for each in nodes])
    assert (audit.lost, audit.doubled, audit.phantom, audit.diverged) == (0, 0, 0, 0)
    assert audit.acknowledged > 150
    assert audit.refused > 0


async def test_killing_nodes_and_redis_loses_nothing(tmp_path):
    audit, faults = await fault_run(tmp_path, commands=1500, faults=6, seed=1, kinds=KINDS[:3])
    assert (audit.lost, audit.doubled, audit.phantom, audit.diverged) == (0, 0, 0, 0)
    assert audit.acknowledged >= 1500
    assert faults == {"node killed": 2, "Redis killed": 2, "connections cut": 2}
