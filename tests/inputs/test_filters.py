"""Choosing features by a field, and points from a table."""

from pathlib import Path

import geopandas as gpd
import numpy as np
import pytest
import shapely
from conftest import BOX_KM2, flat, removed

import ugsolar_gis as ug

STRIPS = gpd.GeoDataFrame(
    {"district": ["A", "B", "C"], "Land use": ["farm", "a@b|c", "farm"], "ha": [5, 40, 300]},
    geometry=[shapely.box(x, 0, x + 0.1, 1) for x in (20.1, 20.4, 20.7)],
    crs=4326,
)


@pytest.mark.parametrize("suffix", ["gpkg", "shp", "geojson"])
@pytest.mark.parametrize(
    ("where", "count"), [("ha > 9", 2), (""""Land use"='a@b|c'""", 1), ("ha IN (5, 40, 300)", 3)]
)
def test_a_filter_serves_zones_and_exclusions(tmp_path, suffix, where, count):
    STRIPS.to_file(tmp_path / f"s.{suffix}")
    source = f"{tmp_path}/s.{suffix}|where={where}"
    assert len(ug.load_districts(source)) == count
    assert removed(flat(exclude=source, max_area=1e5)) == pytest.approx([count * BOX_KM2 / 10])


@pytest.mark.parametrize(
    "entry",
    [
        "p.csv|where=kv > 33@5km",
        "p.csv@5km|where=kv > 33",
        "p.gpkg|layername=p|where=kv > 33@5km",
        "p.gpkg|where=kv > 33|layername=p@5km",
    ],
)
def test_a_filter_goes_with_a_distance_and_a_table(cli, entry):
    Path("p.csv").write_text("Name;kv;Latitude;Longitude\nA;132;0,5;20,5\nB;9;0,2;20,2\nC;400;0;0")
    points = shapely.points([(20.5, 0.5), (20.2, 0.2)])
    gpd.GeoDataFrame({"kv": [132, 9]}, geometry=points, crs=4326).to_file("p.gpkg")
    assert flat(near=entry).zones["area_km2"].sum() == pytest.approx(25 * np.pi, rel=1e-3)


@pytest.mark.parametrize("file", ["s.gpkg", "s.shp", "s.csv"])
@pytest.mark.parametrize(
    ("where", "words"), [("size > 3", "fields are"), ("ha > 999", "No feature"), ("", "empty")]
)
def test_a_filter_that_cannot_work_is_explained(cli, file, where, words):
    STRIPS.to_file("s.gpkg"), STRIPS.to_file("s.shp")
    Path("s.csv").write_text("ha,lat,lon\n5,0.5,20.5")
    with pytest.raises(ug.UgsolarError, match=words):
        flat(near=f"{file}|where={where}")


@pytest.mark.parametrize("suffix", ["csv", "gpkg"])
def test_a_list_of_places_is_filtered_with_its_own_columns(tmp_path, suffix):
    table = gpd.GeoDataFrame(
        {"name": ["A", "B", "C"], "beds": [9, 40, 100], "Load (kWh/day)": [1, 2, 3]},
        geometry=shapely.points([(32.3, 2.8), (32.4, 2.9), (32.5, 2.7)]),
        crs=4326,
    )
    table.to_file(tmp_path / "s.gpkg")
    table.drop(columns="geometry").assign(lat=table.geometry.y, lon=table.geometry.x).to_csv(
        tmp_path / "s.csv", index=False
    )
    found = ug.size(sites=f"{tmp_path}/s.{suffix}|where=beds > 10", pv=1, battery=2)
    assert found[["name", "lon", "load_kwh"]].values.tolist() == [["B", 32.4, 2], ["C", 32.5, 3]]
    assert found["beds"].astype(int).tolist() == [40, 100]


def test_a_row_of_sums_is_no_point(cli):
    Path("p.csv").write_text("Name,lat,lon\nA,0.2,10.2\nB,0.3,10.3\nTotal,0.5,20.5")
    with pytest.warns(ug.UgsolarWarning, match="Total"):
        assert flat(near="p.csv@5km").zones.empty
