"""A server's routes, for the commands that use them."""

import asyncio
from collections.abc import Awaitable, Callable
from typing import TypeVar

from collab.client import Plans

_Result = TypeVar("_Result")


def on_server(
    server: str,
    token: str | None,
    work: Callable[[Plans], Awaitable[_Result]],
    author: str | None = None,
) -> _Result:
    async def run() -> _Result:
        async with Plans(server, token=token, author=author) as plans:
            return await work(plans)

    return asyncio.run(run())
