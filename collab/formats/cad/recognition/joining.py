"""Strips are lined up and drawn on until their centre lines meet, so that rooms close."""

from dataclasses import dataclass, replace
from itertools import pairwise

from collab.formats.cad.recognition.strips import (
    THICKEST,
    Nearby,
    Strip,
    direction,
    length,
    local,
    offset,
    parallel,
    span,
)
from collab.plan.blank import MIN_WALL_LENGTH

SEAM = 30
"""A gap no wider than this is a junction or a slip of the pen, and is closed."""
_SLACK = 15
_FARTHEST = 110
_SHORTEST = MIN_WALL_LENGTH + 0.01


@dataclass(frozen=True)
class Crossing:
    """Where another strip crosses a strip's centre line, or would if both were drawn on."""

    along: float
    depth: float
    """Half of the other's thickness, measured along the strip."""
    reach: float

    def joins(self, end: float) -> bool:
        return -self.depth - _SLACK <= self.along - end <= self.reach


def meeting(strip: Strip, other: Strip) -> Crossing | None:
    angle = direction(other) / direction(strip)
    sine, cosine = abs(angle.imag), abs(angle.real)
    start = local(strip, other.a)
    on_other = -start.imag / angle.imag

    def reach(own: Strip, theirs: Strip) -> float:
        # A strip ends where its inner face does, which is short of the corner.
        return min((theirs.thickness + own.thickness * cosine) / 2 / sine + _SLACK, _FARTHEST)

    if max(-on_other, on_other - length(other)) > reach(other, strip):
        return None
    depth = min(other.thickness / 2 / sine, _FARTHEST)
    return Crossing(start.real + on_other * angle.real, depth, reach(strip, other))


def in_line(strip: Strip, other: Strip) -> bool:
    """Whether two parallel strips overlap sideways, so that one centre line runs through both."""
    end = min(other.a, other.b, key=lambda point: abs(point - strip.b))
    return abs(local(strip, end).imag) <= (strip.thickness + other.thickness) / 2 - 1


def join(strips: list[Strip], fixed: list[Strip]) -> list[Strip]:
    strips = [piece for run in _runs(strips) for piece in _straightened(run)]
    nearby = Nearby([*strips, *fixed], len(strips))
    ends = [(_new_end(replace(s, a=s.b, b=s.a), s, nearby), _new_end(s, s, nearby)) for s in strips]
    for strip, (a, b) in zip(strips, ends, strict=True):
        if ((b - a) / direction(strip)).real >= _SHORTEST:
            strip.a, strip.b = a, b
    strips = [strip for strip in strips if length(strip) >= _SHORTEST]
    return strips + _ties(strips, fixed)


def _runs(strips: list[Strip]) -> list[list[Strip]]:
    """Strips that continue one another, across a junction or a seam."""
    nearby, seen, runs = Nearby(strips, len(strips)), set(), []
    for first in sorted(strips, key=length, reverse=True):
        if first in seen:
            continue
        seen.add(first)
        run = [first]
        for strip in run:
            for ahead in (strip, replace(strip, a=strip.b, b=strip.a)):
                near = nearby.within(THICKEST + _SLACK, ahead.b)
                for other in near:
                    if other in seen or not parallel(first, other):
                        continue
                    if _follows(ahead, other, near) and _shared_band(first, [*run[-50:], other]):
                        seen.add(other)
                        run.append(other)
        runs.append(run)
    return runs


def _follows(strip: Strip, other: Strip, near: list[Strip]) -> bool:
    end, (low, high) = length(strip), span(strip, other)
    if high <= end or low < end - SEAM or not in_line(strip, other):
        return False
    crossings = (meeting(strip, each) for each in near if not parallel(strip, each))
    filled = max((2 * c.depth for c in crossings if c and end <= c.along <= low), default=0)
    return low - end <= SEAM + filled


def _side(base: Strip, strip: Strip) -> float:
    return offset(base, strip, sum(span(base, strip)) / 2)


def _shared_band(base: Strip, run: list[Strip]) -> tuple[float, float] | None:
    """The offsets from `base` between which a line stays inside every strip."""
    low = max(_side(base, each) - each.thickness / 2 for each in (base, *run))
    high = min(_side(base, each) + each.thickness / 2 for each in (base, *run))
    return (low, high) if low <= high else None


def _straightened(run: list[Strip]) -> list[Strip]:
    """The run on one centre line, each wall's balance keeping its faces where they were drawn."""
    base = run[0]
    low, high = _shared_band(base, run) or (0, 0)
    axis = min(max(0, low), high)
    pieces: list[tuple[list[float], Strip]] = []
    for strip in sorted(run, key=lambda each: span(base, each)):
        start, end = span(base, strip)
        balance = min(max(0.5 - (_side(base, strip) - axis) / strip.thickness, 0), 1)
        piece = replace(strip, balance=balance, openings=list(strip.openings))
        if pieces and (_alike(pieces[-1][1], piece) or end - pieces[-1][0][1] < _SHORTEST):
            pieces[-1][0][1] = max(pieces[-1][0][1], end)
            pieces[-1][1].openings += piece.openings
        elif pieces and pieces[-1][0][1] - pieces[-1][0][0] < _SHORTEST:
            pieces[-1] = ([pieces[-1][0][0], end], piece)
        else:
            pieces.append(([start, end], piece))
    for (before, _), (after, _) in pairwise(pieces):
        before[1] = after[0] = max((before[1] + after[0]) / 2, before[0] + _SHORTEST)
    return [
        replace(piece, a=base.at(start, axis), b=base.at(end, axis))
        for (start, end), piece in pieces
        if end > start
    ]


def _alike(one: Strip, other: Strip) -> bool:
    shift = abs(one.balance - other.balance) * one.thickness
    return abs(one.thickness - other.thickness) < 0.5 and shift < 0.5 and one.single == other.single


def _new_end(strip: Strip, itself: Strip, nearby: Nearby[Strip]) -> complex:
    """The strip's `b`, moved along it to the farthest centre line that it should meet."""
    end, alongs = length(strip), []
    for other in nearby.within(_FARTHEST, strip.b):
        if other is itself:
            continue
        if min(abs(strip.b - other.a), abs(strip.b - other.b)) < 1e-6 and _goes_on(strip, other):
            return strip.b
        if not parallel(strip, other) and (found := meeting(strip, _widened(other))):
            alongs += [found.along] * found.joins(end)
    return strip.at(max(alongs)) if alongs else strip.b


def _goes_on(strip: Strip, other: Strip) -> bool:
    return abs((direction(other) / direction(strip)).imag) < 0.5


def _widened(strip: Strip) -> Strip:
    """With room for the face that lies further from its centre line."""
    if strip.balance == 0.5:
        return strip
    return replace(strip, thickness=2 * strip.thickness * max(strip.balance, 1 - strip.balance))


def _ties(strips: list[Strip], fixed: list[Strip]) -> list[Strip]:
    """Short walls from each end that still meets nothing to a wall whose body it touches."""
    nearby, ties, tied = Nearby([*strips, *fixed], len(strips)), [], set()
    for strip in strips:
        for name in ("a", "b"):
            end = getattr(strip, name)
            others = [each for each in nearby.within(THICKEST + _SLACK, end) if each is not strip]
            feet = [
                (each.at(min(max(local(each, end).real, 0), length(each))), each) for each in others
            ]
            if any(abs(foot - end) < 0.001 for foot, _ in feet):
                continue
            touching = [
                (foot, each)
                for foot, each in feet
                if each.outside(end) <= strip.thickness / 2 + _SLACK / 2
                and (each, strip) not in tied
                and not _meet(strip, each)
            ]
            if not touching:
                continue
            foot, other = min(touching, key=lambda each: abs(each[0] - end))
            tied.add((strip, other))
            if abs(foot - end) >= _SHORTEST:
                ties.append(
                    Strip(
                        end,
                        foot,
                        min(strip.thickness, other.thickness, 10),
                        strip.layer,
                        single=True,
                    )
                )
            elif length(strip) >= 2 * _SHORTEST:
                setattr(strip, name, foot)
    return ties


def _meet(strip: Strip, other: Strip) -> bool:
    if any(
        abs(ours - theirs) < 0.001 for ours in (strip.a, strip.b) for theirs in (other.a, other.b)
    ):
        return True
    if parallel(strip, other):
        return False
    crossings = ((strip, meeting(strip, other)), (other, meeting(other, strip)))
    return all(found and -0.001 <= found.along <= length(on) + 0.001 for on, found in crossings)
