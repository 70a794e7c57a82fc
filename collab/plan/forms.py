"""From the stored document to the persistent form and the runtime state, and back.

The stored document is the persistent form with a `key` on every element.
"""

from collections.abc import Callable, Mapping

from collab.errors import Invalid
from collab.plan.assets import Catalogue
from collab.plan.kinds import DESIGN, FILE_KEY, PROJECT, Kind
from collab.plan.values import Json, Object, Path, show


def to_persistent(kind: Kind, element: Object) -> Object:
    persistent = dict(element)
    if kind is not PROJECT:
        del persistent["key"]
        if FILE_KEY in persistent:
            persistent["key"] = persistent.pop(FILE_KEY)
    for name, child_kind in kind.lists.items():
        persistent[name] = [to_persistent(child_kind, child) for child in element[name]]
    return persistent


def to_runtime(
    kind: Kind, element: Object, derived: Mapping[str, Object], catalogue: Catalogue
) -> Object:
    runtime = runtime_members(kind, element, derived, catalogue)
    for name, child_kind in kind.lists.items():
        runtime[name] = [to_runtime(child_kind, c, derived, catalogue) for c in element[name]]
    return runtime


def runtime_members(
    kind: Kind, element: Object, derived: Mapping[str, Object], catalogue: Catalogue
) -> Object:
    """The element's own members as editors see them; its lists are left as stored."""
    runtime: Object = dict(with_assets(kind, (), element, catalogue))
    if kind is not PROJECT:
        runtime.pop(FILE_KEY, None)
    if kind is DESIGN:
        runtime.pop("auto_dimensions", None)  # A stored one is a stale copy of ours.
    if kind.derived:
        runtime.update(derived.get(element["key"], ()))
    return runtime


def with_assets(kind: Kind, path: Path, value: Json, catalogue: Catalogue) -> Json:
    """The stored `value` at `path` of an element, with `asset` for each `refid`."""

    def swap(holder: Object) -> Object:
        swapped = {name: v for name, v in holder.items() if name != "asset" and name != "refid"}
        if "refid" in holder:
            swapped["asset"] = asset_for(holder["refid"], catalogue)
        return swapped

    return _swap_holders(kind, path, value, swap)


def with_refids(kind: Kind, path: Path, value: Json) -> Json:
    """The runtime `value` at `path` of an element, with `refid` for each `asset`."""

    def swap(holder: Object) -> Object:
        swapped = {name: v for name, v in holder.items() if name != "asset"}
        if "asset" in holder and "refid" not in holder:
            swapped["refid"] = refid_for(holder["asset"])
        return swapped

    return _swap_holders(kind, path, value, swap)


def asset_for(refid: Json, catalogue: Catalogue) -> Object | None:
    return None if refid is None else catalogue.resolve(refid)


def refid_for(asset: Json) -> Json:
    if asset is None:
        return None
    if type(asset) is not dict or "id" not in asset:
        raise Invalid(f"an asset must be an object with an id, not {show(asset)}")
    return asset["id"]


def _swap_holders(kind: Kind, path: Path, value: Json, swap: Callable[[Object], Object]) -> Json:
    for holder in kind.asset_holders:
        if holder[: len(path)] == path:
            value = _swap_at(value, holder[len(path) :], swap)
    return value


def _swap_at(value: Json, path: Path, swap: Callable[[Object], Object]) -> Json:
    if type(value) is not dict:
        return value
    if not path:
        return swap(value) if "refid" in value or "asset" in value else value
    child = value.get(path[0])
    swapped = _swap_at(child, path[1:], swap)
    return value if swapped is child else {**value, path[0]: swapped}
