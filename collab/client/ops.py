"""Patches on the client's side: binding indexes to keys, and applying without mutating."""

from collections.abc import Iterable
from typing import NamedTuple

import jsonpatch
from jsonpointer import JsonPointer, JsonPointerException

from collab.plan.kinds import PROJECT, Kind, new_key
from collab.plan.values import ABSENT, Json, Object, Segment, pointer, value_at

CANNOT_APPLY = (
    jsonpatch.JsonPatchException,
    JsonPointerException,
    LookupError,
    TypeError,
    AttributeError,
)


class Bound(NamedTuple):
    ops: list[Object]
    state: Object
    """With the ops applied, or as it was if they do not apply here."""
    has_indexes: bool
    """Some index could not become a key, so the server needs to know the base."""


class _Walk(NamedTuple):
    indexed: list[Segment]
    keyed: list[Segment]
    has_indexes: bool
    kind: Kind | None
    """Of the element that the whole path names, if it names one."""


def bind(state: Object, ops: Iterable[Object]) -> Bound:
    """Name each element by the key that it has in `state`, and give added elements theirs."""
    ops = list(ops)
    current, applies, has_indexes = state, True, False
    for index, op in enumerate(ops):
        try:
            ops[index], left = _bind_op(current, op)
            has_indexes |= left
            current = apply(current, [ops[index]])
        except CANNOT_APPLY:
            # The server is the judge: it may know of defaults and edits that we do not.
            applies = False
            if op.get("op") != "test" or ops[index] is op:
                return Bound(ops, state, has_indexes=True)
    return Bound(ops, current if applies else state, has_indexes)


def apply(state: Object, ops: Iterable[Object]) -> Object:
    """The new state, sharing with the old one all that the ops leave alone."""
    ours: dict[int, Json] = {}
    for op in ops:
        if op["op"] == "move" or op["op"] == "copy":
            source = _walk(state, op["from"])
            value = value_at(state, source.indexed)
            if value is ABSENT:
                raise LookupError(op["from"])
            ours.clear()  # The value may come to stand in two places.
            if op["op"] == "copy":
                value = _without_keys(value)
            elif op["from"] == op["path"]:
                continue
            else:
                state = _apply(state, {"op": "remove", "path": op["from"]}, ours)
            op = {"op": "add", "path": op["path"], "value": value}
        state = _apply(state, op, ours)
    return state


def _apply(state: Json, op: Object, ours: dict[int, Json]) -> Object:
    walk = _walk(state, op["path"])
    op = {**op, "path": pointer(walk.indexed)}
    if walk.kind and op["op"] == "replace" and type(op["value"]) is dict:
        op["value"] = {**op["value"], "key": value_at(state, [*walk.indexed, "key"])}
        if op["value"]["key"] is ABSENT:
            del op["value"]["key"]
    if op["op"] != "test":
        container = state = _own(state, ours)
        for segment in walk.indexed[:-1]:
            child = container[segment] = _own(container[segment], ours)
            container = child
    patched: Object = jsonpatch.JsonPatch([op]).apply(state, in_place=True)
    return patched


def _own(container: Json, ours: dict[int, Json]) -> Json:
    if id(container) not in ours:
        container = container.copy()
        ours[id(container)] = container
    return container


def _bind_op(state: Object, op: Object) -> tuple[Object, bool]:
    op, has_indexes = dict(op), False
    if op["op"] in ("move", "copy"):
        source = _walk(state, op["from"])
        if op["op"] == "move" and op["from"] == op["path"]:
            return {**op, "from": pointer(source.keyed), "path": pointer(source.keyed)}, False
        op["from"], has_indexes = pointer(source.keyed), source.has_indexes
        if op["op"] == "move":
            state = apply(state, [{"op": "remove", "path": op["from"]}])
    inserting = op["op"] in ("add", "move", "copy")
    target = _walk(state, op["path"], inserting=inserting)
    op["path"] = pointer(target.keyed)
    if op["op"] == "add" and target.kind:
        value, siblings = op["value"], value_at(state, target.indexed[:-1])
        is_clone = "key" in value and any(other.get("key") == value["key"] for other in siblings)
        op["value"] = _with_keys(target.kind, value, fresh=is_clone)
    return op, has_indexes or target.has_indexes


def _walk(state: Object, path: str, *, inserting: bool = False) -> _Walk:
    indexed: list[Segment] = []
    keyed: list[Segment] = []
    node: Json = state
    kind: Kind | None = PROJECT
    listed: Kind | None = None
    has_indexes = False
    segments: list[str] = JsonPointer(path).parts
    for depth, segment in enumerate(segments, 1):
        step: Segment = segment
        if type(node) is not list:
            kind, listed = None, kind and kind.lists.get(segment)
        elif segment == "-":
            kind, listed = listed, None
        elif listed and segment.startswith("@"):
            step, kind, listed = _index_of(node, segment[1:]), listed, None
        else:
            step = int(JsonPointer.get_part(node, segment))
            key = value_at(node, (step, "key")) if listed else ABSENT
            if key is not ABSENT:
                segment = f"@{key}"
            elif listed and inserting and depth == len(segments) and step == len(node):
                segment = "-"
            else:
                has_indexes = True
            kind, listed = listed, None
        indexed.append(step)
        keyed.append(segment)
        if depth < len(segments):
            node = node[step]
    return _Walk(indexed, keyed, has_indexes, kind if segments else None)


def _index_of(elements: list[Object], key: str) -> int:
    for index, element in enumerate(elements):
        if element.get("key") == key:
            return index
    raise LookupError(key)


def _with_keys(kind: Kind, value: Json, *, fresh: bool) -> Json:
    if type(value) is not dict:
        return value
    element = dict(value)
    if fresh or "key" not in element:
        element["key"] = new_key(kind, ())
    for name, child_kind in kind.lists.items():
        if type(children := element.get(name, [])) is list:
            element[name] = [_with_keys(child_kind, child, fresh=fresh) for child in children]
    return element


def _without_keys(value: Json) -> Json:
    """A copy's keys are the server's to give; the original's would lead edits astray."""
    if type(value) is list:
        return [_without_keys(child) for child in value]
    if type(value) is dict:
        return {name: _without_keys(child) for name, child in value.items() if name != "key"}
    return value
