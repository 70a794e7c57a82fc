"""The store as a whole: which plans there are."""

import secrets
from collections.abc import AsyncGenerator, Sequence
from pathlib import Path
from typing import NamedTuple

import msgspec

from collab.editing.events import BEFORE_GENESIS, FORMAT, Cursor, Genesis, Origin
from collab.errors import Conflict
from collab.plan.values import Object, encode, shorten
from collab.store.checks import check_redis
from collab.store.connection import Argument, Connection, Script
from collab.store.keys import PLANS, Keys
from collab.store.log import Entry, Log
from collab.store.readiness import Readiness
from collab.store.snapshots import Snapshots
from collab.store.versions import Versions

_CREATE = Script("""
if redis.call('EXISTS', KEYS[1]) == 1 then return 0 end
if redis.call('EXISTS', KEYS[2]) == 1 then return 0 end
redis.call('XADD', KEYS[2], '0-1', 'c', ARGV[1], 'r', ARGV[2])
redis.call('UNLINK', unpack(KEYS, 3))
redis.call('HSET', KEYS[1], unpack(ARGV, 3))
return 1
""")
_DELETE = Script("return redis.call('UNLINK', unpack(KEYS))")
_INDEX = Script("return redis.call('ZADD', KEYS[1], 0, ARGV[1])")


class Listed(NamedTuple):
    id: str
    name: str | None
    rev: int
    updated: int
    origin: Origin | None


def stored_name(root: Object) -> bytes:
    name = root.get("name")
    return encode(shorten(name, 500) if isinstance(name, str) else None)


def first_entry(root: Object, author: str, time: int, origin: Origin | None = None) -> Entry:
    record = encode(Genesis(FORMAT, time, author, secrets.token_hex(8), root, origin))
    return Entry(BEFORE_GENESIS.after(record), record)


def meta_fields(head: Cursor, time: int, root: Object, origin: Origin | None) -> list[Argument]:
    fields: list[Argument] = ["format", FORMAT, "head", str(head), "updated", time]
    return [*fields, "name", stored_name(root), *(("origin", encode(origin)) if origin else ())]


class Store:
    def __init__(self, url: str, replicas: int = 0, folder: Path | None = None) -> None:
        self.connection = Connection(url, replicas, folder)
        self.readiness = Readiness(self.connection)

    async def __aenter__(self) -> "Store":
        try:
            await check_redis(self.connection)
        except BaseException:
            await self.connection.close()
            raise
        return self

    async def __aexit__(self, *_: object) -> None:
        await self.connection.close()

    def log(self, plan_id: str) -> Log:
        return Log(self.connection, plan_id)

    def snapshots(self, plan_id: str) -> Snapshots:
        return Snapshots(self.connection, Keys(plan_id))

    def versions(self, plan_id: str) -> Versions:
        return Versions(self.connection, self.log(plan_id))

    async def exists(self, plan_id: str) -> bool:
        return bool(await self.connection.call("EXISTS", Keys(plan_id).meta))

    async def create(self, plan_id: str, entry: Entry, meta: Sequence[Argument]) -> None:
        log = self.log(plan_id)
        # The index is in another cluster slot, so it cannot change atomically with the plan.
        # It may name a plan that is not there, and never misses one that is.
        await self.index(plan_id)
        created = await self.connection.write(
            _CREATE, log.keys.all, entry.cursor.check, entry.record, *meta
        )
        if not created:
            raise Conflict(f"there is a plan {plan_id} already")
        await self.index(plan_id)
        await log.announce()

    async def delete(self, plan_id: str) -> None:
        log = self.log(plan_id)
        deleted = await self.connection.write(_DELETE, log.keys.all)
        await log.announce()
        await self.connection.call("ZREM", PLANS, plan_id)
        if await self.exists(plan_id):
            await self.index(plan_id)  # It was made anew in between.
        if not deleted:
            raise log.missing()

    async def index(self, plan_id: str) -> None:
        await self.connection.write(_INDEX, [PLANS], plan_id)

    async def plans(self, after: str = "") -> AsyncGenerator[Listed]:
        """Every plan, by id."""
        while ids := await self.connection.call(
            "ZRANGE", PLANS, f"({after}", "+", "BYLEX", "LIMIT", 0, 200
        ):
            after = ids[-1].decode()
            for listed in await self.describe([id.decode() for id in ids]):
                yield listed

    async def describe(self, plan_ids: Sequence[str]) -> list[Listed]:
        fields = ("head", "name", "updated", "origin")
        rows = await self.connection.call_many(
            [("HMGET", Keys(plan_id).meta, *fields) for plan_id in plan_ids]
        )
        return [
            Listed(
                plan_id,
                msgspec.json.decode(name or b"null"),
                int(head.partition(b".")[0]),
                int(updated or 0),
                msgspec.json.decode(origin, type=Origin) if origin else None,
            )
            for plan_id, (head, name, updated, origin) in zip(plan_ids, rows, strict=True)
            if head
        ]

    async def heads(self, logs: Sequence[Log]) -> list[str | None]:
        heads = await self.connection.call_many([("HGET", log.keys.meta, "head") for log in logs])
        return [head and head.decode("latin-1") for head in heads]
