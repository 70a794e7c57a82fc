"""Fetching the parts of one segment. Whatever is wrong with it is told under its name."""

import asyncio
import contextlib
import zlib
from collections.abc import Iterator

from collab.errors import Damaged
from collab.store.archive import segments
from collab.store.archive.archive import Archive
from collab.store.archive.segments import Block, Header, Part, Sleep
from collab.store.stream import Entry

_FIRST_READ_BYTES = 16 * 1024
"""Enough for most headers, and for all of a small plan."""
_LIGHT_BYTES = 32 * 1024


class Segment:
    """One object, of which the header has been read."""

    def __init__(self, archive: Archive, path: str, start: bytes) -> None:
        self._archive = archive
        self._path = path
        self._start = start
        with _naming_damage(path):
            begin, self._body = segments.header_span(start, path)
            self.header: Header = segments.unpack_header(start[begin : self._body])

    @classmethod
    async def load(cls, archive: Archive, path: str, *, whole: bool = False) -> "Segment":
        start = await archive.fetch(path, 0, None if whole else _FIRST_READ_BYTES)
        with _naming_damage(path):
            _, end = segments.header_span(start, path)
        if end > len(start):
            start += await archive.fetch(path, len(start), end - len(start))
        return cls(archive, path, start)

    @property
    def size(self) -> int:
        return len(self._start) + 2 * len(self.header.mentions)

    @property
    def sleep(self) -> Sleep:
        if self.header.sleep is None:
            raise Damaged(f"{self._path} in the archive is not that of a sleeping plan")
        return self.header.sleep

    async def part(self, part: Part) -> bytes:
        begin = self._body + part.offset
        data = self._start[begin : begin + part.length]
        if len(data) < part.length:
            data = await self._archive.fetch(self._path, begin, part.length)
        with _naming_damage(self._path):
            return segments.checked(part, data)

    async def check(self) -> None:
        header = self.header
        ledger = [header.sleep.ledger] if header.sleep and header.sleep.ledger else []
        for part in (*(block.part for block in header.blocks), *header.snapshots.values(), *ledger):
            await self.part(part)

    async def entries(self, block: Block) -> list[Entry]:
        data = await self.part(block.part)
        with _naming_damage(self._path):
            if len(data) < _LIGHT_BYTES:
                return segments.unpack_block(block, data)
            return await asyncio.to_thread(segments.unpack_block, block, data)


@contextlib.contextmanager
def _naming_damage(path: str) -> Iterator[None]:
    try:
        yield
    except (ValueError, zlib.error) as error:
        raise Damaged(f"{path} in the archive is damaged: {error}") from None
