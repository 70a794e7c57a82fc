"""Sharded pub/sub, released nodes beside it, and slots that move."""

import pytest

from tests.support.nodes import Node
from tests.support.plans import add
from tests.support.redis import Cluster
from tests.support.waiting import eventually


@pytest.fixture
def cluster(start_redis):
    return Cluster(start_redis, shards=2, spare=1)


def calls(cluster, command):
    stats = [server.client.info("commandstats") for server in cluster.servers]
    return sum(each.get(f"cmdstat_{command}", {}).get("calls", 0) for each in stats)


def listeners(server):
    return server.client.execute_command("PUBSUB", "SHARDNUMSUB", "collab:0:{p}:appended")[1]


async def sees(socket, other, data):
    await other.send(type="presence", data=data)
    await socket.until(lambda: data in [peer["data"] for peer in socket.peers.values()])


async def test_messages_stay_on_the_shard_unless_a_released_node_listens(
    cluster, start_node, serve, released, stack
):
    first, second = [await start_node(redis=cluster.url) for _ in range(2)]
    await first.create()
    ada, bob = await first.join("ada"), await second.join("bob")
    await eventually(lambda: listeners(cluster.holder("p")) == 2)
    await bob.reach((await ada.patch(add("/x", 1)))["rev"])
    await sees(bob, ada, "one")
    assert (calls(cluster, "publish"), calls(cluster, "spublish") >= 2) == (0, True)

    old_server = serve("--redis", cluster.url, **released.server)
    old = await Node(old_server.url, stack).join("old")
    await sees(old, ada, "two")
    await sees(bob, old, "three")
    with cluster.servers[0].client.pubsub(ignore_subscribe_messages=True) as plain:
        plain.subscribe("collab:0:p:appended")
        await eventually(lambda: cluster.servers[0].client.pubsub_channels("*:appended"))
        await old.reach((await ada.patch(add("/y", 1)))["rev"])
        await eventually(plain.get_message)
    await bob.reach((await old.patch(add("/z", 1)))["rev"])

    old_server.stop()
    await eventually(lambda: first.service.hub.node.store.connection.reach == "shard")


async def test_a_plan_is_read_and_written_while_its_slot_moves(cluster, start_node):
    first, second = [await start_node(redis=cluster.url) for _ in range(2)]
    await first.create()
    source, target = cluster.holder("p"), cluster.servers[2]
    slot = cluster.ask(source, "KEYSLOT", "{p}")
    ada = await first.join("ada")
    await first.http.post("/v1/plans/p/versions", json={"name": "start"})

    async def works(name):
        rev = (await ada.patch(add(f"/{name}", 1)))["rev"]
        fresh = await start_node(redis=cluster.url)
        assert (await fresh.state())[name] == (await fresh.state(rev=rev))[name] == 1
        assert name not in await fresh.state(version="start")
        assert (await fresh.http.get("/v1/plans")).json()["plans"][0]["rev"] == rev
        await ada.reach(await second.patch(add(f"/{name}", 2)))

    cluster.ask(target, "SETSLOT", slot, "IMPORTING", cluster.ask(source, "MYID"))
    cluster.ask(source, "SETSLOT", slot, "MIGRATING", cluster.ask(target, "MYID"))
    await works("before")
    keys = cluster.ask(source, "GETKEYSINSLOT", slot, 100)
    source.client.migrate("127.0.0.1", target.port, keys, 0, 5000)
    await works("between")
    for server in (target, source, *cluster.servers[:2]):
        cluster.ask(server, "SETSLOT", slot, "NODE", cluster.ask(target, "MYID"))
    await works("after")
    await eventually(lambda: listeners(target) >= 2)
