"""Walls, openings and rooms, recognised in the lines of a drawing's wall layers.

1. `swings` finds the doors' arcs and leaves, which are evidence and never walls.
2. `pairing` makes a strip of each two parallel faces, and of each line that has no partner.
3. `openings` bridges the gaps that are doors and windows.
4. `fittings` adds the doors and windows that stand in no gap.
5. `joining` lines the strips up, and draws their ends on until the centre lines meet.
6. `slivers` leaves out stray lines.
"""

from collab.formats.cad import layers
from collab.formats.cad.flattening import Segment
from collab.formats.cad.recognition.fittings import fit
from collab.formats.cad.recognition.joining import join
from collab.formats.cad.recognition.naming import name_rooms
from collab.formats.cad.recognition.openings import bridge
from collab.formats.cad.recognition.pairing import strips_of
from collab.formats.cad.recognition.slivers import without_slivers
from collab.formats.cad.recognition.strips import SINGLE_THICKNESS, Strip, TooDense
from collab.formats.cad.recognition.swings import find_swings
from collab.formats.cad.recognition.walls import strip_of, wall_of
from collab.plan.blank import WALL_HEIGHT
from collab.plan.values import Object
from collab.plan.warnings import Warnings

__all__ = ["name_rooms", "recognise"]


def recognise(
    faces: list[Segment], others: list[Segment], standing: list[Object], warnings: Warnings
) -> tuple[list[Object], set[Segment]]:
    """New walls, joined to the `standing` ones, and the segments that they replace."""
    if not faces:
        return [], set()
    fixed: list[Strip] = [strip for wall in standing for strip in strip_of(wall)]
    try:
        swings = find_swings(faces, others)
        of_doors = {segment for swing in swings for segment in swing.segments}
        strips, used = strips_of([face for face in faces if face not in of_doors])
        loose = _evidence(faces, others, used | of_doors)
        bridges, symbols = bridge(strips, fixed, swings, loose)
        fittings, pictures = fit(
            [*strips, *bridges],
            [swing for swing in swings if swing.segments[0] not in symbols],
            [segment for segment in loose if segment not in symbols],
        )
        strips = without_slivers(join([*strips, *bridges, *fittings], fixed))
    except TooDense:
        warnings.add("lines lie too densely to look for walls; `wall-layers` chooses other layers")
        return [], set()
    for strip in strips:
        warnings.add(f"a wall has no height in a drawing, and was given {WALL_HEIGHT} cm")
        if strip.single:
            warnings.add(f"a single line became a wall {SINGLE_THICKNESS} cm thick")
        for opening in strip.openings:
            warnings.add(f"an opening was taken for a {opening.refid}, with a standard height")
    return [wall_of(strip) for strip in strips], used | symbols | pictures


def _evidence(faces: list[Segment], others: list[Segment], used: set[Segment]) -> list[Segment]:
    """Lines that may picture an opening: where layers are named for openings, only theirs."""
    named = [each for each in others if layers.names_openings(each.pen.layer)]
    others = named or [each for each in others if not layers.names_annotations(each.pen.layer)]
    return [each for each in (*faces, *others) if each not in used]
