"""Waiting for a condition in another process, which has no way to tell us."""

import asyncio
import inspect
import time

_POLL_SECONDS = 0.02
_GIVE_UP_SECONDS = 60


def until(condition):
    deadline = time.monotonic() + _GIVE_UP_SECONDS
    while not (result := condition()):
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(_POLL_SECONDS)
    return result


async def eventually(condition):
    async with asyncio.timeout(_GIVE_UP_SECONDS):
        while True:
            result = condition()
            if result := await result if inspect.isawaitable(result) else result:
                return result
            await asyncio.sleep(_POLL_SECONDS)
