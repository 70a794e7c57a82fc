"""A plan becomes a drawing: its floors side by side, on conventional layers."""

from collections.abc import Iterator
from itertools import groupby

from msgspec.structs import replace

from collab.formats.base import Options
from collab.formats.cad import entities as cad
from collab.formats.cad import export_notes as notes
from collab.formats.cad import layers, line_styles, note_writing, originals, text_codes, units
from collab.formats.cad.entities import Drawing, Entity
from collab.formats.cad.flattening import to_drawing as to_mm
from collab.formats.cad.flattening import to_plan
from collab.formats.cad.note_reading import checksums
from collab.formats.cad.phases import Phases, floors_with_earlier
from collab.formats.sketch import annotations, dimensions, items, members, walls
from collab.formats.sketch.shapes import (
    ALIGNS,
    CAP_HEIGHT,
    Arc,
    Caption,
    Path,
    Stroke,
    bounds,
    degrees,
)
from collab.plan.blank import WALL_HEIGHT
from collab.plan.values import Object
from collab.plan.warnings import Warnings

DIMENSION_TEXT_CM = 14
_NAME_CM = 20
_TITLE_CM = 40
_BETWEEN_FLOORS_MM = 5000
_PICTURE = notes.DrawnNote(of="other")


def to_drawing(project: Object, options: Options, unit: str, warnings: Warnings) -> Drawing:
    floors = members.children(project, "floors")
    pairs = floors_with_earlier(project, options.before.state) if options.before else []
    earlier = {floor["key"]: old for floor, old in pairs}
    floors = [floor for floor, _ in pairs] or floors
    if options.floor is not None or not floors:
        floors = [members.choose(floors, options.floor, "floor")]
    writer = _Writer(project, options)
    entities: list[Entity] = []
    floor_notes = []
    right = 0.0
    for index, floor in enumerate(floors):
        design = members.choose(members.children(floor, "designs"), options.design, "design")
        note_writing.report_losses(floor, design, options.design is not None, warnings)
        phases = Phases(design, earlier[floor["key"]]) if earlier else None
        drawn = list(writer.design(design, phases))
        low, high = bounds(point for entity in drawn for point in cad.corners(entity))
        if len(floors) > 1:
            at = to_plan(low) + _TITLE_CM * 3j
            title = Caption(at, members.text(floor, "name"), _TITLE_CM, align="left")
            drawn.append(_text(title, layers.LABELS, _PICTURE))
        origin = writer.kept.origin
        if index:
            origin = complex(round(right + _BETWEEN_FLOORS_MM - low.real, -3), origin.imag)
        wall_sums, area_sums = checksums(drawn)
        floor_notes.append(
            notes.FloorNote(
                name=members.text(floor, "name"),
                level=note_writing.height(floor, "level", index),
                height=note_writing.length(floor, "height", WALL_HEIGHT),
                origin=(origin.real, origin.imag),
                left=right + _BETWEEN_FLOORS_MM / 2,
                walls=wall_sums,
                areas=area_sums,
            )
        )
        entities += (cad.placed(entity, shift=origin) for entity in drawn)
        right = high.real + origin.real
    millimetres = units.MILLIMETRES[unit]
    name = members.text(project, "name")
    note = notes.DrawingNote(name=name, millimetres=millimetres, floors=tuple(floor_notes))
    blocks = originals.blocks_used(entities, writer.blocks)
    for entity in [*entities, *(each for block in blocks.values() for each in block.entities)]:
        writer.layer(entity.layer)
    return cad.scaled(Drawing(entities, writer.layers, blocks, unit, note), 1 / millimetres)


def dimension_parts(dimension: cad.Dimension) -> list[Entity]:
    """A dimension in mm as its line, followed by its ticks and its text."""
    a, b = (point.conjugate() / 10 for point in dimension.points[:2])
    size = dimension.height / CAP_HEIGHT / 10 or DIMENSION_TEXT_CM
    paths, caption = annotations.dimension(a, b, size, metric=True)
    at = caption.at + (b - a) * (dimension.slide - 0.5)
    caption = Caption(at, f"{abs(b - a) * 10:.0f}", caption.size, caption.rotation)
    lines = [_stroke(path, dimension.layer, _PICTURE) for path in paths]
    return [*lines, _text(caption, dimension.layer, _PICTURE)]


class _Writer:
    def __init__(self, project: Object, options: Options) -> None:
        self.kept = originals.Originals(project, options.limits)
        self.layers = dict(self.kept.layers)
        self.blocks = dict(self.kept.blocks)
        self._metric = annotations.is_metric(project)
        self._shows_names = members.child(project, "settings").get("showLabels") is not False
        self._symbols: dict[tuple[str, float, float], str] = {}

    def layer(self, name: str) -> cad.Layer:
        if name.lower() not in self.layers:
            self.layers[name.lower()] = layers.conventional(name)
        return self.layers[name.lower()]

    def design(self, design: Object, phases: Phases | None) -> Iterator[Entity]:
        unedited, elements = self.kept.unedited(design)
        self._taken: list[Caption] = []
        size = _NAME_CM * annotations.multiplier(design, "areaLabelMultiplier")
        names = annotations.names(design, size, self._metric)
        self._names = {id(region): captions for region, captions in names}
        for area in members.children(design, "areas"):
            if ring := annotations.outline(area):
                yield _stroke(Path(ring, closed=True), layers.AREAS, note_writing.area(area))
                yield from self._captions(area)
        for surface in elements["surfaces"]:
            yield from self._surface(surface)
        yield from self._walls(members.children(design, "walls"), phases)
        for item in members.children(design, "items"):
            yield from self._item(item)
        for dimension in elements["dimensions"]:
            if ends := members.ends(dimension):
                layer = originals.layer_of(dimension) or layers.DIMENSIONS
                yield cad.Dimension(layer=layer, **cad.numbered([to_mm(end) for end in ends] * 2))
        for label in elements["labels"]:
            if caption := annotations.label(label):
                self._taken.append(caption)
                text = _text(caption, originals.layer_of(label) or layers.LABELS)
                yield self._coloured(text, label, "fontColor")
        yield from self._automatic(design)
        lines = (entity for line in elements["lines"] for entity in self._line(line))
        for entity in [*unedited, *lines]:
            # An insert's block may hold lines of any layer.
            plain = isinstance(entity, cad.Insert) or layers.names_walls(entity.layer)
            yield replace(entity, collab=notes.PlainNote()) if plain else entity

    def _walls(self, all_walls: list[Object], phases: Phases | None) -> Iterator[Entity]:
        for layer, outline in phases.outlines() if phases else _by_layer(all_walls):
            is_gone = layer == layers.DEMOLISHED_WALLS
            yield _stroke(outline, layer, _PICTURE if is_gone else notes.DrawnNote(of="wall"))
        for gap in phases.gone if phases else ():
            yield from _opening(gap, layers.DEMOLISHED, _PICTURE)
        for wall in all_walls:
            if line := walls.centre_line(wall):
                layer = layers.CENTRE_LINES if walls.thickness(wall) else layers.DIVIDERS
                yield _stroke(Path(line), layer, note_writing.wall(wall))
            for gap in walls.gaps(wall):
                phase = layers.NEW if phases and gap.opening["key"] in phases.new else ""
                yield from _opening(gap, phase, notes.DrawnNote(of="opening"))

    def _captions(self, region: Object) -> Iterator[Entity]:
        name = members.area_name(region)
        for caption in self._names[id(region)]:
            self._taken.append(caption)
            note = notes.NameNote(was=name) if caption.text == name else _PICTURE
            yield from [_text(caption, layers.AREA_NAMES, note)] * self._shows_names

    def _automatic(self, design: Object) -> Iterator[Entity]:
        size = DIMENSION_TEXT_CM * annotations.multiplier(design, "scaleMultiplierDimensions")
        for a, b, offset, _, text in dimensions.automatic(design, size, self._metric, self._taken):
            place = cad.numbered([to_mm(point) for point in (a + offset, b + offset, a, b)])
            place.update(height=text.size * CAP_HEIGHT * 10, slide=((text.at - a) / (b - a)).real)
            yield cad.Dimension(layer=layers.AUTO_DIMENSIONS, collab=_PICTURE, **place)

    def _surface(self, surface: Object) -> Iterator[Entity]:
        if not (ring := annotations.outline(surface)):
            return
        if (layer := originals.layer_of(surface)) and len(ring) <= 4:
            corners = cad.numbered([to_mm(ring[index]) for index in (0, 1, -1, 2)])
            yield self._coloured(cad.Solid(layer=layer, **corners), surface, "color")
        else:
            layer = layer or (layers.ROOFS if surface.get("isRoof") is True else layers.SURFACES)
            yield _stroke(Path(ring, closed=True), layer, note_writing.surface(surface))
        yield from self._captions(surface)

    def _item(self, item: Object) -> Iterator[Entity]:
        if (centre := members.point(item)) is None:
            return
        note, (flip_x, flip_y) = note_writing.item(item), members.mirrored(item)
        shape = (members.asset_id(item), *items.size(item))
        if shape not in self._symbols:
            name = f"{note.refid[:20] or 'item'}-{note.width:.0f}x{note.height:.0f}"
            while name.lower() in self.blocks:
                name += f"-{len(self.blocks)}"
            strokes = [_stroke(path, "0") for path in items.symbol(item)]
            self.blocks[name.lower()] = cad.Block(name=name, entities=strokes)
            self._symbols[shape] = name
        yield cad.Insert(
            layer=layers.STAIRS if note.refid.startswith("stairs") else layers.ITEMS,
            block_name=self._symbols[shape],
            x=to_mm(centre).real,
            y=to_mm(centre).imag,
            scale_x=-1.0 if flip_x else 1.0,
            scale_y=-1.0 if flip_y else 1.0,
            rotation=-members.number(item, "rotation") % 360,
            collab=note,
        )

    def _line(self, line: Object) -> Iterator[Entity]:
        if not (ends := members.ends(line)):
            return
        entity = _stroke(Path(ends), originals.layer_of(line) or layers.LINES)
        kind = members.text(line, "type")
        entity.line_type = members.text(members.child(line, originals.MEMBER), "line_type") or None
        if line_styles.kind_of(entity.line_type or self.layer(entity.layer).line_type) != kind:
            entity.line_type = line_styles.LINE_TYPES.get(kind, "CONTINUOUS")
        yield self._coloured(entity, line, "color")

    def _coloured(self, entity: Entity, element: Object, member: str) -> Entity:
        colour = members.colour(element, member, "#000000").lower()
        layer = self.layer(entity.layer)
        index = members.child(element, originals.MEMBER).get("color")
        if type(index) is int and 0 < index < 256 and line_styles.colour_of(index) == colour:
            entity.color = index
        elif (layer.rgb or line_styles.colour_of(layer.color)) != colour:
            entity.color = line_styles.nearest_index(colour)
            entity.rgb = None if line_styles.colour_of(entity.color) == colour else colour
        return entity


def _by_layer(all_walls: list[Object]) -> Iterator[tuple[str, Stroke]]:
    for name, group in groupby(sorted(all_walls, key=originals.layer_of), originals.layer_of):
        yield from ((name or layers.WALLS, outline) for outline in walls.outlines(group))


def _opening(gap: walls.Gap, phase: str, note: notes.Note) -> Iterator[Entity]:
    layer = layers.DOORS if walls.is_door(gap.opening) else layers.WINDOWS
    return (_stroke(stroke, layer + phase, note) for stroke in walls.symbol(gap))


def _stroke(stroke: Stroke, layer: str, note: notes.Note | None = None) -> Entity:
    if isinstance(stroke, Arc):
        # With y turned over, the arc runs the other way round.
        start, end = (stroke.at(part) - stroke.centre for part in (0, 1))
        start, end = (end, start) if stroke.sweep > 0 else (start, end)
        centre, radius = to_mm(stroke.centre), round(stroke.radius * 10, 7)
        first, last = (round(-degrees(way), 7) % 360 for way in (start, end))
        place: Object = {"center_x": centre.real, "center_y": centre.imag, "radius": radius}
        return cad.Arc(layer=layer, **place, start_angle=first, end_angle=last, collab=note)
    points = [to_mm(point) for point in stroke.points]
    if len(points) == 2:
        return cad.Line(layer=layer, **cad.numbered(points), collab=note)
    vertices = [cad.Vertex(x=point.real, y=point.imag) for point in points]
    return cad.Polyline(layer=layer, closed=stroke.closed, vertices=vertices, collab=note)


def _text(caption: Caption, layer: str, note: notes.Note | None = None) -> Entity:
    height = round(caption.size * CAP_HEIGHT * 10, 4)
    return replace(
        text_codes.for_text(caption.text, to_mm(caption.at), height, layer),
        rotation=-caption.rotation % 360,
        anchor=4 + ALIGNS.index(caption.align),
        collab=note,
    )
