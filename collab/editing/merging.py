"""Bringing another plan's changes into this one, from the last state that both shared."""

from collab.editing.combining import combine_plans
from collab.editing.combining.alignment import Alignment
from collab.editing.combining.frames import as_placed
from collab.editing.combining.rooms import areas_of, given_up, offer_new_areas, pass_on_names
from collab.editing.combining.sides import Policy
from collab.editing.commands import Merge
from collab.editing.following.rooms import settle_combined
from collab.editing.state.document import Document
from collab.editing.state.draft import Draft
from collab.editing.state.plan import Plan
from collab.editing.state.reconcile import realise, reconcile
from collab.editing.state.sides import Current
from collab.editing.state.versions import Versions, member_changes
from collab.errors import Conflict, TooLarge
from collab.joints.comparing import Trouble
from collab.limits import Limits
from collab.plan.assets import Catalogue
from collab.plan.kinds import FLOOR, PROJECT, ROOT, designs_in
from collab.plan.values import ABSENT, Object, same
from collab.plan.view import View


class Unresolved(Conflict):
    def __init__(self, conflicts: list[Object]) -> None:
        count = f"{len(conflicts)} conflicts" if len(conflicts) > 1 else "1 conflict"
        super().__init__(f"the merge has {count} to resolve")
        self.conflicts = conflicts


class NothingNew(Conflict):
    """The source has no changes to merge. This is no failure, but there is no event to store."""


class Overtaken(Conflict):
    """Another merge into this plan was stored after this merge's base was worked out."""


def merge(plan: Plan, draft: Draft, command: Merge, limits: Limits) -> list[Trouble]:
    if any(merged.rev > command.known.rev for merged in plan.ledger.memory.merges[-1:]):
        raise Overtaken("other merges into this plan keep coming first; try again")
    base, theirs, ours = command.base, command.theirs, plan.document.seal()
    if command.keeps_names:
        base, theirs = (_named_as(root, ours) for root in (base, theirs))
    if same(base, theirs):
        raise NothingNew("the source has nothing new")
    troubles: list[Trouble] = []
    most_bytes = max(limits.plan_bytes, draft.document.size)
    if same(base, ours):
        reconcile(draft, ROOT, theirs)
    else:
        troubles = _combine(plan, draft, base, theirs, command, limits)
    if draft.document.size > most_bytes:
        raise TooLarge(f"a plan may have at most {limits.plan_bytes} bytes")
    return troubles


def _combine(
    plan: Plan, draft: Draft, base: Object, theirs: Object, command: Merge, limits: Limits
) -> list[Trouble]:
    ours = plan.document.seal()
    policy = Policy(lambda key: command.choice(key) == "theirs", drags_win=False)
    outcome = combine_plans(draft, base, theirs, policy)
    command.conflicts = [
        _described(key, members, outcome.alignment)
        for key, members in outcome.conflicts.items()
        if command.choice(key) is None
    ]
    if command.conflicts and not command.is_preview:
        raise Unresolved(command.conflicts)
    yielding = given_up(outcome.alignment.given)
    realise(draft, outcome.result)
    _renumber(draft, ours)
    known, our_designs = areas_of(base), {design["key"] for design in designs_in(PROJECT, ours)}
    shared = [
        as_placed(design, Current(draft))
        for design in designs_in(PROJECT, theirs)
        if design["key"] in draft.document and design["key"] in our_designs
    ]
    for design in shared:
        offer_new_areas(draft, design, known)
    designs = designs_in(PROJECT, ours) + designs_in(PROJECT, theirs)
    settle_combined(plan, draft, designs, limits, yielding=yielding)
    unnamed = [key for design in shared for key in pass_on_names(draft, design, known)]
    return outcome.troubles + [(key, key) for key in unnamed]


def _renumber(draft: Draft, ours: Object) -> None:
    """Give new ids to the source's new floors, designs and cameras, where ours have the same."""
    for elements, own in zip(_numbered(draft.document.seal()), _numbered(ours), strict=True):
        our_keys = {each["key"] for each in own}
        ids = {each["key"]: id for each in elements if type(id := each.get("id")) is int}
        taken = {id for key, id in ids.items() if key in our_keys}
        for key in ids:
            if key not in our_keys and ids[key] in taken:
                ids[key] = max(ids.values()) + 1
                draft.write(key, {"id": ids[key]})


def _numbered(root: Object) -> list[list[Object]]:
    floors = root["floors"]
    return [floors, *([each for floor in floors for each in floor[name]] for name in FLOOR.lists)]


def _described(key: str, members: list[str], alignment: Alignment) -> Object:
    base, theirs, ours = alignment.sides if key in alignment.origins else alignment.given
    keeper = ours if ours.home(key) else theirs
    conflict: Object = {"key": key or None, "kind": keeper[key].kind.name, "members": members}
    if base.home(key) and not (ours.home(key) and theirs.home(key)):
        changes = member_changes(key, base.whole(key), keeper.whole(key))
        conflict["members"] = list({str(change.path[0]): None for change in changes})
        conflict["removed"] = "theirs" if keeper is ours else "ours"
    return conflict


def _named_as(root: Object, other: Object) -> Object:
    named = {**root, "name": other.get("name", ABSENT)}
    return {name: value for name, value in named.items() if value is not ABSENT}


def joint_base(ancestor: Object, one: Object, other: Object) -> Object:
    """Merge two common ancestors, neither of which descends from the other, into one merge base.

    Where they conflict it has the ancestor's values, so that plans which resolved that conflict
    differently have a conflict again.
    """
    draft = Draft(Document(one), View({"floors": []}, Catalogue()))
    outcome = combine_plans(draft, ancestor, other, Policy(lambda key: key not in draft.document))
    base, result, contested = outcome.alignment.given.base, outcome.result, Versions()
    for key, members in outcome.conflicts.items():
        if (then := base.version(key)) and (now := result.version(key)):
            names = {*(members or then.element)} - {*then.kind.lists, "parent"}
            contested[key] = now.with_members(
                {n: then.element.get(n, ABSENT) for n in sorted(names)}
            )
    realise(draft, result.changed(contested))
    known = areas_of(ancestor)
    for design in designs_in(PROJECT, other):
        if design["key"] in draft.document:
            offer_new_areas(draft, design, known)
    return draft.document.seal()
