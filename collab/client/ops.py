"""Patches on the client's side: binding indexes to keys, and applying without mutating."""

import contextlib
import re
from collections.abc import Iterable
from typing import NamedTuple

import jsonpatch
from jsonpointer import JsonPointer, JsonPointerException

from collab.plan.kinds import PROJECT, Kind, new_key
from collab.plan.values import ABSENT, Json, Object, Segment, pointer, value_at

_INDEX = re.compile("0|[1-9][0-9]{0,17}")

CANNOT_APPLY = (
    jsonpatch.JsonPatchException,
    JsonPointerException,
    LookupError,
    TypeError,
    AttributeError,
)


class Indexed(NamedTuple):
    """An array that an op still addresses by index."""

    op: int
    path: str
    seen: list[Json] | None
    """What the op found there; None for elements, whose keys and defaults we may not know."""


class Bound(NamedTuple):
    ops: list[Object]
    state: Object
    """With the ops applied, or as it was if they do not apply here."""
    arrays: list[Indexed]


class _Walk(NamedTuple):
    indexed: list[Segment]
    keyed: list[Segment]
    arrays: list[tuple[str, list[Json] | None]]
    kind: Kind | None
    """Of the element that the whole path names, if it names one."""


def bind(state: Object, ops: Iterable[Object]) -> Bound:
    """Name each element by the key that it has in `state`, and give added elements theirs."""
    ops, current, applies = list(ops), state, True
    arrays: dict[str, Indexed] = {}
    for index, op in enumerate(ops):
        try:
            ops[index], indexed = _bind_op(current, op)
            for path, seen in indexed:
                arrays.setdefault(path, Indexed(index, path, seen))
            current = apply(current, [ops[index]])
        except CANNOT_APPLY:
            # The server is the judge: it may know of defaults and edits that we do not.
            applies = False
    return Bound(ops, current if applies else state, list(arrays.values()))


def reshapes(op: Object, array: str) -> bool:
    """Whether a bound op may change what the array's indexes mean."""
    verb = op.get("op")
    paths = [str(op.get(name)) for name in (("path", "from") if verb == "move" else ("path",))]
    for path in paths if verb != "test" else ():
        parent = path.rpartition("/")[0]
        if f"{array}/".startswith(f"{path}/") or (verb != "replace" and parent == array):
            return True
        key = value_at(op, ("value", "key"))
        if verb == "add" and array.startswith(f"{parent}/@{key}/"):
            return True
    return False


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
        if op["op"] == "replace" and walk.indexed and type(container) is dict:
            op["op"] = "add"  # The member may be a default that the server has yet to fill in.
    patched: Object = jsonpatch.JsonPatch([op]).apply(state, in_place=True)
    return patched


def _own(container: Json, ours: dict[int, Json]) -> Json:
    if id(container) not in ours:
        container = container.copy()
        ours[id(container)] = container
    return container


def _bind_op(state: Object, op: Object) -> tuple[Object, list[tuple[str, list[Json] | None]]]:
    op, arrays = dict(op), []
    if op["op"] in ("move", "copy"):
        source = _walk(state, op["from"])
        stays = op["op"] == "move" and op["from"] == op["path"]
        op["from"], arrays = pointer(source.keyed), source.arrays
        if stays:
            return {**op, "path": op["from"]}, arrays
        if op["op"] == "move":
            with contextlib.suppress(*CANNOT_APPLY):
                state = apply(state, [{"op": "remove", "path": op["from"]}])
    target = _walk(state, op["path"], inserting=op["op"] in ("add", "move", "copy"))
    op["path"] = pointer(target.keyed)
    if op["op"] == "add" and target.kind and type(value := op.get("value")) is dict:
        is_clone = "key" in value and _has_key(PROJECT, state, value["key"])
        origins: dict[str, str] = {}
        op["value"] = _with_keys(target.kind, value, origins if is_clone else None)
        if origins:
            op["origins"] = origins
    return op, arrays + target.arrays


def _walk(state: Object, path: str, *, inserting: bool = False) -> _Walk:
    """Where the path leads nowhere, its segments stay as they are."""
    indexed: list[Segment] = []
    keyed: list[Segment] = []
    arrays: list[tuple[str, list[Json] | None]] = []
    node: Json = state
    kind: Kind | None = PROJECT
    listed: Kind | None = None
    segments: list[str] = JsonPointer(path).parts
    for depth, segment in enumerate(segments, 1):
        step: Segment = segment
        if type(node) is not list:
            kind, listed = None, kind and kind.lists.get(segment)
        else:
            if listed and segment.startswith("@"):
                step = _index_of(node, segment)
            elif _INDEX.fullmatch(segment):
                step = int(segment)
                if listed and (key := value_at(node, (step, "key"))) is not ABSENT:
                    segment = f"@{key}"
                elif listed and inserting and depth == len(segments) and step == len(node):
                    segment = "-"
                else:
                    arrays.append((pointer(keyed), None if listed else node))
            kind, listed = listed, None
        indexed.append(step)
        keyed.append(segment)
        node = value_at(node, (step,))
    return _Walk(indexed, keyed, arrays, kind if segments else None)


def _index_of(elements: list[Object], segment: str) -> Segment:
    key = segment[1:]
    return next((i for i, element in enumerate(elements) if element.get("key") == key), segment)


def _has_key(kind: Kind, element: Json, key: Json) -> bool:
    return type(element) is dict and (
        element.get("key") == key
        or any(
            _has_key(child_kind, child, key)
            for name, child_kind in kind.lists.items()
            for child in element.get(name, ())
        )
    )


def _with_keys(kind: Kind, value: Json, origins: dict[str, str] | None) -> Json:
    """With `origins`, every element gets a new key, and the one that it had is noted there."""
    if type(value) is not dict:
        return value
    element = dict(value)
    if origins is not None or "key" not in element:
        element["key"] = new_key(kind, ())
        if origins is not None and type(value.get("key")) is str:
            origins[element["key"]] = value["key"]
    for name, child_kind in kind.lists.items():
        if type(children := element.get(name, [])) is list:
            element[name] = [_with_keys(child_kind, child, origins) for child in children]
    return element


def _without_keys(value: Json) -> Json:
    """A copy's keys are the server's to give; the original's would lead edits astray."""
    if type(value) is list:
        return [_without_keys(child) for child in value]
    if type(value) is dict:
        return {name: _without_keys(child) for name, child in value.items() if name != "key"}
    return value
