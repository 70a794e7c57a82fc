"""A spatial index of boxes that is cheap to change."""

from collections.abc import Hashable, Iterator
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


class BoxIndex(Generic[Item]):
    """Hashed grids of several cell sizes. A box goes into the finest grid where it spans a few
    cells, chosen for x and y apart, so a wall of any length takes the same little room."""

    def __init__(self) -> None:
        self._grids: dict[_CellSize, dict[_Cell, dict[Item, Box]]] = {}
        self._places: dict[Item, tuple[_CellSize, list[_Cell]]] = {}
        self.examined = 0
        """How many boxes all searches have looked at: the measure of their work."""

    def __iter__(self) -> Iterator[Item]:
        return iter(self._places)

    def add(self, item: Item, box: Box) -> None:
        x0, y0, x1, y1 = box
        size = width, height = _cell_size(x1 - x0), _cell_size(y1 - y0)
        rows = range(int(y0 // height), int(y1 // height) + 1)
        cells = [
            (column, row)
            for column in range(int(x0 // width), int(x1 // width) + 1)
            for row in rows
        ]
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
            columns = range(int(x0 // width), int(x1 // width) + 1)
            rows = range(int(y0 // height), int(y1 // height) + 1)
            if len(columns) * len(rows) > len(grid):
                self.examined += len(grid)
                for cell, bucket in grid.items():
                    if cell[0] in columns and cell[1] in rows:
                        nearby.update(bucket)
                continue
            for column in columns:
                for row in rows:
                    if (column, row) in grid:
                        nearby.update(grid[column, row])
        self.examined += len(nearby)
        return [
            item
            for item, (left, top, right, bottom) in nearby.items()
            if left <= x1 and right >= x0 and top <= y1 and bottom >= y0
        ]
