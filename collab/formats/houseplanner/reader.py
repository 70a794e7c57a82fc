"""A House Planner file becomes a project."""

from collab.errors import BadFile
from collab.formats.base import Imported
from collab.formats.houseplanner import schema
from collab.formats.houseplanner.enclosures import Enclosures
from collab.formats.houseplanner.floors_reader import read_floors
from collab.formats.houseplanner.house import House, Opening, Room, Storey, Wall
from collab.formats.houseplanner.joining import join_storey
from collab.formats.houseplanner.levels_reader import read_levels
from collab.formats.houseplanner.schema import EXTENSION, name_of, others, parse
from collab.formats.houseplanner.vectors import in_cm
from collab.formats.parsing import Budget, Place, plan_budget, tidy
from collab.formats.planar import as_polygon, dot
from collab.limits import Limits
from collab.plan.blank import MIN_WALL_LENGTH, new_design, new_floor, new_project, new_wall
from collab.plan.lenient import objects
from collab.plan.values import Object, show

_FINISHES = {"wood": "#E8D3B0", "tile": "#DCE6EA", "carpet": "#D9D2DE"}
_PLAN_BYTES = {
    **dict.fromkeys(("blocks", "buildings", "floors", "levels", "footprints"), 300),
    **dict.fromkeys(("rooms", "openings", "stairs", "voids", "roofs", "roof_planes"), 120),
    **{"walls": 40, "path": 90, "polygon": 15},
}
"""About the least that an item of each list adds to the plan."""


def read_project(raw: Object, limits: Limits) -> Imported:
    top = Place()
    _survey(raw, top, {}, plan_budget(limits))
    file = parse(raw, schema.File, top)
    if file.units is None:
        top.warn("the file states no unit, so it was read in mm (rule 1)")
    elif str(file.units).strip().lower() != "mm":
        raise BadFile(f'/units: the unit must be "mm", not {show(file.units)} (rule 1)')
    house = House(parse(file.defaults or {}, schema.Defaults, top / "defaults"))
    # Newer files say "1.0" whatever their shape, so the members decide.
    if file.levels is not None and not file.floors and not file.blocks:
        read_levels(file, house, top)
    else:
        read_floors(raw, file, house, top)
    if not house.storeys:
        raise BadFile("/floors: the file has no floors")
    storeys = sorted(house.storeys.values(), key=lambda storey: (storey.elevation, storey.level))
    floors = [
        _floor(index, storey, join_storey(house, storey, limits), limits)
        for index, storey in enumerate(storeys)
    ]
    names = (file.building, *house.parts[: len(file.buildings or ()) == 1], raw.get("meta"), raw)
    name = next((name_of(each) for each in names if isinstance(each, dict) and name_of(each)), {})
    project = new_project(name.get("name", "House"), floors)
    building = {**(file.building or {}), **({"parts": house.parts} if house.parts else {})}
    project[EXTENSION] = {
        **others(raw, schema.File),
        "building": building,
        "defaults": file.defaults or {},
    }
    return Imported(project, top.warnings.lines(), derive=True)


def _survey(owner: Object, place: Place, ids: dict[str, set[str]], budget: Budget) -> None:
    """Warn of repeated ids, and count what the file would add to the plan."""
    for name, size in _PLAN_BYTES.items():
        listed = owner.get(name)
        budget.spend(size * len(listed) if isinstance(listed, list) else 0)
        for index, child in enumerate(objects(listed) if name not in ("path", "polygon") else ()):
            # Blocks repeat a floor's id to mean the same storey.
            if child.get("id") is not None and name not in ("floors", "levels"):
                if str(child["id"]) in ids.setdefault(name, set()):
                    (place / name / index).warn(f"two {name} have the same id")
                ids[name].add(str(child["id"]))
            _survey(child, place / name / index, ids, budget)


def _floor(index: int, storey: Storey, walls: list[Wall], limits: Limits) -> Object:
    net = Enclosures((((wall.a, wall.b), wall.thickness) for wall in walls if storey.rooms), limits)
    # Measured inside the walls, a small room is too unlike its polygon to be found by it later.
    faces = [net.most_like(as_polygon(room.corners)) for room in storey.rooms]
    homes = set(faces)
    for room, face in zip(storey.rooms, faces, strict=True):
        if face is not None and net.mostly_within(as_polygon(room.corners)) - homes:
            room.place.warn("walls split a room in two; the larger part has its name")
    design = new_design(
        index + 1,
        storey.name,
        walls=[_wall(wall) for wall in walls],
        areas=[
            _area(room, room.corners if face is None else net.corners[face])
            for room, face in zip(storey.rooms, faces, strict=True)
        ],
        surfaces=storey.surfaces,
        items=storey.items,
    )
    if any(wall.length < MIN_WALL_LENGTH * 10 for wall in walls):
        # Short walls close rooms too, so an edit next to one must not discard it.
        design["settings"] = {"minWallLength": tidy(min(wall.length for wall in walls) / 20)}
    floor = new_floor(index, storey.name, [design], tidy(storey.height / 10), storey.level)
    floor[EXTENSION] = {
        **storey.kept,
        "id": storey.id,
        "elevation_mm": tidy(storey.elevation),
        "height_at_import_mm": tidy(storey.height),
    }
    return floor


def _wall(wall: Wall) -> Object:
    kept: Object = {EXTENSION: dict(wall.kept)} if wall.kept else {}
    return new_wall(
        in_cm(wall.a),
        in_cm(wall.b),
        tidy(min(wall.thickness / 10, 10_000)),
        az={"z": 0, "h": tidy(wall.tops[0] / 10)},
        bz={"z": 0, "h": tidy(wall.tops[1] / 10)},
        openings=[_opening(opening, wall) for opening in wall.openings],
        **kept,
    )


def _opening(opening: Opening, wall: Wall) -> Object:
    share = dot(opening.centre - wall.a, wall.direction) / (wall.length or 1)
    result = {
        "type": opening.type,
        "refid": opening.refid or opening.type,
        "width": tidy(opening.width / 10),
        "z": tidy(opening.sill / 10),
        "z_height": tidy(opening.height / 10),
        "t": min(max(share, 0), 1),
        EXTENSION: dict(opening.kept),
    }
    if opening.type == "door":
        way, _, hand = (opening.swing or "in-right").partition("-")
        turned = dot(opening.along, wall.direction) < 0
        result["mirrored"] = [int((hand == "left") != turned), int((way == "in") != turned)]
    return result


def _area(room: Room, corners: list[complex]) -> Object:
    return {
        "poly": [in_cm(corner) for corner in corners],
        "color": _FINISHES.get(str(room.kept.get("floor_finish")), "#FFFFFF"),
        "showAreaLabel": True,
        **({"customName": room.name} if room.name else {}),
        EXTENSION: room.kept,
    }
