import gzip
import json
import zlib

import pytest

from collab import errors
from collab.history.backup import backup, restore
from collab.history.verify import verify
from collab.store import snapshots
from collab.store.plans import Store
from tests.support.plans import add, slide_divider

LOG = "collab:{p}:log"


def quiet(*_):
    pass


@pytest.fixture
async def source(node, redis, stack, monkeypatch):
    monkeypatch.setattr(snapshots, "LEAST_SPACING", 1)
    ada = await node.join(name="Ada")
    for x in range(310, 600, 10):
        await ada.patch(*slide_divider(x))
        await node.snapshot_saved()
    await node.http.post("/v1/plans/p/versions", json={"name": "终稿\n", "rev": 3})
    await node.http.post("/v1/plans/p/fork", json={"id": "q"})
    assert redis.client.hlen("collab:{p}:snapshots")
    return await stack.enter_async_context(Store(redis.url))


@pytest.fixture
async def lines(source):
    return b"".join(
        [chunk async for chunk in backup(source, ["p", "q"], quiet, pytest.fail)]
    ).splitlines(True)


@pytest.fixture
async def target(start_redis, stack):
    server = start_redis()
    server.store = await stack.enter_async_context(Store(server.url))
    return server


async def test_a_restored_history_is_the_same_one(node, lines, target, start_node):
    assert await restore(target.store, lines, quiet) == ["p", "q"]
    assert {target.client.ttl(key) for key in target.client.scan_iter()} == {-1}
    assert target.client.hlen("collab:{p}:snapshots")
    other = await start_node(redis=target.url)
    for path in ("", "/p/events", "/p/versions", "/p/state?rev=9", "/q/state"):
        expected, restored = [await n.http.get(f"/v1/plans{path}") for n in (node, other)]
        assert restored.json() == expected.json()
    ada = await other.join(name="Ada", resume=(await node.join("x")).cursor)
    assert (ada.welcome["type"], (await ada.patch(type="undo"))["rev"]) == ("resumed", 30)


async def test_editing_and_deleting_go_on_during_a_backup(node, source, target):
    chunks = []
    async for chunk in backup(source, ["p", "q"], quiet, pytest.fail):
        chunks.append(chunk)
        await node.patch(add("/during", len(chunks)))
        if b'"id":"q"' in chunk:
            await node.http.delete("/v1/plans/q")
    assert await restore(target.store, b"".join(chunks).splitlines(), quiet) == ["p"]
    assert await verify(target.store, "p", quiet) == (30, [])


async def test_restore_never_overwrites_silently(node, source, lines):
    socket = await node.join("watcher")
    await node.http.delete("/v1/plans/q")
    await node.patch(add("/later", 1))
    with pytest.raises(errors.Conflict, match="--overwrite"):
        await restore(source, lines, quiet)
    assert not await source.exists("q")
    await restore(source, lines, quiet, overwrite=True)
    assert "later" not in (await socket.receive("state"))["state"]


@pytest.mark.parametrize("evicted", ["{p}:*:versions", "{q}:*:meta", "{q}:*:log"])
async def test_nothing_is_replaced_if_redis_evicted_any_of_the_restore(
    node, source, lines, redis, evicted
):
    await node.patch(add("/later", 1))
    keys = set(redis.client.keys())

    def evict_at_the_end():
        yield from lines
        assert redis.client.delete(*redis.client.keys(f"collab:{evicted}")) == 1

    with pytest.raises(errors.Unavailable, match="noeviction"):
        await restore(source, evict_at_the_end(), quiet, overwrite=True)
    assert (set(redis.client.keys()), (await node.state())["later"]) == (keys, 1)


async def test_a_restore_under_real_eviction_is_whole_or_not_at_all(source, lines, target):
    await restore(target.store, lines, quiet)
    target.client.config_set("maxmemory-policy", "volatile-lru")
    outcomes = set()
    for room in range(0, 400_000, 8_000):
        used = target.client.info("memory")["used_memory"]
        target.client.config_set("maxmemory", used - 40_000 + room)
        try:
            outcomes.add(bool(await restore(target.store, lines, quiet, overwrite=True)))
        except errors.Unavailable:
            outcomes.add(False)
        target.client.config_set("maxmemory", 0)
        assert [plan.rev async for plan in target.store.plans()] == [29, 0]
        assert len(await target.store.versions("p").all()) == 1
        if True in outcomes:
            break
    assert (outcomes, target.client.info()["evicted_keys"] > 0) == ({False, True}, True)


async def test_a_cut_off_or_altered_backup_is_refused_with_nothing_half_made(
    lines, target, tmp_path
):
    (tmp_path / "cut.gz").write_bytes(gzip.compress(b"".join(lines))[:-4])
    with gzip.open(tmp_path / "cut.gz") as cut:
        for broken in (
            cut,
            [],
            [b"hello\n"],
            lines[:-1],
            [*lines[:-1], lines[-1][:9]],
            [*lines[:9], *lines[10:]],
            [line.replace(b"Ada", b"Eve") for line in lines],
            [*lines, *lines],
        ):
            with pytest.raises(errors.BadFile):
                await restore(target.store, broken, quiet)
            assert target.client.keys() == []


async def test_a_newer_format_is_refused_clearly(node, lines, target, redis, start_node):
    with pytest.raises(errors.NewerFormat):
        await restore(target.store, [b'{"format":2,"other":"things"}\n', *lines[1:]], quiet)
    redis.client.hset("collab:{q}:meta", "format", 2)
    response = await (await start_node()).http.get("/v1/plans/q")
    assert (response.status_code, "upgrade collab" in response.text) == (503, True)


async def test_verify_rebuilds_a_snapshot_that_differs_from_the_log(source, redis):
    assert await verify(source, "p", quiet) == (29, [])
    rev, packed = redis.client.hrandfield("collab:{p}:snapshots", 1, True)
    snapshot = json.loads(zlib.decompress(packed))
    snapshot["document"]["name"] = "Wrong"
    redis.client.hset("collab:{p}:snapshots", rev, zlib.compress(json.dumps(snapshot).encode()))
    (problem,) = (await verify(source, "p", quiet)).problems
    assert f"snapshot of rev {int(rev)} was bad" in problem
    assert await verify(source, "p", quiet) == (29, [])


@pytest.mark.parametrize("damage", ["altered", "missing"])
async def test_verify_names_the_first_bad_rev_and_a_backup_keeps_the_rest(
    source, redis, node, target, damage
):
    entries = redis.client.xrange(LOG)
    redis.client.delete(LOG)
    for id, fields in entries:
        if id in (b"7-1", b"20-1") and damage == "altered":
            redis.client.xadd(LOG, {**fields, b"r": fields[b"r"].replace(b"Ada", b"Eve")}, id)
        elif id not in (b"7-1", b"20-1"):
            redis.client.xadd(LOG, fields, id)
    rev, (problem,) = await verify(source, "p", quiet)
    assert (rev, "rev 7" in problem) == (6, True)
    assert "rev 7" in (await node.http.get("/v1/plans/p/events")).json()["detail"]
    reported = []
    chunks = [chunk async for chunk in backup(source, ["p", "q"], quiet, reported.append)]
    assert await restore(target.store, b"".join(chunks).splitlines(), quiet) == ["p", "q"]
    assert (reported, await verify(target.store, "p", quiet)) == ([problem], (6, []))
