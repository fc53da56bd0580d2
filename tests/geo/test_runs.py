"""Runs of cells, against GDAL's rasteriser."""

import numpy as np
import pytest
import shapely
from rasterio.features import rasterize

from ugsolar_gis.geo import masks
from ugsolar_gis.geo.frame import Frame
from ugsolar_gis.geo.runs import find_runs

FRAME = Frame(30, 2, 0.01, 0.02, 100, 203)


@pytest.mark.parametrize("seed", range(10))
def test_runs_hold_the_cells_that_gdal_draws(seed):
    random = np.random.default_rng(seed)
    discs = shapely.buffer(
        shapely.points(random.uniform((29.8, -0.2), (32.2, 2.2), (12, 2))), random.random(12) / 2
    )
    holed = shapely.union_all(discs[:6]).difference(shapely.union_all(discs[6:]))
    shapes = np.array(
        [holed, shapely.box(29, -1, 33, 3), shapely.Polygon(), shapely.box(0, 0, 1, 1)]
    )
    mask = random.random((FRAME.rows, FRAME.cols)) < 0.3
    drawn = rasterize([holed], mask.shape, transform=FRAME.transform) > 0
    runs = find_runs(shapes, FRAME)
    assert np.bincount(runs.owner, runs.length, 4).tolist() == [drawn.sum(), mask.size, 0, 0]
    expected = [(drawn & mask).sum() / drawn.sum(), mask.mean(), 0, 0]
    assert masks.shares_in_mask(shapes, FRAME, mask).tolist() == pytest.approx(expected)


@pytest.mark.parametrize("side", [2, 15, 16, 40])
def test_blocks_count_their_cells_up_to_the_edges(side):
    mask = np.random.default_rng(0).random((50, 33)) < 0.99
    counts = masks.reduce_blocks(np.add, mask, side)
    assert counts.sum() == mask.sum() and counts[-1, 0] == mask[49 // side * side :, :side].sum()
