"""Only global horizontal irradiation is reported as GHI."""

import zipfile

import numpy as np
import pandas as pd
import pytest
import rasterio
import xarray as xr
from conftest import write_tif, zones
from rasterio.windows import Window

import ugsolar_gis as ug
from ugsolar_gis.solar.periods import MONTH_DAYS

HERE = 0.3, 32.6
BOX = {"boundaries": zones(B=(32, 0, 33, 1)), "keep_water": True}
FLAT = np.full((2, 2), 5.0)


def array(name, **attrs):
    cells = {"lat": [0.75, 0.25], "lon": [32.25, 32.75]}
    return xr.DataArray(FLAT / 0.024, cells, name=name, attrs={"units": "W m-2"} | attrs)


@pytest.mark.parametrize(
    ("raster", "words"),
    [
        (array("v", standard_name="surface_diffuse_downwelling_shortwave_flux_in_air"), "diffuse"),
        (array("v", standard_name="surface_net_downward_shortwave_flux"), "net"),
        (array("rsds", long_name="Surface Downwelling Clear-Sky Shortwave Radiation"), "clear-sky"),
        (array("v", long_name="Global tilted irradiance"), "tilted"),
        (array("fdir"), "direct"),
        (array("SID"), "direct"),
        (array("ssrdc"), "clear-sky"),
        (array("SWGNT"), "net"),
        (array("strd"), "longwave"),
    ],
)
def test_other_radiation_is_refused_by_name_and_mapped_as_itself(raster, words):
    for unit in (None, "W/m2"):
        with pytest.raises(ug.UgsolarError, match=words):
            ug.point(*HERE, raster=raster, unit=unit)
    result = ug.solar_map(raster=raster, **BOX)
    assert (result.variable, list(result.field.data_vars)) == ("value", ["value"])


@pytest.mark.parametrize("name", ["DNI", "uganda_DIF", "GTI_opta", "clear_sky_ghi"])
def test_a_files_name_tells_unless_its_description_does(tmp_path, name):
    path = write_tif(tmp_path / f"{name}.tif", FLAT, unit="kWh/m2/day")
    with pytest.raises(ug.UgsolarError, match="not global horizontal"):
        ug.validate(path, **BOX)
    with rasterio.open(path, "r+") as file:
        file.descriptions = ["Global horizontal irradiation (direct + diffuse)"]
    assert ug.point(*HERE, raster=path)["ghi"].item() == pytest.approx(5)


def test_ghi_is_picked_from_among_its_parts(tmp_path):
    parts = xr.Dataset({"fdir": array("fdir") / 2, "ssr": array("ssr") / 3, "ssrd": array("ssrd")})
    parts.to_netcdf(tmp_path / "all.nc", engine="h5netcdf")
    assert ug.point(*HERE, raster=tmp_path / "all.nc")["ghi"].item() == pytest.approx(5)


def test_a_table_of_another_quantity_is_not_validated_as_ghi(tmp_path):
    def run(name, header):
        pd.DataFrame({"month": [1, 2], header: 5.0}).to_csv(tmp_path / name, index=False)
        return ug.validate(tmp_path / name, lat=1, lon=32, unit="kWh/m2/day")

    with pytest.raises(ug.UgsolarError, match="no column for ghi"):
        run("t.csv", "Radiation (diffuse)")
    with pytest.raises(ug.UgsolarError, match="holds direct"):
        run("dni_2021.csv", "radiation")


@pytest.mark.parametrize("daily", [True, False])
def test_the_atlas_zip_as_downloaded(tmp_path, daily):
    kind, year = ("AvgDailyTotals", 1) if daily else ("YearlyMonthlyTotals", 365)
    pv = np.linspace(4, 5, 12)
    layers = {"GHI": 5.9 * year, "DNI": 5.1 * year, "GTI": 6 * year, "OPTA": 4, "TEMP": 24}
    layers["PVOUT"] = np.average(pv, weights=MONTH_DAYS) * year
    for month, days in enumerate(MONTH_DAYS):
        layers[f"monthly/PVOUT_{month + 1:02}"] = pv[month] * (1 if daily else days)
    path = tmp_path / f"Uganda_GISdata_LTAym_{kind}_GlobalSolarAtlas-v2_GEOTIFF.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, value in layers.items():
            tif = write_tif(tmp_path / "t.tif", [[value, value], [1.175e-38, value]])
            archive.write(tif, f"Uganda_GISdata_LTAy_{kind}/{name}.tif")
        archive.writestr("Uganda/GHI.tif.xml", "<about/>")

    ghi = ug.solar_map(raster=path, **BOX)
    assert (ghi.variable, ghi.regions["mean"].item()) == ("ghi", pytest.approx(5.9))
    assert "CC BY 4.0" in (ghi.save(tmp_path / "out") / "report.html").read_text(encoding="utf-8")
    for period, expected in (("annual", pv @ MONTH_DAYS), ("feb", pv[1] * 28), ("worst", 4)):
        result = ug.solar_map(raster=path, variable="pv", period=period, only="tables", **BOX)
        assert result.regions["mean"].item() == pytest.approx(expected)
    row = ug.point(*HERE, raster=path, band="PVOUT").iloc[0]
    assert np.isnan(row["ghi"]) and row["pv"] == pytest.approx(pv @ MONTH_DAYS)


def test_pvout_is_yield_in_every_job(tmp_path):
    path = write_tif(tmp_path / "PVOUT.tif", np.full((20, 20), 4.5))
    result = ug.solar_map(raster=path, **BOX)
    assert (result.variable, result.unit, list(result.field.data_vars)) == (
        "pv",
        "kWh/kWp/year",
        ["pv"],
    )
    again = ug.point(*HERE, raster=result.save(tmp_path / "out") / "pv.tif")
    plan = ug.sites(raster=path, max_area=5000, **BOX)
    plan.save(tmp_path / "sites")
    assert [*again["pv"], *plan.zones["pv"]] == pytest.approx([4.5 * 365] * (1 + len(plan.zones)))
    assert plan.zones["ghi"].isna().all() and plan.zones["energy_p90_gwh"].notna().all()
    for options, words in (
        ({"variable": "ghi"}, "holds PV yield"),
        ({"tilt": 20}, "`tilt` cannot"),
    ):
        with pytest.raises(ug.UgsolarError, match=words):
            ug.solar_map(raster=path, **options, **BOX)


@pytest.mark.parametrize(("name", "column", "per"), [("GHI", "ghi", 365), ("PVOUT", "pv", 1)])
def test_the_atlass_real_files_need_no_flag(shared, name, column, per):
    with rasterio.open(shared / f"benin/{name}.tif") as file:
        row, col = file.index(2.304, 9.004)
        stored = file.read(1, window=Window(col, row, 1, 1)).item()
    assert ug.point(9.004, 2.304, raster=file.name)[column].item() * per == pytest.approx(stored)


@pytest.mark.parametrize("name", ["lwdown", "UGA_power-density_100m", "latent_heat_flux"])
def test_other_fluxes_are_no_irradiation(tmp_path, name):
    path = write_tif(tmp_path / f"{name}.tif", np.full((20, 20), 220.0), unit="W/m2")
    assert ug.solar_map(raster=path, **BOX).variable == "value"


def test_a_flux_that_only_its_unit_speaks_for_is_warned_of(tmp_path):
    path = write_tif(tmp_path / "x5.tif", np.full((20, 20), 220.0), unit="W/m2")
    result = ug.solar_map(raster=path, **BOX)
    assert result.variable == "ghi" and "only by its unit" in " ".join(result.warnings)
