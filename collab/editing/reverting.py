"""Taking back a range of revs, or one author's within it."""

from collab.editing.commands import Revert
from collab.editing.state.draft import Draft
from collab.editing.state.plan import Plan
from collab.editing.state.reconcile import differences, reconcile
from collab.editing.state.sides import Variant
from collab.editing.undo import Run, return_to, runs_of, take_back
from collab.joints.comparing import Trouble
from collab.limits import Limits
from collab.plan.kinds import ROOT


def revert(plan: Plan, draft: Draft, command: Revert, limits: Limits) -> list[Trouble]:
    first, last, author = command.first, command.last, command.whose
    past, is_latest = command.past, last == plan.cursor.rev
    if command.earlier is None:
        events = past.between(first + 1, last)
        if is_latest and not any(event.changes and event.author != author for event in events):
            return_to(draft, events)
            return []
        runs = runs_of(plan, past, author, first + 1, last)
    elif past.document is None:
        reconcile(draft, ROOT, command.earlier.seal())
        return []
    else:
        versions = differences(past.document.seal(), command.earlier.seal())
        runs = [Run(True, lambda after: Variant(after, versions))]
    return take_back(plan, draft, past, runs, limits)
