"""The geometry of sites, slabs and spaces as surfaces, and back."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy
import shapely

from collab.formats.bimjson import schema
from collab.formats.bimjson.frames import Frame, to_plan
from collab.formats.bimjson.rings import flatten, most_points, ring_of
from collab.formats.bimjson.schema import EXTENSION, Role, kept_by, tidy
from collab.formats.parsing import Place, parse, parse_kept, plan_budget, without
from collab.formats.planar import shape_of
from collab.formats.sketch import annotations
from collab.limits import Limits
from collab.plan.lenient import an_object, number, objects
from collab.plan.values import Object

_COLOURS = {"site": "#E3EEDA", "slab": "#D9D9D9", "space": "#F5F0E6", "hole": "#FFFFFF"}
_BYTES_A_POINT = 64


def _own_frame(role: Role, placement: schema.Placement | None) -> Frame:
    """A site's angle alone is in degrees, and its position is on the globe, not on the plan."""
    frame = Frame.of(placement)
    return Frame(angle=math.radians(frame.angle)) if role == "site" else frame


class SurfaceReader:
    def __init__(self, limits: Limits) -> None:
        self._budget = plan_budget(limits)
        self._objects = 0

    def read(self, role: Role, raw: Object, frame: Frame, place: Place) -> list[Object]:
        """A surface for each profile, and a cutout for each hole; none without a polygon."""
        shape = parse(raw, schema.Shape, place)
        geometry = shape.geometry or {}
        frame = frame.holding(_own_frame(role, shape.placement))
        z = tidy((shape.placement.z or 0) * 100) if shape.placement and role != "site" else 0
        name = shape.name or raw.get("number")
        self._objects += 1
        surfaces: list[Object] = []
        for index, (given, at) in enumerate(self._profiles(geometry, place / "geometry")):
            profile = parse(given, schema.Profile, at)
            if not (outer := self._points_of(profile, frame, at)):
                continue
            link = {"of": self._objects, "profile": index}
            kept: Object = {"role": role, **link, "ring": without(given, "holes")}
            if not surfaces:
                bare = {**raw, "geometry": without(geometry, "profile", "profiles")}
                kept |= {"object": bare, "single": "profiles" not in geometry}
            named = {"customName": str(name)} if type(name) in (str, int) else {}
            surfaces.append(_surface(outer, z, kept, **named))
            around = shape_of(outer).buffer(1e-4) if profile.holes else shapely.Polygon()
            shapely.prepare(around)
            for count, hole in enumerate(profile.holes or ()):
                if not (inner := self._points_of(hole, frame, at / "holes" / count)):
                    continue
                if not around.covers(shape_of(inner)):
                    (at / "holes" / count).warn("a hole lies outside its polygon")
                kept = {"role": "hole", **link, "ring": given["holes"][count]}
                surfaces.append(_surface(inner, z, kept, isCutout=True))
        return surfaces

    def _profiles(self, geometry: Object, place: Place) -> Iterator[tuple[Object, Place]]:
        if str(geometry.get("type", "polygon")).strip().lower() != "polygon":
            return
        for name in ("profiles", "profile"):
            if isinstance(listed := geometry.get(name), dict):
                yield listed, place / name
            elif listed is not None:
                for index, each in enumerate(parse(listed, list[Object], place / name)):
                    yield each, place / name / index

    def _points_of(self, ring: schema.Ring, frame: Frame, place: Place) -> list[complex]:
        replace(self._budget).spend(most_points(ring) * _BYTES_A_POINT)  # Before any arc is drawn.
        points = flatten(ring, place)
        self._budget.spend(len(points) * _BYTES_A_POINT)
        if len(points) < 3:
            place.warn("a profile or hole of fewer than 3 points was left out")
            return []
        return [frame.place(point) for point in points]


def _surface(corners: list[complex], z: float, kept: Object, **more: object) -> Object:
    look = {"color": _COLOURS[kept["role"]], "showAreaLabel": kept["role"] == "space", **more}
    return {"poly": [{**to_plan(point), "z": z} for point in corners], **look, EXTENSION: kept}


def outline(element: Object) -> list[complex]:
    """The corners of a surface or an area, with a surface's curved edges in steps."""
    return [point.conjugate() / 100 for point in annotations.outline(element)]


def _write_ring(element: Object, frame: Frame) -> Object:
    """The ring as it was read while that still gives the element's points, else the points."""
    points = [frame.inverse().place(point) for point in outline(element)]
    kept = without(an_object(kept_by(element).get("ring")), "holes")
    ring = parse_kept(kept, schema.Ring)
    before = flatten(ring, Place()) if ring else []
    if ring and len(before) == len(points) and numpy.allclose(before, points, rtol=0, atol=1e-5):
        return kept
    return {**without(kept, "arcs"), **ring_of(points)}


def write_shape(
    role: Role, kept: Object, profiles: list[tuple[Object, list[Object]]], frame: Frame
) -> Object:
    """`placement` and `geometry` for surfaces, each with its cutouts."""
    bare = an_object(kept.get("object"))
    given = bare.get("placement")
    placement = parse_kept(given, schema.Placement)
    frame = frame.holding(_own_frame(role, placement))
    rings = [
        _write_ring(surface, frame)
        | ({"holes": [_write_ring(hole, frame) for hole in holes]} if holes else {})
        for surface, holes in profiles
    ]
    single = kept.get("single") and len(rings) == 1
    written: Object = {
        "geometry": {
            **without(an_object(bare.get("geometry")), "profile", "profiles"),
            "type": "polygon",
            **({"profile": rings[0]} if single else {"profiles": rings}),
        }
    }
    if role == "site":
        return written | ({"placement": given} if placement else {"placement": {"angle": 0}})
    written["placement"] = dict(given if placement and given else schema.AT_ORIGIN)
    z = number(objects(profiles[0][0]["poly"])[0].get("z")) / 100
    if abs(z - ((placement.z or 0) if placement else 0)) > 1e-6:
        written["placement"]["z"] = tidy(z)
    return written
