"""Fixtures for the archive's tests."""

import os

import pytest

from collab.history.verify import verify
from collab.store import snapshots
from collab.store.archive import keeper, mover, segments
from collab.store.plans import Store
from tests.support.archives import FolderArchive, S3Archive, S3Server, closed, quiet, s3_environment
from tests.support.plans import D, add, item, remove, replace, slide_divider


@pytest.fixture(scope="session")
def s3_server(tmp_path_factory):
    server = S3Server(tmp_path_factory.mktemp("s3"))
    try:
        server.wait()
        yield server
    finally:
        server.stop()


@pytest.fixture
def archive(request, tmp_path, monkeypatch):
    """Also makes everything small, so that a few dozen events fill several segments."""
    monkeypatch.setattr(snapshots, "LEAST_SPACING", 1)
    monkeypatch.setattr(segments, "BLOCK_BYTES", 1500)
    monkeypatch.setattr(mover, "SEGMENT_BYTES", 2500)
    monkeypatch.setattr(mover, "KEPT_EVENTS", 3)
    monkeypatch.setattr(mover, "_EVENTS_PER_SNAPSHOT", 6)
    monkeypatch.setattr(keeper, "_RETRY_SECONDS", 0.05)
    monkeypatch.setattr(keeper, "_CHORE_SECONDS", 0.05)
    if not os.environ.get("COLLAB_TEST_S3"):
        yield FolderArchive(tmp_path / "archive")
        return
    archive = S3Archive(request.getfixturevalue("s3_server"))
    for name, value in s3_environment(archive.proxy.port).items():
        monkeypatch.setenv(name, value)
    with archive.proxy:
        yield archive


@pytest.fixture(scope="session")
def dumped_history():
    return {}


@pytest.fixture
async def history(archive, start_node, redis, dumped_history):
    """A node without the archive, on a Redis whose plan `p` has 42 events and is not open."""
    node = await start_node(idle_seconds=0)
    if not dumped_history:
        await _make_history(node)
        await closed(redis)
        dumped_history.update({key: redis.client.dump(key) for key in redis.client.keys("*")})
    put_back(redis, dumped_history)
    return node


def put_back(redis, dumps):
    redis.client.flushall()
    for key, dump in dumps.items():
        redis.client.restore(key, 0, dump)


async def _make_history(node):
    await node.create()
    ada, bob = await node.join("ada", name="Ada"), await node.join("bob", name="Bob")
    await bob.patch(add(f"{D}/items/-", item(key="sofa")))
    for step in range(40):
        await ada.reach(step + 1)
        await bob.reach(step + 1)
        if step in (4, 5, 30):
            await bob.patch(replace(f"{D}/items/@sofa/x", step))
        else:
            await ada.patch(*slide_divider(310 + 5 * step))
        await node.snapshot_saved()
    await ada.reach(41)
    await ada.patch(remove(f"{D}/items/@sofa"))
    await node.http.post("/v1/plans/p/versions", json={"name": "终稿", "rev": 3})
    for socket in (ada, bob):
        await socket.websocket.close()


@pytest.fixture
def verdict(archive, redis):
    async def verdict():
        async with Store(redis.url, archive=archive.location) as store:
            return await verify(store, "p", quiet)

    return verdict


@pytest.fixture
def little_patience(monkeypatch):
    monkeypatch.setattr("collab.live.open_plan.PATIENCE_SECONDS", 0)
