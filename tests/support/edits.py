"""Random edits of the kinds that people make, by index, against a runtime state."""

from tests.support.plans import (
    D,
    add,
    design_of,
    door,
    duplicate,
    item,
    move,
    remove,
    replace,
    wall,
)


def random_ops(rng, state):
    design = design_of(state)

    def at():
        return rng.randrange(8) * 100 + rng.choice([0, 0, 0, rng.randrange(40)])

    def pick(name):
        return f"{D}/{name}/{rng.randrange(len(design[name]))}"

    def slot(name):
        return f"{D}/{name}/{rng.choice(['-', rng.randint(0, len(design[name]))])}"

    def straight_wall():
        line, start, end = at(), at(), at()
        return rng.choice([wall(line, start, line, end), wall(start, line, end, line)])

    def rewritten_wall():
        index = rng.randrange(len(design["walls"]))
        return replace(f"{D}/walls/{index}", {**design["walls"][index], **straight_wall()})

    for name in ("walls", "items", "surfaces"):
        if len(design[name]) > 25:
            return [remove(pick(name))]
    triangle = [{"x": at(), "y": at()} for _ in range(3)]
    choices = [
        lambda: [add(slot("walls"), straight_wall())],
        lambda: [add(slot("walls"), straight_wall()), add(slot("walls"), straight_wall())],
        lambda: [add(slot("items"), item(at(), at()))],
        lambda: [add(slot("surfaces"), {"poly": triangle})],
        lambda: [replace("/name", f"Plan {at()}")],
        lambda: [add("/notes", {"list": [at(), at()]})],
    ]
    if design["walls"]:
        choices += [
            lambda: [replace(f"{pick('walls')}/{rng.choice('ab')}/{rng.choice('xy')}", at())],
            lambda: [replace(f"{pick('walls')}/thickness", rng.choice([0, 10, 30]))],
            lambda: [add(f"{pick('walls')}/openings/-", door(rng.random()))],
            lambda: [add(f"{pick('walls')}/decor/left", {"asset": {"id": f"paint{at()}"}})],
            lambda: [remove(pick("walls"))],
            lambda: [remove(pick("walls"))],
            lambda: [move(pick("walls"), f"{D}/walls/0")],
            lambda: [rewritten_wall()],
            lambda: [move(f"{pick('walls')}/openings/0", f"{pick('walls')}/openings/-")],
        ]
    if design["items"]:
        choices += [
            lambda: [replace(f"{(path := pick('items'))}/x", at()), replace(f"{path}/y", at())],
            lambda: [replace(f"{pick('items')}/asset/id", rng.choice(["sofa", "unknown"]))],
            lambda: [duplicate(pick("items"), slot("items"))],
            lambda: [remove(pick("items"))],
        ]
    if design["areas"]:
        choices.append(lambda: [add(f"{pick('areas')}/name", f"Room {at()}")])
    if design["surfaces"]:
        choices += [
            lambda: [add(f"{pick('surfaces')}/poly/1", triangle[0])],
            lambda: [replace(f"{pick('surfaces')}/poly/2/x", at())],
            lambda: [remove(pick("surfaces"))],
        ]
    if len(state["floors"][0]["designs"]) == 1:
        choices.append(lambda: [duplicate(D, "/floors/0/designs/-")])
    else:
        choices.append(lambda: [remove("/floors/0/designs/1")])
    return rng.choice(choices)()
