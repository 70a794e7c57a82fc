"""The last state that two plans shared, found from their forks and merges alone."""

import asyncio
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field
from hashlib import blake2b
from typing import NamedTuple

import msgspec

from collab.editing.events import Cursor, Genesis, Source, decode_event, decode_genesis
from collab.editing.ledger import MERGES, Merged
from collab.editing.merging import joint_base
from collab.errors import Conflict, NotFound
from collab.history.reads import History
from collab.plan.traced import readdressed
from collab.plan.values import Object, same
from collab.store.log import Log

_Line = tuple[str, str]
"""One history: a plan's id, which can be used again, and the check of its rev 0."""
_Reach = dict[_Line, int]
"""The last rev of each history that some state includes."""


class Tip(NamedTuple):
    """A plan at its head."""

    cursor: Cursor
    root: Object
    merges: list[Merged]


@dataclass
class _Known:
    """A history, as far as it can still be read."""

    tip: Tip | None = None
    parent: tuple[_Line, int] | None = None
    states: dict[int, Object] = field(default_factory=dict)
    """Those that forks have kept, of a history that is gone."""
    is_renamed: bool = False


class Lineage:
    """Serves one merge."""

    def __init__(
        self,
        log: Callable[[str], Log],
        history: Callable[[str], History],
        tip: Callable[[str], Awaitable[Tip]],
    ) -> None:
        self._log, self._history, self._tip = log, history, tip
        self._known: dict[_Line, _Known] = {}
        self._lost: set[_Line] = set()
        """Histories that were merged from at a rev that they no longer have."""

    async def at(self, plan_id: str, rev: int | None) -> tuple[Source, Object]:
        """A plan's state at that rev, or for None at its head."""
        genesis = await self._log(plan_id).genesis()
        known = await self._know((plan_id, genesis.cursor.check))
        if known.tip is None:
            raise NotFound(f"the plan {plan_id} was deleted meanwhile")
        cursor, root = known.tip.cursor, known.tip.root
        if rev is not None and rev != cursor.rev:
            cursor, revision = await self._history(plan_id).revision(rev)
            root = revision.root
        return Source(plan_id, *cursor, genesis.cursor.check), root

    async def base(self, ours: Source, theirs: Source) -> tuple[Object, bool]:
        """The shared state, and whether a plan on the way to it was forked under a new name."""
        one, other = [
            await self._reach((each.plan, each.start), each.rev) for each in (ours, theirs)
        ]
        base = await self._shared(one, other)
        if base is None:
            raise Conflict(
                f"{ours.plan} and {theirs.plan} have no state in common: neither was forked from"
                " the other, nor both from one plan that still has the revs they were forked from"
            )
        return base, any(self._known[line].is_renamed for line in {*one, *other})

    async def _shared(self, one: _Reach, other: _Reach) -> Object | None:
        common = {line: min(rev, other[line]) for line, rev in one.items() if line in other}
        for line in self._lost & common.keys():
            raise Conflict(
                f"{line[0]} was replaced from a backup, and lacks the rev that was last merged from"
                " it, so the last shared state is not known"
            )
        reaches = {line: await self._reach(line, rev) for line, rev in common.items()}
        latest = [
            line
            for line, rev in sorted(common.items())
            if not any(reach.get(line, -1) >= rev for by, reach in reaches.items() if by != line)
        ]
        if not latest:
            return None
        base, included = await self._state(latest[0], common[latest[0]]), reaches[latest[0]]
        for line in latest[1:]:
            ancestor = await self._shared(included, reaches[line]) or {"floors": []}
            state = await self._state(line, common[line])
            base = await asyncio.to_thread(joint_base, ancestor, base, state)
            included = included | {k: max(v, included.get(k, 0)) for k, v in reaches[line].items()}
        return base

    async def _reach(self, start: _Line, rev: int) -> _Reach:
        reach: _Reach = {}
        waiting = [(start, rev)]
        for line, rev in waiting:
            if reach.get(line, -1) >= rev:
                continue
            reach[line], known = rev, await self._know(line)
            waiting += filter(None, [known.parent])
            merges = known.tip.merges if known.tip else ()
            latest = {(m.source.plan, m.source.start): m.source for m in merges if m.rev <= rev}
            for source_line, source in latest.items():
                is_there = (await self._know(source_line)).tip is not None
                cursor = Cursor(source.rev, source.check)
                if is_there and not await self._history(source.plan).has(cursor):
                    self._lost.add(source_line)
                waiting.append((source_line, source.rev))
        return reach

    async def _state(self, line: _Line, rev: int) -> Object:
        known = self._known[line]
        if known.tip and known.tip.cursor.rev == rev:
            return known.tip.root
        if known.tip:
            return (await self._history(line[0]).revision(rev))[1].root
        if rev not in known.states:
            raise Conflict(
                f"the last state that both plans shared was rev {rev} of {line[0]}, which has been"
                " deleted since"
            )
        return known.states[rev]

    async def _know(self, line: _Line) -> _Known:
        if line not in self._known:
            known = self._known[line] = _Known()
            try:
                entry = await self._log(line[0]).genesis()
                if entry.cursor.check == line[1]:
                    known.tip = await self._tip(line[0])
                    await self._find_parent(
                        known, await asyncio.to_thread(decode_genesis, entry.record)
                    )
            except NotFound:
                known.tip = None
        return self._known[line]

    async def _find_parent(self, fork: _Known, genesis: Genesis) -> None:
        """An origin is only an id and a rev. It counts if that rev still holds what was forked."""
        if genesis.origin is None:
            return
        plan_id, rev, forked = genesis.origin.id, genesis.origin.rev, genesis.document
        try:
            start = (await self._log(plan_id).genesis()).cursor.check
            state = (await self._history(plan_id).revision(rev))[1].root
            if await asyncio.to_thread(same, _content(state), _content(forked)):
                fork.parent = (plan_id, start), rev
                fork.is_renamed = state.get("name") != forked.get("name")
                return
        except NotFound:
            pass
        # Forks of that very state still share it, and each has it as its own rev 0.
        text = msgspec.json.encode(_content(forked), order="sorted")
        line = plan_id, blake2b(text, digest_size=12).hexdigest()
        other = self._known.setdefault(line, _Known(states={rev: forked})).states.setdefault(
            rev, forked
        )
        fork.parent, fork.is_renamed = (line, rev), other.get("name") != forked.get("name")


def _content(root: Object) -> Object:
    """Without what a fork has of its own from the start: its name and its images' addresses."""
    return {**readdressed(root, "any"), "name": None}


async def merges_in(log: Log, last: int) -> list[Merged]:
    """Goes through the whole log. Only a ledger that an earlier version saved makes that needed."""
    merges = []
    async for page in log.pages(1, last):
        for cursor, record in page:
            if b'"merge":' in record:
                notes = decode_event(record, cursor.rev).notes
                merges += [Merged(cursor.rev, notes.merge)] if notes and notes.merge else []
    return merges[-MERGES:]
