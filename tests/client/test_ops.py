import copy

import pytest

from collab.client.ops import apply, bind
from tests.support.plans import (
    D,
    Desk,
    add,
    design_of,
    duplicate,
    expect,
    item,
    move,
    remove,
    replace,
)


@pytest.fixture
def desk():
    return Desk()


def keyed(desk, rest):
    floor = desk.state["floors"][0]
    return f"/floors/@{floor['key']}/designs/@{floor['designs'][0]['key']}/{rest}"


def test_indexes_become_keys_given_the_earlier_ops(desk):
    bound = bind(desk.state, [remove(f"{D}/items/0"), move(f"{D}/items/0", f"{D}/items/1")])
    assert bound.ops == [
        remove(keyed(desk, f"items/@{desk.key('items', 0)}")),
        move(keyed(desk, f"items/@{desk.key('items', 1)}"), keyed(desk, "items/-")),
    ]
    assert ([each["x"] for each in design_of(bound.state)["items"]], bound.arrays) == (
        [300, 200],
        [],
    )


def test_an_added_element_gets_a_key_that_later_ops_use(desk):
    clone = desk.design["items"][0]
    bound = bind(desk.state, [add(f"{D}/items/0", clone), replace(f"{D}/items/0/x", 7)])
    desk.patch(*bound.ops)
    assert desk.design["items"] == design_of(bound.state)["items"]
    assert [each["x"] for each in desk.design["items"][:2]] == [7, 100]


def test_an_edit_of_a_copy_never_lands_on_its_source(desk):
    bound = bind(desk.state, [duplicate(f"{D}/items/0", f"{D}/items/-"), add(f"{D}/items/3/x", 7)])
    assert bound.arrays
    desk.patch(*bound.ops, base=0)
    assert [each["x"] for each in desk.design["items"]] == [100, 200, 300, 7]


def test_an_array_without_keys_needs_a_base(desk):
    assert bind(desk.state, [replace(f"{D}/walls/4/openings/0/mirrored/0", 1)]).arrays


def test_a_test_that_fails_here_is_still_bound_for_the_server_to_judge(desk):
    bound = bind(desk.state, [expect(f"{D}/items/1/x", -1), replace(f"{D}/items/1/x", 5)])
    assert [op["path"] for op in bound.ops] == [keyed(desk, f"items/@{desk.key('items', 1)}/x")] * 2
    assert bound.state == desk.state


def test_state_is_replaced_never_mutated(desk):
    before = desk.state
    kept = copy.deepcopy(before)
    ops = [add(f"{D}/items/-", item()), replace(f"{D}/items/3/x", 1), remove(f"{D}/items/0")]
    after = apply(before, ops)
    assert (before, ops[0]["value"]) == (kept, item())
    assert design_of(after)["walls"] is design_of(before)["walls"]
