"""Worker processes that outlive their node, as starting one takes longer than most tests."""

import contextlib
from collections import defaultdict

import pytest

from collab.live.workers.pool import Workers
from collab.server import service


@contextlib.contextmanager
def workers_handed_on():
    """A node in this process takes over the idle workers of earlier nodes with the same limits."""
    left = defaultdict(list)

    class HandedOn(Workers):
        def _take(self):
            spare = left[self._memory_bytes, self._seconds]
            if self._idle or self._is_closed or not spare:
                return super()._take()
            self._all.add(worker := spare.pop())
            return worker

        def close(self):
            while self._idle:
                worker, timer = self._idle.popitem()
                timer.cancel()
                self._all.remove(worker)
                left[self._memory_bytes, self._seconds].append(worker)
            super().close()

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(service, "Workers", HandedOn)
        yield
    for spare in left.values():
        for worker in spare:
            worker.end()
