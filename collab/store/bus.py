"""Pub/sub over one connection. A message may be lost, so nothing may depend on one."""

import asyncio
import contextlib
import logging
from collections.abc import Callable

from redis.asyncio.connection import AbstractConnection

from collab.store.connection import FAILURES, Connection

Listener = Callable[[bytes | None], None]
"""Gets each message, and None whenever messages may have been missed."""

_PING_SECONDS = 3
_RECONNECT_SECONDS = 0.25

logger = logging.getLogger(__name__)


class Bus:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._listeners: dict[bytes, Listener] = {}
        self._changed: set[bytes] = set()
        self._wake = asyncio.Event()

    def listen(self, channel: str, listener: Listener) -> None:
        self._listeners[channel.encode()] = listener
        self._note_change(channel)

    def ignore(self, channel: str) -> None:
        self._listeners.pop(channel.encode(), None)
        self._note_change(channel)

    async def publish(self, channel: str, message: bytes) -> None:
        await self._connection.on_any_server("PUBLISH", channel, message)

    async def run(self) -> None:
        while True:
            try:
                await self._stay_subscribed(self._connection.make_subscriber())
            except FAILURES as error:
                logger.debug("pub/sub is down: %s", error)
            except Exception:
                logger.exception("pub/sub failed")
            await asyncio.sleep(_RECONNECT_SECONDS)

    def _note_change(self, channel: str) -> None:
        self._changed.add(channel.encode())
        self._wake.set()

    async def _stay_subscribed(self, subscriber: AbstractConnection) -> None:
        try:
            await subscriber.connect()  # type: ignore[no-untyped-call]
            self._changed = set(self._listeners)
            # Not a task group: it cancels only once, and redis-py's send can swallow that.
            receiving = asyncio.create_task(self._receive(subscriber))
            receiving.add_done_callback(lambda _: self._wake.set())
            try:
                while not receiving.done():
                    await self._send_changes(subscriber)
            finally:
                if not receiving.cancel():
                    logger.debug("pub/sub is down: %s", receiving.exception())
        finally:
            await subscriber.disconnect(nowait=True)

    async def _send_changes(self, subscriber: AbstractConnection) -> None:
        self._wake.clear()
        changed, self._changed = self._changed, set()
        wanted = changed & self._listeners.keys()
        for verb, channels in (("SUBSCRIBE", wanted), ("UNSUBSCRIBE", changed - wanted)):
            if channels:
                await subscriber.send_command(verb, *channels)
        if not changed:
            await subscriber.send_command("PING")  # Silence then means a dead connection.
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(_PING_SECONDS):
                await self._wake.wait()

    async def _receive(self, subscriber: AbstractConnection) -> None:
        while True:
            match await subscriber.read_response():
                case [b"message", channel, message] if channel in self._listeners:
                    self._listeners[channel](message)
                case [b"subscribe", channel, _] if channel in self._listeners:
                    self._listeners[channel](None)
