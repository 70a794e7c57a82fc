"""Dimension lines keep measuring what they measured."""

import pytest

from tests.editing.test_merge import fork, merge
from tests.editing.test_places import late, merged, split
from tests.support.furnishing import (
    CHAIN,
    checked,
    measured,
    measures,
)
from tests.support.houses import (
    BOX,
    PARTED,
    SPLIT,
    desk_of,
    move_corner,
    move_wall,
    path,
    put,
)
from tests.support.plans import D, act, add, replace


@pytest.mark.parametrize(
    ("op", "changed"),
    [
        (move_wall("mid", 340, 0), {"west": (5, -80, 335, -80), "east": (345, -80, 595, -80)}),
        (move_wall("right", 650, 0), {"east": (305, -80, 645, -80), "all": (-5, -130, 655, -130)}),
        (move_wall("top", 0, -30), {}),
        (move_wall("bottom", 0, 500), {}),
        (move_corner("right", "b", 600, 450), {}),
        (
            act("set-length", path("top"), 700),
            {"east": (305, -80, 695, -80), "all": (-5, -130, 705, -130)},
        ),
        (
            replace(path("mid", "thickness"), 30),
            {"west": (5, -80, 285, -80), "east": (315, -80, 595, -80)},
        ),
        (
            replace(path("right", "balance"), 1),
            {"east": (305, -80, 600, -80), "all": (-5, -130, 610, -130)},
        ),
    ],
)
def test_an_end_follows_the_face_that_it_measures_to(op, changed):
    desk = checked(desk_of(PARTED, dimensions=measures(CHAIN)), op)
    assert measured(desk) == CHAIN | changed


def test_a_chain_on_centre_lines_stays_one_whatever_the_thickness():
    desk = desk_of(
        PARTED, dimensions=measures({"p": (0, -80, 300, -80), "q": (300, -80, 600, -80)})
    )
    checked(desk, replace(path("mid", "thickness"), 4), move_wall("mid", 250, 0))
    assert measured(desk) == {"p": (0, -80, 250, -80), "q": (250, -80, 600, -80)}


def test_a_wall_is_thickened_and_moved_in_one_patch():
    desk = desk_of(PARTED, dimensions=measures(CHAIN))
    checked(desk, replace(path("mid", "thickness"), 30), move_wall("mid", 400, 0))
    assert measured(desk)["west"] == (5, -80, 385, -80)


def test_a_plain_patch_that_moves_a_wall_moves_no_line():
    desk = checked(desk_of(PARTED, dimensions=measures(CHAIN)), *put(mid_a=(9, 0), mid_b=(9, 400)))
    assert measured(desk) == CHAIN


@pytest.mark.parametrize(("moved", "above", "below"), [("upper", 345, 295), ("lower", 295, 345)])
def test_of_two_walls_on_one_line_the_nearer_counts(moved, above, below):
    stubs = {"upper": (300, 0, 300, 150), "lower": (300, 400, 300, 250)}
    ends = {"above": (5, -80, 295, -80), "below": (5, 480, 295, 480)}
    desk = checked(desk_of(BOX | stubs, dimensions=measures(ends)), move_wall(moved, 350, 0))
    assert measured(desk) == {"above": (5, -80, above, -80), "below": (5, 480, below, 480)}


def test_an_end_follows_the_free_end_of_a_wall():
    desk = desk_of(
        BOX | {"stub": (300, 0, 300, 150)}, dimensions=measures({"d": (-80, 5, -80, 150)})
    )
    checked(desk, act("set-length", path("stub"), 200))
    assert measured(desk) == {"d": (-80, 5, -80, 200)}


def test_lines_step_out_of_the_way_with_their_chain_and_the_row_behind():
    desk = desk_of(SPLIT, dimensions=measures(CHAIN))
    checked(desk, move_wall("top", 0, -100, alone=True))
    assert measured(desk) == {
        "west": (5, -135, 295, -135),
        "east": (305, -135, 595, -135),
        "all": (-5, -185, 605, -185),
    }


def test_undo_takes_back_a_line_that_another_drew_since():
    desk = desk_of(PARTED)
    desk.patch(move_wall("mid", 400, 0))
    desk.patch(add(f"{D}/dimensions/-", measures({"d": (5, -80, 395, -80)})[0]), author="bo")
    desk.undo()
    assert measured(desk) == {"d": (5, -80, 295, -80)}


@pytest.mark.parametrize("is_drawn_in_fork", [True, False])
@pytest.mark.parametrize(
    ("op", "x"), [(move_wall("mid", 400, 0), 395), (replace(path("mid", "thickness"), 30), 285)]
)
def test_a_merge_carries_a_line_that_one_side_drew(is_drawn_in_fork, op, x):
    main = desk_of(PARTED)
    other, base = fork(main), main.first
    drawing, moving = (other, main) if is_drawn_in_fork else (main, other)
    drawing.patch(add(f"{D}/dimensions/-", measures({"d": (5, -80, 295, -80)})[0]))
    moving.patch(op)
    merge(main, other, base)
    assert measured(main) == {"d": (5, -80, x, -80)}


@pytest.mark.parametrize("combined", [late, merged])
@pytest.mark.parametrize("rewrite", [[split(450, "rest")], put(top_a=(600, 0), top_b=(0, 0))])
def test_a_new_line_stays_though_another_has_split_or_reversed_its_wall(rewrite, combined):
    desk, ends = desk_of(BOX), (600, 0, 600, 400)
    combined(desk, rewrite, [add(f"{D}/dimensions/-", measures({"d": ends})[0])])
    assert measured(desk) == {"d": ends}
