"""Derived members, and how stored areas of any quality relate to the rooms."""

import math
from itertools import pairwise

import pytest

from collab.geometry import layout
from collab.plan.rooms import Rooms, Settlement, derive_areas, wall_length
from tests.bench.room_score import score
from tests.geometry.drawing import box, derived, grid, keyed, point, polygon, wall

ROOM = keyed(box(0, 0, 400, 300))


def area(key, x0, y0, x1, y1, **members):
    return {"key": key, "poly": [side["a"] for side in box(x0, y0, x1, y1)], **members}


def settle(walls, areas, **options):
    return Rooms(walls, areas).settle({a["key"]: a for a in areas}.__getitem__, **options)


def test_the_real_files_get_their_stored_areas_back(corpus):
    result = score(corpus / "floorplanner")
    assert result.found >= 0.998 * result.stored > 0
    assert result.exact >= 0.95 * result.stored
    assert result.spurious <= 0.005 * result.stored
    assert result.invalid == 0


def test_an_area_is_measured_inside_its_walls():
    _, [room] = derived(ROOM)
    assert (room["size_m2"], room["perimeter"]) == (11.31, 1360)
    assert room["centroid"] == point(200, 150)
    assert room["showAreaLabel"] is True
    assert room["color"].startswith("#")


@pytest.mark.parametrize(
    "more",
    [[], [wall(0, 150, 100, 150)], box(130, 130, 170, 170), [wall(150, 100, 150, 200)]],
    ids=["free", "bridged", "nested", "divided"],
)
def test_the_size_is_net_of_an_island_and_its_walls(more):
    _, areas = derived([*box(0, 0, 400, 300), *box(100, 100, 200, 200), *more])
    assert max(room["size_m2"] for room in areas) == pytest.approx(11.31 - 1.21)


def test_a_curve_is_measured_along_itself():
    points = [(400 * t, 600 * t * (1 - t)) for t in (n / 2000 for n in range(2001))]
    expected = sum(math.dist(*pair) for pair in pairwise(points))
    assert wall_length(wall(0, 0, 400, 0, c=point(200, 300))) == pytest.approx(expected, abs=1e-3)
    assert wall_length(wall(0, 0, 30, 40, c=0)) == 50


@pytest.mark.parametrize(
    "junk", [None, 0, "7", True, [], {}, {"x": "1", "y": 2}, point(1e300, 0), -1, 10**400, math.nan]
)
def test_junk_in_any_member_never_raises(junk):
    for member in ("a", "b", "c", "thickness", "balance"):
        odd = {**wall(100, 0, 100, 100, key="odd"), member: junk}
        areas = [{"key": "none", "poly": junk}, {"key": "short", "poly": [junk, point(1, 2)]}]
        members = Rooms([*ROOM, odd], areas).take_changes()
        assert members["odd"]["length"] == wall_length(odd) == (0 if member in "ab" else 100)
        assert members["none"]["size_m2"] == members["short"]["size_m2"] == 0
        assert len(derive_areas({"walls": [*ROOM, odd, junk], "areas": areas})) == 1


def test_faces_name_the_best_fitting_stored_area_and_never_a_stale_one():
    areas = [
        area("rough", 0, 0, 400, 300),
        area("close", 5, 5, 395, 294),
        area("x", 900, 0, 999, 9),
    ]
    rooms = Rooms(ROOM, areas)
    members = rooms.take_changes()
    assert members["w0"]["right"]["area"] == "close"
    assert members["rough"]["size_m2"] == 12
    rooms.update_areas({"close": None})
    assert rooms.take_changes()["w0"]["right"]["area"] == "rough"
    rooms.update_areas({"rough": None})
    assert rooms.take_changes()["w0"]["right"]["area"] is None


def test_a_self_crossing_polygon_is_measured_by_what_it_covers():
    bow = {"key": "bow", "poly": [point(0, 0), point(200, 200), point(200, 0), point(0, 200)]}
    assert Rooms([], [bow]).take_changes()["bow"]["size_m2"] == 2


def test_keep_close_spares_only_polygons_that_match_their_room():
    close, rough = [area("a", 5, 5, 395, 294)], [area("a", 0, 0, 400, 300)]
    assert settle(ROOM, close, keep_close=True) == Settlement()
    assert list(settle(ROOM, close).reshaped) == ["a"]
    assert list(settle(ROOM, rough, keep_close=True).reshaped) == ["a"]


def test_rough_polygons_lend_their_members():
    rough = [area("k", 0, 0, 120, 300, name="Kitchen"), area("far", 900, 0, 999, 99, name="Shed")]
    found = derive_areas({"walls": [*ROOM, wall(100, 0, 100, 300)], "areas": rough})
    assert {room.get("name"): polygon(room).bounds for room in found} == {
        "Kitchen": (5, 5, 95, 295),
        None: (105, 5, 395, 295),
    }


def test_an_area_that_was_put_back_takes_its_room_or_goes():
    areas = {"whole": area("whole", 5, 5, 395, 295)}
    rooms = Rooms(ROOM, areas.values())
    rooms.take_changes()
    back = {"left": area("left", 5, 5, 95, 295), "lost": area("lost", 900, 0, 999, 99)}
    rooms.update_walls({"inner": wall(100, 0, 100, 300)})
    rooms.update_areas(back)
    settlement = rooms.settle((areas | back).__getitem__)
    assert (settlement.removed, settlement.added) == (["lost"], [])
    assert list(settlement.reshaped) == ["whole"]


def test_a_wall_whose_shape_is_unchanged_costs_no_geometry(monkeypatch):
    rooms = Rooms(ROOM, [area("a", 5, 5, 395, 295)])
    rooms.take_changes()
    monkeypatch.delattr(layout, "Wall")
    rooms.update_walls({"w0": {**ROOM[0], "az": {"z": 0, "h": 300}, "c": 0}})
    assert rooms.settle(dict) == Settlement()
    assert rooms.take_changes() == {}


def test_an_edit_traces_as_much_in_a_large_plan_as_in_a_small_one(monkeypatch):
    def traced(cells):
        rooms, starts = Rooms(grid(cells), []), []
        rooms.take_changes()
        with monkeypatch.context() as patch:
            trace = layout.Boundary
            patch.setattr(layout, "Boundary", lambda start: starts.append(start) or trace(start))
            rooms.update_walls({"v-2-2": wall(620, 600, 620, 900)})
        return len(starts), sorted(rooms.take_changes())

    assert traced(5) == traced(20)
    assert 2 <= traced(5)[0] <= 6


def test_an_imported_area_is_found_where_its_room_lies_outside_the_centre_lines():
    walls = keyed(box(0, 0, 4, 100))
    walls[3] |= {"thickness": 60, "balance": 0}
    walls[1] |= {"thickness": 10, "balance": 1.4}
    members = Rooms(walls, [area("pier", 8, 5, 59.9, 95)]).take_changes()
    assert members["w3"]["right"]["area"] == "pier"
