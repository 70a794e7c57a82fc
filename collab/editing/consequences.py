"""What an edit of walls brings with it: short walls go, and the areas follow."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import partial

from collab.editing.document import Document
from collab.editing.draft import Draft
from collab.editing.events import Change, member_change
from collab.editing.plan import Plan
from collab.editing.reconcile import delete
from collab.limits import Limits
from collab.plan.blank import MIN_WALL_LENGTH
from collab.plan.kinds import AREA, new_key
from collab.plan.rooms import wall_length
from collab.plan.values import ABSENT, Object, is_number, value_at

Before = Callable[[str], Object | None]
"""Gives an element as it was before the command, or the one that it is a copy of."""


def is_too_short(document: Document, wall: str) -> bool:
    design = value_at(document.root, document.path(wall)[:-2])
    least = value_at(design, ("settings", "minWallLength"))
    return wall_length(document.element(wall)) < (least if is_number(least) else MIN_WALL_LENGTH)


def discard_short_walls(draft: Draft, before: Before) -> None:
    document = draft.document
    suspects = [
        key for (_, name), keys in draft.outlines.items() if name == "walls" for key in keys
    ]
    for design in draft.designs:
        if (home := document.home(design)) and home[1] == "designs":
            suspects += [wall["key"] for wall in document.element(design)["walls"]]
    for key in sorted(suspects):
        home = document.home(key)
        if not home or home[1] != "walls":
            continue
        if is_too_short(document, key):
            # A file may bring a short wall. It stays until an edit changes its length.
            old, length = before(key), wall_length(document.element(key))
            if not old or not math.isclose(wall_length(old), length, abs_tol=1e-6):
                delete(draft, key)


def settle_areas(
    plan: Plan,
    draft: Draft,
    before: Before,
    limits: Limits,
    lost: Sequence[tuple[str, Object]] = (),
) -> None:
    """`lost` are areas, by design, to bring back if their rooms close again, however old."""
    document = draft.document

    def retired(design: str) -> Iterable[Object]:
        lately = plan.ledger.retired_areas(design, plan.cursor.rev + 1)
        areas: dict[str, Object] = {}
        for area in (*(area for home, area in lost if home == design), *lately):
            if area["key"] not in document:
                areas.setdefault(area["key"], area)
        return areas.values()

    arrived_whole = draft.designs - {design for design, _ in draft.outlines}
    for design in draft.measure(limits.crossings):
        if design in arrived_whole and _unchanged(before(design), document.element(design)):
            continue
        settlement = draft.view.rooms[design].settle(
            lambda key: document.share(document.element(key)),
            partial(retired, design),
            keep_close=design in arrived_whole,
        )
        for key in settlement.removed:
            delete(draft, key)
        for key, poly in settlement.reshaped.items():
            old = document.share(document.element(key).get("poly", ABSENT))
            draft.apply(member_change(key, ("poly",), poly, old))
        for area in settlement.added:
            if "key" not in area:
                area = {**area, "key": new_key(AREA, document)}
            end = len(document.element(design)["areas"])
            draft.apply(Change("insert", design, ("areas", end), area, None))


def _unchanged(old: Object | None, design: Object) -> bool:
    """A design that only moved keeps its areas as they are, however odd."""
    return old is not None and all(old.get(name) == design[name] for name in ("walls", "areas"))
