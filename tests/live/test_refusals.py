"""A refusal is final, though an older socket of the same client may still hold the command."""

import asyncio

import pytest

from collab.live import open_plan
from tests.support.plans import add, expect, replace
from tests.support.processes import Proxy
from tests.support.waiting import eventually

NEEDS_X = replace("/x", "changed")


@pytest.mark.parametrize("same_node", [True, False])
async def test_a_copy_that_arrives_late_on_an_old_socket_is_refused(node, start_node, same_node):
    client = 'a "b"\n1 é'
    old, new = (
        await node.join(client),
        await (node if same_node else await start_node()).join(client),
    )
    assert (await new.patch(NEEDS_X))["code"] == "bad_path"
    await node.patch(add("/x", "kept"))
    await old.submit(NEEDS_X)
    assert (await old.receive("reject"))["code"] == "conflict"
    assert (await old.patch(add("/y", 1)))["rev"] == 2
    assert (await node.state())["x"] == "kept"


async def test_a_stalled_node_does_not_apply_what_another_has_refused(
    node, start_node, redis, stack, monkeypatch
):
    monkeypatch.setattr(open_plan, "PATIENCE_SECONDS", 100)
    proxy = stack.enter_context(Proxy(redis.port))
    stalled = await start_node(redis=f"redis://127.0.0.1:{proxy.port}")
    old = await stalled.join()
    proxy.refusing = True
    proxy.cut()
    await old.submit(NEEDS_X)
    await old.submit(add("/later", 1))
    await old.websocket.close()
    await eventually(lambda: stalled.service.sockets == 0)
    new = await node.join()
    assert (await new.patch(NEEDS_X))["code"] == "bad_path"
    await node.patch(add("/x", "kept"))
    proxy.refusing = False
    await new.reach(2)
    assert (new.state["x"], new.events[-1]["seq"]) == ("kept", 2)


async def test_both_copies_in_one_batch(node):
    new, other, old = await node.join(), await node.join("other"), await node.join()
    plan, held = node.service.hub.plan("p"), asyncio.Event()
    step = plan._work

    async def held_step():
        await held.wait()
        await step()

    plan._work = held_step
    for count, (socket, op) in enumerate([(new, NEEDS_X), (other, add("/x", 1)), (old, NEEDS_X)]):
        await socket.submit(op)
        await eventually(lambda count=count: len(plan._machine.queue) > count)
    held.set()
    assert [(await each.receive("reject"))["code"] for each in (new, old)] == [
        "bad_path",
        "conflict",
    ]


async def test_a_refused_seq_is_free_for_that_socket_and_for_later_ones(node, start_node):
    other = await start_node()
    await other.join("watcher")
    socket = await node.join()
    assert (await socket.patch(NEEDS_X))["code"] == "bad_path"
    assert (await socket.patch(add("/x", 1), seq=1))["rev"] == 1
    assert (await socket.patch(expect("/x", 2), seq=2))["code"] == "test_failed"
    assert (await (await other.join()).patch(NEEDS_X))["seq"] == 2


async def test_refusals_leave_the_log_alone_and_their_notes_are_bounded(node, redis):
    socket = await node.join()
    redis.client.rpush("collab:{p}:refused", *["{}"] * 1000)
    assert (await socket.patch(NEEDS_X))["code"] == "bad_path"
    assert (redis.client.xlen("collab:{p}:log"), redis.client.llen("collab:{p}:refused")) == (
        1,
        1000,
    )
    assert redis.client.ttl("collab:{p}:refused") > 0
    await node.http.delete("/v1/plans/p")
    assert redis.client.keys() == []
