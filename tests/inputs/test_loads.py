"""A list's loads are read in the unit that they are written in, or refused."""

import random
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from conftest import write_tif

import ugsolar_gis as ug
from ugsolar_gis.inputs.places.gazetteer import bundled_gazetteer
from ugsolar_gis.inputs.places.loads import read_daily_loads
from ugsolar_gis.inputs.places.site_lists import read_site_list
from ugsolar_gis.inputs.tables.sheets import open_sheet
from ugsolar_gis.options.groups import TableFile

YEAR = 365.25


@pytest.fixture
def read(tmp_path):
    """The loads of a table whose lines are given after a name's column."""

    def loads(header, *cells, usual=None, chosen=None, units=None, title=""):
        lines = [f"name;{header}", *(f"Gulu;{cell}" for cell in cells)]
        if units:
            lines.insert(1, f";{units}")
        (tmp_path / "s.csv").write_text(title + "\n".join(lines), encoding="utf-8")
        sheet = open_sheet(tmp_path / "s.csv", TableFile(), places=True)
        return np.broadcast_to(read_daily_loads(sheet, chosen, usual), len(sheet.cells)).tolist()

    return loads


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Daily demand Year 3 (kWh/day)", 8),
        ("Daily demand, year 1 (kWh)", 8),
        ("Weekday load (kWh)", 8),
        ("Demand 2030 [kWh/d]", 8),
        ("Monthly average daily load (kWh/day)", 8),
        ("Peak day load (kWh)", 8),
        ("Household demand (kWh/day)", 8),
        ("Load per site (kWh per day)", 8),
        ("Load / kWh", 8),
        ("Energy (kWh d⁻¹)", 8),
        ("Load (kWh/24h)", 8),
        ("load_kwh_day_2025", 8),
        ("dailyload", 8),
        ("kWhPerDay", 8),
        ("Load (Wh/d)", 8000),
        ("Electricity use (MJ/day)", 28.8),
        ("Consumption (kWh/wk)", 56),
        ("30-day consumption (kWh)", 240),
        ("Consumption (kWh/mo)", 8 * YEAR / 12),
        ("Monthly consumption (units)", 8 * YEAR / 12),
        ("Consumption, kWh a month", 8 * YEAR / 12),
        ("Demand (kWh/quarter)", 8 * YEAR / 4),
        ("Demand (kWh/a)", 8 * YEAR),
        ("Demand kWh p.a.", 8 * YEAR),
        ("Annual consumption FY 2023/24 (kWh)", 8 * YEAR),
        ("Demand (MWh/yr)", 8 * YEAR / 1000),
        ("Consumption for two weeks (kWh)", 112),
        ("3-monthly consumption (kWh)", 8 * YEAR / 4),
        ("Dry season load (kWh/day)", 8),
        ("Demand with 20% growth (kWh/day)", 8),
        ("Solar system load (kWh/day)", 8),
        ("Need", "8 kWh/day"),
        ("Weekly load", "56000 Wh"),
    ],
)
def test_a_unit_is_read_whole(read, header, cell):
    assert read(header, cell) == pytest.approx([8])
    assert read(header, cell, chosen=header) == pytest.approx([8])


@pytest.mark.parametrize(
    ("header", "cell", "cause"),
    [
        ("Load (kWh/day/household)", 8, "per 'household'"),
        ("Daily load per bed (kWh)", 8, "per 'bed'"),
        ("load_kwh_hh_day", 8, "'hh' in its unit"),
        ("Load (kWh/m2/day)", 8, "per 'm'"),
        ("Load (kWh/m)", 8, "per 'm'"),
        ("Load (kWh/term)", 8, "per 'term'"),
        ("Hourly load (kWh)", 8, "'hourly'"),
        ("Load (kWh/h)", 8, "less than a day"),
        ("Half-yearly consumption (kWh)", 8, "'half'"),
        ("Demand ('000 kWh/yr)", 8, "'000'"),
        ("Demand (thousand kWh)", 8, "'thousand'"),
        ("Demand Year 1 (kWh)", 8, "all of 'year 1'"),
        ("Consumption March (kWh)", 8, "all of 'march'"),
        ("Annual daily load (kWh)", 8, "several periods"),
        ("Load (Ah/day)", 8, "a charge"),
        ("Demand (kVA)", 8, "a power"),
        ("Max demand", 8, "a power"),
        ("Load (therms)", 8, "'therms'"),
        ("Monthly bill (UGX)", 8, "money"),
        ("Load", "8 kW", "a power"),
        ("Load", "8-10", "not a known unit"),
        ("Load (kWh/day/bed)", "8 kWh/day", "per 'bed'"),
    ],
)
def test_any_other_unit_is_refused_with_its_cause(read, header, cell, cause):
    with pytest.raises(ug.UgsolarError, match=cause):
        read(header, cell, chosen=header)
    with pytest.raises(ug.UgsolarError):
        read(header, cell)
    assert read(header, cell, usual=3) == [3]


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Tariff (UGX/kWh)", 756),
        ("Load factor", 0.35),
        ("Demand growth (kWh/day)", 1),
        ("Diesel consumption (kWh/day)", 30),
        ("Load shedding hours", 4),
        ("Demand growth (%)", 5),
        ("Battery (kWh)", 20),
        ("Meter reading (kWh)", 51234),
        ("Night load (kWh)", 2),
        ("Water demand", 900),
        ("Patient load", 70),
        ("Demand", "High"),
        ("Load profile", "school"),
        ("Fridge kWh", 1),
    ],
)
def test_another_column_neither_overrides_the_load_nor_blocks_the_run(read, header, cell):
    assert read(header, cell, usual=3) == [3]
    assert read(f"{header};Load (kWh/day)", f"{cell};8") == [8]


def test_the_cell_outranks_a_units_row_which_outranks_the_header(read):
    with pytest.warns(ug.UgsolarWarning, match="different"):
        found = read("Load (MWh/yr)", "8000", "56 kWh/week", units="Wh/day")
    assert found == pytest.approx([8, 8])
    assert read("Load (kWh)", 56, units="per week") == [8]
    assert read("Load;Unit", "56;kWh/week", "8000;Wh/day") == [8, 8]
    assert read("Load", 8000, title="All loads in Wh a day\n") == [8]
    assert read("Load (kWh)", 56, title="Weekly consumption of clinics\n") == [8]
    assert read("Load (kWh/day)", 8, title="Annual demand survey\n") == [8]
    assert read("Load", 8, units="kW", usual=3) == [3]


def test_a_unit_outranks_a_word_and_the_clash_is_reported(read):
    with pytest.warns(ug.UgsolarWarning, match="read in kWh a day, but different periods"):
        assert read("Annual demand (kWh/day)", 8) == [8]


def test_an_unknown_word_may_be_the_missing_period(read):
    with pytest.warns(ug.UgsolarWarning, match="'mensual' is not understood"):
        read("Demand mensual (kWh)", 8)


@pytest.mark.parametrize(
    ("header", "cells", "loads"),
    [
        ("kWh", ["1.200", "2,5"], [1200, 2.5]),
        ("kWh", ["1,200", "2.5"], [1200, 2.5]),
        ("kWh", ["1,200", "2,5"], [1.2, 2.5]),
        ("kWh", ["1.200", "3"], [1.2, 3]),
        ("Wh", ["850.125", "1200.5"], [0.850125, 1.2005]),
        ("Wh", ["12.000", "1.200.000"], [12, 1200]),
    ],
)
def test_the_column_tells_thousands_from_decimals(read, header, cells, loads):
    assert read(header, *cells) == pytest.approx(loads)


def test_a_mark_that_could_be_either_is_refused(read):
    with pytest.raises(ug.UgsolarError, match="could be thousands"):
        read("Wh", "850.125")


def test_one_bad_cell_among_loads_is_named(read):
    with pytest.raises(ug.UgsolarError, match="line 3: '2 kW'"):
        read("Load", 8, "2 kW", usual=3)


ENERGIES = {"kWh": 1, "KWH": 1, "kW h": 1, "kilowatt-hours": 1, "Wh": 1e3, "MWh": 1e-3, "MJ": 3.6}
ENERGIES |= {"Ah": 1e3 / 12, "BTU": 3412, "'000 kWh": 1e-3, "kcal": 860, "GJ": 0.0036}
PERIODS = {"/day": 1, "/d": 1, " per day": 1, " a day": 1, " d-1": 1, "/wk": 7, "/2 weeks": 14}
PERIODS |= dict.fromkeys(("/mo", "/mth", " per month", " p.m.", "/m", " monthly"), YEAR / 12)
PERIODS |= dict.fromkeys(("/a", "/y", "/yr", " p.a.", " per annum", " yr-1", "/Jahr"), YEAR)
PERIODS |= {"/quarter": YEAR / 4, "/term": 91, "/h": 1 / 24, "/day/bed": 1 / 20, " per pupil": 0.01}
SUBJECTS = ("Load", "Demand", "Consumption", "Energy use", "Estimated clinic load", "OPD demand")
LABELS = ("", " Year 1", " 2025", " in month 3", " (Phase 2)", " weekday", " Q1", " March")


def test_one_load_in_any_wording_is_that_load_or_is_refused(read):
    choose, outcomes = random.Random(20).choice, []
    for _ in range(1500):
        energy, period = choose([*ENERGIES]), choose([*PERIODS])
        unit, value = energy + period, f"{8 * ENERGIES[energy] * PERIODS[period]:.6f}"
        header = choose(SUBJECTS) + choose(LABELS)
        arguments = choose(
            [
                ([f"{header} ({unit})", value], {}),
                ([f"{header}, {unit}", value], {}),
                ([f"{header} {unit}".replace(" ", "_"), value], {}),
                ([header, value], {"units": unit}),
                ([header, f"{value} {unit}"], {}),
            ]
        )
        if "'000" in arguments[0][1]:
            continue  # after a number, that is more of the number
        try:
            found = read(*arguments[0], **arguments[1])
        except ug.UgsolarError:
            outcomes.append("refused")
        else:
            assert found == pytest.approx([8], rel=1e-3), arguments
            outcomes.append("read")
    assert outcomes.count("read") > 500 and outcomes.count("refused") > 200


def sites_of(tmp_path, text):
    (tmp_path / "s.csv").write_text(text)
    sites, _ = read_site_list(tmp_path / "s.csv", TableFile(), None, (), bundled_gazetteer())
    return sites.places["name"].tolist()


@pytest.mark.parametrize(
    "total",
    ["Sub total,Arua,9", "Arua total,,9", "Total Arua,Arua,9", ",Arua Total,9", "Total:,,8", ",,9"],
)
def test_a_total_anywhere_is_no_site(tmp_path, total):
    text = f"name,district,load\nA,Arua,7\nB,Arua,2\n{total}\nC,Kumi,4\nGrand Total,,13"
    with pytest.warns(ug.UgsolarWarning, match="left out line 4 .*line 6"):
        assert sites_of(tmp_path, text) == ["A", "B", "C"]


@pytest.mark.parametrize(
    "row",
    [
        "Total Petrol Station,Arua,,,5",
        "Total Petrol Station,Arua,,,9",
        "Total Arua,Arua,,,5",
        "Total,Arua,3.02,30.91,9",
        "Total,Kumi,,,5",
        "Ring Road Total,Arua,,,5",
        "All Saints Clinic,Arua,,,9",
    ],
)
def test_a_site_may_be_called_total(tmp_path, row):
    text = f"name,district,lat,lon,load\nA,Arua,,,7\nB,Arua,,,2\n{row}"
    assert sites_of(tmp_path, text) == ["A", "B", row.split(",")[0]]


def test_a_total_that_sums_the_coordinates_too_is_no_site(tmp_path):
    text = "name,lat,lon,load\nA,1,32,7\nB,2,33,2\nTotal,3,65,9"
    assert sites_of(tmp_path, text) == ["A", "B"]


def test_the_command_says_which_column_it_read_in_which_unit(cli):
    Path("s.csv").write_text("Site,District,Tariff (UGX/kWh),Use (Wh/wk)\nA,Kumi,756,56000\n")
    done = cli("size", "--sites", "s.csv", "--pv", 3, "--battery", 9, "-o", "o.csv")
    assert pd.read_csv("o.csv")["load_kwh"].tolist() == [8]
    said = " ".join(done.stdout.split())
    assert "'Use (Wh/wk)' as the load, in Wh a week" in said and "Not used: 'Tariff" in said


def test_a_lists_region_chooses_the_equation_for_sizes_too():
    wet = np.arange(40) % 2
    lat, lon = np.random.default_rng(0).uniform((0, 31), (3, 34), (40, 2)).T
    table = pd.DataFrame({"region": np.where(wet, "Wet", "Dry"), "lat": lat, "lon": lon})
    rsh = np.linspace(0.2, 0.8, 40)
    fit = ug.fit(table.assign(rsh=rsh, kt=0.3 - 0.1 * wet + 0.5 * rsh), by="region")
    sites = table[:2].assign(lat=1, lon=32)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        yields = ug.size(sites=sites, model=fit, load=1, pv=1, battery=1)["yield_kwh"]
        expected = ug.point(sites=sites, model=fit, losses=20.2)["pv"] / 365
    assert yields.tolist() == pytest.approx(expected.tolist(), rel=0.03)
    assert yields[0] > 1.1 * yields[1]


def test_one_months_raster_cannot_size_a_system(cli):
    write_tif("ghi_july.tif", [[5.0, 5.1], [5.2, 5.3]], unit="kWh/m2/day")
    place = "--lat", 0.5, "--lon", 32.5
    done = cli("size", "--raster", "ghi_july.tif", *place, "--load", 5, code=2)
    assert "only part of the year" in done.stderr


def test_a_percentage_may_have_its_sign(cli):
    def sizes(night, losses):
        flags = "--night-share", night, "--losses", losses, "--format", "csv"
        return cli("size", "Kumi", "--load", 5, *flags).stdout

    assert sizes("43%", "12 %") == sizes("43", "12") != sizes("50", "12")
    assert "not a percentage" in cli("size", "Kumi", "--night-share", "half", code=2).stderr


def test_the_days_part_is_not_the_whole_days_load(read):
    with pytest.raises(ug.UgsolarError, match="whole load"):
        read("Day load (kWh);Night load (kWh)", "8;4")
    assert read("Day load (kWh);Night load (kWh)", "8;4", usual=12) == [12]
    assert read("Day use (kWh);Night use (kWh);Total (kWh/day)", "8;4;12") == [12]
    assert read("Load (kWh/day);Night load (kWh)", "12;4") == [12]


@pytest.mark.parametrize("other", ["Month", "Reporting period", "Billing days"])
def test_a_column_of_periods_casts_doubt_on_an_assumed_day(read, other):
    with pytest.warns(ug.UgsolarWarning, match=f"'{other}' suggests a longer one"):
        assert read(f"Consumption (kWh);{other}", "300;30") == [300]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert read(f"Consumption (kWh/day);{other}", "10;30") == [10]


@pytest.mark.parametrize(
    ("header", "cells"), [("Load", ["300 kWh/month", "450"]), ("Load;Unit", ["300;kWh/mo", "450;"])]
)
def test_a_row_without_a_period_among_monthly_ones_is_refused(read, header, cells):
    with pytest.raises(ug.UgsolarError, match=r"line 3.*kWh a month"):
        read(header, *cells)


def test_columns_that_agree_are_one_load(read):
    assert read("load_kwh;Load (Wh/day)", "12;12000", "3;3000") == [12, 3]
    with pytest.raises(ug.UgsolarError, match="Several columns"):
        read("load_kwh;Load (Wh/day)", "12;12000", "3;4000")


@pytest.mark.parametrize("total", [",Gulu,22", "Gulu,,22"])
def test_a_sum_without_a_label_is_no_site(tmp_path, total):
    text = f"Facility,District,Load\nA,Gulu,10\nB,Gulu,12\n{total}\nC,Lira,5\nD,Lira,5\n,Lira,5"
    assert sites_of(tmp_path, text)[:4] == [*"ABCD"] and len(sites_of(tmp_path, text)) == 5
