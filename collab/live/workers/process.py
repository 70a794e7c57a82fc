"""What runs in a worker: it reads pickled calls from stdin, and answers each on stdout."""

import contextlib
import gc
import logging
import os
import pickle
import sys
import threading
import traceback
from collections.abc import Callable
from queue import SimpleQueue
from typing import BinaryIO, Literal

from collab.errors import CollabError

Outcome = Literal["returned", "raised", "out of memory", "failed"]

_NICENESS = 10


def serve(memory_bytes: int) -> None:
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # What a library prints must not be taken for an answer.
    logging.disable()
    gc.set_threshold(50_000, 20, 20)
    _give_way(memory_bytes)
    calls: SimpleQueue[Callable[[], object]] = SimpleQueue()
    threading.Thread(target=_read, args=(sys.stdin.buffer, calls), daemon=True).start()
    while True:
        answers.write(_answer(calls.get()))
        answers.flush()


def _give_way(memory_bytes: int) -> None:
    """Editing comes first for the processor, and this process goes first if memory runs out."""
    if sys.platform == "win32":
        return
    import resource

    os.nice(_NICENESS)
    with contextlib.suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_DATA, (memory_bytes, memory_bytes))
    with contextlib.suppress(OSError), open("/proc/self/oom_score_adj", "w") as score:
        score.write("1000")


def _read(requests: BinaryIO, calls: SimpleQueue[Callable[[], object]]) -> None:
    """Reads on while a call runs, as the pipe's end means that the server has ended, however."""
    try:
        while True:
            calls.put(pickle.load(requests))
    except (EOFError, pickle.UnpicklingError):
        pass
    except Exception:
        traceback.print_exc()
    finally:
        os._exit(0)


def _answer(call: Callable[[], object]) -> bytes:
    answer: tuple[Outcome, object]
    try:
        return pickle.dumps(("returned", call()))
    except CollabError as error:
        answer = "raised", error
    except MemoryError:
        answer = "out of memory", None
    except Exception:
        answer = "failed", traceback.format_exc()
    return pickle.dumps(answer)
