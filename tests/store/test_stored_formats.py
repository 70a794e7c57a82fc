"""Data folders and a backup that the product wrote. They never change.

The folder of format 2 is that of format 1, given an image and archived; `fork` was then woken.
"""

import contextlib
import gzip
import json
import tarfile
from pathlib import Path

import pytest

from collab.server import Settings, create_app
from tests.support.commands import collab
from tests.support.nodes import Node
from tests.support.plans import add, design_of, remove
from tests.support.waiting import eventually

FIXTURES = Path(__file__).parent / "format1"


def unpack_store(data, fixtures=FIXTURES):
    with tarfile.open(fixtures / "data.tar.gz") as archive:
        for member in filter(tarfile.TarInfo.isfile, archive):
            (data / member.name).parent.mkdir(parents=True, exist_ok=True)
            (data / member.name).write_bytes(archive.extractfile(member).read())


def unpack_archived_store(data):
    unpack_store(data, FIXTURES.with_name("format2"))


def restore_backup(data):
    collab("restore", FIXTURES / "backup.jsonl.gz", "--data", data)


@pytest.mark.parametrize("load", [unpack_store, unpack_archived_store, restore_backup])
async def test_opens_whole_and_can_be_edited(load, serve, stack, tmp_path):
    expected = json.loads(gzip.decompress((FIXTURES / "expected.json.gz").read_bytes()))
    load(tmp_path / "data")
    node = Node(serve("--data", tmp_path / "data").url, stack)
    assert "house: sound up to rev 9" in collab("verify", "--data", tmp_path / "data").stdout

    listed = (await node.http.get("/v1/plans")).json()["plans"]
    assert all(
        old.items() <= new.items() for old, new in zip(expected["plans"], listed, strict=True)
    )
    assert [await node.get(plan="house", rev=rev) for rev in range(10)] == expected["revs"]
    assert await node.get(plan="fork") == expected["revs"][3]
    assert await node.get(plan="house", version="终稿 v1") == expected["revs"][3]
    assert (await node.get("versions", "house"))["versions"] == expected["versions"]
    events = await node.events("house")
    assert [[e["rev"], e["time"], e["author"], e["kind"]] for e in events] == expected["events"]

    if load is unpack_archived_store:
        image = await node.http.get("/v1/plans/house/images/02c52cbb5e830998fefc99efc8afab05.png")
        assert image.content.startswith(b"\x89PNG")

    bjorn = await node.join("bjorn-1", "house", name="Bjørn")
    assert (bjorn.welcome["seq"], bjorn.welcome["skipped"]) == (5, [[2, 2]])
    repeated = await node.http.patch(
        "/v1/plans/house?author=Robot",
        content=json.dumps([add("/padding", "x" * 140_000), remove("/padding")], separators=",:"),
        headers={"Idempotency-Key": "once"},
    )
    assert repeated.json() == {"rev": 7}
    ada = await node.join("ada-2", "house", name="Ada")
    for _ in range(2):
        await ada.patch(type="undo")
    assert (ada.state["name"], design_of(ada.state)["walls"][4]["a"]["x"]) == ("Test", 300)


async def test_a_folder_of_the_release_stays_readable_to_it_until_the_archive_is_started(
    serve, released, stack, tmp_path, caplog
):
    unpack_store(data := tmp_path / "data")
    settings = Settings(data=data, archive_after=0)
    async with contextlib.AsyncExitStack() as first:
        node = await Node.start(create_app(settings), settings, first)
        for _ in range(4):  # Enough to seal, were the archive on.
            await node.patch(add("/x", "x" * 400_000), remove("/x"), plan="fork")
    assert "run `collab archive`" in caplog.text
    old = serve("--data", data, **released.server)
    for plan, rev in [("house", 10), ("fork", 5)]:
        assert await Node(old.url, stack).patch(add("/x", 1), plan=plan) == rev
    old.stop()

    node = await Node.start(create_app(settings), settings, stack)
    collab("archive", "--plan", "fork", "--data", data)
    await eventually(lambda: list(data.glob("archive/*/plans/house/*/*")))


async def test_an_option_of_the_archive_starts_it_too(serve, tmp_path):
    unpack_store(tmp_path / "data")
    serve("--data", tmp_path / "data", "--archive-after", 0)
    await eventually(lambda: list(tmp_path.glob("data/archive/*/plans/house/*/*")))
