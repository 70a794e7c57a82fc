"""Calls to Redis: bounded in number, never resent, and failing as `Unavailable`."""

import asyncio
import hashlib
import re
from collections.abc import Sequence
from types import TracebackType
from typing import Any, cast

from redis.asyncio import RedisCluster
from redis.asyncio.cluster import PipelineCommand
from redis.asyncio.connection import AbstractConnection
from redis.exceptions import NoScriptError, RedisClusterException, RedisError

from collab.errors import SetupError, Unavailable
from collab.store.url import make_client, redact

CALLS_AT_ONCE = 16
"""With the one for pub/sub, this bounds a node's connections to each Redis server."""

FAILURES = (RedisError, RedisClusterException, OSError)

Argument = str | bytes | int | float


class Script:
    def __init__(self, source: str) -> None:
        self.source = source
        self.digest = hashlib.sha1(source.encode(), usedforsecurity=False).hexdigest()


class _Slot(asyncio.Semaphore):
    """Held for the length of a call, whose failure it translates."""

    async def __aexit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        self.release()
        if isinstance(error, FAILURES):
            reason = str(error).partition(" script: ")[0].partition(", on @")[0]
            raise Unavailable(f"Redis: {reason or type(error).__name__}") from error


class Connection:
    def __init__(self, url: str) -> None:
        self.address = redact(url)
        self._url = url
        self._client: Any
        self._client, self._sentinel = make_client(url)
        self._slot = _Slot(CALLS_AT_ONCE)

    async def open(self) -> None:
        """Check that the server answers and is recent enough; follow it if it is in a cluster."""
        try:
            info = await self.on_any_server("INFO")
            if info.get("cluster_enabled") and not self.is_cluster:
                await self.close()
                self._client, self._sentinel = make_client(self._url, cluster=True)
                await self.on_any_server("PING")
        except Unavailable as error:
            raise SetupError(f"cannot reach Redis at {self.address}: {error.__cause__}") from None
        except TypeError:
            raise SetupError(f"the Redis URL {self.address} has an unknown option") from None
        version = str(info.get("redis_version", "7"))
        if int(re.split(r"\D", version)[0] or 7) < 7:
            raise SetupError(f"Redis at {self.address} is version {version}; 7 or later is needed")

    async def close(self) -> None:
        await self._client.aclose()
        for sentinel in self._sentinel.sentinels if self._sentinel else ():
            await sentinel.aclose()

    @property
    def database(self) -> int:
        return int(self._client.get_connection_kwargs().get("db", 0))

    async def call(self, *arguments: Argument) -> Any:
        async with self._slot:
            return await self._client.execute_command(*arguments)

    async def run(self, script: Script, keys: Sequence[str], *arguments: Argument) -> Any:
        async with self._slot:
            rest = (len(keys), *keys, *arguments)
            try:
                return await self._client.execute_command("EVALSHA", script.digest, *rest)
            except NoScriptError:
                return await self._client.execute_command("EVAL", script.source, *rest)

    async def call_many(self, commands: Sequence[Sequence[Argument]]) -> list[Any]:
        async with self._slot, self._client.pipeline(transaction=False) as pipeline:
            for command in commands:
                pipeline.execute_command(*command)
            return list(await pipeline.execute())

    async def call_together(self, key: str, commands: Sequence[Sequence[Argument]]) -> list[Any]:
        """Send the commands over one connection to the server that holds `key`."""
        if not self.is_cluster:
            return await self.call_many(commands)
        async with self._slot:
            sent = [PipelineCommand(index, *command) for index, command in enumerate(commands)]
            await self._client.get_node_from_key(key).execute_pipeline(sent)
            for command in sent:
                if isinstance(command.result, Exception):
                    raise command.result
            return [command.result for command in sent]

    async def on_any_server(self, *arguments: Argument) -> Any:
        if not self.is_cluster:
            return await self.call(*arguments)
        async with self._slot:
            return await self._client.execute_command(*arguments, target_nodes=RedisCluster.RANDOM)

    def make_subscriber(self) -> AbstractConnection:
        """A connection outside the pool. In a cluster any server hears every message."""
        connection: Any
        if self.is_cluster:
            node = self._client.get_random_node()
            connection = node.connection_class(**node.connection_kwargs)
        else:
            connection = self._client.connection_pool.make_connection()
        return cast(AbstractConnection, connection)

    async def risks(self) -> list[str]:
        """The ways in which this Redis is set up to lose data."""
        try:
            info = await self.on_any_server("INFO")
            risks = []
            if str(policy := info.get("maxmemory_policy")).startswith("allkeys"):
                risks.append(f"maxmemory-policy is {policy}, which evicts plans; set noeviction")
            if not info.get("aof_enabled"):
                return [*risks, "appendonly is off, so a Redis restart loses edits; set it to yes"]
        except Unavailable:
            return ["its settings cannot be read, so check its persistence yourself"]
        try:
            fsync = (await self.on_any_server("CONFIG GET", "appendfsync")).get("appendfsync")
        except Unavailable:
            return [*risks, "CONFIG is not allowed, so check that appendfsync is always"]
        if fsync != "always":
            risks.append(f"appendfsync is {fsync}, so a power cut loses edits; set it to always")
        return risks

    @property
    def is_cluster(self) -> bool:
        return isinstance(self._client, RedisCluster)
