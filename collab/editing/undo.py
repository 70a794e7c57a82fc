"""Taking events back: an author's last step, or any that a revert chooses."""

from collections.abc import Callable, Iterator, Sequence
from itertools import groupby

from collab.editing.combining import combine
from collab.editing.combining.frames import motion_of
from collab.editing.combining.sides import HEAD_WINS
from collab.editing.commands import Excerpt
from collab.editing.following.rooms import settle_combined
from collab.editing.state.draft import Draft
from collab.editing.state.events import Change, Event
from collab.editing.state.ledger import Step
from collab.editing.state.plan import Plan
from collab.editing.state.reconcile import differences, realise, reconcile
from collab.editing.state.rewinding import Rewinder
from collab.editing.state.sides import Current, Variant
from collab.joints.comparing import Trouble
from collab.limits import Limits
from collab.plan.kinds import AREA, DESIGN, PROJECT, ROOT, designs_in
from collab.plan.motions import moved_element
from collab.plan.values import Path


def undo_step(
    plan: Plan, draft: Draft, past: Excerpt, author: str, step: Step, limits: Limits
) -> list[Trouble]:
    """Take back an author's step, exactly if nobody else's work has come between."""
    if plan.ledger.alone_since(author, step.first):
        return_to(draft, past.between(step.first, step.last))
    elif past.last == plan.cursor.rev and past.first <= (first := undone_from(past, author, step)):
        return_to(draft, past.between(first, past.last))
    else:
        return take_back(
            plan,
            draft,
            past,
            lambda rev, e: step.first <= rev <= step.last and e.author == author,
            limits,
        )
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
    plan: Plan, draft: Draft, past: Excerpt, is_chosen: Callable[[int, Event], bool], limits: Limits
) -> list[Trouble]:
    """Reverse what is still in effect of the chosen events, and keep all that others have done."""
    head, root = Current(draft), plan.document.seal()
    rewinder = Rewinder(past.document or plan.document)
    later = after = Variant(head, differences(root, past.document.seal()) if past.document else {})
    runs = list(_runs(past, is_chosen))
    while runs and not runs[-1][0]:
        runs.pop()
    # `after` is the plan after the last chosen event. `without` is the same plan as if the chosen
    # events had never happened. Undoing is then combining that difference with the head.
    without: Variant | None = None
    lost: set[tuple[str, Path]] = set()
    for chosen, changes in runs:
        earlier = rewinder.before(later, changes)
        if chosen and without:
            outcome = combine(later, earlier, without, HEAD_WINS, lost)
            without = without.changed(outcome.result.versions)
        elif chosen:
            after, without = later, earlier
        later = later.changed(earlier.versions)
    if not without:
        return []
    outcome = combine(after, without, head, HEAD_WINS)
    # The areas that the chosen events removed, with their first outlines, which will fit again.
    areas = [
        (change.key, first.element if (first := later.version(change.old["key"])) else change.old)
        for chosen, changes in reversed(runs)
        for change in (changes if chosen else ())
        if change.verb == "delete" and change.path[0] == "areas"
    ]
    for n, (design, area) in enumerate(areas):  # Others may have moved the whole house since.
        if motion := motion_of(design, later, head, head):
            areas[n] = design, moved_element(AREA, area, motion)
    restored = (key for key, version in without.versions.items() if version and not head.home(key))
    designs = [without.whole(key) for key in restored if without[key].kind is DESIGN]
    realise(draft, outcome.result)
    settle_combined(plan, draft, designs + designs_in(PROJECT, root), limits, areas)
    return outcome.troubles


def _runs(
    past: Excerpt, is_chosen: Callable[[int, Event], bool]
) -> Iterator[tuple[bool, list[Change]]]:
    """Newest first, the changes of each run of events that are all chosen, or all not."""
    for chosen, run in groupby(past.backwards(), lambda pair: is_chosen(*pair)):
        yield chosen, [change for _, event in reversed(list(run)) for change in event.changes]


def return_to(draft: Draft, events: Sequence[Event]) -> None:
    """Reverse the latest events exactly."""
    # Worked out on a fork, so that the event holds only the net effect of a long drag.
    earlier = draft.document.fork()
    earlier.reverse([change for event in events for change in event.changes])
    reconcile(draft, ROOT, earlier.seal())
