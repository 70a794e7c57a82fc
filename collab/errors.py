"""Every error that collab raises, each with the stable code that goes over the wire.

CollabError
├── Refused              a command was not applied; state and log are untouched
│   ├── BadPatch         bad_patch
│   ├── BadPath          bad_path
│   ├── TestFailed       test_failed
│   ├── Invalid          invalid
│   ├── ReadOnly         read_only
│   ├── Gone             gone
│   ├── Conflict         conflict
│   │   ├── MergeConflict  a merge has `conflicts` that are not resolved
│   │   └── Stale        `If-Match` names an earlier rev
│   ├── Duplicate        duplicate
│   ├── NothingToUndo    nothing_to_undo
│   ├── Forbidden        forbidden
│   ├── Vetoed           vetoed
│   └── TooLarge         too_large
├── BadMessage           bad_message
├── BadFile              bad_file
├── NotFound             not_found
├── Unauthorized         unauthorized
├── RateLimited          rate_limited
├── Unavailable          unavailable
│   ├── Stopping         the server is shutting down
│   └── Damaged          a stored record cannot be read
│       └── NewerFormat  it was written by a later version
└── SetupError           the server cannot start as configured
"""

from collections.abc import Sequence
from typing import Any, ClassVar


class CollabError(Exception):
    """An error with a stable `code`, a `detail` for people and, for a patch, its `path`."""

    code: ClassVar[str] = "unavailable"
    status: ClassVar[int] = 503

    def __init__(self, detail: str, path: str | None = None) -> None:
        super().__init__(detail)
        self.detail = detail
        self.path = path

    def __str__(self) -> str:
        return f"{self.code}: {self.detail}"


class Refused(CollabError):
    pass


class BadPatch(Refused):
    code, status = "bad_patch", 400


class BadPath(Refused):
    code, status = "bad_path", 422


class TestFailed(Refused):
    __test__ = False  # Keeps pytest from collecting it in users' tests.
    code, status = "test_failed", 409


class Invalid(Refused):
    code, status = "invalid", 422


class ReadOnly(Refused):
    code, status = "read_only", 422


class Gone(Refused):
    code, status = "gone", 409


class Conflict(Refused):
    code, status = "conflict", 409


class MergeConflict(Conflict):
    conflicts: Sequence[dict[str, Any]] = ()
    """Each `{key, kind, members}`."""


class Stale(Conflict):
    status = 412


class Duplicate(Refused):
    code, status = "duplicate", 409
    rev = 0
    """The rev that the first request made, where an idempotency key tells."""


class NothingToUndo(Refused):
    code, status = "nothing_to_undo", 409


class Forbidden(Refused):
    code, status = "forbidden", 403


class Vetoed(Refused):
    """Raised by the host's rule, with its reason for the author."""

    code, status = "vetoed", 403


class TooLarge(Refused):
    code, status = "too_large", 413


class BadMessage(CollabError):
    code, status = "bad_message", 400


class BadFile(CollabError):
    code, status = "bad_file", 400


class NotFound(CollabError):
    code, status = "not_found", 404


class Unauthorized(CollabError):
    code, status = "unauthorized", 401


class RateLimited(CollabError):
    code, status = "rate_limited", 429


class Unavailable(CollabError):
    code, status = "unavailable", 503


class Stopping(Unavailable):
    def __init__(self, detail: str = "the server is stopping", path: str | None = None) -> None:
        super().__init__(detail, path)


class Damaged(Unavailable):
    def __str__(self) -> str:
        return self.detail


class NewerFormat(Damaged):
    pass


class SetupError(CollabError):
    def __str__(self) -> str:
        return self.detail


def from_code(code: str, detail: str, path: str | None = None) -> CollabError:
    """Rebuild the exception that a server reported."""
    for kind in (*Refused.__subclasses__(), *CollabError.__subclasses__()):
        if vars(kind).get("code") == code:
            return kind(detail, path)
    return CollabError(f"{code}: {detail}", path)
