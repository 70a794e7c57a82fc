"""The same drawing as another office might have saved it, to show what the recogniser relies on."""

import io
import math
from dataclasses import dataclass, field
from pathlib import Path
from unittest import mock

from ezdxf import transform
from ezdxf.document import Drawing
from ezdxf.math import Matrix44

from collab.formats import dxf_json
from collab.formats.base import Options
from collab.formats.cad import layers
from collab.formats.dxf.encoding import encode
from collab.formats.dxf.loading import load
from collab.formats.source import Source
from collab.limits import Limits
from collab.plan.warnings import Warnings

_FRENCH = {"wall": "Murs", "door": "Portes", "window": "Fenêtres", "column": "Poteaux"}
_FRENCH |= {"opening": "Menuiseries", "other": "Mobilier", None: "Calque"}


@dataclass
class Disguise:
    place: Matrix44 = field(default_factory=Matrix44)
    """Turns or mirrors the drawing, and so the points of its rooms too."""
    unit: float | None = None
    """The new unit in mm, which the header does not state."""
    header: int | None = None
    shift: tuple[float, float] = (0, 0)
    """In mm."""
    in_block: bool = False
    names: dict[str | None, str] | None = None
    """The new name for the layers of each role."""

    def worn_by(self, path: Path, millimetres: float) -> bytes:
        """The drawing at `path`, whose true unit is so long, as a DXF file."""
        document = _opened(path)
        model = document.modelspace()
        place = self.place @ Matrix44.scale(millimetres / (self.unit or millimetres))
        place @= Matrix44.translate(*(way / millimetres for way in self.shift), 0)
        # Dimensions and hatches that the library cannot move would stay behind.
        for failure in transform.inplace(model, place):
            model.delete_entity(failure.entity)
        if self.header is not None:
            document.header["$INSUNITS"] = self.header
        if self.in_block:
            block = document.blocks.new("WHOLE")
            for entity in list(model):
                model.move_to_layout(entity, block)
            model.add_blockref("WHOLE", (0, 0))
        if self.names is not None:
            _rename(document, self.names)
        stream = io.StringIO()
        document.write(stream)
        return stream.getvalue().encode(errors="replace")

    def moved(self, room: list[int], origin: tuple[float, float]) -> list[float]:
        """A room's points in a plan whose origin lies at this point of the drawing, in mm."""
        x, y = ((way - back) / 10 for way, back in zip(self.shift, origin, strict=True))
        ends = self.place.transform_vertices([(room[0], -room[1]), (room[2], -room[3])])
        return [value for end in ends for value in (end.x + x, -end.y - y)]


def _opened(path: Path) -> Drawing:
    data = path.read_bytes()
    if path.suffix == ".json":
        with mock.patch.object(dxf_json, "to_plan", lambda drawing, *_: drawing):
            data = encode(dxf_json.read(Source(data, Limits()), Options()), Warnings())
    document = load(Source(data, Limits()), Warnings())
    document.dxfversion = "AC1027"
    return document


def _rename(document: Drawing, names: dict[str | None, str]) -> None:
    new = {"0": "0", "defpoints": "Defpoints"}

    def renamed(name: str) -> str:
        return new.setdefault(name.lower(), f"{names.get(layers.role(name), 'L')} {len(new)}")

    for layer in list(document.layers):
        if layer.dxf.name.lower() not in new:
            document.layers.duplicate_entry(layer.dxf.name, renamed(layer.dxf.name))
    for entity in list(document.entitydb.values()):
        if entity.is_alive and entity.dxf.is_supported("layer"):
            entity.dxf.layer = renamed(entity.dxf.layer)


DISGUISES = {
    "turned by 90°": Disguise(Matrix44.z_rotate(math.pi / 2)),
    "turned by 31°": Disguise(Matrix44.z_rotate(math.radians(31))),
    "mirrored": Disguise(Matrix44.scale(-1, 1, 1)),
    "in feet, with no unit stated": Disguise(unit=304.8, header=0),
    "in cm, stated as inches": Disguise(unit=10, header=1),
    "moved 6,000 km": Disguise(shift=(5e8, 6e9)),
    "wrapped in a block": Disguise(in_block=True),
    "layers named in French": Disguise(names=_FRENCH),
    "layers numbered": Disguise(names={}),
}
