"""Taking events back: an author's last step, or any that a revert chooses."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import groupby
from typing import NamedTuple

from collab.editing.combining import combine
from collab.editing.combining.frames import motion_of
from collab.editing.combining.rooms import given_up
from collab.editing.combining.sides import HEAD_WINS
from collab.editing.commands import Excerpt
from collab.editing.following.rooms import settle_combined
from collab.editing.state.draft import Draft
from collab.editing.state.events import Event
from collab.editing.state.ledger import Step
from collab.editing.state.plan import Plan
from collab.editing.state.reconcile import differences, realise, reconcile
from collab.editing.state.rewinding import Rewinder
from collab.editing.state.sides import Current, Side, Variant
from collab.editing.state.versions import Version
from collab.joints.comparing import Trouble
from collab.limits import Limits
from collab.plan.kinds import AREA, DESIGN, PROJECT, ROOT, designs_in
from collab.plan.motions import moved_element
from collab.plan.values import Object, Path


class Run(NamedTuple):
    """Consecutive events that are all to be taken back, or all to be kept."""

    is_chosen: bool
    before: Callable[[Side], Variant]
    """Given the plan after them, the plan before them. To be called once, newest run first."""


def undo_step(
    plan: Plan, draft: Draft, past: Excerpt, author: str, step: Step, limits: Limits
) -> list[Trouble]:
    """Take back an author's step, exactly if nobody else's work has come between."""
    if plan.ledger.alone_since(author, step.first):
        return_to(draft, past.between(step.first, step.last))
    elif past.last == plan.cursor.rev and past.first <= (first := undone_from(past, author, step)):
        return_to(draft, past.between(first, past.last))
    else:
        runs = runs_of(plan, past, author, step.first, step.last)
        return take_back(plan, draft, past, runs, limits)
    return []


def undone_from(past: Excerpt, author: str, step: Step) -> int:
    """The rev from which all events will have been undone, once this step is.

    It is 0 if a later edit by someone else is still in effect, and less than `past.first` if the
    excerpt does not reach far enough back to tell.
    """
    undone = {author: step.first}
    for rev, event in past.backwards():
        if rev < min(undone.values()):
            break
        if rev >= undone.get(event.author, rev + 1) or (
            event.kind == "patch" and not event.changes
        ):
            continue
        if event.kind != "undo" or not event.changes or event.target is None:
            return 0
        undone[event.author] = event.target
    return min(undone.values())


def take_back(
    plan: Plan, draft: Draft, past: Excerpt, runs: list[Run], limits: Limits
) -> list[Trouble]:
    """Reverse what is still in effect of the chosen runs, and keep all that others have done."""
    head, root = Current(draft), plan.document.seal()
    later = after = Variant(head, differences(root, past.document.seal()) if past.document else {})
    # `after` is the plan after the last chosen run. `without` is the same plan as if the chosen
    # runs had never happened. Undoing is then combining that difference with the head.
    without: Variant | None = None
    lost: set[tuple[str, Path]] = set()
    removed: dict[str, Version] = {}
    for is_chosen, before in runs:
        earlier = before(later)
        if is_chosen and without:
            outcome = combine(later, earlier, without, HEAD_WINS, lost)
            without = without.changed(outcome.result.versions)
        elif is_chosen:
            after, without = later, earlier
        for key, version in earlier.versions.items() if is_chosen else ():
            if version and version.kind is AREA and not later.home(key):
                removed[key] = version
        later = later.changed(earlier.versions)
    if not without:
        return []
    outcome = combine(after, without, head, HEAD_WINS)
    # With their first outlines, which will fit again.
    areas = _in_place([later.version(key) or removed[key] for key in removed], later, head)
    restored = (key for key, version in without.versions.items() if version and not head.home(key))
    designs = [without.whole(key) for key in restored if without[key].kind is DESIGN]
    yielding = given_up(outcome.alignment.given)
    realise(draft, outcome.result)
    settle_combined(plan, draft, designs + designs_in(PROJECT, root), limits, areas, yielding)
    return outcome.troubles


def runs_of(plan: Plan, past: Excerpt, author: str | None, first: int, last: int) -> list[Run]:
    """The author's events among these revs, and what came between and after them. Newest first."""

    def is_chosen(pair: tuple[int, Event]) -> bool:
        return first <= pair[0] <= last and pair[1].author == author

    rewinder, runs = Rewinder(past.document or plan.document), []
    for chosen, events in groupby(past.backwards(), is_chosen):
        changes = [change for _, event in reversed(list(events)) for change in event.changes]
        runs.append(Run(chosen, partial(rewinder.before, changes=changes)))
    return runs if not runs or runs[-1].is_chosen else runs[:-1]


def _in_place(areas: list[Version], old: Side, head: Side) -> list[tuple[str, Object]]:
    """Each with its design, and moved along if others have moved the whole house since."""
    motions = {key: motion_of(key, old, head, head) for key in {area.parent for area in areas}}
    return [
        (a.parent, moved_element(AREA, a.element, by) if (by := motions[a.parent]) else a.element)
        for a in areas
    ]


def return_to(draft: Draft, events: Sequence[Event]) -> None:
    """Reverse the latest events exactly."""
    # Worked out on a fork, so that the event holds only the net effect of a long drag.
    earlier = draft.document.fork()
    earlier.reverse([change for event in events for change in event.changes])
    reconcile(draft, ROOT, earlier.seal())
