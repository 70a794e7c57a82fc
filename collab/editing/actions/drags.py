"""The steps of a drag replace each other.

Each is decided from where the drag began. Otherwise a wall would pick up every corner that it
passes, and push doors aside for good.
"""

from collections.abc import Iterable

from collab.editing.actions import ACTIONS
from collab.editing.patches.ops import Op
from collab.editing.state.draft import Draft
from collab.editing.state.events import short_digest
from collab.editing.state.recent import Drag, Recent
from collab.editing.state.reconcile import realise
from collab.editing.state.sides import Current, Variant
from collab.editing.state.versions import Versions
from collab.plan.kinds import AREA, WALL, keys_in
from collab.plan.values import ABSENT, encode
from collab.plan.wall_lines import line_of

_LOOK_BACK = 100


def can_drag(op: Op) -> bool:
    return op.op in ACTIONS and ACTIONS[op.op].drags


def move_of(group: str | None, ops: list[Op]) -> str | None:
    """For a step of a drag, a digest of what it moves."""
    if group is None or not ops or not all(map(can_drag, ops)):
        return None
    return short_digest(encode([group, [(op.op, op.path) for op in ops]]))


def resume_drag(draft: Draft, recent: Recent, drag: Drag, client: str, head: int) -> bool:
    """Take the drag's earlier steps back. False if they are too old, or others built on them."""
    if drag.first <= recent.since:
        return False
    if not _is_alone(drag, head) and _is_disturbed(draft, recent, drag, client):
        return False
    recent.keep(drag.first - 1)
    document, versions = draft.document, Versions()
    for key in sorted(drag.keys):
        version = recent.as_of(key, drag.first - 1, document.version)
        if version and version.kind is AREA:
            if key not in document:
                continue
            # Its outline is not the drag's work, and follows the walls.
            version = version.with_members({"poly": document.element(key).get("poly", ABSENT)})
        if version:
            draft.rewound[key] = version.element
        versions[key] = version
    draft.written.update(versions)
    realise(draft, Variant(Current(draft), versions))
    if drag.last != head:  # Someone may have put a chair against the wall meanwhile.
        drag.facts = {}
    draft.drag_start = len(draft.changes), drag.facts
    return True


def step_base(drag: Drag, base: int, head: int) -> int:
    """The base to use for a step: no older than both the step before and `_LOOK_BACK` revs ago.

    That step has reported the clashes with all that came earlier. Without this bound, steps would
    cost more as a node falls behind, and it would never catch up.
    """
    return max(base, min(drag.last, head - _LOOK_BACK))


def is_on_time(drag: Drag, base: int | None, head: int) -> bool:
    """Whether a step's author has seen all but the drag's own steps, which this one replaces."""
    return base is not None and base >= drag.first - 1 and _is_alone(drag, head)


def _is_alone(drag: Drag, head: int) -> bool:
    return drag.is_unbroken and drag.last == head


def _is_disturbed(draft: Draft, recent: Recent, drag: Drag, client: str) -> bool:
    """Whether someone else has since changed what the drag moved, or built on it."""
    document = draft.document

    def has_other_writer(keys: Iterable[str]) -> bool:
        writes = (next(recent.writes(key, drag.first), None) for key in keys)
        return any(write and write.client != client for write in writes)

    if has_other_writer(drag.keys):
        return True
    for key in drag.keys:
        version = document.version(key) or recent.as_of(key, drag.first - 1, document.version)
        if version and version.list == "walls":
            if version.parent not in document:
                return True
            line = line_of(version.element)
            near = draft.view.rooms[version.parent].walls_near(line.box) if line else []
            if has_other_writer(near + keys_in(WALL, version.element)):
                return True
    return False
