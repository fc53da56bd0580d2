"""The error and warning types, and the checks that many modules share.

A message names an option as Python does, in backticks: `top_percent`, `model='fao'` or `fit()`.
Other front ends respell those; see ``feedback.respelling_with``.
"""

import math
import re
from collections.abc import Iterable
from difflib import get_close_matches
from typing import SupportsFloat

OPTION = re.compile(r"`([a-z_]+)(?:=([^`]+)|(\(\)))?`")


class UgsolarError(ValueError):
    """Input that cannot be used. The message names the cause and the fix."""

    @property
    def options(self) -> list[str]:
        """List the options that the message names, by their keywords."""
        return [name for name, _value, brackets in OPTION.findall(str(self)) if not brackets]


class UgsolarWarning(UserWarning):
    """Something that the user should know before trusting a result."""


def option_with_value(option: str, value: object) -> str:
    """Write an option with its value, for a message."""
    return f"`{option}={value!r}`"


def join_briefly(items: Iterable[object], most: int = 8) -> str:
    """Join items for a message, cutting a long list short.

    >>> join_briefly("abcd", most=2)
    'a, b and 2 more'
    """
    names = [str(item) for item in items]
    shown = ", ".join(names[:most])
    if len(names) > most:
        return f"{shown} and {len(names) - most} more"
    return shown


def ordinal(number: int) -> str:
    """Write a number as a rank.

    >>> [ordinal(n) for n in (1, 12, 23, 111)]
    ['1st', '12th', '23rd', '111th']
    """
    if 10 <= number % 100 <= 20:
        return f"{number}th"
    ending = {1: "st", 2: "nd", 3: "rd"}.get(number % 10, "th")
    return f"{number}{ending}"


def match_name(name: object, known: Iterable[str], kind: str) -> str:
    """Return the known spelling of ``name``, in any letter case, or suggest the nearest."""
    options = list(known)
    if name in options:
        return str(name)
    spellings = {option.casefold(): option for option in options}
    key = str(name).strip().casefold()
    if key in spellings:
        return spellings[key]
    close = [spellings[match] for match in get_close_matches(key, spellings, n=3)]
    hint = f"Did you mean {' or '.join(close)}?" if close else f"Use: {join_briefly(options, 16)}."
    raise UgsolarError(f"Unknown {kind} '{name}'. {hint}")


def check_range(value: object, low: float, high: float, what: str, *, whole: bool = False) -> None:
    """Refuse a value that is not a number from ``low`` to ``high``."""
    number = _as_number(value)
    is_in_range = math.isfinite(number) and low <= number <= high
    if is_in_range and (number.is_integer() or not whole):
        return
    kind = "a whole number" if whole else "a number"
    span = f"of at least {low:g}" if math.isinf(high) else f"from {low:g} to {high:g}"
    raise UgsolarError(f"{what} must be {kind} {span}, not {value!r}.")


def _as_number(value: object) -> float:
    """Convert a single number to a float, and anything else, even text, to NaN."""
    try:
        return float(value) if isinstance(value, SupportsFloat) else math.nan
    except (TypeError, ValueError):  # an array
        return math.nan


def check_exclusive(**options: object) -> None:
    """Refuse options that cannot be given together."""
    given = [f"`{name}`" for name, value in options.items() if value is not None]
    if len(given) > 1:
        raise UgsolarError(f"{' and '.join(given)} cannot be used together. Give one of them.")
