"""The short way for plain values gives what the draft would."""

import contextlib
import random
from collections import Counter

import pytest
from msgspec import structs

from collab import errors
from collab.editing import decide as deciding
from collab.editing.commands import Patch
from collab.editing.plain_values import set_plain_values
from collab.editing.review import Reviewer
from collab.limits import Limits
from collab.plan.kinds import KINDS, PROJECT, ROOT, walk
from collab.plan.values import encode, pointer
from tests.support.edits import random_ops
from tests.support.plans import D, Desk, design_of, plain, replace, two_rooms

VALUES = [0, 1, 3, 30, 0.5, -2.5, 1e300, True, None, "sofa", "#a1b2c3", "left", {"x": 1, "y": 2}]
ALLOW_ALL = Reviewer("p", lambda edit: None)
"""With a rule, every command is drafted."""


def furnished():
    """Has every kind of element, and each has every member of its schema."""
    source = two_rooms()
    ends = {"a": {"x": 0, "y": 0}, "b": {"x": 9, "y": 9}}
    triangle = [{"x": 0, "y": 0}, {"x": 9, "y": 0}, {"x": 0, "y": 9}]
    design_of(source).update(
        surfaces=[{"poly": triangle}], dimensions=[ends], lines=[dict(ends)], labels=[{}]
    )
    source["floors"][0]["cameras"] = [{}]
    for kind, element in walk(PROJECT, source):
        for field in structs.fields(kind.schema):
            element.setdefault(field.name, 1)
    return source


def random_write(rng, document):
    kind = rng.choice(KINDS)
    keys = [each.get("key", ROOT) for found, each in walk(PROJECT, document.root) if found is kind]
    key = keys[0] if keys else ROOT
    path = list(document.path(key))
    if key and rng.random() < 0.5:
        path[-1] = f"@{key}"
    names = [field.name for field in structs.fields(kind.schema)][: rng.choice([4, 99])]
    name = rng.choice([*names, *names, *kind.derived, "key", "asset", "unknown"])
    return replace(pointer([*path, name]), rng.choice(VALUES))


def outcome(plan, options, reviewer):
    try:
        folded = deciding.decide(plan, Patch(**options), 0, Limits(), reviewer)
    except errors.Refused as refusal:
        return type(refusal), refusal.detail
    plan.confirm()
    return folded.record, plain(folded.ops), plan.document.size


@pytest.mark.parametrize("seed", range(3))
def test_events_and_refusals_are_those_of_the_draft(seed, monkeypatch):
    rng, desk, taken = random.Random(seed), Desk(furnished(), mirrored=False), Counter()
    short, drafted = desk.plan, desk.refolded()[0]

    def counted(*arguments):
        effect = set_plain_values(*arguments)
        taken.update(short=bool(effect), clashing=bool(effect and effect.notes))
        return effect

    monkeypatch.setattr(deciding, "set_plain_values", counted)
    for step in range(2500):
        if step % 100 == 99:  # Indexes come to mean other elements.
            with contextlib.suppress(errors.Refused):
                drafted.fold(desk.patch(*random_ops(rng, desk.state)).record)
                drafted.confirm()
        ops = [random_write(rng, short.document) for _ in range(rng.choice([1, 1, 2]))]
        options = {"author": rng.choice("ab"), "ops": encode(ops), "group": rng.choice([None, "g"])}
        options[rng.choice(["base", "seen"])] = rng.choice(
            [None, max(0, desk.rev - rng.randint(-1, 60))]
        )
        expected = outcome(drafted, options, ALLOW_ALL)
        if len(expected) == 3 and b'["insert"' in expected[0]:  # A new area has a random key.
            short.fold(expected[0])
            short.confirm()
        else:
            assert outcome(short, options, None) == expected, ops
    assert desk.state == plain(drafted.revision().state)
    assert taken["short"] > 100
    assert taken["clashing"] > 5


def test_an_index_that_was_remembered_follows_an_insert():
    desk = Desk()
    desk.patch(replace(f"{D}/items/0/x", 1))
    desk.patch({"op": "remove", "path": f"{D}/items/0"})
    desk.patch(replace(f"{D}/items/0/x", 2))
    assert [item["x"] for item in desk.design["items"]] == [2, 300]
    assert desk.mirror == desk.state


def test_a_text_cannot_grow_the_plan_beyond_its_limit():
    desk = Desk(limits=Limits(plan_bytes=10_000))
    with pytest.raises(errors.TooLarge):
        desk.patch(replace("/name", "x" * 10_000))


def test_a_revision_that_was_handed_out_stays_as_it_was():
    desk = Desk(mirrored=False)
    desk.patch(replace(f"{D}/items/0/x", 1))
    revision = desk.plan.revision()
    desk.patch(replace(f"{D}/items/0/x", 2))
    assert design_of(revision.state)["items"][0]["x"] == 1
