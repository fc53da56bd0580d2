"""Read a record's hours, or shorter steps: its irradiance, air temperature and own PV output."""

import re
from collections import Counter
from collections.abc import Mapping

import numpy as np
import pandas as pd

from ugsolar_gis.errors import UgsolarError, match_name
from ugsolar_gis.feedback import report_use, warn
from ugsolar_gis.inputs.quantities import GHI
from ugsolar_gis.inputs.tables.columns import Column, column_of, pick_columns, several_columns_error
from ugsolar_gis.inputs.tables.dates import TIME_ROLES, read_stamps
from ugsolar_gis.inputs.tables.layout import Sheet
from ugsolar_gis.inputs.tables.measures import (
    TimedRows,
    irradiation_rates,
    no_whole_day_error,
    timed_rows,
    to_celsius,
    values_without_fills,
)
from ugsolar_gis.inputs.time import means
from ugsolar_gis.inputs.time.intervals import times_of
from ugsolar_gis.inputs.weather.recorded_weather import RecordedSteps
from ugsolar_gis.options.groups import TableFile

# Each role's headers, without spaces, signs or a unit.
_HEADERS = {
    "dni": r"dni|bni|gbn|(direct|beam)normal(irradiance|irradiation|radiation)?|allskysfcswdni",
    "dhi": r"dhi|dif|gdh|diffuse(horizontal)?(irradiance|irradiation|radiation)?|allskysfcswdiff",
    "air_temperature": r"(air|ambient)?temp(erature)?(air|2m)?|t2m|tair|tamb|tdry",
    "pv": r"pv(output|power|yield)?",
}
HOURLY_ROLES = tuple(_HEADERS)
_PARTS_OF_GHI = {"dhi": "the diffuse light", "dni": "the beam"}
_UNIT_AT_THE_END = r"(k?wh?(m2|kwp)|degc|c)?"
_FROM_BRACKET_ON = re.compile(r"[(\[](?![nh]\)).*")  # but PVGIS's (n) and (h) are no units
_OUTPUT_UNIT = re.compile(r"(?<![a-z])(?P<kilo>k[ _]?)?w[ _]?(?P<hour>h)?(?![a-z])")  # W to kWh
_FAHRENHEIT = re.compile(r"(?i)[°( _]f\b|fahr")

_WATTS_IN_KWH_A_DAY = 1000 / 24
_LONGEST_STEP = 1.001  # hours
_PEAK_QUANTILE = 0.999  # a record's best hour, without its odd spikes
_LOWEST_PEAK_OUTPUT, _HIGHEST_PEAK_OUTPUT = 0.3, 1.3  # kW/kWp
_LOWEST_PEAK_GHI, _HIGHEST_PEAK_GHI = 750, 1400  # W/m²
_COLDEST_AIR, _HOTTEST_AIR = -70, 60  # °C
_LOWEST_KELVIN = 200
_MOST_IMPOSSIBLE = 0.05  # of the temperatures


def read_steps(
    sheet: Sheet, places: pd.DataFrame, options: TableFile, chosen: Mapping[str, str]
) -> RecordedSteps | None:
    """Read a record's steps. None if they are longer than an hour, or hold no light."""
    columns = pick_columns(sheet, options.column or {}, {"ghi", *TIME_ROLES})
    columns |= _pick_hourly_columns(sheet, chosen)
    light_columns = [columns[role] for role in ("ghi", "pv") if role in columns]
    if not light_columns:
        return None
    stamps = read_stamps(sheet, columns, options)
    if stamps["hour"].nunique() < 2:
        return None
    rows = timed_rows(places, stamps, light_columns)
    step_hours = 24 * float(rows.steps["days"].median())
    if step_hours > _LONGEST_STEP:
        return None

    table = pd.DataFrame({"time": times_of(rows.steps).to_numpy()})
    if "ghi" in columns:
        table = table.assign(**_read_irradiance(columns, rows, options.unit))
    if "pv" in columns:
        table["pv"] = _read_pv_output(columns["pv"], rows, sheet.facts.kwp, step_hours)
    if "air_temperature" in columns:
        table["air_temperature"] = _read_air_temperature(columns["air_temperature"], rows)
    table = table.dropna(subset="time").dropna(axis=1, how="all")
    if "ghi" not in table and "pv" not in table:
        raise no_whole_day_error(light_columns[0])
    return RecordedSteps(table, step_hours, sheet.facts.utc_offset, sheet.facts.losses)


def _pick_hourly_columns(sheet: Sheet, chosen: Mapping[str, str]) -> dict[str, Column]:
    """Pick the column for each of ``HOURLY_ROLES`` that the sheet has, unless one is ``chosen``."""
    headers = {}
    if sheet.facts.kwp is not None and "P" in sheet.cells:  # PVGIS's name for the output
        headers["pv"] = "P"
    for role, spellings in _HEADERS.items():
        if role in chosen:
            headers[role] = match_name(chosen[role], sheet.cells, f"column of {sheet.name}")
            continue
        pattern = re.compile(f"({spellings}){_UNIT_AT_THE_END}")
        matching = [header for header in sheet.cells if pattern.fullmatch(_bare_header(header))]
        if len(matching) > 1:
            raise several_columns_error(sheet, role, matching)
        if matching:
            headers[role] = matching[0]
    return {role: column_of(sheet, header) for role, header in headers.items()}


def _bare_header(header: str) -> str:
    """Reduce a header to its letters and digits, without any unit in brackets."""
    return re.sub(r"[^a-z0-9]", "", _FROM_BRACKET_ON.sub("", header.lower()))


def _values_by_step(column: Column, rows: TimedRows, gaps: means.Gaps) -> tuple[np.ndarray, str]:
    """Read a column's number for each step, and its unit."""
    values, unit = values_without_fills(column, rows.first_copies, gaps)
    return values[rows.steps["position"]], unit


def _read_irradiance(
    columns: dict[str, Column], rows: TimedRows, given_unit: str | None
) -> dict[str, np.ndarray]:
    """Read GHI in W/m², and take any beam and diffuse to be in the same unit as it."""
    gaps: means.Gaps = Counter()
    column = columns["ghi"]
    stored, stated_unit = _values_by_step(column, rows, gaps)
    if not (stored > 0).any():
        return {}
    unit = given_unit or stated_unit
    if not unit and _LOWEST_PEAK_GHI <= _peak_of(stored) <= _HIGHEST_PEAK_GHI:
        unit = "W/m2"
        if "dni" not in columns or "dhi" not in columns:
            warn(f"{column.label} states no unit. Its peak fits W/m2.")
    watts = _WATTS_IN_KWH_A_DAY * irradiation_rates(column, rows.steps, stored, unit)
    report_use(column.source, column.header, GHI, unit or None)
    irradiance = {"ghi": _only_whole_days(watts, "light", column, rows.steps, gaps)}
    for role, meaning in _PARTS_OF_GHI.items():
        if role in columns:
            stored_part, _ = _values_by_step(columns[role], rows, Counter())
            irradiance[role] = stored_part.clip(0) * np.nansum(watts) / np.nansum(stored)
            report_use(column.source, columns[role].header, meaning)
    return irradiance


def _peak_of(values: np.ndarray) -> float:
    return float(np.nanquantile(values, _PEAK_QUANTILE)) if (values > 0).any() else 0


def _read_pv_output(
    column: Column, rows: TimedRows, kwp: float | None, step_hours: float
) -> np.ndarray:
    """Read a PV system's output as kW/kWp. Watts, and energy in a step, must say so.

    ``kwp`` is the system's size, where the file states it; its output is then in watts.
    """
    gaps: means.Gaps = Counter()
    output, _ = _values_by_step(column, rows, gaps)
    unit = _OUTPUT_UNIT.search(column.header.lower())
    system_kwp = kwp or 1
    is_watts = kwp is not None or (unit is not None and not unit["kilo"])
    if is_watts:
        output = output / 1000 / system_kwp
    if unit is not None and unit["hour"]:
        output = output / step_hours
    peak = _peak_of(output)
    if not _LOWEST_PEAK_OUTPUT <= peak <= _HIGHEST_PEAK_OUTPUT:
        raise UgsolarError(
            f"{column.label} peaks at {peak:.3g} kW, so it is not the output of 1 kWp. Divide it "
            "by the array's size, and head it 'pv (kW/kWp)' or 'pv (W/kWp)'."
        )
    if unit is not None and kwp is None and "kwp" not in column.header.lower():
        warn(f"'{column.header}' is taken as the output of 1 kWp. If not, divide it by the kWp.")
    power_unit = "W" if is_watts else "kW"
    report_use(
        column.source, column.header, "the PV output", f"{power_unit} from {system_kwp:g} kWp"
    )

    output = np.where(output > 2 * _HIGHEST_PEAK_OUTPUT, np.nan, output).clip(0)
    is_outage = _is_in_day_without_output(output, rows.steps)
    gaps[means.OUTAGES] += int(is_outage.sum())
    watts = 1000 * np.where(is_outage, np.nan, output)
    # Like sunshine, and unlike irradiance, it may rightly be zero for some hours of a dull day.
    return _only_whole_days(watts, "sunshine", column, rows.steps, gaps) / 1000


def _is_in_day_without_output(output: np.ndarray, steps: pd.DataFrame) -> np.ndarray:
    """Mark the steps of each day that has several, and nothing in any of them."""
    day_of_step = means.group_into_days(steps).of_step
    daily_sums = np.bincount(day_of_step, np.nan_to_num(output))
    step_counts = np.bincount(day_of_step)
    is_dead_day = (daily_sums == 0) & (step_counts > 1)
    return is_dead_day[day_of_step]


def _only_whole_days(
    watts: np.ndarray, kind: means.Kind, column: Column, steps: pd.DataFrame, gaps: means.Gaps
) -> np.ndarray:
    """Blank out the days that lack some daylight, through gaps or outages."""
    days = means.group_into_days(steps)
    daily_means = means.average_by_day(steps, watts / _WATTS_IN_KWH_A_DAY, kind, gaps)
    whole_days = days.of_step[days.first_steps][~np.isnan(daily_means)]
    means.warn_of_gaps(gaps, column.label)
    return np.where(np.isin(days.of_step, whole_days), watts.clip(0), np.nan)


def _read_air_temperature(column: Column, rows: TimedRows) -> np.ndarray:
    """Read the air's temperature in °C. It is all NaN if the column holds something else."""
    stored, _ = _values_by_step(column, rows, Counter())
    if pd.Series(stored).median() > _LOWEST_KELVIN:
        unit, celsius = "K", to_celsius(stored, "k")
    elif _FAHRENHEIT.search(column.header):
        unit, celsius = "°F", to_celsius(stored, "f")
    else:
        unit, celsius = "°C", stored
    is_impossible = (celsius < _COLDEST_AIR) | (celsius > _HOTTEST_AIR)
    is_known = ~np.isnan(celsius)
    if is_known.any() and is_impossible[is_known].mean() > _MOST_IMPOSSIBLE:
        warn(f"{column.label} is no air temperature in °C, and is not used.")
        return np.full(len(celsius), np.nan)
    report_use(column.source, column.header, "the air temperature", unit)
    return np.where(is_impossible, np.nan, celsius)
