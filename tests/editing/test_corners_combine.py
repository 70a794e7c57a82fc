"""Two plain patches meet at a corner that one of them has taken apart, used up or bent."""

import pytest

from collab.joints import moves
from collab.plan.wall_lines import scene_of
from tests.editing.test_mending import both, either_order
from tests.support import intents
from tests.support.houses import BOX, clashes, desk_of, lines, put, room_sizes
from tests.support.plans import D, point


def pushed(desk, key, x, y):
    """The plain patch of an editor that moves walls as our action does."""
    scene = scene_of(desk.design["walls"])
    return intents.plain_ops(D, scene, intents.sliding(moves.move_wall(scene, key, (x, y))))


@either_order
def test_a_control_point_that_neither_side_moved_stays(order):
    desk = desk_of({**BOX, "top": (0, 0, 600, 0, 300, -200)})
    up = put(top_a=(0, -30), top_b=(600, -30), left_b=(0, -30), right_a=(600, -30))
    both(desk, up, put(top_b=(640, 20), right_a=(640, 20)), order)
    top = desk.design["walls"][0]
    assert (lines(desk.design)["top"], top["c"]) == ((0, -30, 640, 20), point(300, -200))


@either_order
def test_a_corner_that_followed_a_wall_which_is_discarded_was_not_dragged(order):
    walls = {**BOX, "top": (0, 0, 300, 0), "top2": (300, 0, 600, 0), "stub": (300, 0, 301, 32)}
    desk = desk_of(walls)
    down = put(top_a=(0, 30), top_b=(300, 30), top2_a=(300, 30), top2_b=(600, 30))
    down += put(left_b=(0, 30), right_a=(600, 30), stub_a=(300, 30))
    aside = put(top_b=(330, -1), top2_a=(330, -1), stub_a=(330, -1), stub_b=(331, 31))
    both(desk, down, aside, order)
    assert lines(desk.design)["top"] == (0, 30, 330, pytest.approx(30, abs=1))


@either_order
def test_a_wall_that_one_side_stretches_to_a_new_corner_goes_where_the_other_moves_it(order):
    walls = {**BOX, "top": (-20, 0, 0, 0), "top2": (0, 0, 600, 0), "up": (-20, 0, -20, -200)}
    desk = desk_of(walls)
    both(desk, pushed(desk, "left", -30, 0), pushed(desk, "top2", 0, -30), order)
    assert [lines(desk.design)[key] for key in ("left", "top")] == [
        (-30, 400, -30, -30),
        (-30, -30, 0, -30),
    ]
    assert room_sizes(desk.design) == [26.04]


@either_order
def test_an_end_keeps_a_wall_though_each_side_took_another_away_from_it(order):
    crooked = {"spur": (0, 200, -100, 196), "mid": (0, 200, 600, 200)}
    desk = desk_of({**BOX, "left": (0, 400, 0, 200), "left2": (0, 200, 0, 0), **crooked})
    last = both(desk, pushed(desk, "left", -30, 0), pushed(desk, "spur", 0, 230), order)
    assert lines(desk.design)["mid"] == (-30, 200, 600, 200)
    assert (room_sizes(desk.design), clashes(last)) == ([11.78, 11.78], [])


@either_order
def test_a_dragged_corner_does_not_go_to_a_wall_that_a_push_slid_it_onto(order):
    desk = desk_of(
        {**BOX, "top": (0, 0, 580, 0), "piece": (580, 0, 600, 0), "up": (580, 0, 580, -99)}
    )
    drag = put(piece_b=(620, 20), right_a=(620, 20))
    assert clashes(both(desk, pushed(desk, "right", 570, 0), drag, order))
    assert lines(desk.design)["right"] == (620, 20, 570, 400)
