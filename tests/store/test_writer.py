"""The appends of all of a node's plans go through one pipeline."""

import asyncio

import pytest

from collab.errors import Damaged, NotFound, Unavailable
from collab.store.log import Entry
from collab.store.plans import Store, first_entry, meta_fields
from tests.support.processes import Proxy
from tests.support.waiting import eventually


@pytest.fixture
def proxy(redis):
    with Proxy(redis.port) as proxy:
        yield proxy


@pytest.fixture
async def store(proxy):
    async with Store(f"redis://127.0.0.1:{proxy.port}") as store:
        yield store


class Appender:
    @classmethod
    async def create(cls, store, plan_id):
        self, entry = cls(), first_entry({}, "ada", 0)
        await store.create(plan_id, entry, meta_fields(entry.cursor, 0, {}, None))
        self.log, self.head = store.log(plan_id), entry.cursor
        await self.log.append(self.head, (), node="n")
        return self

    async def append(self, record=b"[1]"):
        entry = Entry(self.head.after(record), record)
        reply = await self.log.append(self.head, [entry], node="n", turn_ms=250)
        assert reply.appended
        self.head = reply.head
        return reply.head.rev


async def test_plans_that_append_together_share_one_write(store, redis):
    plans = [await Appender.create(store, f"p{n}") for n in range(50)]

    def writes():
        return redis.client.info("stats")["total_writes_processed"]

    before = writes()
    assert await asyncio.gather(*(plan.append() for plan in plans)) == [1] * 50
    assert writes() - before <= 3


async def test_a_failing_append_fails_alone(store, redis):
    ids = ("good", "gone", "trimmed", "mistyped", "cancelled", "fine")
    plans = [await Appender.create(store, plan_id) for plan_id in ids]
    await store.delete("gone")
    redis.client.xtrim("collab:{trimmed}:log", 0, approximate=False)
    redis.client.set("collab:{mistyped}:log", "no stream")
    appends = [asyncio.create_task(plan.append()) for plan in plans]
    await asyncio.sleep(0)
    appends[4].cancel()
    outcomes = await asyncio.gather(*appends, return_exceptions=True)
    kinds = [int, NotFound, Damaged, Unavailable, asyncio.CancelledError, int]
    assert [type(outcome) for outcome in outcomes] == kinds


async def test_a_large_append_holds_up_no_other(store, proxy, redis):
    large, small = [await Appender.create(store, plan_id) for plan_id in ("large", "small")]
    start = large.head
    proxy.swallow_after = b"marker"
    stuck = asyncio.create_task(large.append(b"marker" * 100_000))
    await eventually(lambda: redis.client.xlen("collab:{large}:log") == 2)
    assert (await small.append(), stuck.done()) == (1, False)
    proxy.cut()
    with pytest.raises(Unavailable):
        await stuck

    async def catch_up():
        try:
            return await store.log("large").append(start, (), node="other")
        except Unavailable:
            return None

    assert [entry.record for entry in (await eventually(catch_up)).missed] == [b"marker" * 100_000]


async def test_a_pipeline_whose_reply_is_lost_is_not_sent_again(store, proxy, redis):
    plans = [await Appender.create(store, f"p{n}") for n in range(3)]
    redis.client.config_resetstat()
    proxy.cut_after = b"marker"
    outcomes = await asyncio.gather(*(p.append(b"marker") for p in plans), return_exceptions=True)
    assert [type(outcome) for outcome in outcomes] == [Unavailable] * 3
    assert redis.client.info("commandstats")["cmdstat_evalsha"]["calls"] == 3
    reply = await plans[0].log.append(plans[0].head, (), node="n")
    assert [entry.record for entry in reply.missed] == [b"marker"]


async def test_an_emptied_script_cache_costs_no_append(store, redis):
    plans = [await Appender.create(store, f"p{n}") for n in range(3)]
    redis.client.script_flush()
    assert await asyncio.gather(*(plan.append() for plan in plans)) == [1] * 3


async def test_a_server_that_never_answers_is_given_up(proxy):
    async with Store(f"redis://127.0.0.1:{proxy.port}?socket_timeout=1") as store:
        plan = await Appender.create(store, "p")
        proxy.swallow_after = b"marker"
        with pytest.raises(Unavailable, match="no answer in 1 seconds"):
            await plan.append(b"marker")
        assert (await plan.log.append(plan.head, (), node="n")).head.rev == 1


async def test_an_append_does_not_wait_for_the_answer_to_another(store, proxy, redis):
    first, second = [await Appender.create(store, plan_id) for plan_id in ("first", "second")]
    proxy.swallow_after = b"marker"
    appends = [asyncio.create_task(first.append(b"marker"))]
    await eventually(lambda: redis.client.xlen("collab:{first}:log") == 2)
    appends.append(asyncio.create_task(second.append()))
    await eventually(lambda: redis.client.xlen("collab:{second}:log") == 2)
    proxy.cut()
    outcomes = await asyncio.gather(*appends, return_exceptions=True)
    assert [type(outcome) for outcome in outcomes] == [Unavailable] * 2


async def test_later_appends_do_not_put_off_giving_up(proxy):
    async with Store(f"redis://127.0.0.1:{proxy.port}?socket_timeout=1") as store:
        plan = await Appender.create(store, "p")
        proxy.swallow_after = b"marker"
        appends = []

        def keep_appending():
            appends.append(asyncio.create_task(plan.log.append(plan.head, (), node="marker")))
            return appends[0].done()

        await eventually(keep_appending)
    outcomes = await asyncio.gather(*appends, return_exceptions=True)
    assert "no answer in 1 seconds" in str(outcomes[0])
