"""The steps of a drag replace each other.

Each is decided from where the drag began. Otherwise a wall would pick up every corner that it
passes, and push doors aside for good.
"""

from collections.abc import Iterable

from collab.editing.commands import Op, Patch
from collab.editing.draft import Draft
from collab.editing.events import Change, short_digest
from collab.editing.recent import PLACING, Drag, Recent, http_client
from collab.plan.kinds import WALL, walk
from collab.plan.values import encode
from collab.plan.wall_lines import line_of

_MOVES = ("move-wall", "move-corner", "bend-wall", "set-length")
_LOOK_BACK = 100


def resume_drag(
    draft: Draft, recent: Recent, command: Patch, ops: list[Op], rev: int
) -> tuple[str, int] | None:
    """If the command is a step of a drag, take the earlier steps back.

    Returns a digest of the move, and the rev of the first step that this one replaces.
    """
    if not ops or ops[0].op not in _MOVES or any(op.op not in _MOVES for op in ops):
        return None
    move = short_digest(encode([command.group, [(op.op, op.path) for op in ops]]))
    drag = recent.drags.get(command.client or command.author)
    if not drag or drag.move != move or drag.first <= recent.since:
        return move, rev
    if _is_disturbed(draft, recent, drag, command):
        return move, rev
    recent.keep(drag.first - 1)
    document = draft.document
    then = {key: recent.as_of(key, drag.first - 1, document.version) for key in sorted(drag.keys)}
    for key, version in then.items():
        if version and version.list == "walls" and key not in document:
            end = len(document.element(version.parent)["walls"])
            draft.apply(Change("insert", version.parent, ("walls", end), version.element, None))
            draft.before.update((each["key"], each) for _, each in walk(WALL, version.element))
    for key, version in then.items():
        if version and key in document:
            now, element = document.element(key), version.element
            draft.rewound[key] = element
            draft.write(key, {n: element.get(n) for n in PLACING if element.get(n) != now.get(n)})
    return move, drag.first


def step_base(recent: Recent, command: Patch, move: str, base: int, head: int) -> int:
    """The rev as of which a step is read. The step before it has answered for what came earlier.

    Without this bound, steps would cost more as a node falls behind, and it would never catch up.
    """
    drag = recent.drags.get(command.client or command.author)
    return max(base, min(drag.last, head - _LOOK_BACK)) if drag and drag.move == move else base


def _is_disturbed(draft: Draft, recent: Recent, drag: Drag, command: Patch) -> bool:
    """Whether someone else has since changed what the drag moved, or built on it."""
    document, client = draft.document, command.client or http_client(command.author)

    def has_other_writer(keys: Iterable[str]) -> bool:
        for key in keys:
            if (write := recent.last_write(key)) and write.rev > drag.first:
                if write.client != client:
                    return True
        return False

    if has_other_writer(drag.keys):
        return True
    for key in drag.keys:
        version = document.version(key) or recent.as_of(key, drag.first - 1, document.version)
        if version and version.list == "walls":
            if version.parent not in document:
                return True
            line = line_of(version.element)
            near = draft.view.rooms[version.parent].walls_near(line.box) if line else []
            if has_other_writer(near + [each["key"] for each in version.element["openings"]]):
                return True
    return False
