"""One series gives the same months however it is written, as a table or as a grid."""

import datetime
import zipfile

import numpy as np
import pandas as pd
import pytest
import rasterio
import xarray as xr
from conftest import slow_examples, write_tif, zones
from hypothesis import given
from hypothesis import strategies as st

import ugsolar_gis as ug
from ugsolar_gis.solar import sun
from ugsolar_gis.solar.periods import MONTH_DAYS, MONTH_NAMES

MONTHS = np.array([6.4, 6.6, 6.2, 5.6, 5.3, 5.0, 4.8, 5.2, 5.8, 6.0, 5.9, 6.1])
YEAR = np.average(MONTHS, weights=MONTH_DAYS)
CELLS = {"lat": [0.75, 0.25], "lon": [32.25, 32.75]}
HERE = 0.3, 32.6
BOX = {"boundaries": zones(B=(32, 0, 33, 1)), "keep_water": True}
# What 1 kWh/m² over a step of so many hours is in each unit.
UNITS = {
    "W m-2": lambda hours: 1000 / hours,
    "kW/m2": lambda hours: 1 / hours,
    "J m**-2": lambda hours: 3.6e6,
    "Wh/m2": lambda hours: 1000,
    "MJ/m2": lambda hours: 3.6,
    "kWh/m2/day": lambda hours: 24 / hours,
}


def energy(starts, ends, noon=9):
    """kWh/m² in each step of a half-sine day whose total is its month's."""

    def since_dawn(hours):
        days, hour = np.divmod(hours - noon + 6, 24)
        return days + (1 - np.cos(np.pi * np.minimum(hour, 12) / 12)) / 2

    first = np.array([t.hour + t.minute / 60 for t in starts])
    length = np.array(
        [(end - t).total_seconds() / 3600 for t, end in zip(starts, ends, strict=True)]
    )
    share = since_dawn(first + length) - since_dawn(first)
    return share * MONTHS[[t.month - 1 for t in starts]], length


def as_grid(values, times, name="ghi", **attrs):
    cube = np.asarray(values, float)[:, None, None] + np.zeros((2, 2))
    return xr.DataArray(cube, {"time": times, **CELLS}, name=name, attrs=attrs)


def months_of(raster, months=range(1, 13), **options):
    names = [MONTH_NAMES[month - 1] for month in months]
    return [ug.point(*HERE, raster=raster, period=name, **options)["ghi"].item() for name in names]


def observed(table, **options):
    return ug.validate(table, "calibrated", lat=HERE[0], lon=HERE[1], **options).pairs


def hourly(days=6, freq="1h", noon=9):
    """W/m² through the first days of March, indexed by the start of each step."""
    edges = pd.date_range("2021-03-01", f"2021-03-{days + 1:02}", freq=freq)
    kwh, hours = energy(edges[:-1], edges[1:], noon)
    return pd.Series(1000 * kwh / hours, edges[:-1])


def logger(series):
    return pd.DataFrame({"timestamp": series.index.astype(str), "GHI (W/m2)": series.to_numpy()})


@slow_examples(in_ci=25)
@given(
    step=st.sampled_from(["30min", "1h", "3h", "6h", "1D", "MS"]),
    unit=st.sampled_from(sorted(UNITS)),
    calendar=st.sampled_from(["standard", "noleap", "all_leap", "360_day", "julian"]),
    stamp=st.sampled_from([0, 0.5]),
    noon=st.sampled_from([9, 12, 17]),
    year=st.sampled_from([2020, 2021]),
    seed=st.integers(0, 3),
)
def test_a_grid_gives_the_same_months(
    tmp_path_factory, step, unit, calendar, stamp, noon, year, seed
):
    edges = xr.date_range(
        f"{year}-01-01", f"{year}-04-01", freq=step, calendar=calendar, use_cftime=True
    )
    kwh, hours = energy(edges[:-1], edges[1:], noon)
    times = [t + datetime.timedelta(hours=stamp * h) for t, h in zip(edges, hours, strict=False)]
    series = as_grid(kwh * UNITS[unit](hours), times, units=unit)
    order = np.random.default_rng(seed).permutation(len(times)) if seed else slice(None)
    path = tmp_path_factory.mktemp("grid") / "series.nc"
    series.isel(time=order).to_netcdf(path, engine="h5netcdf")
    assert months_of(path, (1, 2, 3)) == pytest.approx(MONTHS[:3], rel=1e-5)


@slow_examples(in_ci=25)
@given(
    step=st.sampled_from(["20min", "1h", "3h", "1D", "MS"]),
    unit=st.sampled_from(sorted(UNITS)),
    layout=st.sampled_from(["%Y-%m-%dT%H:%M:%SZ", "%d.%m.%Y %H:%M", "%Y%m%d:%H%M", "parts"]),
    noon=st.sampled_from([9, 12, 23]),
    seed=st.integers(0, 3),
)
def test_a_table_gives_the_same_months(step, unit, layout, noon, seed):
    edges = pd.date_range("2020-01-01", "2020-04-01", freq=step)
    kwh, hours = energy(edges[:-1], edges[1:], noon)
    parts = {part: getattr(edges[:-1], part) for part in ("year", "month", "day", "hour", "minute")}
    when = parts if layout == "parts" else {"time": edges[:-1].strftime(layout)}
    table = pd.DataFrame({**when, f"ghi ({unit})": kwh * UNITS[unit](hours)})
    pairs = observed(table.sample(frac=1, random_state=seed) if seed else table)
    assert pairs.groupby("month")["observed"].mean().tolist() == pytest.approx(MONTHS[:3], rel=1e-6)


@pytest.mark.parametrize("step", ["1h", "3h", "6h"])
@pytest.mark.parametrize("resets", [True, False])
def test_running_totals(step, resets):
    watts = hourly(freq=step)
    length = watts.index[1] - watts.index[0]
    joules = watts * length.total_seconds()
    totals = joules.groupby(joules.index.day).cumsum() if resets else joules.cumsum()
    ends = totals.index + length
    assert months_of(as_grid(totals, ends, "ssrd", units="J m**-2"), [3]) == pytest.approx(
        [6.2], 1e-4
    )
    table = pd.DataFrame({"time": ends.astype(str), "ghi (MJ/m2)": totals.to_numpy() / 1e6})
    assert observed(table)["observed"].mean() == pytest.approx(6.2)


def test_era5_sampled_every_third_hour_is_still_an_hours_energy():
    joules = hourly() * 3600
    sampled = as_grid(joules[1::3], joules.index[1::3], "ssrd", units="J m**-2")
    assert months_of(sampled, [3]) == pytest.approx([6.2], rel=0.03)
    with pytest.raises(ug.UgsolarError, match="one hour's energy"):
        months_of(as_grid(joules[9::24], joules.index[9::24], "ssrd", units="J m**-2"), [3])


def test_bounds_say_which_month_a_stamp_at_its_end_is_for(tmp_path):
    edges = xr.date_range("2021-01-01", periods=13, freq="MS", calendar="noleap", use_cftime=True)
    dataset = as_grid(MONTHS / 0.024, edges[1:], "rsds", units="W m-2").to_dataset()
    dataset["bnds"] = ("time", "nv"), np.column_stack([edges[:-1], edges[1:]])
    dataset["time"].attrs["bounds"] = "bnds"
    dataset["time"].encoding["units"] = "days since 2000-01-01"
    packing = {"rsds": {"dtype": "int16", "scale_factor": 0.01, "_FillValue": -1}}
    dataset.to_netcdf(tmp_path / "m.nc", engine="h5netcdf", encoding=packing)
    assert months_of(tmp_path / "m.nc") == pytest.approx(MONTHS, rel=1e-4)
    # A mean of whole years is stamped in July.
    mean = dataset.isel(time=[5]).assign(bnds=(("time", "nv"), [[edges[0], edges[-1]]]))
    mean.to_netcdf(tmp_path / "y.nc", engine="h5netcdf")
    assert ug.point(*HERE, raster=tmp_path / "y.nc")["period"].item() == "annual"


def test_dekads_are_weighted_by_their_days():
    starts = pd.to_datetime([f"2021-{m}-{d}" for m in (1, 2, 3) for d in (1, 11, 21)])
    totals = np.multiply([5, 5, 6, 5, 5, 6, 5, 5, 6], [10, 10, 11, 10, 10, 8, 10, 10, 11])
    found = months_of(as_grid(totals, starts, units="kWh/m2"), (1, 2))
    assert found == pytest.approx([(100 + 66) / 31, (100 + 48) / 28])


@pytest.mark.parametrize(
    "label", ["{name}", "2021-{m:02}-01", "srad_{m:02}", "{m}", "GHI {name:.3} 2021"]
)
def test_bands_named_for_months_in_any_order(tmp_path, label):
    order = [7, 8, 9, 10, 11, 12, 6, 5, 4, 3, 2, 1]
    path = write_tif(
        tmp_path / "r.tif", MONTHS[np.subtract(order, 1), None, None] + np.zeros((2, 2))
    )
    with rasterio.open(path, "r+") as file:
        file.descriptions = [label.format(m=m, name=MONTH_NAMES[m - 1]) for m in order]
    assert ug.point(*HERE, raster=path, monthly=True)["ghi"].tolist() == pytest.approx(
        [YEAR, *MONTHS]
    )
    assert ug.point(*HERE, raster=path, band=2)[["period", "ghi"]].iloc[0].tolist() == [
        "aug",
        pytest.approx(5.2),
    ]


@pytest.mark.parametrize("given", ["folder", "folder/*.tif", "all.zip"])
def test_twelve_files_are_one_raster(tmp_path, given):
    (tmp_path / "folder").mkdir()
    with zipfile.ZipFile(tmp_path / "all.zip", "w") as archive:
        for name, value in zip(MONTH_NAMES, MONTHS, strict=True):
            path = write_tif(tmp_path / f"folder/ghi_{name[:3]}.tif", np.full((2, 2), value))
            archive.write(path, f"in/{path.name}")
    rows = ug.point(*HERE, raster=tmp_path / given, monthly=True)
    assert rows["ghi"].tolist() == pytest.approx([YEAR, *MONTHS])


@pytest.mark.parametrize(
    ("name", "period"),
    [
        ("ghi_july", "jul"),
        ("wc2.1_30s_srad_07", "jul"),
        ("ghi_2021-07", "jul"),
        ("tile_07", "annual"),
        ("ghi_10km", "annual"),
        ("ghi_v02", "annual"),
        ("ghi_1994-2018", "annual"),
        ("ghi_annual_2024-07-15", "annual"),
    ],
)
def test_a_lone_band_goes_by_the_files_name(tmp_path, name, period):
    path = write_tif(tmp_path / f"{name}.tif", np.full((2, 2), 4.8))
    assert ug.point(*HERE, raster=path)["period"].item() == period


def test_our_own_july_and_the_seventh_of_twelve_bands_are_july(tmp_path):
    made = ug.solar_map(period="jul", variable="ghi", resolution=0.1, only="tables,rasters", **BOX)
    twelve = write_tif(tmp_path / "r.tif", MONTHS[:, None, None] + np.zeros((2, 2)))
    for options, mean in (
        ({"raster": made.save(tmp_path / "out") / "ghi.tif"}, made.regions["mean"].item()),
        ({"raster": twelve, "band": 7}, 4.8),
    ):
        again = ug.solar_map(**options, **BOX)
        assert again.field["ghi"].long_name.endswith("July")
        assert again.regions["mean"].item() == pytest.approx(mean)
        with pytest.raises(ug.UgsolarError, match="one of: jul"):
            ug.solar_map(period="annual", **options, **BOX)
    dullest = ug.solar_map(period="worst", resolution=0.1, only="rasters", **BOX)
    worst = dullest.save(tmp_path / "out") / "ghi.tif"
    with pytest.raises(ug.UgsolarError, match="part of the year"):
        ug.point(*HERE, raster=worst)


def test_a_series_at_one_point_is_a_station(tmp_path):
    times = pd.date_range("2021-01-01", periods=12, freq="MS")
    series = as_grid(MONTHS * 3.6e6, times, "ssrd", units="J m**-2").isel(lat=0, lon=0)
    series.to_netcdf(tmp_path / "p.nc", engine="h5netcdf")
    pairs = ug.validate(tmp_path / "p.nc", "calibrated").pairs
    assert pairs["observed"].tolist() == pytest.approx(MONTHS) and pairs["day"].isna().all()
    assert (pairs["lat"] == 0.75).all()


def test_months_dated_the_first_have_the_whole_months_sun():
    times = pd.date_range("2021-01-01", periods=12, freq="MS")
    days = [np.arange(t.day_of_year, t.day_of_year + t.days_in_month) for t in times]
    rsh = MONTHS / 4 - 1
    table = pd.DataFrame({"date": times.astype(str)}).assign(
        sunshine_h=rsh * [sun.day_length(40, d).mean() for d in days],
        ghi_kwh_m2=(0.25 + 0.5 * rsh)
        * [sun.extraterrestrial_h0(40, d).mean() * 0.024 / np.pi for d in days],
    )
    assert list(ug.fit(table, lat=40).coefficients.values()) == pytest.approx([0.25, 0.5])


def test_dates_and_times_are_found_by_their_looks_or_asked_for():
    watts = hourly()
    table = pd.DataFrame(
        {"When seen": watts.index.strftime("%Y-%m-%d"), "Clock": watts.index.strftime("%H:%M")}
    ).assign(**{"GHI (W/m2)": watts.to_numpy()})
    assert observed(table)["observed"].tolist() == pytest.approx([6.2] * 6)
    with pytest.raises(ug.UgsolarError, match="no date was found"):
        observed(pd.DataFrame({"n": range(40), "ghi (kWh/m2/day)": 5.0}))
    with pytest.raises(ug.UgsolarError, match="no time of day was found"):
        observed(table.drop(columns="Clock"), unit="W/m2")


FAULTS = {
    "a fill": (slice("2021-03-02 09:00", "2021-03-02 09:00"), 9999, "1 fill value"),
    "a spike": (slice("2021-03-02 09:00", "2021-03-02 09:00"), 5000, "1 impossible"),
    "a dead day": (slice("2021-03-02 00:00", "2021-03-02 23:00"), 0, "24 outage zero"),
    "a dead afternoon": (slice("2021-03-02 10:00", "2021-03-02 23:00"), 0, "outage zero"),
    "a lost morning": (slice("2021-03-02 00:00", "2021-03-02 08:00"), np.nan, "lack some daylight"),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_by_day_is_a_counted_gap(fault):
    watts, (when, value, words) = hourly(), FAULTS[fault]
    watts[when] = value
    with pytest.warns(ug.UgsolarWarning, match=words):
        assert observed(logger(watts))["observed"].tolist() == pytest.approx([6.2] * 5)
    with pytest.warns(ug.UgsolarWarning, match=words.lstrip("0123456789 ")):
        assert months_of(as_grid(watts, watts.index, units="W m-2"), [3]) == pytest.approx([6.2])


BLEMISHES = {
    "a night minute of every day": lambda w: logger(w[w.index.strftime("%H:%M") != "22:10"]),
    "a day minute": lambda w: logger(w.drop(w.index[54])),
    "no nights": lambda w: logger(w[w > 0]),
    "a night offset": lambda w: logger(w.mask(w == 0, -3)),
    "a late stamp": lambda w: logger(w.rename({w.index[54]: w.index[54] + pd.Timedelta("61s")})),
    "a doubled row": lambda w: logger(pd.concat([w, w[54:55]])),
    "an unreadable stamp": lambda w: logger(w).replace("2021-03-02 01:00:00", "2021-03-0? ??"),
    "a change of step": lambda w: logger(pd.concat([w[:"2021-03-03"], hourly()["2021-03-04":]])),
    "a bad column that is not used": lambda w: logger(w).assign(TX=310, sunshine="broken"),
}


@pytest.mark.parametrize("blemish", BLEMISHES)
def test_a_blemish_loses_no_day(blemish):
    table = BLEMISHES[blemish](hourly(freq="10min"))
    assert observed(table)["observed"].tolist() == pytest.approx([6.2] * 6, rel=1e-4)


def test_a_logger_that_misses_the_mornings_is_refused():
    with pytest.raises(ug.UgsolarError, match="no day with all its daylight"):
        observed(logger(hourly().between_time("06:00", "16:00")))


def test_outages_and_nonsense_in_daily_values_and_single_bands(tmp_path):
    days = pd.date_range("2021-03-01", periods=20)
    values = np.r_[0, 0, 9999, 40, [6.2] * 16]
    table = pd.DataFrame({"date": days.astype(str), "ghi (kWh/m2/day)": values})
    assert observed(table)["observed"].tolist() == pytest.approx([6.2] * 16)
    assert months_of(as_grid(values, days, units="kWh/m2/day"), [3]) == pytest.approx([6.2])
    path = write_tif(tmp_path / "r.tif", [[5, 5], [0, 250]], unit="kWh/m2/day")
    result = ug.solar_map(raster=path, **BOX)
    assert result.regions["mean"].item() == pytest.approx(5)
    assert "1 impossible value(s), 1 outage zero(s)" in result.warnings[0]


@pytest.mark.parametrize(
    ("name", "variable", "per_day"),
    [
        ("era5_hourly.nc", "ssrd", 24),
        ("merra2_hourly.nc4", "SWGDN", 24),
        ("sarah_sis.nc", "SIS", 48),
    ],
)
def test_real_grids_give_xarrays_daily_sums(shared, name, variable, per_day):
    with xr.open_dataset(shared / "series" / name) as dataset:
        cell = dataset[variable][:, 3, 2].load()
    place = [float(cell[axis]) for axis in dataset[variable].dims[1:]]
    expected = cell.resample(time="1D").sum().mean().item() * 0.024 / per_day
    row = ug.point(*place, raster=shared / "series" / name).iloc[0]
    assert (row["period"], row["ghi"]) == ("jan", pytest.approx(expected, rel=1e-5))
