"""Commands that wait together, are decided together and are stored by one append."""

import asyncio
import logging
from collections import deque
from dataclasses import dataclass, field
from time import perf_counter

from collab.editing.commands import Command, Patch
from collab.editing.decide import check_sender, decide
from collab.editing.effort import is_light
from collab.editing.events import Cursor, Event, now
from collab.editing.plan import Folded, Plan
from collab.errors import CollabError, Conflict, Duplicate, Forbidden, Invalid, Refused
from collab.history.recall import needs_the_log, recall
from collab.limits import Limits
from collab.live.audience import Rejects
from collab.live.metrics import Metrics
from collab.live.subscriber import Subscriber
from collab.messages import Reject
from collab.store.log import Log
from collab.store.snapshots import Snapshots

_MOST_COMMANDS = 500
_MOST_SECONDS = 0.01

logger = logging.getLogger(__name__)


@dataclass(slots=True)
class Pending:
    command: Command
    sender: Subscriber | asyncio.Future[tuple[Cursor, Event]]
    weight: int = 1
    """What it counts towards the commands that one socket may have waiting."""
    refusal: CollabError | None = None
    """Set for a command that is refused in its turn, whatever the plan holds."""
    arrived: float = field(default_factory=perf_counter)
    maybe_stored: bool = False
    """It was in an append whose reply was lost."""
    first_refusal: CollabError | None = None

    def is_of_another_history(self) -> bool:
        command, sender = self.command, self.sender
        if not (isinstance(command, Patch) and isinstance(sender, Subscriber)):
            return False
        return (command.base or command.seen or 0) < sender.least_base

    def doubt_base(self) -> None:
        """The command was made in a history that the log no longer has."""
        if isinstance(self.command, Patch):
            self.command.seen = None
        if isinstance(self.command, Patch) and self.command.base is not None:
            reason = "base is a rev of a history that the log no longer has"
            self.refusal = self.refusal or Conflict(reason)

    def fail(self, error: CollabError) -> None:
        if isinstance(self.sender, Subscriber):
            self.sender.close(error)
        elif not self.sender.done():
            self.sender.set_exception(error)


class Batch:
    def __init__(self) -> None:
        self.outcomes: list[tuple[Pending, Folded | CollabError]] = []
        self.events: list[Folded] = []
        self.refused: dict[Subscriber, int] = {}
        """Each socket's last refused seq, where a copy of that command might yet succeed."""
        self._is_heavy = False

    async def fill(
        self, queue: deque[Pending], plan: Plan, log: Log, snapshots: Snapshots, limits: Limits
    ) -> None:
        """Decide waiting commands, for a short while. The plan runs ahead of the log."""
        deadline = perf_counter() + _MOST_SECONDS
        while queue and len(self.outcomes) < _MOST_COMMANDS:
            command = queue[0].command
            if needs_the_log(command, plan):
                if self.events:
                    return  # What it needs may be in this batch, which the log lacks as yet.
                await recall(command, plan, log, snapshots)
            if is_light(command, plan, limits):
                self._decide(queue.popleft(), plan, limits)
            else:
                self._is_heavy = True
                await asyncio.to_thread(self._decide, queue.popleft(), plan, limits)
            if perf_counter() > deadline:
                return
            if not queue:
                await asyncio.sleep(0)  # Reads what arrived while deciding, to share the fsync.

    async def take_back(self, queue: deque[Pending], plan: Plan, *, maybe_stored: bool) -> None:
        """Return the commands to the queue, and the plan to its last stored rev."""
        for pending, outcome in reversed(self.outcomes):
            if isinstance(outcome, Folded):
                pending.maybe_stored |= maybe_stored
            elif maybe_stored:
                pending.first_refusal = pending.first_refusal or outcome
            queue.appendleft(pending)
        if self._is_heavy:
            await asyncio.to_thread(plan.roll_back)
        else:
            plan.roll_back()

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
                    sender.set_result((outcome.cursor, outcome.event))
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
        command, sender, seq = pending.command, pending.sender, pending.command.seq or 0
        socket = sender if isinstance(sender, Subscriber) else None
        is_copy = socket is not None and self._was_refused_elsewhere(socket, seq)
        try:
            if is_copy or pending.refusal:
                check_sender(plan, command)  # It may be stored after all.
            if is_copy:
                raise Conflict(f"seq {seq} was refused on another socket of this client")
            outcome = pending.refusal or decide(plan, command, now(), limits)
        except Refused as refusal:
            # Behind a lost reply, later commands may be stored; the first reason is the true one.
            outcome = (isinstance(refusal, Conflict) and pending.first_refusal) or refusal
        except Exception:
            # Refused rather than retried: the client would resend it for ever.
            logger.exception("a command could not be decided")
            outcome = Invalid("the server failed to apply this command; nothing changed")
        self.outcomes.append((pending, outcome))
        if isinstance(outcome, Folded):
            self.events.append(outcome)
        elif socket and not is_copy and not isinstance(outcome, Duplicate | Forbidden):
            self.refused[socket] = seq

    def _was_refused_elsewhere(self, socket: Subscriber, seq: int) -> bool:
        for other, last in self.refused.items():
            if other.client == socket.client and other is not socket and seq <= last:
                return True
        return seq <= socket.refused_seq
