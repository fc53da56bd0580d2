import numpy as np
import pandas as pd
import pvlib
import pytest
from conftest import ROOT, grid, zones

import ugsolar_gis as ug
from ugsolar_gis.solar import pv


def hourly_yield(ghi, lat, lon, tilt, azimuth, air):
    """The same system, hour by hour, with pvlib's own solar position and hourly diffuse split."""
    position = pvlib.solarposition.get_solarposition(ghi.index, lat, lon)
    angles = tilt, azimuth, position["zenith"], position["azimuth"]
    split = pvlib.irradiance.erbs(ghi, position["zenith"], ghi.index)
    extra = pvlib.irradiance.get_extra_radiation(ghi.index)
    plane = pvlib.irradiance.get_total_irradiance(
        *angles, split["dni"], ghi, split["dhi"], extra, albedo=0.2, model="haydavies"
    )
    effective = (
        plane["poa_direct"] * pvlib.iam.physical(pvlib.irradiance.aoi(*angles))
        + plane["poa_diffuse"]
    )
    cell = pvlib.temperature.faiman(
        plane["poa_global"], air + 5 * np.cos((ghi.index.hour + 0.5 - 15.8) * np.pi / 12), 1
    )
    return pvlib.pvsystem.pvwatts_dc(effective, cell, 1, -0.0037).mean() * 8760 * 0.965 * 0.925


@pytest.mark.parametrize(("tilt", "azimuth"), [(10, 180), (0, 180), (30, 0), (25, 90)])
def test_monthly_means_give_the_hourly_yield(shared, tilt, azimuth):
    rows = pd.read_csv(shared / "stations/power_hourly_kampala_2025.csv", skiprows=9)
    stamps = pd.to_datetime(rows.iloc[:, :4].set_axis(["year", "month", "day", "hour"], axis=1))
    # The file says UTC but is in local time.
    middles = pd.DatetimeIndex(stamps + pd.Timedelta("30min")).tz_localize("Etc/GMT-3")
    ghi = pd.Series(rows.iloc[:, 4].to_numpy(), middles).replace(-999, np.nan).dropna()
    means = ghi.groupby(ghi.index.month).mean().to_xarray().rename("ghi") * 0.024
    raster = means * grid(np.ones((2, 2)), 32, 1, 0.5)
    ours = ug.point(0.35, 32.5622, raster=raster, tilt=tilt, azimuth=azimuth, air_temperature=22)[
        "pv"
    ].item()
    expected = hourly_yield(ghi, 0.35, 32.5622, tilt, azimuth, 22)
    print(f"{tilt=}, {azimuth=}: {ours:.1f} against {expected:.1f}, {ours / expected - 1:+.2%}")
    assert ours == pytest.approx(expected, rel=0.03)


def test_the_bundled_lattice_is_what_pvlib_gives_today():
    assert np.load(ROOT / "rasters/pv_lattice.npy") == pytest.approx(pv.default_lattice(), rel=1e-6)


def test_months_add_up_and_losses_scale():
    rows = ug.point(2.25, 32.9, monthly=True)
    assert rows["pv"][1:].sum() == pytest.approx(rows["pv"][0])
    assert ug.point(2.25, 32.9, losses=0)["pv"].item() * 0.965 * 0.925 == pytest.approx(
        rows["pv"][0]
    )
    assert ug.point(2.25, 32.9, period="worst")["pv"].item() == pytest.approx(
        rows["pv"][6] / 30, 0.01
    )


@pytest.mark.parametrize(("lat", "azimuth"), [(0.01, 180), (-0.01, 0)])
def test_the_default_panel_faces_the_equator_at_ten_degrees(lat, azimuth):
    default, explicit = (
        ug.point(lat, 31, period="jun", **o)["pv"].item()
        for o in ({}, {"tilt": 10, "azimuth": azimuth})
    )
    assert default == pytest.approx(explicit)


def test_a_yield_map_agrees_with_a_point():
    result = ug.solar_map(boundaries=zones(c=(32.9, 2.25, 32.91, 2.26)), variable="pv")
    expected = ug.point(2.255, 32.905)["pv"].item()
    assert (result.districts["mean"].item(), result.field.pv.item()) == pytest.approx(
        (expected,) * 2
    )
    assert result.unit == "kWh/kWp/year"
