"""DXF JSON: a drawing's layers, entities and blocks as one JSON object, in millimetres.

Two forms are read: the specification's, in which every entity has a `Type`, and the one that
jww-parser's `toDxf()` really writes, in which none has. The first is written.
"""

import math
from collections.abc import Iterator
from typing import Any

import msgspec
from msgspec.structs import replace

from collab.errors import BadFile, TooLarge
from collab.formats.base import Exported, Imported, Options
from collab.formats.cad import entities as cad
from collab.formats.cad import line_styles, text_codes
from collab.formats.cad.entities import Drawing, Entity
from collab.formats.cad.export_notes import DimensionNote, DrawingNote, Note
from collab.formats.cad.fills import solid_ring
from collab.formats.cad.flattening import most_elements
from collab.formats.cad.reading import to_plan
from collab.formats.cad.writing import dimension_parts, to_drawing
from collab.formats.source import Source
from collab.plan.revision import Revision
from collab.plan.values import Json, Object, shorten, show
from collab.plan.warnings import Warnings

# Without `Type`, the first of these members that an entity has tells what it is.
_TELLTALES = {"BlockName": "INSERT", "Content": "TEXT", "MajorAxisX": "ELLIPSE"}
_TELLTALES |= {"StartAngle": "ARC", "Radius": "CIRCLE", "X3": "SOLID", "X1": "LINE"}
_TELLTALES |= {"Vertices": "LWPOLYLINE", "X": "POINT"}
_TYPES = {*_TELLTALES.values(), "MTEXT"}


def recognise(source: Source) -> bool:
    value = None if source.is_binary else source.json
    return isinstance(value, dict) and ("Entities" in value or {"Layers", "Blocks"} <= value.keys())


def read(source: Source, options: Options) -> Imported:
    if not recognise(source):
        raise BadFile("line 1 does not start DXF JSON, which is an object with Entities")
    root, warnings = source.json, Warnings()
    drawing = Drawing(unit="mm", note=_or_none(root.get("Collab"), DrawingNote))
    if type(root.get("Entities")) is list and len(root["Entities"]) > most_elements(options.limits):
        raise TooLarge(f"a drawing may have at most {most_elements(options.limits)} entities")
    for place, value in _objects(root, "Layers", ""):
        given = {"Color": line_styles.INK, "Frozen": False, "Locked": False, **value}
        layer = _convert(given, cad.Layer, place)
        layer.name = text_codes.decoded(layer.name)
        drawing.layers[layer.name.lower()] = layer
    for place, value in _objects(root, "Blocks", ""):
        block = _convert({**value, "Entities": []}, cad.Block, place)
        block.entities = list(_entities(value, place, warnings))
        drawing.blocks[block.name.lower()] = block
    drawing.entities = list(_entities(root, "", warnings))
    if root.get("Entities") and not drawing.entities:
        raise BadFile(f"no entity can be read: {warnings.lines()[0]}")
    return to_plan(drawing, options, warnings)


def write(revision: Revision, options: Options) -> Exported:
    warnings = Warnings()
    drawing = to_drawing(revision.state, options, "mm", warnings)
    layers = [replace(v, color=abs(v.color), frozen=v.hidden) for v in drawing.layers.values()]
    blocks = [replace(b, entities=_expressible(b.entities)) for b in drawing.blocks.values()]
    root = {"Layers": layers, "Entities": _expressible(drawing.entities), "Blocks": blocks}
    return Exported(msgspec.json.encode({**root, "Collab": drawing.note}), warnings.lines())


def _objects(owner: Object, name: str, within: str) -> Iterator[tuple[str, Object]]:
    values = [] if owner.get(name) is None else owner[name]
    if not isinstance(values, list):
        raise BadFile(f"{within}/{name} must be an array, not {show(values)}")
    for index, value in enumerate(values):
        if not isinstance(value, dict):
            raise BadFile(f"{within}/{name}/{index} must be an object, not {show(value)}")
        yield f"{within}/{name}/{index}", {k: v for k, v in value.items() if v is not None}


def _convert(value: Json, kind: Any, place: str) -> Any:
    try:
        return msgspec.convert(value, kind, strict=False)
    except msgspec.ValidationError as error:
        raise BadFile(f"{place}: {shorten(str(error), 120)}") from None


def _or_none(note: Json, kind: Any) -> Any:
    try:
        return None if note is None else msgspec.convert(note, kind, strict=False)
    except msgspec.ValidationError:
        return None


def _entities(owner: Object, within: str, warnings: Warnings) -> Iterator[Entity]:
    for place, value in _objects(owner, "Entities", within):
        told = next((kind for member, kind in _TELLTALES.items() if member in value), "")
        kind = shorten(str(value.get("Type", told)).strip().upper())
        kind = "LWPOLYLINE" if kind == "POLYLINE" else kind
        if kind not in _TYPES:
            warnings.add(f"an entity of unknown type {show(kind)} was dropped", place)
            continue
        defaults = {"Layer": "0", "Closed": False, "StartParam": 0, "EndParam": math.tau}
        defaults |= {"X4": value.get("X3"), "Y4": value.get("Y3")}
        try:
            entity = _convert({**defaults, **value, "Type": kind, "Collab": None}, Entity, place)
        except BadFile as error:
            warnings.add(f"a damaged {kind} was dropped", error.detail)
            continue
        entity.layer = text_codes.decoded(entity.layer)
        entity.collab = _or_none(value.get("Collab"), Note)
        yield _normalised(entity, typed="Type" in value)


def _normalised(entity: Entity, typed: bool) -> Entity:
    """In the conventions of DXF itself."""
    if isinstance(entity, cad.Arc):
        start, end = entity.start_angle, entity.end_angle
        if not typed and end < start:
            start, end = end, start
        if not (0 <= start <= 360 and 0 <= end <= 360):
            start, end = (0, 360) if end - start >= 360 - 1e-6 else (start % 360, end % 360)
        return replace(entity, start_angle=start, end_angle=end)
    if isinstance(entity, cad.Ellipse) and not typed and entity.end_param < entity.start_param:
        return replace(entity, start_param=entity.end_param, end_param=entity.start_param)
    if isinstance(entity, cad.Solid) and len(ring := solid_ring(entity.points)) == 4:
        return entity.through([ring[0], ring[1], ring[3], ring[2]])
    if isinstance(entity, cad.Text | cad.MText) and entity.anchor:
        return cad.placed(entity, shift=text_codes.to_anchor(entity))
    return entity


def _expressible(entities: list[Entity]) -> list[Entity]:
    """The format has no dimensions or hatches, and places a text by its start."""
    found: list[Entity] = []
    for entity in entities:
        if isinstance(entity, cad.Dimension):
            line, *details = dimension_parts(entity)
            found += [
                replace(line, collab=entity.collab or DimensionNote()),
                *_expressible(details),
            ]
        elif isinstance(entity, cad.Hatch):
            ring = cad.Polyline(layer=entity.layer, color=entity.color, closed=True, vertices=[])
            found += [replace(ring, vertices=loop) for loop in entity.loops]
        elif isinstance(entity, cad.Text | cad.MText) and entity.anchor:
            found.append(cad.placed(entity, shift=-text_codes.to_anchor(entity)))
        else:
            found.append(entity)
    return found
