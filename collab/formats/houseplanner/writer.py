"""A plan becomes a version 1 file."""

from collections.abc import Iterator
from itertools import chain, pairwise

import msgspec

from collab.formats import stacking
from collab.formats.base import Exported, Options
from collab.formats.houseplanner import roofs, schema
from collab.formats.houseplanner.centring import Path, centred
from collab.formats.houseplanner.floor_writer import FloorWriter, Ids
from collab.formats.houseplanner.schema import kept_by, name_of, others, parse
from collab.formats.houseplanner.stairs import TYPES, stair_of
from collab.formats.houseplanner.vectors import as_pair, outline_of, position, rectangle
from collab.formats.houseplanner.walls import LARGEST_FOOTPRINT, TOO_LARGE
from collab.formats.parsing import Place, parse_kept, tidy, without
from collab.formats.sketch.shapes import bounds
from collab.formats.stacking import Storey
from collab.geometry.wall import CURVE_STEPS
from collab.limits import Limits
from collab.plan.blank import WALL_HEIGHT
from collab.plan.lenient import an_object, number, objects
from collab.plan.values import Object, encode


def write_file(project: Object, options: Options) -> Exported:
    top, kept = Place(), kept_by(project)
    writer = _Writer(stacking.storeys(project, options, top, schema.EXTENSION), options.limits, top)
    floors = [writer.floor(storey) for storey in writer.storeys]
    defaults = {**an_object(kept.get("defaults")), "wall": floors[0]["wall"]}
    if not parse_kept(defaults, schema.Defaults):
        defaults = {"wall": defaults["wall"]}
    file = {
        "version": "1.0",
        "units": "mm",
        **others(kept, schema.File),
        "building": {**an_object(kept.get("building")), **name_of(project)},
        "defaults": defaults,
        "floors": floors,
    }
    for storey, floor in zip(writer.storeys, floors, strict=True):
        _add_roofs(file, floor, storey, floor is floors[-1], writer.origin)
    return Exported(msgspec.json.format(encode(file), indent=2), top.warnings.lines())


def _reach(paths: list[Path]) -> list[complex]:
    """The corners of the walls' bodies."""
    return [
        end + (b - a) / abs(b - a) * side * path.thickness / 2
        for path in paths
        for a, b in pairwise(path.points)
        for end in (a, b)
        for side in (1j, -1j)
    ]


class _Writer:
    def __init__(self, storeys: list[Storey], limits: Limits, top: Place) -> None:
        self.storeys = storeys or [Storey(0, {}, {}, top, 0, 0, WALL_HEIGHT, True)]
        self._limits, self._ids, take = limits, Ids(), Ids().take
        self._floor_ids = {s.number: take(kept_by(s.floor).get("id"), "F") for s in self.storeys}
        self._paths = {s.number: centred(objects(s.design.get("walls"))) for s in self.storeys}
        self._corners = [corner for paths in self._paths.values() for corner in _reach(paths)]
        self.origin = complex(*as_pair(bounds(self._corners)[0], 3))
        if self.origin:
            x, y = as_pair(-self.origin)
            top.warn(f"the plan was moved by ({x:.0f}, {y:.0f}) mm, as a footprint starts at 0, 0")

    def floor(self, storey: Storey) -> Object:
        paths, height = self._paths[storey.number], storey.height * 10
        far = bounds(_reach(paths) or self._corners or [1000 + 1000j])[1] - self.origin
        size = complex(max(far.real, 1), max(far.imag, 1))
        width, depth = as_pair(size, 3)
        if max(width, depth) > LARGEST_FOOTPRINT:
            storey.place.warn(TOO_LARGE)
        layout = FloorWriter(storey, paths, self.origin, size, self._limits)
        floor = {
            "id": self._floor_ids[storey.number],
            **name_of(storey.floor),
            "level": min(max(round(number(storey.floor.get("level"))), -10_000), 10_000),
            "elevation_mm": tidy(storey.elevation * 10),
            **without(others(kept_by(storey.floor), schema.Floor), "height_at_import_mm"),
            "footprint": {"type": "rect", "width": width, "depth": depth, "extent_only": True},
            "wall": {"thickness_mm": layout.outer_thickness(), "height_mm": tidy(height)},
            "rooms": layout.rooms(self._ids),
            "walls": layout.walls(self._ids, height),
            "stairs": list(self._stairs(storey)),
        }
        if voids := [self._void(surface) for surface in _surfaces(storey, "isCutout")]:
            floor["voids"] = voids
        _warn_of_the_rest(storey)
        return floor

    def _stairs(self, storey: Storey) -> Iterator[Object]:
        own = self._floor_ids[storey.number]
        rest = {self._floor_ids[s.number]: s for s in self.storeys if s is not storey}
        for index, item in enumerate(objects(storey.design.get("items"))):
            place, kept = storey.place / "items" / index, kept_by(item)
            if not (type := TYPES.get(str(item.get("refid")))):
                place.warn("an item other than stairs was left out")
                continue
            named = (id for id in rest if id == kept.get("to_floor_id"))
            above = (id for id in rest if rest[id].elevation > storey.elevation)
            if (end := next(chain(named, above), None)) is None:
                place.warn("stairs with no floor to lead to were left out")
                continue
            if kept.get("to_floor_id", end) not in (end, own):
                place.warn("the floor that stairs led to is gone, so they lead to the next")
            if type != "straight" and item.get("mirrored") == [1, 0]:
                place.warn("the format cannot say that stairs turn left")
            climb = (rest[end].elevation - storey.elevation or storey.height) * 10
            stair = {"from_floor_id": own, "to_floor_id": end}
            stair |= stair_of(item, type, climb, self.origin)
            yield self._common(item, schema.Stair, "S") | stair

    def _void(self, surface: Object) -> Object:
        polygon = [as_pair(point - self.origin) for point in outline_of(surface)]
        return self._common(surface, schema.Region, "V") | {"polygon": polygon}

    def _common(self, element: Object, kind: type, prefix: str) -> Object:
        id = self._ids.take(kept_by(element).get("id"), prefix)
        return {**others(kept_by(element), kind), "id": id, **name_of(element)}


def _surfaces(storey: Storey, flag: str) -> list[Object]:
    surfaces = objects(storey.design.get("surfaces"))
    return [each for each in surfaces if each.get(flag) and len(objects(each.get("poly"))) > 2]


def _add_roofs(file: Object, floor: Object, storey: Storey, on_top: bool, origin: complex) -> None:
    surfaces = _surfaces(storey, "isRoof")
    planes = [
        [(position(point) - origin, number(point.get("z")) * 10) for point in objects(each["poly"])]
        for each in surfaces
    ]
    outline = rectangle(0, floor["footprint"]["width"], floor["footprint"]["depth"])

    def gives_the_planes(roof: Object) -> bool:
        if not parse_kept(roof, schema.Roof):
            return False
        given = parse(roof, schema.Roof, Place())
        gable = roofs.gable_over(outline, given, storey.elevation * 10, storey.height * 10, Place())
        is_sound = roofs.is_sound(gable, given.type, Place())
        return is_sound and roofs.same_planes(gable.planes(), planes)

    if on_top and (fitted := roofs.fit(planes, outline, storey.elevation * 10)):
        kept = an_object(kept_by(surfaces[0]).get("roof"))
        file["roof"] = kept if gives_the_planes(kept) else {**kept, **fitted}
        if not gives_the_planes(file["roof"]):
            storey.place.warn("the roof was fitted to the footprint")
    elif planes:
        storey.place.warn("the format has only one gable roof, so only collab will read this roof")
        floor["roof_planes"] = [
            {**kept_by(surface), "polygon": [[*as_pair(point), tidy(z)] for point, z in plane]}
            for surface, plane in zip(surfaces, planes, strict=True)
        ]


def _warn_of_the_rest(storey: Storey) -> None:
    for name in ("labels", "lines", "dimensions"):
        if storey.design.get(name):
            (storey.place / name).warn(f"{name} were left out")
    for index, surface in enumerate(objects(storey.design.get("surfaces"))):
        place = storey.place / "surfaces" / index
        if not surface.get("isRoof") and not surface.get("isCutout"):
            place.warn("a surface that is neither roof nor cutout was left out")
        elif any("cx" in point for point in objects(surface.get("poly"))):
            place.warn("a surface's curved edge became straight")
    for index, wall in enumerate(objects(storey.design.get("walls"))):
        place, decor = storey.place / "walls" / index, an_object(wall.get("decor"))
        if wall.get("c"):
            place.warn(f"a curved wall became {CURVE_STEPS} straight steps")
        if decor.get("left") or decor.get("right"):
            place.warn("a wall's finish was left out")
        if any(each.get("refid") != each.get("type") for each in objects(wall.get("openings"))):
            place.warn("an opening's asset became a plain door or window")
    if any(area.get("refid") for area in objects(storey.design.get("areas"))):
        (storey.place / "areas").warn("the materials of areas were left out")
    if storey.floor.get("cameras") or storey.floor.get("drawing"):
        storey.place.warnings.add("cameras and background drawings were left out")
