"""A storey's footprints, listed walls and rooms become one network of centre lines."""

from dataclasses import replace
from functools import lru_cache
from itertools import pairwise

import shapely
from shapely import STRtree

from collab.errors import TooLarge
from collab.formats.houseplanner.enclosures import Enclosures
from collab.formats.houseplanner.house import Footprint, House, Opening, Room, Storey, Wall
from collab.formats.houseplanner.levels_reader import INTERIOR_THICKNESS
from collab.formats.houseplanner.vectors import TOUCH, is_parallel, run_to_line
from collab.formats.houseplanner.walls import path_walls, wall_sizes
from collab.formats.planar import as_line, as_polygon, coordinates, cross, dot, edges, spot, unit
from collab.limits import Limits

_SLACK = 1.0
"""How many mm beyond a wall's face still count as on it: files round to whole mm."""
_MOST_STACKED = 200


class _Bodies:
    """Finds the walls in whose thickness a point or a line lies."""

    def __init__(self, walls: list[Wall]) -> None:
        self._walls = list(walls)
        reaches = [wall.thickness / 2 + _SLACK for wall in walls]
        lines = [wall.line for wall in walls]
        self._tree = STRtree(shapely.buffer(lines, reaches, cap_style="square") if walls else [])

    def at(self, *points: complex) -> list[Wall]:
        shape = as_line(points) if len(points) > 1 else spot(points[0])
        found = sorted(self._tree.query(shape, predicate="intersects"))
        if len(points) == 1 and len(found) > _MOST_STACKED:
            raise TooLarge(f"at most {_MOST_STACKED} walls may meet in one place")
        return [self._walls[index] for index in found]

    def along(self, a: complex, b: complex) -> list[tuple[float, float, Wall]]:
        """The stretches of a line, measured from a, that run inside a wall."""
        direction, stretches = unit(b - a), []
        for wall in self.at(a, b):
            aside = min(abs(cross(wall.direction, end - wall.a)) for end in (a, b))
            if is_parallel(direction, wall.direction) and aside <= wall.thickness / 2 + _SLACK:
                near, far = sorted(dot(end - a, direction) for end in (wall.a, wall.b))
                if min(far, abs(b - a)) - max(near, 0) > _SLACK:
                    stretches.append((near, far, wall))
        return sorted(stretches, key=lambda stretch: stretch[0])

    def outside(self, a: complex, b: complex) -> list[tuple[complex, complex]]:
        """The parts of a line that run inside no wall."""
        parts, reached, length = [], 0.0, abs(b - a)
        for near, far, _ in [*self.along(a, b), (length, length, None)]:
            if near - reached > _SLACK:
                parts.append((a + unit(b - a) * reached, a + unit(b - a) * near))
            reached = max(reached, far)
        return parts


def join_storey(house: House, storey: Storey, limits: Limits) -> list[Wall]:
    @lru_cache(maxsize=1)  # Most steps below leave most files' walls as they are.
    def faces_between(lines: tuple[tuple[complex, complex], ...]) -> Enclosures:
        return Enclosures(((line, 0) for line in lines), limits)

    def faces_of(walls: list[Wall]) -> Enclosures:
        return faces_between(tuple((wall.a, wall.b) for wall in walls))

    listed, implied = storey.walls, []
    homeless: list[Opening] = []
    exterior = [wall for wall in listed if wall.exterior]
    enclosed = faces_of(listed if exterior and storey.footprints else [])
    for footprint in storey.footprints:
        if footprint.extent_only or _is_walled(footprint, enclosed, exterior, storey.rooms):
            homeless += [opening for wall in footprint.walls for opening in wall.openings]
        else:
            implied += footprint.walls
    faces_of(implied + listed)  # Refuses too many crossings before the work that grows with them.
    _warn_of_blocked_openings(implied)
    implied = _give_way(implied, listed, homeless)
    walls = implied + _join(listed, implied, homeless)
    # Walls that already enclose the rooms are left exactly as they are, gaps and all.
    if not storey.rooms or _open_rooms(storey.rooms, walls, faces_of(walls)):
        walls = implied + _join(walls[len(implied) :], walls, homeless)
        rooms = _open_rooms(storey.rooms, walls, faces_of(walls))
        Enclosures((([*room.corners, room.corners[0]], 0) for room in rooms), limits)
        derived = _room_walls(house, storey, rooms, walls)
        walls += _join(derived, walls, homeless)
    _rehouse(homeless, walls)
    if doors := [wall for wall in exterior if wall.openings]:
        faces = faces_of(walls)
        for wall in doors:
            inward = -wall.direction if faces.inside_is_left(wall.a, wall.b) else wall.direction
            for opening in wall.openings:
                opening.along = inward
    return walls


def _is_walled(
    footprint: Footprint, enclosed: Enclosures, exterior: list[Wall], rooms: list[Room]
) -> bool:
    """Whether the listed exterior walls go round all that the footprint holds."""
    if not enclosed.shapes:
        return False
    # Not quite all the way round: where two exterior walls are offset, an inner one links them.
    on_exterior = shapely.union_all([wall.line.buffer(3 * _SLACK) for wall in exterior])
    if enclosed.whole.boundary.intersection(on_exterior).length < 0.9 * enclosed.whole.length:
        return False
    outline = footprint.shape
    points = [as_polygon(room.corners).point_on_surface() for room in rooms]
    if held := [point for point in points if outline.contains(point)]:
        return all(enclosed.whole.contains(point) for point in held)
    return enclosed.whole.intersection(outline).area > outline.area / 2


def _warn_of_blocked_openings(implied: list[Wall]) -> None:
    bodies = _Bodies(implied)
    for wall in implied:
        for opening in wall.openings:
            outside = opening.centre - wall.direction * 1j * (wall.thickness / 2 + 2 * _SLACK)
            if any(is_parallel(other.direction, wall.direction) for other in bodies.at(outside)):
                opening.place.warn("an opening lies where two blocks meet, facing a wall")


def _give_way(implied: list[Wall], listed: list[Wall], homeless: list[Opening]) -> list[Wall]:
    """The footprint's walls, less each stretch for which the file lists a wall of its own."""
    bodies, moved = _Bodies(implied), []
    for wall in listed:
        for near, far, under in bodies.along(wall.a, wall.b):
            if near < under.thickness and far > wall.length - under.thickness:
                runs = (dot(end - under.a, under.direction) for end in (wall.a, wall.b))
                wall.a, wall.b = (
                    under.a + under.direction * min(max(run, 0), under.length) for run in runs
                )
                moved.append(wall)
                break
    if not moved:
        return implied
    bodies = _Bodies(moved)
    homeless += [opening for wall in implied for opening in wall.openings]
    return [
        replace(wall, a=a, b=b, openings=[])
        for wall in implied
        for a, b in bodies.outside(wall.a, wall.b)
    ]


def _join(walls: list[Wall], others: list[Wall], homeless: list[Opening]) -> list[Wall]:
    """Move each loose end that lies within one of `others` to that wall's centre line."""
    if not others:
        return list(walls)
    bodies, joined = _Bodies(others), []
    for wall in walls:
        a, b = (_joined_end(wall, end, bodies) for end in (wall.a, wall.b))
        if dot(b - a, wall.direction) > TOUCH:
            wall.move_ends(a, b)
            joined.append(wall)
        else:
            homeless += wall.openings
    return joined


def _joined_end(wall: Wall, end: complex, bodies: _Bodies) -> complex:
    runs = []
    for other in bodies.at(end):
        if other is wall:
            continue
        if abs(cross(other.direction, end - other.a)) <= TOUCH / 2:
            if -TOUCH <= dot(end - other.a, other.direction) <= other.length + TOUCH:
                return end
        elif not is_parallel(wall.direction, other.direction):
            run = run_to_line(end, wall.direction, other.a, other.direction)
            if abs(run) <= 3 * other.thickness + _SLACK:
                runs.append(run)
    return end + wall.direction * min(runs, key=abs, default=0)


def _open_rooms(rooms: list[Room], walls: list[Wall], faces: Enclosures) -> list[Room]:
    """The rooms whose outline the walls do not follow."""
    tolerance = max((wall.thickness for wall in walls), default=0) + _SLACK
    unenclosed, taken = [], set()
    for room in rooms:
        shape = as_polygon(room.corners)
        face = faces.most_like(shape)
        if face is None or face in taken:
            unenclosed.append(room)
            continue
        found = faces.shapes[face]
        if shape.buffer(tolerance).covers(found) and found.buffer(tolerance).covers(shape):
            taken.add(face)
        else:
            unenclosed.append(room)
    return unenclosed


def _room_walls(house: House, storey: Storey, rooms: list[Room], walls: list[Wall]) -> list[Wall]:
    """A wall along every part of the rooms' edges that has none."""
    outlines = [as_line(edge) for room in rooms for edge in edges(room.corners)]
    noded = shapely.get_parts(shapely.union_all(outlines, grid_size=TOUCH / 100))
    bodies = _Bodies(walls)
    tree = STRtree([as_polygon(room.corners) for room in storey.rooms])
    derived = []
    for line in noded:
        for start, end in pairwise(coordinates(line)):
            for a, b in bodies.outside(start, end):
                if abs(b - a) < min(
                    (wall.thickness for wall in {*bodies.at(a)} & {*bodies.at(b)}), default=0
                ):
                    continue  # It only goes round the corner of two walls.
                probes = ((a + b) / 2 + unit(b - a) * side for side in (-1j, 1j))
                found = (tree.query(spot(probe), predicate="within") for probe in probes)
                beside = [storey.rooms[min(indexes)] for indexes in found if len(indexes)]
                derived += _room_wall(house, storey, a, b, beside)
    return derived


def _room_wall(
    house: House, storey: Storey, a: complex, b: complex, beside: list[Room]
) -> list[Wall]:
    rules, place = house.defaults.wall_rules, storey.place
    inner = (INTERIOR_THICKNESS, storey.height)
    walled_in = bool(storey.footprints) or len(beside) == 2
    if not walled_in:
        thickness, _ = wall_sizes([house.defaults.wall], (200, storey.height), place)
    elif house.lists_every_wall and storey.walls:
        thickness = 0
    elif len({str(room.details.unit_id) for room in beside}) > 1:
        thickness, _ = wall_sizes([rules.between_units, rules.interior], inner, place)
    else:
        thickness, _ = wall_sizes([rules.interior], inner, place)
    if thickness:
        place.warn("a wall was derived from a room's edge that had none")
    else:
        place.warn("a room's open edge got a dividing wall of thickness 0")
    steps = house.defaults.wall_sampling.samples - 1
    tops = [
        min(
            (room.ceiling_at(a + (b - a) * step / steps, storey.height) for room in beside),
            default=storey.height,
        )
        for step in range(steps + 1)
    ]
    walls = path_walls([a, b], thickness, tops)
    for wall in walls:
        wall.kept = {} if thickness else {"open_edge": True}
    return walls


def _rehouse(openings: list[Opening], walls: list[Wall]) -> None:
    """Put openings whose wall gave way into the wall that stands there now."""
    if not openings:
        return
    tree = STRtree([wall.line for wall in walls])
    reach = max((wall.thickness for wall in walls), default=0) + _SLACK
    for opening in openings:
        centre = spot(opening.centre)
        near = (walls[index] for index in sorted(tree.query(centre, "dwithin", reach)))
        hosts = [wall for wall in near if is_parallel(wall.direction, opening.along)]
        if hosts:
            min(hosts, key=lambda wall: wall.line.distance(centre)).openings.append(opening)
        else:
            opening.place.warn("an opening with no wall in its place was left out")
