"""Frame times while a wall is dragged in the editor: `python -m tests.bench.frames`.

A real server and Chromium. The button is pressed with the real mouse, but the moves are made in
the page: the driver is too slow to deliver one for each frame, and idle frames would flatter us.
"""

import argparse
import itertools
import json
import math
import statistics
import tempfile

import httpx

from collab.plan.blank import new_design, new_floor, new_project, new_wall
from tests.support.processes import Server
from tests.web.browser import EditorTab, launch

CELL = 400

SWEEP = """
    const {x, y, reach, frames} = argument;
    const stamps = [];
    for (let frame = 0; frame < frames; frame++) {
      const offset = Math.abs((frame % (4 * reach)) - 2 * reach) - reach;
      // With Alt held nothing snaps, so no two moves in a row give the same plan.
      const move = {pointerId: 1, clientX: x + offset, clientY: y + offset, altKey: true};
      document.querySelector(".stage").dispatchEvent(new PointerEvent("pointermove", move));
      stamps.push(await new Promise(requestAnimationFrame));
    }
    return stamps;
"""


def grid(cells):
    lines = [(i * CELL, j * CELL) for i in range(cells) for j in range(cells + 1)]
    walls = [new_wall((a, b), (a + CELL, b)) for a, b in lines]
    walls += [new_wall((b, a), (b, a + CELL)) for a, b in lines]
    return new_project("Grid", [new_floor(0, "Ground", [new_design(1, "Grid", walls=walls)])])


def measure(tab, name, start, frames):
    """Drag back and forth from `start`, one pixel a move."""
    session = tab.page.context.new_cdp_session(tab.page)
    session.send("Performance.enable", {"timeDomain": "threadTicks"})

    def busy_seconds():
        metrics = session.send("Performance.getMetrics")["metrics"]
        return next(metric["value"] for metric in metrics if metric["name"] == "TaskDuration")

    x, y = tab.screen(start)
    reach = int(tab.screen((start[0] + CELL * 0.6, 0))[0] - x)
    tab.grab(start)
    rev, busy = tab.get("api.rev"), busy_seconds()
    stamps = tab.run(SWEEP, {"x": x, "y": y, "reach": reach, "frames": frames})
    busy, seconds = busy_seconds() - busy, (stamps[-1] - stamps[0]) / 1000
    tab.page.mouse.up()
    tab.saved()
    events = tab.get("api.rev") - rev
    if events:
        tab.get("api.undo()")
    gaps = sorted(later - earlier for earlier, later in itertools.pairwise(stamps))
    print(
        f"{name:<22} median {statistics.median(gaps):5.1f} ms"
        f"  p95 {gaps[int(len(gaps) * 0.95)]:5.1f} ms"
        f"  main thread {busy * 1000 / len(gaps):4.1f} ms a frame"
        f"  {events / seconds:3.0f} events/s"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--walls", type=int, default=1000, help="at least this many")
    parser.add_argument("--frames", type=int, default=240, help="frames in each drag")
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
            tab.open(f"{server.url}/plans/grid")
            walls, rooms = tab.get("[api.state.walls.length, api.state.areas.length]")
            print(f"{walls} walls and {rooms} rooms, all in view, in Chromium {browser.version}")
            measure(tab, "a corner", (middle, middle), options.frames)
            measure(tab, f"a line of {cells} walls", (2.5 * CELL, 3 * CELL), options.frames)
            measure(tab, "panning", (6.5 * CELL, 6.5 * CELL), options.frames)
        finally:
            server.close()


if __name__ == "__main__":
    main()
