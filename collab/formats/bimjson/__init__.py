"""BIMJSON 0.1, in and out. docs/bimjson.md has the mapping."""

import msgspec

from collab.errors import NotFound
from collab.formats.base import Exported, Imported, Options
from collab.formats.bimjson.files import has_roots, is_geojson, read_contents
from collab.formats.bimjson.members import ROOTS
from collab.formats.bimjson.reader import read_project
from collab.formats.bimjson.writer import write_roots
from collab.formats.source import Source
from collab.plan.revision import Revision
from collab.plan.values import Object, encode, show
from collab.plan.warnings import Warnings

__all__ = ["ROOTS", "read", "recognise", "root_object", "write"]


def recognise(source: Source) -> bool:
    # The later edition is claimed too, so that the refusal can name it.
    return source.is_zip or has_roots(source.json) or is_geojson(source.json)


def read(source: Source, options: Options) -> Imported:
    warnings = Warnings()
    return read_project(read_contents(source, warnings), options.limits, warnings)


def write(revision: Revision, options: Options) -> Exported:
    warnings = Warnings()
    roots = write_roots(revision.state, options, warnings)
    return Exported(msgspec.json.format(encode(roots), indent=2), warnings.lines())


def root_object(revision: Revision, name: str) -> Object:
    """One of the `ROOTS`, as the object that holds that one array."""
    if name not in ROOTS:
        raise NotFound(f"BIMJSON's root objects are {', '.join(ROOTS)}, not {show(name)}")
    return {name: write_roots(revision.state, Options(), Warnings())[name]}
