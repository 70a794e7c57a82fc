"""The everyday WebSocket frame: one small, whole text message.

Reading and writing it here saves a tenth of the server's CPU on an item's move, by paired runs of
tests/bench/against_peers.py. websockets still gets every other frame, and judges every fault.
"""

from functools import lru_cache

from websockets.frames import apply_mask  # type: ignore[attr-defined]

_WHOLE_TEXT = 0x81
_MASKED = 0x80
_TWO_BYTES, _EIGHT_BYTES = 126, 127
"""In place of a length: it follows in so many bytes."""


class Boundaries:
    """Follows where a client's frames begin, from one piece of the stream to the next."""

    def __init__(self) -> None:
        self.is_between_frames = True
        self._header = b""
        self._owed = 0

    def pass_over(self, data: bytes) -> None:
        data, at, self._header = self._header + data, self._owed, b""
        while at < len(data):
            code = data[at + 1] & ~_MASKED if at + 1 < len(data) else 0
            start = at + 2 + {_TWO_BYTES: 2, _EIGHT_BYTES: 8}.get(code, 0)
            if start > len(data):
                self._header, at = data[at:], len(data)
            else:
                size = code if code < _TWO_BYTES else int.from_bytes(data[at + 2 : start])
                at = start + 4 + size
        self._owed = at - len(data)
        self.is_between_frames = not (self._owed or self._header)


def only_text(data: bytes) -> bytes | None:
    """The message, if `data` is exactly one everyday frame from a client."""
    if len(data) < 8 or data[0] != _WHOLE_TEXT:
        return None
    size, start = data[1] - _MASKED, 6
    if size == _TWO_BYTES:
        size, start = data[2] << 8 | data[3], 8
    elif not 0 <= size < _TWO_BYTES:
        return None
    return apply_mask(data[start:], data[start - 4 : start]) if start + size == len(data) else None


@lru_cache(maxsize=1)
def text_frame(message: str) -> bytes:
    """Built once for all the subscribers of a broadcast."""
    data = message.encode()
    return header(_WHOLE_TEXT, len(data)) + data


def header(first_byte: int, size: int) -> bytes:
    if size < _TWO_BYTES:
        return bytes((first_byte, size))
    code, width = (_TWO_BYTES, 2) if size < 2**16 else (_EIGHT_BYTES, 8)
    return bytes((first_byte, code)) + size.to_bytes(width)
