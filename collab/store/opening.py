"""The store that a server or a command was told to use."""

import asyncio
import contextlib
from collections.abc import AsyncIterator
from pathlib import Path

from collab.errors import SetupError
from collab.store.embedded import default_folder, embedded
from collab.store.plans import Store


@contextlib.asynccontextmanager
async def open_store(
    redis: str | None,
    data: Path | str | None,
    archive: Path | str | None = None,
    *,
    replicas: int = 0,
    join: bool = False,
) -> AsyncIterator[Store]:
    """Without `redis`, the embedded store. With `join`, one that runs already is shared."""
    if replicas and not redis:
        raise SetupError("--wait-replicas needs --redis: the embedded store has no replicas")
    async with contextlib.AsyncExitStack() as stack:
        url, folder = redis, None
        if not url:
            folder = Path(data or default_folder()).expanduser().resolve()
            archive = archive or folder / "archive"
            url = await asyncio.to_thread(stack.enter_context, embedded(folder, join=join))
        yield await stack.enter_async_context(Store(url, replicas, folder, archive))
