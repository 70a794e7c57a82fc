"""The areas and surfaces of one design, written as spaces, slabs and sites' outlines."""

from dataclasses import dataclass, field
from functools import cache

import shapely
from shapely import STRtree
from shapely.geometry.base import BaseGeometry

from collab.formats.bimjson.frames import Frame
from collab.formats.bimjson.ids import Ids
from collab.formats.bimjson.rings import ring_of
from collab.formats.bimjson.schema import AT_ORIGIN, Id, Role, kept_by
from collab.formats.bimjson.surfaces import outline, write_shape
from collab.formats.parsing import Place, without
from collab.formats.planar import coordinates, cross, edges, polygons, shape_of, spot
from collab.plan.interior import Interior
from collab.plan.lenient import an_object, given_name, number, objects
from collab.plan.values import Object

_ROLES: dict[str, Role] = {"site": "site", "slab": "slab", "space": "space"}


@dataclass
class _Group:
    """The surfaces of one object, each with its cutouts."""

    role: Role
    kept: Object = field(default_factory=dict)
    profiles: dict[str, tuple[Object, list[Object]]] = field(default_factory=dict)


class Spaces:
    def __init__(self, floor_id: Id, height: float, frame: Frame, ids: Ids, place: Place) -> None:
        self.written: dict[Role, list[Object]] = {"site": [], "slab": [], "space": []}
        self._floor_id = floor_id
        self._height = height
        self._frame = frame
        self._ids = ids
        self._place = place
        self._shapes: list[tuple[BaseGeometry, Id]] = []
        self._tree = STRtree([])

    def add(self, design: Object, site_frame: Frame, every_surface: bool) -> None:
        self._add_areas(design)
        for group in self._groups(objects(design.get("surfaces")), every_surface):
            self._add_group(group, site_frame if group.role == "site" else self._frame)
        self._tree = STRtree([shape for shape, _ in self._shapes])

    def around(self, point: complex) -> Id | None:
        """The smallest space that holds a point of the plan."""
        found = self._tree.query(spot(point), "intersects")
        holding = [self._shapes[index] for index in sorted(found)]
        return min(holding, key=lambda each: each[0].area)[1] if holding else None

    def nearest(self, point: complex) -> Id | None:
        index = self._tree.nearest(spot(point))
        return None if index is None else self._shapes[index][1]

    def _space(self, element: Object, kept: Object, shape: BaseGeometry) -> Object:
        id = self._ids.take("space", kept.get("space_id"), element.get("key"))
        self._shapes.append((shape, id))
        count = len(self.written["space"]) + 1
        usual = {
            "name": f"Space {count}",
            "number": str(count),
            "height": self._height,
            "zones": [],
        }
        space = {"space_id": id, **(kept or usual), "floor_id": self._floor_id}
        space |= {"space_id": id, **_new_name(element, kept)}
        self.written["space"].append(space)
        return space

    def _add_areas(self, design: Object) -> None:
        areas = objects(design.get("areas"))
        interior = cache(lambda: Interior(design))  # Costly, and few areas have islands.
        local = self._frame.inverse()
        for index, area in enumerate(areas):
            points = outline(area)
            shape = shape_of(points)
            if shape.is_empty:
                (self._place / "areas" / index).warn("an area without size was left out")
                continue
            rings = [[points]]
            if shape.area - number(area.get("size_m2"), shape.area) >= 1e-4:
                islands = interior().rooms.islands_in(area["key"])
                holes = ([complex(x, -y) / 100 for x, y in ring] for ring in islands)
                shape = shape.difference(shapely.union_all([shape_of(hole) for hole in holes]))
                parts = (shapely.get_rings(part) for part in polygons(shape, 0))
                rings = [[coordinates(ring)[:-1] for ring in part] for part in parts] or rings
            profiles = []
            for outer, *inner in rings:
                outer = outer if sum(cross(a, b) for a, b in edges(outer)) >= 0 else outer[::-1]
                profiles.append(ring_of(list(map(local.place, outer))))
                if inner:
                    profiles[-1]["holes"] = [ring_of(list(map(local.place, h))) for h in inner]
            space = self._space(area, an_object(kept_by(area).get("object")), shape)
            space["placement"] = dict(AT_ORIGIN)
            space["geometry"] = {"type": "polygon", "profiles": profiles}

    def _groups(self, surfaces: list[Object], every_surface: bool) -> list[_Group]:
        groups: dict[str, _Group] = {}
        cutouts = []
        for index, surface in enumerate(surfaces):
            kept, place = kept_by(surface), self._place / "surfaces" / index
            role = _ROLES.get(str(kept.get("role")))
            if len(objects(surface.get("poly"))) < 3:
                place.warn("a surface of fewer than 3 points was left out")
            elif surface.get("isCutout"):
                cutouts.append((surface, place))
            elif role or (every_surface and not surface.get("isRoof")):
                name, profile = str(kept.get("of", place)), str(kept.get("profile"))
                # A copy brings the original's kept members along, but is an object of its own.
                if name in groups and profile in groups[name].profiles:
                    name = str(place)
                group = groups.setdefault(name, _Group(role or "space"))
                group.profiles[profile] = (surface, [])
                if "object" in kept:
                    group.kept = kept
            else:
                place.warn("a surface was left out")
        profiles = [each for group in groups.values() for each in group.profiles.values()]
        shapes = [shape_of(outline(surface)) for surface, _ in profiles] if cutouts else []
        tree = STRtree(shapes)
        for cutout, place in cutouts:
            kept = kept_by(cutout)
            owner = groups.get(str(kept.get("of")))
            home = owner.profiles.get(str(kept.get("profile"))) if owner else None
            if home is None and len(found := tree.query(shape_of(outline(cutout)), "covered_by")):
                home = profiles[min(sorted(found), key=lambda index: shapes[index].area)]
            if home is None:
                place.warn("a cutout in no space's surface or slab was left out")
            else:
                home[1].append(cutout)
        return list(groups.values())

    def _add_group(self, group: _Group, frame: Frame) -> None:
        profiles = list(group.profiles.values())
        first, kept = profiles[0][0], an_object(group.kept.get("object"))
        shape = write_shape(group.role, group.kept, profiles, frame)
        if group.role == "space":
            whole = shapely.union_all([_net(*profile) for profile in profiles])
            self._space(first, kept, whole).update(shape)
            return
        written = {**without(kept, "placement"), **shape, **_new_name(first, kept)}
        if group.role == "slab":
            written["slab_id"] = self._ids.take("slab", kept.get("slab_id"), first.get("key"))
        self.written[group.role].append(written)


def _new_name(element: Object, kept: Object) -> Object:
    name = given_name(element)
    return {"name": name} if name and name != str(kept.get("name") or kept.get("number")) else {}


def _net(surface: Object, holes: list[Object]) -> BaseGeometry:
    cut = shapely.union_all([shape_of(outline(hole)) for hole in holes])
    return shape_of(outline(surface)).difference(cut)
