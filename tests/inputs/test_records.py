"""Records with repeated days, months from several years, or Unix times."""

import numpy as np
import pandas as pd
import pytest
from conftest import grid

import ugsolar_gis as ug
from ugsolar_gis.inputs.tables.sheets import open_sheet
from ugsolar_gis.inputs.tables.standard_columns import read_table
from ugsolar_gis.inputs.weather.days import read_days
from ugsolar_gis.options.groups import TableFile

GHI = "ghi (kWh/m2/day)"
DATES = pd.date_range("2021-01-01", "2021-12-31")
VALUES = np.random.default_rng(0).uniform(3, 7, 365).round(2)
YEAR = pd.DataFrame({"date": DATES, GHI: VALUES})


def read(table):
    return read_days(open_sheet(table, TableFile()), TableFile())


def days(table):
    return read(table)["ghi"].tolist()


def hours(dates=DATES[:40]):
    """Ten hours of steady light a day."""
    times = pd.date_range(dates[0], periods=24 * len(dates), freq="h")
    light = np.repeat(VALUES[: len(dates)] * 100, 24) * ((times.hour >= 4) & (times.hour < 14))
    return pd.DataFrame({"time": times, "ghi (W/m2)": light})


def test_days_given_twice_count_once():
    with pytest.warns(ug.UgsolarWarning, match="60 row.s. repeat a day"):
        assert days(pd.concat([YEAR[:200], YEAR[140:]])) == pytest.approx(VALUES)


def test_copies_that_disagree_give_their_mean_and_a_gap_gives_way():
    again = YEAR[:3].assign(**{GHI: [VALUES[0] + 1, -999, 0]})
    with pytest.warns(ug.UgsolarWarning, match="copies of 1 day.s. disagree"):
        assert days(pd.concat([again, YEAR])) == pytest.approx([VALUES[0] + 0.5, *VALUES[1:]])


def test_hours_given_twice_count_once():
    with pytest.warns(ug.UgsolarWarning, match="300 row.s. repeat a time"):
        assert days(pd.concat([hours(), hours()[100:400]])) == pytest.approx(VALUES[:40])


def test_rival_records_are_not_copies():
    both = pd.concat([YEAR, YEAR.assign(**{GHI: VALUES[::-1]})])
    with pytest.raises(ug.UgsolarError, match="rival values for 365"):
        days(both)
    assert len(read_table(both, TableFile())) == 730
    dim = hours().assign(**{"ghi (W/m2)": lambda table: table["ghi (W/m2)"] / 2})
    with pytest.raises(ug.UgsolarError, match="different values for most times"):
        days(pd.concat([hours(), dim]))


def test_two_stations_may_share_a_day_and_its_value():
    both = pd.concat([YEAR.assign(station="A"), YEAR.assign(station="B")])
    assert len(read_table(both, TableFile())) == 730


def test_a_rasters_repeated_steps_count_once():
    order = [*range(31), *range(10)]
    cells = grid(np.ones((2, 2)), 32, 1, 0.5).expand_dims(time=DATES[order])
    series = (cells * VALUES[order, None, None]).assign_attrs(units="kWh/m2/day")
    with pytest.warns(ug.UgsolarWarning, match="10 step.s. repeat"):
        found = ug.point(0.5, 32.5, raster=series)
    assert found["ghi"].item() == pytest.approx(VALUES[:31].mean())


def test_a_typical_year_runs_from_january_and_a_real_one_from_its_start():
    years = [2015, 2007, 2012, 2009, 2020, 2006, 2011, 2018, 2008, 2014, 2005, 2016]
    typical = YEAR.assign(date=[date.replace(year=years[date.month - 1]) for date in DATES])
    assert days(typical) == pytest.approx(VALUES)
    from_july = YEAR.assign(date=pd.date_range("2021-07-01", periods=365))
    assert days(from_july[::-1]) == pytest.approx(VALUES)


@pytest.mark.parametrize("header", ["timestamp", "unix_time", "dt", "system:time_start"])
@pytest.mark.parametrize("unit", ["s", "ms"])
def test_unix_times(header, unit):
    table = hours()
    table[header] = (table.pop("time") - pd.Timestamp(1970, 1, 1)) // pd.Timedelta(1, unit)
    found = read(table)
    assert found["ghi"].tolist() == pytest.approx(VALUES[:40])
    assert found[["year", "day"]].iloc[-1].tolist() == [2021, 40]


def test_unix_times_of_local_midnights_keep_their_months():
    starts = pd.date_range("2021-01-01", periods=12, freq="MS", tz="Africa/Kampala")
    table = pd.DataFrame({"time": [start.timestamp() for start in starts], GHI: VALUES[:12]})
    assert read_table(table, TableFile())["month"].tolist() == list(range(1, 13))


def test_packed_dates_are_not_unix_times():
    table = hours().assign(time=lambda table: table["time"].dt.strftime("%Y%m%d%H%M"))
    assert read(table)["year"].unique().tolist() == [2021]
