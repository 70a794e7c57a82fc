"""Following a room whose walls were moved or turned as one."""

from collections.abc import Mapping

from collab.geometry.points import Ring
from collab.geometry.wall import Shape, Wall

_SLACK = 1.0
"""In cm: an editor may round each wall end after turning it."""

_MOST_TRIES = 8


def carried(ring: Ring, before: Mapping[str, Shape], walls: Mapping[str, Wall]) -> Ring:
    """The ring moved as most of its remaining walls moved; itself if they did not, or not alike."""
    moves = [
        (complex(*old.a), complex(*old.b), complex(*new.a), complex(*new.b))
        for key, old in sorted(before.items())
        if key in walls and (new := walls[key].shape)
    ]
    moved = [move for move in moves if move[:2] != move[2:]]
    moved.sort(key=lambda move: -abs(move[1] - move[0]))
    for a, b, new_a, new_b in moved[:_MOST_TRIES]:
        if a == b or abs(abs(new_b - new_a) - abs(b - a)) > _SLACK:
            continue
        turn = (new_b - new_a) / (b - a)
        shift = new_a - a * turn
        alike = sum(
            abs(p * turn + shift - new_p) + abs(q * turn + shift - new_q) <= 4 * _SLACK
            for p, q, new_p, new_q in moved
        )
        if alike > 1 and 2 * alike > len(moves):
            points = (complex(*point) * turn + shift for point in ring)
            return tuple((point.real, point.imag) for point in points)
    return ring
