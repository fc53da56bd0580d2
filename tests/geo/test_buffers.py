import geopandas as gpd
import numpy as np
import pytest
import shapely

from ugsolar_gis.geo.buffers import buffer_shapes


@pytest.mark.parametrize("metres", [800, 5000])
def test_a_dense_network_is_buffered_as_if_every_part_were(metres):
    random = np.random.default_rng(0)
    starts = random.normal((33, 1), 0.05, (1500, 1, 2))
    starts[:3] += 0.6  # far from all the rest
    lines = shapely.linestrings(starts + random.normal(0, 0.002, (1500, 3, 2)).cumsum(axis=1))
    plain = gpd.GeoSeries(lines, crs=4326).to_crs(32636).buffer(metres * 0.9996, 32).union_all()
    ours = gpd.GeoSeries(buffer_shapes(lines, metres), crs=4326).to_crs(32636).union_all()
    assert ours.symmetric_difference(plain).area < 5e-4 * plain.area
