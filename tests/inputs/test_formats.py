"""The field's own table formats, with no flags."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pvlib
import pytest

import ugsolar_gis as ug
from ugsolar_gis.inputs.tables.standard_columns import read_table
from ugsolar_gis.options.groups import TableFile

TIMES = pd.date_range("2021-03-01", periods=48, freq="1h")
WATTS = np.tile([0] * 7 + [200, 500, 700, 800, 800, 800, 800, 700, 500, 200] + [0] * 7, 2)  # 6 kWh
PVGIS = "Latitude (decimal degrees):\t1.700\nLongitude (decimal degrees):\t33.600\n"
PVGIS_END = "\n\nG(i): Global irradiance on the inclined plane (W/m2)\n\nPVGIS (c) European Union\n"
METEO = "latitude,longitude,elevation,utc_offset_seconds,timezone\n1.7,33.6,1100,0,GMT\n\n"
LOCATION = {"location": {"latitude": 1.7, "longitude": 33.6}}


def rows(layout):
    hour = pd.Timedelta("1h")
    lines = (
        layout.format(t=t, end=t + hour, w=w, h=t.hour + 1)
        for t, w in zip(TIMES, WATTS, strict=True)
    )
    return "\n".join(lines)


FILES = {
    "pvgis_hourly.csv": f"{PVGIS}\n\nSlope: 0 deg. \nAzimuth: 0 deg. \ntime,G(i),H_sun,T2m\n"
    + rows("{t:%Y%m%d:%H}10,{w},0,25")
    + PVGIS_END,
    "pvgis_parts.csv": f"{PVGIS}Slope: 0 deg.\ntime,Gb(i),Gd(i),Gr(i)\n"
    + rows("{t:%Y%m%d:%H}10,0,{w},0"),
    "pvgis_monthly.csv": f"{PVGIS}\n\nyear\t\tmonth\t\tH(h)_m\t\tH(i_opt)_m\n"
    "2020\t\tFeb\t\t174\t\t190\n2020\t\tMar\t\t186\t\t190\n\nH(h)_m: Irradiation (kWh/m2/mo)\n",
    "pvgis.json": json.dumps(
        {
            "inputs": LOCATION,
            "outputs": {"monthly": [{"year": 2021, "month": m, "H(h)_m": 186} for m in (1, 3)]},
        }
    ),
    "cams.csv": "# Latitude (positive North, ISO 19115): 1.7\n"
    "# Longitude (positive East, ISO 19115): 33.6\n# Observation period;TOA;Clear sky GHI;GHI\n"
    + rows("{t:%Y-%m-%dT%H:%M:%S}.0/{end:%Y-%m-%dT%H:%M:%S}.0;1300;1000;{w}"),
    "nsrdb.csv": "Source,Latitude,Longitude,Time Zone\nNSRDB,1.7,33.6,3\n"
    "Year,Month,Day,Hour,Minute,Clearsky GHI,GHI\n" + rows("{t:%Y,%m,%d,%H},30,999,{w}"),
    "site.epw": "LOCATION,Site,-,UGA,made,0,1.7,33.6,3,1100\n"
    + "COMMENTS\n" * 6
    + "DATA PERIODS\n"
    + rows("{t:%Y,%m,%d},{h},0,?,25,15,60,89000,0,0,350,{w}" + ",0" * 21),
    "meteo_hourly.csv": f"{METEO}time,direct_radiation (W/m²),shortwave_radiation (W/m²)\n"
    + rows("{t:%Y-%m-%dT%H:%M},1,{w}"),
    "meteo_both.csv": f"{METEO}time,temperature_2m (°C)\n{rows('{t:%Y-%m-%dT%H:%M},25')}\n\n"
    "time,shortwave_radiation_sum (MJ/m²)\n2021-03-01,21.6\n2021-03-02,21.6\n",
    "meteo.json": json.dumps(
        {
            **LOCATION["location"],
            "utc_offset_seconds": 0,
            "daily_units": {"time": "iso8601", "shortwave_radiation_sum": "MJ/m²"},
            "daily": {"time": ["2021-03-01", "2021-03-02"], "shortwave_radiation_sum": [21.6] * 2},
        }
    ),
    "era5.csv": "valid_time,ssrd,latitude,longitude\n"
    + "\n".join(f"{t},{3600 * w},1.7,33.6" for t, w in zip(TIMES, WATTS, strict=True)),
}


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_place_and_unit_come_from_the_file(tmp_path, name, newline):
    (tmp_path / name).write_text(FILES[name], encoding="utf-8", newline=newline)
    pairs = ug.validate(tmp_path / name, "calibrated").pairs
    assert pairs[["lat", "lon", "observed"]].to_numpy() == pytest.approx(
        np.array([[1.7, 33.6, 6]] * 2)
    )


@pytest.mark.parametrize("name", ["pvgis_hourly.csv", "cams.csv", "nsrdb.csv", "meteo_hourly.csv"])
def test_an_empty_line_among_the_rows_does_not_end_them(tmp_path, name):
    lines = FILES[name].split("\n")
    (tmp_path / name).write_text("\n".join([*lines[:20], "", *lines[20:]]), encoding="utf-8")
    assert read_table(tmp_path / name, TableFile())["ghi"].tolist() == pytest.approx([6, 6])


def test_a_campbell_logger(tmp_path):
    def read(*lines):
        (tmp_path / "t.dat").write_text("\n".join(['"TOA5","Site","CR1000"', *lines]))
        return read_table(tmp_path / "t.dat", TableFile())

    header = '"TIMESTAMP","SlrW_Max","NetRad_Avg","SlrW_Avg"', '"TS","W/m^2","W/m^2","W/m^2"'
    hours = read(*header, '"","Max","Avg","Avg"', rows('"{end}",1200,50,{w}'))
    assert hours["ghi"].tolist() == pytest.approx([6, 6])
    # A day's total is stamped at the midnight that ends it.
    days = read('"TIMESTAMP","SlrMJ_Tot"', '"TS","MJ/m^2"', '"","Tot"', '"2021-03-01 00:00:00",18')
    assert days[["month", "day", "ghi"]].iloc[0].tolist() == pytest.approx([2, 59, 5])


def test_pvgis_on_a_slope_is_not_ghi(tmp_path):
    (tmp_path / "t.csv").write_text(FILES["pvgis_hourly.csv"].replace("Slope: 0", "Slope: 30"))
    with pytest.raises(ug.UgsolarError, match="tilted"):
        ug.validate(tmp_path / "t.csv")


@pytest.mark.parametrize(
    ("name", "reader", "outages"),
    [
        ("amsterdam.epw", "read_epw", 0),
        ("nsrdb_30min.csv", "read_nsrdb_psm4", 0),
        ("pvgis_tmy.csv", "read_pvgis_tmy", 10),  # days with zeros between bright hours
    ],
)
def test_real_files_give_pvlibs_days(shared, name, reader, outages):
    ours = read_table(shared / "series" / name, TableFile())
    data, _ = getattr(pvlib.iotools, reader)(shared / "series" / name)
    days = data["ghi"].to_numpy().reshape(365, -1).mean(axis=1) * 0.024
    known = ours["ghi"].notna()
    assert ours["ghi"][known].tolist() == pytest.approx(days[known]) and (~known).sum() == outages


def test_real_cams_months(shared):
    path = shared / "series/cams_radiation_monthly.csv"
    data, about = pvlib.iotools.read_cams(path)
    ours = read_table(path, TableFile())
    assert ours["ghi"].tolist() == pytest.approx((data["ghi"] * 0.024).tolist())
    assert (ours["lat"][0], ours["month"].tolist()) == (about["latitude"], [1, 2, 3, 4])


def test_a_real_tmy3_file():
    path = Path(pvlib.__file__).parent / "data" / "723170TYA.CSV"
    days = pd.read_csv(path, skiprows=1).groupby("Date (MM/DD/YYYY)", sort=False)["GHI (W/m^2)"]
    assert read_table(path, TableFile())["ghi"].tolist() == pytest.approx(
        (days.sum() / 1000).tolist()
    )
