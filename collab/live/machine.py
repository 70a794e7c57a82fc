"""What to do next with an open plan: decide, append, and only then show.

The machine owns no socket, task or clock. At rest, it is given commands, reads and news. `start`
begins a round of work and returns a job; the shell does it, and reports to `finish` or `fail`,
which return the next job, or None once the machine is at rest again. states.py has the map.
"""

from collections import deque
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, Protocol

from collab.editing.commands import Patch
from collab.editing.review import Reviewer
from collab.editing.state.plan import Folded, Plan
from collab.errors import CollabError, Damaged, NotFound, Refused, Stopping, Unavailable
from collab.history.recall import needs_the_log
from collab.limits import Limits
from collab.live import bases, erased
from collab.live.audience import Audience
from collab.live.batch import Batch, Pending, take_steps
from collab.live.effort import is_light
from collab.live.fairness import others_first
from collab.live.jobs import Append, Compute, Fold, Job, Load, Pause, ReadNews, Recall
from collab.live.readers import Readers
from collab.live.states import Round, State
from collab.live.subscriber import Subscriber
from collab.live.turn import Turn
from collab.store.archive.objects import ArchiveUnavailable
from collab.store.log import Refusal, Reply

_MOST_COMMANDS = 500
_MOST_SECONDS = 0.01
_RETRY = Pause(0.1)
_GATHER = Pause(0)
_CONCERNS_ONE_COMMAND = (Refused, Damaged, ArchiveUnavailable)


class Shell(Protocol):
    def seconds(self) -> float:
        """A steady clock, for spans."""

    def time(self) -> int:
        """The time for an event."""

    def stored(self, batch: Batch) -> None:
        """This node has stored a batch, and shown it."""

    def followed(self, plan: Plan, events: Sequence[Folded]) -> None:
        """This node has read events from the log, and shown them."""

    def failed(self, error: CollabError, *, is_final: bool) -> None:
        """A round has failed. If that is final, waiting commands are given up."""

    def patience(self, error: CollabError) -> float:
        """For how many seconds clients are kept waiting through this failure."""


class Machine:
    plan: Plan
    """Absent while UNLOADED or LOADING, and ahead of the log while there is a batch."""
    _round: Round

    def __init__(
        self,
        plan_id: str,
        node: str,
        audience: Audience,
        limits: Limits,
        shell: Shell,
        reviewer: Reviewer | None = None,
    ) -> None:
        self.state = State.UNLOADED
        self.queue: deque[Pending] = deque()
        self.readers = Readers()
        self.audience = audience
        self.is_closing = False
        self._plan_id, self._limits, self._shell = plan_id, limits, shell
        self._reviewer = reviewer
        self._turn = Turn(node)
        self._batch: Batch | None = None
        self._let_ahead = 0
        """How many commands have passed a long queue. Their batch ends with them."""
        self._news: bytes | None = None
        """The latest sign that the log has moved on: a wake-up, or empty if we must ask."""
        self._failing_since: float | None = None

    @property
    def is_loaded(self) -> bool:
        return hasattr(self, "plan")

    @property
    def has_work(self) -> bool:
        if self.readers.waiting or self._news is not None or self.audience.starting_over:
            return True
        if self.queue:
            return not self._turn.in_line
        # With nothing to write, a turn that came to us must still be passed on.
        return self._turn.is_ours or self.is_closing

    def submit(self, pending: Pending) -> None:
        # Once closing, a socket's commands are left for its client to resend.
        if not self.is_closing:
            bases.check(pending)
            self.queue.append(pending)

    def hear(self, message: bytes = b"") -> None:
        if self.state is not State.UNLOADED:
            self._news = message

    def start(self) -> Job | None:
        if self.is_closing and not (self.queue or self.readers.waiting):
            self._give_up(Stopping())
            self.state = State.CLOSED
            return None
        self._round = Round(self._shell.seconds(), is_writing=bool(self.queue))
        if self.state is State.UNLOADED:
            return self._enter(State.LOADING, Load())
        self._round.readers = len(self.readers.waiting)
        if self.queue and self._news is None and self._turn.allows_writing:
            self._batch = Batch(self.plan, self._limits, self._round.started, self._reviewer)
            return self._decide(self._batch)
        if self._news and not self._round.readers:
            message, self._news = self._news, None
            return self._enter(State.READING_NEWS, ReadNews(message, self.plan.cursor))
        return self._ask()

    def finish(self, answer: Any) -> Job | None:
        state, batch = self.state, self._batch
        if batch:
            if state is State.APPENDING:
                return self._appended(batch, answer)
            if state is State.RECALLING:
                return self._decide_first(batch) or self._decide(batch)
            return self._decide(batch)
        match state:
            case State.LOADING:
                return self._loaded(answer)
            case State.READING_NEWS:
                return self._read_news(answer)
            case State.ASKING:
                return self._asked(answer)
            case State.FOLDING:
                return self._folded(answer)
            case State.ROLLING_BACK:
                return self._rolled_back()
        return self._rest()

    def fail(self, error: CollabError) -> Job | None:
        batch = self._batch
        if not batch:
            return self._recover(error)
        if self.state is State.RECALLING and isinstance(error, _CONCERNS_ONE_COMMAND):
            if isinstance(error, ArchiveUnavailable) and type(self.queue[0].command) is Patch:
                sender = self.queue[0].sender  # An edit must not be lost: it will send it again.
                self._fail_queue(error, lambda each: each is sender)
            else:
                batch.decide(self.queue.popleft(), self._shell.time(), error)
            return self._decide(batch)
        # An append may have happened. Catching up will tell: the ledger then knows the commands,
        # and they are not applied again.
        return self._take_back(batch, error, maybe_stored=self.state is State.APPENDING)

    def abandon(self, error: CollabError) -> None:
        """After a fault of ours, nothing in memory is trusted."""
        if self._batch:
            self._batch.take_back(self.queue, maybe_stored=True)
            self._batch = None
        self._give_up(error)
        self._rest()

    # Committing

    def _decide(self, batch: Batch) -> Job:
        """Decide waiting commands, for a short while, and then append."""
        queue, count, seconds = self.queue, len(batch.outcomes), self._shell.seconds
        most = min(self._let_ahead, _MOST_COMMANDS) or _MOST_COMMANDS
        while queue and len(batch.outcomes) < most:
            if batch.outcomes and seconds() - batch.started > _MOST_SECONDS:
                break
            if self.audience.rewritten.aliases:
                erased.take_over(batch.plan, queue[0].command, self.audience.rewritten)
            if needs_the_log(queue[0].command, batch.plan):
                if batch.events:
                    break  # What it needs may be in this batch, which the log lacks as yet.
                return self._enter(State.RECALLING, Recall(queue[0].command, batch.plan))
            if job := self._decide_first(batch):
                return job
        if not queue and len(batch.outcomes) > (count or 1):
            # In a busy plan, more will have come meanwhile, and can share the fsync.
            return self._enter(State.DECIDING, _GATHER)
        self._round.is_behind, self._let_ahead = bool(queue), 0
        self._turn.allow_for(seconds() - batch.started)
        return self._enter(State.APPENDING, batch.append(self._turn.milliseconds))

    def _decide_first(self, batch: Batch) -> Job | None:
        light = is_light(self.queue[0].command, batch.plan, self._limits)
        steps, time = take_steps(self.queue, self._limits), self._shell.time()
        if light:
            batch.decide_steps(steps, time)
            return None
        batch.is_heavy = True
        return self._enter(State.DECIDING, Compute(partial(batch.decide_steps, steps, time), True))

    def _appended(self, batch: Batch, reply: Reply) -> Job | None:
        # A batch that writes nothing is still only right if it was decided at the head.
        if not reply.appended and (
            batch.writes or reply.refusals or reply.head != self.plan.confirmed
        ):
            job = self._take_back(batch, reply, maybe_stored=False)
            self._hold_to(reply.refusals)
            self._turn.note(reply.turn, in_line=batch.writes)
            return job
        self._turn.note(reply.turn, in_line=reply.appended)
        self._batch = self._failing_since = None
        self.plan.confirm()
        for socket, seq in batch.refused.items():
            self._hold_to([(socket.client, seq)], told=socket)
        self.audience.show(batch.events, batch.answer())
        self._shell.stored(batch)
        if self._round.is_behind:
            self.queue, self._let_ahead = others_first(self.queue, batch)
        return self._at_the_head()

    def _take_back(self, batch: Batch, setback: Reply | CollabError, *, maybe_stored: bool) -> Job:
        batch.take_back(self.queue, maybe_stored=maybe_stored)
        self._batch, self._round.setback = None, setback
        return self._enter(State.ROLLING_BACK, Compute(self.plan.roll_back, batch.is_heavy))

    def _rolled_back(self) -> Job | None:
        setback = self._round.setback
        assert setback is not None
        return self._catch_up(setback) if isinstance(setback, Reply) else self._recover(setback)

    def _hold_to(self, refusals: Sequence[Refusal], told: Subscriber | None = None) -> None:
        """A client that reconnects sends its commands again; its old socket may have them too."""
        if not refusals:
            return
        seqs = dict(sorted(refusals))
        waiting = (pending.sender for pending in self.queue)
        for socket in (*self.audience.subscribers, *self.audience.starting_over, *waiting):
            if isinstance(socket, Subscriber) and socket is not told and socket.client in seqs:
                socket.refused_seq = max(socket.refused_seq, seqs[socket.client])

    # Catching up

    def _loaded(self, plan: Plan) -> Job:
        self.plan = plan
        self.audience.start_at(plan.cursor)
        self._round.has_loaded, self._round.readers = True, len(self.readers.waiting)
        return self._ask()

    def _ask(self) -> Job:
        """Read what other nodes appended, and get in line if there is something to write."""
        self._news, self._round.wants_turn = None, bool(self.queue)
        turn_ms = self._turn.milliseconds if self.queue else 0
        return self._enter(State.ASKING, Append(self.plan.cursor, turn_ms))

    def _asked(self, reply: Reply) -> Job | None:
        self._hold_to(reply.refusals)
        self._turn.note(reply.turn, in_line=self._round.wants_turn)
        return self._catch_up(reply)

    def _read_news(self, reply: Reply | None) -> Job | None:
        if reply is None:
            return self._ask()
        self._turn.note(reply.turn, in_line=self._turn.in_line)
        return self._catch_up(reply)

    def _catch_up(self, reply: Reply) -> Job | None:
        if reply.head == self.plan.cursor:
            return self._at_the_head()
        if reply.is_rewritten:
            self._unload()
            return self._rest()
        if not reply.missed:
            return self._found_another_history()
        self._round.goal, self._round.head = self._round.goal or reply.head, reply.head
        return self._enter(State.FOLDING, Fold(self.plan, reply.missed))

    def _folded(self, events: list[Folded] | None) -> Job | None:
        if events is None:
            return self._found_another_history()
        plan, goal = self.plan, self._round.goal
        plan.confirm()
        self.audience.show(events, {})
        self._shell.followed(plan, events)
        if goal and plan.cursor.rev < goal.rev:
            return self._ask()
        if plan.cursor != self._round.head:
            self._news = self._news or b""
        return self._at_the_head()

    def _at_the_head(self) -> Job | None:
        if self.audience.starting_over:
            for subscriber in self.audience.readmit(self.plan):
                bases.trust_from(subscriber, self.plan.cursor.rev)
        if self._round.readers:
            self.readers.serve(self.plan, self._round.readers)
        if not self.queue:
            self._failing_since = None
        return self._rest()

    def _found_another_history(self) -> Job | None:
        if self._round.has_loaded:
            rev = self.plan.cursor.rev + 1
            return self._recover(Damaged(f"rev {rev} of {self._plan_id} is damaged"))
        self._start_over()
        return self._rest()

    # Failing

    def _recover(self, error: CollabError) -> Job | None:
        if self._failing_since is None:
            self._failing_since = self._round.started
        is_over = self._shell.seconds() - self._failing_since > self._shell.patience(error)
        self._shell.failed(error, is_final=is_over and self._round.is_writing)
        if isinstance(error, NotFound):
            # Sockets are kept for a while, in case the plan is being replaced.
            self._start_over()
            self.readers.fail(error)
            self._fail_queue(error, lambda sender: not isinstance(sender, Subscriber))
            if not is_over and self.audience.starting_over:
                return self._enter(State.RETRYING, _RETRY)
        elif isinstance(error, Unavailable) and not isinstance(error, Damaged):
            return self._bear_with(error, is_over)
        self._give_up(error)
        return self._rest()

    def _bear_with(self, error: Unavailable, is_over: bool) -> Job | None:
        self._news = b"" if self.is_loaded else None
        self._turn.note()
        if is_over and self._round.is_writing:
            self._fail_queue(error)
            return self._rest()  # Reads get one more try: a full Redis still answers them.
        if is_over:
            self.readers.fail(error)
            # Watchers stay; the next check of the head brings them up to date.
            self._news = self._failing_since = None
        return self._enter(State.RETRYING, _RETRY)

    def _start_over(self) -> None:
        """The log is no longer the history that we and our clients hold."""
        self._unload()
        bases.lose_history(self.audience.starting_over, self.queue)

    def _unload(self) -> None:
        if self.is_loaded:
            del self.plan
        self._turn.note()
        self.audience.start_over()

    def _give_up(self, error: CollabError) -> None:
        self._start_over()
        self.readers.fail(error)
        self._fail_queue(error)
        self.audience.close(error)
        self._failing_since = None

    def _fail_queue(
        self, error: CollabError, concerns: Callable[[object], bool] | None = None
    ) -> None:
        # All of a socket's commands go together, so that a later one never overtakes.
        waiting, self.queue = self.queue, deque()
        for pending in waiting:
            if concerns is None or concerns(pending.sender):
                pending.fail(error)
            else:
                self.queue.append(pending)

    def _enter(self, state: State, job: Job) -> Job:
        self.state = state
        return job

    def _rest(self) -> Job | None:
        if not self.is_loaded:
            self.state, self._news = State.UNLOADED, None
        else:
            self.state = State.IN_LINE if self._turn.in_line else State.IDLE
        return None
