"""`SENTINEL FAILOVER`, after which the old primary takes writes for ten more seconds."""

import asyncio

import pytest

from collab.client import connect
from tests.support.plans import add
from tests.support.redis import SentinelGroup


@pytest.mark.parametrize(("wait_replicas", "failovers"), [(1, 5), (0, 1)])
async def test_no_acknowledged_edit_is_lost(start_redis, start_node, wait_replicas, failovers):
    group = SentinelGroup(start_redis, replicas=2, sentinels=3)
    nodes = [await start_node(redis=group.url, wait_replicas=wait_replicas) for _ in range(2)]
    await nodes[0].create()
    await nodes[0].patch(add("/log", []))
    acknowledged, versions = [], []

    def fail_over():
        for count in range(failovers):
            group.demote(group.fail_over(leader=count % 3))

    async def edit(node, name):
        async with connect(node.url, "p") as client:
            while not failing.done():
                entry = f"{name}{len(acknowledged)}"
                await client.patch([add("/log/-", entry)])
                acknowledged.append(entry)

    async def name_versions():
        count = 0
        while not failing.done():
            count += 1
            response = await nodes[0].http.post("/v1/plans/p/versions", json={"name": f"v{count}"})
            if response.is_success:
                versions.append(f"v{count}")

    failing = asyncio.create_task(asyncio.to_thread(fail_over))
    await asyncio.gather(failing, edit(nodes[0], "a"), edit(nodes[1], "b"), name_versions())

    witness = await start_node(redis=group.primary.url)
    assert sorted((await witness.state())["log"]) == sorted(acknowledged)
    assert {v["name"] for v in (await witness.get("versions"))["versions"]} >= set(versions)
    assert min(len(acknowledged), len(versions)) > 10


async def test_writes_go_on_without_any_sentinel(start_redis, start_node):
    group = SentinelGroup(start_redis, replicas=1)
    node = await start_node(redis=group.url)
    await node.create()
    group.sentinels[0].kill()
    assert [await node.patch(add("/x", n)) for n in range(20)] == list(range(1, 21))
