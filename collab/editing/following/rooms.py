"""The consequences of an edit of walls: walls that are too short go, and the areas are updated."""

import math
from collections.abc import Callable, Container, Iterable, Sequence
from functools import partial

from collab.editing.following import follow_edit
from collab.editing.following.follower import When
from collab.editing.state.draft import Draft
from collab.editing.state.events import Change, member_change
from collab.editing.state.plan import Plan
from collab.editing.state.reconcile import delete
from collab.editing.state.sides import Current
from collab.joints.lines import TIPS
from collab.joints.scene import End, Scene
from collab.limits import Limits
from collab.plan.blank import MIN_WALL_LENGTH
from collab.plan.kinds import AREA, new_key
from collab.plan.rooms import wall_length
from collab.plan.values import ABSENT, Object, is_number, value_at

Before = Callable[[str], Object | None]
"""Gives an element as it was before the command, or the one that it is a copy of."""


class Consequences:
    """Lives for one patch. It is settled at the end, and sooner if an action asks about rooms."""

    def __init__(self, plan: Plan, draft: Draft, limits: Limits) -> None:
        self.waiting: list[Callable[[], None]] = []
        """What is left to do once the areas have followed the walls."""
        self._plan, self._draft, self._limits = plan, draft, limits
        self._start = len(draft.changes)

    def settle(self) -> None:
        draft = self._draft
        if draft.outlines or draft.designs:
            discard_short_walls(draft, (draft.before | draft.rewound).get)
            settle_areas(self._plan, draft, draft.before.get, self._limits)
            follow_edit(draft, self._start)
        while self.waiting:
            self.waiting.pop(0)()
        self._start = len(draft.changes)


def shortest_wall(design: Object) -> float:
    least = value_at(design, ("settings", "minWallLength"))
    return least if is_number(least) else MIN_WALL_LENGTH


def discard_short_walls(draft: Draft, before: Before) -> None:
    document = draft.document
    suspects = [
        key for (_, name), keys in draft.outlines.items() if name == "walls" for key in keys
    ]
    for design in draft.designs:
        if (home := document.home(design)) and home[1] == "designs":
            suspects += [wall["key"] for wall in document.element(design)["walls"]]
    shortest: dict[str, float] = {}
    for key in sorted(suspects):
        home = document.home(key)
        if not home or home[1] != "walls":
            continue
        length = wall_length(document.element(key))
        if home[0] not in shortest:
            shortest[home[0]] = shortest_wall(document.element(home[0]))
        if length < shortest[home[0]]:
            # A file may bring a short wall. It stays until an edit changes its length.
            old = before(key)
            if not old or not math.isclose(wall_length(old), length, abs_tol=1e-6):
                if not (key in draft.solved and _bridges(Current(draft).scene(home[0]), key)):
                    delete(draft, key)


def _bridges(scene: Scene, key: str) -> bool:
    """Whether a room would open without this wall, however short it is."""
    line = scene.get(key)
    return bool(line and not line.is_point) and not any(scene.is_free(End(key, t)) for t in TIPS)


def settle_areas(
    plan: Plan,
    draft: Draft,
    before: Before,
    limits: Limits,
    lost: Sequence[tuple[str, Object]] = (),
    yielding: Container[str] = (),
) -> None:
    """Add, reshape and remove areas until they match the rooms that the walls enclose.

    `lost` are removed areas, each with its design, to bring back if their rooms close again.
    `yielding` are areas that go first where rooms become one.
    """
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
            yielding=yielding,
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


def settle_combined(
    plan: Plan,
    draft: Draft,
    designs: Sequence[Object],
    limits: Limits,
    lost: Sequence[tuple[str, Object]] = (),
    yielding: Container[str] = (),
) -> None:
    """Settle the areas after combining. A design that equals one of `designs` keeps its areas."""

    def before(key: str) -> Object | None:
        now = draft.document.element(key)
        versions = (design for design in designs if design["key"] == key)
        return next((version for version in versions if _unchanged(version, now)), None)

    start = len(draft.changes)
    settle_areas(plan, draft, before, limits, lost, yielding)
    if len(draft.changes) > start:
        follow_edit(draft, 0, (When.ROOMS,))


def _unchanged(old: Object | None, design: Object) -> bool:
    """A design that was only moved or copied keeps its areas, even if they do not fit its walls."""
    return old is not None and all(old.get(name) == design[name] for name in ("walls", "areas"))
