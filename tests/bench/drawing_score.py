"""Score the rooms found in real drawings, imported with default options.

python -m tests.bench.drawing_score CORPUS [--pictures FOLDER] [--disguised]

drawing_rooms.json gives two points far apart in each room, in the plan's cm. They are
model-labelled from pictures of the drawings. A room is right if one area holds both of its points
and none of another room's. An area that holds no room's point is false, even if it is a duct.
"""

import argparse
import json
import time
from dataclasses import dataclass
from pathlib import Path

import shapely

from collab import formats
from collab.formats.cad.units import MILLIMETRES
from collab.plan.revision import Revision
from tests.bench.drawing_disguises import DISGUISES, Disguise

ROOMS = json.loads(Path(__file__).with_name("drawing_rooms.json").read_text())


@dataclass
class Score:
    rooms: int
    missed: list[list[int]]
    areas: int
    false: list[shapely.Polygon]

    @property
    def right(self) -> int:
        return self.rooms - len(self.missed)


def score(areas: list[dict], rooms: list[list[int]]) -> Score:
    shapes = [shapely.Polygon([(p["x"], p["y"]) for p in area["poly"]]) for area in areas]
    # Smallest first, as an island also lies in the outline of the room around it.
    shapes.sort(key=lambda shape: shape.area)

    def holder(x: int, y: int) -> int | None:
        return next((n for n, s in enumerate(shapes) if shapely.contains_xy(s, x, y)), None)

    held = [(holder(*room[:2]), holder(*room[2:])) for room in rooms]
    holders = [each for pair in held for each in pair]
    missed = [
        room
        for room, (first, second) in zip(rooms, held, strict=True)
        if first is None or first != second or holders.count(first) > 2
    ]
    false = [shape for index, shape in enumerate(shapes) if index not in holders]
    return Score(len(rooms), missed, len(shapes), false)


def disguised(corpus: Path) -> None:
    readings = {name: formats.examine((corpus / name).read_bytes())[2] for name in ROOMS}
    print("| the same drawings | right | areas | false |\n|---|---|---|---|")
    for title, disguise in DISGUISES.items():
        scores = [
            _score_in(disguise, corpus / name, MILLIMETRES[read.units] * read.scale, ROOMS[name])
            for name, read in readings.items()
        ]
        totals = map(sum, zip(*((s.right, s.areas, len(s.false)) for s in scores), strict=True))
        print(f"| {title} |", *(f"{n} |" for n in totals), flush=True)


def _score_in(disguise: Disguise, path: Path, millimetres: float, rooms: list[list[int]]) -> Score:
    root, _ = formats.read(disguise.worn_by(path, millimetres))
    origin = root["dxf"].get("origin", (0, 0))
    moved = [disguise.moved(room, origin) for room in rooms]
    return score(root["floors"][0]["designs"][0]["areas"], moved)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--pictures", type=Path, help="write each result as SVG into this folder")
    parser.add_argument("--disguised", action="store_true", help="turn, rescale and rename them")
    arguments = parser.parse_args()
    if arguments.disguised:
        disguised(arguments.corpus)
        return
    print("| drawing | rooms | right | areas | false | CPU seconds |\n|---|---|---|---|---|---|")
    rows = []
    for name, rooms in ROOMS.items():
        started = time.process_time()
        root, _ = formats.read((arguments.corpus / name).read_bytes())
        seconds = time.process_time() - started
        found = score(root["floors"][0]["designs"][0]["areas"], rooms)
        rows.append((found.rooms, found.right, found.areas, len(found.false)))
        print(f"| {Path(name).stem} |", *(f"{n} |" for n in rows[-1]), f"{seconds:.1f} |")
        if arguments.pictures:
            picture = formats.write(Revision.of(root), "svg").data
            (arguments.pictures / f"{Path(name).stem}.svg").write_bytes(picture)
    rooms, right, areas, false = map(sum, zip(*rows, strict=True))
    print(f"| all | {rooms} | {right} ({right / rooms:.0%}) | {areas} |", end=" ")
    print(f"{false} ({false / max(areas, 1):.0%}) | |")


if __name__ == "__main__":
    main()
