"""The root arrays of one file, or of all the files in a zip."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from collab.errors import BadFile, TooLarge
from collab.formats.bimjson.members import ROOTS, parse, without
from collab.formats.source import Source
from collab.formats.uploads import unzipped
from collab.plan.values import Json, Object
from collab.plan.warnings import Warnings

_ARRAYS = (*ROOTS, "floors")
_BYTES_AN_OBJECT = 128
"""No real object takes less of a plan."""
_STARTS_LIKE_JSON = re.compile(rb"[\s\0\xef\xbb\xbf\xfe\xff]*[\[{]")


@dataclass
class Contents:
    arrays: dict[str, list[tuple[Object, str]]]
    """Each root array's objects, with their places."""
    others: Object


def has_roots(content: Json) -> bool:
    if not isinstance(content, dict):
        return False
    floors = content.get("floors")
    return any(name in content for name in ROOTS) or (
        isinstance(floors, list) and any(isinstance(f, dict) and "floor_id" in f for f in floors)
    )


def is_geojson(content: Json) -> bool:
    return isinstance(content, dict) and content.get("type") in ("FeatureCollection", "Feature")


def read_contents(source: Source, warnings: Warnings) -> Contents:
    contents = Contents(defaultdict(list), {})
    if source.is_zip:
        files = _unpacked(source, warnings)
    elif source.json is None:
        raise source.unrecognised(["BIMJSON"])
    else:
        files = iter([("", source.json)])
    found, room = False, source.limits.plan_bytes // _BYTES_AN_OBJECT
    for name, content in files:
        if is_geojson(content) or _holds_geojson(content):
            raise BadFile(
                f"{name}this is GeoJSON, as in the later edition of BIMJSON; "
                "only BIMJSON 0.1 is read"
            )
        if not has_roots(content):
            warnings.add("a file that holds no BIMJSON was skipped", name.rstrip(": "))
            continue
        found = True
        contents.others.update(without(content, *_ARRAYS))
        for root in _ARRAYS:
            listed = content.get(root) or []
            place = f"{name}/{root}"
            room -= len(listed) if isinstance(listed, list) else 1
            if room < 0:
                raise TooLarge(f"a plan may have at most {source.limits.plan_bytes} bytes")
            objects = parse([listed] if isinstance(listed, dict) else listed, list[Object], place)
            contents.arrays[root] += [(each, f"{place}/{i}") for i, each in enumerate(objects)]
    if not found:
        lacking = f"any of BIMJSON's root arrays: {', '.join(_ARRAYS)}"
        if source.is_zip:
            raise BadFile(
                "only BIMJSON is read from a zip or from several files, so import other files "
                f"one by one; no file in the zip has {lacking}"
            )
        raise BadFile(f"the file has not {lacking}")
    return contents


def _holds_geojson(content: Json) -> bool:
    roots = [content.get(name) for name in _ARRAYS] if isinstance(content, dict) else []
    firsts = (root[0] if isinstance(root, list) and root else root for root in roots)
    return any(map(is_geojson, firsts))


def _unpacked(source: Source, warnings: Warnings) -> Iterator[tuple[str, Json]]:
    """Each file's name, ready to stand before a place, and its JSON value."""
    for name, data in unzipped(source.data, source.limits):
        if not _STARTS_LIKE_JSON.match(data) and not name.lower().endswith("json"):
            yield f"{name}: ", None
            continue
        member = Source(data, source.limits, within=source)
        member.weigh()
        try:
            if member.json is None:
                raise member.unrecognised(["BIMJSON"])
        except BadFile as error:
            raise BadFile(f"{name}: {error.detail}") from None
        for warning in member.warnings:
            warnings.add(warning, name)
        yield f"{name}: ", member.json
