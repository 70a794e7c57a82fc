"""The unit of a drawing, and whether the size that follows from it can be a building's."""

import math

from collab.errors import BadMessage
from collab.formats.base import Options
from collab.plan.values import show
from collab.plan.warnings import Warnings

MILLIMETRES = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4, "ft": 304.8}
"""The units that the option takes."""
HEADER_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 7: "km", 10: "yd", 14: "dm", 21: "ft"}
_ALL = {**MILLIMETRES, "km": 1e6, "yd": 914.4, "dm": 100.0}

SHEET_CM = 120
"""The long side of A0."""
_SMALLEST_CM = 200
_LARGEST_CM = 50_000


def checked_unit(unit: str) -> str:
    if unit not in MILLIMETRES:
        raise BadMessage(f"units must be one of {', '.join(MILLIMETRES)}, not {show(unit)}")
    return unit


def choose(stated: str | None, options: Options, warnings: Warnings) -> tuple[str, float]:
    """The unit to read in, and the millimetres of building to one of the drawing's units."""
    scale = 1.0 if options.scale is None else options.scale
    if not (math.isfinite(scale) and 1e-6 <= scale <= 1e6):
        raise BadMessage(f"scale must be a number from 0.000001 to 1000000, not {scale}")
    if options.units is None and stated is None:
        warnings.add("the drawing states no unit, so it was read in mm; `units` sets another")
    unit = checked_unit(options.units) if options.units is not None else stated or "mm"
    return unit, _ALL[unit] * scale


def check_size(size: complex, unit: str, warnings: Warnings) -> None:
    longest = max(size.real, size.imag)
    if not longest or _SMALLEST_CM <= longest <= _LARGEST_CM:
        return
    spans = {other: longest * mm / _ALL[unit] / 100 for other, mm in MILLIMETRES.items()}
    likely = [f"{other} gives {span:.3g} m" for other, span in spans.items() if 4 <= span <= 150]
    advice = f"set `units` (--units: {', '.join(likely or MILLIMETRES)})"
    if longest < _SMALLEST_CM:
        problem = "the size of a sheet of paper" if longest <= SHEET_CM else "small for a building"
        advice = f"set `scale` if it is drawn to one (--scale 100 for 1:100), or {advice}"
    else:
        problem, advice = "large for a building", f"{advice} or `scale`"
    measures = f"{size.real / 100:.4g} × {size.imag / 100:.4g} m"
    warnings.add(f"read in {unit}, the drawing measures {measures}, which is {problem}: {advice}")
