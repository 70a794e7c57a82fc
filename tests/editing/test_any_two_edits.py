"""Any two edits give the same house as a late patch and as a merge, or else both report it."""

import random
from collections import Counter

from collab.editing.commands import Patch
from collab.editing.decide import decide
from collab.editing.merging import NothingNew, Unresolved
from collab.errors import Gone
from collab.geometry.points import box_of
from collab.joints.lines import touch
from collab.plan.kinds import PROJECT, designs_in
from collab.plan.values import encode, nearly_same
from collab.plan.wall_lines import line_of, scene_of
from collab.plan.wall_parts import reversed_wall
from tests.editing.test_joints_hold import GENERATED
from tests.support.branches import merge_command
from tests.support.plans import Desk, design_of, door, plain, project
from tests.support.wall_edits import EDITS, REWRITES, wall_edit


def outcome(desk, *commands):
    """The design after the commands, and whether one of them was refused or had a clash."""
    plan, is_reported = desk.plan, False
    try:
        for command in commands:
            is_reported |= bool(decide(plan, command, 0, desk.limits).event.clashes)
    except (Gone, Unresolved):
        is_reported = True
    except NothingNew:
        pass
    root = plan.document.seal()
    plan.roll_back()
    return root, is_reported


def patch(ops, author, base=None):
    return Patch(author=author, ops=encode(ops), base=base)


def walls_of(root):
    return {
        wall["key"]: wall | {"openings": {each["key"]: each for each in wall["openings"]}}
        for wall in design_of(root)["walls"]
    }


def is_same_house(one, other):
    """By place alone: each wall's build at three points, each opening, and the walls' length."""

    def build_at(root, point, direction):
        for wall in design_of(root)["walls"]:
            if not touch((line := line_of(wall)).box, box_of([point], 1)):
                continue
            t, nearest = line.nearest(point)
            (ux, uy), (vx, vy) = line.part(t - 0.01, t + 0.01).direction, direction
            if abs(complex(*nearest) - complex(*point)) < 0.6 and abs(ux * vx + uy * vy) > 0.9:
                wall, t = (wall, t) if ux * vx + uy * vy > 0 else (reversed_wall(wall), 1 - t)
                height = wall["az"]["h"] + t * (wall["bz"]["h"] - wall["az"]["h"])
                yield [wall["thickness"], wall["balance"] * 100, wall["decor"], height]

    def openings(root):
        return {
            each["key"]: [*line_of(wall).point_at(min(1, max(0, each["t"]))), each["width"]]
            for wall in design_of(root)["walls"]
            for each in wall["openings"]
        }

    for line in map(line_of, design_of(one)["walls"]):
        for t in (0.07, 0.51, 0.93):
            place = line.point_at(t), line.part(t - 0.01, t + 0.01).direction
            builds = [list(build_at(root, *place)) for root in (one, other)]
            if not any(nearly_same(a, b, 1) for a in builds[0] for b in builds[1]):
                return False
    lengths = [sum(line_of(w).length for w in design_of(root)["walls"]) for root in (one, other)]
    return nearly_same(*lengths, 1) and nearly_same(openings(one), openings(other), 1)


def try_pairs(source, seed, count, counts):
    rng, desk = random.Random(seed), Desk(source, mirrored=False)
    base = desk.plan.document.seal()
    design = design_of(base)
    keys = [wall["key"] for wall in design["walls"] if line_of(wall).length > 150]
    scene = scene_of(design["walls"])
    for _ in range(count):
        key, names = rng.choice(keys), [rng.choice([*EDITS, *REWRITES * 3]) for _ in range(2)]
        beside = [each.host for each in scene.joints(key) if each.host in keys]
        walls = key, rng.choice(beside or [key]) if rng.random() < 0.3 else key
        edits = [wall_edit(rng, names[n], design, walls[n], "ab"[n]) for n in (0, 1)]
        if not all(edits):
            continue
        alone = [outcome(desk, patch(ops, "ada"))[0] for ops in edits]
        counts.update(names)
        first, case = patch(edits[0], "ada"), (seed, walls, names, edits)
        late, is_clash = outcome(desk, first, patch(edits[1], "bo", base=0))
        merged, is_conflict = outcome(desk, first, merge_command(desk.plan, alone[1], base))
        if is_clash and is_conflict:
            counts["reported"] += 1
            continue
        assert nearly_same(walls_of(late), walls_of(merged), 0.01), case
        counts["same"] += 1
        # Agreeing is not enough: a wall that is only written anew must change nothing else.
        for name, other, edited in zip(names, names[::-1], alone[::-1], strict=True):
            if name in REWRITES and not (name == "split" and other in ("push", "drag")):
                assert is_same_house(edited, late), case
                counts["rewritten"] += 1


def with_doors(source):
    source = plain(source)
    for number, wall in enumerate(design_of(source)["walls"]):
        wall["openings"] = [door(0.3 + 0.1 * (number % 5), key=f"d{number}", width=40)]
        wall["bz"]["h"] += 50 * (number % 2)
    return source


def test_on_generated_plans():
    counts = Counter()
    for seed, source in enumerate(GENERATED):
        try_pairs(with_doors(source), seed, 90, counts)
    assert min(counts[name] for name in ("same", "reported", "rewritten", *EDITS)) >= 15, counts


def real_designs(corpus):
    for file in sorted((corpus / "floorplanner").glob("*.fml")):
        designs = designs_in(PROJECT, Desk(file.read_bytes(), mirrored=False).first)
        walls = plain(next(d["walls"] for d in designs if d["walls"])[:60])
        for number, wall in enumerate(walls):
            wall["key"] = f"w{number:02}"
            wall["decor"] = wall.get("decor") or {"left": None, "right": None}
            for index, opening in enumerate(wall["openings"]):
                opening["key"] = f"o{number:02}-{index}"
        yield project(walls, key="design")


def test_on_real_plans(corpus):
    counts = Counter()
    for seed, source in enumerate(real_designs(corpus)):
        try_pairs(source, seed, 8, counts)
    assert min(counts[name] for name in ("same", "reported", "rewritten")) >= 5, counts


def undo_around_others(source, seed, counts):
    """Ada writes a wall anew, others edit its parts, and she takes her step back."""
    rng, desk = random.Random(seed), Desk(source)

    def edit(name, key, author):
        ops = wall_edit(rng, name, design_of(desk.plan.document.seal()), key, author)
        return desk.patch(*ops, author=author)

    key = rng.choice([wall["key"] for wall in desk.design["walls"] if wall["length"] > 150])
    names = [rng.choice(REWRITES), *rng.choices([*EDITS[:-4], *REWRITES], k=2)]
    for name, author in zip(names, ("ada", "bo", "cy"), strict=True):
        parts = [w["key"] for w in desk.design["walls"] if w["key"] in (key, "ada-new", "bo-new")]
        edit(name, rng.choice(parts), author)
    before = desk.plan.document.seal()
    counts["undone"] += bool(desk.undo().event.changes)
    assert is_same_house(before, desk.plan.document.seal()), (seed, key, names)
    assert desk.mirror == desk.state


def test_undoing_a_split_or_a_reversal_leaves_the_house_that_others_made():
    counts = Counter()
    for seed in range(90):
        undo_around_others(with_doors(GENERATED[seed % len(GENERATED)]), seed, counts)
    assert counts["undone"] >= 45, counts
