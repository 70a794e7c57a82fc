"""The walls and rooms of one floor, written as version 1 has them."""

from collections import Counter

import numpy

from collab.formats.houseplanner import schema
from collab.formats.houseplanner.centring import Path, drawn_points
from collab.formats.houseplanner.enclosures import Enclosures
from collab.formats.houseplanner.false_rooms import without_false_rooms
from collab.formats.houseplanner.house import DIVIDER
from collab.formats.houseplanner.schema import kept_by, name_of, others
from collab.formats.houseplanner.vectors import TOUCH, as_pair, outline_of, ring
from collab.formats.parsing import parse_kept, tidy
from collab.formats.planar import as_line, as_polygon, edges, path_length, shape_of, spot
from collab.formats.sketch.members import mirrored
from collab.formats.stacking import Storey
from collab.limits import Limits
from collab.plan.lenient import an_object, number, objects
from collab.plan.values import Json, Object

_SIZE_TOLERANCE = 0.005


class Ids:
    """Hands out ids that are not in use yet: the wished one, or the next with a prefix."""

    def __init__(self) -> None:
        self._taken: set[str] = set()
        self._counts: Counter[str] = Counter()

    def take(self, wish: Json, prefix: str) -> schema.Id:
        wished = type(wish) in (str, int) and wish != ""
        id: schema.Id | None = wish if wished else None
        prefix = f"{wish}-" if wished else prefix
        while id is None or str(id) in self._taken:
            self._counts[prefix] += 1
            id = f"{prefix}{self._counts[prefix] + wished}"
        self._taken.add(str(id))
        return id


class FloorWriter:
    def __init__(
        self, storey: Storey, paths: list[Path], origin: complex, size: complex, limits: Limits
    ) -> None:
        self._design, self._place = storey.design, storey.place
        self._paths, self._net = without_false_rooms(paths, storey.design, limits)
        self._origin, self._size = origin, size
        self._faces = Enclosures(((path.points, 0) for path in self._paths), limits)
        self._exterior = {path for path in self._paths if self._is_exterior(path)}

    def _is_exterior(self, path: Path) -> bool:
        a, b = path.points[:2]
        sides = [side for share in (0.1, 0.5, 0.9) for side in self._faces.sides(a, b, share)]
        if not any(sides) and kept_by(path.wall or {}).get("type") == "interior":
            return False
        return not all(sides)

    def outer_thickness(self) -> float:
        """The thickness of most of the exterior wall."""
        lengths: dict[float, float] = {}
        for path in self._paths:
            if path in self._exterior and path.thickness > DIVIDER:
                lengths[path.thickness] = lengths.get(path.thickness, 0) + path_length(path.points)
        return tidy(max(lengths, key=lengths.__getitem__, default=200))

    def rooms(self, ids: Ids) -> list[Object]:
        rooms = []
        net = self._net
        flush = self._flush_lines()
        for index, area in enumerate(objects(self._design.get("areas"))):
            place = self._place / "areas" / index
            corners = ring(outline_of(area))
            shape = shape_of(corners)
            face, written = self._faces.most_like(shape), net.most_like(shape)
            if face is None or written is None:
                place.warn("an area that no walls enclose was left out")
                continue
            size = as_polygon(corners).area
            if abs(as_polygon(net.corners[written]).area - size) > size * _SIZE_TOLERANCE:
                place.warn("a room's size changes by more than 0.5%")
            outline = [corner - self._origin for corner in ring(self._faces.corners[face])]
            rooms.append(
                {
                    "id": ids.take(kept_by(area).get("id"), "R"),
                    **name_of(area),
                    **self._room_details(kept_by(area)),
                    "polygon": [as_pair(corner) for corner in _to_outer_edge(outline, flush)],
                }
            )
        return rooms

    def _room_details(self, kept: Object) -> Object:
        details = {name: kept[name] for name in others(kept, schema.Region) if name != "id"}
        if not (parsed := parse_kept(details, schema.RoomDetails)):
            return others(details, schema.RoomDetails)
        if (ceiling := parsed.ceiling) and ceiling.z:
            plane, origin = ceiling.z, self._origin
            moved = tidy(plane.c + plane.a * origin.real + plane.b * origin.imag)
            details["ceiling"] = {**kept["ceiling"], "z": {**kept["ceiling"]["z"], "c": moved}}
        elif ceiling and ceiling.height:
            details.setdefault("ceiling_height_mm", tidy(ceiling.height))
        return details

    def _flush_lines(self) -> tuple[dict[float, float], dict[float, float]]:
        """For x and for y: the centre lines of walls flush with the footprint, and that edge."""
        flush: tuple[dict[float, float], dict[float, float]] = ({}, {})
        for path in self._exterior:
            a, b = as_pair(path.points[0] - self._origin), as_pair(path.points[-1] - self._origin)
            for axis, far in enumerate(as_pair(self._size)):
                for edge in (0, far):
                    gaps = (abs(abs(end[axis] - edge) - path.thickness / 2) for end in (a, b))
                    if max(gaps) < TOUCH:
                        flush[axis][round(a[axis], 1)] = edge
        return flush

    def walls(self, ids: Ids, default_height: float) -> list[Object]:
        walls: list[Object] = []
        before: Path | None = None
        for path in self._paths:
            kept = kept_by(path.wall or {})
            if kept.get("open_edge") and not path.thickness and path not in self._exterior:
                continue
            wall = {
                **others(kept, schema.Wall),
                "id": kept.get("id"),
                "type": "exterior" if path in self._exterior else "interior",
                "thickness_mm": tidy(max(path.thickness, DIVIDER)),
                **self._heights(path, default_height),
            }
            if before and _continues(before, path) and _same_but_id(walls[-1], wall):
                start = path_length([complex(*pair) for pair in walls[-1]["path"]])
                walls[-1]["path"].pop()
            else:
                start = 0
                walls.append({**wall, "id": ids.take(wall["id"], "W"), "path": [], "openings": []})
            walls[-1]["path"] += [as_pair(point - self._origin) for point in path.points]
            walls[-1]["openings"] += self._openings(path, start, ids)
            before = path
        return walls

    def _heights(self, path: Path, default: float) -> Object:
        if path.wall is None:
            return {"height_mm": tidy(default)}
        if abs(number(path.wall.get("thickness")) * 10 - path.thickness) > TOUCH:
            self._place.warn("a wall that ran through its neighbour got thinner")
        ends = [an_object(path.wall.get(name)) for name in ("az", "bz")]
        if any(number(end.get("z")) for end in ends):
            self._place.warn("a wall that starts above the floor now stands on it")
        if not path.thickness:
            self._place.warn(f"a wall of thickness 0 became {DIVIDER} mm thick")
        tops = [tidy(max(number(end.get("h")), 0) * 10) for end in ends]
        heights: Object = {"height_mm": max(tops) or tidy(default)}
        if tops[0] != tops[1]:
            self._place.warn("other programs will show a sloping wall at its greatest height")
            heights["heightProfile"] = {"type": "sampled", "samples": 2, "z": tops}
        return heights

    def _openings(self, path: Path, start: float, ids: Ids) -> list[Object]:
        if path.wall is None or not path.wall.get("openings"):
            return []
        line, drawn = as_line(path.points), drawn_points(path.wall)
        steps = len(drawn) - 1
        turned = path in self._exterior and self._faces.inside_is_left(*path.points[:2])
        # A hair under the true length, so that rounding never breaks rule 10.
        length = line.length - 0.001
        written = []
        for opening in objects(path.wall["openings"]):
            width, height = (number(opening.get(name)) * 10 for name in ("width", "z_height"))
            if min(width, height) <= TOUCH:
                self._place.warn("an opening without width or height was left out")
                continue
            centre = numpy.interp(number(opening.get("t"), 0.5) * steps, range(steps + 1), drawn)
            at = line.project(spot(complex(centre))) - width / 2
            if at < -1 or at + width > length + 1:
                self._place.warn("an opening that overhung its wall was moved in")
            width = min(width, length)
            kept, sill = kept_by(opening), tidy(max(number(opening.get("z")), 0) * 10)
            is_door = opening.get("type") != "window"
            written.append(
                {
                    **others(kept, schema.Opening),
                    "id": ids.take(kept.get("id"), "D" if is_door else "O"),
                    "type": "door" if is_door else "window",
                    "at_mm": tidy(start + min(max(at, 0), length - width)),
                    "width_mm": tidy(width),
                    "height_mm": tidy(height),
                    **({"sill_mm": sill} if sill or not is_door else {}),
                    **({"swing": _swing(opening, turned)} if is_door else {}),
                }
            )
        return written


def _swing(opening: Object, turned: bool) -> str:
    hinge, side = mirrored(opening)
    return f"{'in' if side != turned else 'out'}-{'left' if hinge != turned else 'right'}"


def _continues(before: Path, path: Path) -> bool:
    """Whether two walls came from one path and still follow one another."""
    ids = [kept_by(each.wall or {}).get("id") for each in (before, path)]
    return (
        ids[0] is not None and ids[0] == ids[1] and abs(before.points[-1] - path.points[0]) < 1e-3
    )


def _same_but_id(written: Object, wall: Object) -> bool:
    if "heightProfile" in written or "heightProfile" in wall:
        return False
    return all(written.get(name) == value for name, value in wall.items() if name != "id")


def _to_outer_edge(
    corners: list[complex], flush: tuple[dict[float, float], dict[float, float]]
) -> list[complex]:
    """A room runs to the centre lines of inner walls, but to the footprint's outer edge."""
    moved = [as_pair(corner) for corner in corners]
    for index, (a, b) in enumerate(edges(corners)):
        for axis in (0, 1):
            start, end = (round(as_pair(corner)[axis], 1) for corner in (a, b))
            if start == end and start in flush[axis]:
                moved[index][axis] = moved[(index + 1) % len(moved)][axis] = flush[axis][start]
    result = [complex(*pair) for pair in moved]
    return result if len(result) > 2 and as_polygon(result).is_valid else corners
