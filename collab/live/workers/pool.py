"""The server's side: workers start when needed, and one that is in any doubt is ended."""

import asyncio
import contextlib
import logging
import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

from collab.errors import Stopping, TooLarge, Unavailable
from collab.live.workers.process import Outcome

IDLE_SECONDS = 300.0
"""After this long unused, a worker ends and so gives its memory back."""

_MOST_WORKERS = 2
_START = """
import sys
memory_bytes, *sys.path[:] = sys.argv[1:]
from collab.live.workers.process import serve
serve(int(memory_bytes))
"""

logger = logging.getLogger(__name__)
_Result = TypeVar("_Result")


class _Worker:
    def __init__(self, memory_bytes: int) -> None:
        self.process = subprocess.Popen(
            [sys.executable, "-c", _START, str(memory_bytes), *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            # numpy would reserve memory for a thread on every core.
            env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
            start_new_session=True,  # Ctrl-C is for the server, which may let a request finish.
        )

    def call(self, work: Callable[[], object]) -> tuple[Outcome, Any] | None:
        """Blocks. None if the worker has died."""
        assert self.process.stdin
        assert self.process.stdout
        # Straight into the pipe, whose writes let the event loop run. So would no large `dumps`,
        # nor the table of objects that `fast` does without.
        pickler = pickle.Pickler(self.process.stdin, pickle.HIGHEST_PROTOCOL)
        pickler.fast = True
        try:
            pickler.dump(work)
            self.process.stdin.flush()
            answer: tuple[Outcome, Any] = pickle.load(self.process.stdout)
        except (OSError, EOFError, ValueError, pickle.UnpicklingError):
            return None
        return answer

    def end(self) -> None:
        """Blocks, but not for long."""
        self.process.kill()
        with contextlib.suppress(OSError), self.process:
            pass  # Leaving closes the pipes and reaps it.


class Workers:
    def __init__(self, memory_bytes: int, seconds: float) -> None:
        self._memory_bytes, self._seconds = memory_bytes, seconds
        self._places = asyncio.Semaphore(_MOST_WORKERS)
        self._threads = ThreadPoolExecutor(2 * _MOST_WORKERS, "collab-workers")
        self._idle: dict[_Worker, asyncio.TimerHandle] = {}
        self._all: set[_Worker] = set()
        self._is_closed = False

    async def run(self, work: Callable[[], _Result]) -> _Result:
        """`work` and its result are pickled: give a `partial` of a module's function."""
        async with self._places:
            worker, loop = self._take(), asyncio.get_running_loop()
            try:
                async with asyncio.timeout(self._seconds):
                    answer = await loop.run_in_executor(self._threads, worker.call, work)
            except BaseException as error:
                self._end(worker)
                if isinstance(error, TimeoutError):
                    raise TooLarge(f"a conversion may take {self._seconds:g} seconds") from None
                raise
            if answer is None or answer[0] == "out of memory" or self._is_closed:
                self._end(worker)
            else:
                self._idle[worker] = loop.call_later(IDLE_SECONDS, self._end, worker)
        result: _Result = self._unwrap(answer)
        return result

    def close(self) -> None:
        self._is_closed = True
        for worker in list(self._all):
            self._end(worker)
        self._threads.shutdown()

    def _take(self) -> _Worker:
        if self._is_closed:
            raise Stopping
        while self._idle:
            worker, timer = self._idle.popitem()
            timer.cancel()
            if worker.process.poll() is None:
                return worker
            self._end(worker)
        try:
            worker = _Worker(self._memory_bytes)
        except OSError as error:
            raise Unavailable(f"cannot start a process for the conversion: {error}") from None
        self._all.add(worker)
        return worker

    def _end(self, worker: _Worker) -> None:
        if timer := self._idle.pop(worker, None):
            timer.cancel()
        if worker in self._all:
            self._all.remove(worker)
            self._threads.submit(worker.end)

    def _unwrap(self, answer: tuple[Outcome, Any] | None) -> Any:
        match answer:
            case "returned", result:
                return result
            case "raised", error:
                raise error
            case "out of memory", _:
                raise TooLarge(f"a conversion may use {self._memory_bytes} bytes of memory")
            case "failed", traceback:
                raise RuntimeError(f"a conversion failed in its worker:\n{traceback}")
        if self._is_closed:
            raise Stopping
        logger.error("a worker process died during a conversion")
        raise Unavailable("the conversion crashed, perhaps for lack of memory; nothing changed")
