"""The same loads on collab, ShareDB and Hocuspocus: python -m tests.bench.against_peers [ROW...]

Every run has fresh servers. The contenders of a row take turns, and ratios are taken within a
round, because timings on a shared machine swing more than the differences do.
"""

import argparse
import contextlib
import json
import os
import resource
import subprocess
import tempfile
from pathlib import Path
from statistics import median

from collab.plan.values import encode
from tests.support.plans import grid, two_rooms
from tests.support.processes import Server, free_port, read_until
from tests.support.redis import Redis

PEERS = Path(__file__).parent / "peers"
NODE = PEERS / "node_modules" / ".bin" / "node"
ALL = ("collab", "hocuspocus", "sharedb")
UNITS = {
    "rate": "edits/s",
    "p50": "ms p50",
    "p99": "ms p99",
    "cpu": "µs server CPU/edit",
    "delivered": "delivered",
    "growth": "× latency, last fifth over first",
    "kilobytesPerSocket": "kB/socket",
}


def real_plan():
    corpus = os.environ.get("COLLAB_CORPUS")
    path = Path(corpus, "floorplanner", "house-12.fml") if corpus else Path("examples/house.fml")
    return json.loads(path.read_bytes())


def rows():
    """By name: the contenders, the figures to show, and the ratios to take."""
    small, large = grid(7, items=100), grid(22, items=1000)
    busy, paced = {"editors": 20, "plan": small}, {"editors": 50, "rate": 20, "plan": small}
    latency = ("rate", "p50", "p99", "cpu", "delivered")

    def each(load, systems=ALL):
        return {system: {"system": system, **load} for system in systems}

    return {
        "throughput": (
            each(busy, (*ALL, "shipped"))
            | {"large": {**busy, "plan": large}, "two nodes": {**busy, "nodes": 2}},
            ("rate", "p50", "cpu"),
            [
                *(("rate", ours, peer) for ours in ("collab", "shipped") for peer in ALL[1:]),
                ("rate", "large", "collab"),
                ("rate", "two nodes", "collab"),
            ],
        ),
        "latency": (
            each(paced) | {"cursors": {**paced, "cursors": True}},
            latency,
            [("p99", "collab", "hocuspocus"), ("p99", "cursors", "collab")],
        ),
        "cursors": (each({**paced, "cursors": True}), latency, [("p99", "collab", "hocuspocus")]),
        "walls": (
            {"collab": {"editors": 20, "rate": 20, "walls": True, "plan": real_plan()}},
            (*latency, "growth"),
            [],
        ),
        "flood": (
            {"collab": {"editors": 1, "rate": 100, "together": 50, "plan": small}},
            (*latency, "growth"),
            [],
        ),
        "watchers": (
            each({"editors": 1, "rate": 10, "watchers": 1000, "plan": two_rooms()}),
            (*latency, "kilobytesPerSocket"),
            [(figure, "collab", peer) for figure in ("p99", "cpu") for peer in ALL[1:]],
        ),
        "plans": (
            each({"plans": 200, "editors": 3, "rate": 2, "plan": two_rooms()}),
            latency,
            [(figure, "collab", peer) for figure in ("p99", "cpu") for peer in ALL[1:]],
        ),
    }


@contextlib.contextmanager
def servers(system, nodes, folder):
    """Their URLs, and the processes whose CPU time counts."""
    with contextlib.ExitStack() as stack:
        if system in ALL[1:]:
            port = free_port()
            command = [NODE, PEERS / "serve.js", system, str(port)]
            peer = stack.enter_context(subprocess.Popen(command, stdout=subprocess.PIPE, text=True))
            stack.callback(peer.kill)
            assert read_until(peer, "Serving on")
            yield [f"http://127.0.0.1:{port}"], [peer.pid]
            return
        arguments = ()
        if nodes > 1:
            redis = Redis(folder / "redis").start()
            stack.callback(redis.kill)
            arguments = ("--redis", redis.url)
        started = [Server(folder, *arguments).start() for _ in range(nodes)]
        for server in started:
            stack.callback(server.close)
        store = redis.process.pid if arguments else int((folder / "data/valkey.pid").read_text())
        yield [each.url for each in started], [*(each.process.pid for each in started), store]


def run(seconds, plan, system="collab", nodes=1, **load):
    with tempfile.TemporaryDirectory() as name, servers(system, nodes, Path(name)) as (urls, pids):
        file = Path(name, "plan.json")
        file.write_bytes(encode(plan))
        load |= {
            "system": system,
            "seconds": seconds,
            "file": str(file),
            "urls": urls,
            "pids": pids,
        }
        command = [NODE, "--max-old-space-size=4096", PEERS / "load.js", json.dumps(load)]
        figures = json.loads(subprocess.check_output(command, timeout=180))
    # With nothing delivered there is no latency to give.
    return {name: float("inf") if value is None else value for name, value in figures.items()}


def report(name, rounds, figures, ratios):
    print(f"\n{name}: median of {len(rounds)} rounds")
    for contender in rounds[0]:
        medians = (median(each[contender][figure] for each in rounds) for figure in figures)
        cells = (
            f"{value:,.{2 * (value < 100)}f} {UNITS[f]}"
            for f, value in zip(figures, medians, strict=True)
        )
        print(f"  {contender:<11}", ", ".join(cells))
    for figure, ours, theirs in ratios:
        values = sorted(each[ours][figure] / each[theirs][figure] for each in rounds)
        spread = f"{values[0]:.2f} to {values[-1]:.2f}"
        print(f"  {figure} of {ours} / {theirs}: {median(values):.2f} ({spread})", flush=True)


def main():
    table = rows()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=", ".join(table))
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--seconds", type=float, default=5)
    parser.add_argument("--only", nargs="+", metavar="CONTENDER")
    asked = parser.parse_args()
    most_files = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (most_files, most_files))
    for name in asked.rows or table:
        contenders, figures, ratios = table[name]
        chosen = {c: load for c, load in contenders.items() if c in (asked.only or contenders)}
        rounds = [
            {contender: run(asked.seconds, **load) for contender, load in chosen.items()}
            for _ in range(asked.rounds)
        ]
        report(name, rounds, figures, [r for r in ratios if {*r[1:]} <= chosen.keys()])


if __name__ == "__main__":
    main()
