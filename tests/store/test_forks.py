"""The index of forks."""

from collab.store.plans import Store
from tests.support.nodes import Node


async def test_forks_are_found_whoever_made_them_and_mostly_without_a_scan(
    node, redis, serve, released, stack
):
    old = Node(serve("--redis", redis.url, **released.server).url, stack)
    store = await stack.enter_async_context(Store(redis.url))

    async def fork(by, source, id):
        assert (await by.http.post(f"/v1/plans/{source}/fork", json={"id": id})).is_success

    async def forks(plan):
        return [listed.id for listed in await store.forks(plan)]

    await fork(old, "p", "p1")
    await fork(node, "p", "p2")
    assert await forks("p") == ["p1", "p2"]
    await fork(old, "p1", "p3")
    assert (await forks("p"), await forks("p1"), await forks("p3")) == (["p1", "p2"], ["p3"], [])

    await node.http.delete("/v1/plans/p2")
    await node.create("p2")
    await fork(node, "p", "p4")
    redis.client.config_resetstat()
    assert await forks("p") == ["p1", "p4"]
    assert redis.client.info("commandstats")["cmdstat_zrange"]["calls"] == 1
