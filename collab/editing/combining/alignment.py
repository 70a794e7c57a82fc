"""Writes the walls of all three sides with the same parts and directions, and back again.

A wall that was split, joined to the next or reversed is the same stretch of wall. Once the sides
agree on how each stretch is written, comparing their members compares places.
"""

from collections.abc import Iterable
from typing import NamedTuple

from collab.editing.combining.cuts import Run, cuts_of, sliced, stretch_keys, united
from collab.editing.combining.sides import Conflicts, Sides
from collab.editing.combining.work import changed_members, has_own_work
from collab.editing.following import follower_of, walls_by_design
from collab.editing.state.reconcile import contents
from collab.editing.state.sides import Side, Variant
from collab.editing.state.versions import Version, Versions
from collab.joints.parts import Part, parts_of, was_reversed
from collab.plan.kinds import WALL, wall_of
from collab.plan.values import Object
from collab.plan.wall_lines import LINE_MEMBERS
from collab.plan.wall_parts import IDENTIFYING, reversed_wall, with_part

_BASE, _EDIT, _HEAD = range(3)
_ENDS = (*LINE_MEMBERS, "az", "bz", *WALL.lists)


class _Join(NamedTuple):
    """One side has joined several of the base's walls into one."""

    side: int
    wall: str
    parts: list[str]
    """The walls that it absorbed, those furthest from it first."""


class Alignment:
    def __init__(self, sides: Sides, edited: Iterable[str]) -> None:
        self.sides = self.given = sides
        self.changed: Versions = {}
        """The head's version of each element that alignment rewrote on any side."""
        self.origins: dict[str, str] = {}
        """By the key of each part of a split wall, the key that the base has for the whole."""
        self._reversed: set[str] = set()
        self._joins: list[_Join] = []
        self._pending: tuple[Versions, Versions, Versions] = {}, {}, {}
        for design, walls in self._walls_concerned(edited).items():
            for step in (self._align_direction, self._split_joined, self._split_alike):
                for key in walls:
                    if self.sides.base.scene(design).get(key):
                        step(design, key)
                self._commit()
                walls = [*dict.fromkeys(walls + [k for join in self._joins for k in join.parts])]

    def restored(self, result: Variant, conflicts: Conflicts) -> Variant:
        """The result, with the joins and reversals that alignment took out made again."""
        if not self.changed:
            return result
        for join in self._joins:
            for part in join.parts:
                result = result.changed(self._rejoined(join, part, result, conflicts))
        turned: Versions = {}
        for key in filter(result.version, self._reversed):
            turned |= _versions(result[key].parent, reversed_wall(result.whole(key)))
        result = result.changed(turned)
        sides = self.given.edit, self.given.head
        return result.changed({k: _snapped(result.version(k), k, sides) for k in self.changed})

    def _walls_concerned(self, edited: Iterable[str]) -> dict[str, list[str]]:
        """The edit's own walls, and those that its work rests on if the head has changed them."""
        base, edit, head = self.sides
        keys = [wall_of(key, side.home(key)) for key in edited for side in (base, edit)]
        found, rested_on = walls_by_design(keys, base, edit), list[str]()
        for design, walls in found.items():
            old, own = base.scene(design), edit.scene(design)
            placed = [key for key in walls if own.get(key) != old.get(key)]
            rested_on += (j.host for key in placed for side in (old, own) for j in side.joints(key))
        if any(_follows_walls(edit.version(key)) for key in keys):
            rested_on += sorted(base.edited() | head.edited())  # Its walls may be far away.
        for design, walls in walls_by_design(rested_on, base).items():
            old, now = base.scene(design), head.scene(design)
            found.setdefault(design, []).extend(k for k in walls if now.get(k) != old.get(k))
        for design, walls in found.items():
            # One that the head lacks may have become part of its neighbour.
            gone = [key for key in walls if not head.home(key)]
            neighbours = (joint.host for key in gone for joint in base.scene(design).joints(key))
            found[design] = [*dict.fromkeys((*walls, *neighbours))]
        return found

    def _align_direction(self, design: str, key: str) -> None:
        for index in (_EDIT, _HEAD):
            scene = self.sides[index].scene(design)
            if scene.get(key) and was_reversed(self.sides.base.scene(design), scene, key):
                self._write(index, design, [key], [reversed_wall(self.sides[index].whole(key))])
                self._reversed.add(key)

    def _split_joined(self, design: str, key: str) -> None:
        """Where one side has joined this wall with the next, split it again as the base has it."""
        base = self.sides.base
        for index in (_EDIT, _HEAD):
            side = self.sides[index]
            if not (line := side.scene(design).get(key)) or line == base.scene(design)[key]:
                continue
            if len(parts := parts_of(side.scene(design), base.scene(design), key)) == 1:
                continue
            run = Run(side, design, [Part(key, line)], [])
            walls = sliced(run, cuts_of(base, design, parts, line), line)
            for number, (part, wall) in enumerate(zip(parts, walls, strict=True)):
                if wall and part.key != key and not part.is_gap:
                    wall = reversed_wall(wall) if part.is_reversed else wall
                    wall = base[part.key].element | {n: wall[n] for n in _ENDS if n in wall}
                walls[number] = wall and _keyed(wall, part.key, side)
            self._write(index, design, [key], walls)
            keys = [part.key for part in parts]
            at = keys.index(key)
            self._joins.append(_Join(index, key, keys[:at] + keys[:at:-1]))

    def _split_alike(self, design: str, key: str) -> None:
        """Cut the wall on all sides wherever one of them has cut it."""
        base = self.sides.base.scene(design)
        runs = []
        for side in self.sides:
            line = side.scene(design).get(key)
            is_changed = line and line != base[key]
            parts = parts_of(base, side.scene(design), key) if is_changed else []
            parts = parts or ([Part(key, line)] if line else [])
            runs.append(Run(side, design, parts, cuts_of(side, design, parts, base[key])))
        cuts = united(runs[_HEAD].cuts, runs[_EDIT].cuts)
        if not cuts or not (keys := stretch_keys(runs[::-1], cuts)):
            return
        for index, run in enumerate(runs):
            walls = sliced(run, cuts, base[key]) if run.parts else [None] * len(keys)
            walls = [w and _keyed(w, k, run.side) for k, w in zip(keys, walls, strict=True)]
            self._write(index, design, [part.key for part in run.parts], walls)
            self._reversed.update(part.key for part in run.parts if part.is_reversed)
        self.origins.update(dict.fromkeys(keys, key))

    def _write(self, index: int, design: str, old: list[str], new: Iterable[Object | None]) -> None:
        pending, side = self._pending[index], self.sides[index]
        for key in filter(side.home, old):
            pending |= dict.fromkeys(_versions(design, side.whole(key)))
        for wall in filter(None, new):
            pending |= _versions(design, wall)

    def _commit(self) -> None:
        if not (keys := [key for pending in self._pending for key in pending]):
            return
        # Rounding errors from splitting and reversing must not count as changes.
        base = {k: _snapped(v, k, self.sides[1:]) for k, v in self._pending[_BASE].items()}
        aligned: list[Side] = [Variant(self.sides.base, base)]
        for side, pending in zip(self.sides[1:], self._pending[1:], strict=True):
            snapped = {key: _snapped(version, key, aligned[:1]) for key, version in pending.items()}
            aligned.append(Variant(side, snapped))
        self.sides, self._pending = Sides(*aligned), ({}, {}, {})
        self.changed |= {key: self.sides.head.version(key) for key in keys}

    def _rejoined(self, join: _Join, key: str, result: Variant, conflicts: Conflicts) -> Versions:
        """Join the part `key` to its neighbour again.

        That is a conflict if the other side's change to one of the two would be lost, or would
        spread to the whole wall.
        """
        if not (version := result.version(key)):
            return {}
        base, edit, head = self.sides
        joiner, other = (edit, head) if join.side == _EDIT else (head, edit)
        family = {join.wall, *join.parts} - {key}
        neighbours = [*sorted(family), *(k for k, whole in self.origins.items() if whole in family)]
        part = result.whole(key)
        grown = (with_part(result.whole(k), part) for k in neighbours if result.version(k))
        wall = next(filter(None, grown), None)
        is_built_on = other.version(key) and has_own_work(base, other, joiner, key)
        if not wall or is_built_on or changed_members(base, other, wall["key"]) - {*LINE_MEMBERS}:
            if conflicts.note(key) != (join.side == _EDIT) or not wall:
                return {}
        return {key: None} | _versions(version.parent, wall)


def _follows_walls(version: Version | None) -> bool:
    follower = follower_of(version) if version else None
    return follower is not None and follower.follows_combining


def _versions(design: str, wall: Object) -> Versions:
    found = contents(design, "walls", [wall]).items()
    return {key: Version(*version.home, version.element) for key, version in found if version}


def _keyed(wall: Object, key: str, side: Side) -> Object:
    """The wall with that key, and with the ids that go with the key on that side."""
    own = version.element if (version := side.version(key)) else {"key": key}
    others = {name: value for name, value in wall.items() if name not in IDENTIFYING}
    return others | {name: own[name] for name in IDENTIFYING if name in own}


def _snapped(version: Version | None, key: str, sides: Iterable[Side]) -> Version | None:
    """With the sides' own values, where they differ only by rounding errors."""
    for side in sides:
        if version and (own := side.version(key)) and own.home == version.home:
            version = version.snapped_to(own, 0.002 if version.kind is WALL else 1e-5)
    return version
