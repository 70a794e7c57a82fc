"""DXF, as text or binary, through ezdxf."""

import re

from collab.formats.base import Exported, Imported, Options
from collab.formats.cad import units
from collab.formats.cad.reading import to_plan
from collab.formats.cad.writing import to_drawing
from collab.formats.dxf.decoding import drawing_of
from collab.formats.dxf.encoding import encode
from collab.formats.dxf.loading import is_binary, is_dwg, load
from collab.formats.source import Source
from collab.plan.revision import Revision
from collab.plan.warnings import Warnings

_START = re.compile(r"\s*(999[ \t]*(\r\n?|\n)|0+[ \t]*[\r\n]\s*SECTION\b)")


def recognise(source: Source) -> bool:
    return is_binary(source) or is_dwg(source) or bool(_START.match(source.text[:4096]))


def read(source: Source, options: Options) -> Imported:
    warnings = Warnings()
    drawing = drawing_of(load(source, warnings), options.limits, warnings)
    return to_plan(drawing, options, warnings)


def write(revision: Revision, options: Options) -> Exported:
    warnings = Warnings()
    unit = units.checked_unit(options.units or "mm")
    data = encode(to_drawing(revision.state, options, unit, warnings), warnings)
    return Exported(data, warnings.lines())
