"""Keeps a backlog of archiving from taking the editors' time."""

import asyncio
from time import monotonic

_SPARE_BYTES_PER_SECOND = 512 * 1024
"""About a thirtieth of a core."""
_MARGIN = 1.25
_MOST_CREDIT = 2 << 20
_IDLE_SECONDS = 1.0
_LEAST_BYTES = 16 * 1024
"""What an object costs, however small it is."""


class Pace:
    """While a node takes edits, it moves out only a little more than they bring in."""

    def __init__(self) -> None:
        self.appended_bytes = 0
        self._credit = 0.0
        self._counted = self._last_edit = float("-inf")

    def spend(self, moved_bytes: int) -> None:
        self._credit -= max(moved_bytes, _LEAST_BYTES)

    async def wait(self) -> None:
        while self._count() < 0:
            await asyncio.sleep(0.05)

    def _count(self) -> float:
        now = monotonic()
        if self.appended_bytes:
            self._last_edit = now
        earned = self.appended_bytes * _MARGIN + (now - self._counted) * _SPARE_BYTES_PER_SECOND
        self._credit = min(self._credit + earned, _MOST_CREDIT)
        if now - self._last_edit > _IDLE_SECONDS:
            self._credit = max(self._credit, 0)
        self.appended_bytes, self._counted = 0, now
        return self._credit
