"""BIMJSON 0.1, in and out. docs/bimjson.md has the mapping."""

import msgspec

from collab.formats.base import Exported, Imported, Options
from collab.formats.bimjson.queries import root_object
from collab.formats.bimjson.reader import Reader
from collab.formats.bimjson.root_arrays import has_roots, is_geojson, read_contents
from collab.formats.bimjson.schema import ROOTS
from collab.formats.bimjson.writer import Writer
from collab.formats.parsing import Place
from collab.formats.source import Source
from collab.plan.revision import Revision
from collab.plan.values import encode

__all__ = ["ROOTS", "read", "recognise", "root_object", "write"]


def recognise(source: Source) -> bool:
    # The later edition is claimed too, so that the refusal can name it.
    return source.is_zip or has_roots(source.json) or is_geojson(source.json)


def read(source: Source, options: Options) -> Imported:
    top = Place()
    project = Reader(read_contents(source, top), options.limits, top).project()
    return Imported(project, top.warnings.lines())


def write(revision: Revision, options: Options) -> Exported:
    top = Place()
    roots = Writer(revision.state, options, top).roots()
    return Exported(msgspec.json.format(encode(roots), indent=2), top.warnings.lines())
