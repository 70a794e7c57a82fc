"""What BIMJSON's routes give: a root's array, the part of it under a parent, or one object."""

from collections.abc import Iterator, Mapping

from collab.errors import BadMessage, NotFound
from collab.formats.base import Options
from collab.formats.bimjson.components import type_id_of
from collab.formats.bimjson.writer import Writer
from collab.formats.parsing import Place
from collab.plan.revision import Revision
from collab.plan.values import Object, show

_FILTERS = {
    "sites": (),
    "buildings": ("site_id",),
    "floors": ("site_id", "building_id"),
    "spaces": ("site_id", "building_id", "floor_id"),
    "components": ("site_id", "building_id", "floor_id", "space_id", "parent_id", "type_id"),
    "types": (),
}


def root_object(
    revision: Revision, root: str, id: str | None = None, filters: Mapping[str, str] | None = None
) -> Object:
    """The object that holds the root's array, or with an `id` that one object of the array."""
    if root not in _FILTERS:
        raise NotFound(f"BIMJSON's root objects are {', '.join(_FILTERS)}, not {show(root)}")
    roots = Writer(revision.state, Options(), Place()).roots()
    roots["floors"] = [
        {**floor, "building_id": building["building_id"]}
        for building in roots["buildings"]
        for floor in building["floors"]
    ]
    by_id = {
        f"{name[:-1]}_id": {str(each.get(f"{name[:-1]}_id")): each for each in roots[name][::-1]}
        for name in _FILTERS
    }
    listed = roots[root]
    for name, wanted in (filters or {}).items():
        if name not in _FILTERS[root]:
            known = ", ".join(_FILTERS[root]) or "nothing"
            raise BadMessage(f"{root} can be filtered by {known}, not by {name}")
        listed = [each for each in listed if (name, wanted) in _parents(each, by_id)]
    if id is None:
        return {root: listed}
    found: Object | None = by_id[f"{root[:-1]}_id"].get(id)
    if found not in listed or found is None:
        raise NotFound(f"there is no {root[:-1]} with the id {show(id)}")
    return found


def _parents(member: Object, by_id: dict[str, dict[str, Object]]) -> Iterator[tuple[str, str]]:
    """All that an object belongs to, up to its site. `parent_id` is its nearest holder only."""
    if "component_id" in member:
        yield "type_id", str(type_id_of(member))
        yield "parent_id", str(member.get("parent_id", member.get("space_id")))
        seen = set()
        # A component may be part of another, and lies in a space or else on a floor.
        while (id := str(member.get("space_id") or member.get("parent_id"))) not in seen:
            seen.add(id)
            member = by_id["component_id"].get(id, member)
        holder = "space_id" if id in by_id["space_id"] else "floor_id"
        member = {holder: id}
    for name in ("space_id", "floor_id", "building_id", "site_id"):
        if name in member:
            yield name, str(member[name])
            member = {**by_id[name].get(str(member[name]), {}), **member}
