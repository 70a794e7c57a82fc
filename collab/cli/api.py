"""A server's routes, for the commands that use them."""

import contextlib
from collections.abc import Iterator
from typing import Any
from urllib.parse import quote

import httpx

from collab.errors import SetupError, from_code
from collab.plan.values import Object


class Api:
    def __init__(self, server: str, token: str | None) -> None:
        self._server = server if "://" in server else f"http://{server}"
        self._headers = {"Authorization": f"Bearer {token.strip()}"} if token else {}

    def get(self, path: str, **query: object) -> Object:
        reply: Object = self.send("GET", path, query).json()
        return reply

    def send(self, method: str, path: str, query: Object, **content: Any) -> httpx.Response:
        with self.stream(method, path, query, **content) as response:
            response.read()
            return response

    @contextlib.contextmanager
    def stream(
        self, method: str, path: str, query: Object, **content: Any
    ) -> Iterator[httpx.Response]:
        try:
            with httpx.stream(
                method,
                f"{self._server.rstrip('/')}/v1/{path}",
                params={name: value for name, value in query.items() if value is not None},
                headers=self._headers,
                timeout=httpx.Timeout(600, connect=10),
                **content,
            ) as response:
                self._check(response)
                yield response
        except (httpx.LocalProtocolError, UnicodeError):
            raise SetupError("the token or the URL holds characters that it cannot") from None
        except (httpx.HTTPError, httpx.InvalidURL) as error:
            raise SetupError(f"cannot reach the server at {self._server}: {error}") from None

    def _check(self, response: httpx.Response) -> None:
        media_type = response.headers.get("content-type", "")
        if media_type == "application/problem+json":
            response.read()
            raise from_code(response.json()["code"], response.json()["detail"])
        if not response.is_success or "collab-api" not in response.headers:
            raise SetupError(
                f"{self._server} answered {response.status_code}, and not as a collab server does"
            )


def plan_path(plan_id: str, route: str) -> str:
    return f"plans/{quote(plan_id, safe='')}/{route}"
