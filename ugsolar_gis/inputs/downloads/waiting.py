"""Waiting for a service, for as long as it asks, and telling the user so."""

import calendar
import math
from email.utils import parsedate
from time import sleep, time

from ugsolar_gis.feedback import progress, warn

LONGEST_WAIT_SECONDS = 360
_LONG_WAIT_SECONDS = 10  # from which a silent program would seem to hang


def now() -> float:
    """Give the time in seconds, on a clock that separate runs share."""
    return time()


def wait(seconds: float, host: str, reason: str) -> None:
    """Sleep before a request. A long wait is also a warning, as not everyone is shown progress."""
    seconds = math.ceil(seconds)
    if seconds >= _LONG_WAIT_SECONDS:
        warn(f"Waiting {seconds} s for {host}. {reason}")
    progress(f"Trying {host} again in {seconds} s")
    sleep(seconds)


def describe_long_pause(seconds: float, host: str) -> str:
    """Word the error for a pause that is over ``LONGEST_WAIT_SECONDS``."""
    return f"{host} asks to be left alone for {math.ceil(seconds / 60)} minutes. Try again then."


def seconds_to_retry_after(header: str) -> float | None:
    """Read a Retry-After header, which gives seconds or a date in GMT.

    >>> seconds_to_retry_after("120"), seconds_to_retry_after("soon")
    (120, None)
    """
    if header.strip().isdecimal():
        return int(header)
    date = parsedate(header)
    if date is None:
        return None
    try:
        return max(calendar.timegm(date) - now(), 0)
    except (ValueError, OverflowError):
        return None
