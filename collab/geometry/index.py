"""A spatial index of boxes that is cheap to change."""

from collections.abc import Hashable, Iterable, Iterator
from math import floor
from typing import Generic, TypeVar

from collab.geometry.points import Box

Item = TypeVar("Item", bound=Hashable)
_Cell = tuple[int, int]
_CellSize = tuple[float, float]

_SMALLEST_CELL = 400.0
_GROWTH = 8
_MOST_CELLS_ACROSS = 4


def _cell_size(extent: float) -> float:
    size = _SMALLEST_CELL
    while extent > size * _MOST_CELLS_ACROSS:
        size *= _GROWTH
    return size


def _cells(left: int, top: int, right: int, bottom: int) -> Iterable[_Cell]:
    if left == right and top == bottom:
        return ((left, top),)
    if right - left + bottom - top == 1:
        return (left, top), (right, bottom)
    return [(column, row) for column in range(left, right + 1) for row in range(top, bottom + 1)]


class BoxIndex(Generic[Item]):
    """Hashed grids of several cell sizes. A box goes into the finest grid where it spans a few
    cells, chosen for x and y apart, so a wall of any length takes the same little room."""

    def __init__(self) -> None:
        self._grids: dict[_CellSize, dict[_Cell, dict[Item, Box]]] = {}
        self._places: dict[Item, tuple[_CellSize, Iterable[_Cell]]] = {}
        self.examined = 0
        """How many boxes all searches have looked at: the measure of their work."""

    def __iter__(self) -> Iterator[Item]:
        return iter(self._places)

    def add(self, item: Item, box: Box) -> None:
        x0, y0, x1, y1 = box
        size = width, height = _cell_size(x1 - x0), _cell_size(y1 - y0)
        cells = _cells(floor(x0 / width), floor(y0 / height), floor(x1 / width), floor(y1 / height))
        grid = self._grids.setdefault(size, {})
        for cell in cells:
            if cell in grid:
                grid[cell][item] = box
            else:
                grid[cell] = {item: box}
        self._places[item] = size, cells

    def discard(self, item: Item) -> None:
        place = self._places.pop(item, None)
        if place is None:
            return
        size, cells = place
        grid = self._grids[size]
        for cell in cells:
            bucket = grid[cell]
            del bucket[item]
            if not bucket:
                del grid[cell]
        if not grid:
            del self._grids[size]

    def search(self, box: Box) -> list[Item]:
        """The items whose boxes touch `box`, in no meaningful order."""
        x0, y0, x1, y1 = box
        nearby: dict[Item, Box] = {}
        for (width, height), grid in self._grids.items():
            left, right = floor(x0 / width), floor(x1 / width)
            top, bottom = floor(y0 / height), floor(y1 / height)
            if (right - left + 1) * (bottom - top + 1) > len(grid):
                self.examined += len(grid)
                for (column, row), bucket in grid.items():
                    if left <= column <= right and top <= row <= bottom:
                        nearby.update(bucket)
                continue
            for cell in _cells(left, top, right, bottom):
                if cell in grid:
                    nearby.update(grid[cell])
        self.examined += len(nearby)
        return [
            item
            for item, (left, top, right, bottom) in nearby.items()
            if left <= x1 and right >= x0 and top <= y1 and bottom >= y0
        ]
