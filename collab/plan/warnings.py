"""Warnings for a person, grouped so that a thousand odd walls make one line."""


class Warnings:
    def __init__(self) -> None:
        self._groups: dict[str, tuple[int, str]] = {}

    def add(self, problem: str, place: str = "") -> None:
        """Note one case of `problem`; the first `place` is shown as its example."""
        count, first = self._groups.get(problem, (0, place))
        self._groups[problem] = (count + 1, first)

    def lines(self) -> list[str]:
        return [_line(problem, *group) for problem, group in self._groups.items()]


def _line(problem: str, count: int, place: str) -> str:
    if count == 1:
        return f"{problem} (at {place})" if place else problem
    return f"{problem} ({count} times, first at {place})" if place else f"{problem} ({count} times)"
