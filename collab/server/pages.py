"""The plan list, the editor, the browser client and the generated schemas."""

import os
from pathlib import Path

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import FileResponse, Response
from starlette.routing import BaseRoute, Mount, Route
from starlette.staticfiles import StaticFiles
from starlette.types import Scope

from collab.server.endpoint import reply
from collab.server.openapi import SCHEMAS, json_schema, openapi
from collab.server.routes import ENDPOINTS

_WEB = Path(__file__).parent.parent / "web"
# Not the machine's own table: where that calls a script text/plain, browsers refuse to run it.
_MEDIA_TYPES = {
    ".css": "text/css; charset=utf-8",
    ".html": "text/html; charset=utf-8",
    ".js": "text/javascript; charset=utf-8",
    ".json": "application/json",
    ".svg": "image/svg+xml",
}


class _Files(StaticFiles):
    def file_response(
        self,
        full_path: str | os.PathLike[str],
        stat_result: os.stat_result,
        scope: Scope,
        status_code: int = 200,
    ) -> Response:
        path = Path(full_path)
        response = super().file_response(path, stat_result, scope, status_code)
        if isinstance(response, FileResponse):
            # The editor's files are small, and reading one costs less than asking a thread to.
            headers = {name: response.headers[name] for name in ("etag", "last-modified")}
            media_type = _MEDIA_TYPES.get(path.suffix, response.media_type)
            return Response(path.read_bytes(), status_code, headers, media_type)
        return response


def page_routes() -> list[BaseRoute]:
    """All public: they hold nothing of any plan."""
    return [
        _file("/", "index.html"),
        _file("/plans/{id}", "editor.html"),
        _file("/client.js", "client.js"),
        _file("/offline-worker.js", "offline-worker.js"),
        Mount("/client", _Files(directory=_WEB / "client")),
        Mount("/editor", _Files(directory=_WEB / "editor")),
        Route("/openapi.json", lambda _: reply(openapi(ENDPOINTS))),
        Route("/schemas/{name}.json", _schema),
    ]


def _file(path: str, name: str) -> Route:
    async def respond(request: Request) -> Response:
        return FileResponse(_WEB / name, media_type=_MEDIA_TYPES[Path(name).suffix])

    return Route(path, respond)


def _schema(request: Request) -> Response:
    if request.path_params["name"] not in SCHEMAS:
        raise HTTPException(404)
    return reply(json_schema(request.path_params["name"]))
