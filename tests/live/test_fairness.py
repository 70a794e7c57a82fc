"""Clients take turns when commands come faster than they are decided."""

from itertools import count

from collab.editing.commands import Patch
from collab.limits import Limits
from collab.live.audience import Audience
from collab.live.batch import Pending
from collab.live.jobs import Append, Compute, Load
from collab.live.machine import Machine
from collab.live.subscriber import Subscriber
from collab.plan.values import encode
from collab.store.log import Reply
from tests.support.plans import Desk, add


class SlowNode:
    """By its clock, each command takes longer than a batch may."""

    def __init__(self):
        self.seconds = count().__next__
        self.machine = Machine("p", "node", Audience(None), Limits(), self)
        self.logged = []

    def send(self, socket, *seqs):
        for seq in seqs:
            ops = encode([add("/n", seq)])
            patch = Patch(author=socket.author, client=socket.client, seq=seq, ops=ops)
            self.machine.submit(Pending(patch, socket))

    def work(self, until):
        while self.machine.has_work and len(self.logged) < until:
            job = self.machine.start()
            while job:
                job = self.machine.finish(self._do(job))

    def _do(self, job):
        match job:
            case Load():
                return Desk().plan
            case Compute():
                return job.work()
            case Append():
                head = job.entries[-1].cursor if job.entries else job.expected
                return Reply(appended=bool(job.entries), head=head, turn="", missed=[])

    def time(self):
        return 0

    def stored(self, batch):
        self.logged += [f"{each.event.client}{each.event.seq}" for each in batch.events]


def socket(client):
    return Subscriber(client, client, client, "editor", 10**6)


async def test_a_live_edit_does_not_wait_for_a_whole_queue():
    node = SlowNode()
    node.send(socket("a"), *range(1, 101))
    node.work(until=5)
    node.send(socket("b"), 1)
    node.work(until=101)
    assert node.logged.index("b1") == 6
    node.logged.remove("b1")
    assert node.logged == [f"a{seq}" for seq in range(1, 101)]


async def test_it_is_stored_without_waiting_for_more_of_the_queue():
    node = SlowNode()
    node.seconds = count(step=0.001).__next__
    node.send(socket("a"), *range(1, 101))
    node.send(socket("b"), 1)
    node.work(until=1)
    first = len(node.logged)
    node.work(until=first + 1)
    assert first > 1
    assert node.logged[first:] == ["b1"]


async def test_several_queues_take_turns():
    node = SlowNode()
    for client in "abc":
        node.send(socket(client), 1, 2, 3)
    node.work(until=9)
    assert node.logged == [f"{client}{seq}" for seq in (1, 2, 3) for client in "abc"]


async def test_a_clients_new_socket_does_not_overtake_its_old_one():
    node = SlowNode()
    node.send(socket("a"), 1, 2, 3)
    node.send(socket("a"), 4)
    node.send(socket("b"), 1)
    node.work(until=5)
    assert node.logged == ["a1", "b1", "a2", "a3", "a4"]
