import pytest

from collab.plan.problems import find_problems
from tests.support.houses import BOX, PARTED, desk_of, lines, path, standing
from tests.support.plans import Desk, door, replace


def found(desk):
    return [(problem.code, *problem.keys) for problem in find_problems(desk.plan.document.seal())]


def fix_first(desk):
    desk.patch(*find_problems(desk.plan.document.seal())[0].fix)


@pytest.mark.parametrize(
    ("walls", "keys", "rooms"),
    [
        ({**BOX, "mid": (300, 0.02, 300, 400)}, ("mid", "top"), 2),
        ({**BOX, "mid": (200, 0, 400, 386)}, ("mid", "bottom"), 2),
        ({**BOX, "top": (0, 0, 592, 0), "right": (600, 8, 600, 400)}, ("top", "right"), 1),
        ({**BOX, "top": (0, 0, 300, 0), "top2": (310, 0, 600, 0)}, ("top", "top2"), 1),
        ({**BOX, "top": (0, 0, 600, 0, 300, -200), "mid": (165, -70, 165, 400)}, ("mid", "top"), 2),
    ],
)
def test_a_gap_is_reported_once_and_its_fix_closes_the_room(walls, keys, rooms):
    desk = desk_of(walls)
    assert (found(desk), len(desk.design["areas"])) == ([("gap", *keys)], rooms - 1)
    fix_first(desk)
    assert (found(desk), len(desk.design["areas"])) == ([], rooms)


@pytest.mark.parametrize(
    "line",
    [(300, 0, 300, 384), (300, 0, 300, 8), (300, -5, 300, 405), (600, 0, 610, 0), (9, 9e10, 9, 9)],
)
def test_wide_gaps_stubs_and_overshoots_are_no_problem(line):
    assert found(desk_of({**BOX, "other": line})) == []


@pytest.mark.parametrize("twin", [(600, 0, 0, 0), (400, 0, 100, 0), (900, 0, 100, 0)])
def test_a_wall_drawn_twice_gives_up_what_is_shared_and_keeps_its_door(twin):
    desk = desk_of(
        {**BOX, "twin": twin}, {"twin": [door((twin[0] - 250) / (twin[0] - twin[2]), key="door")]}
    )
    assert found(desk) == [("twin_wall", "top", "twin")]
    fix_first(desk)
    assert (found(desk), len(desk.design["areas"])) == ([], 1)
    if twin[0] == 900:
        assert (lines(desk.design)["top"], standing(desk.design, "door")) == ((0, 0, 100, 0), 650)
    else:
        assert (lines(desk.design), standing(desk.design, "door")) == (BOX, 250)
        assert desk.design["walls"][0]["openings"][0]["mirrored"] == [1, 1]


def test_a_beam_over_a_low_wall_is_no_twin():
    desk = desk_of({**BOX, "beam": BOX["top"]})
    low = [replace(path("top", f"{end}z/h"), 100) for end in "ab"]
    desk.patch(*low, *(replace(path("beam", f"{end}z/z"), 200) for end in "ab"))
    assert found(desk) == []


@pytest.mark.parametrize(
    ("members", "words"),
    [
        ({"t": 0.02}, "past the end"),
        ({"t": 2.95}, "past the end"),
        ({"t": 0.25, "width": 900}, "past the end"),
        ({"t": 0.52}, "junction"),
        ({"t": 0.25, "z": 100}, "above the top"),
        ({"t": 0.25, "z_height": 400}, "above the top"),
    ],
)
def test_an_opening_that_does_not_fit_is_made_to(members, words):
    desk = desk_of(PARTED, {"top": [door(key="door") | members]})
    [problem] = find_problems(desk.plan.document.seal())
    assert (problem.code, problem.keys, words in problem.detail) == (
        "opening_outside",
        ["door", "top"],
        True,
    )
    fix_first(desk)
    assert (found(desk), len(desk.design["walls"][0]["openings"])) == ([], 1)


@pytest.mark.parametrize(("t", "left"), [(0.55, 2), (0.5, 1)])
def test_of_two_openings_that_overlap_the_later_gives_way(t, left):
    over = door(key="over", z=220, z_height=40)
    desk = desk_of(BOX, {"top": [door(key="one"), door(t, key="two"), over]})
    assert found(desk) == [("opening_overlap", "one", "two")]
    fix_first(desk)
    assert (found(desk), len(desk.design["walls"][0]["openings"])) == ([], left + 1)


def test_a_heap_of_openings_gives_a_bounded_list():
    heap = [door(key=f"d{n}") for n in range(2_000)]
    assert len(found(desk_of(BOX, {"top": heap}))) == 500


def test_each_fix_for_a_real_plan_mends_its_problem(corpus):
    tried = 0
    for file in sorted((corpus / "floorplanner").glob("*.fml"))[::3]:
        desk = Desk(file.read_bytes(), mirrored=False)
        for problem in find_problems(desk.first)[:8]:
            if problem.fix:
                desk.patch(*problem.fix)
                assert (problem.code, *problem.keys) not in found(desk), (file.name, problem)
                desk.undo()
                tried += 1
    assert tried > 20
