"""Random sequences of edits, and what must hold after any of them."""

import random

import pytest

from collab import errors
from collab.editing.commands import Patch
from collab.editing.decide import decide
from collab.editing.state import ledger
from collab.editing.state.events import Change, decode_event
from collab.plan.rooms import derive_areas
from collab.plan.values import encode
from tests.support.edits import random_ops
from tests.support.plans import Desk, add, design_of, grid, plain, slide_divider

SEEDS = range(8)


def edit(desk, rng, authors, steps):
    for _ in range(steps):
        author, roll = rng.choice(authors), rng.random()
        try:
            if roll < 0.15:
                desk.undo(author)
            elif roll < 0.22:
                desk.redo(author)
            elif roll < 0.25:
                desk.restore(rng.randint(0, desk.rev), author)
            else:
                group = rng.choice([None, "drag"])
                desk.patch(*random_ops(rng, desk.mirror), author=author, group=group)
        except errors.Refused:
            continue
        yield


@pytest.mark.parametrize("seed", SEEDS)
def test_followers_reloads_and_other_nodes_all_agree(seed):
    desk = Desk()
    for _ in edit(desk, random.Random(seed), ["ada", "bob"], 80):
        assert desk.mirror == desk.state
        design = design_of(desk.mirror)
        assert len(design["areas"]) == len(derive_areas({"walls": design["walls"], "areas": []}))
    assert desk.rev > 50
    other, ops = desk.refolded()
    assert plain(other.revision().state) == desk.state == desk.reloaded()
    assert ops == [plain(folded.ops) for folded in desk.log]
    assert (other.cursor, other.ledger.memory) == (desk.plan.cursor, desk.plan.ledger.memory)
    assert [decode_event(f.record, 0) for f in desk.log] == [f.event for f in desk.log]


@pytest.mark.parametrize("seed", SEEDS)
def test_alone_n_undos_and_n_redos_change_nothing(seed):
    desk = Desk()
    start = desk.state
    list(edit(desk, random.Random(seed), ["ada"], 50))
    end, count = desk.state, len(desk.plan.ledger.memory.steps["ada"].undo)
    assert count > 10
    for _ in range(count):
        desk.undo()
    assert desk.state == start
    for _ in range(count):
        desk.redo()
    assert desk.state == end == desk.mirror


@pytest.mark.parametrize("seed", SEEDS)
def test_a_batch_that_was_not_stored_leaves_no_trace(seed):
    desk, rng = Desk(), random.Random(seed)
    list(edit(desk, rng, ["ada", "bob"], 20))
    plan, before, memory = desk.plan, desk.state, encode(desk.plan.ledger.memory)
    sealed = plan.revision()
    for seq in range(1, 15):
        ops = encode(random_ops(rng, before))
        command = Patch(author="cy", client="c", seq=seq, request=(f"r{seq}", ""), ops=ops)
        try:
            decide(plan, command, 0, desk.limits)
        except errors.Refused:
            continue
    assert plan.cursor.rev > plan.confirmed.rev
    assert plain(sealed.state) == before
    plan.roll_back()
    assert (desk.state, encode(plan.ledger.memory)) == (before, memory)
    list(edit(desk, rng, ["ada"], 10))
    assert desk.mirror == desk.reloaded()


def test_a_seq_is_applied_once_and_its_client_belongs_to_its_author():
    desk = Desk()
    desk.patch(*slide_divider(400), client="c", seq=1)
    desk.patch(add("/x", 1), client="c", seq=4)
    for seq, author, error in [
        (1, "ada", errors.Duplicate),
        (4, "ada", errors.Duplicate),
        (3, "ada", errors.Conflict),
        (5, "bob", errors.Forbidden),
    ]:
        with pytest.raises(error):
            desk.patch(add("/y", 1), client="c", seq=seq, author=author)
    assert desk.plan.ledger.memory.senders["c"].skipped == ((2, 3),)


def test_the_ledger_is_bounded_and_keeps_the_latest(monkeypatch):
    for name in ("CLIENTS", "REQUESTS", "AUTHORS", "STEPS"):
        monkeypatch.setattr(ledger, name, 8)
    desk = Desk()
    for n in range(50):
        desk.patch(add("/n", n), author=f"a{n}", client=f"c{n}", seq=1, request=(f"r{n}", ""))
        desk.patch(add("/n", n), author="ada")
    memory = desk.plan.ledger.memory
    for table in (memory.senders, memory.requests, memory.steps, memory.steps["ada"].undo):
        assert 8 <= len(table) <= 10
    assert {f"c{n}" for n in range(42, 50)} <= memory.senders.keys()


def test_an_event_of_a_newer_format_is_refused_clearly():
    with pytest.raises(errors.NewerFormat, match=r"rev 7 is in storage format 2.*upgrade"):
        decode_event(b'[2,"whatever comes"]', 7)


@pytest.mark.parametrize("cells", [2, 12])
def test_a_list_that_was_handed_out_never_changes_however_long_it_is(cells):
    document = Desk(grid(cells), mirrored=False).plan.document
    design = design_of(document.root)["key"]
    wall = document.element(design)["walls"][-1]
    document.apply(Change("replace", wall["key"], ("a", "x"), 1, wall["a"]["x"]))
    walls = document.share(document.element(design)["walls"])
    document.apply(Change("replace", wall["key"], ("a", "x"), 2, 1))
    assert walls[-1]["a"]["x"] == 1
    assert design_of(document.root)["walls"][-1]["a"]["x"] == 2
