"""Gable roofs as two sloping planes, and two such planes as a gable roof."""

import math
from dataclasses import dataclass

from collab.formats.houseplanner import schema
from collab.formats.houseplanner.house import RoofPlane, Storey, Wall
from collab.formats.houseplanner.vectors import is_parallel, ring
from collab.formats.parsing import Place, tidy
from collab.formats.planar import as_polygon, coordinates, dot, polygons
from collab.plan.values import Object

_SAME = 0.5  # mm


@dataclass(frozen=True)
class Gable:
    outline: list[complex]
    """The outer face of the walls below."""
    on_ridge: complex
    across: complex
    """The unit direction at right angles to the ridge."""
    pitch: float
    overhang: float
    eave: float
    equal_eave: bool = False

    def spans(self) -> tuple[float, float]:
        """From the ridge to the farthest wall, against `across` and along it."""
        distances = [dot(corner - self.on_ridge, self.across) for corner in self.outline]
        return -min(distances), max(distances)

    def height_at(self, point: complex) -> float:
        spans, slope = self.spans(), math.tan(math.radians(self.pitch))
        distance = dot(point - self.on_ridge, self.across)
        if self.equal_eave:
            rise = slope * sum(spans) / 2
            return self.eave + rise * (1 - abs(distance) / spans[distance > 0])
        return self.eave + slope * (max(spans) - abs(distance))

    def planes(self) -> list[RoofPlane]:
        cover = as_polygon(self.outline).buffer(self.overhang, join_style="mitre")
        reach = cover.length + abs(self.outline[0] - self.on_ridge)
        along = self.across * reach * 1j
        start, end = self.on_ridge - along, self.on_ridge + along
        planes = []
        for side in (-self.across * reach, self.across * reach):
            half = as_polygon([start, end, end + side, start + side])
            for part in polygons(cover & half, 0):
                if len(corners := ring(coordinates(part.exterior))) > 2:
                    planes.append([(corner, self.height_at(corner)) for corner in corners])
        return planes

    def raise_short_side(self, walls: list[Wall]) -> None:
        """Planes of equal pitch meet off centre only if the wall nearer the ridge is higher."""
        spans = self.spans()
        if self.equal_eave or abs(spans[0] - spans[1]) < _SAME:
            return
        outward = self.across if spans[1] < spans[0] else -self.across
        top = self.height_at(self.on_ridge + outward * min(spans))
        for wall in walls:
            face = dot(wall.a - self.on_ridge, outward) + wall.thickness / 2
            if is_parallel(wall.direction, outward * 1j) and abs(face - min(spans)) < _SAME:
                wall.tops = (max(wall.tops[0], top), max(wall.tops[1], top))


def add_gable(
    gable: Gable, kind: str | None, kept: Object, storey: Storey, walls: list[Wall], place: Place
) -> None:
    if is_sound(gable, kind, place):
        gable.raise_short_side(walls)
        for plane in gable.planes():
            storey.add_roof(plane, {"roof": dict(kept)})


def is_sound(gable: Gable, kind: str | None, place: Place) -> bool:
    """False for a roof that breaks the rules so badly that it has no shape."""
    if kind != "gable":
        place.warn("a roof is not a gable roof, so it was left out (rule 6)")
    elif min(gable.spans()) < 1:
        place.warn("a roof's ridge does not lie between its walls, so it was left out")
    elif not 0 <= gable.pitch <= 85 or gable.overhang < 0:
        place.warn("a roof has no usable pitch or overhang, so it was left out (rule 6)")
    else:
        if not 5 <= gable.pitch <= 60 or gable.overhang > 2000:
            place.warn("a roof is not pitched at 5 to 60°, or overhangs by over 2 m (rule 6)")
        return True
    return False


def gable_over(
    outline: list[complex], roof: schema.Roof, elevation: float, wall_top: float, place: Place
) -> Gable:
    """The roof of any version but 0.5, over a rectangle of the floor at `elevation`."""
    if roof.ridge_direction not in ("x", "y"):
        place.warn("a roof's ridge runs along neither x nor y, so it was laid along x")
    if roof.ridge_mode not in (None, "equal_pitch", "equal_eave"):
        place.warn("a roof's kind of ridge is unknown, so both sides got the same pitch")
    eave = wall_top if roof.eave_height_mm is None else roof.eave_height_mm - elevation
    if roof.eave_height_mm is not None and eave <= 0:
        place.warn("the eaves would lie below the top floor, so they were measured from it")
        eave = roof.eave_height_mm if roof.eave_height_mm > 0 else wall_top
    across = 1 if roof.ridge_direction == "y" else 1j
    return Gable(
        outline,
        on_ridge=(outline[0] + outline[2]) / 2 + across * (roof.ridge_offset_mm or 0),
        across=across,
        pitch=-1 if roof.pitch_degrees is None else roof.pitch_degrees,
        overhang=500 if roof.overhang_mm is None else roof.overhang_mm,
        eave=eave,
        equal_eave=roof.ridge_mode == "equal_eave",
    )


def same_planes(left: list[RoofPlane], right: list[RoofPlane]) -> bool:
    ours, theirs = ([corner for plane in planes for corner in plane] for planes in (left, right))
    return len(ours) == len(theirs) and all(
        any(abs(point - other) + abs(height - z) < _SAME for other, z in theirs)
        for point, height in ours
    )


def fit(planes: list[RoofPlane], outline: list[complex], elevation: float) -> Object | None:
    """The `roof` nearest to two planes, where they are a gable along x or y over `outline`."""
    if [len(plane) for plane in planes] != [4, 4]:
        return None
    for direction, across in (("x", 1j), ("y", 1 + 0j)):
        sections = [_section(plane, across) for plane in planes]
        if sections[0] is None or sections[1] is None:
            continue
        (start, start_z, ridge, ridge_z), (top, top_z, end, end_z) = sorted(filter(None, sections))
        near, far = dot(outline[0], across), dot(outline[2], across)
        meet = abs(ridge - top) + abs(ridge_z - top_z) < _SAME
        if not meet or ridge_z <= max(start_z, end_z) or not near + 1 < ridge < far - 1:
            continue
        slopes = (ridge_z - start_z) / (ridge - start), (ridge_z - end_z) / (end - ridge)
        rise = max(slopes[0] * (ridge - near), slopes[1] * (far - ridge))
        equal_pitch = math.isclose(*slopes, rel_tol=1e-3)
        slope = slopes[0] if equal_pitch else rise / ((far - near) / 2)
        return {
            "type": "gable",
            "pitch_degrees": tidy(min(max(math.degrees(math.atan(slope)), 5), 60), 3),
            "overhang_mm": tidy(min(max((near - start + end - far) / 2, 0), 2000), 1),
            "ridge_offset_mm": tidy(ridge - (near + far) / 2, 1),
            "ridge_mode": "equal_pitch" if equal_pitch else "equal_eave",
            "ridge_direction": direction,
            "eave_height_mm": tidy(elevation + ridge_z - rise, 1),
        }
    return None


def _section(plane: RoofPlane, across: complex) -> tuple[float, float, float, float] | None:
    """Position and height of a plane's two level edges, where it has those."""
    a, b, c, d = sorted((dot(corner, across), height) for corner, height in plane)
    level = all(math.dist(*pair) < _SAME for pair in ((a, b), (c, d)))
    return (*a, *d) if level and d[0] - a[0] > 1 else None
