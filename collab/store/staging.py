"""A plan that is built under other names, and then takes its place in one step."""

from collections.abc import Sequence

from collab.errors import Conflict, Unavailable
from collab.plan.values import encode
from collab.store.connection import Argument, Script
from collab.store.keys import Keys
from collab.store.log import Entry
from collab.store.plans import Store
from collab.store.snapshots import Snapshots
from collab.store.versions import Version

_LEFTOVERS_SECONDS = 7 * 24 * 3600

_PUBLISH = Script("""
local count = #KEYS / 2
if ARGV[1] == '0' and redis.call('EXISTS', KEYS[1]) == 1 then return 'taken' end
if redis.call('XLEN', KEYS[count + 2]) ~= tonumber(ARGV[2]) + 1 then return 'lost' end
for i = 1, count do
  redis.call('UNLINK', KEYS[i])
  if redis.call('EXISTS', KEYS[count + i]) == 1 then
    redis.call('RENAME', KEYS[count + i], KEYS[i])
    redis.call('PERSIST', KEYS[i])
  end
end
return 'published'
""")


class Staging:
    def __init__(self, store: Store, plan_id: str, tag: str) -> None:
        self._store = store
        self._log = store.log(plan_id)
        self._keys = Keys(plan_id, staging=f"staging-{tag}:")
        self.snapshots = Snapshots(store.connection, self._keys)

    async def add_entries(self, entries: Sequence[Entry]) -> None:
        log = self._keys.log
        await self._write(
            [("XADD", log, f"{at.rev}-1", "c", at.check, "r", record) for at, record in entries]
        )

    async def add_version(self, version: Version) -> None:
        await self._write([("HSET", self._keys.versions, version.name, encode(version))])

    async def set_meta(self, fields: Sequence[Argument]) -> None:
        await self._write([("HSET", self._keys.meta, *fields)])

    async def publish(self, rev: int, *, overwrite: bool) -> None:
        log = self._log
        await self._store.index(log.plan_id)
        outcome = await self._store.connection.write(
            _PUBLISH, [*log.keys.all, *self._keys.all], int(overwrite), rev
        )
        if outcome == b"taken":
            raise Conflict(f"there is a plan {log.plan_id} already")
        if outcome == b"lost":
            raise Unavailable(f"Redis lost part of {log.plan_id} while it was being restored")
        await log.announce()

    async def discard(self) -> None:
        await self._store.connection.call("UNLINK", *self._keys.all)

    async def _write(self, commands: list[tuple[Argument, ...]]) -> None:
        # If we are killed, Redis clears up after us.
        expiries = [("EXPIRE", key, _LEFTOVERS_SECONDS) for key in self._keys.all]
        await self._store.connection.call_many([*commands, *expiries])
