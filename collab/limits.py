"""The bounds on what one user can ask of a server. docs/operations.md says what each means."""

from dataclasses import dataclass

from collab.errors import SetupError

_MIB = 1024 * 1024
_DEEPEST = 200
"""Python's own recursion limit is not far beyond."""


@dataclass(frozen=True, kw_only=True)
class Limits:
    upload_bytes: int = 64 * _MIB
    message_bytes: int = 16 * _MIB
    ops: int = 100_000
    nesting: int = 64
    plan_bytes: int = 32 * _MIB
    crossings: int = 100_000
    presence_bytes: int = 16_384
    image_bytes: int = 16 * _MIB
    image_pixels: int = 50_000_000
    images: int = 100
    commands_per_second: int = 20_000
    command_burst: int = 100_000
    sockets: int = 20_000
    outbox_bytes: int = 16 * _MIB
    hello_seconds: float = 10.0
    conversion_bytes: int = 2048 * _MIB
    conversion_seconds: float = 300.0

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if not 0 < value < 2**63:
                raise SetupError(f"the limit {name} must be above 0, not {value}")
        if self.nesting > _DEEPEST:
            raise SetupError(f"the limit nesting can be at most {_DEEPEST}")
