"""ETags: a cursor, and for a reply that depends on `--assets`, a mark of that catalogue."""

from functools import lru_cache
from hashlib import blake2b

from collab.plan.assets import Catalogue
from collab.plan.values import encode

_MARK = "~"
_PROXY_SUFFIXES = [
    joint + coding for joint in ("-", "--", ";") for coding in ("gzip", "br", "deflate", "zstd")
]


@lru_cache(maxsize=8)
def catalogue_mark(catalogue: Catalogue) -> str:
    return _MARK + blake2b(encode(list(catalogue)), digest_size=6).hexdigest()


def tags_in(header: str) -> set[str]:
    """A proxy that compresses makes our tags weak or adds to them, but they mean the same."""
    given = [tag.strip().removeprefix("W/").strip('"') for tag in header.split(",", 100)]
    return {*given, *(tag.removesuffix(suffix) for tag in given for suffix in _PROXY_SUFFIXES)}


def cursors_in(header: str) -> tuple[str, ...]:
    return tuple({tag.partition(_MARK)[0] for tag in tags_in(header)})
