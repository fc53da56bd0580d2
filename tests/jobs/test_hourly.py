"""Generated and recorded hours, against real ones and pvlib."""

import io

import numpy as np
import pandas as pd
import pvlib
import pytest

import ugsolar_gis as ug
from rasters.days import fit_days
from ugsolar_gis.solar import weather

GULU = (2.77, 32.3)


@pytest.fixture(scope="module")
def year():
    return ug.hourly(*GULU)


def pvlib_yield(hours, lat, lon, tilt, azimuth):
    """kWh/kWp from the columns alone, with pvlib's own ephemeris."""
    middles = pd.DatetimeIndex(hours["time"] + pd.Timedelta("30min"))
    sky, position = (
        hours.set_index(middles),
        pvlib.solarposition.get_solarposition(middles, lat, lon),
    )
    angles = tilt, azimuth, position["zenith"], position["azimuth"]
    extra = pvlib.irradiance.get_extra_radiation(middles)
    plane = pvlib.irradiance.get_total_irradiance(
        *angles, sky["dni"], sky["ghi"], sky["dhi"], extra, albedo=0.2, model="haydavies"
    )
    beam = plane["poa_direct"] * pvlib.iam.physical(pvlib.irradiance.aoi(*angles))
    cell = pvlib.temperature.faiman(plane["poa_global"], sky["air_temperature"], 1)
    power = pvlib.pvsystem.pvwatts_dc(beam + plane["poa_diffuse"], cell, 1, -0.0037)
    return power.fillna(0).to_numpy() * 0.965 * 0.925


def test_generated_days_keep_the_mean_and_lean_to_dull_ones():
    levels = weather.day_levels()[weather.MONTH_OF_DAY == 6]
    days = pd.DataFrame({kt: weather.daily_clearness(kt, levels) for kt in (0.3, 0.6, 0.78)})
    assert days.mean().tolist() == pytest.approx([0.3, 0.6, 0.78]) and days[0.6].skew() < -0.5


def test_the_statistics_are_those_fitted_to_soroti(shared):
    fitted = weather.CLEAREST_KT, weather.CONCENTRATION, weather.PERSISTENCE, weather.MONTH_SHARE
    assert fit_days(shared / "ground/soroti_daily.csv") == pytest.approx(fitted, rel=0.01)


def test_a_year_is_8760_hours_of_local_time(year):
    assert list(year) == ["time", "ghi", "dni", "dhi", "air_temperature", "pv"]
    assert len(year) == 8760 and year["time"][0].isoformat() == "2025-01-01T00:00:00+03:00"
    assert "generated" in year.attrs["notes"][0] and year.equals(ug.hourly(*GULU))
    middles = pd.DatetimeIndex(year["time"] + pd.Timedelta("30min"))
    zenith = pvlib.solarposition.get_solarposition(middles, *GULU)["zenith"].to_numpy()
    assert year["ghi"][zenith > 98].max() == 0 and year["ghi"][zenith < 85].min() > 0
    closed = year["dni"] * np.cos(np.radians(zenith)) + year["dhi"]
    assert closed[zenith < 80].tolist() == pytest.approx(year["ghi"][zenith < 80].tolist(), abs=4)
    assert year["dni"].max() < 1150 and (year["dhi"] <= year["ghi"]).all()


@pytest.mark.parametrize("panel", [{}, {"tilt": 40, "azimuth": 90}, {"tracker": True}])
def test_its_months_are_a_points(panel):
    hours, months = ug.hourly(*GULU, **panel), ug.point(*GULU, monthly=True, **panel)[1:]
    by_month = hours.drop(columns="time").groupby(hours["time"].dt.month)
    assert by_month["pv"].sum().tolist() == pytest.approx(months["pv"].tolist(), rel=1e-4)
    assert (0.024 * by_month["ghi"].mean()).tolist() == pytest.approx(months.ghi.tolist(), rel=1e-4)


def test_its_yield_is_pvlibs_from_its_own_columns(year):
    expected = pvlib_yield(year, *GULU, 10, 180)
    assert year["pv"].sum() == pytest.approx(expected.sum(), rel=0.015)
    assert np.abs(year["pv"] - expected).max() < 0.04


def test_each_day_has_its_own_diffuse_share(year):
    days = year[["ghi", "dhi"]].groupby(np.arange(8760) // 24).sum().sort_values("ghi")
    shares = days["dhi"] / days["ghi"]
    assert shares[:10].mean() > 0.8 and shares[-10:].mean() < 0.35


def test_its_hours_vary_as_aruas_real_ones(shared):
    real = pd.read_csv(shared / "series/pvgis_hourly_arua_2019.csv", skiprows=10, nrows=8760)["P"]
    ours, ranks = ug.hourly(3.041, 31.053, tilt=5)["pv"], [0.7, 0.8, 0.9, 0.99]
    expected = (real.quantile(ranks) / real.mean()).tolist()
    assert (ours.quantile(ranks) / ours.mean()).tolist() == pytest.approx(expected, rel=0.08)


def test_several_places_get_a_column_each(year):
    sites = pd.DataFrame({"name": ["A", "A", "B"], "lat": [2.77, 0, None], "lon": [32.3, 30, None]})
    hours = ug.hourly(sites=sites)
    assert list(hours) == ["time", "A", "A (2)", "B"] and hours["B"].isna().all()
    assert hours["A"].tolist() == year["pv"].tolist()


def test_size_uses_what_hourly_prints(year):
    offer = {"load": 10, "pv": 4, "battery": 9}
    replayed, generated = ug.size(*GULU, weather=year, **offer), ug.size(*GULU, **offer)
    assert replayed["yield_kwh"].item() == pytest.approx(generated["yield_kwh"].item(), rel=1e-4)
    short = generated["short_days_pct"].item()
    assert replayed["short_days_pct"].item() == pytest.approx(short, abs=1)


@pytest.mark.parametrize("hours_ahead", [-8, -3, -2, 0, 1, 6])
@pytest.mark.parametrize("parts", [["ghi"], ["ghi", "dni"], ["ghi", "dhi"], ["pv"]])
def test_a_records_clock_is_told_from_its_daylight(year, hours_ahead, parts):
    record = year[[*parts, "air_temperature"]].rename(columns={"ghi": "ghi (W/m2)"})
    record["time"] = year["time"].dt.tz_localize(None) + pd.Timedelta(hours=hours_ahead)
    read = ug.hourly(*GULU, weather=record)
    assert np.abs(read["pv"] - year["pv"])[24:-24].max() < 0.045


def test_a_records_own_beam_and_diffuse_are_used(shared):
    epw, about = pvlib.iotools.read_epw(shared / "series/amsterdam.epw")
    ours = ug.hourly(weather=shared / "series/amsterdam.epw", tilt=60)
    theirs = ours[["time"]].assign(
        **{name: epw[name].to_numpy() for name in ("ghi", "dni", "dhi")},
        air_temperature=epw["temp_air"].to_numpy(),
    )
    assert ours["time"][0].isoformat().endswith("+01:00")
    assert ours["ghi"].tolist() == pytest.approx(theirs["ghi"].tolist(), abs=0.1)
    assert ours["dhi"].sum() == pytest.approx(theirs["dhi"].sum(), rel=0.01)
    expected = pvlib_yield(theirs, about["latitude"], about["longitude"], 60, 180)
    assert ours["pv"].sum() == pytest.approx(expected.sum(), rel=0.015)


@pytest.mark.parametrize("style", ["{:,.0f}", "{:,.5g}"])
@pytest.mark.parametrize("marks", [",.", ".,"])
def test_bright_hours_keep_their_thousands(year, tmp_path, style, marks):
    cells = year["ghi"].round(1).map(style.format).str.translate(str.maketrans(",.", marks))
    year[["time"]].assign(**{"ghi (W/m2)": cells}).to_csv(tmp_path / "w.csv", sep=";", index=False)
    read = ug.hourly(*GULU, weather=tmp_path / "w.csv")
    assert (year["ghi"] > 1000).sum() > 50
    assert read["ghi"].tolist() == pytest.approx(year["ghi"].tolist(), abs=0.6)


def test_a_false_beam_is_not_believed(year):
    record = year.drop(columns="pv").assign(dhi=year["dni"]).rename(columns={"ghi": "ghi (W/m2)"})
    with pytest.warns(ug.UgsolarWarning, match="do not make up its GHI"):
        read = ug.hourly(*GULU, weather=record)
    assert read["dhi"].sum() == pytest.approx(year["dhi"].sum(), rel=0.01)


def test_an_output_cannot_be_tilted_nor_be_that_of_a_whole_plant(shared, year):
    with pytest.raises(ug.UgsolarError, match="`tilt` cannot change it"):
        ug.hourly(weather=shared / "series/pvgis_hourly_arua_2019.csv", tilt=20)
    with pytest.raises(ug.UgsolarError, match="not the output of 1 kWp"):
        ug.hourly(*GULU, weather=year[["time"]].assign(pv=30 * year["pv"]))


def test_the_files_open_in_their_readers(cli, year):
    place = ("--lat", GULU[0], "--lon", GULU[1])
    printed = cli("hourly", *place, "--format", "csv")
    rows = pd.read_csv(io.StringIO(printed.stdout), parse_dates=["time"])
    assert (rows == year).all(axis=None) and "generated" in printed.stderr
    cli("hourly", *place, "--format", "sam", "-o", "sam.csv")
    read = ug.hourly(weather="sam.csv")
    assert read["ghi"].tolist() == year["ghi"].tolist()
    assert "Generated" in pd.read_csv("sam.csv", nrows=1)["Source"].item()
    for name in ("year.xlsx", "year.csv") * 2:  # the second run replaces the first's
        assert "Generated hours, by month" in cli("hourly", *place, "-o", name).stdout
    assert pd.read_excel("year.xlsx")["pv"].tolist() == year["pv"].tolist()
