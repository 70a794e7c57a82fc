"""Keeps other web sites away from the server, and the pages away from other sites."""

import ipaddress
import socket
from urllib.parse import urlsplit

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from collab.errors import Forbidden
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


def is_loopback(host: str) -> bool:
    address = _address(host)
    return address.is_loopback if address else host == "localhost" or host.endswith(".localhost")


def allowed_origins(settings: Settings) -> list[str]:
    return [origin.rstrip("/").lower() for origin in settings.allow_origins]


class Guard:
    """Its own middleware, because Starlette's checks pass sockets by."""

    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app = app
        self._settings = settings
        self._origins = allowed_origins(settings)
        self._hosts = {host.lower() for host in settings.allow_hosts}
        if settings.insecure:
            self._hosts.add(socket.gethostname().lower())

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message.get("headers", ()), *_HEADERS]
            await send(message)

        refusal = None if scope["type"] == "lifespan" else self._refusal(Headers(scope=scope))
        if scope["type"] == "http":
            await (problem(refusal) if refusal else self._app)(scope, receive, send_with_headers)
        elif refusal:
            await send({"type": "websocket.close"})  # Before accepting, this is an HTTP 403.
        else:
            await self._app(scope, receive, send)

    def _refusal(self, headers: Headers) -> Forbidden | None:
        host, origin = headers.get("host", "").lower(), headers.get("origin")
        if self._settings.is_open and not self._is_our_host(host):
            return Forbidden("an open server only answers to its own name; see --allow-host")
        if origin is None or "*" in self._origins:
            return None
        if origin.lower() in (f"http://{host}", f"https://{host}", *self._origins):
            return None
        return Forbidden("pages from that origin may not use this server; see --allow-origin")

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
