"""What a file would give as a plan, so that people can choose its options before it is one."""

from functools import partial

from msgspec import Struct
from starlette.responses import Response

from collab import formats
from collab.formats.base import Options, Reading, layer_names
from collab.formats.uploads import form_files
from collab.limits import Limits
from collab.plan.lenient import given_name
from collab.plan.revision import Revision
from collab.plan.schedule import spaces_of
from collab.plan.values import Object
from collab.server import shapes as s
from collab.server.endpoint import Call, reply
from collab.server.routes.common import require_creating


class PreviewedFloor(Struct):
    name: str
    rooms: int
    """In its first design."""


class Preview(Struct):
    svg: str | None
    """A picture of the first floor, if there is one."""
    rooms: int
    """On that floor."""
    warnings: list[str]
    drawing: Reading | None
    floors: list[PreviewedFloor]


async def preview(call: Call[s.ImportQuery]) -> Response:
    """Read the file in the body as making a plan would, and store nothing."""
    await require_creating(call, call.query.id)
    limits, content_type = (
        call.service.settings.limits,
        call.request.headers.get("content-type", ""),
    )
    body = await call.body(limits.upload_bytes)
    job = partial(_preview, body, content_type, call.query, limits)
    return reply(await call.service.workers.run(job))


def _room_count(floor: Object) -> int:
    return sum(len(design["areas"]) + len(spaces_of(design)) for design in floor["designs"][:1])


def _preview(data: bytes, content_type: str, query: s.ImportQuery, limits: Limits) -> Preview:
    if content_type.startswith("multipart/form-data") and data.startswith(b"--"):
        data = formats.bundle(form_files(data, content_type))
    layers, derive = layer_names(query.wall_layers), query.areas == "derive"
    options = Options(units=query.units, scale=query.scale, wall_layers=layers, limits=limits)
    root, warnings, reading = formats.examine(data, query.format, options, derive=derive)
    floors = [PreviewedFloor(given_name(each) or "", _room_count(each)) for each in root["floors"]]
    if not (designs := root["floors"] and root["floors"][0]["designs"]):
        return Preview(None, 0, warnings, reading, floors)
    picture = formats.write(Revision.of(root), "svg", Options(floor=0, limits=limits))
    return Preview(picture.data.decode(), len(designs[0]["areas"]), warnings, reading, floors)
