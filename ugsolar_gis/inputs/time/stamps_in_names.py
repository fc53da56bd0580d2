"""Read the time that a band's description or a file's name gives."""

import re

from ugsolar_gis.feedback import warn
from ugsolar_gis.inputs.time.intervals import NO_STAMP, WHOLE_YEAR, Stamp, make_stamp
from ugsolar_gis.inputs.time.written_dates import month_number
from ugsolar_gis.solar.periods import MONTHS, single_day

_YEAR = r"(?:19|20)\d\d"
_MONTH = r"0[1-9]|1[0-2]"
_CLOCK = r"(?:[T_ ]?(?P<hour>[0-2]\d):?(?P<minute>[0-5]\d)?(?::?\d\d)?)?"
# Such as 202103, 2021-03-14 or 20210314T0630, with the same mark between all the parts.
_DATE = re.compile(
    rf"(?<!\d)(?P<year>{_YEAR})(?P<mark>[-_./]?)(?P<month>{_MONTH})"
    rf"(?:(?P=mark)(?P<day>[0-3]\d){_CLOCK})?(?!\d)"
)
_LONE_YEAR = re.compile(rf"(?<!\d){_YEAR}(?!\d)")
_SOLAR = "srad|ghi|dni|dif|gti|pvout|pv|rsds|sis|ssrd|rad|radiation|irradiation|solar"
# A bare number could be a tile's or a version's, so it must follow a word: srad_07, month=7.
_NUMBERED_MONTH = re.compile(
    rf"(?:(?:{_SOLAR})[-_ ]?(?P<after_quantity>{_MONTH})"
    r"|(?<![a-z])(?:month|mon|m)[-_ =]?(?P<after_month>0?[1-9]|1[0-2]))"
    r"(?![\da-z]|\.\d)"
)
_OWN_DAY = re.compile(r", day (?P<day_of_year>\d+)$")  # as our own rasters say it
_LAST_NUMBER = re.compile(r"\d+(?=\D*$)")
_ANNUAL = re.compile(r"(?<![a-z])(annual|yearly|ann|ltay)(?![a-z])")
_NO_ONE_MONTH = re.compile(r"lowest month|(?<![a-z])(worst|djf|mam|jja|son)(?![a-z])")
_ALL_MONTHS = list(range(1, 13))
_JANUARY_TO_DECEMBER = [1, 12]


def stamp_in(text: str) -> Stamp | None:
    """Find the day, month or year that a name speaks of.

    >>> [stamp_in(name) for name in ("wc2.1_30s_srad_07", "GHI, May", "b_2021-03", "tile_03")]
    [(None, 7), (None, 5), (2021, 3), None]
    """
    lower = text.lower()
    months = _months_named(lower)
    if _ANNUAL.search(lower) or months in (_JANUARY_TO_DECEMBER, _ALL_MONTHS):
        return make_stamp(month=WHOLE_YEAR)
    dates = list(_DATE.finditer(text))
    if len(dates) == 1:
        return _stamp_of_date(dates[0])
    if len(months) == 1:
        years = _LONE_YEAR.findall(lower)
        year = int(years[0]) if len(years) == 1 else None
        return make_stamp(year, months[0])
    own_day = _OWN_DAY.search(lower)
    if own_day:
        return _stamp_of_day_of_year(int(own_day["day_of_year"]))
    numbered = _NUMBERED_MONTH.search(lower)
    if numbered:
        return make_stamp(month=int(numbered["after_quantity"] or numbered["after_month"]))
    return None


def _stamp_of_date(date: re.Match[str]) -> Stamp:
    day = int(date["day"]) if date["day"] else None
    hour = int(date["hour"]) + int(date["minute"] or 0) / 60 if date["hour"] else None
    return make_stamp(int(date["year"]), int(date["month"]), day, hour)


def _stamp_of_day_of_year(day_of_year: int) -> Stamp:
    month = single_day(day_of_year).month or 12
    first_of_month = MONTHS[month - 1].days[0]
    return make_stamp(month=month, day=day_of_year - first_of_month + 1, days=1)


def stamps_in(texts: list[str], name: str) -> list[Stamp]:
    """Date the bands or files of the raster ``name``. Twelve numbered 1 to 12 are its months."""
    stamps = [stamp_in(text) or NO_STAMP for text in texts]
    numbers = numbers_one_to_twelve(texts)
    if all(stamps) or numbers is None:
        return stamps
    if not any(stamps) and not texts[0].isdigit():
        warn(f"{name} has twelve layers numbered 1 to 12. They are taken as January to December.")
    return [make_stamp(month=number) for number in numbers]


def numbers_one_to_twelve(texts: list[str]) -> list[int] | None:
    """Give each text's number, if they differ only in a last number that runs from 1 to 12."""
    numbers = [int(match.group()) for match in map(_LAST_NUMBER.search, texts) if match]
    are_alike = len({without_last_number(text) for text in texts}) == 1
    if are_alike and len(texts) == 12 and sorted(numbers) == _ALL_MONTHS:
        return numbers
    return None


def without_last_number(text: str) -> str:
    """Remove the last number from a name."""
    return _LAST_NUMBER.sub("", text)


def is_season(text: str) -> bool:
    """Tell whether a name speaks of part of the year that is no single month."""
    lower = text.lower()
    if _NO_ONE_MONTH.search(lower):
        return True
    return len(_months_named(lower)) > 1 and stamp_in(text) is None


def without_stamp(text: str) -> str:
    """Remove the date or month from a name, leaving what the files of one series share."""
    lower = _DATE.sub("", text).lower()
    lower = _NUMBERED_MONTH.sub(lambda numbered: without_last_number(numbered.group()), lower)
    words = re.findall(r"[a-z]+|\d+", lower)
    return "_".join(word for word in words if month_number(word) is None)


def _months_named(lower: str) -> list[int]:
    """List the months that a text names, each once and in the text's order."""
    months = []
    for word in re.findall(r"[a-z]+", lower):
        month = month_number(word)
        if month is not None and month != WHOLE_YEAR and month not in months:
            months.append(month)
    return months
