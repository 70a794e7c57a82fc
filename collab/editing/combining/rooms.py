"""Keeps what one side decided of the areas: those that it added, named or joined to another."""

from collections.abc import Mapping
from statistics import median

from collab.editing.combining.sides import Sides
from collab.editing.state.draft import Draft
from collab.editing.state.events import Change
from collab.geometry.points import box_of, signed_size
from collab.geometry.shapes import overlap, solid
from collab.joints.lines import touch
from collab.plan.kinds import AREA, PROJECT, designs_in
from collab.plan.lenient import NAMING, given_name
from collab.plan.rooms.reading import read_ring, write_points
from collab.plan.values import Object
from collab.plan.wall_lines import line_of

_BESIDE = 50.0
"""In cm. A wall this near to a room's outline is taken for one of the room's."""


def areas_of(root: Object) -> dict[str, Object]:
    return {area["key"]: area for design in designs_in(PROJECT, root) for area in design["areas"]}


def given_up(sides: Sides) -> set[str]:
    """The areas that the edit has removed, unless the head has given them another name since."""
    base, edit, head = sides
    return {
        key
        for key in edit.edited()
        if (then := base.version(key)) and then.kind is AREA and not edit.home(key)
        if (now := head.version(key)) and given_name(now.element) == given_name(then.element)
    }


def offer_new_areas(draft: Draft, design: Object, known: Mapping[str, Object]) -> None:
    """Add to the draft those of the design's areas that the base (`known`) does not have.

    When the areas are settled, each is matched to a room that it fits, or else removed.
    """
    document = draft.document
    new = [a for a in design["areas"] if a["key"] not in known and a["key"] not in document]
    moves = [
        (old, now)
        for wall in (design["walls"] if new else ())
        if (old := line_of(wall)) and (version := document.version(wall["key"]))
        if (now := line_of(version.element))
    ]
    for area in new:
        if ring := read_ring(area):
            box = box_of(ring, _BESIDE)
            near = [(old.a, now.a) for old, now in moves if touch(old.box, box)]
            dx, dy = (median([b[n] - a[n] for a, b in near] or [0]) for n in (0, 1))
            if dx or dy:  # The other side has moved that whole part of the house.
                area = {**area, "poly": write_points((x + dx, y + dy) for x, y in ring)}
        end = len(document.element(design["key"])["areas"])
        draft.apply(Change("insert", design["key"], ("areas", end), area, None))


def pass_on_names(draft: Draft, design: Object, known: Mapping[str, Object]) -> list[str]:
    """If a newly named area did not survive settling, give its name to the room in its place.

    A room that has a name keeps it. Returns the areas whose new names are lost.
    """
    document, lost = draft.document, []
    for area in design["areas"]:
        key, name = area["key"], given_name(area)
        is_new_name = name and not (key in known and given_name(known[key]) == name)
        if key in document or not is_new_name or not (ring := read_ring(area)):
            continue
        rooms = document.element(design["key"])["areas"]
        place, half = solid(ring), abs(signed_size(ring)) / 2
        heirs = [each for each in rooms if overlap(place, solid(read_ring(each))) > half]
        # The smallest, as an island lies within the outline of the room around it.
        heir = min(heirs, key=lambda each: abs(signed_size(read_ring(each))), default=None)
        if heir and not given_name(heir):
            draft.write(heir["key"], {member: area[member] for member in NAMING if member in area})
        elif not heir or given_name(heir) != name:
            lost.append(key)
    return lost
