"""What differs between two revisions, by element."""

from collections.abc import Container, Sequence
from math import dist

from collab.editing.state.reconcile import unshared
from collab.editing.state.versions import Version
from collab.geometry.points import TOLERANCE
from collab.joints.carried import standing
from collab.plan.kinds import AREA, OPENING, PROJECT, WALL, designs_in
from collab.plan.lenient import given_name
from collab.plan.revision import Revision
from collab.plan.rooms.nearby import areas_at
from collab.plan.values import ABSENT, Object, is_number, same
from collab.plan.wall_lines import line_of
from collab.plan.wall_parts import reversed_opening

_Side = dict[str, Version]
"""By key, one revision's versions of the elements that may differ in the other."""


def diff(before: Revision, after: Revision) -> Object:
    """Elements added, removed and changed. What came or went inside one is not listed again."""
    old, new = unshared(before.root, after.root)
    added = _outermost(new, old)
    removed = _outermost(old, new)
    changed = {
        key: members
        for key, entry in new.items()
        if _is_in(old, key, entry) and (members := _changed_members(old, new, key))
    }
    touched = [
        side[key] for side in (old, new) for key in (*added, *removed, *changed) if key in side
    ]
    # An island changes the size of the room around it, and leaves its polygon alone.
    nearby = _areas_at([entry for entry in touched if entry.kind is WALL], after.root)
    unchanged = {key: area for key, area in nearby.items() if key not in new}
    old, new = old | unchanged, new | unchanged
    wanted = {*added, *removed, *changed, *nearby}
    old_sizes, new_sizes = _sizes(before, old, wanted), _sizes(after, new, wanted)
    for key in nearby:
        if key in old_sizes and old_sizes[key] != new_sizes[key]:
            changed.setdefault(key, [])

    def describe(key: str, entry: Version) -> Object:
        described: Object = {"key": key or None, "kind": entry.kind.name}
        if entry.kind is AREA:
            described["name"] = given_name(entry.element)
            described["size_m2"] = {"before": old_sizes.get(key), "after": new_sizes.get(key)}
        return described

    return {
        "added": [describe(key, new[key]) for key in added],
        "removed": [describe(key, old[key]) for key in removed],
        "changed": [{**describe(key, new[key]), "members": m} for key, m in changed.items()],
    }


def _areas_at(walls: Sequence[Version], root: Object) -> _Side:
    found = {}
    for design in designs_in(PROJECT, root):
        if here := [wall.element for wall in walls if wall.parent == design["key"]]:
            for area in areas_at(design, here):
                found[area["key"]] = Version(design["key"], "areas", area)
    return found


def _sizes(revision: Revision, side: _Side, keys: Container[str]) -> dict[str, float]:
    areas = [entry for key, entry in side.items() if entry.kind is AREA and key in keys]
    sizes: dict[str, float] = {}
    for design in designs_in(PROJECT, revision.root):
        if here := [area.element for area in areas if area.parent == design["key"]]:
            sizes |= revision.sizes(design, here)
    return sizes


def _is_in(entries: _Side, key: str, entry: Version) -> bool:
    return key in entries and entries[key].kind is entry.kind


def _outermost(these: _Side, those: _Side) -> list[str]:
    only_here = {key: entry for key, entry in these.items() if not _is_in(those, key, entry)}
    return [key for key, entry in only_here.items() if entry.parent not in only_here]


def _changed_members(before: _Side, after: _Side, key: str) -> list[str]:
    old, new = before[key], after[key]
    if new.kind is OPENING:
        old = _where_it_stood(before, after, key)
    members = [
        name
        for name in {**old.element, **new.element}
        if name not in new.kind.lists
        and not same(old.element.get(name, ABSENT), new.element.get(name, ABSENT))
    ]
    return members if old.parent == new.parent else [*members, "parent"]


def _where_it_stood(before: _Side, after: _Side, key: str) -> Version:
    """The opening as it was, but in the terms of its wall now if only that wall has changed."""
    old, new = before[key], after[key]
    was = line_of(wall.element) if (wall := before.get(old.parent)) else None
    line = line_of(wall.element) if (wall := after.get(new.parent)) else None
    first, last = old.element.get("t"), new.element.get("t")
    if not (was and line and is_number(first) and is_number(last)):
        return old
    if old.parent == new.parent:
        moved = abs(standing(first, was, line) - line.distance_at(last))
    else:
        moved = dist(was.point_at(first), line.point_at(last))
    if moved > TOLERANCE:
        return old
    is_turned = old.parent != new.parent and was.along(line.b) < was.along(line.a)
    element = reversed_opening(old.element) if is_turned else old.element
    return Version(new.parent, new.list, element | {"t": last})
