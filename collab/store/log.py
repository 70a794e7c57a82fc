"""One plan's log: a Redis stream whose entry ids are the revs."""

from collections.abc import AsyncIterator, Sequence
from importlib.resources import files
from typing import NamedTuple

import msgspec

from collab.editing.events import BEFORE_GENESIS, Cursor, check_format
from collab.errors import Damaged, NotFound, Unavailable
from collab.plan.values import encode
from collab.store.connection import Argument, Connection, Script
from collab.store.keys import Keys

_APPEND = Script(files(__package__).joinpath("append.lua").read_text())
_TOUCH = """
local entry = redis.call('XRANGE', KEYS[2], ARGV[1], ARGV[1])[1]
if not entry or entry[2][2] ~= ARGV[2] then return 0 end
return redis.call('HINCRBY', KEYS[1], 'waits', 1)
"""
_PAGE_BYTES = 256 * 1024
_REPLICA_WAIT_MS = 2000

Refusal = tuple[str, int]
"""A client, and the seq up to which it has been answered."""

_decode_refusals = msgspec.json.Decoder(list[Refusal]).decode


class Entry(NamedTuple):
    cursor: Cursor
    record: bytes


class Reply(NamedTuple):
    appended: bool
    head: Cursor
    turn: str
    """The node whose turn it is to append; empty if anyone may."""
    missed: list[Entry]
    """The first entries after the expected rev, where nothing was appended."""
    refusals: Sequence[Refusal] = ()
    """Those noted since the last reply, where nothing was appended."""


class Log:
    def __init__(self, connection: Connection, plan_id: str, replicas: int = 0) -> None:
        self.plan_id = plan_id
        self.keys = Keys(plan_id)
        self.channel = f"collab:{connection.database}:{plan_id}:appended"
        self._connection = connection
        self._replicas = replicas
        self._refusals_seen = -1

    async def head(self) -> Cursor:
        head, format = await self._connection.call("HMGET", self.keys.meta, "head", "format")
        if head is None:
            raise self.missing()
        check_format(int(format), f"the plan {self.plan_id}")
        return self._cursor(head)

    async def append(
        self,
        expected: Cursor,
        entries: Sequence[Entry],
        *,
        node: str,
        turn_ms: int = 0,
        time: int = 0,
        name: bytes = b"",
        refusals: Sequence[Refusal] = (),
    ) -> Reply:
        """Append if the head is `expected` and no refusal was missed. Otherwise, catch up.

        A node that did not append is queued for a turn of `turn_ms`; with 0 it gives its turn up.
        """
        keys = self.keys
        arguments: list[Argument] = [str(expected), node, turn_ms, self.channel, time, name]
        arguments += (int(self._connection.is_cluster), self._refusals_seen)
        arguments.append(encode(refusals) if refusals else b"")
        for cursor, record in entries:
            arguments += (cursor.check, record)
        outcome, *rest = await self._connection.run(
            _APPEND, (keys.meta, keys.log, keys.turn, keys.waiting, keys.refused), *arguments
        )
        if outcome == b"missing":
            raise self.missing()
        if outcome == b"damaged":
            raise Damaged(f"the log of {self.plan_id} lacks events: Redis evicted or trimmed them")
        head, turn = self._cursor(rest[0]), rest[1].decode()
        if outcome == b"appended":
            reply = Reply(True, head, turn, [])
        else:
            noted = [refusal for note in rest[4] for refusal in _decode_refusals(note)]
            reply = Reply(False, head, turn, _entries(expected, rest[3]), noted)
        if self._replicas and (reply.appended or reply.missed):
            await self.replicate(reply.missed[-1].cursor if reply.missed else head)
        self._refusals_seen = rest[2]
        return reply

    def news(self, message: bytes, known: Cursor) -> Reply | None:
        """What another node's wake-up says was appended right after `known`, if it says so."""
        _, *lines = message.split(b"\n")
        if self._replicas or len(lines) < 4 or lines[1] != str(known).encode():
            return None
        missed = _entries(known, lines[2:])
        return Reply(False, missed[-1].cursor, lines[0].decode(), missed)

    async def replicate(self, cursor: Cursor) -> None:
        """Wait until enough replicas have the log up to `cursor`."""
        if not self._replicas:
            return
        # WAIT only counts the writes of its own connection, so it follows a token write.
        keys = self.keys
        touched, count = await self._connection.call_together(
            keys.meta,
            [
                ("EVAL", _TOUCH, 2, keys.meta, keys.log, f"{cursor.rev}-1", cursor.check),
                ("WAIT", self._replicas, _REPLICA_WAIT_MS),
            ],
        )
        if not touched or count < self._replicas:
            raise Unavailable(f"{count if touched else 0} of {self._replicas} replicas answered")

    async def read(self, first: int, last: int, count: int) -> list[Entry]:
        """Up to `count` entries from rev `first`, and at least one."""
        rows = await self._connection.call(
            "XRANGE", self.keys.log, f"{first}-1", f"{last}-1", "COUNT", count
        )
        entries = []
        for rev, (id, fields) in enumerate(rows, first):
            if id != b"%d-1" % rev or b"c" not in fields or b"r" not in fields:
                break
            entries.append(Entry(Cursor(rev, fields[b"c"].decode("latin-1")), fields[b"r"]))
        if not entries:
            await self.head()
            raise Damaged(f"rev {first} is missing from the log of {self.plan_id}")
        return entries

    async def entry(self, rev: int) -> Entry:
        return (await self.read(rev, rev, 1))[0]

    async def genesis(self) -> Entry:
        return self.checked(BEFORE_GENESIS, await self.entry(0))

    async def pages(self, first: int, last: int) -> AsyncIterator[list[Entry]]:
        """The entries from `first` to `last`, in pages of about equal bytes."""
        count = 64
        while first <= last:
            page = await self.read(first, last, count)
            yield page
            first += len(page)
            size = sum(len(entry.record) for entry in page)
            count = max(1, min(count * 4, 1000, _PAGE_BYTES * len(page) // max(size, 1)))

    def checked(self, previous: Cursor, entry: Entry) -> Entry:
        if previous.after(entry.record) != entry.cursor:
            raise Damaged(
                f"rev {entry.cursor.rev} of {self.plan_id} is damaged: its check does not match"
            )
        return entry

    def missing(self) -> NotFound:
        return NotFound(f"there is no plan {self.plan_id}")

    def _cursor(self, head: bytes) -> Cursor:
        cursor = Cursor.parse(head.decode("latin-1"))
        if cursor is None:
            raise Damaged(f"the head of {self.plan_id} is damaged")
        return cursor


def _entries(previous: Cursor, checks_and_records: Sequence[bytes]) -> list[Entry]:
    pairs = zip(checks_and_records[::2], checks_and_records[1::2], strict=False)
    return [
        Entry(Cursor(rev, check.decode("latin-1")), record)
        for rev, (check, record) in enumerate(pairs, previous.rev + 1)
    ]
