"""Commands that wait together, are decided together and are stored by one append."""

import asyncio
import logging
from collections import deque
from dataclasses import dataclass, field
from time import perf_counter, time_ns

from collab.editing.commands import Command, Patch, Undo
from collab.editing.decide import decide
from collab.editing.events import Cursor, Event, decode_event
from collab.editing.plan import Folded, Plan
from collab.errors import CollabError, Duplicate, Invalid, Refused
from collab.limits import Limits
from collab.live.audience import Rejects
from collab.live.messages import Reject
from collab.live.metrics import Metrics
from collab.live.subscriber import Subscriber
from collab.store.log import Log

_MOST_COMMANDS = 500
_MOST_SECONDS = 0.01
_LIGHT_BYTES = 4 * 1024

logger = logging.getLogger(__name__)


def now() -> int:
    return time_ns() // 1_000_000


@dataclass(slots=True)
class Pending:
    command: Command
    sender: Subscriber | asyncio.Future[Cursor]
    weight: int = 1
    """What it counts towards the commands that one socket may have waiting."""
    refusal: CollabError | None = None
    """Set for a command that is refused in its turn, whatever the plan holds."""
    arrived: float = field(default_factory=perf_counter)
    maybe_stored: bool = False
    """It was in an append whose reply was lost."""

    def fail(self, error: CollabError) -> None:
        if isinstance(self.sender, Subscriber):
            self.sender.close(error)
        elif not self.sender.done():
            self.sender.set_exception(error)


class Batch:
    def __init__(self) -> None:
        self.outcomes: list[tuple[Pending, Folded | CollabError]] = []
        self.events: list[Folded] = []

    async def fill(self, queue: deque[Pending], plan: Plan, log: Log, limits: Limits) -> None:
        """Decide waiting commands, for a short while. The plan runs ahead of the log."""
        deadline = perf_counter() + _MOST_SECONDS
        while queue and len(self.outcomes) < _MOST_COMMANDS:
            command = queue[0].command
            if isinstance(command, Undo):
                if self.events:
                    return  # The step to undo may be in this batch, and is read from the log.
                command.events = await _step_events(command, plan, log)
            if _is_light(command):
                self._decide(queue.popleft(), plan, limits)
            else:
                await asyncio.to_thread(self._decide, queue.popleft(), plan, limits)
            if perf_counter() > deadline:
                return
            if not queue:
                await asyncio.sleep(0)  # Reads what arrived while deciding, to share the fsync.

    def put_back(self, queue: deque[Pending], *, maybe_stored: bool) -> None:
        for pending, outcome in reversed(self.outcomes):
            pending.maybe_stored |= maybe_stored and isinstance(outcome, Folded)
            queue.appendleft(pending)

    def answer(self, metrics: Metrics) -> Rejects:
        """Once stored: settle the requests, and return the rejects for the sockets."""
        rejects: dict[Subscriber, list[tuple[int, Reject]]] = {}
        events = 0
        for pending, outcome in self.outcomes:
            sender = pending.sender
            if isinstance(sender, Subscriber):
                sender.answered(pending.weight)
            if isinstance(outcome, Folded):
                events += 1
                if not isinstance(sender, Subscriber) and not sender.done():
                    sender.set_result(outcome.cursor)
                continue
            stored_after_all = pending.maybe_stored and isinstance(outcome, Duplicate)
            if not stored_after_all:
                metrics.refusals.labels(outcome.code).inc()
            if not isinstance(sender, Subscriber):
                pending.fail(outcome)
            elif not stored_after_all:
                seq = pending.command.seq or 0
                reject = Reject(seq, outcome.code, outcome.detail, outcome.path)
                rejects.setdefault(sender, []).append((events, reject))
        return rejects

    def _decide(self, pending: Pending, plan: Plan, limits: Limits) -> None:
        outcome: Folded | CollabError
        try:
            outcome = pending.refusal or decide(plan, pending.command, now(), limits)
        except Refused as refusal:
            outcome = refusal
        except Exception:
            # Refused rather than retried: the client would resend it for ever.
            logger.exception("a command could not be decided")
            outcome = Invalid("the server failed to apply this command; nothing changed")
        self.outcomes.append((pending, outcome))
        if isinstance(outcome, Folded):
            self.events.append(outcome)


def _is_light(command: Command) -> bool:
    """Whether deciding is sure to be quick. A few bytes of `copy` can ask for a lot of work."""
    if not isinstance(command, Patch) or len(command.ops) > _LIGHT_BYTES:
        return False
    ops = bytes(command.ops)
    return b'"from"' not in ops and b"\\u00" not in ops


async def _step_events(command: Undo, plan: Plan, log: Log) -> list[Event]:
    step = plan.ledger.next_step(command.author, redo=command.redo)
    events: list[Event] = []
    if step:
        async for page in log.pages(step.first, step.last):
            decoded = (decode_event(record, cursor.rev) for cursor, record in page)
            events += (event for event in decoded if event.author == command.author)
    return events
