"""Read dates and times as people and spreadsheets write them.

Each parser takes one cell and raises ValueError for text that it cannot read.
"""

import datetime
import math
import re
from typing import NamedTuple

from ugsolar_gis.inputs.time.intervals import WHOLE_YEAR
from ugsolar_gis.inputs.values import is_missing, with_plain_marks
from ugsolar_gis.solar.periods import MONTH_NAMES

_MONTH_NUMBERS = {
    **{name.lower(): number for number, name in enumerate(MONTH_NAMES, 1)},
    **{name[:3].lower(): number for number, name in enumerate(MONTH_NAMES, 1)},
    "sept": 9,
    "ann": WHOLE_YEAR,
    "annual": WHOLE_YEAR,
}
_FILLERS = ("st", "nd", "rd", "th", "of")  # as in 3rd of May
_MINUTES_A_DAY = 1440

# A spreadsheet counts days from its day zero, so 45322.5 is noon on 31 January 2024.
_SERIAL_NUMBER = re.compile(r"[1-7]\d{4}(?P<fraction>\.\d+)?")
_SERIAL_DAY_ZERO = datetime.date(1899, 12, 30)
_PACKED_DATE = re.compile(r"(\d{4})(\d\d)(\d\d)?(?:\.0)?")  # 20240131 or 202401
_PACKED_DATE_AND_TIME = re.compile(r"^(\d{8})[:T ]?(\d\d)(\d\d)(\d\d)?$")  # PVGIS's 20240131:0610
# Such as 'T06:10:00Z', ', 6:10 pm' or ' 06:10+03:00'.
_TIME_AT_THE_END = re.compile(
    r"[T\s,]*(?P<hour>\d{1,2}):(?P<minute>\d\d)(?::(?P<second>[\d.]+))?"
    r"\s*(?P<half_of_day>[ap]m)?"
    r"\s*(?:Z|UTC|[-+]\d\d:?\d\d)?$",
    re.IGNORECASE,
)


class Date(NamedTuple):
    """A date, with None for each part that is not given. Month 13 stands for the whole year."""

    year: int | None
    month: int | None
    day: int | None


def month_number(text: str) -> int | None:
    """Give 1 to 12 for a month's name, 13 for the annual column, and None for other text."""
    return _MONTH_NUMBERS.get(text.strip().rstrip(".").lower())


def split_date_and_hour(text: str) -> tuple[str, float]:
    """Separate a date's text from its time of day, which is in hours, or NaN if there is none."""
    text = _PACKED_DATE_AND_TIME.sub(r"\1 \2:\3", with_plain_marks(text))
    serial = _SERIAL_NUMBER.fullmatch(text)
    if serial and serial["fraction"]:
        day, minutes = divmod(round(float(text) * _MINUTES_A_DAY), _MINUTES_A_DAY)
        return str(day), minutes / 60
    time = _TIME_AT_THE_END.search(text)
    if not time:
        return text, math.nan
    hour = int(time["hour"])
    if time["half_of_day"]:
        hour %= 12
        if time["half_of_day"].lower() == "pm":
            hour += 12
    return text[: time.start()], hour + int(time["minute"]) / 60 + float(time["second"] or 0) / 3600


def parse_date(text: str, *, day_first: bool) -> Date:
    """Read a year, month and day, as far as the text gives them.

    >>> cells = "31/01/2024", "Feb 2024", "45322", "202413"
    >>> [tuple(parse_date(cell, day_first=True)) for cell in cells]
    [(2024, 1, 31), (2024, 2, None), (2024, 1, 31), (2024, 13, None)]
    """
    if is_missing(text):
        return Date(None, None, None)
    if _SERIAL_NUMBER.fullmatch(text):
        date = _SERIAL_DAY_ZERO + datetime.timedelta(int(float(text)))
        return Date(date.year, date.month, date.day)

    words = _words_of_date(text)
    named_months = [month for month in map(month_number, words) if month is not None]
    figures = [word for word in words if word.isdigit()]
    has_other_words = len(named_months) + len(figures) != len(words)
    if has_other_words or len(named_months) > 1 or not 1 <= len(words) <= 3:
        raise ValueError(text)
    if not figures:
        return Date(None, named_months[0], None)

    starts_with_year = len(figures[0]) == 4
    year_text = figures.pop(0) if starts_with_year else figures.pop()
    may_have_short_year = len(words) == 3 or bool(named_months)
    if not (len(year_text) == 4 or (len(year_text) == 2 and may_have_short_year)):
        raise ValueError(text)
    year = _full_year(year_text)

    month_then_day = named_months + [int(figure) for figure in figures]
    if day_first and year_text != words[0] and not named_months:
        month_then_day.reverse()
    if not month_then_day:
        return Date(year, None, None)
    month = month_then_day[0]
    day = month_then_day[1] if len(month_then_day) > 1 else None
    if day is not None or month != WHOLE_YEAR:
        datetime.date(year, month, 1 if day is None else day)  # raises if there is no such date
    return Date(year, month, day)


def _words_of_date(text: str) -> list[str]:
    """Split a date into its figures and names."""
    packed = _PACKED_DATE.fullmatch(text)
    if packed:
        return [part for part in packed.groups() if part]
    words = re.findall(r"\d+|[^\W\d]+", text)
    return [word for word in words if word.lower() not in _FILLERS]


def _full_year(digits: str) -> int:
    """Read a year of four digits, or one of two as between 1950 and 2049."""
    year = int(digits)
    if len(digits) == 4:
        return year
    return 2000 + year if year < 50 else 1900 + year
