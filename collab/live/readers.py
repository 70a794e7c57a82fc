"""Reads of an open plan that wait until it is known to be at the head."""

import asyncio
from collections.abc import Callable
from typing import Any, TypeVar

from collab.editing.plan import Plan
from collab.errors import CollabError

_Result = TypeVar("_Result")


class Readers:
    def __init__(self) -> None:
        self._waiting: list[tuple[Callable[[Plan], Any], asyncio.Future[Any]]] = []

    def __len__(self) -> int:
        return len(self._waiting)

    def add(self, read: Callable[[Plan], _Result]) -> asyncio.Future[_Result]:
        result: asyncio.Future[_Result] = asyncio.get_running_loop().create_future()
        self._waiting.append((read, result))
        return result

    def serve(self, plan: Plan, count: int) -> None:
        for read, result in self._waiting[:count]:
            if not result.done():
                try:
                    result.set_result(read(plan))
                except CollabError as error:
                    result.set_exception(error)
        del self._waiting[:count]

    def fail(self, error: CollabError) -> None:
        for _, result in self._waiting:
            if not result.done():
                result.set_exception(error)
        self._waiting.clear()
