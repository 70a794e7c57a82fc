"""Reversing one author's step while leaving everyone else's work alone."""

from collections.abc import Sequence

from collab.editing.document import Document
from collab.editing.events import Change, Event
from collab.editing.ledger import Ledger, Step
from collab.plan.kinds import KIND_IN, walk
from collab.plan.values import ABSENT, same, value_at


def without(
    document: Document, events: Sequence[Event], step: Step, ledger: Ledger | None
) -> Document:
    """The document with the step's events reversed. `ledger` is None if no one edited since."""
    earlier = document.fork()
    changes = [change for event in events for change in event.changes]
    former_parents = {c.old["key"]: c.key for c in reversed(changes) if c.verb == "delete"}
    for change in reversed(changes):
        opposite: Change | None = change.reversed()
        if ledger is None:
            pass
        elif change.key not in earlier:
            opposite = None
        elif change.verb == "insert":
            opposite = _take_out(earlier, change, former_parents)
        elif change.verb == "delete":
            opposite = _put_back(earlier, change)
        elif not _still_stands(earlier, change) or _reshaped(ledger, change, step, events[0]):
            opposite = None
        if opposite:
            earlier.apply(opposite)
    return earlier


def _take_out(document: Document, insert: Change, former_parents: dict[str, str]) -> Change | None:
    key = insert.value["key"]
    if document.home(key) != (insert.key, insert.path[0]):
        return None
    former_parent = former_parents.get(key, insert.key)
    if former_parent not in document and former_parent not in former_parents:
        return None  # It was moved here, and has nowhere to go back to.
    path, element = document.locate(key)
    if not same(element, insert.value):
        return None  # Someone has built on it.
    return Change("delete", insert.key, path[-2:], None, element)


def _put_back(document: Document, delete: Change) -> Change | None:
    name, index = str(delete.path[0]), int(delete.path[1])
    if name not in document.kind(delete.key).lists:
        return None
    if any(element["key"] in document for _, element in walk(KIND_IN[name], delete.old)):
        return None
    index = min(index, len(document.element(delete.key)[name]))
    return Change("insert", delete.key, (name, index), delete.old, None)


def _still_stands(document: Document, change: Change) -> bool:
    element, last = document.element(change.key), change.path[-1]
    if change.verb != "remove":
        return same(value_at(element, change.path), change.value)
    container = value_at(element, change.path[:-1])
    if type(last) is int:
        return type(container) is list and last <= len(container)
    return type(container) is dict and container.get(last, ABSENT) is ABSENT


def _reshaped(ledger: Ledger, change: Change, step: Step, own: Event) -> bool:
    """Whether someone else may have given an index in the change's path another meaning."""
    for depth, segment in enumerate(change.path):
        if type(segment) is int and (
            step.first < ledger.memory.horizon
            or any(
                reshape.author != own.author
                for reshape in ledger.keyless_reshapes_since(
                    step.first, change.key, change.path[:depth]
                )
            )
        ):
            return True
    return False
