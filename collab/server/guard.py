"""Keeps other web sites away from the server, and the pages away from other sites."""

import ipaddress
import logging
import socket
from time import monotonic
from urllib.parse import urlsplit

from starlette.datastructures import Headers
from starlette.middleware import Middleware
from starlette.middleware.cors import CORSMiddleware
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from collab.errors import Forbidden
from collab.plan.values import shorten
from collab.server.endpoint import problem
from collab.server.settings import Settings

_HEADERS = [
    (
        b"content-security-policy",
        b"default-src 'self'; img-src 'self' data: blob:; object-src 'none'; base-uri 'none';"
        b" form-action 'self'; frame-ancestors 'self'",
    ),
    (b"x-content-type-options", b"nosniff"),
    (b"referrer-policy", b"same-origin"),
    (b"cache-control", b"no-cache"),
    (b"collab-api", b"1"),  # Lets the commands tell a wrong --server from a right one.
]
_EXPOSED = ["ETag", "Location", "Content-Disposition", "Collab-Warnings"]
_PROBE = "/v1/formats"
"""The browser client asks this route why its socket does not open."""
_REMIND_SECONDS = 60
_MOST_REMINDERS = 20

logger = logging.getLogger("collab.http")


def is_loopback(host: str) -> bool:
    address = _address(host)
    return address.is_loopback if address else host == "localhost" or host.endswith(".localhost")


def cors(settings: Settings) -> list[Middleware]:
    if not (origins := _allowed_origins(settings)):
        return []
    # Never for `*`: any site could then read plans with its visitors' cookies.
    credentials = "*" not in origins
    # The browser client sends cookies when it can read that header.
    wanted = ["Access-Control-Allow-Credentials"] if credentials and settings.authorize else []
    middleware = Middleware(
        CORSMiddleware,
        allow_origins=origins,
        allow_methods=["*"],
        allow_headers=["*"],
        allow_credentials=credentials,
        expose_headers=[*_EXPOSED, *wanted],
    )
    return [middleware]


def _allowed_origins(settings: Settings) -> list[str]:
    return [origin.rstrip("/").lower() for origin in settings.allow_origins]


class Guard:
    """Its own middleware, because Starlette's checks pass sockets by."""

    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app = app
        self._settings = settings
        self._origins = _allowed_origins(settings)
        self._logged: dict[str, float] = {}
        self._hosts = {host.lower() for host in settings.allow_hosts}
        if settings.insecure:
            self._hosts.add(socket.gethostname().lower())

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"].endswith("http.response.start"):
                message["headers"] = [*message.get("headers", ()), *_HEADERS]
            await send(message)

        refusal = None if scope["type"] == "lifespan" else self._refusal(Headers(scope=scope))
        if refusal:
            await self._refuse(refusal, scope, receive, send_with_headers)
        else:
            await self._app(scope, receive, send_with_headers if scope["type"] == "http" else send)

    def _refusal(self, headers: Headers) -> Forbidden | None:
        host, origin = headers.get("host", "").lower(), headers.get("origin")
        if self._settings.is_open and not self._is_our_host(host):
            return Forbidden(
                "an open server only answers to its own name; to add this one, start it with"
                f" --allow-host {shorten(host, 100)}"
            )
        if origin is None or "*" in self._origins:
            return None
        if origin.lower() in (f"http://{host}", f"https://{host}", *self._origins):
            return None
        return Forbidden(
            "pages from that origin may not use this server; to admit them, start it with"
            f" --allow-origin {shorten(origin, 100)} (a proxy must also pass Host on unchanged)"
        )

    async def _refuse(self, refusal: Forbidden, scope: Scope, receive: Receive, send: Send) -> None:
        self._log(refusal.detail)
        response = problem(refusal)
        if scope["path"].endswith(_PROBE):
            response.headers["Access-Control-Allow-Origin"] = "*"
        if scope["type"] == "http" or "websocket.http.response" in scope.get("extensions", ()):
            await response(scope, receive, send)
        else:
            await send({"type": "websocket.close"})  # Before accepting, this is an HTTP 403.

    def _log(self, detail: str) -> None:
        """Once a minute for each cause, as a refused client keeps trying."""
        now = monotonic()
        self._logged = {said: at for said, at in self._logged.items() if now - at < _REMIND_SECONDS}
        if detail not in self._logged and len(self._logged) < _MOST_REMINDERS:
            self._logged[detail] = now
            logger.warning("refused: %s", detail)

    def _is_our_host(self, host: str) -> bool:
        try:
            name = urlsplit(f"//{host}").hostname or ""
        except ValueError:
            return False
        # Only a name can be pointed at us by someone else's DNS, so any address will do.
        by_address = self._settings.insecure and _address(name) is not None
        return is_loopback(name) or by_address or bool(self._hosts & {name, host, "*"})


def _address(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(host)
    except ValueError:
        return None
