"""What a step of a drag costs with all its followers, in CPU time from its JSON to its event.

python -m tests.bench.drags [FURNISHED_FML_FILE...]
"""

import gc
import json
import subprocess
import sys
import tempfile
from itertools import count
from pathlib import Path
from statistics import median
from time import process_time

from collab import formats
from collab.editing.commands import Patch
from collab.editing.decide import decide
from collab.editing.state.document import Document
from collab.editing.state.events import BEFORE_GENESIS
from collab.editing.state.ledger import Ledger
from collab.editing.state.plan import Plan
from collab.limits import Limits
from collab.plan.assets import Catalogue

LIMITS = Limits()
STEPS = 12


def opened(data):
    root, _ = formats.read(data)
    return Plan(Document(root), Ledger(), BEFORE_GENESIS.after(b""), 0, Catalogue())


def drag_seconds(plan, path, wall, **options):
    """The median step of a drag across 36 cm, which is then taken back."""
    a, b = (complex(wall[tip]["x"], wall[tip]["y"]) for tip in "ab")
    times = []
    for step in range(1, STEPS + 1):
        to = a + (b - a) / abs(b - a) * 3j * step
        op = {"op": "move-wall", "path": path, "value": {"x": to.real, "y": to.imag}, **options}
        command = Patch(author="ada", client="c", seq=step, ops=json.dumps([op]).encode())
        command.group, command.seen = "drag", max(0, plan.cursor.rev - 1)
        start = process_time()
        decide(plan, command, 0, LIMITS)
        times.append(process_time() - start)
    plan.roll_back()
    return median(times)


def real_seconds(file):
    """The mean over the long walls of the best furnished design. The release ignores `carry`."""
    plan = opened(Path(file).read_bytes())
    floors = plan.document.seal()["floors"]
    floor = max(range(len(floors)), key=lambda n: len(floors[n]["designs"][0]["items"]))
    times = [
        drag_seconds(plan, f"/floors/{floor}/designs/0/walls/@{wall['key']}", wall, carry=True)
        for wall in floors[floor]["designs"][0]["walls"]
        if plan.view.derived[wall["key"]]["length"] > 200
    ]
    return sum(times) / len(times)


def furnished_grid(cells):
    """Rooms of 300 cm with a cupboard against two walls each, and a chain along the top."""
    numbers = count()

    def line(a, b, **members):
        ends = {n: {"x": x * 300, "y": y * 300} for n, (x, y) in (("a", a), ("b", b))}
        return {"key": f"k{next(numbers)}", **ends, **members}

    walls = [
        line(*ends, thickness=10, balance=0.5)
        for row in range(cells + 1)
        for n in range(cells)
        for ends in (((n, row), (n + 1, row)), ((row, n), (row, n + 1)))
    ]
    size = {"refid": "chair", "width": 60, "height": 60}
    items = [
        {"x": column * 300 + x, "y": row * 300 + y, "rotation": turn, **size}
        for column in range(cells)
        for row in range(cells)
        for x, y, turn in ((150, 35, 0), (35, 150, -90))
    ]
    chain = [line((n, -0.5), (n + 1, -0.5), type="custom_dimension") for n in range(cells)]
    chain.append(line((2, 2.8), (3, 2.8), type="custom_dimension"))
    design = {"key": "d", "walls": walls, "items": items, "dimensions": chain}
    held = next(w for w in walls if w["a"] == {"x": 900, "y": 600} and w["b"]["y"] == 900)
    return opened(json.dumps({"floors": [{"designs": [design]}]}).encode()), held


def in_process(file, release=None):
    source = Path(__file__).read_text()
    if release:  # It has the same modules, directly in `editing`.
        source = source.replace("from collab.editing.state.", "from collab.editing.")
    command = [sys.executable, "-P", "-c", source, "--one", file]
    done = subprocess.run(command, env=release and release.env, capture_output=True, check=True)
    return float(done.stdout)


def main():
    gc.disable()
    if sys.argv[1:2] == ["--one"]:
        print(real_seconds(sys.argv[2]))
        return
    from tests.support.released import FORMAT_2, Release

    with tempfile.TemporaryDirectory() as folder:
        released = Release(FORMAT_2, folder)
        for file in sys.argv[1:]:
            rounds = [(in_process(file), in_process(file, released)) for _ in range(9)]
            ratio, cost = median(now / then for now, then in rounds), median(r[0] for r in rounds)
            print(f"{Path(file).name}: {cost * 1e3:.2f} ms, {ratio:.2f} × the released commit")

    grids = furnished_grid(7), furnished_grid(70)
    rounds = [
        [
            drag_seconds(plan, f"/floors/0/designs/0/walls/@{w['key']}", w, carry=True, alone=True)
            for plan, w in grids
        ]
        for _ in range(9)
    ]
    cost, ratio = median(small for small, _ in rounds), median(b / a for a, b in rounds)
    print(f"among 112 walls and 98 items: {cost * 1e3:.2f} ms; {ratio:.2f} × among 9,940 and 9,800")


if __name__ == "__main__":
    main()
