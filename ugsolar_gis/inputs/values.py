"""Read numbers and coordinates as people and spreadsheets write them.

Each parser takes one cell and raises ValueError for text that it cannot read.
"""

import math
import re
import unicodedata

_MISSING = re.compile(
    r"|n/?\.?a\.?|nan|nd|null|none|nil|missing|no data|m"  # nothing at all, or a word for it
    r"|x+|\?+|\.+|[-–—]+|\*+"  # marks that fill the cell
    r"|#.*"  # a spreadsheet's error, such as #DIV/0!
    r"|[-+]?inf(inity)?"
    r"|-99+([.,][09]+)?",  # a fill value, such as -999.0
    re.IGNORECASE,
)
_PLAIN_MARKS = str.maketrans("−–′’‘´″”“º˚", "--''''\"\"\"°°")

_HOURS_AND_MINUTES = re.compile(r"(?P<hours>\d+):(?P<minutes>[0-5]\d)(:\d\d)?")  # 7:30
_ACCOUNTANTS_NEGATIVE = re.compile(r"^\(([\d.,]+)\)$|^([\d.,]+)-$")  # (0.66) or 0.66-
# Such as -1.5e3, ,5 or 1 234,5 kWh.
_NUMBER = re.compile(r"(?P<digits>[-+]?(?:\d[\d.,' ]*|[.,]\d+)(?:[eE][-+]?\d+)?)\s*(?P<unit>.*)")
# Such as 5,123 or 1.234.567,8.
_IN_GROUPS_OF_THREE = re.compile(
    r"[-+]?[1-9]\d{0,2}(?P<mark>[.,' ])\d{3}(?P<more_groups>(?P=mark)\d{3})*(?P<decimals>[.,]\d+)?"
)

# Such as 1°15', 1 15 30.5 or 32deg 35min 10sec.
_FIGURE = r"(\d+(?:[.,]\d+)?)"
_DEGREES = rf"{_FIGURE}\s*(?:°|o|deg|d|:|\s)"
_SECONDS = rf"{_FIGURE}\s*(?:\"|''|sec)?"
_MINUTES_AND_SECONDS = rf"{_FIGURE}\s*(?:(?:'|min|m|:|\s)\s*(?:{_SECONDS})?)?"
_DEGREES_MINUTES_SECONDS = re.compile(rf"{_DEGREES}\s*{_MINUTES_AND_SECONDS}")
_COMPASS_WORD = re.compile(r"(?i)north|south|east|west")
_COMPASS_LETTER = re.compile(r"(?i)^[NSEW]|[NSEW]$")
_S_FOR_SECONDS = re.compile(r"(?<=\d)s(?=\s*[NSEW]$)")  # as in 1d 15m 30s N


def with_plain_marks(text: str) -> str:
    """Replace a typesetter's dashes, quotes and degree signs with a keyboard's, and trim."""
    return unicodedata.normalize("NFKC", text.translate(_PLAIN_MARKS)).strip()


def is_missing(text: str) -> bool:
    """Tell whether a cell is empty, or says that it has no value."""
    return _MISSING.fullmatch(with_plain_marks(text)) is not None


def parse_number(
    text: str, *, large: bool = False, thousands: str | None = None
) -> tuple[float, str]:
    """Read a number and the unit written after it. A missing value is NaN.

    A lone comma or point is the decimal mark, unless it stands before exactly three digits and is
    the column's mark of ``thousands``. Where that is not known, it is in ``large`` values.

    >>> [parse_number(cell) for cell in ("12,5 h", "1,234.5", "(0.66)")]
    [(12.5, 'h'), (1234.5, ''), (-0.66, '')]
    >>> parse_number("5,123", large=True)
    (5123.0, '')
    """
    if is_missing(text):
        return math.nan, ""
    clock = _HOURS_AND_MINUTES.fullmatch(text)
    if clock:
        return int(clock["hours"]) + int(clock["minutes"]) / 60, "h"
    text = _ACCOUNTANTS_NEGATIVE.sub(r"-\1\2", with_plain_marks(text))
    match = _NUMBER.fullmatch(text)
    if not match:
        raise ValueError(text)
    digits = _without_thousands_marks(match["digits"].strip(), large, thousands)
    return float(digits.replace(",", ".")), match["unit"]


def _without_thousands_marks(digits: str, large: bool, thousands: str | None) -> str:
    """Remove the marks between groups of three digits, unless one may be the decimal mark."""
    grouped = _IN_GROUPS_OF_THREE.fullmatch(digits)
    if not grouped:
        return digits
    mark = grouped["mark"]
    decimals = grouped["decimals"]
    if decimals and decimals.startswith(mark):
        return digits
    cannot_be_decimal_mark = mark in "' " or grouped["more_groups"] or decimals
    is_known_as_thousands = large if thousands is None else mark == thousands
    if cannot_be_decimal_mark or is_known_as_thousands:
        return digits.replace(mark, "")
    return digits


def parse_coordinate(text: str, positive: str, negative: str) -> float:
    """Read an angle in decimal degrees, or in degrees, minutes and seconds.

    ``positive`` and ``negative`` are the axis's compass letters. A sign applies to the whole angle.

    >>> [parse_coordinate(cell, "N", "S") for cell in ("1°15'S", "-1°15'", "-0°36'", "S 0,5")]
    [-1.25, -1.25, -0.6, -0.5]
    """
    if is_missing(text):
        return math.nan
    text = _COMPASS_WORD.sub(_first_letter, with_plain_marks(text))
    if "m" in text:
        text = _S_FOR_SECONDS.sub('"', text)
    letters = _COMPASS_LETTER.findall(text)
    text = _COMPASS_LETTER.sub("", text).strip()
    letter = letters[0].upper() if letters else None
    if len(letters) > 1 or letter not in (None, positive, negative):
        raise ValueError(text)
    angle = _signed_degrees(text)
    if letter == positive and angle < 0:
        raise ValueError(text)
    return -abs(angle) if letter == negative else angle


def _first_letter(word: re.Match[str]) -> str:
    return word.group()[0]


def _signed_degrees(text: str) -> float:
    """Read an angle that has no compass letter."""
    match = _DEGREES_MINUTES_SECONDS.fullmatch(text.lstrip("+- "))
    if not match:
        angle, unit = parse_number(text)
        if unit.lower() not in ("", "°", "deg", "degrees"):
            raise ValueError(text)
        return angle
    degrees, minutes, seconds = (float(part.replace(",", ".")) for part in match.groups("0"))
    if minutes >= 60 or seconds >= 60 or degrees % 1:
        raise ValueError(text)
    angle = degrees + minutes / 60 + seconds / 3600
    return -angle if text.startswith("-") else angle
