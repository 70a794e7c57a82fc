"""The host's rule."""

import contextlib
import random
import re
import sys
from functools import partial
from pathlib import Path

import pytest

from collab.client import connect
from collab.editing.decide import decide
from collab.editing.review import Reviewer, changed_elements
from collab.errors import Refused, SetupError, Vetoed
from collab.history.diff import diff
from tests.support.commands import collab
from tests.support.nodes import Node
from tests.support.plans import (
    D,
    Desk,
    act,
    add,
    design_of,
    door,
    duplicate,
    item,
    move,
    plain,
    point,
    remove,
    replace,
    slide_divider,
    wall,
)
from tests.support.processes import Server

PAGE = (Path(__file__).parents[2] / "docs/rules.md").read_text()
EXAMPLE = re.search(r"```python\n(.*?)```", PAGE, re.DOTALL)[1]
REASON = "Only the engineer may change a load-bearing wall."


def listed(*ops, desk=None):
    desk = desk or Desk()
    desk.patch(*ops)
    return changed_elements(*desk.roots[-2:])


def kinds(elements):
    return sorted(element.kind for element in elements)


def test_an_element_is_shown_in_the_persistent_form_as_a_copy():
    desk = Desk()
    (element,) = listed(replace(f"{D}/items/1/x", 7), desk=desk)
    assert (element.key, element.kind) == (desk.key("items", 1), "item")
    assert (element.before, element.after) == (item(200, 50), item(7, 50))
    (design,) = element.parents
    assert design.after == design_of(desk.persistent)
    design.after["walls"][0]["a"]["x"] = 99
    assert desk.design["walls"][0]["a"]["x"] == 0


def test_only_what_differs_is_listed():
    assert kinds(listed(replace(f"{D}/items/1/x", 200))) == []
    assert kinds(listed(replace(f"{D}/walls/4/openings/0/t", 0.3))) == ["opening"]
    assert kinds(listed(move(f"{D}/items/0", f"{D}/items/2"))) == ["design"]
    assert [(e.kind, e.key, e.parents) for e in listed(add("/x", 1))] == [("project", None, [])]
    desk = Desk()
    items = desk.design["items"]
    found = listed(replace(f"{D}/items", [items[0], {**items[2], "x": 1}]), desk=desk)
    changed, gone = sorted(found, key=lambda element: element.after is None)
    assert (changed.after["x"], gone.key, gone.after) == (1, items[1]["key"], None)


def test_what_an_edit_carries_along_or_holds_inside_is_listed():
    assert kinds(listed(act("move-wall", f"{D}/walls/1", point(800, 0)))) == ["area", *["wall"] * 3]
    everything = [*["area"] * 2, "design", "floor", *["item"] * 3, "opening", *["wall"] * 5]
    removed, added = listed(remove("/floors/0")), listed(duplicate("/floors/0", "/floors/-"))
    assert kinds(removed) == kinds(added) == everything
    assert {element.after for element in removed} == {element.before for element in added} == {None}


def test_carried_furniture_and_dimension_lines_are_listed():
    desk = Desk()
    desk.patch(add(f"{D}/dimensions/-", wall(-80, 5, -80, 395)), replace(f"{D}/items/0/y", 29))
    carried = listed(act("move-wall", f"{D}/walls/0", point(0, -50), carry=True), desk=desk)
    assert set(kinds(carried)) == {"area", "dimension", "item", "opening", "wall"}
    assert [each.after["y"] for each in carried if each.kind == "item"] == [-21]


def test_a_key_that_passes_to_another_kind_is_listed_as_removed_and_as_added():
    desk = Desk()
    label = {"key": desk.key("items", 0), "x": 0, "y": 0, "text": "Here"}
    found = listed(remove(f"{D}/items/0"), add(f"{D}/labels/-", label), desk=desk)
    assert {each.key for each in found} == {label["key"]}
    assert {each.kind: each.after is None for each in found} == {"item": True, "label": False}


def test_an_element_that_moves_to_another_has_both_parents():
    desk = Desk()
    (opening,) = listed(move(f"{D}/walls/4/openings/0", f"{D}/walls/0/openings/-"), desk=desk)
    assert opening.before == opening.after == door()
    assert [wall.key for wall in opening.parents] == [desk.key("walls", n) for n in (4, 0)]


def test_nothing_that_a_full_diff_finds_is_missed():
    dice, desk, compared = random.Random(3), Desk(), 0
    for _ in range(150):
        wall = f"{D}/walls/{dice.randrange(5)}"
        place, before = point(dice.randrange(900), dice.randrange(900)), desk.plan.revision()
        edits = [
            [act("move-wall", wall, place)],
            [act("split-wall", wall, place)],
            [remove(wall), add(f"{D}/items/0", item())],
            [move(wall, f"{D}/walls/0"), replace(f"{D}/walls/2/thickness", dice.randrange(5, 30))],
            [duplicate(D, "/floors/0/designs/0")],
        ]
        try:
            if dice.random() < 0.4:
                desk.undo() if dice.random() < 0.6 else desk.restore(dice.randrange(desk.rev + 1))
            else:
                desk.patch(*dice.choice(edits))
        except Refused:
            continue
        found = diff(before, desk.plan.revision())
        expected = {e["key"] for es in found.values() for e in es if e.get("members") != []}
        assert expected <= {element.key for element in changed_elements(*desk.roots[-2:])}
        compared += len(expected)
    assert compared > 200


def test_a_veto_leaves_no_trace(monkeypatch):
    """Whatever is vetoed in between, the plan is the one that another node folds from the log."""
    dice, vetoes = random.Random(5), []

    def review(edit):
        if dice.random() < 0.4:
            vetoes.append(edit)
            raise Vetoed("not this time")

    desk = Desk()
    desk.patch(add(f"{D}/settings", {"engineAutoDims": True}))
    monkeypatch.setattr(
        "tests.support.plans.decide", partial(decide, reviewer=Reviewer("p", review))
    )
    for _ in range(150):
        wall = f"{D}/walls/{dice.randrange(5)}"
        place, group = point(dice.randrange(900), dice.randrange(900)), dice.choice([None, "drag"])
        action = act(dice.choice(["move-wall", "move-wall", "split-wall"]), wall, place)
        with contextlib.suppress(Refused):
            if dice.random() < 0.3:
                desk.undo(redo=dice.random() < 0.3)
            else:
                desk.patch(remove(wall) if dice.random() < 0.1 else action, group=group)
        assert desk.state == desk.mirror
    folded, ops = desk.refolded()
    assert ops == [plain(event.ops) for event in desk.log]
    assert plain(folded.ledger.memory) == plain(desk.plan.ledger.memory)
    assert min(len(vetoes), desk.rev) > 30


@pytest.fixture
async def guarded(start_node):
    """The docs' rule, on a plan whose divider the engineer made load-bearing at rev 2."""
    example = {}
    exec(EXAMPLE, example)
    node = await start_node(review=example["review"])
    await node.create()
    await node.patch(*slide_divider(350), author="ada")
    await node.patch(add(f"{D}/walls/4/loadBearing", True), author="engineer")
    return node


async def test_the_docs_rule_holds_however_the_wall_is_reached(guarded):
    state, watcher = await guarded.state(), await guarded.join("watcher")
    walls = design_of(state)["walls"]
    async with connect(guarded.url, "p", name="ada") as ada:
        for ops in [
            slide_divider(400),
            [remove(f"{D}/walls/4/loadBearing")],
            [add(f"{D}/walls/0/loadBearing", True)],
            [act("move-wall", f"{D}/walls/0", point(0, -50))],
            [replace(f"{D}/walls", walls[:4])],
            [remove("/floors/0")],
            [replace(f"{D}/walls/4/openings/0/width", 120)],
            [move(f"{D}/walls/4/openings/0", f"{D}/walls/0/openings/-")],
        ]:
            with pytest.raises(Vetoed, match=REASON):
                await ada.patch(ops)
        with pytest.raises(Vetoed):
            await ada.undo()
        restored = await guarded.http.post("/v1/plans/p/restore?author=ada", json={"rev": 0})
        assert restored.json() == {"status": 403, "code": "vetoed", "detail": REASON}
        await guarded.http.post("/v1/plans/p/fork", json={"id": "idea"})
        await guarded.patch(*slide_divider(400), plan="idea", author="engineer")
        for route, source in (("merge", "idea"), ("revert", 0)):
            answer = await guarded.http.post(f"/v1/plans/p/{route}", json={"from": source})
            assert answer.json() == restored.json()
        assert ada.state == state == await guarded.state()
        assert await ada.patch([act("move-wall", f"{D}/walls/1", point(800, 0))]) == 3
    assert await guarded.patch(*slide_divider(400), author="engineer") == 4
    await watcher.reach(4)
    assert watcher.state == await guarded.state() == await guarded.state(rev=4)


async def test_a_rule_is_told_the_plan_the_author_and_the_kind(start_node):
    edits = []
    node = await start_node(review=edits.append)
    await node.create()
    socket = await node.join(name="ada")
    await socket.patch(replace(f"{D}/items/0/x", 1))
    await socket.patch(type="undo")
    await socket.patch(type="redo")
    await node.http.post("/v1/plans/p/restore?author=ada", json={"rev": 0})
    await node.http.post("/v1/plans/p/revert?author=ada", json={"from": 3})
    await node.http.post("/v1/plans/p/fork", json={"id": "idea"})
    await node.patch(replace(f"{D}/items/0/x", 2), plan="idea")
    assert edits.pop().plan == "idea"
    await node.http.post("/v1/plans/p/merge?author=ada", json={"from": "idea"})
    assert {(edit.plan, edit.author) for edit in edits} == {("p", "ada")}
    told = [(edit.kind, *(element.after["x"] for element in edit.elements)) for edit in edits]
    assert told[:4] == [("patch", 1), ("undo", 100), ("redo", 1), ("restore", 100)]
    assert told[4:] == [("revert", 1), ("merge", 2)]


async def test_a_rule_that_crashes_refuses_that_edit_alone_and_is_logged(start_node, caplog):
    async def forgotten():
        pass

    def review(edit):
        match edit.elements[0].after["x"]:
            case 1:
                raise KeyError("hunter2")
            case 2:
                return forgotten()
            case 3:
                raise Vetoed("half \ud83d")
        return None

    node = await start_node(review=review)
    await node.create()
    socket = await node.join()
    *refusals, stored = [await socket.patch(add("/x", x)) for x in (1, 2, 3, 4)]
    assert ([refusal["code"] for refusal in refusals], stored["rev"]) == (["vetoed"] * 3, 1)
    assert "hunter2" not in refusals[0]["detail"]
    assert "KeyError: 'hunter2'" in caplog.text
    with pytest.raises(SetupError, match="plain function"):
        await start_node(review=forgotten)


async def test_the_command_loads_a_rule_from_its_folder(stack, tmp_path):
    (tmp_path / "rules.py").write_text(EXAMPLE)
    server = Server(tmp_path, "--review", "rules:review", command=(sys.executable, "-Pm", "collab"))
    stack.callback(server.close)
    node = Node(server.start().url, stack)
    await node.create()
    refused = await node.http.patch("/v1/plans/p", json=[add(f"{D}/walls/0/loadBearing", True)])
    assert refused.json()["detail"] == REASON
    assert "no attribute" in collab("serve", "--review", "rules:x", status=1, cwd=tmp_path).stderr
