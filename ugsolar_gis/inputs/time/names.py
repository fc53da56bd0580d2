"""The time that a band's description or a file's name gives."""

import re

from ugsolar_gis.feedback import warn
from ugsolar_gis.inputs.time.intervals import WHOLE_YEAR, Stamp
from ugsolar_gis.inputs.values import month_number
from ugsolar_gis.solar.periods import MONTHS, single_day

_YEAR, _MONTH = r"((?:19|20)\d\d)", r"(0[1-9]|1[0-2])"
_CLOCK = r"(?:[T_ ]?([0-2]\d):?([0-5]\d)?(?::?\d\d)?)?"
_DATE = re.compile(rf"(?<!\d){_YEAR}([-_./]?){_MONTH}(?:\2([0-3]\d){_CLOCK})?(?!\d)")
_SOLAR = "srad|ghi|dni|dif|gti|pvout|pv|rsds|sis|ssrd|rad|radiation|irradiation|solar"
# A bare number could be a tile's or a version's, so it must follow a word such as these.
_NUMBERED = re.compile(
    rf"(?:(?:{_SOLAR})[-_ ]?{_MONTH}"
    r"|(?<![a-z])(?:month|mon|m)[-_ =]?(0?[1-9]|1[0-2]))(?![\da-z]|\.\d)"
)
_LAST_NUMBER = re.compile(r"\d+(?=\D*$)")
_ANNUAL = re.compile(r"(?<![a-z])(annual|yearly|ann|ltay)(?![a-z])")
_NO_ONE_MONTH = re.compile(r"lowest month|(?<![a-z])(worst|djf|mam|jja|son)(?![a-z])")


def stamp_in(text: str) -> Stamp | None:
    """The day, month or year that a name speaks of.

    >>> [stamp_in(name) for name in ("wc2.1_30s_srad_07", "GHI, May", "b_2021-03", "tile_03")]
    [(None, 7), (None, 5), (2021, 3), None]
    """
    lower = text.lower()
    months = _months_named(lower)
    if _ANNUAL.search(lower) or months in ([1, 12], list(range(1, 13))):
        return None, WHOLE_YEAR
    dates = list(_DATE.finditer(text))
    if len(dates) == 1:
        year, _, month, day, hour, minute = dates[0].groups()
        clock = [int(hour) + int(minute or 0) / 60] if hour else []
        return (int(year), int(month), *([int(day), *clock] if day else []))
    if len(months) == 1:
        year = re.findall(rf"(?<!\d){_YEAR}(?!\d)", lower)
        return int(year[0]) if len(year) == 1 else None, months[0]
    if own := re.search(r", day (\d+)$", lower):  # as our own rasters say it
        number = single_day(int(own[1])).month or 12
        return None, number, int(own[1]) - MONTHS[number - 1].days[0] + 1, None, 1
    if numbered := _NUMBERED.search(lower):
        return None, int(numbered[1] or numbered[2])
    return None


def stamps_in(texts: list[str], name: str) -> list[Stamp]:
    """Date the bands or files of the raster ``name``. Twelve numbered 1 to 12 are its months."""
    stamps = [stamp_in(text) or () for text in texts]
    numbers = numbers_one_to_twelve(texts)
    if all(stamps) or numbers is None:
        return stamps
    if not any(stamps) and not texts[0].isdigit():
        warn(f"{name} has twelve layers numbered 1 to 12. They are taken as January to December.")
    return [(None, number) for number in numbers]


def numbers_one_to_twelve(texts: list[str]) -> list[int] | None:
    """Give each text's number, if they differ only in a last number that runs from 1 to 12."""
    found = [_LAST_NUMBER.search(text) for text in texts]
    numbers = [int(match[0]) for match in found if match]
    alike = len({without_last_number(text) for text in texts}) == 1
    if alike and len(texts) == 12 and sorted(numbers) == list(range(1, 13)):
        return numbers
    return None


def without_last_number(text: str) -> str:
    return _LAST_NUMBER.sub("", text)


def is_season(text: str) -> bool:
    """Whether a name speaks of part of the year that is no single month."""
    lower = text.lower()
    return bool(_NO_ONE_MONTH.search(lower)) or (
        len(_months_named(lower)) > 1 and not stamp_in(text)
    )


def without_stamp(text: str) -> str:
    """What the files of one series have in common."""
    lower = _DATE.sub("", text).lower()
    lower = _NUMBERED.sub(lambda found: re.sub(r"\d+$", "", found[0]), lower)
    return "_".join(word for word in re.findall(r"[a-z]+|\d+", lower) if not month_number(word))


def _months_named(lower: str) -> list[int]:
    numbers = (month_number(word) for word in re.findall(r"[a-z]+", lower))
    return list(dict.fromkeys(n for n in numbers if n and n != WHOLE_YEAR))
