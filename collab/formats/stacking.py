"""The elevations of a building's floors. A plan has only their levels and heights."""

from collections.abc import Sequence
from typing import NamedTuple

from collab.plan.lenient import number
from collab.plan.values import Json, Object, encode


class Storey(NamedTuple):
    level: float
    height: float
    kept: Object
    """What an import kept of the floor. A copy has the same as its original."""
    elevation_at_import: Json
    height_at_import: float


def ground(storeys: Sequence[Storey]) -> int:
    """The lowest floor that is no cellar: files count from 0 or from 1."""
    return next((n for n, storey in enumerate(storeys) if storey.level >= 0), len(storeys) - 1)


def elevations(storeys: Sequence[Storey]) -> list[float]:
    """For floors in order of level. The ground floor stays at 0, or where its file had it, and a
    floor that was added or made higher moves those beyond it."""
    found: list[float] = []
    seen: set[bytes] = set()
    top = drift = shift = 0.0
    anchor = ground(storeys)
    for index, storey in enumerate(storeys):
        kept = encode(storey.kept)
        if kept in seen:
            storey = storey._replace(elevation_at_import=None, height_at_import=0)
        seen.add(kept)
        found.append(number(storey.elevation_at_import, top - drift) + drift)
        if index == anchor:
            shift = number(storey.elevation_at_import) - found[-1]
        top = found[-1] + storey.height
        drift += storey.height - storey.height_at_import
    return [elevation + shift for elevation in found]
