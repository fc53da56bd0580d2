import numpy as np
import pandas as pd
import pvlib
import pytest

import ugsolar_gis as ug
from ugsolar_gis import UgsolarError
from ugsolar_gis.inputs.time.intervals import stamps_of, steps_from_stamps
from ugsolar_gis.inputs.time.rates import find_rates
from ugsolar_gis.inputs.values import parse_coordinate
from ugsolar_gis.solar import sun
from ugsolar_gis.solar.periods import ANNUAL, MONTHS


def per_day(value, unit):
    return (
        value
        * find_rates(
            steps_from_stamps(stamps_of([()]), "it"), np.array([value]), unit, "it"
        ).factor[0]
    )


MJ = sun.GHI_PER_SPP * 3.6


@pytest.mark.parametrize(
    ("lat", "day", "ra", "hours"), [(-20, 246, 32.2, 11.7), (-22.9, 135, 25.1, 10.9)]
)
def test_fao56_examples(lat, day, ra, hours):
    # FAO-56 uses a slightly different declination, worth up to 0.1 MJ.
    assert sun.extraterrestrial_h0(lat, day) * MJ == pytest.approx(ra, abs=0.11)
    assert sun.day_length(lat, day) == pytest.approx(hours, abs=0.05)


@pytest.mark.parametrize("lat", [-35, 0, 3, 50])
def test_a_months_h0_is_pvlibs_integral(lat):
    times = pd.date_range("2021-06-01", "2021-07-01", freq="10min", tz="UTC", inclusive="left")
    zenith = pvlib.solarposition.get_solarposition(times, lat, 0)["zenith"]
    watts = pvlib.irradiance.get_extra_radiation(times) * np.cos(np.radians(zenith)).clip(0)
    h0, _ = sun.period_means(lat, MONTHS[5].days)
    assert h0 * sun.GHI_PER_SPP == pytest.approx(watts.mean() * 24 / 1000, rel=0.005)


def test_poles_have_no_sun_or_no_night():
    assert sun.day_length([80, -80], 172).tolist() == [24, 0]
    assert sun.extraterrestrial_h0(-80, 172) == 0


def test_months_make_up_the_year():
    assert [day for month in MONTHS for day in month.days] == list(ANNUAL.days)


@pytest.mark.parametrize("arguments", [("smarch",), (None, 0), (None, 367), ("jan", 5)])
def test_bad_periods_are_refused(arguments):
    with pytest.raises(UgsolarError):
        ug.point(1, 32, **dict(zip(("period", "day"), arguments, strict=False)))


@pytest.mark.parametrize(
    ("value", "unit"),
    [
        (19.8, "MJ/m²/day"),
        (2009, "kWh/m2/year"),
        (229, "W m-2"),
        (720, "spp"),
        (5500, "Wh/m^2/d"),
        (2009, "kWh/m²"),
        (473.2, "cal/cm2/day"),
        (5.5, "kWh m-2 day-1"),
        (167.3, "kWh per m2 per month"),
    ],
)
def test_all_of_these_are_five_and_a_half_kwh_a_day(value, unit):
    assert per_day(value, unit) == pytest.approx(5.5, abs=0.006)


@pytest.mark.parametrize(("value", "unit"), [(19.8, "kWh/m2/day"), (720, "W/m2"), (5, "furlongs")])
def test_implausible_units_are_refused(value, unit):
    with pytest.raises(UgsolarError, match="`unit`"):
        per_day(value, unit)


@pytest.mark.parametrize(
    ("text", "degrees"),
    [("1°15'S", -1.25), ("-1°15'", -1.25), ("-0°36'", -0.6), ("0° 19′ 30″ N", 0.325),
     ("1 15 0 s", -1.25), ("S1:15", -1.25), ("1d15m0sS", -1.25), ("−0,5", -0.5), ("2.5°N", 2.5),
     ("1.25 South", -1.25), ("1.5e-1", 0.15)],
)  # fmt: skip
def test_the_sign_applies_to_the_whole_angle(text, degrees):
    assert parse_coordinate(text, "N", "S") == pytest.approx(degrees)


@pytest.mark.parametrize("text", ["1°75'N", "32°E", "-1°N", "about 2", "1.5°30'"])
def test_impossible_latitudes_are_not_guessed(text):
    with pytest.raises(ValueError):
        parse_coordinate(text, "N", "S")
