"""Outages and damage. Nothing is lost, and nobody gets a blank plan."""

import asyncio
import contextlib

import pytest

from collab.errors import Damaged, SetupError, Unavailable
from collab.store.archive import chores
from collab.store.archive.keeper import move_out
from collab.store.archive.objects import ArchiveUnavailable, Objects
from collab.store.plans import Store
from tests.support.archives import FolderArchive
from tests.support.plans import add, slide_divider
from tests.support.waiting import eventually

META, LOG = "collab:{p}:meta", "collab:{p}:log"


async def test_nothing_leaves_redis_that_does_not_read_back(history, archive, redis, monkeypatch):
    read = Objects.read

    async def read_wrongly(self, path, *span):
        return await read(self, path, *span) + b"?" * ("/plans/" in path)

    monkeypatch.setattr(Objects, "read", read_wrongly)
    with pytest.raises(Unavailable, match="does not read back"):
        await archive.move_out(redis.url)
    assert redis.client.xlen(LOG) == 43


async def test_an_object_that_may_have_been_tidied_away_is_never_named(
    history, archive, redis, monkeypatch
):
    monkeypatch.setattr(chores, "QUIET_SECONDS", -10)
    assert await archive.move_out(redis.url) == (0, False)
    assert (redis.client.xlen(LOG), archive.objects()) == (43, [])


async def test_a_damaged_event_stays_in_redis(history, archive, redis):
    entries = redis.client.xrange(LOG)
    redis.client.delete(LOG)
    for id, fields in entries:
        redis.client.xadd(LOG, {**fields, b"r": fields[b"r"] + b" " * (id == b"30-1")}, id)
    with pytest.raises(Damaged, match="rev 30 is damaged"):
        await archive.move_out(redis.url)
    assert redis.client.xrange(LOG, "30-1", "30-1")


async def test_archiving_frees_a_redis_that_is_out_of_memory(history, archive, redis):
    redis.client.config_set("maxmemory", 1)
    assert (await archive.move_out(redis.url)).is_asleep


@pytest.mark.usefixtures("little_patience")
async def test_while_the_archive_is_down_open_plans_are_edited_and_others_get_503(
    history, archive, redis, start_node
):
    await history.create("sleeping")
    await archive.move_out(redis.url, "sleeping")
    node = await start_node(archive=archive.location)
    ada = await node.join("ada", name="Ada")
    await eventually(lambda: redis.client.xlen(LOG) < 15)
    with archive.down():
        for n in range(30):
            assert (await ada.patch(add("/x", "x" * 500)))["rev"] == 43 + n
        for path in ("p?rev=1", "p/events", "p/blame/sofa", "sleeping", "sleeping/versions"):
            response = await node.http.get(f"/v1/plans/{path}")
            assert (response.status_code, "archive" in response.text) == (503, True)
        refused = await node.open("sleeping")
        await refused.send(type="hello", client="c")
        assert (await refused.ending())[0] == "unavailable"
        assert len((await node.http.get("/v1/plans")).json()["plans"]) == 2
        assert (await node.http.get("/readyz")).status_code == 200
        held = redis.client.xlen(LOG)
        assert await node.metric("collab_archive_failures_total")
    await eventually(lambda: redis.client.xlen(LOG) < held)
    assert await node.get(plan="sleeping") == await node.get(plan="sleeping", rev=0)


async def test_an_undo_that_needs_the_archive_is_refused_alone(history, archive, redis, start_node):
    node = await start_node(archive=archive.location)
    ada, bob = await node.join("ada", name="Ada"), await node.join("bob", name="Bob")
    await eventually(lambda: not redis.client.xrange(LOG, "32-1", "32-1"))
    with archive.down():
        refusal = await bob.patch(type="undo")
        assert (refusal["code"], "archive" in refusal["detail"]) == ("unavailable", True)
        await ada.reach((await bob.patch(add("/x", 1)))["rev"])
        assert (await ada.patch(add("/y", 1)))["rev"] == 44
    await bob.reach(44)
    assert [(await bob.patch(type="undo"))["rev"] for _ in range(2)] == [45, 46]


async def test_a_late_edit_that_needs_the_archive_waits_for_it_alone(
    history, archive, redis, start_node
):
    node = await start_node(archive=archive.location)
    ada, bob = await node.join("ada", name="Ada"), await node.join("bob", name="Bob")
    await eventually(lambda: not redis.client.xrange(LOG, "32-1", "32-1"))
    with archive.down():
        await ada.submit(*slide_divider(333), seen=2)
        assert (await ada.ending())[0] == "unavailable"
        assert (await bob.patch(add("/x", 1)))["rev"] == 43
    again = await node.join("ada", name="Ada")
    assert again.welcome["seq"] == ada.seq - 1
    assert (await again.patch(*slide_divider(333), seen=2))["rev"] == 44


async def test_an_archive_that_hangs_is_waited_for_only_once(history, redis, tmp_path, monkeypatch):
    archive = FolderArchive(tmp_path / "network disk")
    await archive.move_out(redis.url)
    monkeypatch.setattr("collab.store.archive.objects._FOLDER_READ_SECONDS", 0.3)
    monkeypatch.setattr("collab.store.archive.archive._STALL_SECONDS", 0.1)
    get, answers, asked = Objects._get, asyncio.Event(), []

    async def hang(self, path, *span):
        asked.append(path)
        await answers.wait()
        return await get(self, path, *span)

    monkeypatch.setattr(Objects, "_get", hang)
    async with Store(redis.url, archive=archive.location) as store:
        for _ in range(3):
            with pytest.raises(ArchiveUnavailable, match="does not answer"):
                await store.log("p").entry(0)
        assert sum("/plans/" in path for path in asked) == 1
        answers.set()

        async def can_be_read():
            with contextlib.suppress(ArchiveUnavailable):
                return await store.log("p").entry(0)

        await eventually(can_be_read)


@pytest.mark.usefixtures("little_patience")
@pytest.mark.parametrize("damage", ["missing", "cut short", "header", "block"])
async def test_a_bad_segment_is_named(history, archive, redis, start_node, verdict, damage):
    await archive.move_out(redis.url)
    first, *_, bundle = sorted(archive.objects(), key=lambda p: int(p.split("/")[-1].split("-")[0]))
    for path, read in [(first, "p/events"), (bundle, "p")]:
        sound = archive.read(path)
        header = sound.index(b"\n") + 1
        at = header + 5 + (int(sound[:header].split()[-1]) if damage == "block" else 0)
        if damage == "missing":
            archive.remove(path)
        elif damage == "cut short":
            archive.write(path, sound[: len(sound) // 4])
        else:
            archive.write(path, sound[:at] + bytes([sound[at] ^ 1]) + sound[at + 1 :])
        response = await (await start_node(archive=archive.location)).http.get(f"/v1/plans/{read}")
        assert (response.status_code, path in response.text) == (503, True)
        assert [path in problem for problem in (await verdict()).problems] == [True]
        archive.write(path, sound)
    assert await verdict() == (42, [])


@pytest.mark.usefixtures("little_patience")
@pytest.mark.parametrize(
    ("other", "said"), [(None, "without --archive"), ("-2", "not this store's")]
)
async def test_a_node_with_no_archive_or_the_wrong_one_says_so(
    history, archive, redis, start_node, caplog, other, said
):
    await archive.move_out(redis.url)
    node = await start_node(archive=other and archive.location + other, archive_after=0)
    assert f"archive was made at {archive.location}" in caplog.text
    response = await node.http.get("/v1/plans/p")
    assert (response.status_code, said in response.text) == (503, True)
    await node.create("q")
    async with Store(redis.url, archive=other and archive.location + other) as store:
        with pytest.raises(Unavailable, match=said):
            await move_out(store, "q")
    assert await node.patch(add("/x", 1), plan="q") == 1


def test_an_unknown_kind_of_archive_is_refused():
    with pytest.raises(SetupError, match="takes a folder, s3://"):
        Store("redis://127.0.0.1:1", archive="ftp://127.0.0.1/plans")


async def test_a_plans_id_is_never_taken_for_the_cause_of_a_failure(history, archive, redis):
    """The library tells of a read past an object's end only in words, which include its path."""
    await history.create("orange-416")
    await archive.move_out(redis.url, "orange-416")
    (path,) = archive.objects()
    async with Store(redis.url, archive=archive.location) as store:
        assert await store.archive.fetch(path, 1 << 20, 10) == b""
        with archive.down(), pytest.raises(ArchiveUnavailable):
            await store.log("orange-416").entry(0)
        archive.remove(path)
        with pytest.raises(Damaged, match="is missing from the archive"):
            await store.log("orange-416").entry(0)
