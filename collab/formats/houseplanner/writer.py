"""A plan becomes a version 1 file."""

from dataclasses import dataclass
from itertools import pairwise

import msgspec

from collab.formats import stacking
from collab.formats.base import Exported, Options
from collab.formats.houseplanner import roofs, schema
from collab.formats.houseplanner.centring import Path, centred
from collab.formats.houseplanner.floor_writer import FloorWriter, Ids
from collab.formats.houseplanner.schema import kept_by, name_of, others, parse
from collab.formats.houseplanner.stairs import TYPES, stair_of
from collab.formats.houseplanner.vectors import as_pair, outline_of, position, rectangle
from collab.formats.houseplanner.walls import FOOTPRINT_RULE, LARGEST_FOOTPRINT
from collab.formats.parsing import Place, parse_kept, tidy
from collab.formats.sketch.shapes import bounds
from collab.geometry.wall import CURVE_STEPS
from collab.plan.blank import WALL_HEIGHT
from collab.plan.lenient import an_object, number, objects
from collab.plan.values import Object, encode


@dataclass
class _Storey:
    floor: Object
    design: Object
    place: Place
    id: schema.Id
    elevation: float
    height: float
    paths: list[Path]


def write_file(project: Object, options: Options) -> Exported:
    top, ids = Place(), Ids()
    storeys = _storeys(project, options, top)
    corners = [corner for storey in storeys for corner in _reach(storey.paths)]
    low, _ = bounds(corners)
    origin = complex(tidy(low.real, 3), tidy(low.imag, 3))
    if origin:
        x, y = as_pair(-origin)
        top.warn(f"the plan was moved by ({x:.0f}, {y:.0f}) mm, as a footprint starts at 0, 0")
    kept = kept_by(project)
    floors = [_floor(storey, storeys, origin, corners, ids, options) for storey in storeys]
    file = {
        "version": "1.0",
        "units": "mm",
        **others(kept, schema.File),
        "building": {**an_object(kept.get("building")), **name_of(project)},
        "defaults": _defaults(kept.get("defaults"), floors),
        "floors": floors,
    }
    for storey, floor in zip(storeys, floors, strict=True):
        _add_roofs(file, floor, storey, storey is storeys[-1], origin)
    return Exported(msgspec.json.format(encode(file), indent=2), top.warnings.lines())


def _storeys(project: Object, options: Options, top: Place) -> list[_Storey]:
    ids, storeys = Ids(), []
    for each in stacking.storeys(project, options, top, schema.EXTENSION):
        id = ids.take(kept_by(each.floor).get("id"), "F")
        paths = centred(objects(each.design.get("walls")))
        sizes = each.elevation * 10, each.height * 10
        storeys.append(_Storey(each.floor, each.design, each.place, id, *sizes, paths))
    return storeys or [_Storey({}, {}, top, "F1", 0, WALL_HEIGHT * 10, [])]


def _reach(paths: list[Path]) -> list[complex]:
    """The corners of the walls' bodies."""
    return [
        end + (b - a) / abs(b - a) * side * path.thickness / 2
        for path in paths
        for a, b in pairwise(path.points)
        for end in (a, b)
        for side in (1j, -1j)
    ]


def _floor(
    storey: _Storey,
    storeys: list[_Storey],
    origin: complex,
    all_corners: list[complex],
    ids: Ids,
    options: Options,
) -> Object:
    corners = _reach(storey.paths) or all_corners or [origin + 1000 + 1000j]
    width = max(max(corner.real for corner in corners) - origin.real, 1)
    depth = max(max(corner.imag for corner in corners) - origin.imag, 1)
    if max(width, depth) > LARGEST_FOOTPRINT:
        storey.place.warn(f"the plan is too large for {FOOTPRINT_RULE}")
    size = complex(width, depth)
    layout = FloorWriter(storey.design, storey.paths, origin, size, options.limits, storey.place)
    kept = others(kept_by(storey.floor), schema.Floor)
    kept.pop("height_at_import_mm", None)
    floor = {
        "id": storey.id,
        **name_of(storey.floor),
        "level": min(max(round(number(storey.floor.get("level"))), -10_000), 10_000),
        "elevation_mm": tidy(storey.elevation),
        **kept,
        "footprint": {
            "type": "rect",
            "width": tidy(width, 3),
            "depth": tidy(depth, 3),
            "extent_only": True,
        },
        "wall": {"thickness_mm": layout.outer_thickness(), "height_mm": tidy(storey.height)},
        "rooms": layout.rooms(ids),
        "walls": layout.walls(ids, storey.height),
        "stairs": _stairs(storey, storeys, origin, ids),
    }
    if voids := _voids(storey, origin, ids):
        floor["voids"] = voids
    _warn_of_the_rest(storey)
    return floor


def _defaults(kept: object, floors: list[Object]) -> Object:
    defaults = {**an_object(kept), "wall": floors[0]["wall"]}
    return defaults if parse_kept(defaults, schema.Defaults) else {"wall": defaults["wall"]}


def _stairs(storey: _Storey, storeys: list[_Storey], origin: complex, ids: Ids) -> list[Object]:
    stairs = []
    for index, item in enumerate(objects(storey.design.get("items"))):
        place, kept = storey.place / "items" / index, kept_by(item)
        if not (type := TYPES.get(str(item.get("refid")))):
            place.warn("an item other than stairs was left out")
            continue
        rest = [other for other in storeys if other is not storey]
        named = (other for other in rest if other.id == kept.get("to_floor_id"))
        above = (other for other in rest if other.elevation > storey.elevation)
        if not (end := next(named, None) or next(above, None)):
            place.warn("stairs with no floor to lead to were left out")
            continue
        if kept.get("to_floor_id", end.id) not in (end.id, storey.id):
            place.warn("the floor that stairs led to is gone, so they lead to the next")
        if type != "straight" and item.get("mirrored") == [1, 0]:
            place.warn("the format cannot say that stairs turn left")
        stairs.append(
            {
                **others(kept, schema.Stair),
                "id": ids.take(kept.get("id"), "S"),
                **name_of(item),
                "from_floor_id": storey.id,
                "to_floor_id": end.id,
                **stair_of(item, type, end.elevation - storey.elevation or storey.height, origin),
            }
        )
    return stairs


def _surfaces(storey: _Storey, flag: str) -> list[Object]:
    surfaces = objects(storey.design.get("surfaces"))
    return [each for each in surfaces if each.get(flag) and len(objects(each.get("poly"))) > 2]


def _voids(storey: _Storey, origin: complex, ids: Ids) -> list[Object]:
    return [
        {
            **others(kept_by(surface), schema.Region),
            "id": ids.take(kept_by(surface).get("id"), "V"),
            **name_of(surface),
            "polygon": [as_pair(point - origin) for point in outline_of(surface)],
        }
        for surface in _surfaces(storey, "isCutout")
    ]


def _add_roofs(file: Object, floor: Object, storey: _Storey, on_top: bool, origin: complex) -> None:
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
        gable = roofs.gable_over(outline, given, storey.elevation, storey.height, Place())
        is_sound = roofs.is_sound(gable, given.type, Place())
        return is_sound and roofs.same_planes(gable.planes(), planes)

    if on_top and (fitted := roofs.fit(planes, outline, storey.elevation)):
        kept = an_object(kept_by(surfaces[0]).get("roof"))
        file["roof"] = kept if gives_the_planes(kept) else {**kept, **fitted}
        if not gives_the_planes(file["roof"]):
            storey.place.warn("the roof was fitted to the footprint")
    elif planes:
        storey.place.warn(
            "version 1 has one gable roof, so other roofs are in roof_planes, which is our own"
        )
        floor["roof_planes"] = [
            {**kept_by(surface), "polygon": [[*as_pair(point), tidy(z)] for point, z in plane]}
            for surface, plane in zip(surfaces, planes, strict=True)
        ]


def _warn_of_the_rest(storey: _Storey) -> None:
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
