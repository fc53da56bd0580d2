import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from affine import Affine
from conftest import BOX_KM2, flat, layer, removed, write_tif
from pyproj import Geod

import ugsolar_gis as ug
from ugsolar_gis import bundle

GEOD = Geod(ellps="WGS84")


@pytest.mark.parametrize("lat", [0, 50])
def test_buffers_are_in_real_metres(lat):
    line = shapely.LineString([(20.3, lat + 0.7), (20.7, lat + 0.8)])
    result = flat(
        lat,
        exclude=[(layer(shapely.Point(20.5, lat + 0.2)).to_crs(3857), 10_000), (layer(line), 2000)],
    )
    length = GEOD.geometry_length(line) / 1000
    assert removed(result) == pytest.approx([np.pi * 100, 4 * length + np.pi * 4], rel=1e-3)


def test_overlapping_exclusions_count_once():
    result = flat(
        exclude=[layer(shapely.box(20, 0, 20.5, 1)), layer(shapely.box(20.25, 0, 20.75, 1))]
    )
    assert removed(result) == pytest.approx([BOX_KM2 / 2, BOX_KM2 / 4])
    assert result.exclusions["alone_km2"][1:3].tolist() == pytest.approx([BOX_KM2 / 2] * 2)
    assert result.zones["area_km2"].sum() == pytest.approx(BOX_KM2 / 4)


def test_with_nothing_excluded_the_zones_are_the_isodose_area():
    options = {"region": "Northern", "variable": "ghi", "threshold": 6.0, "resolution": 0.05}
    result, expected = ug.sites(min_area=0, max_area=250, **options), ug.solar_map(**options)
    assert result.zones["area_km2"].max() <= 250 and result.zones.is_valid.all()
    assert ug.geodesic_area(result.zones.union_all()) == pytest.approx(
        expected.concentrated["area_km2"].sum()
    )
    by_district = expected.districts.query("concentrated_km2 > 1e-6").set_index("district")[
        "concentrated_km2"
    ]
    assert result.districts.set_index("district")["area_km2"].to_dict() == pytest.approx(
        by_district.to_dict()
    )
    assert "PARKS ARE NOT EXCLUDED" in result.warnings[0] and not result.parks_excluded


def test_lakes_are_reported_as_a_criterion():
    options = {"district": "Serere", "threshold": 500}
    wet, dry = (
        ug.solar_map(keep_water=keep, **options).regions["area_km2"].item()
        for keep in (True, False)
    )
    assert ug.sites(**options).exclusions["excluded_km2"][0] == pytest.approx(wet - dry)


def test_reach_distance_capacity_and_cost():
    town = shapely.Point(20.5, 0.5)
    result = flat(near=[(layer(town), 15_000)], discount_rate=0, lifetime=20, connection_cost=1e6)
    assert result.zones["area_km2"].sum() == pytest.approx(np.pi * 225, rel=1e-3)
    assert result.zones["lcoe_usd_mwh"].is_monotonic_increasing
    zone = result.zones.iloc[-1]
    inside = zone.geometry.point_on_surface()
    km = GEOD.inv(town.x, town.y, inside.x, inside.y)[2] / 1000
    kw = zone["area_km2"] * 3300
    yearly_cost = (900 * kw + 1e6 * km) / 20 + 15 * kw
    assert (zone["distance_layer_km"], zone["capacity_mw"], zone["ghi"]) == pytest.approx(
        (km, kw / 1000, 5)
    )
    assert zone["energy_gwh"] == pytest.approx(kw * zone["pv"] / 1e6)
    assert zone["lcoe_usd_mwh"] == pytest.approx(yearly_cost / (zone["energy_gwh"] * 1000))


def test_slope_of_a_bowl_in_utm(tmp_path):
    # Height r²/200 km has a slope of 20% at 20 km from the centre.
    metres = (np.arange(700) - 349.5) * 200
    transform = Affine(200, 0, 444_000 - 70_000, 0, -200, 55_000 + 70_000)
    dem = write_tif(
        tmp_path / "dem.tif", (metres**2 + metres[:, None] ** 2) / 200_000 + 0.25, transform, 32634
    )
    assert flat(dem=dem).zones["area_km2"].sum() == pytest.approx(np.pi * 400, rel=0.005)


def test_a_zone_is_one_connected_piece():
    # Any cut across this comb's teeth leaves them apart.
    gaps = [shapely.box(20.02, y, 21, y + 0.1) for y in (0.05, 0.2)]
    result = flat(exclude=[layer(*gaps, shapely.box(20, 0.35, 21, 1))], max_area=300)
    assert set(result.zones.geom_type) == {"Polygon"} and result.zones["area_km2"].max() <= 300
    assert result.zones["area_km2"].sum() == pytest.approx(BOX_KM2 * (0.35 - 0.196), rel=1e-4)


def test_small_patches_are_dropped():
    moat = shapely.box(20.4, 0.4, 20.6, 0.6) - shapely.box(20.5, 0.5, 20.51, 0.51)
    assert flat(exclude=[layer(moat)]).exclusions["excluded_km2"].iloc[-1] == pytest.approx(
        BOX_KM2 / 1e4, 1e-3
    )


@pytest.mark.parametrize(
    ("name", "parks"),
    [("forest_reserves", True), ("Reserves", True), ("road_reserve", False), ("car parks", False)],
)
def test_parks_are_told_by_name(tmp_path, name, parks):
    layer(shapely.box(20, 0, 20.1, 0.1)).to_file(tmp_path / f"{name}.gpkg")
    assert flat(exclude=tmp_path / f"{name}.gpkg", max_area=1e5).parks_excluded == parks


def test_parks_in_memory_are_told_by_their_fields_or_places(shared):
    real = gpd.read_file(shared / "layers/Ug_Protected-areas2007.shp")
    labelled = layer(shapely.box(20, 0, 20.1, 0.1)).assign(kind="National Park")
    given = (real, real.geometry, labelled, ug.load_districts())
    assert [flat(exclude=g, max_area=1e5).parks_excluded for g in given] == [True] * 3 + [False]


def test_a_line_without_a_buffer_is_refused():
    with pytest.raises(ug.UgsolarError, match="Add a buffer"):
        flat(exclude=[layer(shapely.LineString([(20, 0), (21, 1)]))])


@pytest.mark.parametrize("threshold", [500, 2000])
def test_the_command_saves_even_an_empty_result(cli, threshold):
    layer(shapely.Point(32.4, 3)).to_file("national parks.gpkg")
    done = cli(
        "sites",
        "-o",
        "out",
        "--district",
        "Gulu",
        "--threshold",
        threshold,
        "--exclude",
        "national parks.gpkg@2km",
        "--near",
        "national parks.gpkg",
        "--format",
        "gpkg",
    )
    table = pd.read_csv("out/zones.csv")
    assert {
        "zone",
        "rank",
        "district",
        "area_km2",
        "capacity_mw",
        "energy_gwh",
        "ghi",
        "pv",
    } <= set(table)
    assert len(gpd.read_file("out/zones.geojson")) == len(table)
    assert table.empty == (threshold == 2000) == ("No land meets" in done.stderr)
    assert "PARKS" not in done.output


def test_national_run_with_real_layers_avoids_parks_and_lakes(shared):
    folder = shared / "layers"
    result = ug.sites(
        variable="ghi",
        threshold=5,
        exclude=[folder / "Ug_Protected-areas2007.shp"],
        near=[
            f"{folder}/Distribution_Lines_2016_Operational.shp@20km",
            f"{folder}/roads.geojson@10km",
        ],
        dem=folder / "uganda_elevation_2km.tif",
    )
    barred = np.concatenate(
        [gpd.read_file(folder / "Ug_Protected-areas2007.shp").geometry, bundle.features("lakes")[1]]
    )
    shapes = result.zones.geometry.to_numpy()
    zone, other = shapely.STRtree(barred).query(shapes, predicate="intersects")
    assert len(zone) > 100
    assert ug.geodesic_area(shapely.intersection(shapes[zone], barred[other])).sum() < 1e-6
    assert result.zones["distance_roads_km"].max() < 10.02 and result.parks_excluded
