"""Reversing one author's step."""

from collections.abc import Sequence

from collab.editing.consequences import is_too_short
from collab.editing.document import Document
from collab.editing.events import Change, member_change
from collab.editing.ledger import Ledger, Step
from collab.plan.kinds import AREA, DESIGN, FLOOR, KIND_IN, WALL, Kind, walk
from collab.plan.rules import problems
from collab.plan.values import ABSENT, Object, same, value_at

_ENDS = ("a", "b", "c")
_HEIGHTS = ("az", "bz")


def reverse_exactly(document: Document, changes: Sequence[Change]) -> None:
    """For changes that nothing has followed: even the areas come back as they were."""
    for change in reversed(changes):
        document.apply(change.reversed())


def reverse_around_others(
    document: Document, changes: Sequence[Change], author: str, step: Step, ledger: Ledger
) -> None:
    """Reverse what still stands as the author left it. The areas are left to follow the walls."""
    former_parents = {c.old["key"]: c.key for c in reversed(changes) if c.verb == "delete"}
    areas = {
        area["key"]: area
        for change in changes
        if change.verb == "insert"
        for kind, area in walk(KIND_IN[str(change.path[0])], change.value)
        if kind is AREA
    }
    for change in reversed(changes):
        if change.key not in document or _is_derived(document, change):
            continue
        if change.verb == "insert":
            _take_out(document, change, former_parents, areas)
        elif change.verb == "delete":
            _put_back(document, change)
        elif _still_stands(document, change) and not _reshaped(change, author, step, ledger):
            document.apply(change.reversed())


def lost_areas(changes: Sequence[Change]) -> list[tuple[str, Object]]:
    """The areas that the step removed, each with its design's key."""
    return [(c.key, c.old) for c in changes if c.verb == "delete" and c.path[0] == "areas"]


def _is_derived(document: Document, change: Change) -> bool:
    kind, member = document.kind(change.key), str(change.path[0])
    return kind.lists.get(member) is AREA or (kind is AREA and member == "poly")


def _take_out(
    document: Document, insert: Change, former_parents: dict[str, str], areas: dict[str, Object]
) -> None:
    key = insert.value["key"]
    if document.home(key) != (insert.key, insert.path[0]):
        return
    former_parent = former_parents.get(key, insert.key)
    if former_parent not in document and former_parent not in former_parents:
        return  # It was moved here, and has nowhere to go back to.
    path, element = document.locate(key)
    if _is_as_inserted(document.kind(key), element, insert.value, areas):
        document.apply(Change("delete", insert.key, path[-2:], None, element))


def _is_as_inserted(kind: Kind, now: Object, then: Object, areas: dict[str, Object]) -> bool:
    """Whether no one has built on an element. Which areas it has, and where, is not their work."""
    if kind is FLOOR:
        pairs = list(zip(now["designs"], then["designs"], strict=False))
        return (
            len(now["designs"]) == len(then["designs"])
            and same({**now, "designs": None}, {**then, "designs": None})
            and all(_is_as_inserted(DESIGN, *pair, areas) for pair in pairs)
        )
    if kind is DESIGN:
        return same({**now, "areas": None}, {**then, "areas": None}) and all(
            same({**area, "poly": None}, {**areas.get(area["key"], area), "poly": None})
            for area in now["areas"]
        )
    return same(now, then)


def keep_walls_sound(current: Document, earlier: Document, changes: Sequence[Change]) -> None:
    """Half of a wall may be someone else's now. It must not end up too short, or upside down."""
    for key in {change.key for change in changes if change.path[0] in (*_ENDS, *_HEIGHTS)}:
        if key in current and key in earlier and current.kind(key) is earlier.kind(key) is WALL:
            now, then = current.element(key), earlier.share(earlier.element(key))
            kept = [str(problem.path[0]) for problem in problems(WALL, then, now, _HEIGHTS)]
            for name in (*kept, *(_ENDS if is_too_short(earlier, key) else ())):
                old, new = then.get(name, ABSENT), now.get(name, ABSENT)
                if not same(old, new):
                    earlier.apply(member_change(key, (name,), new, old))


def _put_back(document: Document, delete: Change) -> None:
    name, index = str(delete.path[0]), int(delete.path[1])
    if name not in document.kind(delete.key).lists:
        return
    if not any(element["key"] in document for _, element in walk(KIND_IN[name], delete.old)):
        index = min(index, len(document.element(delete.key)[name]))
        document.apply(Change("insert", delete.key, (name, index), delete.old, None))


def _still_stands(document: Document, change: Change) -> bool:
    element, last = document.element(change.key), change.path[-1]
    if change.verb != "remove":
        return same(value_at(element, change.path), change.value)
    container = value_at(element, change.path[:-1])
    if type(last) is int:
        return type(container) is list and last <= len(container)
    return type(container) is dict and last not in container


def _reshaped(change: Change, author: str, step: Step, ledger: Ledger) -> bool:
    """Whether someone else may have given an index in the change's path another meaning."""
    arrays = [change.path[:depth] for depth, part in enumerate(change.path) if type(part) is int]
    return any(
        step.first < ledger.memory.horizon
        or any(
            reshape.author != author
            for reshape in ledger.keyless_reshapes_since(step.first, change.key, array)
        )
        for array in arrays
    )
