"""The archive as an operator meets it."""

from tests.support.commands import collab
from tests.support.nodes import Node
from tests.support.plans import add
from tests.support.redis import Cluster
from tests.support.waiting import eventually


async def test_the_embedded_store_archives_by_itself_into_its_folder(serve, stack, tmp_path):
    server = serve("--archive-after", 0)
    node = Node(server.url, stack)
    await node.create()
    await node.patch(add("/x", 1))

    async def has_slept():
        return await node.metric("collab_archive_sleeps_total")

    await eventually(has_slept)
    assert list(server.data.glob("archive/*/plans/p/*/0-*"))
    server.stop()
    moved = server.data.rename(tmp_path / "moved")
    assert collab("verify", "--data", moved).stdout == "p: sound up to rev 1\n"


async def test_the_command_moves_out_what_is_not_open(history, archive, redis, tmp_path):
    await history.create("q")
    socket = await history.join()
    await eventually(lambda: redis.client.pubsub_channels())
    options = ("--redis", redis.url, "--archive", archive.location)
    said = sorted(collab("archive", *options).stdout.splitlines())
    assert said[0].startswith("p: in use, so it stays in Redis; ")
    assert said[1] == "q: asleep in the archive"
    assert redis.client.xlen("collab:{p}:log") < 15
    assert (await socket.patch(add("/x", 1)))["rev"] == 43
    assert "--archive" in collab("archive", "--redis", redis.url, status=1).stderr
    assert (
        "without --archive"
        in collab("backup", tmp_path / "out", "--redis", redis.url, status=1).stderr
    )


async def test_in_a_cluster(archive, start_redis, start_node):
    cluster = Cluster(start_redis)
    node = await start_node(redis=cluster.url, archive=archive.location, archive_after=0)
    for plan in "abcd":
        await node.create(plan)
        for n in range(12):
            await node.patch(add("/x", f"{n} " * 500), plan=plan)
    await eventually(lambda: not any(s.client.keys("*:log") for s in cluster.servers))
    for plan in "abcd":
        assert len(await node.events(plan)) == await node.patch(plan=plan) - 1 == 12
        assert (await node.http.delete(f"/v1/plans/{plan}")).status_code == 204
    await eventually(lambda: not archive.objects())
