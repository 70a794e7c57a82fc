"""Turns the value of an op into stored elements, with keys and defaults."""

from collab.editing.patches.defaults import Defaults
from collab.editing.state.document import Document
from collab.errors import Invalid, ReadOnly
from collab.geometry.points import Ring
from collab.plan.forms import to_persistent, with_refids
from collab.plan.kinds import (
    AREA,
    CAMERA,
    DESIGN,
    FILE_KEY,
    FLOOR,
    KIND_IN,
    PROJECT,
    ROOT,
    Kind,
    is_key,
    keys_in,
    new_key,
)
from collab.plan.rooms.reading import read_ring
from collab.plan.values import ABSENT, Json, Object, same, show


class ElementBuilder:
    """Lives for one op. Records in `before` what each element is to be validated against."""

    def __init__(
        self,
        document: Document,
        defaults: Defaults,
        before: dict[str, Object],
        removed: dict[str, tuple[str, Object]],
        copying: bool,
        origins: dict[str, str],
    ) -> None:
        self._document = document
        self._before = before
        self._removed = removed
        self._copying = copying
        self._origins = origins
        self._defaults = defaults
        self._replaced: set[str] = set()
        self._given: set[str] = set()

    def __contains__(self, key: object) -> bool:
        """Whether the key is taken."""
        return key in self._given or key in self._document

    def new(self, parent: str, name: str, value: Json) -> Object:
        return self._element(KIND_IN[name], value, None, self._floor_of(parent))

    def replacement(self, key: str, value: Json) -> Object:
        kind, old = self._document.kind(key), self._shared(key)
        for name in kind.lists:
            self._free_keys(name, old)
        if kind is AREA:
            _check_poly(value, old)
        return self._element(kind, value, old, self._floor_of(key))

    def with_list(self, key: str, name: str, values: Json) -> Object:
        """The element with one of its lists replaced."""
        old = self._shared(key)
        self._free_keys(name, old)
        if KIND_IN[name] is AREA:
            _check_areas(values, old["areas"])
        return {**old, name: self._list(name, values, old, self._floor_of(key))}

    def _element(self, kind: Kind, value: Json, old: Object | None, floor: Object) -> Object:
        """The stored form of `value`, which is a new version of `old` if that is given."""
        if type(value) is not dict:
            raise Invalid(f"a {kind.name} must be an object, not {show(value)}")
        element: Object = dict(with_refids(kind, (), value))
        source: Json = value.get("key")
        if is_key(source):
            source = self._origins.get(source, source)
        origin = old or self._origin(kind, source)
        key = ROOT
        if kind is not PROJECT:
            key = element["key"] = old["key"] if old else self._free_key(kind, value)
            self._given.add(key)
            for name in (FILE_KEY, *kind.derived):
                element.pop(name, None)
                if origin and name in origin:
                    element[name] = origin[name]
            if origin and "asset" in origin and () in kind.asset_holders:
                element["asset"] = origin["asset"]  # From the file; the runtime state hides it.
            if not old and "key" in value:
                self._drop_uncopyable(kind, element, source)
        origin_key = origin["key"] if origin and key else key
        self._before[key] = self._before.get(origin_key, origin) if origin else {}
        for name, default in self._defaults.missing(kind, element, floor).items():
            if not origin or name in origin:
                element[name] = default
        if kind is AREA and old:
            element.pop("poly", None)
            if "poly" in old:
                element["poly"] = old["poly"]
        for name in kind.lists:
            children = value.get(name, [])
            element[name] = self._list(name, children, old, element if kind is FLOOR else floor)
        return element

    def _list(self, name: str, values: Json, parent: Object | None, floor: Object) -> list[Object]:
        kind = KIND_IN[name]
        if type(values) is not list:
            raise Invalid(f"{name} must be a list, not {show(values)}")
        old = parent[name] if parent else []
        if kind is AREA and parent:
            return self._areas(values, old, floor)
        brought = {v["key"] for v in values if type(v) is dict and is_key(v.get("key"))}
        elements = []
        for index, value in enumerate(values):
            former = self._former(kind, value)
            if not former and index < len(old) and old[index]["key"] not in brought:
                former = self._lookalike(kind, value, old[index])
            elements.append(self._element(kind, value, former, floor))
        return elements

    def _areas(self, values: list[Json], old: list[Object], floor: Object) -> list[Object]:
        """Areas are derived from the walls, so replacing a design only updates their members.

        A value is matched to an area by its key, or else by its outline. An unmatched one is added
        for now. When the areas are settled, its members go to the room that it fits.
        """
        keys = {area["key"] for area in old}
        self._given.update(keys)
        by_outline: dict[Ring, str] = {}
        versions: dict[str, Object] = {}
        unmatched = []
        for value in values:
            key = value.get("key") if type(value) is dict else None
            if type(value) is dict and not (is_key(key) and key in keys):
                by_outline = by_outline or {read_ring(area): area["key"] for area in old}
                key = by_outline.get(read_ring(value))
            if key is None:
                unmatched.append(self._element(AREA, value, None, floor))
            else:
                versions[key] = value
        return [
            self._element(AREA, versions[area["key"]], area, floor)
            if area["key"] in versions
            else self._kept(area)
            for area in old
        ] + unmatched

    def _drop_uncopyable(self, kind: Kind, element: Object, source: str) -> None:
        """Remove from a copy the members that belong to the original alone."""
        if source not in self._document or source in self._replaced:
            return
        source_kind = self._document.kind(source)
        if source_kind is not kind:
            for name in source_kind.derived:
                element.pop(name, None)
        elif kind in (FLOOR, DESIGN, CAMERA):
            # Their `id` must be unique. The defaults give the copy a new one.
            if element.get("id") == self._document.element(source).get("id", ABSENT):
                element.pop("id", None)

    def _kept(self, element: Object) -> Object:
        self._before.setdefault(element["key"], element)
        return element

    def _former(self, kind: Kind, value: Json) -> Object | None:
        """The replaced element that `value` names by its key."""
        key = value.get("key") if type(value) is dict and not self._copying else None
        if not is_key(key) or key not in self._replaced or key in self._given:
            return None
        return self._document.element(key) if self._document.kind(key) is kind else None

    def _lookalike(self, kind: Kind, value: Json, old: Object) -> Object | None:
        """The element in the same position, if a value without a key evidently stands for it."""
        if type(value) is not dict or "key" in value or old["key"] in self._given:
            return None
        if kind in (FLOOR, DESIGN):
            return old if same(value.get("id", ABSENT), old.get("id")) else None
        return old if same(value, to_persistent(kind, old)) else None

    def _origin(self, kind: Kind, key: Json) -> Object | None:
        """The element that a new one was copied or moved from, whose invalid values it may keep."""
        if not is_key(key):
            return None
        if key in self._document:
            return self._shared(key) if self._document.kind(key) is kind else None
        name, element = self._removed.get(key, ("", None))
        return element if name == kind.name else None

    def _free_key(self, kind: Kind, value: Object) -> str:
        key = value.get("key", ABSENT)
        if key is not ABSENT and not is_key(key):
            raise Invalid(f"a key must be 1 to 32 of A-Z, a-z, 0-9, _ and -, not {show(key)}")
        return new_key(kind, self) if key is ABSENT or self._copying or key in self else str(key)

    def _shared(self, key: str) -> Object:
        element: Object = self._document.share(self._document.element(key))
        return element

    def _free_keys(self, name: str, parent: Object) -> None:
        for child in parent[name]:
            self._replaced.update(keys_in(KIND_IN[name], child))

    def _floor_of(self, key: str) -> Object:
        while (home := self._document.home(key)) and home[1] != "floors":
            key = home[0]
        return self._document.element(key) if home else {}


def _check_areas(values: Json, areas: list[Object]) -> None:
    keys = [v.get("key") for v in values if type(v) is dict] if type(values) is list else None
    if keys != [area["key"] for area in areas] or len(values) != len(areas):
        raise ReadOnly("areas are derived from the walls, and cannot be added or removed")
    for value, area in zip(values, areas, strict=True):
        _check_poly(value, area)


def _check_poly(value: Json, area: Object) -> None:
    if type(value) is dict and "poly" in value and not same(value["poly"], area.get("poly")):
        raise ReadOnly("poly is derived from the walls")
