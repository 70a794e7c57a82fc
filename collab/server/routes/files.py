"""Plans from files, and files from plans."""

import email.parser
import email.policy
import json

from starlette.responses import Response

from collab import formats
from collab.errors import BadFile, Conflict, NotFound
from collab.formats.base import Options, layer_names
from collab.plan.blank import new_project
from collab.plan.importing import admit
from collab.plan.values import Object, shorten
from collab.server import shapes as s
from collab.server.endpoint import Call, NoQuery, reply
from collab.server.grants import EVERY_PLAN
from collab.server.routes.common import chosen_revision, new_plan_id, not_modified, read_json

_WARNINGS_IN_HEADER_BYTES = 3000


async def create(call: Call[s.ImportQuery]) -> Response:
    """Make a plan from the file in the body, or a blank one."""
    query, limits = call.query, call.service.settings.limits
    grant = await call.grant_for(query.id) if query.id else call.grant
    grant.require(query.id or EVERY_PLAN, "owner")
    plan_id = query.id or new_plan_id()
    if await call.hub.node.store.exists(plan_id):
        raise Conflict(f"there is a plan {plan_id} already")
    body = await call.body(limits.upload_bytes)
    content_type = call.request.headers.get("content-type", "")

    def read() -> tuple[Object, list[str]]:
        if not body and not query.format:
            return admit(new_project(query.id or "Untitled plan"), limits)
        layers = layer_names(query.wall_layers)
        options = Options(
            name=query.id, units=query.units, scale=query.scale, wall_layers=layers, limits=limits
        )
        data = _unwrap_form(body, content_type)
        return formats.read(data, query.format, options, derive=query.areas == "derive")

    root, warnings = await call.service.slowly(read)
    if query.name:
        root["name"] = query.name
    await call.hub.create(plan_id, root, call.author)
    location = f"{call.request.url.path}/{plan_id}"
    return reply(s.Created(plan_id, 0, warnings), 201, Location=location)


async def export(call: Call[s.ExportQuery]) -> Response:
    """A download in any format. The header `Collab-Warnings` lists what it could not carry."""
    query, format = call.query, formats.named(call.query.format)
    if response := await not_modified(call):
        return response
    cursor, revision = await chosen_revision(call, query)
    options = Options(floor=query.floor, design=query.design, limits=call.service.settings.limits)
    exported = await call.service.slowly(lambda: formats.write(revision, format.name, options))
    warnings = [shorten(warning, 300) for warning in exported.warnings]
    while len(json.dumps(warnings)) > _WARNINGS_IN_HEADER_BYTES:
        warnings.pop()
    headers = {
        "Content-Disposition": f'attachment; filename="{call.plan_id}{format.extension}"',
        "Collab-Warnings": json.dumps(warnings).replace("\x7f", "\\u007f"),
        "ETag": f'"{cursor}"',
    }
    return Response(exported.data, 200, headers, format.media_type)


async def bimjson(call: Call[s.When]) -> Response:
    """One BIMJSON root object: sites, buildings, spaces, components or types."""
    module, name = formats.named("bimjson").module, call.request.path_params["root"]
    if name not in module.ROOTS:
        raise NotFound(f"the BIMJSON roots are {', '.join(module.ROOTS)}")
    return await read_json(call, lambda _, revision: module.root_object(revision, name))


async def list_formats(call: Call[NoQuery]) -> Response:
    """The file formats."""
    known = [s.FormatInfo(f.name, f.title, f.extension, f.readable) for f in formats.FORMATS]
    return reply(s.FormatList(known))


def _unwrap_form(body: bytes, content_type: str) -> bytes:
    """The files of a form upload; any other body is the file itself."""
    if not content_type.startswith("multipart/form-data") or not body.startswith(b"--"):
        return body
    head = f"Content-Type: {content_type}\r\n\r\n".encode("latin-1")
    try:
        form = email.parser.BytesParser(policy=email.policy.HTTP).parsebytes(head + body)
        files = [
            (ascii(part.get_filename())[1:-1], data)
            for part in form.iter_parts()
            if part.get_filename() and isinstance(data := part.get_payload(decode=True), bytes)
        ]
    except (ValueError, LookupError, RecursionError):
        files = []
    if not files or form.defects:
        raise BadFile("the form is cut off, or holds no file")
    return formats.bundle(files)
