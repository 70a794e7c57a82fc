"""The addresses by which a floor's `drawing` names an image that was uploaded to its plan."""

import re

from collab.plan.values import Json, Object

IMAGE_NAME = r"[0-9a-f]{32}\.(?:png|jpg|webp)"

_ADDRESS = re.compile(rf"(?P<start>.*/v1/plans/)[A-Za-z0-9_-]+/images/(?P<name>{IMAGE_NAME})")
_LONGEST_ADDRESS = 2000


def traced_images(root: Object) -> set[str]:
    return {found["name"] for found in map(_address_in, root.get("floors") or ()) if found}


def readdressed(root: Object, plan_id: str) -> Object:
    """The document with its uploaded images named as those of that plan."""

    def readdress(floor: Object) -> Object:
        if not (found := _address_in(floor)):
            return floor
        url = f"{found['start']}{plan_id}/images/{found['name']}"
        return {**floor, "drawing": {**floor["drawing"], "url": url}}

    return {**root, "floors": [*map(readdress, root["floors"])]} if traced_images(root) else root


def _address_in(floor: Object) -> re.Match[str] | None:
    drawing: Json = floor.get("drawing")
    url = drawing.get("url") if isinstance(drawing, dict) else None
    return _ADDRESS.fullmatch(url) if isinstance(url, str) and len(url) < _LONGEST_ADDRESS else None
