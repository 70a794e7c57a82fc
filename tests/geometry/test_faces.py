"""Wall faces: filled as the manual says, they make junctions without holes or spikes."""

from random import Random

import pytest
import shapely

from tests.geometry.drawing import body, box, derived, point, turned, wall, xy


def ends(face):
    return xy(face["a"]), xy(face["b"])


def test_a_free_wall_has_square_ends_and_its_balance_on_the_left():
    [free], _ = derived([wall(0, 0, 100, 0, 20, balance=0.75)])
    assert ends(free["left"]) == ((0, -15), (100, -15))
    assert ends(free["right"]) == ((0, 5), (100, 5))
    assert "points" not in free["left"]


def test_a_corner_is_mitred():
    (top, side), _ = derived([wall(0, 0, 100, 0, 20), wall(100, 0, 100, 100)])
    assert xy(top["left"]["b"]) == xy(side["left"]["a"]) == (105, -10)
    assert xy(top["right"]["b"]) == xy(side["right"]["a"]) == (95, 10)


def test_a_stem_ends_on_the_face_of_an_unsplit_wall():
    (through, stem), _ = derived([wall(0, 0, 200, 0, 20), wall(100, 0, 100, 100)])
    assert ends(through["right"]) == ((0, 10), (200, 10))
    assert (xy(stem["left"]["a"]), xy(stem["right"]["a"])) == ((105, 10), (95, 10))


def test_a_wall_of_no_thickness_leaves_a_corner_whole():
    corner = [wall(0, 0, 100, 0), wall(100, 0, 100, 100)]
    assert derived([*corner, wall(100, 0, 200, 0, 0)])[0][:2] == derived(corner)[0]


def test_a_curved_face_follows_the_curve_from_corner_to_corner():
    (chord, arc), [area] = derived([wall(0, 0, 400, 0), wall(0, 0, 400, 0, c=point(200, 300))])
    inner = arc["left"]
    assert inner["area"] == chord["right"]["area"] == area["key"]
    assert (inner["points"][0], inner["points"][-1]) == (inner["a"], inner["b"])
    assert ends(inner) == ends(chord["right"])
    assert set(map(xy, inner["points"])) == set(map(xy, area["poly"]))


def test_faces_name_the_area_that_they_bound():
    walls, areas = derived([*box(0, 0, 400, 300), wall(100, 0, 100, 300)])
    small, large = (area["key"] for area in sorted(areas, key=lambda area: area["size_m2"]))
    named = [(element["left"]["area"], element["right"]["area"]) for element in walls]
    assert named == [(None, large), (None, large), (None, large), (None, small), (large, small)]


def test_islands_and_free_walls_name_the_area_around_them():
    walls, areas = derived([*box(0, 0, 900, 900), *box(100, 100, 200, 200), wall(500, 50, 500, 99)])
    island, hall = (area["key"] for area in sorted(areas, key=lambda area: area["size_m2"]))
    named = [(element["left"]["area"], element["right"]["area"]) for element in walls[4:]]
    assert named == [(hall, island)] * 4 + [(hall, hall)]


@pytest.mark.parametrize("arms", [2, 3, 4, 6])
def test_random_junctions_have_no_holes_and_no_spikes(arms):
    for seed in range(60):
        random = Random(seed)
        walls = [
            turned(wall(0, 0, 300, 0, random.choice([10, 20, 30])), degrees)
            for degrees in random.sample(range(0, 360, 3), arms)
        ]
        filled = shapely.union_all([body(element) for element in derived(walls)[0]]).buffer(0.01)
        lines = shapely.MultiLineString([(xy(w["a"]), xy(w["b"])) for w in walls])
        assert filled.geom_type == "Polygon", seed
        assert not filled.interiors, seed
        assert filled.contains(lines), seed
        assert lines.buffer(65).contains(filled), seed
        # A thick wall may taper into a thin one, but nothing is thinner than the thinnest.
        strips = shapely.union_all(shapely.buffer(lines.geoms, 5, cap_style="flat"))
        assert (strips - shapely.Point(0, 0).buffer(6) - filled).area < 0.1, seed
