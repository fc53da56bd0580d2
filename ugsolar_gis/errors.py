"""The error and warning types, and the checks that many modules share.

A message names an option as Python does, in backticks: `top_percent`, `model='fao'` or `fit()`.
Other front ends respell those; see ``feedback.spelling``.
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
        """The keywords that the message names."""
        return [name for name, _, call in OPTION.findall(str(self)) if not call]


class UgsolarWarning(UserWarning):
    """Something that the user should know before trusting a result."""


def setting(option: str, value: object) -> str:
    """An option with its value, for a message."""
    return f"`{option}={value!r}`"


def listing(items: Iterable[object], most: int = 8) -> str:
    """Join items for a message, cutting a long list short.

    >>> listing("abcd", most=2)
    'a, b and 2 more'
    """
    names = [str(item) for item in items]
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def ordinal(number: int) -> str:
    """
    >>> [ordinal(n) for n in (1, 12, 23, 111)]
    ['1st', '12th', '23rd', '111th']
    """
    special = {1: "st", 2: "nd", 3: "rd"} if not 10 <= number % 100 <= 20 else {}
    return f"{number}{special.get(number % 10, 'th')}"


def choose(name: object, known: Iterable[str], kind: str) -> str:
    """Return the known spelling of ``name``, in any letter case, or suggest the nearest."""
    options = list(known)
    if name in options:
        return str(name)
    spellings = {option.casefold(): option for option in options}
    key = str(name).strip().casefold()
    if key in spellings:
        return spellings[key]
    close = [spellings[match] for match in get_close_matches(key, spellings, n=3)]
    hint = f"Did you mean {' or '.join(close)}?" if close else f"Use: {listing(options, 16)}."
    raise UgsolarError(f"Unknown {kind} '{name}'. {hint}")


def check_range(value: object, low: float, high: float, what: str, *, whole: bool = False) -> None:
    """Refuse a value that is not a number from ``low`` to ``high``."""
    try:
        number = float(value) if isinstance(value, SupportsFloat) else math.nan
        good = math.isfinite(number) and low <= number <= high and not (whole and number % 1)
    except (TypeError, ValueError):  # an array
        good = False
    if not good:
        kind = "a whole number" if whole else "a number"
        span = f"of at least {low:g}" if math.isinf(high) else f"from {low:g} to {high:g}"
        raise UgsolarError(f"{what} must be {kind} {span}, not {value!r}.")


def check_exclusive(**options: object) -> None:
    """Refuse options that cannot be given together."""
    given = [f"`{name}`" for name, value in options.items() if value is not None]
    if len(given) > 1:
        raise UgsolarError(f"{' and '.join(given)} cannot be used together. Give one of them.")
