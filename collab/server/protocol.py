"""uvicorn's WebSocket protocol, with what `collab serve` needs beyond ASGI.

Under any other server the session does without, and is only slower.
"""

import struct
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, Protocol, cast

from uvicorn.protocols.websockets.websockets_sansio_impl import WebSocketsSansIOProtocol
from websockets.exceptions import PayloadTooBig
from websockets.frames import Close, Frame, Opcode

from collab.errors import TooLarge
from collab.messages import Error, close_code, text

SHORTCUT = "collab.shortcut"

_ABORT_SECONDS = 15
_SMALL_MESSAGE = 1024 * 1024


class Shortcut(Protocol):
    take_now: Callable[[bytes], bool] | None
    """Is offered each text message as it arrives; what it declines goes the ASGI way."""

    def write_now(self, message: str) -> bool:
        """Write a text frame unless that would mean waiting, and say whether it did."""

    def write_parts_now(self, parts: Sequence[bytes]) -> bool:
        """Likewise for a large message, without copying its parts."""


class LiveProtocol(WebSocketsSansIOProtocol):
    take_now: Callable[[bytes], bool] | None = None
    _backlogged = False

    async def run_asgi(self) -> None:
        cast(dict[str, Any], self.scope["extensions"])[SHORTCUT] = self
        await super().run_asgi()
        if not self.disconnected:
            self.loop.call_later(_ABORT_SECONDS, self.transport.abort)

    def handle_text(self, event: Frame) -> None:
        # Saves a task switch and two system calls a message. Reading is paused while any wait.
        direct = event.fin and not self.read_paused and not self.close_sent
        if not (direct and self.take_now and self.take_now(bytes(event.data))):
            self._backlogged |= self.read_paused
            super().handle_text(event)

    def handle_pong(self, event: Frame) -> None:
        self._backlogged = False
        super().handle_pong(event)

    def write_now(self, message: str) -> bool:
        if len(message) > _SMALL_MESSAGE or not self._is_writable():
            return False
        self.transport.write(_frame(message))
        return True

    def write_parts_now(self, parts: Sequence[bytes]) -> bool:
        size = sum(map(len, parts))
        if size < 2**16 or not self._is_writable():
            return False
        # A final text frame, with its length in the form for 2**16 bytes and more.
        self.transport.writelines([struct.pack("!BBQ", 0x81, 127, size), *parts])
        return True

    def _is_writable(self) -> bool:
        return self.writable.is_set() and not self.close_sent and not self.transport.is_closing()

    def keepalive_timeout(self) -> None:
        if self._backlogged or self.read_paused:
            # The pong is behind messages that we have chosen not to read yet.
            self._backlogged = False
            self.pong_timer = self.loop.call_later(self.ping_timeout or 0, self.keepalive_timeout)
            return
        super().keepalive_timeout()
        self.transport.abort()  # A close would wait for a dead peer to take what is buffered.

    def handle_parser_exception(self) -> None:
        if not isinstance(self.conn.parser_exc, PayloadTooBig):
            super().handle_parser_exception()
        elif not self.close_sent:
            # The usual code, 1009, would tell the client to reconnect and send it again.
            error = TooLarge("this message is far larger than a message may be")
            closing = Frame(Opcode.CLOSE, Close(close_code(error), error.code).serialize())
            self.handle_events()
            self.close_sent = True
            self.queue.put_nowait({"type": "websocket.disconnect", "code": close_code(error)})
            farewell = _frame(text(Error(error.code, error.detail)))
            self.transport.write(farewell + closing.serialize(mask=False))
            # Reading goes on, or the reset of a closed socket could overtake our words.
            self.close_timer = self.loop.call_later(self.close_timeout, self.transport.close)
            self.transport.resume_reading()
            self.transport.write_eof()


@lru_cache(maxsize=1)
def _frame(message: str) -> bytes:
    """Built once for all the subscribers of a broadcast."""
    return Frame(Opcode.TEXT, message.encode()).serialize(mask=False)
