"""An index of recent events, from which the plan that a late command's author saw is rebuilt.

It is folded from the log and never saved. For an older base, more of the log is read in first.
"""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator, Sequence
from math import inf
from operator import attrgetter
from typing import Any

from msgspec import Struct
from msgspec.structs import replace

from collab.editing.state.document import Document
from collab.editing.state.events import Change, Event
from collab.editing.state.versions import Version, by_element, replayed, rewound
from collab.geometry.points import TOLERANCE, Box, Point, box_of
from collab.joints.lines import Line, touch
from collab.plan.kinds import WALLS_AND_CONTENTS, wall_of
from collab.plan.values import is_number
from collab.plan.wall_lines import LINE_MEMBERS, line_of, point_of

REACH = 100_000
"""A base may be this many revs behind the head. With an older one, a patch is taken as written."""

PLACING = frozenset(("a", "b", "c", "t"))
"""The members that place a wall or what is in one. The stored `seen` note holds just these."""

_GENERATION_EVENTS = 500
_GENERATION_BYTES = 1024 * 1024

_PLACING_OR_LISTS = PLACING | WALLS_AND_CONTENTS
EVERYWHERE: Box = (-inf, -inf, inf, inf)
_NOWHERE: Box = (inf, inf, -inf, -inf)
_rev_of = attrgetter("rev")

Lookup = Callable[[str], Version | None]


class Write(Struct, gc=False):
    """What one event did to one element."""

    rev: int
    author: str
    client: str | None
    """The client that displayed it before it was stored. See `shown_by`."""
    changes: Sequence[Change]
    as_seen: Sequence[Change] | None = None
    """The changes that this client displayed instead, if they differ."""
    before: tuple[Version | None] | None = None
    """Caches the element before this write, for `as_of`."""
    seen_after: tuple[int, Version | None] | None = None
    """Caches a base and the result of `as_seen`, so that a long queue is not replayed each time."""


class Drag(Struct, gc=False):
    """A run of commands that all make the same move, each to another place."""

    move: str
    first: int
    last: int
    keys: set[str]
    is_unbroken: bool = True
    """No other event lies between its steps."""
    memo: dict[str, Any] = {}
    """What its steps have worked out that holds for the whole drag."""
    facts: dict[object, Any] = {}
    """The `Side.facts` cache of the plan without the drag, kept from one step to the next."""


class _Placing(Struct, gc=False):
    """An event that added, moved or removed walls or their contents."""

    rev: int
    client: str | None
    """Who may have shown it before it was stored."""
    is_as_shown: bool
    box: Box
    keys: list[str]


class Recent:
    def __init__(self, rev: int) -> None:
        self.since = rev
        """All events after this rev are known."""
        self.last_sweep = 0
        """The last rev that moved most of a design's walls, and so perhaps the whole house."""
        self._drags: dict[str, Drag] = {}
        """By client, or else by author."""
        self._writes: dict[str, list[Write]] = {}
        self._placed: dict[str, int] = {}
        """The last rev that placed each wall or element in one, oldest first."""
        self._placings: list[_Placing] = []
        self._needed = self._generation = rev
        self._bytes = 0

    def copy(self) -> "Recent":
        """Nothing that is noted in one shows in the other."""
        copy = Recent(self._generation)
        copy.since, copy._needed, copy.last_sweep = self.since, self._needed, self.last_sweep
        copy._drags = {
            who: replace(drag, keys={*drag.keys}, facts={}) for who, drag in self._drags.items()
        }
        copy._writes = {key: [*writes] for key, writes in self._writes.items()}
        copy._placed, copy._placings = {**self._placed}, [*self._placings]
        return copy

    def note(self, rev: int, event: Event, size: int, document: Document) -> None:
        self._bytes += size
        writes = self._index(rev, event, document, None)
        if event.notes or self._drags:
            self._note_drag(rev, event, writes)

    def prepend(self, events: Sequence[Event], document: Document) -> None:
        """Extend the index backwards with the events that lead up to `since`."""
        earlier = Recent(self.since - len(events))
        for rev, event in enumerate(events, earlier.since + 1):
            earlier._index(rev, event, document, EVERYWHERE)  # The walls may have moved on since.
        self.since, self.last_sweep = earlier.since, max(earlier.last_sweep, self.last_sweep)
        for key, writes in earlier._writes.items():
            self._writes.setdefault(key, [])[:0] = writes
        placed = {key: rev for key, rev in earlier._placed.items() if key not in self._placed}
        self._placed = placed | self._placed
        self._placings[:0] = earlier._placings
        self.keep(self.since)

    def usable_base(self, base: int | None, head: int) -> int | None:
        """A command's base, if anything has happened since and all of that is known."""
        if base is None or not self.since <= base < head:
            return None
        self.keep(base)
        return base

    def keep(self, rev: int) -> None:
        """Someone is working from that rev, so what followed it is kept for a while yet."""
        if rev < self._needed:
            self._needed = rev

    def confirm(self, rev: int) -> None:
        if rev - self._generation < _GENERATION_EVENTS and self._bytes < _GENERATION_BYTES:
            return
        if (since := max(self._needed, rev - REACH)) > self.since:
            self.since = since
            self._writes = {
                key: writes[bisect_right(writes, since, key=_rev_of) :]
                for key, writes in self._writes.items()
                if writes and writes[-1].rev > since
            }
            self._placed = {key: last for key, last in self._placed.items() if last > since}
            del self._placings[: bisect_right(self._placings, since, key=_rev_of)]
            self._drags = {who: drag for who, drag in self._drags.items() if drag.first > since}
        self._needed = self._generation = rev
        self._bytes = 0

    def forget(self, rev: int, events: Sequence[Event]) -> None:
        """Drop the events after `rev`, which were not stored."""
        for event in events:
            seen = event.notes.seen if event.notes else None
            for key in by_element([*event.changes, *(seen or ())]):
                writes = self._writes.get(key, [])
                del writes[bisect_right(writes, rev, key=_rev_of) :]
        del self._placings[bisect_right(self._placings, rev, key=_rev_of) :]
        self._drags = {who: drag for who, drag in self._drags.items() if drag.first <= rev}
        for drag in self._drags.values():
            drag.facts, drag.is_unbroken = {}, False

    def writes(self, key: str, after: int) -> Iterator[Write]:
        """Newest first."""
        for write in reversed(self._writes.get(key, ())):
            if write.rev <= after:
                return
            yield write

    def drag_of(self, who: str, move: str | None) -> Drag | None:
        """The drag that a command with this move would continue."""
        drag = self._drags.get(who)
        return drag if drag and drag.move == move else None

    def placed_since(self, base: int) -> list[str]:
        """The walls and their contents that were moved, added or removed."""
        keys = []
        for key, rev in reversed(self._placed.items()):
            if rev <= base:
                break
            keys.append(key)
        return keys

    def placed_around(self, base: int, client: str | None, box: Box) -> set[str]:
        """Those of `placed_since` that the client may have seen in the box, and perhaps more."""
        first = bisect_right(self._placings, base, key=_rev_of)
        if len(self._placings) - first > 4 * len(self._placed):
            return set(self.placed_since(base))  # Quicker than filtering so many events.
        keys: set[str] = set()
        for placing in self._placings[first:]:
            if placing.client == client or touch(placing.box, box):
                keys.update(placing.keys)
        return keys

    def has_unseen(self, base: int, client: str | None, box: Box, keys: Iterable[str]) -> bool:
        """Whether these elements, or walls in the box, may not be as the client saw them."""
        for placing in reversed(self._placings):
            if placing.rev <= base:
                break
            if client is None or placing.client != client or not placing.is_as_shown:
                if touch(placing.box, box):
                    return True
        writes = (write for key in keys for write in self.writes(key, base))
        return any(client is None or w.client != client or w.as_seen is not None for w in writes)

    def as_of(self, key: str, rev: int, head: Lookup) -> Version | None:
        writes = self._writes.get(key, ())
        first = known = bisect_right(writes, rev, key=_rev_of)
        while known < len(writes) and writes[known].before is None:
            known += 1
        before = writes[known].before if known < len(writes) else None
        version = before[0] if before else head(key)
        for write in reversed(writes[first:known]):
            version = rewound(version, write.changes)
            write.before = (version,)
        return version

    def as_seen(self, key: str, base: int, client: str | None, head: Lookup) -> Version | None:
        """The element at `base`, with what the client has done to it since, as it showed that."""
        own, known = [], None
        for write in self.writes(key, base) if client else ():
            if write.client == client:
                if (known := write.seen_after) and known[0] == base:
                    break
                own.append(write)
                known = None
        version = known[1] if known else self.as_of(key, base, head)
        for write in reversed(own):
            version = replayed(version, write.changes if write.as_seen is None else write.as_seen)
            write.seen_after = (base, version)
        return version

    def _index(
        self, rev: int, event: Event, document: Document, box: Box | None
    ) -> dict[str, Write]:
        placed, writes = [], _writes_of(rev, event, document)
        for key, write in writes.items():
            if key in self._writes:
                self._writes[key].append(write)
            else:
                self._writes[key] = [write]
            if _moves_walls(write):
                self._placed.pop(key, None)
                self._placed[key] = rev
                placed.append(key)
        if placed:
            is_as_shown = event.notes is None or event.notes.seen is None
            box = box or reach_of(event.changes, document)
            self._placings.append(_Placing(rev, shown_by(event), is_as_shown, box, placed))
            if _are_most_walls(placed, document):
                self.last_sweep = rev
        return writes

    def _note_drag(self, rev: int, event: Event, writes: dict[str, Write]) -> None:
        who = event.client or event.author
        drag = self._drags.pop(who, None)
        if event.notes and event.notes.drag:
            move, first = event.notes.drag
            if first == rev:
                drag = Drag(move, first, rev, set())
            if drag and (drag.move, drag.first) == (move, first):
                reached = [k for k, write in writes.items() if write.changes and k not in drag.keys]
                client = shown_by(event)
                if any(w.client != client for key in reached for w in self.writes(key, first)):
                    return  # To take this step back would take another's work back too.
                drag.keys.update(reached)
                drag.is_unbroken &= rev in (first, drag.last + 1)
                drag.last = rev
                self._drags[who] = drag


def http_client(author: str) -> str:
    """A client id for an author's edits over HTTP, which have none of their own."""
    return f"\0{author}"


def shown_by(event: Event) -> str | None:
    """The client that may have displayed the event before it was stored.

    None for an undo, a merge or a revert, whose result only the server knows.
    """
    if event.kind != "patch" or (event.notes and (event.notes.merge or event.notes.revert)):
        return None
    return event.client or http_client(event.author)


def is_derived(change: Change, document: Document) -> bool:
    """Whether the change only updates areas to match the walls, and so is nobody's own work."""
    member = change.path[0]
    if member == "poly":
        home = document.home(change.key)
        return home is None or home[1] == "areas"
    return member == "areas" and (change.verb == "insert" or change.verb == "delete")


def reach_of(changes: Iterable[Change], document: Document) -> Box:
    """A box around the walls that the changes placed, as they were and as the document has them."""
    points: list[Point] = []
    walls: dict[str, Line | None] = {}
    for change in changes:
        member, home = change.path[0], document.home(change.key)
        if member in ("floors", "designs") or (member in _PLACING_OR_LISTS and not home):
            return EVERYWHERE
        if member == "walls":
            points += filter(None, line_of(change.value or change.old) or ())
        elif member in _PLACING_OR_LISTS and home and home[1] in WALLS_AND_CONTENTS:
            if (key := wall_of(change.key, home)) not in walls:
                line = walls[key] = line_of(document.element(key))
                points += filter(None, line or ())
            if (line := walls[key]) and member in LINE_MEMBERS:
                if len(change.path) == 1:
                    points += filter(None, [point_of(change.old)])
                elif is_number(old := change.old) and change.path[1] in ("x", "y"):
                    points.append((old, line.a[1]) if change.path[1] == "x" else (line.a[0], old))
    return box_of(points, TOLERANCE) if points else _NOWHERE


def _are_most_walls(keys: list[str], document: Document) -> bool:
    homes = [home for key in keys if (home := document.home(key)) and home[1] == "walls"]
    return any(2 * homes.count(h) > len(document.element(h[0])["walls"]) for h in set(homes))


def _writes_of(rev: int, event: Event, document: Document) -> dict[str, Write]:
    author, client = event.author, shown_by(event)
    if not event.notes and (key := _only_key(event.changes)):
        return {key: Write(rev, author, client, event.changes)}
    own = by_element([change for change in event.changes if not is_derived(change, document)])
    writes = {key: Write(rev, author, client, changes) for key, changes in own.items()}
    if event.notes and event.notes.seen is not None:
        seen = by_element(event.notes.seen)
        for key in (*own, *seen):
            write = writes.setdefault(key, Write(rev, author, client, ()))
            write.as_seen = without_placing(write.changes) + seen.get(key, [])
    return writes


def without_placing(changes: Iterable[Change]) -> list[Change]:
    """The changes that the sender displayed as logged. The `seen` note holds the others."""
    return [change for change in changes if change.path[0] not in PLACING]


def _only_key(changes: list[Change]) -> str | None:
    """Most events just replace members of one element, and need no grouping."""
    key = changes[0].key if changes else None
    for change in changes:
        if change.key != key or change.verb != "replace" or change.path[0] == "poly":
            return None
    return key


def _moves_walls(write: Write) -> bool:
    for change in write.changes:
        if change.path[0] in _PLACING_OR_LISTS:
            return True
    return bool(write.as_seen)
