"""Named revs of one plan."""

import msgspec
from msgspec import Struct

from collab.editing.events import FORMAT, decode_record
from collab.errors import BadMessage, Conflict, NotFound
from collab.plan.values import encode, show
from collab.store.connection import Connection, Script
from collab.store.log import Log

NAME_LENGTH = 200

_ADD = Script("""
if redis.call('XLEN', KEYS[1]) <= tonumber(ARGV[1]) then return -1 end
return redis.call('HSETNX', KEYS[2], ARGV[2], ARGV[3])
""")


class Version(Struct, frozen=True):
    format: int
    name: str
    rev: int
    time: int
    author: str


_VERSION = msgspec.json.Decoder(Version)


def decode_version(record: bytes) -> Version:
    return decode_record(_VERSION, record, "a named version")


class Versions:
    def __init__(self, connection: Connection, log: Log) -> None:
        self._connection = connection
        self._log = log

    async def add(self, name: str, rev: int, time: int, author: str) -> Version:
        if not name.strip() or len(name) > NAME_LENGTH:
            raise BadMessage(f"a version's name has 1 to {NAME_LENGTH} characters, not all blank")
        version, keys = Version(FORMAT, name, rev, time, author), self._log.keys
        added = await self._connection.write(
            _ADD, (keys.log, keys.versions), rev, name, encode(version)
        )
        if added < 0:
            raise self._log.missing()
        if not added:
            raise Conflict(f"there is a version named {show(name)} already")
        return version

    async def get(self, name: str) -> Version:
        record = await self._connection.call("HGET", self._log.keys.versions, name)
        if record is None:
            raise NotFound(f"there is no version named {show(name)}")
        return decode_version(record)

    async def all(self) -> list[Version]:
        records = await self._connection.call("HVALS", self._log.keys.versions)
        return sorted(map(decode_version, records), key=lambda v: (v.rev, v.time, v.name))
