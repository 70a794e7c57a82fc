"""JSON Web Tokens: making them, and reading them with a secret, a public key or a key set."""

import asyncio
import logging
import time
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

import httpx
import jwt
import msgspec
from cryptography.hazmat.primitives.asymmetric import ec, ed448, ed25519, rsa
from cryptography.hazmat.primitives.serialization import load_pem_public_key
from jwt.warnings import InsecureKeyLengthWarning
from msgspec import Meta, Struct

from collab.errors import SetupError, Unauthorized, Unavailable
from collab.messages import NAME_LENGTH, Role
from collab.server.grants import Grant
from collab.server.settings import Settings

_SECRET_BYTES = 32
_SHARED = ("HS256", "HS384", "HS512")
_PUBLIC = (
    "EdDSA",
    *(f"{family}{bits}" for family in ("RS", "PS", "ES") for bits in (256, 384, 512)),
)
_KEYS_FRESH_SECONDS = 300
_KEYS_RETRY_SECONDS = 5

logger = logging.getLogger(__name__)


class _Claims(Struct):
    sub: Annotated[str, Meta(min_length=1, max_length=NAME_LENGTH)]
    exp: float
    iat: float | None = None
    plans: dict[str, Role] = {}


def make_token(secret: str, user: str, plans: Mapping[str, Role], seconds: float) -> str:
    now = time.time()
    claims = {"sub": user, "plans": dict(plans), "iat": round(now, 3), "exp": round(now + seconds)}
    with warnings.catch_warnings(action="ignore", category=InsecureKeyLengthWarning):
        return jwt.encode(claims, secret, "HS256")


class Tokens:
    """The algorithm is pinned by the key, and never taken on a token's word."""

    def __init__(self, settings: Settings) -> None:
        if (
            sum(key is not None for key in (settings.secret, settings.public_key, settings.jwks))
            > 1
        ):
            raise SetupError("give only one of --secret, --public-key and --jwks")
        self._settings = settings
        self._key: Any = None
        self._key_set: jwt.PyJWKSet | None = None
        self._fetched = -float("inf")
        self._fetching = asyncio.Lock()
        usual: tuple[str, ...] = _PUBLIC
        if settings.secret is not None:
            self._key, usual = _checked_secret(settings.secret), ("HS256",)
        elif settings.public_key is not None:
            self._key = _load_public_key(Path(settings.public_key))
            usual = (_algorithm_for(self._key),)
        possible = _PUBLIC if settings.secret is None else _SHARED
        self._algorithms = list(settings.algorithms or usual)
        if unfit := [name for name in self._algorithms if name not in possible]:
            raise SetupError(f"this key takes one of {', '.join(possible)}, not {unfit[0]}")

    async def start(self) -> None:
        if self._settings.jwks is not None and (problem := await self._fetch_keys()):
            raise SetupError(problem)

    async def read(self, token: str | None) -> Grant:
        if not token:
            raise Unauthorized("a token is required")
        try:
            key, algorithms = self._key, self._algorithms
            if key is None:
                found = await self._find_key(jwt.get_unverified_header(token).get("kid"))
                key, algorithms = found.key, [a for a in algorithms if a == found.algorithm_name]
            payload = jwt.decode(
                token,
                key,
                algorithms,
                audience=self._settings.audience,
                issuer=self._settings.issuer,
                options={"require": ["exp", "sub"], "verify_iat": False},
            )
            claims = msgspec.convert(payload, _Claims)
        except jwt.ExpiredSignatureError:
            raise Unauthorized("the token has expired") from None
        except (jwt.PyJWTError, ValueError, TypeError, OverflowError, RecursionError) as error:
            raise Unauthorized(f"the token is not valid: {ascii(str(error))[1:-1][:200]}") from None
        return Grant(claims.sub, claims.plans, claims.exp, claims.iat)

    async def _find_key(self, key_id: object) -> jwt.PyJWK:
        def matches() -> list[jwt.PyJWK]:
            keys = self._key_set.keys if self._key_set else []
            return [key for key in keys if key_id in (None, key.key_id)]

        if not matches() or time.monotonic() - self._fetched > _KEYS_FRESH_SECONDS:
            async with self._fetching:
                # Spaced out, or made-up key ids would have us flood the provider.
                if time.monotonic() - self._fetched > _KEYS_RETRY_SECONDS:
                    if problem := await self._fetch_keys():
                        logger.warning("%s", problem)
                        if not matches():
                            raise Unavailable("the keys for checking tokens cannot be fetched")
        if len(matches()) != 1:
            raise Unauthorized("the token's kid names none of the keys")
        return matches()[0]

    async def _fetch_keys(self) -> str | None:
        source = self._settings.jwks or ""
        self._fetched = time.monotonic()
        try:
            if source.startswith(("https://", "http://")):
                async with httpx.AsyncClient(timeout=10) as client:
                    text = (await client.get(source)).raise_for_status().text
            else:
                text = await asyncio.to_thread(Path(source).read_text, "utf-8-sig")
            self._key_set = jwt.PyJWKSet.from_json(text)
        except (httpx.HTTPError, OSError, ValueError, AttributeError, jwt.PyJWTError) as error:
            return f"cannot read the key set of --jwks: {type(error).__name__}"
        return None


def _checked_secret(secret: str) -> str:
    if not secret:
        raise SetupError("the secret is empty")
    if len(secret.encode()) < _SECRET_BYTES:
        logger.warning("the secret is easy to guess; use at least %d random bytes", _SECRET_BYTES)
        warnings.filterwarnings("ignore", category=InsecureKeyLengthWarning)
    return secret


def _load_public_key(path: Path) -> Any:
    try:
        return load_pem_public_key(path.read_bytes())
    except OSError as error:
        raise SetupError(f"cannot read the public key file: {error.strerror}") from None
    except ValueError:
        raise SetupError(f"{path} is not a public key in PEM format") from None


def _algorithm_for(key: object) -> str:
    if isinstance(key, rsa.RSAPublicKey):
        return "RS256"
    if isinstance(key, ec.EllipticCurvePublicKey):
        return f"ES{min(key.key_size, 512)}"
    if isinstance(key, ed25519.Ed25519PublicKey | ed448.Ed448PublicKey):
        return "EdDSA"
    raise SetupError("the public key must be an RSA, elliptic-curve or Edwards key")
