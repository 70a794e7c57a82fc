"""The outlines that a host's catalogue gives its items."""

import math

import pytest
import shapely

from collab.formats.planar import pairs
from collab.formats.sketch import items


def drawn(outline):
    asset = {"id": "own", "width": 100, "height": 50, "outline": outline}
    paths = items.placed({"asset": asset, "x": 100, "y": 50, "width": 200, "height": 100})
    return [shapely.Polygon(pairs(path.points)) for path in paths]


def test_an_outline_is_stretched_to_its_item():
    table, bowl = drawn("M0 0H100V50Q50 -25 0 50z m40 10a10 10 0 0 0 20 0z")
    assert table.bounds == (0, 0, 200, 100)
    assert table.area == pytest.approx(200 * 100 - 200 * 75 * 2 / 3, rel=0.01)
    assert bowl.area == pytest.approx(math.pi * 20**2 / 2, rel=0.01)


@pytest.mark.parametrize("outline", ["url(x)", "M0", "M0 0", "M0 0z5", "M0 0L1e999 0", 7])
def test_an_outline_that_cannot_be_read_gives_a_box(outline):
    assert [shape.area for shape in drawn(outline)] == [200 * 100]
