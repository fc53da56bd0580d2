import json

import numpy as np
import pandas as pd
import pytest

import ugsolar_gis as ug
from ugsolar_gis import limits
from ugsolar_gis.inputs.tables import standard_columns as tables
from ugsolar_gis.options.groups import Station, TableFile


def read_table(source, lat=None, lon=None, **options):
    return tables.read_table(source, TableFile(**options), Station(lat=lat, lon=lon))


CLEAN = """station,date,lat,lon,sunshine_h,ghi_mj_m2
Gulú,2020-01-15,2.75,32.25,8.5,21.6
Kisoro,2020-03-02,-1.25,29.7,6,18
"""
EXPECTED = {
    "name": ["Gulú", "Kisoro"],
    "lat": [2.75, -1.25],
    "lon": [32.25, 29.7],
    "year": [2020, 2020],
    "month": [1, 3],
    "day": [15, 62],
    "sunshine_h": [8.5, 6],
    "ghi": [6, 5],
}


@pytest.fixture
def read(tmp_path):
    def run(content, name="t.csv", **options):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_table(tmp_path / name, **options)

    return run


def check(table):
    for column, values in EXPECTED.items():
        assert table[column].tolist() == pytest.approx(values), column


def dated(first, second):
    return CLEAN.replace("2020-01-15", first).replace("2020-03-02", second)


SAME = {
    "clean": CLEAN,
    "bom": CLEAN.encode("utf-8-sig"),
    "unicode text": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "cp1252": CLEAN.encode("cp1252"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "sep line": "sep=|\n" + CLEAN.replace(",", "|"),
    "spaces": CLEAN.replace(",", "   "),
    "title and total": f"Report,,\nLatitude: below\n\n{CLEAN},,,,,\nTotal,,1.5,62,14.5,39.6\n",
    "aliases": CLEAN.replace(
        "station,date,lat,lon,sunshine_h,ghi_mj_m2",
        "Site Name,DATE,Latitude (°N),Long,Sun hours,Global radiation [MJ/m²/day]",
    ),
    "units row": CLEAN.replace("_h,ghi_mj_m2\n", ",ghi\n,,deg,deg,h,MJ/m2\n"),
    "thousands": CLEAN.replace("mj", "wh").replace("21.6", '"6,000"').replace(",18", ',"5,000"'),
    "clock": CLEAN.replace("8.5", "8:30"),
    "look-alikes": CLEAN.replace("\n", ",7\n").replace(",7\n", ",lat_min\n", 1),
    "dms": CLEAN.replace("2.75", "2°45'N").replace("-1.25", "1°15'S"),
    "day first": dated("15/01/2020", "02/03/2020"),
    "month first": dated("1/15/2020 12:00 AM", "3/2/2020 12:00 AM"),
    "month names": dated("15-Jan-20", '"March 2nd, 2020"'),
    "compact": dated("20200115", "20200302"),
    "serial": dated("43845", "43892"),
    "three columns": dated("2020,1,15", "2020,Mar,2").replace("date", "YEAR,MO,DY"),
    "day of year": dated("2020,15", "2020,62").replace("date", "YEAR,DOY"),
}


@pytest.mark.parametrize("name", SAME)
def test_an_ordinary_file_reads_as_the_clean_one(read, name):
    check(read(SAME[name]))


def test_a_workbook_with_a_notes_sheet(read, tmp_path):
    read(CLEAN)
    with pd.ExcelWriter(tmp_path / "t.xlsx") as book:
        pd.DataFrame({"About": ["Measured daily"]}).to_excel(book, sheet_name="Notes", index=False)
        pd.read_csv(tmp_path / "t.csv", parse_dates=["date"]).to_excel(
            book, sheet_name="Data", startrow=2, index=False
        )
    check(read_table(tmp_path / "t.xlsx"))


@pytest.mark.parametrize(
    ("content", "words", "remedy"),
    [
        (dated("15/01/2020", "02/03/2020").replace("15/", "05/"), "`date_order=", None),
        (CLEAN.replace("_mj_m2", ""), "states no unit", {"unit": "MJ/m2/day"}),
        (CLEAN.replace("mj", "kwh"), "not plausible", {"unit": "MJ/m2/day"}),
        (
            CLEAN.replace("station", "Станция,station")
            .replace("\nG", "\nя,G")
            .replace("\nK", "\nя,K")
            .replace("ú", "u")
            .encode("cp1251"),
            "`encoding=",
            None,
        ),
        (CLEAN.replace("8.5", "about 8"), "line 2: 'about 8'", None),
        (CLEAN.replace("8.5", "8,5"), "line 2: 7 values", None),
        (CLEAN.replace("2.75", "304000"), "for metres give `crs`", None),
        (CLEAN.replace("2.75", "32°15'E"), "swapped", None),
        (dated("2020-02-30", "2020-03-02"), "not a date", None),
        (
            CLEAN.replace("sunshine_h", "radiation"),
            "several columns for ghi",
            {"column": {"sunshine_h": "radiation"}},
        ),
        (CLEAN.splitlines()[0], "no rows", None),
    ],
)
def test_what_is_unclear_is_refused_and_the_advice_works(read, content, words, remedy):
    with pytest.raises(ug.UgsolarError, match=words):
        read(content)
    if remedy:
        check(read(content, **remedy))


def test_gaps_and_negative_sunshine_are_dropped_with_a_count(read, tmp_path):
    hours = ["-3", "", "n/a", "-999", "#DIV/0!", *map(str, range(3, 10))]
    read("month,sunshine,kt\n" + "".join(f"{m},{h},{m / 20}\n" for m, h in enumerate(hours, 1)))
    fit = ug.fit(tmp_path / "t.csv", lat=1)
    assert fit.metrics["n"] == 7
    assert "dropped 1 negative" in fit.warnings[1] and "dropped 5 row(s)" in fit.warnings[2]
    assert "1 fill value" in fit.warnings[0]


def test_months_across_columns(read):
    months = "Jan,Feb,Mar,Apr,May,June,July,Aug,Sept,Oct,Nov,Dec,Annual"
    values = ",".join(str(5 + m / 10) for m in range(13))
    table = read(
        f"Station,Element,{months}\nA,Sunshine (h),{values}\nA,GHI (kWh/m2/day),{values}\n"
    )
    assert table["month"].tolist() == list(range(1, 13))
    assert (
        table["ghi"].tolist()
        == table["sunshine_h"].tolist()
        == pytest.approx(5 + np.arange(12) / 10)
    )
    titled = read(f"Mean sunshine (hours)\nYear,{months}\n2020,{values}\n")
    assert titled["sunshine_h"].tolist() == table["sunshine_h"].tolist()


@pytest.mark.parametrize(
    ("unit", "minutes", "value"), [("W/m2", 30, 250), ("Wh/m2", 60, 250), ("MJ/m2", 30, 0.45)]
)
def test_only_complete_days_of_a_logger_count(read, unit, minutes, value):
    times = pd.date_range("2020-01-01", "2020-01-02 11:00", freq=f"{minutes}min")
    table = read(f"timestamp,GHI ({unit})\n" + "".join(f"{t},{value}\n" for t in times))
    assert table["ghi"].tolist() == pytest.approx([6, np.nan], nan_ok=True)


def test_climwat_south_of_the_equator(read):
    table = read(
        '"Location 1","KABALE",1869,1.25,"S.L.",29.98," 01"\n' + "24 10 80 100 5 18 3\n" * 12,
        "k.pen",
    )
    assert table.iloc[11][
        ["lat", "lon", "month", "sunshine_h", "ghi", "rh"]
    ].tolist() == pytest.approx([-1.25, 29.98, 12, 5, 5, 0.8])


def test_power_json_uses_its_own_unit_and_fill_and_skips_month_13(read):
    series = {"202001": 18.0, "202002": -888, "202013": 19.0}
    document = {
        "geometry": {"coordinates": [32.5, 0.3, 1200]},
        "properties": {"parameter": {"ALLSKY_SFC_SW_DWN": series, "T2M_MAX": series}},
        "header": {"fill_value": -888},
        "parameters": {"ALLSKY_SFC_SW_DWN": {"units": "MJ/m^2/day"}, "T2M_MAX": {"units": "C"}},
    }
    table = read(json.dumps(document), "p.json")
    assert table["ghi"].tolist() == pytest.approx([5, np.nan], nan_ok=True)
    assert table["lat"].tolist() == [0.3, 0.3] and "tmax" not in table


def test_sites_keep_their_order_and_swapped_ones_are_noticed(read, tmp_path):
    read("name,y,x\nB,2.25,32.9\nfar,-6,39\nA,0.32,32.58\n")
    rows = ug.point(sites=tmp_path / "t.csv")
    assert rows["district"].tolist() == ["Lira", "", "Kampala"] and rows["ghi"].isna().tolist() == [
        False,
        True,
        False,
    ]
    read("name,lat,lon\nB,2.25,32.9\nA,32.58,0.32\n")
    with pytest.warns(ug.UgsolarWarning, match=r"line 3 .* swapped"):
        assert ug.point(sites=tmp_path / "t.csv")["ghi"].isna().tolist() == [False, True]
    read("name,lat,lon\nA,32.58,0.32\n")
    with pytest.raises(ug.UgsolarError, match=r"line 2 .* swapped"):
        ug.point(sites=tmp_path / "t.csv")


def test_the_limit_on_rows(read, monkeypatch):
    monkeypatch.setattr(limits, "TABLE_ROWS", 2)
    with pytest.raises(ug.UgsolarError, match="Too many rows"):
        read(CLEAN)


@pytest.mark.parametrize(
    ("name", "column", "rows", "first"),
    [
        ("stations/daily_KP_SUN_ALL.csv", "sunshine_h", 11_110, 10.7),
        ("stations/climwat_format_srinagar.pen", "ghi", 12, 5.98 / 3.6),
        ("power/point_daily_RE.json", "ghi", 3, 3.5455),
        ("power/point_daily_AG_1day.csv", "tmax", 1, -22.7),
        ("power/point_daily_RE_25yr.csv", "lat", 9132, 32.9348),
        ("power/point_climatology_RE_custom_period.csv", "ghi", 12, 1.9666),
        ("power/regional_monthly_RE_ghi.csv", "ghi", 1728, 4.6274),
        ("power/regional_monthly_2023api.nc", "lat", 192, 37.25),
    ],
)
def test_real_tables(shared, name, column, rows, first):
    table = read_table(shared / name)
    assert (len(table), table[column][0]) == (rows, pytest.approx(first))


def test_real_hourly_and_climwat_files(shared):
    assert read_table(shared / "stations/power_hourly_kampala_2025.csv")[
        "ghi"
    ].mean() == pytest.approx(5.15, abs=0.005)
    fit = ug.fit(shared / "stations/climwat_format_srinagar.pen")
    assert list(fit.coefficients.values()) == pytest.approx([0.25, 0.5], abs=0.01)
    assert "not measured" in fit.warnings[0]


@pytest.mark.parametrize(
    ("name", "words"),
    [("error_422_bbox.json", "2 degree range"), ("point_monthly_RE.json", "no column for ghi"),
     ("point_daily_RE_1983_solar_dropped.json", "no column for ghi")],
)  # fmt: skip
def test_real_responses_without_irradiation_are_refused(shared, name, words):
    with pytest.raises(ug.UgsolarError, match=words):
        ug.validate(shared / "power" / name)
