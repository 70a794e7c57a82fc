"""The fewest changes that turn the plan, or part of it, into another version.

Restore, undo, merge and a `replace` that spans elements all come down to this, so the log only
ever holds inserts and deletes of elements and writes of their own members.
"""

from bisect import bisect_left
from collections.abc import Container, Sequence
from itertools import compress, count
from operator import is_not, itemgetter

from collab.editing.state.document import Document
from collab.editing.state.draft import Draft
from collab.editing.state.events import Change
from collab.editing.state.sides import Current, Variant
from collab.editing.state.versions import Version, Versions, member_changes
from collab.plan.kinds import PROJECT, ROOT, walk
from collab.plan.values import Object, same

_key_of = itemgetter("key")
_Found = dict[str, Version]


def reconcile(draft: Draft, key: str, target: Object) -> None:
    current = Current(draft)
    version = current[key]
    realise(draft, Variant(current, differences(version.element, target, version.home)))


def realise(draft: Draft, target: Variant) -> None:
    """Change the draft so that it becomes this variant of itself."""
    document, leaving, arriving, staying = draft.document, {}, {}, {}
    for key, version in target.versions.items():
        home = target.under.home(key)
        if version and version.home == home and not version.position:
            staying[key] = version
            continue
        if home:
            leaving[key] = document.element(key)
        if version:
            arriving[key] = version
    # Put together while the variant can still read from the unchanged draft.
    outermost = [key for key in arriving if not _is_within(target, key, arriving)]
    elements = {key: target.whole(key) for key in outermost}
    # All deletes come first: they free the keys of elements that move to another parent.
    for key in reversed([key for key in leaving if not _is_within(document, key, leaving)]):
        delete(draft, key)
    for key in sorted(outermost, key=lambda key: (arriving[key].position or ((), 0))[1]):
        version, element = arriving[key], elements[key]
        for _, inner in walk(version.kind, element):
            draft.before.setdefault(inner["key"], leaving.get(inner["key"], inner))
        path = version.list, _index_for(document, version)
        draft.apply(Change("insert", version.parent, path, element, None))
    for key, version in staying.items():
        if now := document.version(key):
            for change in member_changes(key, now.element, version.element, version.kind.lists):
                draft.before.setdefault(key, now.element)
                draft.apply(change)


def delete(draft: Draft, key: str) -> Object:
    document = draft.document
    (path, element), home = document.locate(key), document.home(key)
    assert home
    draft.apply(Change("delete", home[0], path[-2:], None, document.share(element)))
    return element


def differences(old: Object, new: Object, home: tuple[str, str] = (ROOT, "")) -> Versions:
    """The elements that differ in `new`. Both are the project, or else an element in `home`."""
    olds, news = unshared(old, new, home)
    found: Versions = {
        key: now
        for key, now in news.items()
        if now.position or member_changes(key, olds[key].element, now.element, now.kind.lists)
    }
    return found | {key: None for key in olds if key not in news}


def unshared(old: Object, new: Object, home: tuple[str, str] = (ROOT, "")) -> tuple[_Found, _Found]:
    """On each side, the elements that may differ from the other's, and those that hold them.

    Of those on both sides, a new one has a position only if it has changed its place.
    """
    found: tuple[_Found, _Found] = {}, {}
    _compare(found, Version(*home, old), Version(*home, new))
    return found


def contents(key: str, name: str, elements: Sequence[Object]) -> Versions:
    """The elements of one list, and all that is in them."""
    found: _Found = {}
    for index, element in enumerate(elements):
        _add(found, Version(key, name, element, (elements, index)))
    return {**found}


def _add(found: _Found, version: Version) -> None:
    found[key := version.element["key"]] = version
    for name in version.kind.lists:
        for index, child in enumerate(children := version.element[name]):
            _add(found, Version(key, name, child, (children, index)))


def _compare(found: tuple[_Found, _Found], old: Version, new: Version) -> None:
    key = ROOT if new.kind is PROJECT else new.element["key"]
    found[0][key], found[1][key] = old, new
    for name in new.kind.lists:
        if old.element[name] is not new.element[name]:
            _compare_lists(found, key, name, old.element[name], new.element[name])


def _compare_lists(
    found: tuple[_Found, _Found], parent: str, name: str, old: list[Object], new: list[Object]
) -> None:
    """Versions of one plan share what is unchanged, so most elements are skipped by identity."""
    indexes: Sequence[int] = list(compress(count(), map(is_not, old, new)))
    in_place: Container[str]
    if len(old) == len(new) and all(old[n]["key"] == new[n]["key"] for n in indexes):
        in_place = olds = {old[n]["key"]: old[n] for n in indexes}
    else:
        start = indexes[0] if indexes else min(len(old), len(new))
        tail = [*map(is_not, reversed(old[start:]), reversed(new[start:])), True].index(True)
        indexes, middle = range(start, len(new) - tail), old[start : len(old) - tail]
        olds = dict(zip(map(_key_of, middle), middle, strict=True))
        in_place = _in_order(list(olds), [new[n]["key"] for n in indexes])
    for index in indexes:
        element = new[index]
        position = None if element["key"] in in_place else (new, index)
        if (was := olds.pop(element["key"], None)) is None:
            _add(found[1], Version(parent, name, element, position))
        elif position or name in ("floors", "designs") or not same(was, element):
            _compare(found, Version(parent, name, was), Version(parent, name, element, position))
    for element in olds.values():
        _add(found[0], Version(parent, name, element))


def _in_order(old: list[str], new: list[str]) -> set[str]:
    """The longest common subsequence of two lists of keys."""
    common = set(old).intersection(new)
    old, new = (list(filter(common.__contains__, keys)) for keys in (old, new))
    if old == new:
        return common
    old_index = {key: index for index, key in enumerate(old)}
    ends: list[int] = []
    previous: dict[int, int | None] = {}
    for index in (old_index[key] for key in new):
        length = bisect_left(ends, index)
        previous[index] = ends[length - 1] if length else None
        ends[length : length + 1] = [index]
    staying, link = set(), ends[-1] if ends else None
    while link is not None:
        staying.add(old[link])
        link = previous[link]
    return staying


def _is_within(plan: Document | Variant, key: str, others: Container[str]) -> bool:
    while (home := plan.home(key)) and (key := home[0]):
        if key in others:
            return True
    return False


def _index_for(document: Document, version: Version) -> int:
    """Where to insert: after the nearest earlier sibling that exists. Without a position, last."""
    siblings = document.element(version.parent)[version.list]
    if not version.position:
        return len(siblings)
    former, index = version.position
    for key in (former[n]["key"] for n in range(index - 1, -1, -1)):
        if document.home(key) == version.home:
            return document.index(key, siblings) + 1
    return 0
