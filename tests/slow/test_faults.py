from tests.bench.faults import KINDS, fault_run


async def test_every_kind_of_fault_under_sentinel_loses_nothing(tmp_path):
    audit, faults = await fault_run(tmp_path, commands=3000, faults=len(KINDS), seed=1)
    assert (audit.lost, audit.doubled, audit.phantom, audit.diverged) == (0, 0, 0, 0)
    assert audit.acknowledged >= 3000
    assert faults == dict.fromkeys(KINDS, 1)
