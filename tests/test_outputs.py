"""The command line and the files that it writes."""

import json
import os
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely
import xarray as xr
from conftest import BOX_KM2, ROOT, need, write_tif, zones

import ugsolar_gis as ug
from ugsolar_gis.outputs.files.folder import output_folder
from ugsolar_gis.outputs.pages import report

SMALL = ("--district", "Gulu", "--resolution", "0.05")
RECORD = {"software": "ugsolar-gis"}


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


@pytest.fixture(scope="module")
def national(tmp_path_factory):
    result = ug.solar_map(resolution=0.05)
    return result, result.save(tmp_path_factory.mktemp("map"), ["gpkg", "netcdf"])


def test_files_have_the_promised_columns(national):
    _, folder = national
    figures = "area_km2 min mean max unit concentrated_km2 concentrated_pct"
    district = f"district region rank coverage_pct {figures}"
    promised = {
        "isodose_bands.geojson": "lower upper area_km2 perimeter_km",
        "isodose_lines.geojson": "level",
        "concentrated.geojson": "region threshold area_km2 perimeter_km",
        "regions.csv": f"region threshold {figures}",
        "districts.csv": district,
        "districts.geojson": district,
        "district_bands.csv": "district lower upper area_km2",
    }
    for name, columns in promised.items():
        assert set(columns.split()) <= set(gpd.read_file(folder / name)), name
    run = json.loads((folder / "run.json").read_bytes())
    assert (run["format_version"], run["version"], run["options"]["resolution"]) == (
        1,
        ug.__version__,
        0.05,
    )
    assert set(run["files"]) == set(contents(folder)) - {"run.json"}
    assert "fitted to Global Solar Atlas" in " ".join(run["notes"])


def test_geojson_is_valid_and_rfc_7946(national):
    for path in national[1].glob("*.geojson"):
        assert "crs" not in json.loads(path.read_bytes())
        shapes = gpd.read_file(path).geometry
        assert shapes.is_valid.all()
        shells = shapely.get_exterior_ring(shapely.get_parts(shapes))
        assert all(shell is None or shell.is_ccw for shell in shells)


def test_gdals_own_tools_read_the_exports_at_the_right_place(national):
    need("gdallocationinfo", "ogrinfo")
    folder, expected = national[1], ug.point(2.225, 32.925, monthly=True)["ghi"]

    def output(*command):
        return subprocess.run(command, check=True, capture_output=True, text=True).stdout

    where = "32.925", "2.225"
    assert float(
        output("gdallocationinfo", "-valonly", "-wgs84", folder / "ghi.tif", *where)
    ) == pytest.approx(expected[0])
    months = output(
        "gdallocationinfo", "-valonly", "-wgs84", f"NETCDF:{folder}/monthly.nc:ghi", *where
    )
    assert [float(line) for line in months.split()] == pytest.approx(expected[1:].tolist())
    assert "LAYOUT=COG" in output("gdalinfo", folder / "spp.tif")
    for source in ("districts.geojson", "isodoses.gpkg"):
        assert "= Lira" in output(
            "ogrinfo", "-q", "-spat", *where, *where, folder / source, "districts"
        )


def test_netcdf_has_twelve_cf_months(national):
    with xr.open_dataset(national[1] / "monthly.nc") as months:
        assert months.time.dt.month.to_numpy().tolist() == list(range(1, 13))
        assert months.attrs["Conventions"].startswith("CF") and months.kt.units == "1"


@pytest.mark.parametrize("name", ["spp.tif", "ghi.tif", "monthly.nc"])
def test_our_own_rasters_read_back_as_the_same_irradiation(national, name):
    result, folder = national
    again = ug.solar_map(raster=folder / name, variable="spp")
    assert again.regions["mean"].tolist() == pytest.approx(result.regions["mean"].tolist(), 1e-5)


def test_a_written_raster_is_not_shifted(cli):
    write_tif("r.tif", [[4, 6], [5, -9999]])
    zones(B=(32, 0, 33, 1)).to_crs(32636).to_file("b.gpkg")
    done = cli("map", "-o", "out", "--raster", "r.tif", "--boundaries", "b.gpkg", "--keep-water")
    assert "-9999 as nodata" in done.stderr
    row = pd.read_csv("out/districts.csv").iloc[0]
    assert (row["mean"], row["coverage_pct"]) == pytest.approx((5, 75), abs=0.01)
    with rasterio.open("out/ghi.tif") as file:
        assert tuple(file.transform)[:6] == (0.5, 0, 32, 0, -0.5, 1)
        assert file.read(1, masked=True).tolist() == [[4, 6], [5, None]]
        assert file.units == ("kWh/m2/day",) and file.crs.to_epsg() == 4326
    assert gpd.read_file("out/districts.geojson").total_bounds == pytest.approx([32, 0, 33, 1])


@pytest.mark.parametrize("model", ["calibrated", "published"])
def test_district_bands_are_the_overlay_of_districts_and_bands(model, tmp_path):
    # Wide enough to cross a seam between tiles, and the borders of the published model's regions.
    area = zones(South=(30, 0.5, 34.5, 1.2), North=(30, 1.2, 34.5, 2))
    result = ug.solar_map(boundaries=area, model=model, resolution=0.008)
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
    for variable, unit in (("ghi", "kWh/m²/day"), ("pv", "kWh/kWp/year")):
        mean = ug.solar_map(region="Western", resolution=0.02, variable=variable).regions["mean"]
        for text in (said, page):
            stated = re.search(rf"([\d.,]+) {unit}", text)[1].replace(",", "")
            assert float(stated) == pytest.approx(mean.item(), rel=0.005)


def test_what_cannot_be_told_apart_is_said(cli):
    write_tif("r.tif", np.tile([6.0, 5.95, 5.85, 5.7], (4, 1)), unit="kWh/m2/day")
    strips = {name: (32 + i / 4, 0, 32.25 + i / 4, 1) for i, name in enumerate("ABCD")}
    zones(**strips).to_file("wide.gpkg")
    zones(A=(32.1, 0.1, 32.2, 0.2), B=(32.2, 0.1, 32.3, 0.2)).to_file("small.gpkg")

    def run(layer, *more):
        done = cli("map", "-o", "o", "--raster=r.tif", "--keep-water", "--boundaries", layer, *more)
        return " ".join(done.output.split()), Path("o/report.html").read_text(encoding="utf-8")

    for text in run("wide.gpkg", "--error", 0.2):
        assert re.search(r"2 others are level with A within .*?: B, C\.", text)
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
    cli("map", "-o", "out", *area, "--interval", 0.2)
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
    wet = ug.solar_map(resolution=0.05, keep_water=True).regions["area_km2"].sum()
    assert wet - national[0].regions["area_km2"].sum() == pytest.approx(35_499, rel=0.02)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("map --district Guluu", "Did you mean Gulu"),
        ("map --region Northen", "Did you mean Northern"),
        ("map --resolution 0", "--resolution"),
        ("map --resolution nan", "--resolution"),
        ("map --resolution 0.0001", "or coarser"),
        ("map --levels 5,4", "rising numbers"),
        ("map --levels a,b", "rising numbers"),
        ("map --bands 5000", "--bands"),
        ("map --bands 4 --levels 1,2", "together"),
        ("map --threshold 1 --top-percent 5", "together"),
        ("map --raster nope.tif", "does not exist"),
        ("map --model nope.json", "does not exist"),
        ("map --boundaries https://example.invalid/a.json", "web address"),
        ("map --format shp", "gpkg"),
        ("map -o taken/out", "Cannot write"),
        ("map --tilt 100", "--tilt"),
        ("sites --exclude taken@far", "not a distance"),
        ("point --lat 2", "--lon"),
        ("point --lat 32.9 --lon 2.25", "swapped"),
        ("point --lat north --lon 2", "not an angle"),
        ("fit taken", "no header"),
    ],
)
def test_bad_input_exits_2_with_advice_and_writes_nothing(cli, tmp_path, arguments, words):
    (tmp_path / "taken").write_text("a file")
    done = cli(*arguments.split(), code=2)
    assert words in done.stderr and not done.stdout
    assert list(contents(tmp_path)) == ["taken"]


def test_a_new_run_removes_only_its_own_stale_files(cli):
    cli("map", "-o", "out", "--variable", "pv", *SMALL)
    Path("out/notes.txt").write_text("mine")
    assert "Gulu" in cli("map", "-o", "out", *SMALL).stdout
    assert "pv.tif" not in contents("out") and contents("out")["notes.txt"] == b"mine"
    assert (
        "an input"
        in cli("map", "-o", "out", "--raster", "out/ghi.tif", "--district", "Gulu", code=2).stderr
    )


def test_somebody_elses_file_is_never_replaced(cli):
    Path("districts.csv").write_text("mine")
    assert "not from an earlier run" in cli("map", "-o", ".", *SMALL, code=2).stderr
    assert contents(".") == {"districts.csv": b"mine"}


@pytest.mark.parametrize(
    ("fault", "code"), [(KeyboardInterrupt(), 130), (OSError(28, "No space"), 2)]
)
def test_a_run_that_fails_late_leaves_the_last_one_whole(cli, monkeypatch, fault, code):
    cli("map", "-o", "out", *SMALL)
    before = contents("out")

    def fail(*_):
        raise fault

    monkeypatch.setattr(report, "write_report", fail)
    cli("map", "-o", "out", "--period", "jan", *SMALL, code=code)
    assert contents("out") == before


@pytest.mark.parametrize("moves", range(6))
def test_a_locked_file_at_any_point_of_the_swap_is_rolled_back(tmp_path, monkeypatch, moves):
    def write(*names):
        with output_folder(tmp_path, RECORD) as scratch:
            for name in names:
                (scratch / name).write_text(str(names))

    write("a", "b")
    before, replace, calls = contents(tmp_path), Path.replace, iter(range(99))

    def locked(path, target):
        if next(calls) == moves:
            raise PermissionError(13, "in use")
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(ug.UgsolarError, match="in use"):
        write("b", "c")
    assert contents(tmp_path) == before


@pytest.mark.skipif(os.name == "nt", reason="needs signals")
def test_a_terminated_run_leaves_nothing(tmp_path):
    command = [sys.executable, "-m", "ugsolar_gis", "map", "-o", tmp_path / "out", *SMALL]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        while process.poll() is None and not list(tmp_path.glob("out/.*/new/ghi.tif")):
            time.sleep(0.005)
        process.send_signal(signal.SIGTERM)
        assert "Interrupted" in process.stderr.read()
    assert not list(tmp_path.iterdir())


def test_names_stay_text(cli):
    names = ["=1+1", "$x^{$", "../up"]
    zones(**{name: (30 + i / 10, -1, 30.1 + i / 10, -0.9) for i, name in enumerate(names)}).to_file(
        "b.geojson"
    )
    cli("map", "-o", "out", "--boundaries", "b.geojson")
    assert set(pd.read_csv("out/districts.csv")["district"]) == {"'=1+1", *names[1:]}
    assert set(gpd.read_file("out/districts.geojson")["district"]) == set(names)
    Path("s.csv").write_text("name,lat,lon\n@cmd,-1,30\n")
    assert (
        cli("point", "--sites", "s.csv", "--format", "csv")
        .stdout.splitlines()[1]
        .startswith("'@cmd,-1,30,")
    )


def test_help_loads_no_heavy_library():
    code = "import sys, ugsolar_gis.cli; print({'numpy', 'pandas', 'shapely'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_a_built_wheel_runs_the_job_outside_the_checkout(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path],
        cwd=ROOT,
        check=True,
    )
    pip = [sys.executable, "-m", "pip", "install", "--no-deps", "--no-index", "--target", "site"]
    subprocess.run([*pip, next(tmp_path.glob("*.whl"))], cwd=tmp_path, check=True)
    code = "import ugsolar_gis as ug; print(ug.__file__)\n"
    code += "ug.solar_map(district='Gulu', variable='pv').save('out')"
    where = subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path / "site", text=True)
    assert Path(where.strip()).is_relative_to(tmp_path)
    assert np.isfinite(pd.read_csv(tmp_path / "site/out/districts.csv")["mean"]).all()
