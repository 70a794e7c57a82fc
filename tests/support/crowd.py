"""Many clients editing one plan at random, and the audit of what became of their commands."""

import asyncio
import random
from collections import Counter
from typing import NamedTuple

from collab.client import connect
from collab.editing.document import Document
from collab.editing.events import decode_event, decode_genesis
from collab.errors import Refused
from collab.plan.revision import Revision
from collab.store.plans import Store
from tests.support.edits import random_ops
from tests.support.plans import add, plain


class Audit(NamedTuple):
    acknowledged: int
    refused: int
    lost: int
    """Acknowledged, and not in the log."""
    doubled: int
    phantom: int
    """In the log, though its client was told of a refusal."""
    diverged: int


class Crowd:
    def __init__(self, seed, edit_share=1.0):
        self.clients = []
        self.acknowledged, self.refused = set(), set()
        self._seed = seed
        self._edit_share = edit_share

    @property
    def commands(self):
        return len(self.acknowledged) + len(self.refused)

    async def gather(self, url, plan, count):
        for n in range(count):
            # Two clients to an author, as with two tabs.
            options = {"name": f"author{n // 2}", "client": f"client{n}", "reconnect_delay": 0.5}
            self.clients.append(await connect(url, plan, **options))

    async def edit_until(self, done):
        await asyncio.gather(*(self._edit(client, done) for client in self.clients))

    async def audit(self, redis_url, plan, served_states):
        async with Store(redis_url) as store:
            log, logged = store.log(plan), Counter()
            head = await log.head()
            document = Document(decode_genesis((await log.genesis()).record).document)
            async for page in log.pages(1, head.rev):
                for cursor, record in page:
                    event = decode_event(record, cursor.rev)
                    logged[event.client, event.seq] += 1
                    for change in event.changes:
                        document.apply(change)
        folded = plain(Revision.of(document.seal()).state)
        await asyncio.gather(*(client.wait_for(head.rev) for client in self.clients))
        states = [*served_states, *(client.state for client in self.clients)]
        return Audit(
            acknowledged=len(self.acknowledged),
            refused=len(self.refused),
            lost=len(self.acknowledged - logged.keys()),
            doubled=sum(count - 1 for count in logged.values()),
            phantom=len(logged.keys() - self.acknowledged),
            diverged=sum(state != folded for state in states),
        )

    async def close(self):
        await asyncio.gather(*(client.close() for client in self.clients))

    async def _edit(self, client, done):
        rng, replica = random.Random(f"{self._seed} {client.id}"), client._replica
        while not done():
            burst = {}
            for _ in range(rng.randint(1, 6)):
                last, result = replica.last_seq, self._command(client, rng)
                if replica.last_seq > last:
                    burst[client.id, replica.last_seq] = result
                else:
                    assert isinstance(result.exception(), Refused)  # By the client; never sent.
            outcomes = await asyncio.gather(*burst.values(), return_exceptions=True)
            for command, outcome in zip(burst, outcomes, strict=True):
                assert isinstance(outcome, int | Refused), outcome
                (self.acknowledged if isinstance(outcome, int) else self.refused).add(command)

    def _command(self, client, rng):
        if rng.random() > self._edit_share:
            return client.patch([add(f"/{client.id}", rng.random())])
        roll = rng.random()
        if roll < 0.15:
            return client.undo() if roll < 0.1 else client.redo()
        return client.patch(random_ops(rng, client.state), group=rng.choice([None, "drag"]))
