"""Deciding a patch: its ops and actions, combining them with others' edits, and what follows."""

from itertools import groupby

from collab.editing.actions import ACTIONS
from collab.editing.actions.call import Call
from collab.editing.actions.drags import is_on_time, move_of, resume_drag, step_base
from collab.editing.combining import clashes
from collab.editing.combining.late import LatePatch
from collab.editing.combining.seen import AuthorsView
from collab.editing.combining.trial import may_need_combining
from collab.editing.commands import ANONYMOUS, Patch, parse_ops
from collab.editing.following import follow_faces
from collab.editing.following.room_names import follow_room_types
from collab.editing.following.rooms import Consequences
from collab.editing.patches.ops import Op
from collab.editing.patches.patcher import Patcher
from collab.editing.patches.rebase import Rebase
from collab.editing.state.draft import Draft
from collab.editing.state.events import Clash, Notes
from collab.editing.state.plan import Plan
from collab.editing.state.recent import http_client
from collab.errors import Conflict
from collab.limits import Limits
from collab.plan.values import Object


def decide_patch(plan: Plan, draft: Draft, command: Patch, limits: Limits) -> Notes | None:
    head, recent, author = plan.cursor.rev, plan.recent, command.author
    patcher = Patcher(draft, _rebase(plan, command), limits)
    ops, client = parse_ops(command, limits), command.client or http_client(author)
    move = move_of(command.group, ops)
    drag = recent.drag_of(command.client or author, move)
    resumed = drag if drag and resume_drag(draft, recent, drag, client, head) else None
    base, late = recent.usable_base(command.last_seen, head), None
    if resumed and is_on_time(resumed, base, head):
        base = None
    consequences = Consequences(plan, draft, limits)
    if base is not None:
        if drag:
            base = step_base(drag, base, head)
        concerns_walls = any(op.op in ACTIONS or may_need_combining(op) for op in ops)
        if command.mend and (concerns_walls or base < recent.last_sweep):
            # An author has seen their own earlier patches. `anonymous` may be several people.
            own = None if client == http_client(ANONYMOUS) else client
            late = LatePatch(draft, patcher, AuthorsView(draft, recent, base, own))

    memo = resumed.memo if resumed else {}
    calls = _apply(ops, draft, patcher, late, memo, consequences)
    seen = late.view.note() if late else None
    patcher.validate()
    follow_room_types(draft)
    consequences.settle()
    troubles = late.troubles if late else []
    for call in calls:
        troubles += call.troubles
    if draft.written:
        draft.condense()

    found: list[Clash] = []
    if base is not None:
        found += clashes.overwritten(draft, recent, base, author, late.combined if late else None)
        # A drag is resumed only if nobody else has touched it, so it overrules no one.
        if late and not resumed:
            found += clashes.overruled(late.overruled, recent, base, author)
    if troubles:
        found += clashes.troubled(
            troubles, recent, head if base is None else base, author, head + 1
        )
    step = (move, resumed.first if resumed else head + 1) if move else None
    if found or step or seen is not None:
        return Notes(tuple(dict.fromkeys(found)), step, seen)
    return None


def _rebase(plan: Plan, command: Patch) -> Rebase | None:
    if command.base is None:
        return None
    if command.base > plan.cursor.rev:
        raise Conflict(f"base {command.base} is beyond the head, rev {plan.cursor.rev}")
    if command.base >= plan.ledger.last_reshaped:
        return None  # Every index still means what it did.
    return Rebase(plan.ledger, command.base, command.client)


def _apply(
    ops: list[Op],
    draft: Draft,
    patcher: Patcher,
    late: LatePatch | None,
    memo: Object,
    consequences: Consequences,
) -> list[Call]:
    calls: list[Call] = []
    for are_actions, run in groupby(ops, lambda op: op.op in ACTIONS):
        if are_actions:
            calls += (_act(Call(op, draft, patcher, late, memo, consequences)) for op in run)
            continue
        start = len(draft.changes)
        if late:
            late.apply(list(run))
        else:
            for op in run:
                patcher.apply(op)
        follow_faces(draft, start)
    return calls


def _act(call: Call) -> Call:
    """An action is decided at the head, and needs no combining."""
    action, draft, count = ACTIONS[call.op.op], call.draft, len(call.draft.changes)
    with call.patcher.serving(call.op):
        call.options = action.options_of(call.op)
        action.run(call)
    call.record_as_seen(draft.changes[count:])
    return call
