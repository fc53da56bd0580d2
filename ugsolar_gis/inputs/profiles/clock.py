"""Read times of day as people write them."""

import re

_CLOCK = re.compile(
    r"(?P<hour>\d\d?)"
    r"(?:[:h](?P<minutes>\d\d)(?::\d\d)?"  # 18:30, 18h30 or 18:30:00
    r"|(?P<packed_minutes>\d\d)"  # 1830
    r"|[.,](?P<dotted_minutes>[03]0)"  # 18.30 or 18.00
    r"|(?P<fraction>[.,]\d+))?"  # 18.5
    r" ?(?:(?P<half_of_day>[ap])\.?m\.?|h|hrs)?"
)
_ON_DAY_ZERO = re.compile(r"(1899-12-3.|1900-01-01) (?P<time>.*)")  # a workbook's 24:00
_NAMED_TIMES = {"midnight": 0.0, "noon": 12.0, "midday": 12.0}


def hour_of_day(text: str) -> float:
    """Read a time as hours from midnight, or raise ValueError.

    >>> [hour_of_day(text) for text in ("18:30", "6.30 pm", "1830", "18.5", "12am", "24")]
    [18.5, 18.5, 18.5, 18.5, 0.0, 24.0]
    """
    text = text.strip().lower()
    if text in _NAMED_TIMES:
        return _NAMED_TIMES[text]
    on_day_zero = _ON_DAY_ZERO.fullmatch(text)
    if on_day_zero:
        text = on_day_zero["time"]
    time = _CLOCK.fullmatch(text)
    if not time:
        raise ValueError(text)
    hour = int(time["hour"])
    minutes = int(time["minutes"] or time["packed_minutes"] or time["dotted_minutes"] or 0)
    fraction = float(time["fraction"].replace(",", ".")) if time["fraction"] else 0.0
    if time["half_of_day"]:
        if not 1 <= hour <= 12:
            raise ValueError(text)
        hour %= 12
        if time["half_of_day"] == "p":
            hour += 12
    value = hour + minutes / 60 + fraction
    if minutes >= 60 or value > 24:
        raise ValueError(text)
    return value


def ends_of_span(text: str) -> list[str]:
    """Split a span of time, and leave a single time whole.

    >>> ends_of_span("18:00–22:00"), ends_of_span("7pm to 6am"), ends_of_span("18:00")
    (['18:00', '22:00'], ['7pm', '6am'], ['18:00'])
    """
    return re.split(r"\s*(?:-|–|—|\bto\b)\s*", text.strip(), flags=re.IGNORECASE)
