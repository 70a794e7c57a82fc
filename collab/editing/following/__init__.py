"""What follows from a change of walls: the rooms, and the elements that keep their place by them.

A new follower is one module, and one line in `FOLLOWERS`. Actions, drags, late patches, undo and
merges all go through that table.
"""

from collections.abc import Collection, Container, Iterable, Mapping

from collab.editing.following import captions, dimensions, furniture, openings, roofs, surfaces
from collab.editing.following.follower import Follower, Move, When
from collab.editing.state.draft import Draft
from collab.editing.state.events import Change
from collab.editing.state.reconcile import realise
from collab.editing.state.sides import Current, Rewound, Side, Variant
from collab.editing.state.versions import Version, Versions, by_element, rewound
from collab.joints.lines import Line
from collab.joints.scene import End, Scene
from collab.plan.kinds import WALL, new_key
from collab.plan.wall_lines import line_members, line_of
from collab.plan.wall_parts import return_wall

_FACES = ("thickness", "balance")

FOLLOWERS = (
    openings.FOLLOWER,
    dimensions.FOLLOWER,
    furniture.FOLLOWER,
    roofs.FOLLOWER,
    surfaces.FOLLOWER,
    captions.FOLLOWER,
)


def follower_of(version: Version) -> Follower | None:
    for follower in FOLLOWERS:
        if follower.kind is version.kind and follower.takes(version.element):
            return follower
    return None


def walls_by_design(keys: Iterable[str], *sides: Side) -> dict[str, list[str]]:
    """Those of the keys that name a wall on one of the sides."""
    found: dict[str, dict[str, None]] = {}
    for key in keys:
        for side in sides:
            if (home := side.home(key)) and home[1] == "walls":
                found.setdefault(home[0], {})[key] = None
    return {design: list(walls) for design, walls in found.items()}


def followed(move: Move, walls: Collection[str], when: Container[When]) -> Versions:
    """The elements that follow these walls, in their new places."""
    found: Versions = {}
    for follower in FOLLOWERS:
        for key in follower.reach(move, walls) if follower.when in when else ():
            if (version := move.before.version(key)) and follower.takes(version.element):
                if (placed := follower.place(move, version)) is not version:
                    found[key] = placed
    return found


def move_walls(
    draft: Draft,
    design: str,
    scene: Scene,
    lines: Mapping[str, Line],
    *,
    returns: Mapping[str, tuple[Line, End]] = {},
    carry: bool = False,
) -> None:
    """Give walls new lines, and move their followers. `scene` is the design before the move.

    `returns` are walls to add, as `Solver.returns` has them.
    """
    before, walls = Current(draft, {design: scene}), Versions()
    for key, line in lines.items():
        if members := line_members((wall := before[key]).element, line):
            walls[key] = wall.with_members(members)
    for key, (line, model) in returns.items():
        key = new_key(WALL, draft.document) if key in draft.document else key
        made = return_wall(before[model.wall].element, model.tip, line) | {"key": key}
        walls[key] = Version(design, "walls", made)
    after, when = Variant(before, walls), (When.ACTION, When.CARRY) if carry else (When.ACTION,)
    after = after.changed(followed(Move(design, before, after), walls, when))
    draft.solved.update(walls)
    draft.written.update(after.versions)
    realise(draft, after)


def follow_faces(draft: Draft, start: int) -> None:
    """Move the followers of walls whose thickness or balance `draft.changes[start:]` changed."""
    if not any(change.path[0] in _FACES for change in draft.changes[start:]):
        return
    now, changes, old_faces = Current(draft), by_element(draft.changes[start:]), Versions()
    for walls in walls_by_design(changes, now).values():
        for key in walls:
            then = rewound(wall := now[key], changes[key])
            # A wall whose ends were swapped needs another balance to keep the same faces.
            if then and not _is_reversed(line_of(then.element), line_of(wall.element)):
                old_faces[key] = wall.with_members({n: then.element.get(n) for n in _FACES})
    before, placed = Variant(now, old_faces), Versions()
    for design, walls in walls_by_design(old_faces, now).items():
        found = followed(Move(design, before, now), walls, (When.ACTION,))
        placed |= {key: version for key, version in found.items() if key not in changes}
    draft.written.update(placed)
    realise(draft, Variant(now, placed))


def _is_reversed(old: Line | None, new: Line | None) -> bool:
    return bool(old and new and old.along(new.b) < old.along(new.a))


def follow_edit(draft: Draft, start: int, when: Container[When] = (When.EDIT, When.ROOMS)) -> None:
    """Move what follows any edit of walls, given the index of the edit's first change.

    An element that the edit itself has put somewhere stays there.
    """
    now, changes = Current(draft), by_element(draft.changes[start:])
    for key in draft.rewound.keys() & changes.keys():
        if (home := now.home(key)) and home[1] == "areas":
            # A drag has rewound the area's members but not its outline, so ignore the outline.
            changes[key].insert(0, Change("replace", key, ("poly",), [], []))
    before, placed = Rewound(now, changes), Versions()
    for design, keys in walls_by_design(changes, before, now).items():
        for key, version in followed(Move(design, before, now), keys, when).items():
            follower = follower_of(before[key])
            assert follower
            assert version
            names = [name for place in follower.places for name in place]
            is_put = any(change.path[0] in names for change in changes.get(key, ()))
            if (current := now.version(key)) and (key in draft.written or not is_put):
                placed[key] = current.with_members({name: version.element[name] for name in names})
    draft.written.update(placed)
    realise(draft, Variant(now, placed))
