"""The plan list, the editor, the browser client and the generated schemas."""

from pathlib import Path

from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import FileResponse, Response
from starlette.routing import BaseRoute, Mount, Route
from starlette.staticfiles import StaticFiles

from collab.server.endpoint import reply
from collab.server.openapi import SCHEMAS, json_schema, openapi
from collab.server.routes import ENDPOINTS

_WEB = Path(__file__).parent.parent / "web"


def page_routes() -> list[BaseRoute]:
    """All public: they hold nothing of any plan."""
    return [
        _file("/", "index.html"),
        _file("/plans/{id}", "editor.html"),
        _file("/client.js", "client.js"),
        Mount("/client", StaticFiles(directory=_WEB / "client")),
        Mount("/editor", StaticFiles(directory=_WEB / "editor")),
        Route("/openapi.json", lambda _: reply(openapi(ENDPOINTS))),
        Route("/schemas/{name}.json", _schema),
    ]


def _file(path: str, name: str) -> Route:
    async def respond(request: Request) -> Response:
        return FileResponse(_WEB / name)

    return Route(path, respond)


def _schema(request: Request) -> Response:
    if request.path_params["name"] not in SCHEMAS:
        raise HTTPException(404)
    return reply(json_schema(request.path_params["name"]))
