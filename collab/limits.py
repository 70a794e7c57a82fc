"""The bounds on what one user can ask of a server."""

from dataclasses import dataclass, field
from typing import Any

from collab.errors import SetupError

_MIB = 1024 * 1024
_DEEPEST = 200
"""Python's own recursion limit is not far beyond."""


def _limit(default: float, meaning: str) -> Any:
    return field(default=default, metadata={"meaning": meaning})


@dataclass(frozen=True, kw_only=True)
class Limits:
    upload_bytes: int = _limit(64 * _MIB, "size of an imported file, also once unpacked")
    message_bytes: int = _limit(16 * _MIB, "size of a socket message or a JSON request body")
    ops: int = _limit(100_000, "ops in one command")
    nesting: int = _limit(64, "depth of arrays and objects in a plan")
    plan_bytes: int = _limit(32 * _MIB, "size of a plan as JSON, and of all that a command writes")
    crossings: int = _limit(100_000, "places in a design where walls cross between their ends")
    presence_bytes: int = _limit(16_384, "size of one client's presence data")
    commands_per_second: int = _limit(20_000, "commands from one socket, sustained")
    command_burst: int = _limit(100_000, "commands from one socket at once")
    sockets: int = _limit(20_000, "open sockets on one node")
    outbox_bytes: int = _limit(16 * _MIB, "events waiting for a client that does not read")
    hello_seconds: float = _limit(10.0, "time from connecting to `hello`")

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if not 0 < value < 2**63:
                raise SetupError(f"the limit {name} must be above 0, not {value}")
        if self.nesting > _DEEPEST:
            raise SetupError(f"the limit nesting can be at most {_DEEPEST}")
