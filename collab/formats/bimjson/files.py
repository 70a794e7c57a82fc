"""The root arrays of one file, or of all the files in a zip."""

import io
import re
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from collab.errors import BadFile, TooLarge
from collab.formats.bimjson.members import ROOTS, parse, without
from collab.formats.source import Source
from collab.plan.values import Json, Object, shorten
from collab.plan.warnings import Warnings

_ARRAYS = (*ROOTS, "floors")
_MOST_FILES = 10_000
_STARTS_LIKE_JSON = re.compile(rb"[\s\0\xef\xbb\xbf\xfe\xff]*[\[{]")
_ZIP_FAULTS = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    NotImplementedError,
    OSError,
    OverflowError,
    ValueError,
)


@dataclass
class Contents:
    arrays: dict[str, list[tuple[Object, str]]]
    """Each root array's objects, with their places."""
    others: Object


def is_zip(source: Source) -> bool:
    return source.data.startswith((b"PK\x03\x04", b"PK\x05\x06"))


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
    if is_zip(source):
        files = _unpacked(source, warnings)
    elif source.is_binary or source.json is None:
        raise source.unrecognised(["BIMJSON"])
    else:
        files = iter([("", source.json)])
    found = False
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
            objects = parse([listed] if isinstance(listed, dict) else listed, list[Object], place)
            contents.arrays[root] += [(each, f"{place}/{i}") for i, each in enumerate(objects)]
    if not found:
        holder = "no file in the zip has" if is_zip(source) else "the file has not"
        raise BadFile(f"{holder} any of BIMJSON's root arrays: {', '.join(_ARRAYS)}")
    return contents


def _holds_geojson(content: Json) -> bool:
    roots = [content.get(name) for name in _ARRAYS] if isinstance(content, dict) else []
    firsts = (root[0] if isinstance(root, list) and root else root for root in roots)
    return any(map(is_geojson, firsts))


def _unpacked(source: Source, warnings: Warnings) -> Iterator[tuple[str, Json]]:
    """Each file's name, ready to stand before a place, and its JSON value."""
    try:
        archive = zipfile.ZipFile(io.BytesIO(source.data))
    except _ZIP_FAULTS as error:
        raise BadFile(f"the zip is cut off or damaged: {error}") from None
    with archive:
        if len(archive.infolist()) > _MOST_FILES:
            raise TooLarge(f"a zip may hold at most {_MOST_FILES} files")
        entries = [entry for entry in archive.infolist() if not _is_junk(entry.filename)]
        if sum(entry.file_size for entry in entries) > source.limits.upload_bytes:
            raise TooLarge(f"a zip may unpack to at most {source.limits.upload_bytes} bytes")
        for entry in sorted(entries, key=lambda entry: entry.filename):
            name = f"{shorten(entry.filename)}: "
            data = _unpack(archive, entry, name)
            if not _STARTS_LIKE_JSON.match(data) and not entry.filename.lower().endswith("json"):
                yield name, None
                continue
            member = Source(data, source.limits)
            try:
                if member.is_binary or member.json is None:
                    raise member.unrecognised(["BIMJSON"])
            except BadFile as error:
                raise BadFile(f"{name}{error.detail}") from None
            for warning in member.warnings:
                warnings.add(warning, shorten(entry.filename))
            yield name, member.json


def _unpack(archive: zipfile.ZipFile, entry: zipfile.ZipInfo, name: str) -> bytes:
    if entry.flag_bits & 1:
        raise BadFile(f"{name}the file is encrypted")
    # Only these two are unpacked piece by piece; the others could fill the memory in one step.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise BadFile(f"{name}only stored and deflated files are read; zip it again")
    try:
        with archive.open(entry) as stream:
            return stream.read(entry.file_size + 1)
    except _ZIP_FAULTS as error:
        raise BadFile(f"{name}the zip is damaged: {error}") from None


def _is_junk(path: str) -> bool:
    """Folders, and what macOS and Windows leave in them."""
    parts = re.split(r"[/\\]", path)
    name = parts[-1].lower()
    return "__MACOSX" in parts or name in ("", "thumbs.db", "desktop.ini") or name.startswith(".")
