"""A command in, an event out."""

from collections.abc import Sequence

from msgspec.structs import replace

from collab.editing.combining.clashes import troubled
from collab.editing.commands import Command, Merge, Patch, Restore, Revert, Undo
from collab.editing.merging import merge
from collab.editing.patching import decide_patch
from collab.editing.plain_values import set_plain_values
from collab.editing.reverting import revert
from collab.editing.review import Reviewer
from collab.editing.state.draft import Draft
from collab.editing.state.events import FORMAT, Clash, Effect, Event, EventKind, Notes, Reverted
from collab.editing.state.plan import Folded, Plan
from collab.editing.state.reconcile import reconcile
from collab.editing.undo import undo_step
from collab.errors import Conflict, Duplicate, Forbidden, NothingToUndo, Refused, Stale
from collab.joints.comparing import Trouble
from collab.limits import Limits
from collab.plan.kinds import ROOT
from collab.plan.values import encode
from collab.plan.view import View

_REVIEWED_AS: dict[type[Command], str] = {Merge: "merge", Revert: "revert"}


def decide(
    plan: Plan, command: Command, now: int, limits: Limits, reviewer: Reviewer | None = None
) -> Folded:
    """Apply the command, or raise Refused and leave the plan as it was."""
    check_sender(plan, command)
    effect = None
    if type(command) is Patch and not reviewer:
        effect = set_plain_values(plan, command, limits)
    return _advance(plan, command, effect or _draft(plan, command, limits, reviewer), now)


def decide_steps(
    plan: Plan, steps: Sequence[Command], now: int, limits: Limits, reviewer: Reviewer | None
) -> list[Folded]:
    """Decide consecutive steps of a drag. Each supersedes the one before, so only the last is made.

    The others are logged with no changes. If this raises Refused, none of them is logged.
    """
    first, last, rev = steps[0], steps[-1], plan.cursor.rev + 1
    assert isinstance(first, Patch)
    check_sender(plan, first)
    # With the first step's `seen`, so that the clashes of the skipped steps are reported too.
    effect = _draft(plan, replace(last, seen=first.seen), limits, reviewer)
    assert effect.notes, "a step names its drag"
    # A clash may name the command's own rev, which now comes later.
    own_rev = {rev: rev + len(steps) - 1}
    clashes = (replace(each, rev=own_rev.get(each.rev, each.rev)) for each in effect.notes.clashes)
    effect.notes = replace(effect.notes, clashes=tuple(clashes))
    nothing = Effect([], [], group=effect.group, notes=Notes(drag=effect.notes.drag))
    return [_advance(plan, step, effect if step is last else nothing, now) for step in steps]


def check_sender(plan: Plan, command: Command) -> None:
    """Refuse a repeated command, another author's client id, and a failed If-Match."""
    memory = plan.ledger.memory
    if command.client is not None and (sender := memory.senders.get(command.client)):
        if sender.author != command.author:
            raise Forbidden("this client id belongs to another author")
        if (seq := command.seq or 0) <= sender.seq:
            if any(first <= seq <= last for first, last in sender.skipped):
                raise Conflict(f"seq {seq} was not logged, and the later seq {sender.seq} is")
            raise Duplicate(f"seq {seq} is logged already")
    if command.request and (request := memory.requests.get(command.request[0])):
        if request.digest != command.request[1]:
            raise Conflict("this Idempotency-Key was used for a different request")
        repeated = Duplicate("this request is logged already")
        repeated.rev = request.rev
        raise repeated
    if command.expected and not {str(plan.cursor), str(plan.cursor.rev)} & {*command.expected}:
        raise Stale(f"If-Match does not name the head, which is rev {plan.cursor.rev}")


def _draft(plan: Plan, command: Command, limits: Limits, reviewer: Reviewer | None) -> Effect:
    before = plan.document.seal() if reviewer else {}
    draft = Draft(plan.document, plan.view)
    kind: EventKind
    group = target = notes = None
    try:
        if isinstance(command, Patch):
            kind, group = "patch", command.group
            notes = decide_patch(plan, draft, command, limits)
        elif isinstance(command, Undo):
            kind = "redo" if command.redo else "undo"
            target, notes = _undo(plan, draft, command, limits)
        elif isinstance(command, Merge):
            kind, troubles = "patch", merge(plan, draft, command, limits)
            notes = Notes(_clashes(plan, command, troubles, 0), merge=command.source)
        elif isinstance(command, Revert):
            kind, troubles = "patch", revert(plan, draft, command, limits)
            reverted = Reverted(command.first, command.last, command.whose)
            notes = Notes(_clashes(plan, command, troubles, command.first), revert=reverted)
        else:
            assert isinstance(command, Restore)
            kind, target = "restore", command.rev
            reconcile(draft, ROOT, command.root)
        if reviewer:
            # Merges and reverts are stored as patches, which every release can read.
            asked = _REVIEWED_AS.get(type(command), kind)
            reviewer.check(command.author, asked, before, plan.document.seal())
        ops = draft.finish()
    except Refused:
        draft.revert()
        raise
    except Exception:
        # A fault of ours may have left the geometry half updated, so none of it is trusted.
        plan.document.reverse(draft.changes)
        plan.view = View(plan.document.seal(), plan.view.catalogue)
        raise
    return Effect(draft.changes, ops, kind, group, target, notes)


def _advance(plan: Plan, command: Command, effect: Effect, now: int) -> Folded:
    event = Event(
        FORMAT,
        max(now, plan.time),  # Another node's clock may be ahead of ours.
        effect.kind,
        command.author,
        effect.changes,
        command.client,
        command.seq,
        effect.group,
        effect.target,
        command.request,
        effect.notes,
    )
    return plan.advance(event, encode(event), effect.ops)


def _undo(plan: Plan, draft: Draft, command: Undo, limits: Limits) -> tuple[int, Notes | None]:
    step = plan.ledger.next_step(command.author, redo=command.redo)
    verb = "redo" if command.redo else "undo"
    if step is None:
        raise NothingToUndo(f"there is nothing to {verb}")
    events = enumerate(command.past.between(step.first, step.last), step.first)
    if command.step and not any(command.step.fits(rev, event) for rev, event in events):
        raise NothingToUndo(f"the step to {verb} was not stored, or is no longer the author's last")
    troubles = undo_step(plan, draft, command.past, command.author, step, limits)
    return step.first, Notes(_clashes(plan, command, troubles, step.first)) if troubles else None


def _clashes(
    plan: Plan, command: Command, troubles: list[Trouble], since: int
) -> tuple[Clash, ...]:
    found = troubled(troubles, plan.recent, since, command.author, plan.cursor.rev + 1)
    return tuple(dict.fromkeys(found))
