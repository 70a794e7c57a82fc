"""What a plan has no place for, kept in `dxf` members and brought back on export.

A project has `layers`, `blocks` and, if the drawing was moved, its `origin`. A design has
`entities`: circles, inserts and all else that became something simpler. An element has its `layer`,
and either `entity`, an index into those, or a line's own `color` and `line_type`.

Users may write anything there, so whatever does not fit is ignored.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import msgspec
from msgspec.structs import replace

from collab.errors import BadFile, TooLarge
from collab.formats.cad import entities as cad
from collab.formats.cad.entities import Drawing, Entity
from collab.formats.cad.export_notes import Offset
from collab.formats.cad.flattening import Flattener, Mark
from collab.formats.cad.plan_elements import LISTS, element_of, shows
from collab.formats.parsing import parse_kept
from collab.formats.sketch import members
from collab.limits import Limits
from collab.plan.values import Json, Object
from collab.plan.warnings import Warnings

MEMBER = "dxf"


def keep(design: Object, entity: Entity, marks: list[Mark], whole: bool) -> None:
    """Add the marks to the design; the entity is kept with them if they are the `whole` of it."""
    link: Object = {}
    if isinstance(entity, cad.Line) and marks and not (entity.z1 or entity.z2):
        link = {"color": entity.color, "line_type": entity.line_type}
        link = {name: value for name, value in link.items() if value is not None}
    elif whole:
        entities = design.setdefault(MEMBER, {"entities": []})["entities"]
        link = {"entity": len(entities)}
        entities.append(_as_json(replace(entity, collab=None)))
    for mark in marks:
        name, element = element_of(mark)
        design[name].append({**element, MEMBER: {"layer": mark.pen.layer, **link}})


def project_member(drawing: Drawing, kept: Iterable[Entity], origin: complex) -> Object:
    member = {
        "layers": _as_json(list(drawing.layers.values())),
        "blocks": _as_json(list(blocks_used(kept, drawing.blocks).values())),
    }
    return {**member, "origin": [origin.real, origin.imag]} if origin else member


def blocks_used(entities: Iterable[Entity], blocks: dict[str, cad.Block]) -> dict[str, cad.Block]:
    used: dict[str, cad.Block] = {}
    waiting = list(entities)
    for entity in waiting:
        name = entity.block_name.lower() if isinstance(entity, cad.Insert) else None
        if name in blocks and name not in used:
            used[name] = blocks[name]
            waiting += blocks[name].entities
    return used


def layer_of(element: Object) -> str:
    return members.text(members.child(element, MEMBER), "layer")


class Originals:
    def __init__(self, project: Object, limits: Limits) -> None:
        member = members.child(project, MEMBER)
        self.origin = complex(*parse_kept(member.get("origin"), tuple[Offset, Offset]) or (0, 0))
        self.layers: dict[str, cad.Layer] = _by_name(member.get("layers"), cad.Layer)
        self.blocks = _by_name(member.get("blocks"), cad.Block)
        self._flattener = Flattener(Drawing([], self.layers, self.blocks), limits, Warnings())

    def unedited(self, design: Object) -> tuple[list[Entity], dict[str, list[Object]]]:
        """The kept entities whose elements are still as imported, and all other elements."""
        made: defaultdict[int, list[tuple[str, Object]]] = defaultdict(list)
        for name in LISTS:
            for element in members.children(design, name):
                if type(index := members.child(element, MEMBER).get("entity")) is int:
                    made[index].append((name, element))
        entities, covered = [], set[int]()
        for index, entity in _valid(members.child(design, MEMBER).get("entities"), Entity).items():
            try:
                self._flattener.reserve([entity])
                marks = list(filter(shows, self._flattener.marks(entity)))
            except (BadFile, TooLarge):
                break
            if _same(marks, made[index]):
                entities.append(replace(entity, collab=None))
                covered.update(id(element) for _, element in made[index])
        return entities, {
            name: [each for each in members.children(design, name) if id(each) not in covered]
            for name in LISTS
        }


def _same(marks: list[Mark], elements: list[tuple[str, Object]]) -> bool:
    expected = sorted(
        ((m.pen.layer, *element_of(m)) for m in marks), key=lambda e: LISTS.index(e[1])
    )
    return len(expected) == len(elements) and all(
        (name, layer) == (found, layer_of(element))
        and all(element.get(member) == value for member, value in made.items())
        for (layer, name, made), (found, element) in zip(expected, elements, strict=True)
    )


def _as_json(value: object) -> Json:
    return msgspec.json.decode(msgspec.json.encode(value))


def _valid(values: Json, kind: Any) -> dict[int, Any]:
    listed = enumerate(values if isinstance(values, list) else ())
    return {index: found for index, value in listed if (found := parse_kept(value, kind))}


def _by_name(values: Json, kind: Any) -> dict[str, Any]:
    return {each.name.lower(): each for each in _valid(values, kind).values()}
