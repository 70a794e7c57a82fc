"""A plan that is built under other names, and then takes its place in one step."""

from collections.abc import Sequence

from collab.editing.events import BEFORE_GENESIS
from collab.errors import Conflict, Unavailable
from collab.plan.values import encode
from collab.store.connection import Argument, Script
from collab.store.keys import Keys
from collab.store.log import Entry
from collab.store.plans import Store
from collab.store.snapshots import Snapshots
from collab.store.versions import Version

_LEFTOVERS_SECONDS = 7 * 24 * 3600

# The keys are the plan's, then the staged ones in the same order.
_CHECK = """
local count = #KEYS / 2
local meta, log, versions = unpack(KEYS, count + 1)
if ARGV[1] == '0' and redis.call('EXISTS', KEYS[1]) == 1 then return 'taken' end
if redis.call('HGET', meta, 'head') ~= ARGV[2] then return 'lost' end
if redis.call('XLEN', log) ~= tonumber(ARGV[3]) then return 'lost' end
if redis.call('HLEN', versions) ~= tonumber(ARGV[4]) then return 'lost' end
"""
_SECURE = Script(f"""{_CHECK}
for i = 1, count do redis.call('PERSIST', KEYS[count + i]) end
return 'done'
""")
_PUBLISH = Script(f"""{_CHECK}
for i = 1, count do
  redis.call('UNLINK', KEYS[i])
  if redis.call('EXISTS', KEYS[count + i]) == 1 then
    redis.call('RENAME', KEYS[count + i], KEYS[i])
  end
end
return 'done'
""")


class Staging:
    def __init__(self, store: Store, plan_id: str, tag: str) -> None:
        self._store = store
        self._log = store.log(plan_id)
        self._keys = Keys(plan_id, staging=f"staging-{tag}:")
        self.snapshots = Snapshots(store.connection, self._keys)
        self._head = BEFORE_GENESIS
        self._version_names: set[str] = set()

    async def add_entries(self, entries: Sequence[Entry]) -> None:
        log, self._head = self._keys.log, entries[-1].cursor
        await self._write(
            [("XADD", log, f"{at.rev}-1", "c", at.check, "r", record) for at, record in entries]
        )

    async def add_version(self, version: Version) -> None:
        self._version_names.add(version.name)
        await self._write([("HSET", self._keys.versions, version.name, encode(version))])

    async def set_meta(self, fields: Sequence[Argument]) -> None:
        await self._write([("HSET", self._keys.meta, *fields)])

    async def secure(self, *, overwrite: bool) -> None:
        """Check that all of it is there, and take away the expiry that lets Redis evict it."""
        await self._run(_SECURE, overwrite)

    async def publish(self, *, overwrite: bool) -> None:
        await self._store.index(self._log.plan_id)
        await self._run(_PUBLISH, overwrite)
        await self._log.announce()

    async def discard(self) -> None:
        await self._store.connection.call("UNLINK", *self._keys.all)

    async def _run(self, script: Script, overwrite: bool) -> None:
        log, head = self._log, self._head
        outcome = await self._store.connection.write(
            script,
            [*log.keys.all, *self._keys.all],
            *(int(overwrite), str(head), head.rev + 1, len(self._version_names)),
        )
        if outcome == b"taken":
            raise Conflict(f"there is a plan {log.plan_id} already")
        if outcome == b"lost":
            raise Unavailable(
                f"Redis lost part of {log.plan_id} while it was being restored; give it more memory"
                " and set maxmemory-policy to noeviction"
            )

    async def _write(self, commands: list[tuple[Argument, ...]]) -> None:
        # If we are killed, Redis clears up after us.
        expiries = [("EXPIRE", key, _LEFTOVERS_SECONDS) for key in self._keys.all]
        await self._store.connection.call_many([*commands, *expiries])
