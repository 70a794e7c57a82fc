"""Walls that are drawn with more than two lines."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from collab.formats.cad.recognition.strips import (
    CAVITY,
    MOST_PIECES,
    THICKEST,
    Nearby,
    Strip,
    TooDense,
    length,
    local,
    offset,
    parallel,
    span,
)


def merge_leaves(strips: list[Strip]) -> list[Strip]:
    """Strips side by side, as the leaves of a cavity wall are, become one wall."""
    nearby, absorbed, merged = Nearby(strips), set[Strip](), list[Strip]()
    for strip in sorted(strips, key=length, reverse=True):
        if strip in absorbed:
            continue
        absorbed.add(strip)
        half, whole = strip.thickness / 2, length(strip)
        bands = [(0.0, whole, -half, half)]
        beside = [
            each
            for each in nearby.within(THICKEST * 1.5, strip.a, strip.b)
            if parallel(strip, each)
        ]
        for other in sorted(beside, key=lambda each: abs(local(strip, each.a).imag)):
            start, end = span(strip, other)
            shared = min(end, whole) - max(start, 0)
            middle = offset(strip, other, (start + end) / 2)
            low, high = middle - other.thickness / 2, middle + other.thickness / 2
            if other in absorbed or shared < max(0.6 * (end - start), end - start - THICKEST * 1.5):
                continue
            if any(
                low - CAVITY <= right and left <= high + CAVITY and start < to and since < end
                for since, to, left, right in bands
            ):
                if len(bands) > MOST_PIECES:
                    raise TooDense
                absorbed.add(other)
                bands.append(
                    (
                        start if start > THICKEST else 0,
                        end if end < whole - THICKEST else whole,
                        low,
                        high,
                    )
                )
        merged += _cut_by_bands(strip, bands)
    return merged


def _cut_by_bands(strip: Strip, bands: list[tuple[float, float, float, float]]) -> Iterator[Strip]:
    for start, end in pairwise(sorted({edge for band in bands for edge in band[:2]})):
        if end - start >= 1:
            here = [band for band in bands if band[0] <= start and end <= band[1]]
            low, high = min(band[2] for band in here), max(band[3] for band in here)
            a, b = (strip.at(along, (low + high) / 2) for along in (start, end))
            yield replace(strip, a=a, b=b, thickness=high - low, openings=[])
