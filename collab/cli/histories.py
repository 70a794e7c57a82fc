"""Commands that read a plan's history from a server."""

import sys
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from typing import Annotated

import msgspec
import typer

from collab.cli import options as o
from collab.cli.api import Api, plan_path
from collab.cli.output import print_json, print_table, printable
from collab.editing.summary import sentence
from collab.errors import BadMessage, SetupError, Unavailable, from_code
from collab.plan.values import Object, encode

_POLL_SECONDS = 0.5
_QUIET_POLLS = 2
_DRAG_GAP = 1000
"""A drag is taken as over once this many revs have gone by without it."""

First = Annotated[int, typer.Option("--from", min=0, help="The rev to start from.")]
Last = Annotated[int | None, typer.Option("--to", min=0, help="The last rev; else the head.")]


@dataclass
class _Line:
    """One event, or all the events of a drag."""

    first: Object
    last_rev: int = 0
    count: int = 0
    rooms: dict[str, Object] = field(default_factory=dict)

    def add(self, event: Object) -> None:
        self.last_rev, self.count = event["rev"], self.count + 1
        for room in event["rooms"]:
            self.rooms.setdefault(room["key"], room)["after"] = room["after"]

    def __str__(self) -> str:
        first = self.first
        revs = f"{first['rev']}-{self.last_rev}" if self.count > 1 else first["rev"]
        when = f"{first['time'][:10]} {first['time'][11:19]}Z"
        summary = sentence(first["action"], list(self.rooms.values()))
        steps = f" ({self.count} steps)" if self.count > 1 else ""
        return printable(f"{revs:>7}  {when}  {first['author']}  {summary}{steps}")


def log(
    plan: o.PlanId,
    after: Annotated[int, typer.Option(min=0, help="Start after this rev.")] = 0,
    author: Annotated[str | None, typer.Option(help="Only this author's events.")] = None,
    follow: Annotated[bool, typer.Option("--follow", "-f", help="Keep going.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="A JSON line an event.")] = False,
    server: o.Server = o.DEFAULT_SERVER,
    token: o.Token = None,
) -> None:
    """Show who did what, oldest first, with a drag as one line."""
    lines: list[_Line] = []
    dragging: dict[str, _Line] = {}
    for event in _events(Api(server, token), plan, after, author, follow, as_json):
        if event is None:
            dragging.clear()
        elif as_json:
            print(encode(event).decode(), flush=follow)
        else:
            line = dragging.pop(event["author"], None)
            if line is None or line.first["group"] != event["group"]:
                lines.append(line := _Line(event))
            line.add(event)
            dragging = {a: d for a, d in dragging.items() if d.last_rev > line.last_rev - _DRAG_GAP}
            if event["group"] is not None:
                dragging[event["author"]] = line
        while lines and dragging.get(lines[0].first["author"]) is not lines[0]:
            print(lines.pop(0), flush=follow)


def _events(
    api: Api, plan: str, after: int, author: str | None, follow: bool, with_ops: bool
) -> Iterator[Object | None]:
    """The events, and None whenever the log has been quiet for a moment."""
    quiet, reached = 0, False
    while True:
        # Following filters here, since an empty page would not say how far it had looked.
        query = {"after": after, "author": None if follow else author, "ops": with_ops}
        try:
            page = api.get(plan_path(plan, "events"), limit=1000, **query)
        except (SetupError, Unavailable):
            if not (follow and reached):
                raise
            page = {"events": [], "next": None}  # The server may be restarting.
        reached = True
        yield from (event for event in page["events"] if author in (None, event["author"]))
        after = page["next"] or (page["events"][-1]["rev"] if page["events"] else after)
        if page["next"] is None:
            quiet = 0 if page["events"] else quiet + 1
            if not follow or quiet == _QUIET_POLLS:
                yield None
            if not follow:
                return
            time.sleep(_POLL_SECONDS)


def replay(
    plan: o.PlanId,
    first: First = 0,
    last: Last = None,
    speed: Annotated[float | None, typer.Option(help="Pace it: 1 is as it happened.")] = None,
    longest_pause: Annotated[
        float, typer.Option(min=0, max=86_400, help="Seconds, when paced.")
    ] = 2,
    server: o.Server = o.DEFAULT_SERVER,
    token: o.Token = None,
) -> None:
    """Print the runtime state and then the events, as JSON lines in the socket's shape."""
    if speed is not None and not speed > 0:
        raise BadMessage(f"--speed must be above 0, not {speed}")
    query, previous = {"from": first, "to": last}, None
    with Api(server, token).stream("GET", plan_path(plan, "replay"), query) as response:
        for line in _split_lines(response.iter_bytes()):
            message = msgspec.json.decode(line)
            if message["type"] == "error":
                raise from_code(message["code"], message["detail"])
            if speed is None or message["type"] != "events":
                _write_line(line)
                continue
            for event in message["events"]:
                moment = datetime.fromisoformat(event["time"]).timestamp()
                time.sleep(min((moment - (previous or moment)) / speed, longest_pause))
                previous = moment
                cursor = message["cursor"] if event is message["events"][-1] else None
                _write_line(encode({"type": "events", "cursor": cursor, "events": [event]}))


def _split_lines(chunks: Iterator[bytes]) -> Iterator[bytes]:
    # Not as text: that would also split at the line separators of Unicode, inside names.
    parts: list[bytes] = []
    for chunk in chunks:
        *ends, rest = chunk.split(b"\n")
        for end in ends:
            yield b"".join([*parts, end])
            parts.clear()
        parts.append(rest)


def _write_line(line: bytes) -> None:
    sys.stdout.buffer.write(line + b"\n")
    sys.stdout.buffer.flush()


def diff(
    plan: o.PlanId,
    first: First = 0,
    last: Last = None,
    as_json: o.AsJson = False,
    server: o.Server = o.DEFAULT_SERVER,
    token: o.Token = None,
) -> None:
    """Show the elements that differ between two revs."""
    found = Api(server, token).get(plan_path(plan, "diff"), **{"from": first, "to": last})
    rows = [
        (verb, entry["kind"], entry["key"] or "", _details(entry))
        for verb in ("added", "removed", "changed")
        for entry in found[verb]
    ]
    if as_json:
        print_json(found)
    elif rows:
        print_table(rows)
    else:
        print("no difference")


def _details(entry: Object) -> str:
    sizes = [f"{size:.2f}" for size in entry.get("size_m2", {}).values() if size is not None]
    members = [name for name in entry.get("members", ()) if not (sizes and name == "poly")]
    parts = (entry.get("name"), sizes and f"{' → '.join(sizes)} m²", ", ".join(members))
    return "  ".join(str(part) for part in parts if part)
