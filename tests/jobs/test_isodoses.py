"""A map's levels, areas and findings."""

import re
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from conftest import BOX_KM2, grid, write_tif, zones

import ugsolar_gis as ug


@pytest.mark.parametrize("model", ["calibrated", "published"])
def test_district_bands_are_the_overlay_of_districts_and_bands(model, tmp_path):
    # Wide enough to cross a seam between tiles, and the borders of the published model's regions.
    area = zones(South=(30, 0.5, 34.5, 1.2), North=(30, 1.2, 34.5, 2))
    result = ug.solar_map(boundaries=area, model=model, resolution=0.008, only="tables,vectors")
    pieces = gpd.read_file(result.save(tmp_path, "gpkg") / "district_bands.geojson")
    table = pd.read_csv(tmp_path / "district_bands.csv")
    assert [*table, "geometry"] == [*pieces] == [*result.district_bands] and pieces.is_valid.all()
    assert len(gpd.read_file(tmp_path / "isodoses.gpkg", layer="district_bands")) == len(table)
    assert ug.geodesic_area(pieces).tolist() == pytest.approx(table["area_km2"].tolist(), 1e-6)
    expected = result.districts[["district", "geometry"]].overlay(result.bands)
    pairs = pieces.merge(expected, on=["district", "lower"])
    assert len(pairs) == len(pieces) == len(expected)
    apart = shapely.symmetric_difference(pairs["geometry_x"], pairs["geometry_y"])
    assert shapely.area(apart).max() < 1e-9


def test_headlines_give_irradiation_and_yield_beside_spp(cli):
    said = cli("map", "-o", "out", "--region", "Western", "--resolution", 0.02).stdout
    page = Path("out/report.html").read_text(encoding="utf-8")
    western = {"region": "Western", "resolution": 0.02}
    average = ug.solar_map(**western).findings[0]
    for variable, unit in (("ghi", "kWh/m²/day"), ("pv", "kWh/kWp/year")):
        mean = ug.solar_map(variable=variable, only="tables", **western).regions["mean"]
        stated = re.search(rf"([\d.,]+) {unit}", average)[1].replace(",", "")
        assert float(stated) == pytest.approx(mean.item(), rel=0.005)
        headline = re.search(rf"<b>([\d.,]+) ± ([\d.]+)</b> {unit}", page)
        assert f"{headline[1]} ± {headline[2]} {unit}" in said
        value, uncertainty = (float(part.replace(",", "")) for part in headline.groups())
        assert value == pytest.approx(mean.item(), rel=0.01) and 0.05 < uncertainty / value < 0.09


def test_what_cannot_be_told_apart_is_said(cli):
    write_tif("r.tif", np.tile([6.0, 5.95, 5.85, 5.7], (4, 1)), unit="kWh/m2/day")
    strips = {name: (32 + i / 4, 0, 32.25 + i / 4, 1) for i, name in enumerate("ABCD")}
    zones(**strips).to_file("wide.gpkg")
    zones(A=(32.1, 0.1, 32.2, 0.2), B=(32.2, 0.1, 32.3, 0.2)).to_file("small.gpkg")

    def run(layer, *more):
        done = cli("map", "-o", "o", "--raster=r.tif", "--keep-water", "--boundaries", layer, *more)
        return " ".join(done.output.split()), Path("o/report.html").read_text(encoding="utf-8")

    for text in run("wide.gpkg", "--error", 0.2):
        assert re.search(r"2 other zones are level with A within .*?: B, C\.", text)
        assert "together span" not in text and "too coarse" not in text
    assert all("A leads by more" in text for text in run("wide.gpkg", "--error", 0.01))
    assert all("together span 0.3" in text for text in run("wide.gpkg", "--error", 0.4))
    for text in run("small.gpkg"):
        assert "too coarse" in text and "cannot be told without" in text


def test_an_interval_gives_round_levels(cli):
    ramp = np.tile(np.linspace(5.05, 5.55, 6), (2, 1))  # cells of 1/6°, rising by 0.1
    write_tif("r.tif", ramp, unit="kWh/m2/day")
    zones(B=(32, 0, 33, 1)).to_file("b.gpkg")
    area = "--raster", "r.tif", "--boundaries", "b.gpkg", "--keep-water"
    cli("map", "-o", "out", *area, "--interval", 0.2, "--only", "vectors")
    bands = gpd.read_file("out/isodose_bands.geojson")
    assert (bands["lower"].tolist(), bands["upper"].max()) == ([5.0, 5.2, 5.4], 5.6)
    assert bands["area_km2"].tolist() == pytest.approx([BOX_KM2 / 3] * 3, rel=1e-4)
    assert "larger --interval" in cli("map", *area, "--interval", 0.001, code=2).stderr
    assert "together" in cli("map", *area, "--interval", 0.2, "--bands", 3, code=2).stderr


def test_the_three_rules(national):
    regions = national[0].regions
    assert regions["threshold"].tolist() == pytest.approx(
        (regions["max"] - (regions["max"] - regions["min"]) / 8).tolist()
    )
    best = ug.solar_map(resolution=0.05, top_percent=10)
    assert best.concentrated["area_km2"].sum() == pytest.approx(
        regions["area_km2"].sum() / 10, 1e-3
    )
    same = ug.solar_map(resolution=0.05, threshold=best.regions["threshold"][0])
    assert same.regions["concentrated_km2"].tolist() == best.regions["concentrated_km2"].tolist()


def test_the_range_is_the_area_at_the_threshold_moved_by_the_error():
    options = {"region": "Eastern", "variable": "ghi", "resolution": 0.05}
    row = ug.solar_map(threshold=6.1, **options).regions.iloc[0]
    assert row["error"] == pytest.approx(ug.load_model().error)
    for column, sign in (("concentrated_low_km2", 1), ("concentrated_high_km2", -1)):
        moved = ug.solar_map(threshold=6.1 + sign * row["error"], **options)
        assert row[column] == pytest.approx(moved.concentrated["area_km2"].sum())


def test_lakes_are_left_out_unless_kept(national):
    wet = ug.solar_map(resolution=0.05, keep_water=True, only="tables").regions["area_km2"].sum()
    assert wet - national[0].regions["area_km2"].sum() == pytest.approx(35_499, rel=0.02)


@pytest.mark.parametrize(("bands", "step"), [(None, 0.2), (4, 0.25), (1, 0.5), (100, 0.025)])
def test_round_levels_are_the_next_round_step_below_equal_bands(bands, step):
    ramp = grid(np.tile(np.linspace(4.31, 6.11, 100), (2, 1)), 20, 1, 0.01)
    area = zones(A=(20, 0.98, 21, 1))
    found = ug.solar_map(raster=ramp, boundaries=area, bands=bands, round_levels=True).bands
    assert (found["upper"] - found["lower"]).tolist() == pytest.approx([step] * len(found))
    assert (found["lower"] / step).tolist() == pytest.approx((found["lower"] / step).round())
    assert found["lower"].min() <= 4.31 and found["upper"].max() >= 6.11
    with pytest.raises(ug.UgsolarError, match="cannot be used together"):
        ug.solar_map(interval=1, round_levels=True)


def test_the_best_hundred_percent_is_all_the_land_right_to_its_border():
    ramp = grid(np.tile(np.linspace(5, 6, 4), (4, 1)), 32, 1, 0.25)
    area = zones(A=(32.26, 0, 33, 1))
    row = ug.solar_map(raster=ramp, boundaries=area, top_percent=100, keep_water=True).regions
    assert row["concentrated_km2"].item() == pytest.approx(0.74 * BOX_KM2)


@pytest.mark.parametrize("asked", [{"top_percent": 100}, {"plant_mw": 1, "count": 1}])
def test_a_search_of_all_the_land_counts_lakes_that_are_duller_than_any_of_it(asked):
    options = {"district": "Namayingo", "resolution": 0.05, "only": "tables"}
    wet, dry = (
        ug.solar_map(keep_water=keep, **options).regions["area_km2"].item()
        for keep in (True, False)
    )
    lakes = ug.sites(**asked, **options).exclusions.iloc[0]
    assert lakes["criterion"] == "lakes" and lakes["excluded_km2"] == pytest.approx(wet - dry)
