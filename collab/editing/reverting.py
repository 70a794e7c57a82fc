"""Taking back a range of revs, or one author's within it."""

from collab.editing.combining import combine_plans
from collab.editing.combining.frames import as_placed
from collab.editing.combining.sides import HEAD_WINS
from collab.editing.commands import Revert
from collab.editing.following.rooms import settle_combined
from collab.editing.state.draft import Draft
from collab.editing.state.plan import Plan
from collab.editing.state.reconcile import realise, reconcile
from collab.editing.state.sides import Current
from collab.editing.undo import return_to, take_back
from collab.joints.comparing import Trouble
from collab.limits import Limits
from collab.plan.kinds import PROJECT, ROOT, designs_in


def revert(plan: Plan, draft: Draft, command: Revert, limits: Limits) -> list[Trouble]:
    first, last, author = command.first, command.last, command.whose
    past, is_latest = command.past, last == plan.cursor.rev
    if command.earlier is None:
        events = past.between(first + 1, last)
        if not is_latest or any(event.changes and event.author != author for event in events):
            return take_back(
                plan, draft, past, lambda rev, e: first < rev <= last and e.author == author, limits
            )
        return_to(draft, events)
        return []
    earlier = command.earlier.seal()
    if past.document is None:
        reconcile(draft, ROOT, earlier)
        return []
    root = plan.document.seal()
    outcome = combine_plans(draft, past.document.seal(), earlier, HEAD_WINS)
    realise(draft, outcome.result)
    lost = [
        (design["key"], area)
        for design in designs_in(PROJECT, earlier)
        for area in as_placed(design, Current(draft))["areas"]
        if area["key"] not in past.document
    ]
    designs = designs_in(PROJECT, root) + designs_in(PROJECT, earlier)
    settle_combined(plan, draft, designs, limits, lost)
    return outcome.troubles
