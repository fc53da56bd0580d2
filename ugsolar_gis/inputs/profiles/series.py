"""A load's own hours: one day of them, or a metered series in steps of an hour or less."""

from functools import partial

import numpy as np
import pandas as pd

from ugsolar_gis import limits
from ugsolar_gis.errors import UgsolarError, choose, listing, setting
from ugsolar_gis.feedback import report_use, warn
from ugsolar_gis.inputs import values
from ugsolar_gis.inputs.number_marks import find_thousands_mark
from ugsolar_gis.inputs.profiles import meters
from ugsolar_gis.inputs.profiles.profile import Profile, profile_of_power
from ugsolar_gis.inputs.profiles.series_times import Times, read_times
from ugsolar_gis.inputs.profiles.table import words_of_header
from ugsolar_gis.inputs.tables.columns import Column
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
_USUAL_DAILY_KWH = (2, 500)  # narrow enough that watts and kilowatts cannot both fit
_BRIDGED_HOURS = 2


def read_series(sheet: Sheet, header: str | None, options: TableFile, *, scaled: bool) -> Profile:
    """Read the hours. A profile that will be ``scaled`` to a given load needs no unit."""
    sheet = _without_closing_midnight(_with_hours_down(sheet))
    times = read_times(sheet, options)
    column = _load_column(sheet, times, header)
    amounts, unit = _amounts(column, sheet.title)
    order = np.argsort(times.hours, kind="stable")
    hours, amounts = times.hours[order], amounts[order]
    _check_steps(hours, sheet.name)
    steps = meters.length_of_steps(hours)
    is_total = unit not in _KW_IN and meters.is_running_total(amounts, column)
    if is_total:
        warn(f"{sheet.name}: '{column.header}' is read as a meter's running total.")
        amounts = meters.energy_between(amounts, hours, steps)
    power = amounts / steps if is_total or unit in _KWH_IN else amounts
    power = meters.without_spikes(power, amounts, column)
    days = _whole_days(hours, power, sheet.name)
    if not days.to_numpy().any():
        raise UgsolarError(f"'{column.header}' in {sheet.name} holds no load above 0. Fill it in.")

    meters.warn_of_dead_days(days, sheet.name)
    # A register's coarse counts would make false peaks in short steps.
    peak = days.to_numpy().max() if is_total else np.nanmax(power)
    daily_sum = float(days.to_numpy().sum()) / len(days)
    if unit is None and not scaled:
        unit = _unit_that_fits(daily_sum, column)
    report_use(sheet.name, column.header, "the hours of load", unit)
    to_kw = (_KW_IN | _KWH_IN).get(unit or "", 1)
    span = "the 24 hours" if len(days) == 1 else f"the {len(days):,} days"
    profile = profile_of_power(
        sheet.name, to_kw * days.to_numpy(), to_kw * peak, f"{span} of {sheet.name}"
    )
    if unit in (None, _SHARES):
        profile = profile._replace(daily_kwh=None)
    first_day = times.first_day
    if first_day is None and len(days) in (365, 366):
        first_day = pd.Timestamp(2024 if len(days) == 366 else 2025, 1, 1)
        report_use(sheet.name, None, "a year from 1 January")
    if first_day is None:
        return profile
    dates = first_day + pd.to_timedelta(days.index, unit="D")
    return profile._replace(days_of_year=dates.day_of_year.to_numpy())


def _with_hours_down(sheet: Sheet) -> Sheet:
    """Turn days that have their 24 hours across the page into one column."""
    cells = sheet.cells
    if cells.shape[1] not in (24, 25):
        return sheet
    hours = cells.iloc[:, -24:]
    labels = [] if cells.shape[1] == 24 else cells.iloc[:, 0].tolist()
    first_row = pd.to_numeric(hours.iloc[0].str.extract(r"^(\d+)")[0])
    if len(hours) > 1 and (first_row.diff().iloc[1:] == 1).all():
        hours, labels = hours.iloc[1:], labels[1:]
    header = labels[0] if len(labels) == 1 else "load"
    column = {"hour": np.arange(hours.size).astype(str), header: hours.to_numpy().ravel()}
    return Sheet(
        sheet.name, pd.DataFrame(column, hours.index.repeat(24), dtype=object), sheet.title
    )


def _without_closing_midnight(sheet: Sheet) -> Sheet:
    """Drop the last row of a day that runs from 0 to 24, if it only repeats the first."""
    cells = sheet.cells
    if len(cells) != 25 or cells.shape[1] < 2 or not cells.iloc[-1, 0].startswith("24"):
        return sheet
    if not cells.iloc[0, 1:].equals(cells.iloc[-1, 1:]):
        raise UgsolarError(f"{sheet.name} has the hours 0 and 24, with different loads. Keep one.")
    return Sheet(sheet.name, cells.iloc[:24], sheet.title)


def _load_column(sheet: Sheet, times: Times, chosen: str | None) -> Column:
    if chosen is not None:
        header = choose(chosen, sheet.cells, f"column of {sheet.name}")
        return Column(sheet.name, header, "", sheet.cells[header])
    free = [header for header in sheet.cells if header not in times.headers]
    numeric = [header for header in free if sheet.cells[header].str.match(r"[-+.]?\d").mean() > 0.3]
    possible = [header for header in numeric if not words_of_header(header) & _NOT_LOADS]
    likely = [header for header in possible if words_of_header(header) & _OF_LOADS] or possible
    if len(likely) == 1:
        return Column(sheet.name, likely[0], "", sheet.cells[likely[0]])
    if not likely:
        raise UgsolarError(
            f"{sheet.name} has no column of load; it has {listing(sheet.cells)}. Give one headed "
            "'Load (kW)' or 'Load (W)'. Amperes and kVA must first be turned into those."
        )
    whole = [header for header in likely if words_of_header(header) & _OF_THE_WHOLE] or ["HEADER"]
    raise UgsolarError(
        f"Several columns of {sheet.name} could be the load: {listing(likely)}. Choose the whole "
        f"load with {setting('column', {'power': whole[0]})}; if they are its parts, add their sum."
    )


def _amounts(column: Column, title: list[str]) -> tuple[np.ndarray, str | None]:
    """Read the numbers, and the unit that their cells, their header or the title states."""
    unit = _unit_in(column.header, column) or _unit_in(" ".join(title), column)
    thousands = find_thousands_mark(column.cells) or ("," if unit in ("W", "Wh") else None)
    cells = column.parse_cells(
        partial(values.number, thousands=thousands), "a number", (np.nan, "")
    )
    amounts, typed = np.array([cell[0] for cell in cells]), {cell[1] for cell in cells} - {""}
    if typed:
        unit = _unit_in(" ".join([*typed, unit or ""]), column)
        if not words_of_header(" ".join(typed)) <= _UNIT_OF_WORD.keys():
            raise UgsolarError(
                f"'{column.header}' in {column.source} is in {listing(typed)}. Give W or kW."
            )
    if (amounts < 0).any():
        line = column.cells.index[np.argmax(amounts < 0)]
        raise UgsolarError(f"{column.source}, line {line}: the load is negative. Correct it.")
    return amounts, unit


def _unit_in(text: str, column: Column) -> str | None:
    words = words_of_header(text)
    units = {_UNIT_OF_WORD[word] for word in words & _UNIT_OF_WORD.keys()}
    if len(units) > 1:
        raise UgsolarError(
            f"'{column.header}' in {column.source} names several units: {listing(sorted(units))}. "
            "Use one throughout."
        )
    return units.pop() if units else None


def _check_steps(hours: np.ndarray, source: str) -> None:
    distinct = np.unique(hours.round(6))
    step = float(np.median(np.diff(distinct))) if len(distinct) > 1 else 24.0
    if step > 1.01:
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
    count = hour.max() // 24 + 1
    if hours[-1] - hours[0] < 24:  # one day, which may start at any hour
        hour, count = hour % 24, 1
    means = pd.Series(power).groupby(hour).mean().reindex(range(24 * count))
    missing = means.isna().to_numpy().reshape(count, 24)
    if count == 1 and missing.any():
        raise UgsolarError(
            f"{source} has no load for the hour(s) from {listing(np.flatnonzero(missing), 6)}. "
            "Give all 24, with 0 where nothing runs."
        )
    days = pd.DataFrame(means.interpolate(limit_direction="both").to_numpy().reshape(count, 24))
    is_whole = missing.sum(axis=1) <= _BRIDGED_HOURS
    if not is_whole.any():
        raise UgsolarError(
            f"{source} has no whole day. Give every hour, with 0 where nothing runs."
        )
    if missing.any():
        warn(
            f"{source} has gaps: {missing[is_whole].sum():,} hour(s) are bridged, and "
            f"{(~is_whole).sum():,} of its {count:,} days are left out."
        )
    return days[is_whole]


def _unit_that_fits(daily_sum: float, column: Column) -> str:
    """Choose between W and kW, where only one of them makes a usual site's load."""
    what = f"'{column.header}' in {column.source} states no unit"
    if np.isclose(daily_sum, [1, 24, 100], rtol=0.005).any():
        raise UgsolarError(
            f"{what}, and adds up to {daily_sum:.3g} a day, as shares would. Give the `load` in "
            "kWh a day, or add W or kW to the header."
        )
    for unit in ("kW", "W"):
        daily_kwh = daily_sum * _KW_IN[unit]
        if _USUAL_DAILY_KWH[0] <= daily_kwh <= _USUAL_DAILY_KWH[1]:
            warn(
                f"{what}. It is read in {unit}, which makes {daily_kwh:.3g} kWh a day. If not, add "
                "the unit to its header, or give the `load`."
            )
            return unit
    raise UgsolarError(
        f"{what}: a day is {daily_sum:,.3g} kWh if it is kW, and {daily_sum / 1000:,.3g} if W. Add "
        "the unit to its header, or give the `load` in kWh a day."
    )
