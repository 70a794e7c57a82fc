"""A command in, an event out."""

from collab.editing.commands import Command, Patch, Restore, Undo, parse_ops
from collab.editing.consequences import discard_short_walls, settle_areas
from collab.editing.draft import Draft
from collab.editing.events import FORMAT, Event, EventKind
from collab.editing.patch import Patcher
from collab.editing.plan import Folded, Plan
from collab.editing.rebase import Rebase
from collab.editing.reconcile import reconcile
from collab.editing.undo import keep_walls_sound, lost_areas, reverse_around_others, reverse_exactly
from collab.errors import Conflict, Duplicate, Forbidden, NothingToUndo, Refused, Stale
from collab.limits import Limits
from collab.plan.kinds import ROOT
from collab.plan.values import encode
from collab.plan.view import View


def decide(plan: Plan, command: Command, now: int, limits: Limits) -> Folded:
    """Apply the command, or raise Refused and leave the plan as it was."""
    check_sender(plan, command)
    draft = Draft(plan.document, plan.view)
    kind: EventKind
    group = target = None
    try:
        if isinstance(command, Patch):
            kind, group = "patch", command.group
            _patch(plan, draft, command, limits)
        elif isinstance(command, Undo):
            kind, target = "redo" if command.redo else "undo", _undo(plan, draft, command, limits)
        else:
            assert isinstance(command, Restore)
            kind, target = "restore", command.rev
            reconcile(draft, ROOT, command.root)
        ops = draft.finish()
    except Refused:
        draft.revert()
        raise
    except Exception:
        # A fault of ours may have left the geometry half updated, so none of it is trusted.
        reverse_exactly(plan.document, draft.changes)
        plan.view = View(plan.document.seal(), plan.view.catalogue)
        raise
    event = Event(
        FORMAT,
        max(now, plan.time),  # Another node's clock may be ahead of ours.
        kind,
        command.author,
        draft.changes,
        command.client,
        command.seq,
        group,
        target,
        command.request,
    )
    return plan.advance(event, encode(event), ops)


def check_sender(plan: Plan, command: Command) -> None:
    """Refuse what is logged already, or is not the sender's to ask."""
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


def _patch(plan: Plan, draft: Draft, command: Patch, limits: Limits) -> None:
    rebase = None
    if command.base is not None and command.base != plan.cursor.rev:
        if command.base > plan.cursor.rev:
            raise Conflict(f"base {command.base} is beyond the head, rev {plan.cursor.rev}")
        rebase = Rebase(plan.ledger, command.base, command.client)
    patcher = Patcher(draft, rebase, limits)
    for op in parse_ops(command, limits):
        patcher.apply(op)
    patcher.validate()
    if draft.outlines or draft.designs:
        discard_short_walls(draft, patcher.before.get)
        settle_areas(plan, draft, patcher.before.get, limits)


def _undo(plan: Plan, draft: Draft, command: Undo, limits: Limits) -> int:
    step = plan.ledger.next_step(command.author, redo=command.redo)
    if step is None:
        raise NothingToUndo(f"there is nothing to {'redo' if command.redo else 'undo'}")
    changes = [change for event in command.events for change in event.changes]
    # Worked out on the side, so that the event holds only the net effect of a long drag.
    earlier = plan.document.fork()
    if plan.ledger.alone_since(command.author, step.first):
        reverse_exactly(earlier, changes)
        reconcile(draft, ROOT, earlier.seal())
        return step.first
    reverse_around_others(earlier, changes, command.author, step, plan.ledger)
    keep_walls_sound(plan.document, earlier, changes)
    reconcile(draft, ROOT, earlier.seal())
    settle_areas(plan, draft, earlier.element, limits, lost_areas(changes))
    return step.first
