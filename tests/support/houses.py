"""Small houses with named walls, and plain patches of the kinds that people's own editors send."""

from collab.joints.lines import TIPS
from collab.joints.scene import End
from collab.plan.blank import new_wall
from collab.plan.wall_lines import scene_of
from tests.support.plans import D, Desk, act, add, point, project, replace

BOX = {
    "top": (0, 0, 600, 0),
    "right": (600, 0, 600, 400),
    "bottom": (600, 400, 0, 400),
    "left": (0, 400, 0, 0),
}
PARTED = {**BOX, "mid": (300, 0, 300, 400)}
SPLIT = {
    **PARTED,
    "top": (0, 0, 300, 0),
    "top2": (300, 0, 600, 0),
    "bottom": (600, 400, 300, 400),
    "bottom2": (300, 400, 0, 400),
}
"""The same rooms as files have them, with each wall split at its junctions."""


def house(walls, openings=None, **lists):
    """A runtime state, so that the names become the keys."""
    return project(
        [
            new_wall(n[:2], n[2:4], key=key, openings=(openings or {}).get(key, []))
            | ({"c": point(*n[4:])} if n[4:] else {})
            for key, n in walls.items()
        ],
        key="design",
        **lists,
    )


def desk_of(walls, openings=None, **lists):
    return Desk(house(walls, openings, **lists))


def path(key, *rest):
    return "/".join([f"{D}/walls/@{key}", *rest])


def put(**ends):
    """`put(top_a=(0, -100))` writes both x and y of that end."""
    return [
        replace(path(*name.rsplit("_", 1), axis), value)
        for name, place in ends.items()
        for axis, value in zip("xy", place, strict=True)
    ]


def draw(key, ax, ay, bx, by, **members):
    return add(f"{D}/walls/-", {"key": key, "a": point(ax, ay), "b": point(bx, by), **members})


def move_wall(key, x, y, **more):
    return act("move-wall", path(key), point(x, y), **more)


def move_corner(key, tip, x, y):
    return act("move-corner", path(key, tip), point(x, y))


def lines(design):
    return {
        wall["key"]: tuple(round(wall[tip][axis], 2) for tip in "ab" for axis in "xy")
        for wall in design["walls"]
    }


def room_sizes(design):
    return sorted(round(area["size_m2"], 2) for area in design["areas"])


def standing(design, key):
    """How far from its wall's a an opening's centre is."""
    return next(
        round(opening["t"] * wall["length"], 2)
        for wall in design["walls"]
        for opening in wall["openings"]
        if opening["key"] == key
    )


def clashes(folded):
    return [(clash.key, clash.author, clash.rev) for clash in folded.event.clashes]


def joined_ends(design):
    scene = scene_of(design["walls"])
    ends = (End(wall["key"], tip) for wall in design["walls"] for tip in TIPS)
    return {end for end in ends if scene.get(end.wall) and not scene.is_free(end)}
