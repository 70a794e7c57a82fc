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
        response = super().file_response(full_path, stat_result, scope, status_code)
        if media_type := _MEDIA_TYPES.get(Path(full_path).suffix):
            response.headers["content-type"] = media_type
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
