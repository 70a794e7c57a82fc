"""The catalogue that turns a stored `refid` into a runtime `asset`."""

from collections.abc import Iterable, Iterator

import msgspec

from collab.errors import BadFile
from collab.plan.room_types import BUILT_IN, RoomType, parse_room_types
from collab.plan.values import Json, Object, show


def _asset(id: str, name: str, kind: str, **sizes: int) -> Object:
    return {"id": id, "name": name, "kind": kind, **sizes}


# Sizes are in cm and named as on an item: `height` is the depth in plan, `z_height` the height.
_BUILT_IN = (
    _asset("door", "Door", "door", width=83, z_height=211),
    _asset("door-double", "Double door", "door", width=160, z_height=211),
    _asset("door-sliding", "Sliding door", "door", width=180, z_height=211),
    _asset("door-garage", "Garage door", "door", width=240, z_height=213),
    _asset("doorway", "Doorway", "door", width=90, z_height=211),
    _asset("window", "Window", "window", width=100, z_height=120, z=90),
    _asset("window-wide", "Wide window", "window", width=200, z_height=140, z=70),
    _asset("window-small", "Small window", "window", width=60, z_height=60, z=150),
    _asset("stairs-straight", "Straight stairs", "stairs", width=90, height=280, z_height=280),
    _asset("stairs-l", "L-shaped stairs", "stairs", width=190, height=240, z_height=280),
    _asset("stairs-u", "U-shaped stairs", "stairs", width=190, height=220, z_height=280),
    _asset("sofa", "Sofa", "furniture", width=220, height=90, z_height=80),
    _asset("armchair", "Armchair", "furniture", width=85, height=85, z_height=80),
    _asset("coffee-table", "Coffee table", "furniture", width=110, height=60, z_height=40),
    _asset("dining-table", "Dining table", "furniture", width=180, height=90, z_height=75),
    _asset("chair", "Chair", "furniture", width=45, height=48, z_height=85),
    _asset("desk", "Desk", "furniture", width=140, height=70, z_height=75),
    _asset("bed-single", "Single bed", "furniture", width=90, height=200, z_height=50),
    _asset("bed-double", "Double bed", "furniture", width=160, height=200, z_height=50),
    _asset("wardrobe", "Wardrobe", "furniture", width=150, height=60, z_height=210),
    _asset("bookcase", "Bookcase", "furniture", width=100, height=32, z_height=200),
    _asset("plant", "Plant", "furniture", width=50, height=50, z_height=120),
    _asset("lamp", "Floor lamp", "furniture", width=35, height=35, z_height=160),
    _asset("counter", "Kitchen counter", "fixture", width=120, height=60, z_height=90),
    _asset("sink", "Kitchen sink", "fixture", width=80, height=60, z_height=90),
    _asset("stove", "Stove", "fixture", width=60, height=60, z_height=90),
    _asset("fridge", "Fridge", "fixture", width=60, height=65, z_height=180),
    _asset("toilet", "Toilet", "fixture", width=40, height=65, z_height=78),
    _asset("washbasin", "Washbasin", "fixture", width=60, height=45, z_height=85),
    _asset("bathtub", "Bathtub", "fixture", width=170, height=75, z_height=58),
    _asset("shower", "Shower", "fixture", width=90, height=90, z_height=210),
)


class Catalogue:
    """The built-in assets, with the user's laid over them, and the room types."""

    def __init__(
        self, assets: Iterable[Object] = (), room_types: Iterable[RoomType] = BUILT_IN
    ) -> None:
        self.room_types: dict[float, RoomType] = {each.role: each for each in room_types}
        self._assets = {asset["id"]: asset for asset in (*_BUILT_IN, *assets)}

    @classmethod
    def parse(cls, text: str) -> "Catalogue":
        """Read a list of assets, an object of them by id, or `{"assets": [], "room_types": []}`."""
        try:
            assets = msgspec.json.decode(text)
        except (msgspec.DecodeError, RecursionError) as error:
            raise BadFile(f"the assets file is not JSON: {error}") from None
        room_types: Iterable[RoomType] = BUILT_IN
        if isinstance(assets, dict) and isinstance(assets.get("room_types"), list):
            room_types = parse_room_types(assets.pop("room_types"))
        if isinstance(assets, dict) and isinstance(assets.get("assets"), list):
            assets = assets["assets"]
        elif isinstance(assets, dict):
            assets = [{**a, "id": id} if isinstance(a, dict) else a for id, a in assets.items()]
        if not isinstance(assets, list):
            raise BadFile(f"the assets file must hold a list of assets, not {show(assets)}")
        for asset in assets:
            if not isinstance(asset, dict) or not isinstance(asset.get("id"), str):
                raise BadFile(f"an asset must be an object with a text id, not {show(asset)}")
        return cls(assets, room_types)

    def __iter__(self) -> Iterator[Object]:
        return iter(self._assets.values())

    def resolve(self, refid: Json) -> Object:
        found = self._assets.get(refid) if isinstance(refid, str) else None
        return found or {"id": refid, "missing": True}
