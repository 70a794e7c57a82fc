"""The open plan's machine under seeded schedules. COLLAB_SCHEDULES asks for more of them."""

import os
import random
from collections import Counter

from collab.live.jobs import Append
from collab.live.states import State
from collab.store.log import Entry
from collab.store.plans import Store
from tests.live.simulated.log import SharedLog
from tests.live.simulated.world import World

SCHEDULES = int(os.environ.get("COLLAB_SCHEDULES", 2000))


async def test_no_schedule_loses_doubles_or_shows_anything_early():
    seen, moves = Counter(), set()
    for seed in range(SCHEDULES):
        try:
            await World(seed, seen, moves).run(steps=80)
        except Exception as error:
            error.add_note(f"in the schedule of seed {seed}")
            raise
    assert {after for _, after in moves} == set(State)
    assert seen["acknowledged"] > 4 * SCHEDULES
    assert min(seen.values()) > SCHEDULES / 100, seen


async def test_the_simulated_log_answers_as_redis_does(node, redis):
    rng, model, outcomes = random.Random(1), SharedLog(lambda: 0), Counter()
    async with Store(redis.url) as store:
        logs = {name: store.log("p") for name in "abc"}
        model.store([await logs["a"].genesis()])
        known, refusals_seen = dict.fromkeys(logs, model.head), dict.fromkeys(logs, -1)
        for n in range(400):
            name, record = rng.choice("abc"), b"%d" % n
            entries = [Entry(known[name].after(record), record)] * (rng.random() < 0.6)
            refusals = [("client", n)] * (rng.random() < 0.15)
            turn_ms = 600_000 if entries or refusals or rng.random() < 0.3 else 0
            job = Append(known[name], turn_ms, entries, refusals)
            expected, refusals_seen[name] = model.append(name, job, refusals_seen[name])
            reply = await logs[name].append(
                job.expected, entries, node=name, turn_ms=turn_ms, refusals=refusals
            )
            assert reply == expected
            known[name] = reply.head
            outcomes[reply.appended, bool(reply.turn)] += 1
    assert len(outcomes) == 4
