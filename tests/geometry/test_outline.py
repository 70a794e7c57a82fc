"""The polygon that each kind of drawing encloses."""

import math
from random import Random

import pytest
import shapely

from tests.geometry.drawing import box, loop, outlines, point, random_wall, turned, wall

ROOM = box(0, 0, 400, 300)
WHOLE = (5, 5, 395, 295)
LEFT, RIGHT = (5, 5, 95, 295), (105, 5, 395, 295)

RECTANGLES = {
    "four walls": (ROOM, [WHOLE]),
    "three walls": (ROOM[:3], []),
    "float noise at a corner": ([*ROOM[:3], wall(0, 300, 0, 0.009)], [WHOLE]),
    "a real gap": ([*ROOM[:3], wall(0, 300, 0, 0.1)], []),
    "T-junctions": ([*ROOM, wall(100, 0, 100, 300)], [LEFT, RIGHT]),
    "T-junctions a hair short": ([*ROOM, wall(100, 0.008, 100, 299.992)], [LEFT, RIGHT]),
    "crossings": ([*ROOM, wall(100, -50, 100, 350)], [LEFT, RIGHT]),
    "overshooting corners": (
        [
            wall(-9, 0, 420, 0),
            wall(400, -3, 400, 330),
            wall(450, 300, -1, 300),
            wall(0, 310, 0, -5),
        ],
        [WHOLE],
    ),
    "drawn twice": ([*ROOM, *ROOM, wall(400, 0, 0, 0)], [WHOLE]),
    "drawn twice, once thicker": ([*ROOM, wall(400, 0, 0, 0, 30)], [(5, 15, 395, 295)]),
    "overlapping in part": ([wall(0, 0, 250, 0), wall(400, 0, 150, 0), *ROOM[1:]], [WHOLE]),
    "stubs": ([*ROOM, wall(100, 0, 100, 90), wall(100, 90, 50, 90), wall(0, 0, 60, 40)], [WHOLE]),
    "a free wall": ([*ROOM, wall(100, 100, 200, 100)], [WHOLE]),
    "an island": ([*ROOM, *box(100, 100, 200, 200)], [(105, 105, 195, 195), WHOLE]),
    "a bridged island": (
        [*ROOM, *box(100, 100, 200, 200), wall(0, 150, 100, 150)],
        [(105, 105, 195, 195), WHOLE],
    ),
    "all thickness outside": (box(0, 0, 400, 300, balance=1), [(0, 0, 400, 300)]),
    "all thickness inside": (box(0, 0, 400, 300, balance=0), [(10, 10, 390, 290)]),
    "balance out of range": (box(0, 0, 400, 300, balance=1.4), [(-4, -4, 404, 304)]),
    "thickness 0": ([*ROOM, wall(100, 0, 100, 300, 0)], [(5, 5, 100, 295), (100, 5, 395, 295)]),
    "walls side by side": (
        [*ROOM, wall(100, 0, 100, 300), wall(104, 0, 104, 300)],
        [LEFT, (109, 5, 395, 295)],
    ),
    "a cell smaller than its walls": (box(0, 0, 8, 8, thickness=30), []),
    "a pier, as Floorplanner has it": (box(0, 0, 8, 70), [(3, 5, 5, 65)]),
    "a chamfer lost in the walls": (
        loop((0, 0), (398, 0), (400, 2), (400, 300), (0, 300)),
        [WHOLE],
    ),
    "a control point on the line": ([wall(0, 0, 400, 0, c=point(900, 0)), *ROOM[1:]], [WHOLE]),
}


@pytest.mark.parametrize("placing", [(0, 0, 0), (33, 0, 0), (-71, 9e8, -7e8)], ids=str)
@pytest.mark.parametrize("name", RECTANGLES)
def test_drawing_encloses_its_rectangles_wherever_it_lies(name, placing):
    walls, rectangles = RECTANGLES[name]
    found = outlines([turned(element, *placing) for element in walls])
    assert len(found) == len(rectangles)
    for polygon, rectangle in zip(found, rectangles, strict=True):
        corners = [turned(side, *placing)["a"] for side in box(*rectangle)]
        expected = shapely.Polygon([(corner["x"], corner["y"]) for corner in corners])
        assert polygon.hausdorff_distance(expected) < 0.01
        assert len(polygon.exterior.coords) == 5


def test_a_change_of_thickness_is_a_step():
    [room] = outlines([wall(0, 0, 100, 0, 30), wall(100, 0, 400, 0), *ROOM[1:]])
    assert {(100, 15), (100, 5)} < set(room.exterior.coords)
    assert room.area == 390 * 290 - 95 * 10


def test_a_step_under_a_quarter_centimetre_is_smoothed_within_the_next_wall():
    top = [wall(0, 0, 100, 0), wall(100, 0, 200, 0), wall(200, 0, 400, 0, 10.4)]
    [room] = outlines([*top, *ROOM[1:]])
    assert {(x, y) for x, y in room.exterior.coords if y < 10} == {
        (5, 5),
        (100, 5),
        (200, 5.2),
        (395, 5.2),
    }


def test_a_stub_on_a_jutting_corner_cuts_across_its_foot():
    walls = loop((0, 0), (400, 0), (400, 150), (200, 150), (200, 300), (0, 300))
    [plain], [cut] = outlines(walls), outlines([*walls, wall(200, 150, 200, 100)])
    assert set(cut.exterior.coords) - set(plain.exterior.coords) == {(205, 145), (195, 150)}


def test_a_corridor_with_many_junctions_is_one_rectangle():
    walls = [*box(0, 0, 6000, 400), wall(0, 300, 6000, 300)]
    found = outlines(walls + [wall(x, 0, x, 300) for x in range(200, 6000, 200)])
    assert len(found) == 31
    assert found[-1].equals(shapely.box(5, 305, 5995, 395))


def test_a_neck_narrower_than_its_walls_parts_two_rooms():
    top = [(0, 0), (200, 0), (200, 148), (300, 148), (300, 0), (600, 0)]
    found = outlines(loop(*top, *((x, 300 - y) for x, y in reversed(top))))
    assert [room.area for room in found] == pytest.approx([190 * 290, 290 * 290], abs=0.5)


def test_a_curve_encloses_two_thirds_of_its_box():
    [room] = outlines([wall(0, 0, 400, 0, 0), wall(0, 0, 400, 0, 0, c=point(200, 300))])
    assert len(room.exterior.coords) - 1 == 21
    assert room.area == pytest.approx(400 * 150 * 2 / 3 * (1 - 1 / 20**2))


def test_a_curve_that_crosses_walls_divides_the_room():
    found = outlines(
        [*box(0, 0, 400, 300, thickness=0), wall(50, -40, 350, -40, 0, c=point(200, 900))]
    )
    assert len(found) == 4
    assert sum(room.area for room in found[1:]) == pytest.approx(400 * 300, abs=0.1)


@pytest.mark.parametrize("degrees", [0.5, 2, 10, 25])
def test_a_sharp_wedge_into_a_room_has_no_spike(degrees):
    half = 200 * math.tan(math.radians(degrees / 2))
    wedge = [(200 + half, 300), (200, 100), (200 - half, 300)]
    [room] = outlines(loop((0, 0), (400, 0), (400, 300), *wedge, (0, 300)))
    assert room.contains(shapely.box(10, 10, 390, 95))
    assert not room.contains(shapely.Point(200, 110))


def test_random_drawings_enclose_what_shapely_finds_between_their_centre_lines():
    compared = 0
    for seed in range(40):
        random = Random(seed)
        walls = [wall(*(random.randrange(9) * 50 for _ in range(4)), 0) for _ in range(14)]
        ends = [[tuple(element[end].values()) for end in "ab"] for element in walls]
        lines = shapely.union_all([shapely.LineString(pair) for pair in ends], grid_size=1e-6)
        faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(lines)))
        sizes = sorted(shapely.Polygon(face.exterior).area for face in faces)
        found = [room.area for room in outlines(walls) if room.area > 2]
        assert found == pytest.approx([size for size in sizes if size > 2], abs=0.1), seed
        compared += len(found)
    assert compared > 400


def test_any_drawing_gives_valid_polygons():
    randoms = map(Random, range(60))
    counts = [len(outlines([random_wall(random) for _ in range(25)])) for random in randoms]
    assert sum(counts) > 500


def test_walls_that_nearly_meet_in_many_ways_at_once_still_give_valid_polygons():
    # Ends about as far apart as the tolerance can make merged edges cross each other.
    for seed in range(150):
        random = Random(seed)

        def near(random=random):
            return random.randrange(3) * 200 + random.uniform(-0.012, 0.012)

        assert outlines(
            [*box(0, 0, 400, 400), *(wall(*(near() for _ in range(4))) for _ in range(9))]
        )
