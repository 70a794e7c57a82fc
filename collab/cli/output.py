"""Writing to the terminal and to files."""

import contextlib
import os
import sys
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import BinaryIO

import msgspec
from rich.cells import cell_len

from collab.plan.values import encode


def printable(value: object) -> str:
    """Users' text stays text: no line break or terminal escape gets through."""
    return "".join(
        ascii(char)[1:-1] if unicodedata.category(char) in ("Cc", "Cs", "Zl", "Zp") else char
        for char in str(value)
    )


def warn(warnings: Iterable[str], about: str = "") -> None:
    for warning in warnings:
        print(printable(f"warning: {about}{': ' if about else ''}{warning}"), file=sys.stderr)


def print_json(value: object) -> None:
    sys.stdout.buffer.write(msgspec.json.format(encode(value), indent=2) + b"\n")


def print_table(rows: Sequence[Sequence[object]], right: Sequence[int] = ()) -> None:
    """Columns whose index is in `right` are aligned to the right."""
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]
    for row in cells:
        padded = []
        for index, (cell, width) in enumerate(zip(row, widths, strict=True)):
            padding = " " * (width - cell_len(cell))
            padded.append(padding + cell if index in right else cell + padding)
        print("  ".join(padded).rstrip())


@contextlib.contextmanager
def writing(target: str) -> Iterator[BinaryIO]:
    """`-` is standard output. A file appears only once it is whole."""
    if target == "-":
        yield sys.stdout.buffer
        return
    path = Path(target)
    if path.exists() and not path.is_file():
        with path.open("wb") as device:
            yield device
        return
    path = path.resolve()
    partial = path.with_name(f".{path.name[:200]}.{os.getpid()}.part")
    try:
        with partial.open("wb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, target) from None
    finally:
        partial.unlink(missing_ok=True)
