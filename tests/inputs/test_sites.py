"""Lists of places: every row and column comes back."""

import io
from pathlib import Path

import geopandas as gpd
import numpy as np
import openpyxl
import pandas as pd
import pytest
import shapely
from pyproj import Transformer

import ugsolar_gis as ug

PLACES = [[2.75, 32.25], [-1.25, 29.75]]
CLINICS = """Facility Name,Code,District,Latitude,Longitude,Phone,Jan,Feb,Mar,ghi
=One,007,Gulu,2.9,32.35,+256 772 123456,1,2,3,mine
Two,012,Lira,,,,,,,
Three,130,Soroti,unknown,33.6,-,,,,
Four,0040,Kisoro,-1.25,29.7,0772,,,,1.50
Five,,,,,,,,,
"""


def placed(path, **options):
    return ug.point(sites=path, **options)[["lat", "lon"]].to_numpy()


@pytest.mark.parametrize(
    "text",
    [
        "name,region,lat,lon\nA,North,N2.75,E32.25\nB,West,S 1.25,E 29.75",
        "name,lat,lon\nA,2°45′N,32°15′E\nB,1 15 0 S,29.75 East",
        "name,lat,N/S,lon,E/W\nA,2.75,N,32.25,E\nB,1.25,S,29.75,E",
        "name,lat,lon,Hemisphere\nA,2.75,32.25,North\nB,1.25,29.75,south",
        "name,lat_deg,lat_min,lat_dir,lon_deg,lon_min\nA,2,45,N,32,15\nB,1,15,S,29,45",
        "start;_start-geopoint_latitude;_GPS_latitude;_GPS_longitude\nx;9;2.75;32.25\ny;9;-1.25;29.75",
        "KEY,site-location-Latitude,site-location-Longitude\nk,2.75,32.25\nl,-1.25,29.75",
        "name,Record the location\nA,2.75 32.25 1100 4.5\nB,-1.25 29.75 1900 5",
        'name,Coordinates\nA,"2.75, 32.25"\nB,"1.25°S, 29.75°E"',
        "name,WKT\nA,POINT (32.25 2.75)\nB,POINT (29.75 -1.25)",
        "name,lat,lon,Easting,Northing\nA,2.75,32.25,1,2\nB,-1.25,29.75,3,4",
    ],
)
def test_the_ways_people_write_a_place(tmp_path, text):
    (tmp_path / "s.csv").write_text(text, encoding="utf-8")
    assert placed(tmp_path / "s.csv") == pytest.approx(np.array(PLACES))


@pytest.mark.parametrize("crs", [32636, 21096, 4210])
def test_coordinates_in_another_crs(crs):
    y, x = np.transpose(PLACES)
    x, y = Transformer.from_crs(4326, crs, always_xy=True).transform(x, y)
    table = pd.DataFrame({"Easting (m)": x, "Northing (m)": y})
    assert placed(table, crs=crs) == pytest.approx(np.array(PLACES), abs=1e-6)
    if crs != 4210:
        with pytest.raises(ug.UgsolarError, match="`crs`"):
            placed(table)


@pytest.mark.parametrize("suffix", ["gpx", "kml", "gml", "fgb", "json", "tab", "sqlite", "gdb"])
def test_any_vector_format(tmp_path, suffix):
    points = gpd.GeoDataFrame(
        {"name": ["A", "B"]}, geometry=shapely.points(np.flip(PLACES, 1)), crs=4326
    )
    driver = {"kml": "KML", "json": "GeoJSON", "gdb": "OpenFileGDB", "sqlite": "SQLite"}.get(suffix)
    options = {"SPATIAL_INDEX": "NO"} if suffix == "fgb" else {}
    points.to_file(tmp_path / f"s.{suffix}", driver=driver, **options)
    rows = ug.point(sites=tmp_path / f"s.{suffix}")
    assert rows[["lat", "lon"]].to_numpy() == pytest.approx(np.array(PLACES), abs=1e-5)
    assert rows["name"].tolist() == ["A", "B"]


def test_a_feature_without_a_place_stays():
    layer = gpd.GeoDataFrame(
        {"code": ["01", "02"]}, geometry=[None, shapely.Point(32, 2)], crs=4326
    )
    rows = ug.point(sites=layer)
    assert (rows["code"].tolist(), rows["ghi"].isna().tolist()) == (["01", "02"], [True, False])


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "gpkg"])
def test_every_row_and_column_is_written_back_as_typed(cli, suffix):
    Path("in.csv").write_text(CLINICS)
    for _ in range(2):  # it may replace its own file
        done = cli("point", "--sites", "in.csv", "-o", f"out.{suffix}")
    assert "line 3" in done.stderr and "'unknown'" in done.stderr
    typed = pd.read_csv(io.StringIO(CLINICS), dtype=str, keep_default_na=False)
    typed = typed.rename(columns={"ghi": "ghi_input"})
    if suffix == "gpkg":
        back = gpd.read_file("out.gpkg").rename(columns={"District_input": "District"})
        assert back.geometry.notna().tolist() == [True] * 4 + [False]
    else:
        read = pd.read_csv if suffix == "csv" else pd.read_excel
        back = read(f"out.{suffix}", dtype=str, keep_default_na=False).replace("'=One", "=One")
    assert back[typed.columns].fillna("").to_numpy().tolist() == typed.to_numpy().tolist()
    assert back["name"].tolist() == typed["Facility Name"].tolist()
    assert pd.to_numeric(back["ghi"]).notna().tolist() == [True] * 4 + [False]


def test_a_workbooks_numbers_and_codes_come_back_as_they_were(tmp_path):
    book = openpyxl.Workbook()
    for row in (["code", "load", "lat", "lon"], ["007", 1.234, 2.755, 32.25]):
        book.active.append(row)
    book.save(tmp_path / "s.xlsx")
    row = ug.point(sites=tmp_path / "s.xlsx").iloc[0]
    assert row[["code", "load", "lat"]].tolist() == ["007", 1.234, 2.755]


@pytest.mark.parametrize("target", ["in.csv", "mine.csv", "out.txt"])
def test_the_output_replaces_nothing_of_the_users(cli, target):
    for name in ("in.csv", "mine.csv"):
        Path(name).write_text(CLINICS)
    cli("point", "--sites", "in.csv", "-o", target, code=2)
    assert Path("in.csv").read_text() == Path("mine.csv").read_text() == CLINICS


def test_a_tables_own_regions_reach_a_model_fitted_to_them():
    rsh, wet = np.linspace(0.2, 0.8, 20), np.arange(20) % 2
    table = pd.DataFrame({"region": np.where(wet, "Wet", "Dry"), "rsh": rsh, "lat": 1, "lon": 32})
    fit = ug.fit(table.assign(kt=0.25 - 0.1 * wet + 0.5 * rsh), by="region")
    rows = ug.point(sites=table[:2].assign(rsh=0.6), model=fit)
    assert rows["kt"].tolist() == pytest.approx([0.55, 0.45])
    with pytest.warns(ug.UgsolarWarning, match="get the fit to all rows"):
        ug.point(1, 32, model=fit)


def test_the_unit_reaches_a_tables_irradiation_and_dated_rows_get_no_months():
    table = pd.DataFrame({"lat": 1, "lon": 32, "date": ["2021-03-05", None], "ghi": 19.8})
    rows = ug.point(sites=table, model="mubiru-inverse", unit="MJ/m2/day", monthly=True)
    assert rows["period"].tolist()[:3] == ["day 64", "annual", "jan"] and len(rows) == 14
    assert rows["ghi"][:2].tolist() == pytest.approx([5.5, 5.5])
