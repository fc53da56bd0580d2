import numpy as np
import pandas as pd
import pytest
import xarray as xr
from affine import Affine
from conftest import write_tif, zones
from pyproj import CRS, Transformer

import ugsolar_gis as ug
from ugsolar_gis.geo import windowed_fields
from ugsolar_gis.inputs.rasters.raster_reader import read_raster
from ugsolar_gis.options.groups import RasterFile
from ugsolar_gis.solar.periods import MONTH_DAYS

AREA = zones(a=(32.1, -0.3, 32.5, 0.4), b=(32.5, -0.3, 32.62, -0.1))
BOX = zones(B=(32, 0, 33, 1))


def sunshine(lon, lat):
    return 5.5 + 0.6 * np.sin(4 * lon) * np.cos(3 * lat) + 0.4 * lat


def sampled(transform, shape, crs=4326):
    row, col = np.indices(shape) + 0.5
    t = transform
    x, y = t.a * col + t.b * row + t.c, t.d * col + t.e * row + t.f
    return sunshine(*Transformer.from_crs(crs, 4326, always_xy=True).transform(x, y))


def means(raster, boundaries=AREA, **options):
    result = ug.solar_map(
        raster=raster, boundaries=boundaries, keep_water=True, only="tables", **options
    )
    return result.districts.sort_values("district")["mean"].tolist()


@pytest.fixture(scope="module")
def truth():
    """The zones' means, by dense sampling."""
    steps = (np.arange(400) + 0.5) / 400
    return [
        sunshine(w + (e - w) * steps, s + (n - s) * steps[:, None]).mean()
        for w, s, e, n in AREA.bounds.to_numpy()
    ]


@pytest.mark.parametrize(
    ("transform", "crs"),
    [
        (Affine(0.01, 0, 31.8, 0, -0.01, 0.6), 4326),
        (Affine(0.01, 0, 31.8, 0, 0.01, -0.6), 4326),
        (Affine(-0.01, 0, 33, 0, -0.01, 0.6), 4326),
        (Affine(1000, 0, 380_000, 0, -1000, 60_000), 32636),
        (Affine(1000, 0, 380_000, 0, 1000, 9_940_000), 32736),
        (Affine(1000, 100, 370_000, 100, -1000, 60_000), 21096),
    ],
    ids=["plain", "south-up", "east-first", "UTM", "UTM-south-up", "rotated-Arc-1960"],
)
def test_the_same_field_in_any_layout_gives_the_same_means(tmp_path, truth, transform, crs):
    path = write_tif(tmp_path / "r.tif", sampled(transform, (120, 120), crs), transform, crs)
    assert means(path) == pytest.approx(truth, rel=1e-4)


@pytest.mark.parametrize("crs", [4326, 32636])
def test_a_raster_read_tile_by_tile_gives_the_same_result(tmp_path, monkeypatch, crs):
    transform = (
        Affine(0.001, 0, 32, 0, -0.001, 0.5)
        if crs == 4326
        else Affine(100, 0, 395_000, 0, -100, 50_000)
    )
    path = write_tif(tmp_path / "r.tif", sampled(transform, (900, 700), crs), transform, crs)
    whole = ug.solar_map(raster=path, boundaries=AREA)
    monkeypatch.setattr(windowed_fields, "IN_MEMORY_CELLS", 0)
    lazy = ug.solar_map(raster=path, boundaries=AREA)
    assert not lazy.field.ghi.variable._in_memory
    assert lazy.bands.geom_equals_exact(whole.bands, 0).all()
    assert np.array_equal(lazy.field.ghi[5::7, 3], whole.field.ghi[5::7, 3], equal_nan=True)


@pytest.mark.parametrize("engine", ["h5netcdf", "scipy"])
def test_a_packed_global_netcdf_from_0_to_360(tmp_path, engine):
    lat, lon = np.arange(-89.5, 90), np.arange(0.5, 360)
    watts = 230 + 40 * np.sin(np.radians(lon)) + 0 * lat[:, None]
    dataset = xr.Dataset(
        {"rsds": (("latitude", "longitude"), watts, {"units": "W m-2"})},
        {"latitude": lat, "longitude": lon},
    )
    packing = {"dtype": "int16", "scale_factor": 0.002, "add_offset": 230, "_FillValue": -32767}
    dataset.to_netcdf(tmp_path / "g.nc", engine=engine, encoding={"rsds": packing})
    places = zones(greenwich=(-3, 5, 3, 9), west=(-91, 5, -89, 9))
    assert means(tmp_path / "g.nc", places) == pytest.approx([230 * 0.024, 190 * 0.024], 1e-4)
    assert read_raster(tmp_path / "g.nc", (-3, 5, 3, 9), RasterFile()).frame.size == 10 * 8


def test_a_projected_netcdf_uses_its_grid_mapping(tmp_path, truth):
    values = sampled(Affine(1000, 0, 380_000, 0, -1000, 60_000), (120, 120), 32636)
    steps = 1000 * (np.arange(120) + 0.5)
    variables = {
        "ghi": (("y", "x"), values, {"grid_mapping": "crs"}),
        "crs": ((), 0, CRS(32636).to_cf()),
    }
    xr.Dataset(variables, {"x": 380_000 + steps, "y": 60_000 - steps}).to_netcdf(
        tmp_path / "u.nc", engine="h5netcdf"
    )
    assert means(tmp_path / "u.nc") == pytest.approx(truth, rel=1e-4)


def test_a_time_series_is_averaged_by_month(tmp_path):
    time = pd.date_range("2020-07-01", periods=18, freq="MS")
    values = (4 + time.month / 10 + (time.year - 2020)).to_numpy()[:, None, None] + np.zeros((2, 2))
    coords = {"time": time, "lat": [0.25, 0.75], "lon": [32.25, 32.75]}
    xr.DataArray(values, coords, name="ghi").to_netcdf(tmp_path / "t.nc", engine="h5netcdf")
    assert means(tmp_path / "t.nc", BOX, period="aug") == pytest.approx([5.3])
    assert means(tmp_path / "t.nc", BOX, period="feb") == pytest.approx([5.2])


def test_scale_offset_and_an_untagged_fill(tmp_path):
    path = write_tif(
        tmp_path / "r.tif",
        [[980, 980], [980, 65535]],
        unit="MJ/m2/day",
        dtype="uint16",
        scales=(0.01, 10),
    )
    row = ug.solar_map(raster=path, boundaries=BOX, keep_water=True).districts.iloc[0]
    assert (row["mean"], row["coverage_pct"]) == pytest.approx((5.5, 75), abs=0.01)


def test_twelve_monthly_totals(tmp_path):
    daily = np.linspace(6.1, 5, 12)
    path = write_tif(
        tmp_path / "r.tif",
        (daily * MONTH_DAYS)[:, None, None] + np.zeros((2, 2)),
        unit="kWh/m2/month",
    )
    for period, expected in (
        ("feb", 6.0),
        ("worst", 5.0),
        ("annual", np.average(daily, weights=MONTH_DAYS)),
    ):
        assert means(path, BOX, period=period) == pytest.approx([expected])
    assert ug.point(0.3, 32.6, raster=path, monthly=True)["ghi"][1:].tolist() == pytest.approx(
        daily
    )


def test_other_quantities_are_mapped_as_they_are(tmp_path):
    result = ug.solar_map(
        raster=write_tif(tmp_path / "r.tif", [[-20, 1200]], unit="m"),
        boundaries=BOX,
        keep_water=True,
    )
    assert (result.unit, result.districts["mean"].item()) == ("m", pytest.approx(590))
    untagged = write_tif(tmp_path / "u.tif", [[1900, 2100]])
    assert means(untagged, BOX, levels=[2000]) == means(untagged, BOX, unit="none") == [2000]


@pytest.mark.parametrize(
    ("values", "stored", "options", "words"),
    [
        ([[19.8, 20]], {}, {}, "states no unit"),
        ([[2009, 2000]], {"unit": "kWh/m2/day"}, {}, "not plausible"),
        ([[5, 6]], {}, {"period": "jan"}, "no values for the period"),
        ([[[5, 6]]] * 3, {}, {}, "3 bands"),
        ([[5, 6]], {"crs": None}, {}, "`crs`"),
        ([[5, 6]], {"transform": Affine(1, 0, 50, 0, -1, 1)}, {}, "does not overlap"),
        ([[np.nan, np.nan]], {}, {}, "no data"),
        ([[5, 6]], {"unit": "m"}, {"variable": "pv"}, "not known to be irradiation"),
    ],
)
def test_doubtful_rasters_are_refused(tmp_path, values, stored, options, words):
    with pytest.raises(ug.UgsolarError, match=words):
        means(write_tif(tmp_path / "r.tif", values, **stored), BOX, **options)


def test_a_raster_cut_short_is_refused(tmp_path):
    path = write_tif(tmp_path / "r.tif", np.full((300, 300), 5))
    path.write_bytes(path.read_bytes()[:100_000])
    with pytest.raises(ug.UgsolarError, match="cut short"):
        means(path, BOX)


def test_real_power_regional_files_serve_as_rasters(shared):
    path = shared / "power/regional_monthly_RE_ghi.csv"
    cell = pd.read_csv(path, skiprows=9).query("LAT == 23.5 and LON == 52.5")
    assert means(path, zones(c=(52, 23, 53, 24)), period="dec") == pytest.approx(
        [cell["DEC"].mean()]
    )
    path = shared / "power/regional_monthly_2023api.nc"
    with xr.open_dataset(path) as raw:
        annual = raw["ALLSKY_SFC_SW_DWN"].sel(time=202213, lat=37.75, lon=23.75).item() / 3.6
    assert means(path, zones(c=(23.5, 37.5, 24, 38))) == pytest.approx([annual], 2e-3)
    midday = ug.solar_map(
        raster=shared / "power/regional_climatology_EXCERPT.csv",
        boundaries=zones(c=(72, 10, 73, 11)),
    )
    assert (midday.variable, midday.regions["mean"].item()) == (
        "value",
        pytest.approx(762.75, 2e-3),
    )
    cold = ug.solar_map(
        raster=shared / "power/regional_daily_RE.json",
        boundaries=zones(c=(-105.1, 39.9, -104.9, 40.1)),
    )
    assert (cold.unit, cold.regions["mean"].item()) == ("C", 7.25)
