"""Where the `collab` command starts."""

import atexit
import gc
from typing import NoReturn


def main() -> NoReturn:
    # Importing, and reading a plan, make many objects and little garbage. At its usual pace, and
    # with its sweep at exit, the collector takes a quarter of a short command's time.
    gc.set_threshold(50_000, 20, 20)
    atexit.register(gc.freeze)
    from collab import cli

    cli.main()


if __name__ == "__main__":
    main()
