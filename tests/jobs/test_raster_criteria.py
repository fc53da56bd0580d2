"""Rasters as siting criteria, against closed forms and the same shapes as polygons."""

import geopandas as gpd
import numpy as np
import pytest
import rasterio.features
import shapely
from affine import Affine
from conftest import BOX_KM2, flat, grid, layer, removed, write_tif, zones
from scipy.ndimage import gaussian_filter

import ugsolar_gis as ug
from ugsolar_gis.jobs.siting import land

DEGREES = Affine(0.01, 0, 20, 0, -0.01, 1)
UTM = Affine(500, 0, 380_000, 0, -500, 120_000)
WHOLE = {"max_area": 1e5, "min_area": 0}


@pytest.mark.parametrize(
    ("rule", "share"),
    [("values=3,50,51", 0.03), ("above=79", 0.2), ("below=10", 0.1), ("below=10|above=79", 0.3)],
)
def test_classes_and_limits(tmp_path, rule, share):
    path = write_tif(tmp_path / "c.tif", np.tile(np.arange(100), (100, 1)), DEGREES, dtype="uint8")
    result = flat(exclude=f"{path}|{rule}", **WHOLE)
    assert removed(result) == pytest.approx([share * BOX_KM2])
    assert ug.geodesic_area(result.zones).sum() == pytest.approx((1 - share) * BOX_KM2)
    assert result.zones["area_km2"].sum() == pytest.approx((1 - share) * BOX_KM2)


@pytest.mark.parametrize("buffer", ["", "@1500m"])
@pytest.mark.parametrize(("transform", "crs", "side"), [(DEGREES, 4326, 100), (UTM, 32634, 260)])
def test_the_raster_route_agrees_with_the_vector_one(tmp_path, transform, crs, side, buffer):
    noise = gaussian_filter(np.random.default_rng(0).normal(size=(side, side)), side / 40)
    classes = np.where(noise > noise.std(), 50, 30).astype("uint8")
    write_tif(tmp_path / "c.tif", classes, transform, crs, dtype="uint8")
    traced = rasterio.features.shapes(classes, classes == 50, transform=transform)
    gpd.GeoSeries([shapely.geometry.shape(s) for s, _ in traced], crs=crs).to_file(
        tmp_path / "c.gpkg"
    )
    cells, shapes = (
        flat(exclude=f"{tmp_path}/{entry}{buffer}", **WHOLE)
        for entry in ("c.tif|values=50", "c.gpkg")
    )
    assert removed(cells) == pytest.approx(removed(shapes), rel=0.01)
    differing = cells.zones.union_all().symmetric_difference(shapes.zones.union_all())
    assert ug.geodesic_area(differing) < 0.01 * BOX_KM2


def test_a_buffer_reaches_in_from_beyond_the_area():
    mask = grid(np.zeros((120, 120)), 19.9, 1.1, 0.01)
    result = flat(exclude=(mask.lon + 0 * mask < 19.98, 5000), **WHOLE)
    assert removed(result) == pytest.approx([(5 - 0.02 * 111.32) * 110.574], rel=0.015)


def test_rasters_and_polygons_overlap_once_in_either_order():
    cells = grid(np.zeros((100, 100)), 20, 1, 0.01)
    both = [cells.lon + cells < 20.5, layer(shapely.box(20.25, 0, 20.75, 1))]
    for result in (flat(exclude=both, **WHOLE), flat(exclude=both[::-1], **WHOLE)):
        assert removed(result) == pytest.approx([BOX_KM2 / 2, BOX_KM2 / 4])
        assert result.exclusions["alone_km2"][1:3].tolist() == pytest.approx([BOX_KM2 / 2] * 2)


def test_specks_too_many_to_draw_are_still_subtracted(monkeypatch):
    monkeypatch.setattr(land, "_MOST_CORNERS", 2000)
    specks = grid(np.random.default_rng(0).random((500, 500)), 20, 1, 0.002) < 0.2
    result, share = flat(exclude=specks, max_area=2000), float(specks.mean())
    assert removed(result)[0] == pytest.approx(share * BOX_KM2, rel=1e-4)
    assert result.exclusions["excluded_km2"].sum() + result.zones[
        "area_km2"
    ].sum() == pytest.approx(BOX_KM2, rel=1e-4)
    assert result.zones["area_km2"].sum() == pytest.approx((1 - share) * BOX_KM2, rel=0.01)


def test_cells_without_data_are_kept_and_counted(tmp_path):
    path = write_tif(tmp_path / "c.tif", [[0, 50]], Affine(0.25, 0, 20, 0, -1, 1), nodata=0)
    result = flat(exclude=f"{path}|values=50", **WHOLE)
    assert removed(result) == pytest.approx([BOX_KM2 / 4], rel=1e-3)
    assert any("no data on 9,231" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("option", "rule", "words"),
    [
        ("exclude", "", "say which cells"),
        ("exclude", "|value=5", "Did you mean values"),
        ("exclude", "|above=1,5", "not a rule"),
        ("exclude", "|values=forest", "not a rule"),
        ("exclude", "|above=1@2", "not a distance"),
        ("near", "|above=1", "points, lines or polygons"),
    ],
)
def test_a_bad_rule_is_explained(tmp_path, option, rule, words):
    path = write_tif(tmp_path / "c.tif", np.ones((100, 100)), DEGREES)
    with pytest.raises(ug.UgsolarError, match=words):
        flat(**{option: f"{path}{rule}"})


@pytest.mark.parametrize(("crs", "lat", "cell"), [(32634, 0.5, 30), (3857, 50.5, 30 / 0.636)])
@pytest.mark.parametrize("east", [20.7, 21.5])
def test_slope_is_taken_on_a_rough_dems_own_cells(tmp_path, crs, lat, cell, east):
    heights = gaussian_filter(np.random.default_rng(0).normal(0, 14, (150, 150)), 0.6)
    x, y = gpd.GeoSeries([shapely.Point(20.5, lat)], crs=4326).to_crs(crs).get_coordinates().iloc[0]
    write_tif(tmp_path / "dem.tif", heights, Affine(cell, 0, x, 0, -cell, y), crs)
    steep_km2 = (np.hypot(*np.gradient(heights, 30)) >= 0.2).sum() * 0.03**2
    sun = grid(np.full((4, 4), 3.0), 20, lat + 1, 0.5)
    area = zones(A=(20.49, lat - 0.1, east, lat + 0.01))
    result = ug.sites(raster=sun, boundaries=area, dem=tmp_path / "dem.tif", **WHOLE)
    assert 5 < steep_km2 < 15 and removed(result)[0] == pytest.approx(steep_km2, rel=0.03)
