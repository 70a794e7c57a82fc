"""One node's place among the nodes that write a plan. The queue itself is in store/append.lua."""

_LEAST_MS = 250
_MOST_MS = 60_000


class Turn:
    def __init__(self, node: str) -> None:
        self._node = node
        self._holder = ""
        self.in_line = False
        """Another node has the turn, and this one waits behind it."""
        self.milliseconds = _LEAST_MS
        """How long a turn this node asks for."""

    @property
    def is_ours(self) -> bool:
        return self._holder == self._node

    @property
    def allows_writing(self) -> bool:
        return self._holder in ("", self._node)

    def note(self, holder: str = "", *, in_line: bool = False) -> None:
        self._holder = holder
        self.in_line = in_line and not self.allows_writing

    def allow_for(self, seconds_deciding: float) -> None:
        # A turn must outlast our deciding, or a slow command would never get in.
        self.milliseconds = min(_MOST_MS, _LEAST_MS + int(4000 * seconds_deciding))
