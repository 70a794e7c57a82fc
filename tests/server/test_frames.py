import random
from itertools import accumulate

import pytest
from websockets.frames import Frame, Opcode

from collab.server.socket.frames import Boundaries, only_text, text_frame
from tests.support.plans import add

SIZES = [0, 2, 125, 126, 127, 65_535, 65_536]


def masked(opcode, data, fin=True):
    return Frame(opcode, data, fin).serialize(mask=True)


@pytest.mark.parametrize("size", SIZES)
def test_frames_are_those_of_the_library(size):
    data = b"x" * size
    assert text_frame(data.decode()) == Frame(Opcode.TEXT, data).serialize(mask=False)
    frame = masked(Opcode.TEXT, data)
    assert only_text(frame) == (data if 2 <= size < 65_536 else None)
    others = [masked(Opcode.BINARY, data), masked(Opcode.TEXT, data, fin=False)]
    for other in (*others, frame[:-1], frame + frame, text_frame(data.decode())):
        assert only_text(other) is None


def test_boundaries_are_known_however_the_stream_is_cut():
    rng = random.Random(1)
    frames = [masked(Opcode.BINARY, rng.randbytes(rng.choice(SIZES))) for _ in range(100)]
    stream, ends = b"".join(frames), set(accumulate(map(len, frames)))
    cuts = {end + rng.choice([0, 0, -1, 1, 2, 3, 5, 9, 11]) for end in [*ends] * 3}
    boundaries, start = Boundaries(), 0
    for cut in sorted(cut for cut in cuts if cut <= len(stream)):
        boundaries.pass_over(stream[start:cut])
        assert boundaries.is_between_frames == (cut in ends)
        start = cut


async def test_what_looks_like_a_frame_inside_another_is_no_message(node):
    socket = await node.join()
    inner = masked(Opcode.TEXT, b'{"type":"patch","seq":1,"ops":[]}')
    await socket.patch(add("/x", 1), seq=1)
    socket.websocket.transport.write(bytes([0x8A, 0x80 + len(inner), 0, 0, 0, 0]))  # A pong.
    await node.state()
    socket.websocket.transport.write(inner)
    assert (await socket.patch(add("/x", 2)))["rev"] == 2
