"""A drawing becomes a plan."""

from bisect import bisect_right
from itertools import chain
from statistics import median

from collab.formats.base import Imported, Options
from collab.formats.cad import entities as cad
from collab.formats.cad import export_notes as notes
from collab.formats.cad import layers, note_reading, originals, units
from collab.formats.cad.entities import Drawing, Entity
from collab.formats.cad.flattening import Flattener, Mark, Segment, Words, points_of, to_drawing
from collab.formats.cad.plan_elements import is_sane, shows
from collab.formats.cad.recognition import name_rooms, recognise
from collab.formats.sketch.shapes import bounds
from collab.plan.blank import new_design, new_floor, new_project
from collab.plan.values import Object
from collab.plan.warnings import Warnings

_FAR_CM = 1_000_000
"""Further out than this, as on a map's grid, browsers lose precision."""

Flattened = list[tuple[Entity, list[Mark]]]


def to_plan(drawing: Drawing, options: Options, warnings: Warnings) -> Imported:
    unit, millimetres = units.choose(drawing.unit, options, warnings)
    reader = _Reader(cad.scaled(drawing, millimetres), options, warnings, unit)
    if note := drawing.note:
        floors = reader.noted_floors(note, millimetres / note.millimetres)
    else:
        floors = [new_floor(0, "Ground floor", [reader.design(0, reader.drawing.entities, None)])]
    reader.layers.report(warnings)
    project = new_project(note.name if note else options.name or "Drawing", floors)
    project[originals.MEMBER] = originals.project_member(reader.drawing, reader.kept, reader.origin)
    return Imported(project, warnings.lines(), reader.derive)


class _Reader:
    def __init__(self, drawing: Drawing, options: Options, warnings: Warnings, unit: str) -> None:
        self.drawing = drawing
        self.layers = layers.WallLayers(options.wall_layers)
        self.kept: list[Entity] = []
        self.origin = 0j
        self.derive = False
        self._limits = options.limits
        self._warnings = warnings
        self._unit = unit
        self._flattener = Flattener(drawing, options.limits, warnings)

    def noted_floors(self, note: notes.DrawingNote, scale: float) -> list[Object]:
        lefts = [floor.left * scale for floor in note.floors[1:]]
        origins = [complex(*floor.origin) * scale for floor in note.floors]
        self.origin = origins[0]
        shares: list[list[Entity]] = [[] for _ in note.floors]
        for entity in self.drawing.entities:
            index = bisect_right(lefts, cad.position(entity).real)
            shares[index].append(cad.placed(entity, shift=-origins[index]))
        return [
            new_floor(i, floor.name, [self.design(i, shares[i], floor)], floor.height, floor.level)
            for i, floor in enumerate(note.floors)
        ]

    def design(self, index: int, entities: list[Entity], note: notes.FloorNote | None) -> Object:
        design = new_design(index + 1, "Design 1")
        walls, areas = note_reading.checksums(entities)
        intact = note is not None and note_reading.matches(walls, note.walls)
        self.derive |= not (intact and note and note_reading.matches(areas, note.areas))
        if note and not intact:
            problem = "the walls changed after export, so they are read from their outlines"
            self._warnings.add(problem, f"floor {index}")
        entities = note_reading.restore(design, entities, intact)
        flattened = self._flatten(entities)
        if not any(design[name] for name in ("walls", "areas", "surfaces", "items")) and not note:
            flattened = self._near_origin(flattened)
        flattened = [each for each in flattened if self._fits(*each)]
        used: set[Segment] = set()
        low, high = bounds(points_of(mark for _, marks in flattened for mark in marks))
        if not intact:
            units.check_size(high - low, self._unit, self._warnings)
        # At the size of a sheet of paper, no pair of lines has a wall's thickness.
        if (
            intact
            or self.layers.given
            or max((high - low).real, (high - low).imag) > units.SHEET_CM
        ):
            used = self._add_walls(design, flattened)
        for entity, marks in flattened:
            left = [mark for mark in marks if mark not in used]
            layer = self.drawing.layers.get(entity.layer.lower())
            whole = len(left) == len(marks) and bool(marks or (layer and layer.hidden))
            originals.keep(design, entity, left, whole)
            self.kept += [entity] * whole
        return design

    def _flatten(self, entities: list[Entity]) -> Flattened:
        self._flattener.reserve(entities)
        return [(each, list(filter(shows, self._flattener.marks(each)))) for each in entities]

    def _near_origin(self, flattened: Flattened) -> Flattened:
        points = list(points_of(marks[0] for _, marks in flattened if marks)) or [0j]
        middle = complex(
            *(round(median(v), -2) for v in zip(*((p.real, p.imag) for p in points), strict=True))
        )
        low, high = bounds(points)
        if abs(middle) <= max(_FAR_CM, 10 * min(abs(high - low), _FAR_CM * 10)):
            return flattened
        self.origin = to_drawing(middle)
        self._warnings.add("the drawing lies far from the origin, so it was moved there")
        self._flattener = Flattener(self.drawing, self._limits, Warnings())
        return self._flatten([cad.placed(entity, shift=-self.origin) for entity, _ in flattened])

    def _fits(self, entity: Entity, marks: list[Mark]) -> bool:
        if not (fits := all(map(is_sane, points_of(marks)))):
            self._warnings.add("an entity that reaches beyond any plan was dropped", entity.layer)
        return fits

    def _add_walls(self, design: Object, flattened: Flattened) -> set[Segment]:
        faces: list[Segment] = []
        others: list[Segment] = []
        for entity, marks in flattened:
            for mark in marks:
                if isinstance(mark, Segment):
                    (faces if self.layers.hold(mark, entity.collab) else others).append(mark)
        walls, used = recognise(faces, others, design["walls"], self._warnings)
        if walls:
            self.derive = True
            design["walls"] += walls
            words = [
                m for m in chain.from_iterable(m for _, m in flattened) if isinstance(m, Words)
            ]
            if not design["areas"]:
                design["areas"] = name_rooms(design, words, self._limits, self._warnings)
        self.layers.found_walls |= bool(design["walls"])
        return used
