"""A data folder and a backup that the product wrote in format 1. They never change."""

import gzip
import json
import tarfile
from pathlib import Path

import pytest

from tests.support.commands import collab
from tests.support.nodes import Node
from tests.support.plans import add, design_of, remove

FIXTURES = Path(__file__).parent / "format1"


def unpack_store(data):
    with tarfile.open(FIXTURES / "data.tar.gz") as archive:
        (data / "appendonlydir").mkdir(parents=True)
        for member in filter(tarfile.TarInfo.isfile, archive):
            (data / member.name).write_bytes(archive.extractfile(member).read())


def restore_backup(data):
    collab("restore", FIXTURES / "backup.jsonl.gz", "--data", data)


@pytest.mark.parametrize("load", [unpack_store, restore_backup])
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
