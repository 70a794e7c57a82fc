"""Finds the clashes of a command: others' work that it undid without its author having seen it."""

from collections.abc import Container, Iterable, Iterator, Sequence

from collab.editing.following import follower_of
from collab.editing.state.draft import Draft
from collab.editing.state.events import Change, Clash
from collab.editing.state.recent import PLACING, Recent, Write, is_derived
from collab.joints.comparing import Trouble
from collab.plan.kinds import KIND_IN, WALLS_AND_CONTENTS, keys_in
from collab.plan.values import same


def overwritten(
    draft: Draft, recent: Recent, base: int, author: str, judged: Container[str] | None
) -> Iterator[Clash]:
    """Clashes with the others' writes that the draft's changes overwrite or delete.

    `judged` are the elements that `combine` has checked already; None if the patch was not mended.
    In a mended patch, moving a wall, or what is in one, is no clash in itself.
    """
    document = draft.document
    for change in draft.changes:
        if change.verb == "delete":
            if change.old["key"] not in document and not is_derived(change, document):
                keys = keys_in(KIND_IN[str(change.path[0])], change.old)
                if judged and keys[0] in judged:
                    keys = [key for key in keys if key not in judged]
                yield from overruled(([key] for key in keys), recent, base, author)
        elif change.verb != "insert" and not (judged and change.key in judged):
            if judged is None or not _is_placing(draft, change):
                clash = overwritten_by(change, recent, base, author)
                if clash and not _has_followed(draft, change):
                    yield clash


def overwritten_by(change: Change, recent: Recent, base: int, author: str) -> Clash | None:
    """The last write to that member since the base, if it was another's and is now lost."""
    for write in recent.writes(change.key, base):
        if any(_overlap(change, theirs) for theirs in write.changes):
            if write.author == author or same(change.value, change.old):
                return None
            return Clash(change.key or None, write.author, write.rev)
    return None


def overruled(
    elements: Iterable[Sequence[str]], recent: Recent, base: int, author: str
) -> Iterator[Clash]:
    """For each element, a clash with the last change that another author made to it.

    An element is given as keys to try in turn, such as a door's and then its wall's.
    """
    for keys in elements:
        for key in keys:
            if write := _last_by_another(key, recent, base, author):
                yield Clash(key or None, write.author, write.rev)
                break


def troubled(
    troubles: Iterable[Trouble], recent: Recent, base: int, author: str, rev: int
) -> Iterator[Clash]:
    """A clash for each pair of elements, with the last other author to change either of them.

    If there is none, the clash names the command's own author and rev.
    """
    for walls in troubles:
        writes = filter(None, (_last_by_another(key, recent, base, author) for key in walls))
        write = max(writes, key=lambda write: write.rev, default=None)
        yield Clash(walls[0], *((write.author, write.rev) if write else (author, rev)))


def _last_by_another(key: str, recent: Recent, base: int, author: str) -> Write | None:
    return next((w for w in recent.writes(key, base) if w.author != author and w.changes), None)


def _is_placing(draft: Draft, change: Change) -> bool:
    home = draft.document.home(change.key)
    return change.path[0] in PLACING and (home is None or home[1] in WALLS_AND_CONTENTS)


def _has_followed(draft: Draft, change: Change) -> bool:
    version = draft.document.version(change.key) if change.key in draft.written else None
    follower = follower_of(version) if version else None
    return bool(follower and any(change.path[0] in place for place in follower.places))


def _overlap(ours: Change, theirs: Change) -> bool:
    depth = min(len(ours.path), len(theirs.path))
    return theirs.key == ours.key and ours.path[:depth] == theirs.path[:depth]
