"""Off-grid sizes, against closed forms, a plain hourly loop and measured days."""

import numpy as np
import pandas as pd
import pytest
from conftest import grid

import ugsolar_gis as ug
from rasters.days import fit_days
from ugsolar_gis.solar import battery, weather

SOROTI = {"lat": 1.72469, "lon": 33.622}


def constant(night_share, each=4.0):
    months = weather.MONTH_OF_DAY[:365]
    return battery.Days(np.full((365, 1), each, "float32"), months, 0, night_share)


def test_a_night_load_in_constant_weather():
    pv, stored = battery.cheapest(constant(1), 0, 1000, 400)
    assert pv == pytest.approx(1 / 0.9 / 4, rel=0.02) and stored == pytest.approx(1, rel=0.003)
    assert battery.least_pv(constant(1), np.array([1.0]), 0) == pytest.approx(1 / 3.6, rel=0.003)
    assert np.isnan(battery.least_pv(constant(1), np.array([0.99]), 0))


def test_an_even_load_in_constant_weather():
    # With a huge array only the twelve dark hours need the battery.
    assert battery.least_battery(constant(0.5), np.array([100.0]), 0) == pytest.approx(
        0.5, rel=0.003
    )
    # The least array makes the load, plus the loss on what passes through the battery.
    pv = battery.least_pv(constant(0.5), np.array([1.0]), 0)
    through = np.maximum(1 / 24 - 4 * pv * battery.sun_by_hour(0, 0), 0).sum()
    assert 4 * pv == pytest.approx(1 + through * (1 / 0.9 - 1), rel=0.004)


@pytest.mark.parametrize("night", [0, 0.3, 0.5, 0.9])
def test_three_sums_a_day_equal_twenty_four_hours(night):
    yields, months = np.random.default_rng(0).uniform(0.5, 6, (365, 1)), weather.MONTH_OF_DAY[:365]
    load = np.array([night] * 6 + [1 - night] * 12 + [night] * 6) / 12
    charge, expected = 0, []
    for day in range(-60, 365):
        short = False
        for net in 0.4 * yields[day] * battery.sun_by_hour(0, months[day]) - load:
            charge = min(charge + (0.9 * net if net > 0 else net), 1.1)
            short, charge = short or charge < -1e-5, max(charge, 0)
        expected.append(short)
    flows = battery.Days(yields.astype("float32"), months, 0, night).flows(np.array([0.4]))
    assert battery.short_days(flows, np.array([1.1]))[:, 0].tolist() == expected[60:]
    assert 5 < sum(expected) < 200


def test_generated_days_keep_the_mean_and_lean_to_dull_ones():
    days = pd.DataFrame(weather.generated(np.array([0.3, 0.6, 0.78]), 6))
    assert days.mean().tolist() == pytest.approx([0.3, 0.6, 0.78]) and days[1].skew() < -0.5


def test_the_statistics_are_those_fitted_to_soroti(shared):
    fitted = weather.CLEAREST, weather.CONCENTRATION, weather.PERSISTENCE
    assert fit_days(shared / "ground/soroti_daily.csv") == pytest.approx(fitted, rel=0.01)


@pytest.mark.parametrize("days", [0.75, 1, 2])
def test_generated_days_size_as_sorotis_measured_ones_do(shared, days):
    measured = ug.size(weather=shared / "ground/soroti_daily.csv", load=1, battery=days)
    generated = ug.size(**SOROTI, load=1, battery=days)
    assert generated["pv_kwp"].item() == pytest.approx(measured["pv_kwp"].item(), rel=0.08)
    if days == 1:  # the reference figure has no tilt, which costs July 2%
        assert measured["yield_kwh"].item() == pytest.approx(1.44, rel=0.05)


def test_the_four_questions_agree_and_no_neighbour_is_cheaper():
    def size(**given):
        return ug.size("Gulu", load=10, **given).iloc[0]

    best = size()
    assert best["cost_usd"] == pytest.approx(1000 * best["pv_kwp"] + 400 * best["battery_kwh"])
    assert 1.8 < best["short_days_pct"] <= 2
    assert size(battery=best["battery_kwh"])["pv_kwp"] == pytest.approx(best["pv_kwp"], rel=0.01)
    assert min(size(pv=best["pv_kwp"] * k)["cost_usd"] for k in (0.9, 1.1)) > best["cost_usd"]
    smaller = size(pv=0.8 * best["pv_kwp"], battery=best["battery_kwh"])
    by_month = smaller.filter(regex=r"short_\w{3}_pct").astype(float)
    assert smaller["short_days_pct"] == pytest.approx(by_month.mean(), rel=0.03)
    assert smaller["short_days_pct"] > 4 and by_month.idxmax()[6:9] in ("jun", "jul")


def test_a_list_is_sized_as_its_rows_are_alone(cli, tmp_path):
    (tmp_path / "clinics.csv").write_text(
        'Name,District,Daily load (Wh)\nA,Kabale,"12,000"\nB,Moroto,3 kWh\nC,Moroto,\nD,Nowhere,5\n'
    )
    done = cli("size", "--sites", "clinics.csv", "--battery", 12, "-o", "sized.csv")
    rows = pd.read_csv("sized.csv")
    assert rows["load_kwh"][:2].tolist() == [12, 3] and rows["pv_kwp"][2:].isna().all()
    alone = ug.size("Kabale district", load=12, battery=12)["pv_kwp"].item()
    assert rows["pv_kwp"][0] == pytest.approx(alone) and rows["Name"].tolist() == [*"ABCD"]
    assert "lead-acid" in done.stdout and "have no load" in done.stderr


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("load_kwh_day", 6),
        ("Load K Wh Day", 6),
        ("dailyLoadWh", 6000),
        ("Demand (watt-hours)", "6,000"),
        ("kWh per week", 42),
        ("Annual consumption, MWh", 2.1915),
    ],
)
def test_a_load_in_any_unit(header, cell):
    sites = pd.DataFrame({"name": ["Gulu"], header: [cell], "Peak load (kW)": [2]})
    assert ug.size(sites=sites, pv=2, battery=5)["load_kwh"].item() == pytest.approx(6)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"place": "Gulu"}, "No load is given"),
        ({"place": "Gulu", "load": 10, "battery": 4}, "must last the night"),
        ({"place": "Gulu", "load": 10, "pv": 1}, "No battery"),
        ({"lat": 40, "lon": 0, "load": 1}, "outside the calibrated"),
        ({"sites": pd.DataFrame({"name": ["Gulu"], "load_kw": [2]})}, "is a power"),
        ({"sites": pd.DataFrame({"name": ["Gulu"], "load": ["a lot"]})}, "is not a load"),
        ({"sites": pd.DataFrame({"name": ["Gulu"], "kWh/month": ["1,200"]})}, "could be thousands"),
        (
            {"weather": pd.DataFrame({"month": range(1, 13), "ghi_kwh_m2_day": 5}), "load": 1},
            "Dull days",
        ),
    ],
)
def test_what_cannot_be_sized_is_explained(options, words):
    with pytest.raises(ug.UgsolarError, match=words):
        ug.size(**options)


def test_rasters_without_months_or_abroad_are_warned_of():
    with pytest.warns(ug.UgsolarWarning, match="dull season is missed"):
        ug.size(0.5, 32.5, raster=grid(np.full((2, 2), 5.0), 32, 1, 0.5), load=1, battery=1)
    with pytest.warns(ug.UgsolarWarning, match="those of Uganda"):
        ug.size(0.5, 2.5, raster=grid(np.full((2, 2), 5.0), 2, 1, 0.5), load=1, battery=1)
