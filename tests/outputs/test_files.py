"""The files that a map writes."""

import json
import subprocess
from pathlib import Path

import cf_units
import geopandas as gpd
import pandas as pd
import pytest
import rasterio
import shapely
import xarray as xr
from conftest import contents, need, write_tif, zones

import ugsolar_gis as ug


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
    again = ug.solar_map(raster=folder / name, variable="spp", only="tables")
    assert again.regions["mean"].tolist() == pytest.approx(result.regions["mean"].tolist(), 1e-5)


def test_a_written_raster_is_not_shifted(cli):
    write_tif("r.tif", [[4, 6], [5, -9999]])
    zones(B=(32, 0, 33, 1)).to_crs(32636).to_file("b.gpkg")
    inputs = "--raster", "r.tif", "--boundaries", "b.gpkg", "--keep-water"
    done = cli("map", "-o", "out", *inputs, "--only", "tables,vectors,rasters")
    assert "1 untagged fill value(s) of -9999" in done.stderr
    row = pd.read_csv("out/districts.csv").iloc[0]
    assert (row["mean"], row["coverage_pct"]) == pytest.approx((5, 75), abs=0.01)
    with rasterio.open("out/ghi.tif") as file:
        assert tuple(file.transform)[:6] == (0.5, 0, 32, 0, -0.5, 1)
        assert file.read(1, masked=True).tolist() == [[4, 6], [5, None]]
        assert file.units == ("kWh/m2/day",) and file.crs.to_epsg() == 4326
    assert gpd.read_file("out/districts.geojson").total_bounds == pytest.approx([32, 0, 33, 1])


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


def test_netcdf_units_parse_in_udunits_and_yield_reads_back(tmp_path):
    result = ug.solar_map(district="Gulu", resolution=0.05, variable="pv", only="rasters")
    path = result.save(tmp_path, "netcdf") / "monthly.nc"
    with xr.open_dataset(path) as months:
        units = {name: cf_units.Unit(months[name].units) for name in ("kt", "spp", "ghi", "pv")}
    assert (
        units["ghi"].convert(6, "W m-2") == pytest.approx(250) and units["pv"].convert(1, "h") == 1
    )
    assert units["spp"] == "W/m2" and units["kt"].is_dimensionless()
    again = ug.solar_map(district="Gulu", raster=path, band="pv")
    assert again.regions["mean"].item() == pytest.approx(result.regions["mean"].item(), rel=1e-4)
