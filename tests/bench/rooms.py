"""What deriving rooms costs, in CPU time and as ratios from one run.

python -m tests.bench.rooms [FOLDER_OF_FML_FILES]
"""

import argparse
import gc
from collections.abc import Callable, Iterator
from functools import partial
from itertools import cycle
from math import dist
from pathlib import Path
from statistics import mean, median
from time import process_time

import shapely

from collab.plan.rooms import derive_areas
from collab.plan.values import Object
from tests.bench.room_score import designs
from tests.geometry.drawing import grid, point, xy
from tests.geometry.sketch import Sketch, write

Job = Callable[[], object]
SMALL, MEDIUM, LARGE = 7, 22, 70  # Cells a side: 112, 1,012 and 9,940 walls.


def seconds(job: Job) -> float:
    start = process_time()
    job()
    return process_time() - start


def medians(jobs: list[Job], rounds: int, repeats: int = 1) -> list[float]:
    """The jobs take turns, so that a busy moment of the machine slows them all alike."""
    times: list[list[float]] = [[] for _ in jobs]
    for _ in range(rounds):
        for job, samples in zip(jobs, times, strict=True):
            samples.extend(seconds(job) for _ in range(repeats))
    return [median(samples) for samples in times]


def drag(walls: list[Object], corners: list[Object], dx: float, dy: float) -> list[Object]:
    """The ops that shift every wall end at these corners."""
    return [
        write(wall["key"], end, point(wall[end]["x"] + dx, wall[end]["y"] + dy))
        for wall in walls
        for end in "ab"
        if any(dist(xy(wall[end]), xy(corner)) < 0.01 for corner in corners)
    ]


def inner_wall_move(cells: int, *, with_neighbours: bool) -> Job:
    walls = grid(cells)
    sketch = Sketch(walls)
    [inner] = [wall for wall in walls if wall["key"] == f"v-{cells // 2}-{cells // 2}"]
    moving = walls if with_neighbours else [inner]
    commands = cycle([drag(moving, [inner["a"], inner["b"]], dx, 0) for dx in (10, 20, 30)])
    return lambda: sketch.patch(*next(commands))


def union_of_buffered_walls(walls: list[Object]) -> Job:
    lines = [shapely.LineString([xy(wall["a"]), xy(wall["b"])]) for wall in walls]
    return lambda: shapely.union_all(shapely.buffer(lines, 5, cap_style="square"))


def corner_drags(design: Object) -> Iterator[float]:
    sketch = Sketch(design["walls"], design["areas"])
    for corner in sorted({xy(wall["a"]) for wall in design["walls"]}):
        walls = sketch.design["walls"]
        for step in (1, 2, 3, 0):
            ops = drag(walls, [point(*corner)], 2 * step, step)
            yield seconds(partial(sketch.patch, *ops))
            # A wall that became too short is gone.
            walls = [wall for wall in walls if wall["key"] in sketch.plan.document]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", help="also drag corners in a real plan")
    folder = parser.parse_args().folder

    derivations: list[Job] = [partial(derive_areas, {"walls": grid(n)}) for n in (MEDIUM, LARGE)]
    medium, large = medians(derivations, rounds=5)
    print(f"full derivation: 1,012 walls {medium * 1e3:.0f} ms, 9,940 walls {large * 1e3:.0f} ms")
    print(f"  large / medium = {large / medium:.1f} (target: at most 15)")

    for name, with_neighbours in (("alone", False), ("with the six walls at its ends", True)):
        gc.collect()
        jobs = [inner_wall_move(n, with_neighbours=with_neighbours) for n in (SMALL, MEDIUM, LARGE)]
        small, medium, large, union = medians([*jobs, union_of_buffered_walls(grid(MEDIUM))], 10, 9)
        print(
            f"moving an inner wall {name}: 112 walls {small * 1e3:.2f} ms,"
            f" 1,012 walls {medium * 1e3:.2f} ms, 9,940 walls {large * 1e3:.2f} ms"
        )
        print(f"  large / small = {large / small:.2f} (target: at most 2)")
        print(f"  union_all {union * 1e3:.0f} ms / medium = {union / medium:.0f} (target: 30)")

    if folder:
        design = max((design for _, design in designs(folder)), key=lambda d: len(d["walls"]))
        times = list(corner_drags(design))
        print(
            f"dragging each corner of a real plan of {len(design['walls'])} walls:"
            f" median {median(times) * 1e3:.2f} ms, mean {mean(times) * 1e3:.2f} ms"
        )


if __name__ == "__main__":
    main()
