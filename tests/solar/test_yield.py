from functools import cache

import numpy as np
import pandas as pd
import pvlib
import pytest
from conftest import ROOT, grid, zones

import ugsolar_gis as ug
from ugsolar_gis.solar import pv
from ugsolar_gis.solar.periods import MONTH_DAYS


def hourly_yield(ghi, lat, lon, tilt, azimuth, air):
    """The same system, hour by hour, with pvlib's own solar position and hourly diffuse split."""
    position = pvlib.solarposition.get_solarposition(ghi.index, lat, lon)
    if tilt is None:
        turned = pvlib.tracking.singleaxis(
            position["zenith"], position["azimuth"], max_angle=55, gcr=0.35
        ).fillna(0)
        tilt, azimuth = turned["surface_tilt"], turned["surface_azimuth"]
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


@pytest.mark.parametrize(
    ("tilt", "azimuth"), [(10, 180), (0, 180), (30, 0), (25, 90), (None, None)]
)
def test_monthly_means_give_the_hourly_yield(shared, tilt, azimuth):
    rows = pd.read_csv(shared / "stations/power_hourly_kampala_2025.csv", skiprows=9)
    stamps = pd.to_datetime(rows.iloc[:, :4].set_axis(["year", "month", "day", "hour"], axis=1))
    # The file says UTC but is in local time.
    middles = pd.DatetimeIndex(stamps + pd.Timedelta("30min")).tz_localize("Etc/GMT-3")
    ghi = pd.Series(rows.iloc[:, 4].to_numpy(), middles).replace(-999, np.nan).dropna()
    means = ghi.groupby(ghi.index.month).mean().to_xarray().rename("ghi") * 0.024
    raster = means * grid(np.ones((2, 2)), 32, 1, 0.5)
    mount = {"tilt": tilt, "azimuth": azimuth, "tracker": tilt is None}
    ours = ug.point(0.35, 32.5622, raster=raster, air_temperature=22, **mount)["pv"].item()
    expected = hourly_yield(ghi, 0.35, 32.5622, tilt, azimuth, 22)
    print(f"{tilt=}, {azimuth=}: {ours:.1f} against {expected:.1f}, {ours / expected - 1:+.2%}")
    assert ours == pytest.approx(expected, rel=0.05 if mount["tracker"] else 0.03)


@cache
def sun_every_five_minutes(lat, month):
    """A month's days, and pvlib's position of the sun through them."""
    days = pd.date_range(f"2026-{month}", periods=pd.Period(f"2026-{month}").days_in_month)
    times = pd.date_range(days[0] + pd.Timedelta("150s"), periods=288 * len(days), freq="5min")
    return days, pvlib.solarposition.get_solarposition(times.tz_localize("Etc/GMT-2"), lat, 30)


def every_day_yield(lat, month, daily_ghi, tilt, azimuth, air):
    """A month's kWh/kWp from pvlib's ephemeris, every five minutes of every day, no lattice."""
    days, position = sun_every_five_minutes(lat, month)
    zenith, bearing, lead = (
        position[name].to_numpy().reshape(-1, 288)
        for name in ("zenith", "azimuth", "equation_of_time")
    )
    angle = np.radians((np.arange(288) + 0.5) * 1.25 - 180 + lead / 4)
    height = np.cos(np.radians(zenith)).clip(0)
    extra = pvlib.irradiance.get_extra_radiation(days.day_of_year.to_numpy()[:, None], 1367, "asce")
    kt = daily_ghi * 12_000 / (extra * height).sum(1).mean()
    total = kt * (extra * height).sum(1, keepdims=True)
    season = np.sin(np.pi * (height > 0).mean(1, keepdims=True) - np.pi / 3)
    course = height * (0.409 + 0.5016 * season + (0.6609 - 0.4767 * season) * np.cos(angle))
    ghi = total * course / course.sum(1, keepdims=True)
    diffuse = total * (1.311 - 3.022 * kt + 3.427 * kt**2 - 1.821 * kt**3)
    dhi = np.minimum(diffuse * height / height.sum(1, keepdims=True), ghi)
    angles = tilt, azimuth, zenith, bearing
    plane = pvlib.irradiance.get_total_irradiance(
        *angles, (ghi - dhi) / height.clip(1e-9), ghi, dhi, extra, albedo=0.2, model="haydavies"
    )
    beam = plane["poa_direct"] * pvlib.iam.physical(pvlib.irradiance.aoi(*angles))
    cell = pvlib.temperature.faiman(plane["poa_global"], air + 5 * np.cos(angle - np.pi / 4), 1)
    power = pvlib.pvsystem.pvwatts_dc(beam + plane["poa_diffuse"], cell, 1, -0.0037)
    return power.sum() / 12 * 0.965 * 0.925


@pytest.mark.parametrize("tilt", [10, 30, 90])
@pytest.mark.parametrize(("lat", "azimuth"), [(-1.2, 0), (0.3, 180), (1.72, 180), (3.7, 90)])
def test_each_month_is_a_run_over_all_its_days(lat, azimuth, tilt):
    rows = ug.point(lat, 32, monthly=True, tilt=tilt, azimuth=azimuth, air_temperature=24)[1:]
    expected = [every_day_yield(lat, m, h, tilt, azimuth, 24) for m, h in enumerate(rows.ghi, 1)]
    print(f"{lat=}, {tilt=}: at worst {(rows.pv / expected - 1).abs().max():.2%}")
    assert rows["pv"].tolist() == pytest.approx(expected, rel=0.01)


def test_the_bundled_lattice_is_what_pvlib_gives_today():
    assert np.load(ROOT / "rasters/pv_lattice.npy") == pytest.approx(pv.default_lattice(), rel=1e-6)


def test_months_add_up_and_losses_scale():
    rows = ug.point(2.25, 32.9, monthly=True)
    assert rows["pv"][1:].sum() == pytest.approx(rows["pv"][0])
    assert ug.point(2.25, 32.9, losses=0)["pv"].item() * 0.965 * 0.925 == pytest.approx(
        rows["pv"][0]
    )
    assert ug.point(2.25, 32.9, period="worst")["pv"].item() == pytest.approx(
        (rows["pv"][1:].to_numpy() / MONTH_DAYS).min()
    )


def test_the_worst_yield_names_its_own_month():
    places = pd.DataFrame({"lat": np.linspace(-1, 3.5, 10), "lon": 31.5})
    worst = ug.point(sites=places, period="worst", tilt=30, azimuth=0)
    months = ug.point(sites=places, monthly=True, tilt=30, azimuth=0).query("period != 'annual'")
    names = months["period"].to_numpy()[:12]
    daily, ghi = (months[name].to_numpy().reshape(-1, 12) for name in ("pv", "ghi"))
    assert worst["pv_worst_month"].tolist() == names[(daily / MONTH_DAYS).argmin(1)].tolist()
    assert worst["worst_month"].tolist() == names[ghi.argmin(1)].tolist()
    assert (worst["pv_worst_month"] != worst["worst_month"]).any()


def test_p90_is_the_tenth_percentile_of_its_stated_parts():
    rows = ug.point(1.685, 33.658, monthly=True)
    year = rows.iloc[0]
    parts = [year["ghi_error"] / year["ghi"], 0.08 / 1.2816, 0.021, 0.04]
    draws = np.random.default_rng(0).normal(0, parts, (400_000, 4)).sum(axis=1)
    assert year["pv_p90"] == pytest.approx(year["pv"] * (1 + np.quantile(draws, 0.1)), rel=1e-3)
    assert rows["pv_p90"][1:].isna().all()
    assert all(f"{part:.1%}" in " ".join(rows.attrs["notes"]) for part in parts[:3])
    assert ug.point(1.685, 33.658, model="fao")["pv_p90"].isna().all()  # its error is unknown


def test_a_zones_p90_is_a_points():
    plan = ug.sites(boundaries=zones(c=(32.9, 2.24, 32.92, 2.26)), top_percent=100)
    spot = ug.point(2.25, 32.91).iloc[0]
    for table in (plan.zones, plan.districts):
        share = (table["energy_p90_gwh"] / table["energy_gwh"]).item()
        assert share == pytest.approx(spot["pv_p90"] / spot["pv"], rel=1e-5)


def test_the_soroti_plant_with_the_default_losses():
    metered = 1670  # Oloya, Gutu and Adaramola; 2017-19, outages included
    assert ug.point(1.685, 33.658)["pv"].item() == pytest.approx(metered, rel=0.07)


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


def test_a_trackers_yield_is_the_same_at_a_point_on_a_map_and_in_a_zone():
    area = {"boundaries": zones(c=(32.9, 2.24, 32.92, 2.26)), "tracker": True}
    expected = ug.point(2.25, 32.91, tracker=True)["pv"].item()
    plan = ug.sites(top_percent=100, **area)
    found = plan.zones["pv"].item(), ug.solar_map(variable="pv", **area).districts["mean"].item()
    assert found == pytest.approx((expected, expected), rel=1e-3)
    assert "tracker's extra cost" in " ".join(plan.notes)
    with pytest.raises(ug.UgsolarError, match="cannot be used together"):
        ug.point(2.25, 32.91, tracker=True, tilt=5)
