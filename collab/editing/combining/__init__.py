"""The one way to combine edits: given a base, what someone made of it, and the head, what should
the head become? Late patches, undo, redo, revert and merge all ask this.

It looks only at the elements that the edit changed, and at their neighbours. In order:

1. If one of the three moved, turned or mirrored a whole design, `frames` does so to the other two.
   `alignment` then splits and reverses their walls until they match.
2. `elements` decides which elements there are, and `members` their values.
3. `walls` places the walls, so that the joints of both sides hold.
4. `followers` places what follows the walls.
5. `alignment` joins and reverses walls again, as one of the sides had them.

Areas are not combined. The caller derives them from the resulting walls.
"""

from typing import NamedTuple

from msgspec.structs import replace

from collab.editing.combining.alignment import Alignment
from collab.editing.combining.elements import merged_elements
from collab.editing.combining.followers import place_followers
from collab.editing.combining.frames import in_one_frame
from collab.editing.combining.sides import Conflicts, Policy, Sides
from collab.editing.combining.walls import place_walls
from collab.editing.state.draft import Draft
from collab.editing.state.reconcile import differences
from collab.editing.state.sides import Current, Side, Variant
from collab.editing.state.versions import Version, Versions
from collab.joints.comparing import Trouble
from collab.plan.values import Object, Path


class Outcome(NamedTuple):
    result: Variant
    """What the head should become."""
    conflicts: dict[str, list[str]]
    troubles: list[Trouble]
    alignment: Alignment


def combine(
    base: Side, edit: Variant, head: Side, policy: Policy, lost: set[tuple[str, Path]] | None = None
) -> Outcome:
    """`edit` is a variant of `base`.

    To combine one edit in several steps, pass the same `lost` set each time: see `Conflicts.lost`.
    """
    given, edited, moved = in_one_frame(base, edit, head)
    conflicts = Conflicts(policy, set() if lost is None else lost)
    alignment = Alignment(given, edited)
    sides, keys = alignment.sides, [*(edited | alignment.changed)]
    result = Variant(head, moved | alignment.changed | merged_elements(sides, keys, conflicts))
    result, troubles = place_walls(sides, keys, result, conflicts)
    result = place_followers(alignment, keys, result, conflicts)
    result = alignment.restored(result, conflicts)
    return Outcome(Variant(head, _positioned(given, result)), conflicts.found, troubles, alignment)


def combine_plans(draft: Draft, base: Object, edit: Object, policy: Policy) -> Outcome:
    """For a base and an edit that are whole plans. The draft is the head, and is not changed."""
    head = Current(draft)
    base_side = Variant(head, differences(draft.document.seal(), base))
    return combine(base_side, Variant(base_side, differences(base, edit)), head, policy)


def _positioned(sides: Sides, result: Variant) -> Versions:
    """Give each element its position in its list, and drop those whose parent is gone.

    An element that the edit added or reordered takes its position from the edit.
    """
    versions: Versions = {}
    for key, version in result.versions.items():
        if not (version and _has_its_parents(result, version)):
            versions[key] = None
            continue
        base, edit, head = (
            found if (found := side.version(key)) and found.home == version.home else None
            for side in sides
        )
        if head and not (base and edit and edit.position and edit.position is not base.position):
            position = head.position
        else:
            position = (edit and edit.position) or (base and base.position) or None
        versions[key] = replace(version, position=position)
    return versions


def _has_its_parents(result: Variant, version: Version) -> bool:
    key = version.parent
    while key and (home := result.home(key)):
        key = home[0]
    return not key
