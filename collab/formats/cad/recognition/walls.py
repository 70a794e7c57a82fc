"""Strips as the plan's walls, and walls as strips."""

from itertools import pairwise

from collab.formats.cad.originals import MEMBER
from collab.formats.cad.plan_elements import xy
from collab.formats.cad.recognition.strips import Opening, Strip, length, local
from collab.formats.sketch.walls import centre_line
from collab.plan.assets import Catalogue
from collab.plan.blank import new_wall
from collab.plan.values import Object

_ASSETS = Catalogue()


def strip_of(wall: Object) -> list[Strip]:
    return [
        Strip(a, b, wall["thickness"], "", balance=wall["balance"])
        for a, b in pairwise(centre_line(wall))
    ]


def wall_of(strip: Strip) -> Object:
    wall = new_wall(xy(strip.a), xy(strip.b), round(min(strip.thickness, 10_000), 2))
    wall["balance"] = round(strip.balance, 4)
    wall["openings"] = [_opening(strip, opening) for opening in strip.openings]
    return {**wall, MEMBER: {"layer": strip.layer}}


def _opening(strip: Strip, opening: Opening) -> Object:
    asset, along = _ASSETS.resolve(opening.refid), local(strip, opening.middle).real
    element = {
        "type": asset["kind"],
        "refid": opening.refid,
        "width": round(opening.width, 2),
        "z": asset.get("z", 0),
        "z_height": asset["z_height"],
        "t": round(min(max(along / length(strip), 0), 1), 6),
    }
    if asset["kind"] == "door":
        hinge_at_b = opening.hinge is not None and local(strip, opening.hinge).real > along
        to_right = opening.swings_to is not None and local(strip, opening.swings_to).imag > 0
        element["mirrored"] = [int(hinge_at_b), int(to_right)]
    return element
