"""The limit on crossings."""

import pytest

from collab.errors import TooLarge
from collab.plan.rooms import Rooms
from tests.geometry.drawing import grid, keyed, turned, wall

RUNGS = keyed(wall(0, y, 500, y) for y in range(0, 500, 100))


def rail(x):
    return wall(x, -50, x, 450)


def test_the_limit_counts_the_crossings_that_there_are_now():
    rooms = Rooms(RUNGS, [], max_crossings=10)
    rooms.update_walls({"r1": rail(100), "r2": rail(200)})
    rooms.update_walls({"r2": rail(250)})
    with pytest.raises(TooLarge, match="at most 10 places"):
        rooms.update_walls({"r3": rail(300)})
    rooms.update_walls({"r1": None, "r3": rail(300)})


def test_shared_ends_and_t_junctions_are_no_crossings():
    Rooms([*grid(4), wall(150, 0, 150, 300, key="stem")], [], max_crossings=0)


def test_a_refusal_leaves_everything_as_it_was():
    rooms, untouched = Rooms(RUNGS, [], max_crossings=5), Rooms(RUNGS, [])
    with pytest.raises(TooLarge):
        rooms.update_walls({"w0": None, "w1": wall(0, 90, 500, 90), "r1": rail(9), "r2": rail(99)})
    for each in rooms, untouched:
        each.update_walls({"r1": wall(50, 0, 50, 100), "r2": wall(300, 0, 300, 100)})
    assert len(rooms.settle(dict).added) == 1
    assert rooms.take_changes() == untouched.take_changes()


def test_a_design_over_the_limit_can_be_edited_but_not_made_worse():
    rooms = Rooms([*RUNGS, *keyed(map(rail, (100, 200, 300)), "r")], [])
    rooms.max_crossings = 2
    rooms.update_walls({"r0": rail(120)})
    with pytest.raises(TooLarge):
        rooms.update_walls({"r9": rail(400)})


@pytest.mark.parametrize(
    "draw",
    [
        lambda n: wall(0, 0, 500, 0),
        lambda n: turned(wall(0, 0, 900, 0), n / 10),
        lambda n: wall(n, 0, n + 1e5, 1e5),
    ],
    ids=["piled", "from one point", "diagonal and parallel"],
)
def test_thousands_of_heaped_walls_are_refused(draw):
    with pytest.raises(TooLarge):
        Rooms(keyed(map(draw, range(2000))), [], max_crossings=1000)
