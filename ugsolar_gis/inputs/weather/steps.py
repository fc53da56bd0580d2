"""A record's hours, or shorter steps: its irradiance, air temperature and own PV output."""

import re
from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from ugsolar_gis.errors import UgsolarError, choose, listing, setting
from ugsolar_gis.feedback import report_use, warn
from ugsolar_gis.inputs.quantities import GHI
from ugsolar_gis.inputs.tables.columns import Column, pick_columns
from ugsolar_gis.inputs.tables.dates import TIME_ROLES, stamps_from
from ugsolar_gis.inputs.tables.layout import Sheet
from ugsolar_gis.inputs.tables.measures import irradiation_rates, timed_rows, values_without_fills
from ugsolar_gis.inputs.time import means
from ugsolar_gis.inputs.time.intervals import times_of
from ugsolar_gis.inputs.weather.record import Steps
from ugsolar_gis.options.groups import TableFile

# Each role's headers, without spaces, signs or a unit.
_HEADERS = {
    "dni": r"dni|bni|gbn|(direct|beam)normal(irradiance|irradiation|radiation)?|allskysfcswdni",
    "dhi": r"dhi|dif|gdh|diffuse(horizontal)?(irradiance|irradiation|radiation)?|allskysfcswdiff",
    "air_temperature": r"(air|ambient)?temp(erature)?(air|2m)?|t2m|tair|tamb|tdry",
    "pv": r"pv(output|power|yield)?",
}
HOURLY_ROLES = tuple(_HEADERS)
_MEANINGS = {"dni": "the beam", "dhi": "the diffuse light"}
_UNIT_AT_THE_END = r"(k?wh?(m2|kwp)|degc|c)?"
_WATTS = 1000 / 24  # W/m² in 1 kWh/m²/day
_PEAK_OUTPUT = (0.3, 1.3)  # kW/kWp, in the best hour of a record
_PEAK_GHI = (750, 1400)  # W/m²
_AIR = (-70, 60)  # °C


class _Rows(NamedTuple):
    steps: pd.DataFrame
    first_copies: pd.Series

    def numbers(self, column: Column, gaps: means.Gaps) -> tuple[np.ndarray, str]:
        values, unit = values_without_fills(column, self.first_copies, gaps)
        return values[self.steps["position"]], unit


def read_steps(
    sheet: Sheet, places: pd.DataFrame, options: TableFile, chosen: Mapping[str, str]
) -> Steps | None:
    """Read a record's steps. None if they are longer than an hour, or hold no light."""
    columns = pick_columns(sheet, options.column or {}, {"ghi", *TIME_ROLES})
    columns |= _hourly_columns(sheet, chosen)
    lights = [columns[role] for role in ("ghi", "pv") if role in columns]
    if not lights:
        return None
    stamps = sheet.stamps if sheet.stamps is not None else stamps_from(sheet, columns, options)
    if stamps["hour"].nunique() < 2:
        return None
    rows = _Rows(*timed_rows(places, stamps, lights))
    hours = 24 * float(rows.steps["days"].median())
    if hours > 1.001:
        return None

    table = pd.DataFrame({"time": times_of(rows.steps).to_numpy()})
    if "ghi" in columns:
        table = table.assign(**_irradiance(columns, rows, options.unit))
    if "pv" in columns:
        table["pv"] = _output(columns["pv"], rows, sheet.facts.get("kwp"), hours)
    if "air_temperature" in columns:
        table["air_temperature"] = _air(columns["air_temperature"], rows)
    table = table.dropna(subset="time").dropna(axis=1, how="all")
    if not {"ghi", "pv"} & set(table):
        raise UgsolarError(
            f"'{lights[0].header}' in {sheet.name} has no day with all its daylight. Give every "
            "step from dawn to dusk, or daily totals."
        )
    return Steps(table, hours, sheet.facts.get("utc_offset"), sheet.facts.get("losses"))


def _hourly_columns(sheet: Sheet, chosen: Mapping[str, str]) -> dict[str, Column]:
    headers = {"pv": "P"} if "kwp" in sheet.facts and "P" in sheet.cells else {}
    for role, pattern in _HEADERS.items():
        if role in chosen:
            headers[role] = choose(chosen[role], sheet.cells, f"column of {sheet.name}")
            continue
        found = [h for h in sheet.cells if re.fullmatch(f"({pattern}){_UNIT_AT_THE_END}", _bare(h))]
        if len(found) > 1:
            raise UgsolarError(
                f"{sheet.name} has several columns for {role}: {listing(found)}. "
                f"Choose one with {setting('column', {role: found[0]})}."
            )
        if found:
            headers[role] = found[0]
    return {
        role: Column(sheet.name, header, "", sheet.cells[header])
        for role, header in headers.items()
    }


def _bare(header: str) -> str:
    """Reduce a header to its letters and digits. PVGIS's (n) and (h) are no units."""
    return re.sub(r"[(\[](?![nh]\)).*|[^a-z0-9]", "", header.lower())


def _irradiance(columns: dict[str, Column], rows: _Rows, unit: str | None) -> dict[str, np.ndarray]:
    """Read GHI in W/m², and take any beam and diffuse to be in the same unit as it."""
    gaps: means.Gaps = Counter()
    column = columns["ghi"]
    stored, stated = rows.numbers(column, gaps)
    if not (stored > 0).any():
        return {}
    unit = unit or stated
    if not unit and _PEAK_GHI[0] <= np.nanquantile(stored, 0.999) <= _PEAK_GHI[1]:
        unit = "W/m2"
        if not _MEANINGS.keys() <= columns.keys():
            warn(f"'{column.header}' in {column.source} states no unit. Its peak fits W/m2.")
    watts = _WATTS * irradiation_rates(column, rows.steps, stored, unit)
    report_use(column.source, column.header, GHI, unit or None)
    found = {"ghi": _of_whole_days(watts, "light", column, rows, gaps)}
    for role in sorted(_MEANINGS.keys() & columns.keys()):
        part = rows.numbers(columns[role], Counter())[0]
        found[role] = part.clip(0) * np.nansum(watts) / np.nansum(stored)
        report_use(column.source, columns[role].header, _MEANINGS[role])
    return found


def _output(column: Column, rows: _Rows, kwp: float | None, hours: float) -> np.ndarray:
    """Read a PV system's output as kW/kWp. Watts, and energy in a step, must say so."""
    gaps: means.Gaps = Counter()
    output = rows.numbers(column, gaps)[0]
    unit = re.search(r"(?<![a-z])(k[ _]?)?w[ _]?(h?)(?![a-z])", column.header.lower())
    is_watts = kwp is not None or (unit is not None and not unit[1])
    if is_watts:
        output = output / 1000 / (kwp or 1)
    if unit is not None and unit[2]:
        output = output / hours
    peak = np.nanquantile(output, 0.999) if (output > 0).any() else 0
    if not _PEAK_OUTPUT[0] <= peak <= _PEAK_OUTPUT[1]:
        raise UgsolarError(
            f"'{column.header}' in {column.source} peaks at {peak:.3g} kW, so it is not the output "
            "of 1 kWp. Divide it by the array's size, and head it 'pv (kW/kWp)' or 'pv (W/kWp)'."
        )
    if unit is not None and kwp is None and "kwp" not in column.header.lower():
        warn(f"'{column.header}' is taken as the output of 1 kWp. If not, divide it by the kWp.")
    size = f"{'W' if is_watts else 'kW'} from {kwp or 1:g} kWp"
    report_use(column.source, column.header, "the PV output", size)
    output = np.where(output > 2 * _PEAK_OUTPUT[1], np.nan, output).clip(0)
    day = means.group_into_days(rows.steps)[0]
    is_outage = (np.bincount(day, np.nan_to_num(output)) == 0)[day] & (np.bincount(day) > 1)[day]
    gaps[means.OUTAGES] += int(is_outage.sum())
    # Like sunshine, and unlike irradiance, it may rightly be zero for some hours of a dull day.
    watts = 1000 * np.where(is_outage, np.nan, output)
    return _of_whole_days(watts, "sunshine", column, rows, gaps) / 1000


def _of_whole_days(
    watts: np.ndarray, kind: means.Kind, column: Column, rows: _Rows, gaps: means.Gaps
) -> np.ndarray:
    """Blank out the days that lack some daylight, through gaps or outages."""
    day, first_steps = means.group_into_days(rows.steps)
    whole = day[first_steps][~np.isnan(means.daily(rows.steps, watts / _WATTS, kind, gaps))]
    means.warn_of_gaps(gaps, f"'{column.header}' in {column.source}")
    return np.where(np.isin(day, whole), watts.clip(0), np.nan)


def _air(column: Column, rows: _Rows) -> np.ndarray:
    values = pd.Series(rows.numbers(column, Counter())[0])
    unit = "°C"
    if values.median() > 200:
        values, unit = values - 273.15, "K"
    elif re.search(r"(?i)[°( _]f\b|fahr", column.header):
        values, unit = (values - 32) / 1.8, "°F"
    if (~values.dropna().between(*_AIR)).mean() > 0.05:
        warn(f"'{column.header}' in {column.source} is no air temperature in °C, and is not used.")
        return np.full(len(values), np.nan)
    report_use(column.source, column.header, "the air temperature", unit)
    return values.where(values.between(*_AIR)).to_numpy()
