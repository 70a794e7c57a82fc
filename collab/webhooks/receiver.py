"""One address that the operator gave, and a signed call to it."""

import asyncio
import base64
from datetime import UTC, datetime
from hashlib import blake2b
from importlib.metadata import version

import httpx
from standardwebhooks import Webhook

from collab.errors import SetupError

CALL_SECONDS = 15
_LONGEST_RETRY_AFTER = 3600
_REPLY_BYTES = 64 * 1024
_HOW_TO_MAKE_ONE = 'make one with: echo "whsec_$(openssl rand -base64 32)"'


class NotTaken(Exception):
    """The receiver did not answer with success."""

    def __init__(self, reason: str, retry_after: int = 0) -> None:
        super().__init__(reason)
        self.retry_after = retry_after


class Receiver:
    def __init__(self, url: str, secrets: str | None) -> None:
        self._url = _parse(url)
        self._signers = [_signer(secret) for secret in (secrets or "").split()]
        if not self._signers:
            raise SetupError(f"--webhook needs --webhook-secret; {_HOW_TO_MAKE_ONE}")
        self.id = blake2b(url.encode(), digest_size=6).hexdigest()
        self.shown = f"{self._url.netloc.decode()} ({self.id})"
        """For logs: the rest of the address may be a secret."""
        self._agent = f"collab/{version('collab')}"

    async def call(self, http: httpx.AsyncClient, id: str, body: str) -> None:
        time = datetime.now(UTC)
        headers = {
            "content-type": "application/json",
            "user-agent": self._agent,
            "accept-encoding": "identity",
            "webhook-id": id,
            "webhook-timestamp": str(int(time.timestamp())),
            "webhook-signature": " ".join(signer.sign(id, time, body) for signer in self._signers),
        }
        try:
            async with (
                asyncio.timeout(CALL_SECONDS),
                http.stream("POST", self._url, content=body, headers=headers) as response,
            ):
                # Read only so that the connection can be used again.
                async for _ in response.aiter_raw():
                    if response.num_bytes_downloaded > _REPLY_BYTES:
                        break
        except TimeoutError:
            raise NotTaken(f"no answer within {CALL_SECONDS} seconds") from None
        except httpx.HTTPError as error:
            raise NotTaken(f"{type(error).__name__}: {error}") from None
        if not response.is_success:
            wait = response.headers.get("retry-after", "")[:9]
            seconds = min(int(wait), _LONGEST_RETRY_AFTER) if wait.isdecimal() else 0
            raise NotTaken(f"it answered {response.status_code}", seconds)


def _parse(url: str) -> httpx.URL:
    try:
        parsed = httpx.URL(url)
    except httpx.InvalidURL:
        parsed = httpx.URL()
    if parsed.scheme not in ("http", "https") or not parsed.host or (parsed.port or 0) > 65535:
        raise SetupError("--webhook takes an address that starts with https:// or http://")
    return parsed


def _signer(secret: str) -> Webhook:
    try:
        key = base64.b64decode(secret.removeprefix("whsec_").rstrip("=") + "==")
    except ValueError:
        key = b""
    if not key or base64.b64encode(key).decode().rstrip("=") != secret[6:].rstrip("="):
        raise SetupError(f"--webhook-secret is whsec_ and then base64; {_HOW_TO_MAKE_ONE}")
    return Webhook(key)
