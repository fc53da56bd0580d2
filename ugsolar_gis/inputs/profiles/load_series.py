"""Read a load's own hours: one day of them, or a metered series in steps of an hour or less."""

from functools import partial

import numpy as np
import pandas as pd

from ugsolar_gis import limits
from ugsolar_gis.errors import UgsolarError, join_briefly, match_name, option_with_value
from ugsolar_gis.feedback import report_use, warn
from ugsolar_gis.inputs import values
from ugsolar_gis.inputs.number_marks import find_thousands_mark
from ugsolar_gis.inputs.profiles import meters
from ugsolar_gis.inputs.profiles.profile import Profile, profile_of_power
from ugsolar_gis.inputs.profiles.profile_sheet import words_of_header
from ugsolar_gis.inputs.profiles.series_times import Times, read_times
from ugsolar_gis.inputs.tables.columns import Column, column_of
from ugsolar_gis.inputs.tables.layout import Sheet
from ugsolar_gis.options.groups import TableFile

_KW_IN = {"W": 0.001, "kW": 1, "MW": 1000}
_KWH_IN = {"Wh": 0.001, "kWh": 1, "MWh": 1000}
_SHARES = "shares"
_UNIT_OF_WORD = {
    **{unit.lower(): unit for unit in (*_KW_IN, *_KWH_IN)},
    **dict.fromkeys(("%", "percent", "pct", "share", "fraction", "pu", "shape", "weight"), _SHARES),
}
_OF_LOADS = {"load", "demand", "consumption", "power", "energy", "usage", *_UNIT_OF_WORD}
_OF_THE_WHOLE = {"total", "sum", "avg", "average", "mean"}
_NOT_LOADS = {
    *("pv", "solar", "generation", "yield", "battery", "soc", "export", "ghi", "irradiance"),
    *("v", "volt", "volts", "voltage", "a", "amp", "amps", "current", "va", "kva", "kvar", "kvarh"),
    *("temperature", "temp", "factor", "price", "cost", "tariff", "hz", "kwp", "m"),
}
# A usual site's day, in kWh: narrow enough that watts and kilowatts cannot both fit.
_LEAST_DAILY_KWH, _MOST_DAILY_KWH = 2, 500
_SUMS_OF_SHARES = (1, 24, 100)  # a day of fractions, of ratios to the mean, or of percentages
_LONGEST_STEP = 1.01  # hours
_BRIDGED_HOURS = 2
_LEAST_NUMERIC = 0.3  # the share of a column's cells that must be numbers for it to be a load


def read_series(sheet: Sheet, header: str | None, options: TableFile, *, scaled: bool) -> Profile:
    """Read a profile from hours of load. One that is ``scaled`` to a given load needs no unit."""
    sheet = _without_closing_midnight(_with_hours_down(sheet))
    times = read_times(sheet, options)
    column = _pick_load_column(sheet, times, header)
    amounts, unit = _read_amounts(column, sheet.title)
    order = np.argsort(times.hours, kind="stable")
    days, peak = _days_and_peak(times.hours[order], amounts[order], unit, column)

    if unit is None and not scaled:
        daily_sum = float(days.to_numpy().sum()) / len(days)
        unit = _unit_that_fits(daily_sum, column)
    report_use(sheet.name, column.header, "the hours of load", unit)
    span = "the 24 hours" if len(days) == 1 else f"the {len(days):,} days"
    description = f"{span} of {sheet.name}"
    if unit is None or unit == _SHARES:
        profile = profile_of_power(sheet.name, days.to_numpy(), peak, description)
        profile = profile._replace(daily_kwh=None)
    else:
        to_kw = (_KW_IN | _KWH_IN)[unit]
        profile = profile_of_power(sheet.name, to_kw * days.to_numpy(), to_kw * peak, description)
    return profile._replace(days_of_year=_days_of_year(days, times.first_day, sheet.name))


def _days_and_peak(
    hours: np.ndarray, amounts: np.ndarray, unit: str | None, column: Column
) -> tuple[pd.DataFrame, float]:
    """Turn readings, in order of time, into the mean power by day and hour, and the peak power."""
    _check_steps(hours, column.source)
    step_hours = meters.length_of_steps(hours)
    is_total = unit not in _KW_IN and meters.is_running_total(amounts, column)
    if is_total:
        warn(f"{column.source}: '{column.header}' is read as a meter's running total.")
        amounts = meters.energy_between(amounts, hours, step_hours)
    is_energy = is_total or unit in _KWH_IN
    power = amounts / step_hours if is_energy else amounts
    power = meters.without_spikes(power, amounts, column)
    days = _whole_days(hours, power, column.source)
    if not days.to_numpy().any():
        raise UgsolarError(f"{column.label} holds no load above 0. Fill it in.")
    meters.warn_of_dead_days(days, column.source)
    # A register's coarse counts would make false peaks in short steps.
    peak = days.to_numpy().max() if is_total else np.nanmax(power)
    return days, peak


def _days_of_year(
    days: pd.DataFrame, first_day: pd.Timestamp | None, source: str
) -> np.ndarray | None:
    """Give each day's place in the year. A year of days without dates starts on 1 January."""
    if first_day is None:
        if len(days) not in (365, 366):
            return None
        first_day = pd.Timestamp(2024 if len(days) == 366 else 2025, 1, 1)
        report_use(source, None, "a year from 1 January")
    dates = first_day + pd.to_timedelta(days.index, unit="D")
    return dates.day_of_year.to_numpy()


def _with_hours_down(sheet: Sheet) -> Sheet:
    """Turn days that have their 24 hours across the page into one column."""
    column_count = len(sheet.cells.columns)
    if column_count not in (24, 25):
        return sheet
    loads = sheet.cells.iloc[:, -24:]
    row_labels = sheet.cells.iloc[:, 0].tolist() if column_count == 25 else []
    first_row = pd.to_numeric(loads.iloc[0].str.extract(r"^(\d+)", expand=False))
    first_row_counts_hours = (first_row.diff().iloc[1:] == 1).all()
    if len(loads) > 1 and first_row_counts_hours:
        loads = loads.iloc[1:]
        row_labels = row_labels[1:]
    header = row_labels[0] if len(row_labels) == 1 else "load"
    columns = {"hour": np.arange(loads.size).astype(str), header: loads.to_numpy().ravel()}
    cells = pd.DataFrame(columns, index=loads.index.repeat(24), dtype=object)
    return Sheet(sheet.name, cells, sheet.title)


def _without_closing_midnight(sheet: Sheet) -> Sheet:
    """Drop the last row of a day that runs from 0 to 24, if it only repeats the first."""
    cells = sheet.cells
    if len(cells) != 25 or cells.shape[1] < 2 or not cells.iloc[-1, 0].startswith("24"):
        return sheet
    if not cells.iloc[0, 1:].equals(cells.iloc[-1, 1:]):
        raise UgsolarError(f"{sheet.name} has the hours 0 and 24, with different loads. Keep one.")
    return Sheet(sheet.name, cells.iloc[:24], sheet.title)


def _pick_load_column(sheet: Sheet, times: Times, chosen: str | None) -> Column:
    """Pick the column that the user has ``chosen``, or the only one that looks like a load."""
    if chosen is not None:
        return column_of(sheet, match_name(chosen, sheet.cells, f"column of {sheet.name}"))
    free = [header for header in sheet.cells if header not in times.headers]
    numeric = [header for header in free if _is_numeric(sheet.cells[header])]
    possible = [header for header in numeric if not words_of_header(header) & _NOT_LOADS]
    headed_as_load = [header for header in possible if words_of_header(header) & _OF_LOADS]
    likely = headed_as_load or possible
    if len(likely) == 1:
        return column_of(sheet, likely[0])
    if not likely:
        raise UgsolarError(
            f"{sheet.name} has no column of load; it has {join_briefly(sheet.cells)}. Give one "
            "headed 'Load (kW)' or 'Load (W)'. Amperes and kVA must first be turned into those."
        )
    totals = [header for header in likely if words_of_header(header) & _OF_THE_WHOLE]
    example = option_with_value("column", {"power": totals[0] if totals else "HEADER"})
    raise UgsolarError(
        f"Several columns of {sheet.name} could be the load: {join_briefly(likely)}. Choose the "
        f"whole load with {example}; if they are its parts, add their sum."
    )


def _is_numeric(cells: pd.Series) -> bool:
    return bool(cells.str.match(r"[-+.]?\d").mean() > _LEAST_NUMERIC)


def _read_amounts(column: Column, title: list[str]) -> tuple[np.ndarray, str | None]:
    """Read the numbers, and the unit that their cells, their header or the title states."""
    unit = _unit_in(column.header, column) or _unit_in(" ".join(title), column)
    thousands = find_thousands_mark(column.cells)
    if thousands is None and unit in ("W", "Wh"):
        thousands = ","
    parse = partial(values.parse_number, thousands=thousands)
    cells = column.parse_cells(parse, "a number", (np.nan, ""))
    amounts = np.array([amount for amount, _ in cells])
    typed_units = {typed_unit for _, typed_unit in cells} - {""}
    if typed_units:
        unit = _unit_in(" ".join([*typed_units, unit or ""]), column)
        if not words_of_header(" ".join(typed_units)) <= _UNIT_OF_WORD.keys():
            raise UgsolarError(f"{column.label} is in {join_briefly(typed_units)}. Give W or kW.")
    if (amounts < 0).any():
        line = column.cells.index[np.argmax(amounts < 0)]
        raise UgsolarError(f"{column.source}, line {line}: the load is negative. Correct it.")
    return amounts, unit


def _unit_in(text: str, column: Column) -> str | None:
    """Find the unit that a text about ``column`` names, and refuse several."""
    words = words_of_header(text)
    units = {_UNIT_OF_WORD[word] for word in words & _UNIT_OF_WORD.keys()}
    if len(units) > 1:
        raise UgsolarError(
            f"{column.label} names several units: {join_briefly(sorted(units))}. Use one "
            "throughout."
        )
    return units.pop() if units else None


def _check_steps(hours: np.ndarray, source: str) -> None:
    """Refuse steps of over an hour, many rows for one time, and too many days."""
    distinct = np.unique(hours.round(6))
    step = float(np.median(np.diff(distinct))) if len(distinct) > 1 else 24.0
    if step > _LONGEST_STEP:
        raise UgsolarError(
            f"{source} has a value every {step:.3g} hours, which does not say when the load comes. "
            "Give steps of an hour or less, or give the daily mean as `load`."
        )
    if len(distinct) < 0.9 * len(hours):
        raise UgsolarError(f"{source} has several rows for one time. Give the load of one site.")
    limits.check_limit(hours[-1] / 24, limits.LOAD_DAYS, f"days in {source}", "Give fewer.")


def _whole_days(hours: np.ndarray, power: np.ndarray, source: str) -> pd.DataFrame:
    """Average by day and hour. Short gaps in a series are bridged, and longer ones lose the day."""
    hour = np.floor(hours + 1e-6).astype(int)
    day_count = hour.max() // 24 + 1
    if hours[-1] - hours[0] < 24:  # one day, which may start at any hour
        hour = hour % 24
        day_count = 1
    means = pd.Series(power).groupby(hour).mean().reindex(range(24 * day_count))
    missing = means.isna().to_numpy().reshape(day_count, 24)
    if day_count == 1 and missing.any():
        raise UgsolarError(
            f"{source} has no load for the hour(s) from "
            f"{join_briefly(np.flatnonzero(missing), 6)}. Give all 24, with 0 where nothing runs."
        )
    bridged = means.interpolate(limit_direction="both")
    days = pd.DataFrame(bridged.to_numpy().reshape(day_count, 24))
    is_whole = missing.sum(axis=1) <= _BRIDGED_HOURS
    if not is_whole.any():
        raise UgsolarError(
            f"{source} has no whole day. Give every hour, with 0 where nothing runs."
        )
    if missing.any():
        warn(
            f"{source} has gaps: {missing[is_whole].sum():,} hour(s) are bridged, and "
            f"{(~is_whole).sum():,} of its {day_count:,} days are left out."
        )
    return days[is_whole]


def _unit_that_fits(daily_sum: float, column: Column) -> str:
    """Choose between W and kW, where only one of them makes a usual site's load."""
    fault = f"{column.label} states no unit"
    if np.isclose(daily_sum, _SUMS_OF_SHARES, rtol=0.005).any():
        raise UgsolarError(
            f"{fault}, and adds up to {daily_sum:.3g} a day, as shares would. Give the `load` in "
            "kWh a day, or add W or kW to the header."
        )
    for unit in ("kW", "W"):
        daily_kwh = daily_sum * _KW_IN[unit]
        if _LEAST_DAILY_KWH <= daily_kwh <= _MOST_DAILY_KWH:
            warn(
                f"{fault}. It is read in {unit}, which makes {daily_kwh:.3g} kWh a day. If not, "
                "add the unit to its header, or give the `load`."
            )
            return unit
    raise UgsolarError(
        f"{fault}: a day is {daily_sum:,.3g} kWh if it is kW, and {daily_sum / 1000:,.3g} if W. "
        "Add the unit to its header, or give the `load` in kWh a day."
    )
