"""Read a list of appliances as the hours of a week."""

import re
from typing import NamedTuple

import numpy as np
import pandas as pd

from ugsolar_gis import limits
from ugsolar_gis.errors import UgsolarError, join_briefly
from ugsolar_gis.feedback import report_use, warn
from ugsolar_gis.inputs import values
from ugsolar_gis.inputs.number_marks import find_thousands_mark
from ugsolar_gis.inputs.profiles.clock import ends_of_span, hour_of_day
from ugsolar_gis.inputs.profiles.profile import (
    ApplianceUse,
    Profile,
    profile_of_power,
    steady_shares,
)
from ugsolar_gis.inputs.profiles.profile_sheet import words_of_header
from ugsolar_gis.inputs.tables.layout import Sheet, count_filled

_WATTS_IN = {"w": 1, "wattage": 1, "kw": 1000}
_NOT_WATTS = {"mw", "va", "kva", "hp"}
_POWER_UNITS = {*_WATTS_IN, *_NOT_WATTS}
_HIGHEST = {"watts": 1e7, "quantity": 1e6, "days a week": 7, "duty": 100}
_MEANINGS = {"name": "the appliance", "watts": "the power", "energy": "a check on the sums"}
_TIME_ROLES = {"from", "times", "hours", "day hours", "night hours"}
_DAWN, _DUSK = 6.0, 18.0
_ENERGY_TOLERANCE = 0.05

# Such as 'Sub-total', 'Total daily load:' or 'Sum'.
_TOTAL = re.compile(
    r"(grand |sub-? ?)?totals?\b( (daily )?(load|energy|power))?:?|sum$", re.IGNORECASE
)
_UNDER_TEN_OR_EMPTY = r"\d(?!\d|[.,]\d{3})|$"  # 9 or 1.5, but not 1,500
_TWELVE_HOUR_TIME = re.compile(r"[1-9]\d?([:.]\d\d)?")  # 7 or 7:30, but not 07:30


class _Span(NamedTuple):
    """From one hour of the day to another, which may be after midnight."""

    start: float
    end: float

    @property
    def hours(self) -> float:
        """Its length. From an hour to the same one is all day."""
        length = (self.end - self.start) % 24
        return 24 if length == 0 else length


class _Run(NamedTuple):
    """An appliance runs for some ``hours`` between two times, or at times that are not given."""

    start: float | None
    end: float | None
    hours: float


class _Row(NamedTuple):
    """One row's cells and their headers, by role. Empty cells are left out."""

    cells: dict[str, str]
    headers: dict[str, str]
    thousands: str | None  # the mark of the powers that are in watts

    def read_amount(self, role: str) -> tuple[float, str]:
        """Read a number within its limits, and any unit typed after it."""
        text = self.cells[role]
        header = self.headers[role]
        is_watts = role == "watts" and _is_in_watts(text, header)
        thousands = self.thousands if is_watts else None
        try:
            value, unit = values.parse_number(text, large=is_watts, thousands=thousands)
        except ValueError:
            raise UgsolarError(f"'{text}' in '{header}' is not a number") from None
        highest = _HIGHEST.get(role, np.inf)
        if not 0 <= value <= highest:
            fault = "negative" if value < 0 else f"above {highest:,.0f}"
            raise UgsolarError(f"'{text}' in '{header}' is {fault}")
        return value, unit.lower()

    def read_number(self, role: str) -> float:
        """Read a number within its limits, whatever is typed after it."""
        value, _unit = self.read_amount(role)
        return value


def _is_in_watts(text: str, header: str) -> bool:
    return "kw" not in words_of_header(f"{text} {header}")


def read_appliances(sheet: Sheet, headers: dict[str, str], night_share: float | None) -> Profile:
    """Add up the appliances. The peak is that of all that may be on at one time."""
    _check_columns(sheet, headers)
    _report_columns(sheet, headers)
    _check_unit_of_power(sheet, headers["watts"])
    powers = sheet.cells[headers["watts"]]
    in_watts = [_is_in_watts(text, headers["watts"]) for text in powers]
    thousands = find_thousands_mark(powers[in_watts])

    uses = []
    lines_with_other_energy = []
    for line, cells in sheet.cells.iterrows():
        by_role = {role: cells[header] for role, header in headers.items()}
        filled = {role: text for role, text in by_role.items() if not values.is_missing(text)}
        if _is_heading_or_total(cells, has_times=bool(filled.keys() & _TIME_ROLES)):
            continue
        row = _Row(filled, headers, thousands)
        try:
            row_uses = _read_uses(row, filled.get("name", f"line {line}"))
            if not _agrees_with_stated_energy(row, row_uses):
                lines_with_other_energy.append(line)
        except UgsolarError as fault:
            raise UgsolarError(f"{sheet.name}, line {line}: {fault}. Correct it.") from None
        uses += row_uses
    if lines_with_other_energy:
        warn(
            f"{sheet.name}, line {join_briefly(lines_with_other_energy, 5)}: quantity × watts × "
            f"hours is not the energy in '{headers['energy']}'. The former is used."
        )
    if all(use.quantity * use.watts * use.hours * use.days_a_week == 0 for use in uses):
        raise UgsolarError(f"The appliances of {sheet.name} use no energy. Fill in their figures.")
    return _profile_of_uses(uses, sheet.name, night_share)


def _is_heading_or_total(cells: pd.Series, *, has_times: bool) -> bool:
    """Tell the rows that are no appliance. A 'Total bilirubin meter' has its times, and is one."""
    if count_filled(cells) <= 1:
        return True
    labels = cells.iloc[:2]
    if has_times:
        return any(_TOTAL.fullmatch(label) for label in labels)
    return any(_TOTAL.match(label) for label in labels)


def _check_columns(sheet: Sheet, headers: dict[str, str]) -> None:
    """Refuse a list without powers or times, and warn of columns that may matter but are unused."""
    fix = "Group appliances that run alike."
    limits.check_limit(len(sheet.cells), limits.APPLIANCES, f"appliances in {sheet.name}", fix)
    if "watts" not in headers or not headers.keys() & _TIME_ROLES:
        lack = "their power" if "watts" not in headers else "when they run"
        raise UgsolarError(
            f"{sheet.name} lists appliances, but not {lack}; it has {join_briefly(sheet.cells)}. "
            "Give the columns appliance, quantity and watts, with from and to, or hours a day."
        )
    unused = [
        header
        for header, cells in sheet.cells.items()
        if header not in headers.values() and cells.str.fullmatch(r"\d+").any()
    ]
    if unused and "quantity" not in headers:
        warn(
            f"{sheet.name} has no column headed quantity, so each row counts once. If it is one of "
            f"{join_briefly(unused)}, rename that."
        )
    if "surge" in headers:
        warn(f"The inverter is for running power. Check its surge against '{headers['surge']}'.")


def _report_columns(sheet: Sheet, headers: dict[str, str]) -> None:
    """Record what each column was taken for."""
    for role, header in headers.items():
        if role == "surge":
            continue
        unit = None
        if role == "watts":
            unit = "kW" if "kw" in words_of_header(header) else "W"
        report_use(sheet.name, header, _MEANINGS.get(role, f"'{role}'"), unit)


def _check_unit_of_power(sheet: Sheet, header: str) -> None:
    """Refuse powers that have no unit, and are all so small that they could be kW."""
    powers = sheet.cells[header]
    stated_units = words_of_header(" ".join([header, *powers])) & _POWER_UNITS
    if not stated_units and powers.str.match(_UNDER_TEN_OR_EMPTY).all():
        raise UgsolarError(
            f"'{header}' in {sheet.name} could be in W or kW. Add its unit to the header."
        )


def _read_uses(row: _Row, name: str) -> list[ApplianceUse]:
    """Read a row as one use for each time that its appliance runs."""
    if "watts" not in row.cells:
        raise UgsolarError(f"'{name}' has no power")
    if "quantity" in row.headers and "quantity" not in row.cells:
        raise UgsolarError(f"'{name}' has no quantity")
    quantity = row.read_number("quantity") if "quantity" in row.cells else 1
    days = row.read_number("days a week") if "days a week" in row.cells else 7
    if days % 1:
        raise UgsolarError(f"'{row.cells['days a week']}' is not a whole number of days")
    watts = _read_watts(row)
    duty = _read_duty(row)
    return [
        ApplianceUse(name, quantity, watts, run.start, run.end, run.hours * duty, int(days))
        for run in _read_runs(row, name)
    ]


def _read_watts(row: _Row) -> float:
    """Read the power in watts, by the unit in its cell or else in its header."""
    value, typed_unit = row.read_amount("watts")
    units = words_of_header(typed_unit)
    if not units:
        units = words_of_header(row.headers["watts"]) & _POWER_UNITS
    if not units <= _WATTS_IN.keys():
        raise UgsolarError(f"the power is in {join_briefly(sorted(units))}, and must be in W or kW")
    return value * max((_WATTS_IN[unit] for unit in units), default=1)


def _read_duty(row: _Row) -> float:
    """Read the share of its hours for which an appliance draws power, as a fridge does."""
    if "duty" not in row.cells:
        return 1.0
    value, unit = row.read_amount("duty")
    return value / 100 if value > 1 or unit == "%" else value


def _read_hours(row: _Row, role: str, most: float) -> float:
    """Read hours a day, which may be given in minutes, and refuse more than ``most``."""
    hours, unit = row.read_amount(role)
    header = row.headers[role]
    words = words_of_header(f"{unit} {header}")
    if words & {"week", "weekly", "month", "monthly", "year", "annual"}:
        raise UgsolarError(f"'{header}' must be hours a day, beside any 'days a week'")
    if words_of_header(unit or header) & {"min", "mins", "minutes"}:
        hours /= 60
    if hours > most + 1e-9:
        raise UgsolarError(f"'{row.cells[role]}' in '{header}' is over {most:g} hours")
    return hours


def _read_runs(row: _Row, name: str) -> list[_Run]:
    """List when an appliance runs: by spans of time, by day and night, or by hours alone."""
    spans = _read_spans(row)
    if spans:
        return _runs_within_spans(row, spans)
    if "day hours" in row.cells or "night hours" in row.cells:
        return _runs_by_day_and_night(row, name)
    if "hours" not in row.cells:
        raise UgsolarError(f"'{name}' has neither times nor hours a day")
    hours = _read_hours(row, "hours", 24)
    if hours == 24:
        return [_Run(0.0, 24.0, hours)]
    return [_Run(None, None, hours)]


def _runs_within_spans(row: _Row, spans: list[_Span]) -> list[_Run]:
    """Share the row's hours among its spans. With no hours, it runs throughout them."""
    share: float = 1
    if "hours" in row.cells and _role_with_spans(row) != "hours":
        hours_in_spans = sum(span.hours for span in spans)
        share = _read_hours(row, "hours", hours_in_spans) / hours_in_spans
    return [_Run(span.start, span.end, span.hours * share) for span in spans]


def _runs_by_day_and_night(row: _Row, name: str) -> list[_Run]:
    """Read the hours by day and by night. Those by day may be what is left of a total."""
    if "hours" in row.cells and "day hours" not in row.cells:
        in_all = _read_hours(row, "hours", 24)
        at_night = _read_hours(row, "night hours", min(in_all, 12))
        if in_all - at_night > 12:
            raise UgsolarError(f"'{name}' has over 12 hours left for the daytime")
        return [_Run(_DAWN, _DUSK, in_all - at_night), _Run(_DUSK, _DAWN, at_night)]
    runs = []
    if "day hours" in row.cells:
        runs.append(_Run(_DAWN, _DUSK, _read_hours(row, "day hours", 12)))
    if "night hours" in row.cells:
        runs.append(_Run(_DUSK, _DAWN, _read_hours(row, "night hours", 12)))
    return runs


def _role_with_spans(row: _Row) -> str | None:
    """Find the role of a cell that holds spans, such as 18:00-22:00."""
    if ":" in row.cells.get("hours", "") and len(ends_of_span(row.cells["hours"])) > 1:
        return "hours"
    return "times" if "times" in row.cells else None


def _read_spans(row: _Row) -> list[_Span]:
    """Read a row's spans of time, from two cells or from a list in one. It may have none."""
    if "from" in row.cells or "to" in row.cells:
        return [_parse_span([row.cells.get("from", ""), row.cells.get("to", "")])]
    role = _role_with_spans(row)
    if role is None:
        return []
    texts = re.split(r"[,;&]| and ", row.cells[role])
    return [_parse_span(ends_of_span(text)) for text in texts]


def _parse_span(ends: list[str]) -> _Span:
    """Read the two ends of a span, and refuse any that could mean two things."""
    try:
        start, end = map(hour_of_day, ends)
    except ValueError:
        quoted = " to ".join(f"'{text}'" for text in ends)
        raise UgsolarError(f"{quoted} is not a span of time, such as 18:00 to 22:30") from None
    start_text, end_text = ends
    if start == end and start not in (0, 24):
        raise UgsolarError(f"it runs from {start_text} to {end_text}; for all day, write 0 to 24")
    if 0 < end < start <= 12 and all(_TWELVE_HOUR_TIME.fullmatch(text) for text in ends):
        raise UgsolarError(f"{start_text} to {end_text} needs am and pm, or the 24-hour clock")
    return _Span(start, end)


def _agrees_with_stated_energy(row: _Row, uses: list[ApplianceUse]) -> bool:
    """Check a row against its own figure of energy, if it has one.

    That may be for one appliance or all, for a day of use or a mean day, and in Wh or kWh.
    """
    if "energy" not in row.cells:
        return True
    wh_each = sum(use.watts * use.hours for use in uses)
    possible = []
    for count in (1, uses[0].quantity):
        for share_of_days in (1, uses[0].days_a_week / 7):
            wh = wh_each * count * share_of_days
            possible += [wh, wh / 1000]
    stated = row.read_number("energy")
    return bool(np.isclose(stated, possible, rtol=_ENERGY_TOLERANCE, atol=0.005).any())


def _profile_of_uses(uses: list[ApplianceUse], source: str, night_share: float | None) -> Profile:
    """Spread each use's energy over the minutes in which it may be on, and add them up."""
    hour_of_minute = (np.arange(24 * 60) + 0.5) / 60
    mean_kw = np.zeros((7, 24))  # by day of the week and hour
    connected_kw = np.zeros(len(hour_of_minute))  # by minute
    for use in uses:
        if use.start is None or use.end is None:
            may_be_on = np.ones(len(hour_of_minute), bool)
            shares = steady_shares(night_share)
        else:
            span_hours = max(_Span(use.start, use.end).hours, 1 / 60)
            may_be_on = (hour_of_minute - use.start) % 24 < span_hours
            shares = may_be_on.reshape(24, 60).sum(axis=1) / may_be_on.sum()
        kw = use.quantity * use.watts / 1000
        mean_kw[: use.days_a_week] += kw * use.hours * shares
        if use.hours > 0 and use.days_a_week > 0:
            connected_kw[may_be_on] += kw
    untimed = [use.appliance for use in uses if use.start is None]
    if untimed and night_share is None:
        warn(
            f"{source} does not say when these run: {join_briefly(untimed, 4)}. Half of their "
            "energy is put at night. Add 'from' and 'to', or give `night_share`."
        )
    description = f"the {len({use.appliance for use in uses})} appliance(s) of {source}"
    peak_kw = max(connected_kw.max(), mean_kw.max())
    profile = profile_of_power(source, mean_kw, peak_kw, description)
    return profile._replace(takes_night_share=bool(untimed), appliances=tuple(uses))
