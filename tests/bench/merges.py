"""What a merge costs after a short history and after one ten times as long.

python -m tests.bench.merges
"""

import asyncio
import contextlib
import tempfile
from statistics import median
from time import perf_counter

from tests.support.nodes import Node
from tests.support.plans import D, grid, replace
from tests.support.processes import Server

SHORT, LONG = 3_000, 30_000


async def make_history(node, plan, count):
    socket = await node.join(f"busy {plan}", plan)
    for start in range(0, count, 500):
        last = socket.rev + 500
        for number in range(start, start + 500):
            await socket.submit(
                replace(f"{D}/items/{number % 20 + (50 if 'fork' in plan else 0)}/x", number)
            )
        await socket.reach(last)
    await socket.websocket.close()


async def timed_merge(node, plan, step):
    """Both sides change one item, so that each merge is a three-way one."""
    await node.patch(replace(f"{D}/items/98/x", step), plan=plan)
    await node.patch(replace(f"{D}/items/99/x", step), plan=f"{plan}-fork")
    start = perf_counter()
    response = await node.http.post(f"/v1/plans/{plan}/merge", json={"from": f"{plan}-fork"})
    assert response.json()["changed"], response.text
    return perf_counter() - start


async def main(url):
    async with contextlib.AsyncExitStack() as stack:
        node, times = Node(url, stack), {"short": [], "long": []}
        for plan, count in (("short", SHORT), ("long", LONG)):
            await node.create(plan, grid(7, items=100))
            await make_history(node, plan, count)
            await node.http.post(f"/v1/plans/{plan}/fork", json={"id": f"{plan}-fork"})
            for side in (plan, f"{plan}-fork"):
                await make_history(node, side, count)
        for step in range(9):
            for plan, seconds in times.items():
                seconds.append(await timed_merge(node, plan, -1 - step))
    for name, pick in (("the first merge", lambda seconds: seconds[0]), ("later merges", median)):
        short, long = pick(times["short"]), pick(times["long"])
        print(f"{name}: {short * 1e3:.0f} ms, and {long / short:.2f} × with 10 times the history")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        server = Server(folder).start()
        try:
            asyncio.run(main(server.url))
        finally:
            server.close()
