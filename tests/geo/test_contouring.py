"""Contours, areas and zone statistics, against closed forms, contourpy, pyproj and exactextract."""

import contourpy
import geopandas as gpd
import numpy as np
import pytest
import shapely
from conftest import BOX_KM2, grid, slow_examples, write_tif, zones
from exactextract import exact_extract
from hypothesis import given
from hypothesis import strategies as st
from pyproj import Geod

import ugsolar_gis as ug
from ugsolar_gis.geo.contouring import overlay, zonal
from ugsolar_gis.geo.measure import area_and_perimeter

pytestmark = pytest.mark.filterwarnings("ignore:Geometry is in a geographic CRS")


def top_band(rows, level):
    return ug.isodose_bands(grid(rows), levels=[level]).geometry.iloc[-1]


def test_a_hole_is_kept():
    rows = np.pad([[2, 2, 2], [2, 0, 2], [2, 2, 2]], 1)
    (polygon,) = shapely.get_parts(top_band(rows, 1))
    assert len(polygon.interiors) == 1
    assert polygon.area == pytest.approx(8.0)


def test_cells_on_the_level_give_a_valid_polygon():
    shape = top_band([[0, 0, 0], [2, 1, 2], [2, 1, 2], [2, 2, 2]], 1)
    assert shape.is_valid and shape.geom_type == "Polygon"
    assert shape.area == pytest.approx(8.5, abs=1e-5)


def test_contours_reach_the_outer_edges_and_leave_out_whole_nodata_cells():
    rows = np.full((5, 5), 6.0)
    assert top_band(rows, 5).area == pytest.approx(25)
    rows[2, 3] = np.nan
    assert top_band(rows, 5).area == pytest.approx(24)


def test_a_threshold_includes_its_own_value():
    options = {
        "raster": grid(np.full((5, 5), 5), 32, 1, 0.2),
        "boundaries": zones(B=(32, 0, 33, 1)),
        "keep_water": True,
    }
    assert ug.solar_map(threshold=5, **options).concentrated["area_km2"].sum() == pytest.approx(
        BOX_KM2
    )
    above = ug.solar_map(threshold=6, **options)
    assert above.concentrated.empty
    assert any("Nothing reaches" in warning for warning in above.warnings)


def test_area_does_not_depend_on_winding():
    box, inner, other = (
        shapely.box(32, 0, 33, 1),
        shapely.box(32, 0, 32.5, 1),
        shapely.box(34, 0, 35, 1, ccw=False),
    )
    holed = shapely.Polygon(shapely.box(31, -1, 34, 2).exterior, [box.exterior])
    assert ug.geodesic_area(box.reverse()) == pytest.approx(BOX_KM2, abs=1e-3)
    assert ug.geodesic_area(inner) == pytest.approx(BOX_KM2 / 2, abs=1e-3)
    assert ug.geodesic_area(shapely.MultiPolygon([box, other])) == pytest.approx(2 * BOX_KM2)
    assert ug.geodesic_area(holed) == pytest.approx(ug.geodesic_area(holed.envelope) - BOX_KM2)


@pytest.mark.parametrize("lat", [-60, -1, 45])
def test_area_and_perimeter_match_pyproj(lat):
    shape = shapely.Polygon([(10, lat), (19, lat + 2), (12, lat + 7)])
    area, perimeter = Geod(ellps="WGS84").geometry_area_perimeter(shape.segmentize(0.002))
    assert np.ravel(area_and_perimeter([shape])) == pytest.approx(
        [area / 1e6, perimeter / 1e3], 2e-6
    )


def test_a_projected_layer_has_its_true_area():
    layer = gpd.GeoSeries([shapely.box(32, 0, 33, 1)], crs=4326).to_crs(3857)
    assert ug.geodesic_area(layer).item() == pytest.approx(BOX_KM2)


def test_a_zone_smaller_than_a_cell_has_a_mean():
    result = ug.solar_map(
        raster=grid([[4, 6], [5, 7]], 32, 1, 0.5), boundaries=zones(Z=(32.4, 0.8, 32.7, 0.9))
    )
    assert result.districts["mean"].item() == pytest.approx(16 / 3)


def test_isodoses_of_a_plane_are_straight_and_equally_spaced():
    plane = grid(np.tile(np.linspace(4.05, 5.95, 20), (20, 1)), 32, 1, 0.05)
    result = ug.solar_map(
        raster=plane, boundaries=zones(B=(32, 0, 33, 1)), levels=[4.5, 5, 5.5], keep_water=True
    )
    assert result.bands["area_km2"].tolist() == pytest.approx([BOX_KM2 / 4] * 4, rel=1e-5)
    expected = [[x, 0, x, 1] for x in (32.25, 32.5, 32.75)]
    assert result.lines.bounds.to_numpy() == pytest.approx(np.array(expected), abs=1e-5)
    curve = result.area_curve
    assert np.interp(5.02, curve["level"], curve["area_km2"]) == pytest.approx(BOX_KM2 / 2)


@slow_examples(in_ci=60)
@given(st.integers(0, 2**32 - 1))
def test_bands_are_contourpys(seed):
    values = np.random.default_rng(seed).uniform(0, 4, (9, 11))
    field, inner = grid(values), shapely.box(0.5, 0.5, 10.5, 8.5)
    theirs = contourpy.contour_generator(field.lon, field.lat, values, fill_type="OuterOffset")
    for band in ug.isodose_bands(field, levels=[0, 1, 2, 3, 4], clip=inner).itertuples():
        rings = (
            np.split(p, o[1:-1])
            for p, o in zip(*theirs.filled(band.lower, band.upper), strict=True)
        )
        expected = shapely.MultiPolygon([(shell, holes) for shell, *holes in rings])
        assert band.geometry.symmetric_difference(expected).area < 1e-3


def random_case(seed):
    """A field with plateaus on the levels and holes, under irregular zones in two regions."""
    rng = np.random.default_rng(seed)
    rows, cols = rng.integers(3, 24, 2)
    values = rng.uniform(3, 7, (rows, cols))
    values = np.where(rng.random(values.shape) < rng.random(), values.round(), values)
    values[rng.random(values.shape) < rng.choice([0, 0.1, 0.4])] = np.nan
    values[rows // 2, cols // 2] = 5
    field = grid(values, 20, 1, 0.1)
    frame = shapely.box(20, 1 - rows / 10, 20 + cols / 10, 1).buffer(rng.choice([-0.07, 0, 0.1]))
    sites = shapely.multipoints(rng.uniform(frame.bounds[:2], frame.bounds[2:], (6, 2)))
    cells = shapely.intersection(
        shapely.get_parts(shapely.voronoi_polygons(sites, extend_to=frame)), frame
    )
    layer = zones(**dict(zip("abcdef", cells, strict=True))).assign(region=list("xxxyyy"))
    return field, layer


@slow_examples(in_ci=60)
@given(st.integers(0, 2**32 - 1), st.sampled_from([3, 8, 512]))
def test_bands_partition_the_analysed_area_whatever_the_tiles(seed, tile):
    field, layer = random_case(seed)
    options = {"raster": field, "boundaries": layer, "levels": [4, 5, 6], "threshold": 5}
    whole = ug.solar_map(**options)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(overlay, "_TILE", tile)
        patch.setattr(zonal, "_TILE", tile + 2)
        result = ug.solar_map(**options)

    lon, lat = (a[field.notnull()] for a in np.meshgrid(field.lon, field.lat))
    cells = shapely.box(*np.round([lon - 0.05, lat - 0.05, lon + 0.05, lat + 0.05], 9))
    analysed = ug.geodesic_area(shapely.union_all(cells) & layer.union_all())
    for part in (result.bands, result.districts, result.regions, result.district_bands):
        assert part["area_km2"].sum() == pytest.approx(analysed, rel=1e-6)
    assert ug.geodesic_area(result.bands.union_all()) == pytest.approx(analysed, rel=1e-6)
    for part in (result.bands, result.concentrated, result.lines, result.districts):
        assert part.is_valid.all()
    # A seam would lengthen the perimeter.
    for column in ("area_km2", "perimeter_km"):
        assert result.bands[column].tolist() == pytest.approx(whole.bands[column].tolist(), 1e-6)
    shapes = layer.set_index("district").geometry
    bands = result.bands.set_index("lower").geometry
    for row in result.district_bands.itertuples():
        overlap = ug.geodesic_area(bands.get(row.lower, shapely.Polygon()) & shapes[row.district])
        assert row.area_km2 == pytest.approx(overlap, abs=1e-6 * analysed)
    above = result.bands.query("lower >= 5")["area_km2"].sum()
    assert result.regions["concentrated_km2"].sum() == pytest.approx(above, abs=1e-6 * analysed)


@pytest.mark.parametrize("seed", range(8))
def test_zone_statistics_are_exactextracts(seed, tmp_path):
    field, layer = random_case(seed)
    transform = zonal.Frame.of(field).transform
    path = write_tif(tmp_path / "r.tif", field, transform, nodata=np.nan)
    ours = ug.solar_map(raster=path, boundaries=layer).districts.sort_values("district")
    wanted = ["min", "mean(coverage_weight=area_spherical_m2)", "max"]
    theirs = exact_extract(path, layer, wanted, output="pandas")
    assert ours[["min", "mean", "max"]].to_numpy() == pytest.approx(
        theirs.to_numpy(), 1e-5, nan_ok=True
    )


def test_south_up_and_transposed_arrays_give_the_same_bands():
    field = grid([[1, 2, 3], [4, 5, 9]])
    turned = field.sortby("lat").T.rename(lat="y", lon="x")
    assert ug.isodose_bands(turned).geom_equals(ug.isodose_bands(field)).all()
