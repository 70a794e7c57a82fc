"""Webhooks from real processes, at their real pace."""

import asyncio

from collab.store.plans import Store
from tests.support.commands import collab
from tests.support.nodes import Node
from tests.support.plans import add
from tests.support.receivers import SECRET, Receiver, covered
from tests.support.redis import Cluster
from tests.support.waiting import eventually


async def test_every_rev_is_covered_through_a_sigkill_of_the_sender(serve, redis, stack):
    receiver = await Receiver.start(stack)
    options = ("--redis", redis.url, "--webhook", receiver.url, "--webhook-secret", SECRET)
    first = await asyncio.to_thread(serve, *options)
    node = Node(first.url, stack)
    await node.create()
    await receiver.hears("plan.created")
    await asyncio.to_thread(serve, *options)
    receiver.answering.clear()
    await node.patch(add("/n", 0))
    await eventually(lambda: len(receiver.attempts) == 2)
    await node.create("unhinted")
    for n in range(5):
        await node.patch(add("/n", n))
    first.kill()
    receiver.answering.set()
    assert covered(await receiver.hears(6)) == [*range(1, 7)]
    assert receiver.attempts[1]["id"] in [call["id"] for call in receiver.attempts[2:]]
    await receiver.hears("plan.created", "unhinted")


async def test_a_plan_that_is_archived_while_the_receiver_is_down(serve, redis, stack, tmp_path):
    receiver = await Receiver.start(stack)
    receiver.status = lambda call: 503
    store = ("--redis", redis.url, "--archive", tmp_path / "archive")
    options = (*store, "--webhook", receiver.url, "--webhook-secret", SECRET)
    server = await asyncio.to_thread(serve, *options)
    node = Node(server.url, stack)
    await node.create()
    await eventually(lambda: receiver.attempts)
    for n in range(30):
        await node.patch(add("/n", n))
    await node.http.post("/v1/plans/p/versions", json={"name": "v"})
    server.kill()
    await asyncio.to_thread(collab, "archive", *store)
    receiver.status = lambda call: 200
    await asyncio.to_thread(server.start)
    assert await receiver.hears("version.named") == ["plan.created", (0, 30), "version.named"]
    async with Store(redis.url) as stored:
        assert await stored.connection.call("HGET", "collab:{p}:meta", "asleep")


async def test_a_released_nodes_edits_are_told_too(serve, released, redis, stack, start_node):
    receiver = await Receiver.start(stack)
    await start_node(webhooks=[receiver.url], webhook_secret=SECRET)
    server = await asyncio.to_thread(serve, "--redis", redis.url, **released.server)
    old = Node(server.url, stack)
    await old.create()
    await old.patch(add("/n", 0))
    assert await receiver.hears(1) == ["plan.created", (0, 1)]


async def test_a_restored_history_is_told_from_its_start(start_node, redis, stack, tmp_path):
    receiver, backup = await Receiver.start(stack), (tmp_path / "backup", "--redis", redis.url)
    node = await start_node(webhooks=[receiver.url], webhook_secret=SECRET)
    await node.create()
    await node.patch(add("/n", 1))
    await asyncio.to_thread(collab, "backup", *backup)
    await node.patch(add("/n", 2))
    told = len(await receiver.hears(2))
    await asyncio.to_thread(collab, "restore", *backup, "--overwrite")
    assert (await receiver.hears(1))[told:] == [(0, 0), (0, 1)]


async def test_on_a_cluster(start_redis, start_node, stack):
    receiver, url = await Receiver.start(stack), Cluster(start_redis, shards=2).url
    plain = await start_node(redis=url)
    await plain.create("older")
    node = await start_node(redis=url, webhooks=[receiver.url], webhook_secret=SECRET)
    await node.create()
    await node.patch(add("/n", 1))
    await plain.http.delete("/v1/plans/older")
    assert await receiver.hears(1) == ["plan.created", (0, 1)]
    assert await receiver.hears("plan.deleted", "older") == ["plan.deleted"]
