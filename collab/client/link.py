"""One socket: whole messages, how far they have got, and why it did not open."""

import contextlib
import zlib
from collections.abc import AsyncIterator, Callable

import msgspec
from websockets.asyncio.client import ClientConnection, connect
from websockets.exceptions import InvalidStatus, InvalidURI

from collab.errors import BadMessage, CollabError, Forbidden, NotFound, Unavailable, from_code
from collab.plan.values import Object

_CHECK_ADDRESS = "give collab's address, with the prefix under which it is mounted"


class Link:
    def __init__(self, socket: ClientConnection, moved: Callable[[], None]) -> None:
        """`moved` is called whenever a large message gets on, in either direction."""
        self.send = socket.send
        self._socket = socket
        self._moved = moved
        self._unsent_bytes = 0

    async def receive(self) -> Object:
        message: Object = msgspec.json.decode(await self._socket.recv(decode=False))
        if message["type"] != "compressed":
            return message
        data = bytearray()
        while len(data) < message["size"]:
            piece = await self._socket.recv()
            if isinstance(piece, str):
                return msgspec.json.decode(piece, type=Object)  # The error that ends the socket.
            data += piece
            self._moved()
            await self.send('{"type":"received"}')
        return msgspec.json.decode(zlib.decompress(data), type=Object)

    def check_upload(self) -> None:
        unsent = self._socket.transport.get_write_buffer_size()
        if unsent < self._unsent_bytes:
            self._moved()
        self._unsent_bytes = unsent


@contextlib.asynccontextmanager
async def open_link(url: str, moved: Callable[[], None]) -> AsyncIterator[Link]:
    socket = await connect(
        url, max_size=None, compression=None, close_timeout=1, ping_interval=None
    )
    try:
        yield Link(socket, moved)
    finally:
        # A polite close would have to wait behind a large message that is no longer wanted.
        if socket.transport.get_write_buffer_size():
            socket.transport.abort()
        elif not socket.transport.is_closing():
            await socket.close()


def explain(error: BaseException, was_open: bool) -> CollabError:
    """Why a socket failed. Only `Unavailable` is worth another attempt."""
    if isinstance(error, InvalidURI):
        return BadMessage("the server's URL starts with http:// or https://")
    if isinstance(error, InvalidStatus):
        response = error.response
        if "collab-api" in response.headers and response.status_code == 403:
            problem = msgspec.json.decode(response.body, type=Object)
            return from_code(problem["code"], problem["detail"])
        if response.status_code == 403:
            return Forbidden(f"the server refused the socket; {_CHECK_ADDRESS}")
        if response.status_code in (200, 404) and not was_open:
            return NotFound(
                f"the socket was answered with HTTP {response.status_code}; {_CHECK_ADDRESS},"
                " and let any proxy pass on Upgrade"
            )
    return Unavailable(f"cannot reach the server: {error}")
