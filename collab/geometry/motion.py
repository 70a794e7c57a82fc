"""Following a room whose walls were moved or turned as one."""

from cmath import phase
from collections.abc import Mapping

from collab.geometry.index import BoxIndex
from collab.geometry.points import Ring, box_of
from collab.geometry.wall import Shape, Wall

_SLACK = 1.0
"""In cm: an editor may round each wall end after turning it."""

_MOST_TRIES = 8

_Ends = tuple[complex, complex]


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


def counterparts(before: Mapping[str, Shape], after: Mapping[str, Shape]) -> dict[str, str]:
    """Old key to new key, if the new walls are exactly the old ones moved and turned as one."""
    if not before or len(before) != len(after):
        return {}
    olds, news = _about_their_middle(before), _about_their_middle(after)
    # Where the walls alone are symmetrical, their directions tell which turn was meant.
    as_drawn = {(key, False): ends for key, ends in news.items()}
    backwards = {(key, True): (b, a) for key, (a, b) in news.items()}
    return _matched(olds, as_drawn) or _matched(olds, as_drawn | backwards)


def _matched(olds: Mapping[str, _Ends], news: Mapping[tuple[str, bool], _Ends]) -> dict[str, str]:
    """Old key to new key under the least turn that lays every old wall on a new one."""
    index: BoxIndex[tuple[str, bool]] = BoxIndex()
    for new, (a, _) in news.items():
        index.add(new, box_of([(a.real, a.imag)], _SLACK))
    # The end that is furthest from the middle must have become one that is just as far.
    far = max((a for a, _ in olds.values()), key=abs)
    turns = {a / far for a, _ in news.values() if far and abs(abs(a) - abs(far)) <= _SLACK}
    for turn in sorted(turns, key=lambda turn: (abs(phase(turn)), turn.imag))[:_MOST_TRIES]:
        found = {}
        for key, (a, b) in olds.items():
            start = a * turn
            nearby = index.search((start.real, start.imag) * 2)
            matches = [new for new in nearby if abs(news[new][1] - b * turn) <= _SLACK]
            if not matches:
                break
            found[key], _ = min(matches)
        else:
            return found
    return {}


def _about_their_middle(shapes: Mapping[str, Shape]) -> dict[str, _Ends]:
    ends = {key: (complex(*shapes[key].a), complex(*shapes[key].b)) for key in sorted(shapes)}
    middle = sum(a + b for a, b in ends.values()) / (2 * len(ends))
    return {key: (a - middle, b - middle) for key, (a, b) in ends.items()}
