"""Components as items, and items and openings as components."""

import cmath
import math
import re

from collab.formats.bimjson import schema
from collab.formats.bimjson.frames import Frame, from_plan, to_plan
from collab.formats.bimjson.schema import EXTENSION, an_id, tidy
from collab.formats.parsing import Place, parse_kept
from collab.formats.planar import on_curve
from collab.formats.sketch.members import mirrored
from collab.plan.assets import Catalogue
from collab.plan.lenient import an_object, number
from collab.plan.values import Object

_CATALOGUE = Catalogue()
_OTHER_NAMES = {
    "wc": "toilet",
    "water closet": "toilet",
    "lavatory": "washbasin",
    "basin": "washbasin",
    "refrigerator": "fridge",
    "couch": "sofa",
}
# Longest first, so that "double door" is found before "door".
_NAMES = sorted(
    {
        **{asset["id"].replace("-", " "): asset["id"] for asset in _CATALOGUE},
        **{asset["name"].lower(): asset["id"] for asset in _CATALOGUE},
        **_OTHER_NAMES,
    }.items(),
    key=lambda pair: -len(pair[0]),
)
_UNKNOWN_SIZE = 50


def type_id_of(component: Object) -> schema.Id | None:
    given = component.get("component_type")
    inline = given.get("type_id") if isinstance(given, dict) else given
    return an_id(inline) or an_id(component.get("type_id"))


def _refid(raw: Object, type: Object, place: Place) -> str:
    if isinstance(refid := an_object(type.get("properties")).get("refid"), str):
        return refid
    for text in (type.get("name"), type.get("description"), raw.get("description")):
        words = f" {' '.join(re.findall(r'[a-z]+', str(text or '')[:200].lower()))} "
        if found := next((id for name, id in _NAMES if f" {name} " in words), None):
            place.warn("a component's asset was chosen by the name of its type")
            return str(found)
    return str(type_id_of(raw) or "component")


def read_item(
    raw: Object, component: schema.Component, listed_type: Object, frame: Frame, place: Place
) -> Object:
    type = {**listed_type, **an_object(component.component_type)}
    refid = _refid(raw, type, place)
    placement = component.placement or schema.Placement()
    frame = frame.holding(Frame.of(placement))
    given = {"width": component.width, "height": component.depth, "z_height": component.height}
    if component.placement is None:
        place.warn("a component without a placement was put at the origin")
    if None in given.values():
        place.warn("a component without a width, depth or height got a usual one")
    asset = _CATALOGUE.resolve(refid)
    names = (raw.get("name"), type.get("name"), raw.get("description"), raw.get("unique_mark"))
    name = next((name for name in names if name and isinstance(name, str)), None)
    return {
        "refid": refid,
        **to_plan(frame.origin),
        "z": tidy((placement.z or 0) * 100),
        **{
            member: asset.get(member, _UNKNOWN_SIZE) if size is None else tidy(size * 100)
            for member, size in given.items()
        },
        "rotation": tidy(-math.degrees(frame.angle) % 360),
        "mirrored": [int(bool(placement.mirror_y)), 0],
        **({"name": name} if name else {}),
        EXTENSION: {"object": raw, "refid": refid, "name": name},
    }


def item_box(item: Object, kept: Object, frame: Frame) -> Object:
    """The sizes and placement of an item, in the frame of its building."""
    across, along = mirrored(item)
    # Mirroring over x is mirroring over y and half a turn.
    angle = -math.radians(number(item.get("rotation"))) + math.pi * along
    local = frame.inverse().holding(Frame(from_plan(item), angle))
    sizes = (item.get(name) for name in ("width", "height", "z_height"))
    return _box(local, item, across != along, list(map(number, sizes)), kept)


def opening_frame(wall: Object, opening: Object) -> Frame:
    """The middle of an opening, in the middle of the wall's thickness, facing along the wall."""
    a, b, t = from_plan(wall.get("a")), from_plan(wall.get("b")), number(opening.get("t"), 0.5)
    control = from_plan(wall["c"]) if an_object(wall.get("c")) else (a + b) / 2
    point = on_curve(a, control, b, t)
    angle = cmath.phase((1 - t) * (control - a) + t * (b - control))
    left = number(wall.get("thickness")) * (number(wall.get("balance"), 0.5) - 0.5) / 100
    return Frame(point + cmath.rect(left, angle) * 1j, angle)


def opening_box(wall: Object, opening: Object, frame: Frame) -> Object:
    """Unmirrored, a door hangs at its -x end and opens towards +y."""
    hinge, side = mirrored(opening)
    turned = opening_frame(wall, opening).holding(Frame(angle=math.pi * side))
    sizes = (opening.get("width"), wall.get("thickness"), opening.get("z_height"))
    local = frame.inverse().holding(turned)
    return _box(local, opening, hinge != side, list(map(number, sizes)), {})


def _box(frame: Frame, element: Object, mirror: bool, sizes: list[float], kept: Object) -> Object:
    angle = tidy(frame.angle % math.tau, 9)
    before = parse_kept(kept.get("placement"), schema.Placement)
    if before and abs(cmath.rect(1, before.angle or 0) - cmath.rect(1, angle)) < 1e-6:
        angle = before.angle or 0
    width, depth, height = (tidy(max(size, 0) / 100) for size in sizes)
    return {
        "width": width,
        "depth": depth,
        "height": height,
        "placement": {
            **an_object(kept.get("placement")),
            "angle": angle,
            "mirror_y": mirror,
            "x": tidy(frame.origin.real),
            "y": tidy(frame.origin.imag),
            "z": tidy(number(element.get("z")) / 100),
        },
    }
