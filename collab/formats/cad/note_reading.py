"""Reading our own exports: entities with notes become the elements that they were made from."""

from collections.abc import Iterable

import msgspec

from collab.formats.cad import entities as cad
from collab.formats.cad import export_notes as notes
from collab.formats.cad import plan_elements, text_codes
from collab.formats.cad.entities import Entity
from collab.formats.cad.originals import MEMBER
from collab.formats.planar import path_length
from collab.formats.sketch.shapes import Point
from collab.geometry.wall import CURVE_STEPS
from collab.plan.blank import new_wall
from collab.plan.schema import SANE
from collab.plan.values import Object

_DIGITS = 7
"""Enough that wall ends which met, or just did not, still do."""


def checksums(entities: list[Entity]) -> tuple[notes.Checksum, notes.Checksum]:
    """Sums over what shows the walls, and the areas, which an edit in CAD changes."""
    walls = (e for e in entities if _pictures_wall(e) or isinstance(e.collab, notes.WallNote))
    return _checksum(walls), _checksum(e for e in entities if isinstance(e.collab, notes.AreaNote))


def matches(found: notes.Checksum, noted: notes.Checksum) -> bool:
    return all(abs(ours - theirs) < 0.5 for ours, theirs in zip(found, noted, strict=True))


def restore(design: Object, entities: list[Entity], walls_intact: bool) -> list[Entity]:
    """Add what the notes describe to the design, and return the entities that are left.

    Where the walls were edited in CAD, their notes are stale and their outlines are left.
    """
    left, names = [], []
    for entity in entities:
        note = entity.collab
        if isinstance(note, notes.NameNote) and isinstance(entity, cad.Lettering):
            names.append((note.was, entity))
        elif isinstance(note, notes.DrawnNote):
            left += [entity] if _pictures_wall(entity) and not walls_intact else []
        elif isinstance(note, notes.WallNote) and note.thickness and not walls_intact:
            continue
        elif found := _element(entity):
            design[found[0]].append(found[1])
        else:
            left.append(entity)
    _rename([*design["areas"], *design["surfaces"]], names)
    return left


def _pictures_wall(entity: Entity) -> bool:
    return isinstance(entity.collab, notes.DrawnNote) and entity.collab.of != "other"


def _checksum(entities: Iterable[Entity]) -> notes.Checksum:
    paths = list(map(cad.corners, entities))
    length, total = sum(map(path_length, paths), 0.0), sum(map(sum, paths), 0j)
    return round(length, 3), round(total.real, 3), round(total.imag, 3)


def _in_plan(entity: Entity) -> list[Point]:
    points = [corner.conjugate() / 10 for corner in cad.corners(entity)]
    return points if all(map(plan_elements.is_sane, points)) else []


def _element(entity: Entity) -> tuple[str, Object] | None:
    if (note := entity.collab) is None:
        return None
    points = _in_plan(entity)
    if isinstance(note, notes.WallNote) and len(points) in (2, CURVE_STEPS + 1):
        return "walls", _wall(note, points)
    if isinstance(note, notes.AreaNote) and len(points) >= 3:
        return "areas", {**_members(note), "poly": [plan_elements.xy(p, _DIGITS) for p in points]}
    if isinstance(note, notes.SurfaceNote) and len(points) >= 3:
        heights = note.heights if len(note.heights) == len(points) else [0.0] * len(points)
        poly = [{**plan_elements.xy(p), "z": z} for p, z in zip(points, heights, strict=True)]
        return "surfaces", {**_members(note), "poly": poly}
    if isinstance(note, notes.ItemNote) and isinstance(entity, cad.Insert) and points:
        return "items", {
            **_members(note),
            **plan_elements.xy(points[0]),
            "width": min(note.width * abs(entity.scale_x), SANE),
            "height": min(note.height * abs(entity.scale_y), SANE),
            "rotation": -entity.rotation % 360,
            "mirrored": [int(entity.scale_x < 0), int(entity.scale_y < 0)],
        }
    if isinstance(note, notes.DimensionNote) and len(points) == 2:
        return "dimensions", plan_elements.dimension(*points)
    return None


def _members(note: msgspec.Struct) -> Object:
    found: Object = msgspec.to_builtins(note)
    return {name: value for name, value in found.items() if name not in ("is", "heights")}


def _wall(note: notes.WallNote, points: list[Point]) -> Object:
    a, b = points[0], points[-1]
    wall = new_wall(plan_elements.xy(a, _DIGITS), plan_elements.xy(b, _DIGITS), note.thickness)
    wall["az"] = {"z": note.heights[0], "h": max(note.heights[:2])}
    wall["bz"] = {"z": note.heights[2], "h": max(note.heights[2:])}
    wall["balance"] = note.balance
    wall["openings"] = [_members(opening) for opening in note.openings]
    for opening in wall["openings"]:
        flips = opening.pop("mirrored", (0, 0))
        opening.update({"mirrored": list(flips)} if opening["type"] == "door" else {})
    control = 2 * points[len(points) // 2] - (a + b) / 2
    if len(points) > 2 and plan_elements.is_sane(control):
        wall["c"] = plan_elements.xy(control, _DIGITS)
    return {**wall, MEMBER: {"layer": note.layer}} if note.layer else wall


def _rename(regions: list[Object], names: list[tuple[str, cad.Text | cad.MText]]) -> None:
    named: dict[str, list[tuple[Point, Object]]] = {}
    for region in regions:
        middle = sum(complex(p["x"], p["y"]) for p in region["poly"]) / len(region["poly"])
        name = region.get("customName") or region.get("name", "")
        named.setdefault(name, []).append((middle, region))
    for was, caption in names:
        if (now := text_codes.plain(caption)) != was and named.get(was):
            at = complex(caption.x, -caption.y) / 10
            min(named[was][:1000], key=lambda each: abs(each[0] - at))[1]["customName"] = now
