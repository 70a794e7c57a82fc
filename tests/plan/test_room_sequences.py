"""Over random edits: incremental equals from scratch, and a reload or a replay equals live."""

from collections import Counter
from random import Random

import pytest
import shapely

from collab.plan.revision import Revision
from collab.plan.values import encode
from tests.bench.room_score import designs
from tests.geometry.drawing import (
    box,
    outlines,
    point,
    polygon,
    random_point,
    random_wall,
    wall,
    xy,
)
from tests.geometry.sketch import Sketch, add, remove, write


def random_ops(random, walls):
    choice = random.random()
    if choice < 0.45 or len(walls) < 4:
        return [add(random_wall(random)) for _ in range(random.choice([1, 1, 2]))]
    chosen = random.choice(walls)
    if choice < 0.5:
        x, y = xy(random_point(random))
        return [add(side) for side in box(x + 20, y + 20, x + 70, y + 70)]
    if choice < 0.7:
        return [remove(chosen["key"])]
    if choice < 0.8:
        member = random.choice(["a", "b", "c", "thickness", "balance"])
        return [write(chosen["key"], member, random_wall(random)[member])]
    x, y = xy(chosen["a"])
    target = point(x + random.uniform(-60, 60), y + random.uniform(-60, 60))
    return [
        write(each["key"], end, target)
        for each in walls
        for end in "ab"
        if abs(each[end]["x"] - x) + abs(each[end]["y"] - y) < 0.01
    ]


def run(sketch, random, steps, check):
    """Edit at random; another node folds the events. Returns what befell the areas."""
    for _ in range(steps):
        sketch.patch(*random_ops(random, sketch.design["walls"]))
        live = sketch.plan.revision()
        assert encode(Revision.of(live.root).state) == encode(live.state)
        check(sketch.design)
    assert encode(sketch.refolded()[1]) == encode([folded.ops for folded in sketch.log])
    changes = [change for folded in sketch.log for change in folded.event.changes]
    return Counter(change.verb for change in changes if change.path[0] in ("areas", "poly"))


@pytest.mark.parametrize("seed", range(8))
def test_random_drawings(seed):
    random = Random(seed)

    def areas_are_those_from_scratch(design):
        expected = outlines(random.sample(design["walls"], len(design["walls"])))
        assert len(design["areas"]) == len(expected)
        for stored in map(polygon, design["areas"]):
            assert stored.is_valid
            assert shapely.hausdorff_distance(stored, expected).min() <= 0.011

    sketch = Sketch([*box(0, 0, 600, 600), wall(300, 0, 300, 600)])
    befell = run(sketch, random, 40, areas_are_those_from_scratch)
    assert all(befell[verb] for verb in ("insert", "delete", "replace"))


def test_random_edits_of_real_plans(corpus):
    def faces_name_areas_that_exist(design):
        named = {each[side]["area"] for each in design["walls"] for side in ("left", "right")}
        assert named <= {None, *(area["key"] for area in design["areas"])}

    befell = Counter()
    for seed, (_, design) in enumerate(designs(corpus / "floorplanner")):
        sketch = Sketch(design["walls"], design["areas"])
        befell += run(sketch, Random(seed), 3, faces_name_areas_that_exist)
    assert befell["replace"] > 100
