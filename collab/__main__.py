"""Where the `collab` command starts."""

import atexit
import gc
import os
from typing import NoReturn


def main() -> NoReturn:
    # Importing, and reading a plan, make many objects and little garbage. At its usual pace, and
    # with its sweep at exit, the collector takes a quarter of a short command's time.
    gc.set_threshold(50_000, 20, 20)
    atexit.register(gc.freeze)
    # numpy would start a thread for every core, and each spins before it sleeps.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from collab import cli

    cli.main()


if __name__ == "__main__":
    main()
