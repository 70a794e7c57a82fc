"""Score derived areas against the ones that Floorplanner stored.

python -m tests.bench.room_score FOLDER_OF_FML_FILES [--misses]
"""

import argparse
import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import shapely

from collab.plan.rooms import derive_areas
from collab.plan.values import Object


@dataclass
class Score:
    stored: int = 0
    found: int = 0
    """Stored areas with a derived one at an intersection over union of at least 0.99."""
    exact: int = 0
    """Those of them whose outlines are nowhere more than 0.01 cm apart."""
    spurious: int = 0
    invalid: int = 0
    misses: list[str] = field(default_factory=list)


def designs(folder: Path) -> Iterator[tuple[str, Object]]:
    for path in sorted(folder.glob("*.fml")):
        for f, floor in enumerate(json.loads(path.read_bytes())["floors"]):
            for d, design in enumerate(floor["designs"]):
                yield f"{path.name} floor {f} design {d}", design


def _polygon(area: Object) -> shapely.Polygon:
    return shapely.Polygon([(point["x"], point["y"]) for point in area["poly"]])


def _iou(one: shapely.Polygon, other: shapely.Polygon) -> float:
    left, right = shapely.make_valid(one), shapely.make_valid(other)
    shared = left.intersection(right).area
    return shared / (left.area + right.area - shared)


def score(folder: Path) -> Score:
    result = Score()
    for name, design in designs(folder):
        if not design.get("areas"):
            continue
        derived = [_polygon(area) for area in derive_areas({"walls": design["walls"]})]
        result.invalid += sum(not polygon.is_valid for polygon in derived)
        for place, stored in enumerate(map(_polygon, design["areas"])):
            result.stored += 1
            fits = [_iou(stored, polygon) for polygon in derived]
            fit = max(fits, default=0.0)
            if fit < 0.99:
                result.misses.append(f"{name} area {place}: IoU {fit:.4f}")
                continue
            result.found += 1
            distance = stored.exterior.hausdorff_distance(derived.pop(fits.index(fit)).exterior)
            if distance <= 0.01:
                result.exact += 1
            else:
                crossing = "" if stored.is_valid else ", stored polygon crosses itself"
                result.misses.append(f"{name} area {place}: {distance:.3f} cm off{crossing}")
        result.spurious += len(derived)
        result.misses += [f"{name}: spurious, {polygon.area:.0f} cm²" for polygon in derived]
    return result


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--misses", action="store_true", help="list each area that is not exact")
    arguments = parser.parse_args()
    result = score(arguments.folder)
    if arguments.misses:
        print(*result.misses, sep="\n")
    print(
        f"{result.stored} stored areas: {result.found} found at IoU >= 0.99, "
        f"{result.exact} to 0.01 cm; {result.spurious} spurious, {result.invalid} invalid"
    )


if __name__ == "__main__":
    main()
