"""Profiles of load: each is the load that its table means, or is refused."""

import numpy as np
import pandas as pd
import pytest

import ugsolar_gis as ug
from ugsolar_gis.inputs.profiles.presets import PRESETS, read_preset
from ugsolar_gis.inputs.profiles.profile_sources import ProfileReading, open_profile
from ugsolar_gis.jobs.offgrid.load_hours import load_hours
from ugsolar_gis.options.groups import TableFile

KW = np.array([0.2] * 6 + [0.5] * 12 + [1.25] * 4 + [0.3] * 2)
HOURS = list(enumerate(KW))
OFFER = {"pv": 5, "battery": 20}


@pytest.fixture
def read(tmp_path):
    def profile(text, night_share=None, scaled=False):
        (tmp_path / "p.csv").write_text(text, encoding="utf-8")
        return open_profile(
            tmp_path / "p.csv", ProfileReading(TableFile(), night_share, None, scaled)
        )

    return profile


def kilowatts(profile):
    return profile.shares * profile.daily_kwh


def table(header, line, rows=HOURS):
    return "\n".join([header, *(line(*row) for row in rows)]).strip()


@pytest.mark.parametrize(
    "text",
    [
        table("hour,kW", lambda h, kw: f"{h},{kw}"),
        table("Hour ending;Load (W)", lambda h, kw: f"{h + 1};{1000 * kw:g}"),
        table("Time;kWh", lambda h, kw: f"{h:02}:00;{kw}".replace(".", ",")),
        table("Period,Demand", lambda h, kw: f"{h:02}:00-{h + 1:02}:00,{1000 * kw:g} W"),
        table("time,load_kw", lambda h, kw: f"{(h + 11) % 12 + 1}{'ap'[h > 11]}m,{kw}"),
        table("hour,Energy K Wh", lambda h, kw: f"{h},{kw}"),
        table("Load (kW)", lambda h, kw: f"{kw}"),
        table("hour,Load (kW)", lambda h, kw: f"{h},{kw:.2E}"),
        table("hour;Load (W)", lambda h, kw: f"{h};{1000 * kw:,.0f}".replace(",", ".")),
        table("hour;Load (W)", lambda h, kw: f"{h};{1000 * kw:.3f}".replace(".", ",")),
        table("Clinic survey\n\nHour,Load\n,W", lambda h, kw: f"{h},{1000 * kw:g}")
        + "\nTotal,12800",
        table("hour,kW", lambda h, kw: f"{h},{kw}", np.roll(HOURS, 6, 0)).replace(".0,", ","),
        table("time,kWh", lambda i, kw: f"{i // 2}:{i % 2 * 3}0,{kw / 2}", enumerate(KW.repeat(2))),
        "hour," + ",".join(map(str, range(24))) + "\nkW," + ",".join(map(str, KW)),
    ],
)
def test_a_day_of_hours_in_any_layout(read, text):
    assert kilowatts(read(text)) == pytest.approx(KW[None])


def test_a_day_without_a_unit_is_read_only_where_one_fits(read):
    for scale, unit in ((1, "kW"), (1000, "W")):
        with pytest.warns(ug.UgsolarWarning, match=f"read in {unit},"):
            assert read(table("", lambda h, kw, k=scale: f"{kw * k}")).daily_kwh == pytest.approx(
                12.8
            )
    shares = table("hour,load", lambda h, kw: f"{h},{100 * kw / KW.sum()}")
    with pytest.raises(ug.UgsolarError, match="as shares would"):
        read(shares)
    assert read(shares, scaled=True).shares == pytest.approx(KW[None] / KW.sum())


def meter(header, values, start="2024-03-01", step="15min", style="%Y-%m-%d %H:%M"):
    times = pd.date_range(start, periods=len(values), freq=step).strftime(style)
    return table(header, lambda *cells: ",".join(map(str, cells)), zip(times, values, strict=True))


def test_a_meter_in_power_energy_or_running_totals(read):
    quarters = np.tile(KW.repeat(4), 3)
    register = 5000 + np.concatenate([[0], np.cumsum(quarters / 4)])
    for text in (
        meter("timestamp,Power (kW)", quarters),
        meter("Date,Energy (Wh)", 250 * quarters, "2024-03-13", style="%d/%m/%Y %H:%M"),
        meter("timestamp,kWh", register),
        meter("time,kW", quarters, "2024-02-29 21:00", style="%Y-%m-%dT%H:%M:%SZ"),
    ):
        assert kilowatts(read(text)) == pytest.approx(np.tile(KW, (3, 1)))


def test_a_meters_peak_is_that_of_its_own_steps_and_its_gaps_are_reported(read):
    values = np.ones(96 * 3).astype(object)
    values[40], values[100:140] = 5, ""
    with pytest.warns(ug.UgsolarWarning, match="1 of its 3 days are left out"):
        profile = read(meter("time,kW", values))
    assert (profile.daily_kwh, profile.peak * profile.daily_kwh) == pytest.approx((24.5, 5))


@pytest.mark.parametrize(
    "spoil",
    [
        lambda totals: np.floor(totals),
        lambda totals: np.where(np.arange(len(totals)) == 200, 0, totals),
        lambda totals: np.where(np.arange(len(totals)) > 300, totals - totals[300], totals),
        lambda totals: totals - totals[::96].repeat(96)[: len(totals)],
    ],
    ids=["whole kWh", "a dropped reading", "a reset", "a reset each midnight"],
)
def test_a_running_total_is_never_taken_for_the_load(read, spoil):
    totals = 5000 + np.concatenate([[0], np.cumsum(np.tile(KW.repeat(4), 10) / 4)])
    profile = read(meter("time,Energy (kWh)", spoil(totals)))
    assert profile.daily_kwh == pytest.approx(12.8, rel=0.015)


def test_a_loggers_zone_step_and_faults(read):
    hours = np.tile(KW, 10)
    abroad = meter("time,kW", hours, "2024-02-29 16:00", "h", "%Y-%m-%dT%H:%M:%S-05:00")
    assert kilowatts(read(abroad)) == pytest.approx(hours.reshape(10, 24))
    later = meter("", hours, "2024-03-11", "h")
    slowed = read(meter("time,kWh", hours.repeat(4) / 4) + "\n" + later)
    assert slowed.daily_kwh == pytest.approx(12.8, rel=0.005)
    watts = 1000 * hours
    watts[30], watts[48:72] = 65535, 0
    with pytest.warns(ug.UgsolarWarning, match="no load at all on 1 of its 10 days"):
        profile = read(meter("time,W", watts, step="h"))
    assert profile.peak * profile.daily_kwh == pytest.approx(1.25)


@pytest.mark.parametrize(
    "text",
    [
        "appliance,qty,watts,hours\nTotal bilirubin meter,1,60,24\nSub-total,1,60,24\nFan,0,9,1",
        "appliance,Q'ty,watts,Hours/day,Hours/night\nFridge,2,30,12,12",
        "appliance,Nos,watts,Total hours,Night hours\nMATERNITY,,,,\nFridge,3,20,24,12",
    ],
)
def test_no_appliance_or_hour_is_lost(read, text):
    assert kilowatts(read(text)) == pytest.approx(np.full((7, 24), 0.06))


def test_a_dated_year_keeps_its_seasons(read):
    days = pd.date_range("2022-07-01", periods=365)
    profile = read(meter("time,kW", days.month.to_numpy().repeat(24), days[0], "h"))
    laid = load_hours(profile, np.tile(np.arange(1, 366), 2)) * profile.daily_kwh
    assert laid[:, 0] == pytest.approx(np.tile(pd.date_range("2025", periods=365).month, 2))


@pytest.mark.parametrize(
    ("name", "daily_kwh"),
    [("agoro_minigrid.csv", 105), ("health_tier_1.xlsx", 7.6), ("health_tier_2.xlsx", 38)],
)
def test_real_series(shared, name, daily_kwh):
    row = ug.size("Gulu", profile=shared / "loads" / name, **OFFER)
    assert row["load_kwh"].item() == pytest.approx(daily_kwh, rel=0.01)


@pytest.mark.parametrize(
    "text",
    [
        "Appliance,Quantity,Watts,From,To\nLamp,10,10,18:30,06:00\nMill,1,2000,9,11",
        "No.,Item,Qty,Power (kW),Start,End\n1,Lamp,10,0.01,6.30pm,6am\n2,Mill,1,2,9am,11am",
        'Load,Qty,Rating,Times,Wh/day\nLamp,10,10 W,18:30-06:00,1150\nMill,1,"2,000 W",9-11,4000'
        "\nTotal,,,,5150",
        "device;count;watts;from;to;hours per day\nLamp;10;10;1830;0600;\nMill;2;2000;9:00;11:00;1",
    ],
)
def test_appliances_in_any_layout(read, text):
    expected = np.array([0.1] * 6 + [0] * 3 + [2] * 2 + [0] * 7 + [0.05] + [0.1] * 5)
    assert kilowatts(read(text)) == pytest.approx(np.tile(expected, (7, 1)))


def test_watts_with_three_decimals_are_not_thousands(read):
    profile = read("Appliance,Watts,Hours a day\nLamp,9.000,5\nKettle,1500.000,1")
    assert profile.daily_kwh == pytest.approx(1.545)


@pytest.mark.parametrize(
    ("kettle", "daily_kwh"), [("1.200 kW", 1.8), ("1,2 kW;1\nIron;1,500", 3.3)]
)
def test_watts_and_kilowatts_say_nothing_of_each_others_marks(read, kettle, daily_kwh):
    text = f"Appliance;Power;Hours a day\nTV;100;1\nFridge;200;1\nPump;300;1\nKettle;{kettle};1"
    assert read(text).daily_kwh == pytest.approx(daily_kwh)


def test_appliances_by_their_hours_and_days(read):
    text = "appliance,watts,hours a day,days a week\nfridge,100,24,7\nkettle,1200,2,5"
    with pytest.warns(ug.UgsolarWarning, match="does not say when these run: kettle"):
        profile = read(text)
    assert kilowatts(profile).sum(axis=1) == pytest.approx([4.8] * 5 + [2.4] * 2)
    assert profile.peak * profile.daily_kwh == pytest.approx(1.3)
    assert kilowatts(read(text, night_share=0))[0, :6] == pytest.approx(0.1)
    halves = read("Item,Qty,W,Day hours,Night hours\nLamp,2,50,3,6")
    assert kilowatts(halves)[0, [0, 12]] == pytest.approx([0.05, 0.025])


def test_a_lists_own_sums_are_checked(read):
    with pytest.warns(ug.UgsolarWarning, match="line 2: quantity × watts × hours is not"):
        read("appliance,qty,watts,hours,Wh per day\nfridge,1,100,24,800")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("a,b\nc,d", "holds no figures"),
        (table("hour,kW", lambda h, kw: f"{h},{kw}", HOURS[:23]), "not whole days"),
        (table("time,kW", lambda h, kw: f"{h}:00,{kw}", HOURS[1:]), "hour.s. from 0"),
        (table("hour,kW", lambda h, kw: f"{h},{-kw}"), "negative"),
        (table("hour,kW", lambda h, kw: f"{h},0"), "no load above 0"),
        (table("hour", lambda h, kw: f"{h}"), "no column of load"),
        (table("hour,kVA", lambda h, kw: f"{h},{kw}"), "no column of load"),
        (table("hour,weekday kW,weekend kW", lambda h, kw: f"{h},{kw},1"), "Several columns"),
        (table("kW", lambda h, kw: f"{kw}", enumerate(KW.repeat(2))), "hours or shorter steps"),
        (table("load", lambda h, kw: f"{kw * 100}"), "if it is kW"),
        (meter("date,kWh", KW, step="D"), "every 24 hours"),
        ("appliance,quantity,watts\nLamp,2,10", "not when they run"),
        ("appliance,quantity,hours\nLamp,2,10", "not their power"),
        ("appliance,watts,hours\nLamp,10,25", "line 2.*over 24 hours"),
        ("appliance,watts,hours\nLamp,,2\nFan,40,2", "line 2.*has no power"),
        ("appliance,qty,watts,hours\nLamp,,10,2\nFan,1,40,2", "line 2.*has no quantity"),
        ("appliance,watts,hours per week\nLamp,10,20", "must be hours a day"),
        ("appliance,watts,from,to\nLamp,10,dusk,dawn", "not a span of time"),
        ("appliance,watts,from,to,hours\nLamp,10,18,20,5", "over 2 hours"),
        ("appliance,power,hours\nPump,2 hp,3", "must be in W or kW"),
        ("appliance,power,hours\nPump,1.5,3", "could be in W or kW"),
        ("appliance,watts,from,to\nPC,100,8,5", "needs am and pm"),
        ("appliance,qty,watts,hours\nLamp,-1,10,2", "negative"),
    ],
)
def test_what_is_not_understood_is_refused(read, text, words):
    with pytest.raises(ug.UgsolarError, match=words):
        read(text)


@pytest.mark.parametrize("name", PRESETS)
def test_a_preset_is_its_list_and_varies_as_a_real_load(name):
    profile = read_preset(name)
    by_hand = sum(a.quantity * a.watts * a.hours * a.days_a_week / 7000 for a in profile.appliances)
    assert profile.daily_kwh == pytest.approx(by_hand) and "assumed" in profile.description
    days = pd.Series(profile.shares.sum(axis=1))
    assert days.mean() == pytest.approx(1) and 0.3 < days.std() < 0.55 and days.autocorr() > 0.3


def profiles_of(columns, **options):
    sites = pd.DataFrame({"lat": 2.5, "lon": 32.5, **columns})
    return ug.size(sites=sites, **OFFER, **options)["profile"].fillna("").str[-4:].tolist()


def test_levels_choose_presets():
    levels = ["HC II", "Health Centre III", "hc4", "Hospital"]
    assert profiles_of({"Facility type": levels}) == ["re-2", "re-3", "re-4", ""]
    assert profiles_of({"Level": ["II", "IV"], "Tier": [3, 3]}) == ["re-2", "re-4"]
    assert profiles_of({"name": ["Awach H/C IV", "Patiko HCIII"]}) == ["re-4", "re-3"]
    with pytest.warns(ug.UgsolarWarning, match="the level in the name is not"):
        assert profiles_of({"name": ["Awach HC II"], "level": ["HC IV"]}) == ["re-4"]


def test_other_sites_levels_and_the_users_choice_do_not():
    school = {"name": ["St Mary's"], "Nearest facility": ["HC III"], "Floor level": [2]}
    assert profiles_of(school, load=3) == ["even"]
    with pytest.warns(ug.UgsolarWarning, match="names no profile"):
        assert profiles_of({"Profile": ["Residential"]}, load=3) == ["even"]
    assert profiles_of({"level": ["HC II"]}, load=3, night_share=50) == ["even"]
    assert profiles_of({"level": ["HC II"]}, profile="school") == ["hool"]


def test_a_row_may_have_its_own_profile_and_load(tmp_path):
    (tmp_path / "mill.csv").write_text("appliance,watts,from,to\nMill,3000,9,11")
    (tmp_path / "sites.csv").write_text(
        "name,profile,load (kWh/day)\nGulu,pump,20\nLira,mill.csv,\nArua,HC II,4\nKumi,,"
    )
    rows = ug.size(sites=tmp_path / "sites.csv", profile="school")
    assert rows["profile"].tolist() == ["pump", "mill.csv", "health-centre-2", "school"]
    assert rows["load_kwh"].tolist() == pytest.approx([20, 6, 4, read_preset("school").daily_kwh])
    with pytest.raises(ug.UgsolarError, match="line 2: 'vilage' in 'profile' is not a profile"):
        profiles_of({"profile": ["school", "vilage"]})


def test_a_health_centre_keeps_its_autonomy_with_hours_of_its_own():
    sites = pd.DataFrame({"name": ["Gulu", "Lira"], "type": ["HC III", "Shop"]})
    days = ug.size(sites=sites, profile=KW.tolist())["autonomy_days"]
    assert days[0] == pytest.approx(2.4, rel=0.01) and days[1] < 1.5
