"""Random plain patches on one wall and its neighbours, as people's own editors would send them."""

from collab.joints.lines import TIPS, tidy
from collab.joints.scene import End
from collab.plan.wall_lines import line_of, scene_of
from collab.plan.wall_parts import halves, reversed_wall
from tests.support import intents
from tests.support.houses import path
from tests.support.plans import D, add, door, move, remove, replace

REWRITES = ("split", "reverse")
"""These leave the house as it is."""
EDITS = (
    *REWRITES, "swap", "thicken", "raise", "paint", "add door", "slide door", "widen door",
    "move door", "remove door", "branch", "push", "drag", "partition", "remove",
)  # fmt: skip


def wall_edit(rng, name, design, key, author):
    """The ops of that edit; none if the wall does not allow it."""
    walls = {wall["key"]: wall for wall in design["walls"]}
    wall, scene = walls[key], scene_of(design["walls"])
    line, new = line_of(wall), f"{author}-new"
    opening = rng.choice(wall["openings"]) if wall["openings"] else None
    at = opening and path(key, "openings", f"@{opening['key']}")
    match name:
        case "split":
            t = rng.uniform(0.2, 0.8)
            first, second = halves(wall, t, tidy(line.point_at(t), line.a))
            ops = [
                *_writes(wall, first),
                add(f"{D}/walls/-", second | {"key": new, "openings": []}),
            ]
            for each in second["openings"]:
                ops.append(replace(at := path(key, "openings", f"@{each['key']}"), each))
                ops.append(move(at, path(new, "openings/-")))
            return ops
        case "reverse":
            return _writes(wall, reversed_wall(wall))
        case "swap":
            return [replace(path(key, "a"), wall["b"]), replace(path(key, "b"), wall["a"])]
        case "thicken":
            return [replace(path(key, "thickness"), rng.randrange(31, 50))]
        case "raise":
            return [replace(path(key, f"{tip}z/h"), rng.randrange(281, 400)) for tip in TIPS]
        case "paint":
            paint = {"color": f"#{rng.randrange(1 << 24):06x}"}
            decor = wall["decor"] | {rng.choice(["left", "right"]): paint}
            return [replace(path(key, "decor"), decor)]
        case "add door":
            return [add(path(key, "openings/-"), door(rng.uniform(0.1, 0.9), key=new, width=20))]
        case "slide door" if opening:
            return [replace(f"{at}/t", rng.uniform(0.1, 0.9))]
        case "widen door" if opening:
            return [replace(f"{at}/width", rng.randrange(21, 40))]
        case "move door" if opening:
            return [move(at, path(rng.choice(sorted(walls.keys() - {key})), "openings/-"))]
        case "remove door" if opening:
            return [remove(at)]
        case "branch":
            x, y = line.at(rng.choice(TIPS))
            ends = (x, y), (x + rng.choice([-70, 70]), y + rng.choice([-50, 50]))
            a, b = ({"x": x, "y": y} for x, y in rng.sample(ends, 2))
            return [add(f"{D}/walls/-", {"a": a, "b": b, "key": new})]
        case "push":
            pushed = rng.choice([key, *intents.neighbours(scene, key)])
            intent = intents.push_wall(scene, pushed, rng.choice([-15, 15]), slides=True)
        case "drag":
            end = End(key, rng.choice(TIPS))
            to = tuple(each + rng.randint(-15, 15) for each in scene.point(end))
            intent = intents.drag_corner(end, to, slides=True)
        case "partition":
            (x, y), (ux, uy) = line.point_at(rng.uniform(0.2, 0.8)), line.direction
            side = rng.choice([-20, 20])
            intent = intents.draw_partition(new, (x + uy * side, y - ux * side), (uy, -ux))
        case "remove":
            return [remove(path(key))]
        case _:
            return []
    return intents.plain_ops(D, scene, intent(scene))


def _writes(old, new):
    """The wall's changed members, and those of the openings that stay on it."""
    at, before = path(old["key"]), {each["key"]: each for each in old["openings"]}
    ops = [add(f"{at}/{n}", v) for n, v in new.items() if n != "openings" and v != old.get(n)]
    for each in new["openings"]:
        changed = [name for name in each if each[name] != before[each["key"]][name]]
        ops += [replace(f"{at}/openings/@{each['key']}/{n}", each[n]) for n in changed]
    return ops
