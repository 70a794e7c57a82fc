"""uvicorn's WebSocket protocol, with what `collab serve` needs beyond ASGI.

Under any other server the session does without, and is only slower.
"""

from asyncio import BaseTransport
from collections.abc import Callable, Sequence
from typing import Any, Protocol, cast

from uvicorn.protocols.websockets.websockets_sansio_impl import WebSocketsSansIOProtocol
from websockets.exceptions import PayloadTooBig
from websockets.frames import Close, Frame, Opcode

from collab.errors import TooLarge
from collab.messages import Error, close_code, text
from collab.server.socket.frames import Boundaries, header, only_text, text_frame

SHORTCUT = "collab.shortcut"
LARGE_MESSAGE = 64 * 1024

_ABORT_SECONDS = 15
_FRAGMENT_BYTES = 16 * 1024
_PING = Frame(Opcode.PING, b"").serialize(mask=False)
_END_OF_MESSAGE = Frame(Opcode.CONT, b"").serialize(mask=False)


class Shortcut(Protocol):
    take_now: Callable[[bytes], bool] | None
    """Is offered each text message as it arrives; what it declines goes the ASGI way."""

    def write_now(self, message: str) -> bool:
        """Write a text frame unless that would mean waiting, and say whether it did."""

    async def write_large(self, parts: Sequence[bytes]) -> None:
        """Write one text message without copying its parts, and with pings among them.

        The peer answers each ping as it reads on, which shows progress through any proxy.
        """


class LiveProtocol(WebSocketsSansIOProtocol):
    take_now: Callable[[bytes], bool] | None = None
    _backlogged = _is_full = False
    _heard_at = 0.0

    def connection_made(self, transport: BaseTransport) -> None:
        self._boundaries = Boundaries()
        super().connection_made(transport)

    async def run_asgi(self) -> None:
        cast(dict[str, Any], self.scope["extensions"])[SHORTCUT] = self
        await super().run_asgi()
        if not self.disconnected:
            self.loop.call_later(_ABORT_SECONDS, self.transport.abort)

    def data_received(self, data: bytes) -> None:
        self._heard_at = self.loop.time()
        if self.take_now and self._boundaries.is_between_frames:
            is_open = self.conn.current_size is None and not (self.read_paused or self.close_sent)
            if is_open and (message := only_text(data)) and self.take_now(message):
                return
        if self.handshake_initiated:
            self._boundaries.pass_over(data)
        super().data_received(data)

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
        if self._is_full or self.close_sent or len(message) >= LARGE_MESSAGE:
            return False
        if self.transport.is_closing():
            return False
        self.transport.write(text_frame(message))
        return True

    async def write_large(self, parts: Sequence[bytes]) -> None:
        await self.writable.wait()
        if self.close_sent or self.transport.is_closing():
            raise ConnectionResetError
        frames: list[bytes | memoryview] = []
        for part in parts:
            for start in range(0, len(part), _FRAGMENT_BYTES):
                fragment = memoryview(part)[start : start + _FRAGMENT_BYTES]
                frames += header(Opcode.CONT if frames else Opcode.TEXT, len(fragment)), fragment
                if len(fragment) == _FRAGMENT_BYTES:
                    frames.append(_PING)
        self.transport.writelines([*frames, _END_OF_MESSAGE])

    def pause_writing(self) -> None:
        self._is_full = True
        super().pause_writing()

    def resume_writing(self) -> None:
        self._is_full = False
        super().resume_writing()

    def send_keepalive_ping(self) -> None:
        # A peer that is talking needs no ping, which costs about as much as an edit.
        if (left := self._heard_at + (self.ping_interval or 0) - self.loop.time()) > 0.01:
            self.ping_timer = self.loop.call_later(left, self.send_keepalive_ping)
        else:
            super().send_keepalive_ping()

    def keepalive_timeout(self) -> None:
        now = self.loop.time()
        if self._backlogged or self.read_paused:
            # The pong is behind messages that we have chosen not to read yet.
            self._backlogged, self._heard_at = False, now
        # On a slow link, the ping or its pong may be behind a large message. Any byte shows life.
        if (left := self._heard_at + (self.ping_timeout or 0) - now) > 0:
            self.pong_timer = self.loop.call_later(left, self.keepalive_timeout)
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
            farewell = text_frame(text(Error(error.code, error.detail)))
            self.transport.write(farewell + closing.serialize(mask=False))
            # Reading goes on, or the reset of a closed socket could overtake our words.
            self.close_timer = self.loop.call_later(self.close_timeout, self.transport.close)
            self.transport.resume_reading()
            self.transport.write_eof()
