"""Strips from the lines of the wall layers."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from collab.formats.cad.flattening import Segment
from collab.formats.cad.recognition.curves import curved_strips
from collab.formats.cad.recognition.leaves import merge_leaves
from collab.formats.cad.recognition.strips import (
    CAVITY,
    MOST_PIECES,
    SHORTEST_SINGLE,
    SINGLE_THICKNESS,
    THICKEST,
    THINNEST,
    Nearby,
    Strip,
    TooDense,
    direction,
    length,
    local,
    offset,
    parallel,
    span,
)
from collab.formats.sketch.shapes import Point

_THICKEST_AMONG_SINGLES = 40
_USUAL_THINNEST = 6.5
_TOUCH = 0.3


@dataclass(eq=False)
class _Face:
    a: Point
    b: Point
    segments: list[Segment]
    taken: list[tuple[float, float]] = field(default_factory=list)


@dataclass(frozen=True)
class _Pair:
    face: _Face
    other: _Face
    start: float
    end: float
    thickness: float


def strips_of(segments: list[Segment]) -> tuple[list[Strip], set[Segment]]:
    """The strips, and the segments that they stand for."""
    # A polyline as wide as a wall is the wall itself, not one of its faces.
    wide = [each for each in segments if _USUAL_THINNEST <= each.width <= THICKEST]
    segments = [each for each in segments if not _USUAL_THINNEST <= each.width <= THICKEST]
    curved, on_curves = curved_strips(segments)
    faces = _faces([each for each in segments if not each.arc])
    paired = _paired_strips(faces, THICKEST)
    # Where walls are single lines, two that lie far apart are a cupboard rather than one wall.
    if 2 * sum(map(length, paired)) < sum(map(length, faces)) / 3:
        faces = [replace(face, taken=[]) for face in faces]
        paired = _paired_strips(faces, _THICKEST_AMONG_SINGLES)
    strips = merge_leaves(paired) + curved
    strips += [Strip(each.a, each.b, each.width, each.pen.layer) for each in wide]
    nearby = Nearby(strips, len(faces))
    used, singles = {*on_curves, *wide}, []
    for face in faces:
        loose = _loose_stretches(face, nearby.within(THICKEST, face.a, face.b))
        long = [(start, end) for start, end in loose if end - start >= SHORTEST_SINGLE]
        for stretch in long:
            a, b = (face.a + direction(face) * along for along in stretch)
            singles.append(Strip(a, b, SINGLE_THICKNESS, face.segments[0].pen.layer, single=True))
        if long or face.taken or not loose:
            used.update(face.segments)
    return strips + singles, used


def _faces(segments: list[Segment]) -> list[_Face]:
    """Segments that continue or repeat one another are one face."""
    nearby, seen, faces = Nearby(segments), set(), []
    for first in sorted(segments, key=length, reverse=True):
        if first in seen:
            continue
        seen.add(first)
        chain, start, end = [first], 0.0, length(first)
        for segment in chain:
            for other in nearby.within(_TOUCH, segment.a, segment.b):
                if other in seen or not parallel(first, other):
                    continue
                low, high = span(first, other)
                inline = all(abs(local(first, p).imag) <= _TOUCH for p in (other.a, other.b))
                if inline and low <= end + _TOUCH and high >= start - _TOUCH:
                    seen.add(other)
                    chain.append(other)
                    start, end = min(start, low), max(end, high)
        a, b = (first.a + direction(first) * along for along in (start, end))
        faces.append(_Face(a, b, chain))
    return faces


def _candidates(faces: list[_Face], nearby: Nearby[_Face]) -> Iterator[_Pair]:
    order = {face: index for index, face in enumerate(faces)}
    for face in faces:
        for other in nearby.within(THICKEST, face.a, face.b):
            if order[other] > order[face] and parallel(face, other):
                low, high = span(face, other)
                start, end = max(low, 0), min(high, length(face))
                thickness = abs(offset(face, other, (start + end) / 2))
                if end - start >= 1 and THINNEST <= thickness <= THICKEST:
                    yield _Pair(face, other, start, end, thickness)


def _paired_strips(faces: list[_Face], thickest: float) -> list[Strip]:
    """Each stretch of a face is given to one strip, the likeliest first."""
    nearby = Nearby(faces, len(faces))
    # Nearest faces first; but a very thin pair is more often a lining than a wall.
    pairs = sorted(
        (pair for pair in _candidates(faces, nearby) if pair.thickness <= thickest),
        key=lambda p: (p.thickness < _USUAL_THINNEST, round(p.thickness), p.start - p.end),
    )
    strips = []
    for pair in pairs:
        for strip in _free_strips(pair):
            if length(strip) >= 1.5 * strip.thickness:
                strips.append(_take(pair, strip))
    # A stub is as near to square as the end of a wall is, so it needs more than its shape.
    long = Nearby(list(strips), len(pairs))
    for lined_up in (True, False):
        for pair in pairs:
            for strip in _free_strips(pair):
                if any(
                    s.outside(strip.at(length(strip) / 2)) == 0
                    for s in long.within(THICKEST, strip.a)
                ):
                    continue
                if _continues(strip, long) if lined_up else _is_capped(strip, nearby):
                    strips.append(_take(pair, strip))
    return strips


def _free_strips(pair: _Pair) -> list[Strip]:
    face, other = pair.face, pair.other
    taken = list(face.taken)
    for stretch in other.taken:
        low, high = (local(face, other.a + direction(other) * d).real for d in stretch)
        taken.append((min(low, high), max(low, high)))
    strips = []
    for start, end in _without((pair.start, pair.end), taken):
        a, b = (
            face.a + direction(face) * complex(d, offset(face, other, d) / 2) for d in (start, end)
        )
        strips += [Strip(a, b, pair.thickness, face.segments[0].pen.layer)] * (end - start >= 1)
    return strips


def _take(pair: _Pair, strip: Strip) -> Strip:
    for face in (pair.face, pair.other):
        face.taken.append(span(face, strip))
        if len(face.taken) > MOST_PIECES:
            raise TooDense
    return strip


def _without(
    stretch: tuple[float, float], holes: list[tuple[float, float]]
) -> list[tuple[float, float]]:
    (start, end), left = stretch, []
    for low, high in sorted(holes):
        if min(low, end) > start:
            left.append((start, min(low, end)))
        start = max(start, high)
    return [*left, (start, end)] if end > start else left


def _continues(stub: Strip, strips: Nearby[Strip]) -> bool:
    reach = direction(stub) * 400
    return any(
        parallel(stub, other)
        and abs(other.thickness - stub.thickness) < 2
        and abs(local(other, stub.a).imag) < 2
        for other in strips.within(2, stub.a - reach, stub.b + reach)
    )


def _is_capped(stub: Strip, faces: Nearby[_Face]) -> bool:
    """Whether a line as long as the stub is thick closes one of its ends."""
    return any(
        abs(length(face) - stub.thickness) < 1 and abs((face.a + face.b) / 2 - end) < 1
        for end in (stub.a, stub.b)
        for face in faces.within(1, end)
    )


def _loose_stretches(face: _Face, strips: list[Strip]) -> list[tuple[float, float]]:
    """The stretches of a face that are not the side, the end or the lining of a strip."""
    covered = list(face.taken)
    for strip in strips:
        # Past its end, a strip's side runs on round the outside of a corner.
        along = THICKEST if parallel(face, strip) and face.taken else 1
        across = strip.thickness / 2 + (CAVITY if parallel(face, strip) else 1)
        a, b = local(strip, face.a), local(strip, face.b)
        first, last = 0.0, 1.0
        for start, change, low, high in (
            (a.real, b.real - a.real, -along, length(strip) + along),
            (a.imag, b.imag - a.imag, -across, across),
        ):
            enters, leaves = sorted((edge - start) / (change or 1e-12) for edge in (low, high))
            first, last = max(first, enters), min(last, leaves)
        if first < last:
            covered.append((first * length(face), last * length(face)))
    return [each for each in _without((0, length(face)), covered) if each[1] - each[0] > 1]
