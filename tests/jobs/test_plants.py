"""The plant search, against closed forms on synthetic land."""

import os
from itertools import combinations
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely
from affine import Affine
from conftest import BOX_KM2, flat, grid, layer, write_tif, zones
from pyproj import Geod
from scipy.ndimage import gaussian_filter

import ugsolar_gis as ug

GEOD = Geod(ellps="WGS84")
SIDE = (20 / 33) ** 0.5  # km, for 20 MW
KM_EAST = 111.315  # in a degree at 0.5° N
CELL = 0.06  # km, of the working grid on one square degree
PLANT = {"plant_mw": 20, "max_area": 1e5}


def gaps_km(plants):
    pairs = combinations(plants[["lon", "lat"]].to_numpy(), 2)
    return [GEOD.inv(*a, *b)[2] / 1000 for a, b in pairs]


def test_the_cheapest_plant_stands_against_the_edge_nearest_the_substation():
    station, barred = layer(shapely.Point(20.3, 0.4)), layer(shapely.box(20, 0, 20.4, 1))
    costs = {"discount_rate": 0, "lifetime": 20, "connection_cost": 1e6}
    plant = flat(near=[station], exclude=[barred], count=1, **costs, **PLANT).plants.iloc[0]
    least = 0.1 * KM_EAST + SIDE / 2
    assert least <= plant["distance_layer_km"] <= least + 2 * CELL
    assert plant["lat"] == pytest.approx(0.4, abs=5e-4)
    assert ug.geodesic_area(plant.geometry) == pytest.approx(20 / 33) == plant["area_km2"]
    assert plant["connection_usd"] == pytest.approx(1e6 * plant["distance_layer_km"])
    yearly = (900 * 20e3 + plant["connection_usd"]) / 20 + 15 * 20e3
    assert plant["lcoe_usd_mwh"] == pytest.approx(yearly / (20 * plant["pv"]))
    assert plant["energy_p90_gwh"] < plant["energy_gwh"] == pytest.approx(20 * plant["pv"] / 1000)


def test_plants_step_down_a_ramp_of_sunshine_along_a_line():
    ramp = grid(np.tile(np.linspace(5, 6, 1000), (20, 1)), 20, 0.51, 0.001)
    line = layer(shapely.LineString([(19, 0.5), (22, 0.5)]))
    strip = zones(A=(20, 0.49, 21, 0.51))
    result = ug.sites(raster=ramp, boundaries=strip, near=[line], count=4, spacing="15km", **PLANT)
    from_the_east = (21 - result.plants["lon"]) * KM_EAST
    assert from_the_east.tolist() == pytest.approx(SIDE / 2 + 15 * np.arange(4), abs=0.15)
    assert min(gaps_km(result.plants)) >= 15
    beside = result.plants["distance_layer_km"] - SIDE / 2
    assert beside.between(0.03, 0.03 + 2 * CELL).all()
    assert "plants 1 to 3 differ" in result.findings[0]  # 2.3% a step, against an error of 6.2%


def test_only_pockets_that_hold_the_whole_footprint_get_a_plant():
    def pocket(lon, across, up):
        return shapely.box(lon, 0.5, lon + across / KM_EAST, 0.5 + up / 110.574)

    open_land = [pocket(20.1, 1, 1), pocket(20.4, 0.75, 20), pocket(20.8, 1, 1)]
    barred = layer(shapely.box(20, 0, 21, 1) - shapely.union_all(open_land))
    result = flat(exclude=[barred], **PLANT)
    assert sorted(result.plants["lon"]) == pytest.approx([20.1045, 20.8045], abs=1e-3)
    assert any("2 of the 5 plants" in warning for warning in result.warnings)
    assert flat(exclude=[barred], min_area=2, **PLANT).plants.empty


@pytest.mark.parametrize("buffer", [0, 200])
@pytest.mark.parametrize(
    ("transform", "crs"),
    [
        (Affine(0.00013, 0, 20, 0, -0.00013, 0.21), 4326),
        (Affine(70, 0, 388e3, 0, -70, 23e3), 32634),
    ],
)
def test_no_plant_touches_a_speck_or_another_plant(tmp_path, transform, crs, buffer):
    side = 1600 if crs == 4326 else 340
    specks = np.random.default_rng(1).random((side, side)) < 400 / side**2
    path = write_tif(tmp_path / "c.tif", specks, transform, crs, dtype="uint8")
    rows, cols = np.nonzero(specks)
    west, north = transform.c + cols * transform.a, transform.f + rows * transform.e
    corners = west, north + transform.e, west + transform.a, north
    cells = gpd.GeoSeries(shapely.box(*corners), crs=crs).to_crs(32634)
    sun = grid(
        5 + gaussian_filter(np.random.default_rng(2).normal(size=(20, 20)), 2), 20, 0.2, 0.01
    )
    plants = ug.sites(
        raster=sun,
        boundaries=zones(A=(20, 0, 20.2, 0.2)),
        exclude=f"{path}|values=1@{buffer}m",
        count=40,
        spacing="0km",
        **PLANT,
    ).plants
    assert len(plants) == 40 and plants["lcoe_usd_mwh"].is_monotonic_increasing
    assert plants.to_crs(32634).distance(cells.union_all()).min() > buffer
    assert ug.geodesic_area(plants.union_all()) == pytest.approx(40 * 20 / 33)


def test_plants_search_all_land_and_zones_say_what_they_set_aside():
    halves = {
        "raster": grid([[5, 6], [np.nan, 6]], 20, 1, 0.5),
        "boundaries": zones(A=(20, 0, 21, 1)),
    }
    assert ug.sites(**halves, **PLANT).zones["area_km2"].sum() == pytest.approx(
        0.75 * BOX_KM2, 1e-3
    )
    result = ug.sites(threshold=5.5, **halves, **PLANT)
    dull, unknown = result.findings[1:]
    assert f"set aside {0.75 * BOX_KM2 - result.zones['area_km2'].sum():,.0f} km²" in dull
    assert "`top_percent=100`" in dull and "no data on 3,077 km²" in unknown


def test_lakes_are_warned_of_only_abroad():
    def warned(result):
        return any("LAKES OUTSIDE" in warning for warning in result.warnings)

    assert warned(flat(max_area=1e5)) and not warned(ug.sites(district="Kisoro"))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"count": 3}, "Give `plant_mw`"),
        ({"plant_mw": 5, "spacing": "20"}, "not a distance"),
        ({"plant_mw": 5, "spacing": 20}, "would be metres"),
    ],
)
def test_unclear_options_are_refused(options, words):
    with pytest.raises(ug.UgsolarError, match=words):
        flat(**options)


@pytest.mark.parametrize(("megawatts", "found"), [(20, 2), (10_000, 0)])
def test_the_files_agree(cli, megawatts, found):
    markup = "a&b.gpkg" if os.name == "nt" else "a<b.gpkg"  # Windows allows no < in a name
    layer(shapely.Point(32.30, 2.78)).to_file(markup)
    search = "--district", "Gulu", "--near", f"{markup}@5km", "--count", 2, "--spacing", "3km"
    done = cli("sites", "-o", "out", "--plant-mw", megawatts, "--format", "gpkg", *search)
    table = pd.read_csv("out/plants.csv")
    assert len(table) == len(gpd.read_file("out/sites.gpkg", layer="plants")) == found
    if found:
        assert table["town"].tolist() == ["Gulu"] * 2 and "Gulu" in done.stdout
        for name in ("plants.kml", "plants.geojson"):
            centres = shapely.centroid(gpd.read_file(f"out/{name}", layer=0).geometry.to_numpy())
            assert shapely.get_coordinates(centres) == pytest.approx(
                table[["lon", "lat"]], abs=1e-5
            )
        page = Path("out/report.html").read_text(encoding="utf-8")
        assert (
            page.count('class="rank"') == 2 and "Cumulative capacity" in page and "GeoNames" in page
        )


def test_benin_on_the_atlas_as_downloaded(shared):
    folder = shared / "benin"
    plants = ug.sites(
        boundaries=zones(Benin=(0.7, 6.1, 3.9, 12.5)),
        raster=folder / "GHI.tif",
        air_temperature=27,
        dem=folder / "elevation.tif",
        near=f"{folder}/transmission_lines.geojson@10km",
        plant_mw=20,
    ).plants
    with rasterio.open(folder / "PVOUT.tif") as atlas:
        theirs = [value for (value,) in atlas.sample(plants[["lon", "lat"]].to_numpy())]
    assert plants["pv"].tolist() == pytest.approx(theirs, rel=0.04)
    assert len(plants) == 5 and min(gaps_km(plants)) >= 20 and plants["town"].isna().all()
