"""Frame times while a wall is dragged in the editor: `python -m tests.bench.frames`.

A real server, Chromium and mouse input; every frame gets a mouse move that changes the plan.
"""

import argparse
import itertools
import json
import math
import statistics
import tempfile
import time

import httpx

from collab.plan.blank import new_design, new_floor, new_project, new_wall
from tests.support.processes import Server
from tests.web.browser import EditorTab, launch

CELL = 400

RECORD = """
    window.stamps = [];
    const tick = (time) => (stamps.push(time), requestAnimationFrame(tick));
    requestAnimationFrame(tick);
"""


def grid(cells):
    lines = [(i * CELL, j * CELL) for i in range(cells) for j in range(cells + 1)]
    walls = [new_wall((a, b), (a + CELL, b)) for a, b in lines]
    walls += [new_wall((b, a), (b, a + CELL)) for a, b in lines]
    return new_project("Grid", [new_floor(0, "Ground", [new_design(1, "Grid", walls=walls)])])


def measure(tab, name, start, moves):
    """Drag back and forth from `start`, one pixel a move."""
    session = tab.page.context.new_cdp_session(tab.page)
    session.send("Performance.enable", {"timeDomain": "threadTicks"})

    def busy_seconds():
        metrics = session.send("Performance.getMetrics")["metrics"]
        return next(metric["value"] for metric in metrics if metric["name"] == "TaskDuration")

    x, y = tab.screen(start)
    reach = int(tab.screen((start[0] + CELL * 0.6, 0))[0] - x)
    tab.grab(start)
    tab.page.keyboard.down("Alt")  # Without snapping, no two moves in a row are the same.
    tab.page.mouse.move(x + reach, y + reach)
    rev, busy, began = tab.get("api.rev"), busy_seconds(), time.perf_counter()
    tab.run("stamps.length = 0")
    for sweep in range(math.ceil(moves / (2 * reach))):
        offset = reach if sweep % 2 else -reach
        tab.page.mouse.move(x + offset, y + offset, steps=2 * reach)
    stamps, busy = tab.get("stamps"), busy_seconds() - busy
    seconds = time.perf_counter() - began
    tab.page.mouse.up()
    tab.page.keyboard.up("Alt")
    tab.saved()
    gaps = sorted(later - earlier for earlier, later in itertools.pairwise(stamps))
    print(
        f"{name:<22} median {statistics.median(gaps):5.1f} ms"
        f"  p95 {gaps[int(len(gaps) * 0.95)]:5.1f} ms"
        f"  main thread {busy * 1000 / len(gaps):4.1f} ms a frame"
        f"  {(tab.get('api.rev') - rev) / seconds:3.0f} events/s"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--walls", type=int, default=1000, help="at least this many")
    parser.add_argument("--moves", type=int, default=240, help="mouse moves in each drag")
    options = parser.parse_args()
    cells = math.ceil((math.sqrt(1 + 2 * options.walls) - 1) / 2)
    middle = cells // 2 * CELL
    with tempfile.TemporaryDirectory() as folder, launch() as browser:
        server = Server(folder).start()
        try:
            body = json.dumps(grid(cells))
            httpx.post(
                f"{server.url}/v1/plans?id=grid", content=body, timeout=60
            ).raise_for_status()
            tab = EditorTab(browser.new_context(viewport={"width": 1440, "height": 900}))
            tab.open(f"{server.url}/plans/grid").run(RECORD)
            walls, rooms = tab.get("[api.state.walls.length, api.state.areas.length]")
            print(f"{walls} walls and {rooms} rooms, all in view, in Chromium {browser.version}")
            measure(tab, "a corner", (middle, middle), options.moves)
            measure(tab, f"a line of {cells} walls", (2.5 * CELL, 3 * CELL), options.moves)
            measure(tab, "panning", (6.5 * CELL, 6.5 * CELL), options.moves)
        finally:
            server.close()


if __name__ == "__main__":
    main()
