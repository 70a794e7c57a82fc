"""BIMJSON 0.1, in and out. docs/bimjson.md has the mapping."""

import msgspec

from collab.formats.base import Exported, Imported, Options
from collab.formats.bimjson.files import has_roots, is_geojson, read_contents
from collab.formats.bimjson.members import ROOTS
from collab.formats.bimjson.queries import root_object
from collab.formats.bimjson.reader import read_project
from collab.formats.bimjson.writer import write_roots
from collab.formats.source import Source
from collab.plan.revision import Revision
from collab.plan.values import encode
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
