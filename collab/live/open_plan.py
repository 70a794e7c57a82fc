"""An open plan's commit loop: decide, append, and only then show.

One task owns the plan. Sockets and requests only queue work for it, so none of them can cancel an
append, and none can see state that has run ahead of the log.
"""

import asyncio
import logging
from collections import deque
from collections.abc import Callable, Sequence
from functools import partial
from time import monotonic, perf_counter
from typing import TypeVar

from collab.editing.events import Cursor, now
from collab.editing.plan import Folded, Plan
from collab.errors import CollabError, Damaged, NotFound, Stopping, Unavailable
from collab.history.folding import folding
from collab.live.audience import Audience
from collab.live.batch import Batch, Pending
from collab.live.checkpoints import Checkpoints
from collab.live.node import Node
from collab.live.presence import Presence
from collab.live.readers import Readers
from collab.live.subscriber import Subscriber
from collab.live.turn import Turn
from collab.store.log import Entry, Refusal, Reply
from collab.store.plans import stored_name

PATIENCE_SECONDS = 1.5
"""How long waiting clients are kept through a failure of Redis."""
GRACE_SECONDS = 2.0
"""How long a deleted plan's clients are kept, in case it is being replaced."""

_RETRY_SECONDS = 0.1
_TURN_POLL_SECONDS = 0.05
_LIGHT_BYTES = 64 * 1024

logger = logging.getLogger(__name__)
_Result = TypeVar("_Result")


class OpenPlan:
    def __init__(self, node: Node, plan_id: str) -> None:
        self.log = node.store.log(plan_id)
        self.audience = Audience(Presence(node.id, node.bus, f"{self.log.channel}:presence"))
        self.last_used = monotonic()
        self._node = node
        self._snapshots = node.store.snapshots(plan_id)
        self._checkpoints = Checkpoints(self.log, self._snapshots)
        self._plan: Plan | None = None
        self._queue: deque[Pending] = deque()
        self._readers = Readers()
        self._wake = asyncio.Event()
        self._behind = self._busy = self._closing = False
        self._news: bytes | None = None
        self._turn = Turn(node.id)
        self._failing_since: float | None = None
        node.bus.listen(self.log.channel, self._hear)
        self._task = asyncio.create_task(self._run(), name=f"plan {plan_id}")

    @property
    def is_unused(self) -> bool:
        watched = self.audience.subscribers or self.audience.starting_over
        return not (self._busy or self._queue or self._readers or watched)

    @property
    def is_loaded(self) -> bool:
        return self._plan is not None

    def submit(self, pending: Pending) -> None:
        # Once closing, a socket's commands are left for its client to resend.
        if not self._closing:
            if pending.sender in self.audience.starting_over or pending.is_of_another_history():
                pending.doubt_base()
            self._queue.append(pending)
            self._wake.set()

    def read(self, read: Callable[[Plan], _Result]) -> asyncio.Future[_Result]:
        """Call `read` on the plan once it is known to be at the head."""
        self._wake.set()
        return self._readers.add(read)

    def join(self, subscriber: Subscriber, resume: Cursor | None) -> asyncio.Future[None]:
        return self.read(partial(self.audience.admit, subscriber=subscriber, resume=resume))

    def leave(self, subscriber: Subscriber) -> None:
        self.audience.dismiss(subscriber)
        self.last_used = monotonic()

    def check_head(self, head: str | None) -> None:
        """A wake-up may have been lost."""
        if self._plan and head != str(self._plan.confirmed):
            self._hear(None)

    def close(self) -> asyncio.Task[None]:
        """Finish the commands that are waiting, then stop."""
        self._node.bus.ignore(self.log.channel)
        self.audience.presence.stop()
        self._closing = True
        self._wake.set()
        return self._task

    def _hear(self, message: bytes | None) -> None:
        if not (self._plan or self._busy) or (message or b"").startswith(self._node.id.encode()):
            return
        # Only the latest is kept: if it does not follow on from our rev, we ask.
        self._behind, self._news = True, message
        self._wake.set()

    async def _run(self) -> None:
        while await self._wait_for_work():
            writing, started = bool(self._queue), monotonic()
            try:
                await self._step()
            except (NotFound, Unavailable) as error:
                await self._recover(error, writing, started)
            except Exception:
                logger.exception("a plan failed", extra={"plan": self.log.plan_id})
                self._give_up(Unavailable("the server failed on this plan, and will reload it"))
        self._give_up(Stopping())
        await self._checkpoints.close()
        await self.audience.presence.say_goodbye()

    async def _wait_for_work(self) -> bool:
        while not self._has_work():
            if self._closing and not self._queue:
                return False
            self._busy = False
            self._wake.clear()
            if self._queue:
                # The node whose turn it is may have died.
                loop = asyncio.get_running_loop()
                poll = loop.call_later(_TURN_POLL_SECONDS, self._hear, None)
                await self._wake.wait()
                poll.cancel()
            else:
                await self._wake.wait()
        self._busy = True
        return not self._closing or bool(self._queue or self._readers)

    def _has_work(self) -> bool:
        if self._readers or self._behind or self.audience.starting_over:
            return True
        # With nothing to write, a turn that came to us must still be passed on.
        return not self._turn.in_line if self._queue else self._turn.is_ours

    async def _step(self) -> None:
        fresh = self._plan is None
        if self._plan is None:
            self._plan = await self._checkpoints.load(self._node.catalogue)
            self._node.metrics.loads.inc()
            self.audience.start_at(self._plan.cursor)
            self._behind = True
        # Only readers that came before the head check may be answered after it.
        plan, readers = self._plan, len(self._readers)
        if self._queue and not self._behind and self._turn.allows_writing:
            reply = await self._commit(plan)
        elif not (readers or fresh) and (news := self.log.news(self._news or b"", plan.cursor)):
            reply, self._behind, self._news = news, False, None
            self._turn.note(news.turn, in_line=self._turn.in_line)
        else:
            reply = await self._ask(plan)
        if await self._catch_up(plan, reply):
            self.audience.readmit(plan)
            self._readers.serve(plan, readers)
        elif fresh:
            raise Damaged(f"rev {plan.cursor.rev + 1} of {self.log.plan_id} is damaged")
        else:
            self._start_over()
        if not self._queue:
            self._failing_since = None

    async def _commit(self, plan: Plan) -> Reply:
        batch, name, started = Batch(), plan.document.root.get("name"), perf_counter()
        try:
            await batch.fill(self._queue, plan, self.log, self._snapshots, self._node.limits)
            self._turn.allow_for(perf_counter() - started)
            root, writes = plan.document.root, bool(batch.events or batch.refused)
            reply = await self.log.append(
                plan.confirmed,
                [Entry(folded.cursor, folded.record) for folded in batch.events],
                node=self._node.id,
                turn_ms=self._turn.milliseconds if writes else 0,
                time=plan.time,
                name=b"" if root.get("name") is name else stored_name(root),
                refusals=[(socket.client, seq) for socket, seq in batch.refused.items()],
            )
        except Exception:
            # The append may have happened. Catching up will tell: the ledger then knows the
            # commands, and they are not applied again.
            await batch.take_back(self._queue, plan, maybe_stored=True)
            raise
        # A batch that writes nothing is still only right if it was decided at the head.
        if not reply.appended and (writes or reply.refusals or reply.head != plan.confirmed):
            await batch.take_back(self._queue, plan, maybe_stored=False)
            self._hold_to(reply.refusals)
            self._turn.note(reply.turn, in_line=writes)
            return reply
        self._turn.note(reply.turn, in_line=reply.appended)
        self._failing_since = None
        self._acknowledge(plan, batch)
        return reply

    def _acknowledge(self, plan: Plan, batch: Batch) -> None:
        metrics = self._node.metrics
        plan.confirm()
        for socket, seq in batch.refused.items():
            self._hold_to([(socket.client, seq)], told=socket)
        self.audience.show(batch.events, batch.answer(metrics))
        if batch.events:
            metrics.batch_size.observe(len(batch.events))
            metrics.commit_seconds.observe(perf_counter() - batch.outcomes[0][0].arrived)
            self._checkpoints.count(batch.events)
            self._checkpoints.save_if_due(plan)

    def _hold_to(self, refusals: Sequence[Refusal], told: Subscriber | None = None) -> None:
        """A client that reconnects sends its commands again; its old socket may have them too."""
        if not refusals:
            return
        seqs = dict(sorted(refusals))
        waiting = (pending.sender for pending in self._queue)
        for socket in (*self.audience.subscribers, *self.audience.starting_over, *waiting):
            if isinstance(socket, Subscriber) and socket is not told and socket.client in seqs:
                socket.refused_seq = max(socket.refused_seq, seqs[socket.client])

    async def _ask(self, plan: Plan) -> Reply:
        """Read what other nodes appended, and get in line if there is something to write."""
        self._behind, self._news, wanted = False, None, bool(self._queue)
        turn_ms = self._turn.milliseconds if wanted else 0
        reply = await self.log.append(plan.cursor, (), node=self._node.id, turn_ms=turn_ms)
        self._hold_to(reply.refusals)
        self._turn.note(reply.turn, in_line=wanted)
        return reply

    async def _catch_up(self, plan: Plan, reply: Reply) -> bool:
        """Fold and show events up to the reply's head; false if that is not our history's."""
        head = reply.head
        while plan.cursor != reply.head:
            if not reply.missed:
                return False
            if sum(len(entry.record) for entry in reply.missed) < _LIGHT_BYTES:
                batch = self._fold(plan, reply.missed)
            else:
                batch = await asyncio.to_thread(self._fold, plan, reply.missed)
            if batch is None:
                return False
            plan.confirm()
            self._checkpoints.count(batch)
            if self.audience.subscribers:
                self._node.metrics.lag_seconds.observe(max(0, now() - batch[0].event.time) / 1000)
            self.audience.show(batch, {})
            if plan.cursor.rev >= head.rev:
                self._behind |= plan.cursor != reply.head
                break
            reply = await self._ask(plan)
        return True

    def _fold(self, plan: Plan, entries: list[Entry]) -> list[Folded] | None:
        batch = []
        for cursor, record in entries:
            if plan.cursor.after(record) != cursor:
                return None
            with folding(self.log, cursor.rev):
                batch.append(plan.fold(record))
        return batch

    def _start_over(self) -> None:
        """The log is no longer the history that we and our clients hold."""
        self._plan, self._behind = None, False
        self._turn.note()
        self.audience.start_over()
        for pending in self._queue:
            pending.doubt_base()

    async def _recover(self, error: CollabError, writing: bool, started: float) -> None:
        if isinstance(error, Damaged):
            logger.error("%s", error, extra={"plan": self.log.plan_id})
            self._give_up(error)
            return
        if self._failing_since is None:
            self._failing_since = started
        waited = monotonic() - self._failing_since
        if isinstance(error, NotFound):
            self._start_over()
            self._readers.fail(error)
            self._fail_queue(error, sockets=False)
            if waited > GRACE_SECONDS or not self.audience.starting_over:
                self._give_up(error)
                return
        else:
            self._node.metrics.store_failures.inc()
            self._behind = self._plan is not None
            self._turn.note()
            if waited > PATIENCE_SECONDS:
                if writing:
                    logger.warning("%s", error.detail, extra={"plan": self.log.plan_id})
                    self._fail_queue(error, sockets=True)
                    return  # Reads get one more try: a full Redis still answers them.
                self._readers.fail(error)
                # Watchers stay; the next check of the head brings them up to date.
                self._behind, self._failing_since = False, None
        await asyncio.sleep(_RETRY_SECONDS)

    def _give_up(self, error: CollabError) -> None:
        self._start_over()
        self._readers.fail(error)
        self._fail_queue(error, sockets=True)
        self.audience.close(error)
        self._failing_since = None

    def _fail_queue(self, error: CollabError, *, sockets: bool) -> None:
        # All of a socket's commands go together, so that a later one never overtakes.
        waiting, self._queue = self._queue, deque()
        for pending in waiting:
            if sockets or not isinstance(pending.sender, Subscriber):
                pending.fail(error)
            else:
                self._queue.append(pending)
