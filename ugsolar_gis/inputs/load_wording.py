"""What a header, a units row or a cell says of a load. Every word of it is accounted for."""

import re
import unicodedata
from dataclasses import dataclass, field
from functools import lru_cache

from ugsolar_gis.inputs.values import month_number

KWH_IN = {"Wh": 1e-3, "kWh": 1.0, "MWh": 1e3, "GWh": 1e6, "kJ": 1 / 3600, "MJ": 1 / 3.6}
KWH_IN |= {"GJ": 1e3 / 3.6}
DAYS_IN = {"day": 1.0, "week": 7.0, "fortnight": 14.0, "month": 365.25 / 12}
DAYS_IN |= {"quarter": 365.25 / 4, "year": 365.25}


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


def _by_spelling(**spellings: str) -> dict[str, str]:
    return {word: meaning for meaning, words in spellings.items() for word in words.split()}


_ENERGIES = {unit.lower(): unit for unit in KWH_IN}
_PERIOD_NOUNS = _by_spelling(
    day="day days",
    week="week weeks wk wks",
    fortnight="fortnight",
    month="month months mo mos mth mths mnth",
    quarter="quarter qtr",
    year="year years yr yrs annum",
    hour="hours hrs hr h",
)
# These are periods only where a unit has its period, as in kWh/a.
_PERIOD_SYMBOLS = _by_spelling(day="d dy diem weekday", month="mon", year="a y an", hour="hour")
_PERIOD_ADJECTIVES = _by_spelling(
    day="daily weekday weekdays",
    week="weekly wkly",
    fortnight="fortnightly",
    month="monthly mthly mnthly",
    quarter="quarterly qtrly",
    year="yearly yrly ann annual annually annualised annualized",
)
_PERIODS = _PERIOD_NOUNS | _PERIOD_SYMBOLS | _PERIOD_ADJECTIVES
_PER_PERIOD = _by_spelling(day="pd", week="pw", month="pm pcm", year="pa")
_UNCLEAR_PERIODS = _words(
    "hourly term termly semester season seasonal weekend biannual semiannual biweekly bimonthly "
    "bi semi half lifetime cumulative ytd date days weeks months years"
)
_LOAD_NOUNS = _words("load loads demand consumption")
_SITES = _words("site facility school clinic hospital centre center village station institution")
_NEUTRAL = _SITES | _words(
    "energy electricity electric electrical elec use used usage consumed need needs needed "
    "required requirement unit units total average avg ave av mean median typical estimated "
    "estimate est approx expected projected forecast design measured metered actual assumed "
    "current present future initial final gross net ac dc el e health input value of the in for "
    "at and a"
)
_NUMBERED = _words("year yr y fy month q quarter week day phase stage scenario option tier")
_COUNTS = {"one": "1", "two": "2", "three": "3", "four": "4", "five": "5", "six": "6"}
_COUNTS |= {"seven": "7", "eight": "8", "nine": "9", "ten": "10", "twelve": "12", "thirty": "30"}
_PHRASE_ENDS = frozenset("()[]{},;:")
_SCALES = _words("thousand thousands million millions hundred hundreds k x")
_OTHER_UNITS = _by_spelling(
    **{
        "a power": "w kw mw va kva mva wp kwp watt watts kwatt kwatts mwatt mwatts hp",
        "a charge or a current": "ah mah amp amps amperes",
        "an apparent energy": "vah kvah kvarh",
        "money": "ugx ush ushs shs shillings usd eur dollars $ € £",
        "a share": "% pct percent percentage",
        "an amount of fuel or water": "l litre litres liter liters kg tonnes btu kcal",
    }
)


@dataclass
class Wording:
    """The meaning of the words. Periods are in days."""

    energy: str | None = None  # a key of KWH_IN
    unit_period: float | None = None  # as the unit has it: kWh/month
    word_periods: set[float] = field(default_factory=set)  # as other words have it: monthly
    unclear_period: str | None = None  # a word for a time of no fixed length: termly
    names_load: bool = False
    dated: str | None = None  # a label of a month or year, as in 'Year 1' or '2025'
    other_unit: str | None = None  # what it is, if it is in a unit that is no energy
    faults: list[str] = field(
        default_factory=list
    )  # why it cannot be one site's energy in a known time
    unknown: list[str] = field(default_factory=list)  # words that are none of these
    bracketed: str | None = None  # one of them that stands where a unit would
    after_load: list[str] = field(default_factory=list)  # and those that follow 'load'

    @property
    def has_period(self) -> bool:
        return bool(self.unit_period or self.word_periods)

    @property
    def states_unit(self) -> bool:
        return bool(self.energy or self.has_period or self.other_unit)


def _tokens(text: str) -> list[str]:
    """Split text into lower-case words, numbers and marks, with each unit as one word.

    >>> _tokens("dailyLoad_k_Wh"), _tokens("kilowatt-hours p.a."), _tokens("kWh d⁻¹")
    (['daily', 'load', 'kwh'], ['kwh', 'pa'], ['kwh', '/', 'd'])
    """
    text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("×", " x ")
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=Wh)(?=[A-Z])", " ", text).lower().replace("_", " ")
    for word, symbol in (("kilo", "k"), ("mega", "m"), ("giga", "g")):
        text = re.sub(rf"{word}[ -]?(?=watt|joule)", symbol, text)
    text = re.sub(r"joules?", "j", text)
    text = re.sub(r"(?<![a-z])(?:([kmg]) ?)?w(?:atts?)?[ .·*-]?h(?:ou)?r?s?\b", r"\1wh", text)
    text = re.sub(r"(?<![a-z])p[./ ]([adwm])\b\.?", r"p\1", text)
    text = re.sub(r"(?<=[a-z0-9])[ .·*]([a-z]+) ?\^?-1\b", _as_divisor, text)
    text = re.sub(r"(?<=ly)(?=load|demand|consum)|(?<=[a-z])(?=kwh)|(?<=kwh)(?=[a-z])", " ", text)
    text = re.sub(r"\bper(?=day|week|month|year|annum)", "per ", text)
    tokens = re.findall(r"[^\W\d]+|\d+|[/()\[\]{},;:%$€£^]", text)
    return ["/" if t in ("per", "each", "every") else _COUNTS.get(t, t) for t in tokens]


def _as_divisor(match: re.Match[str]) -> str:
    """Rewrite a power of −1 with a slash. 'Year-1' is a label unless a unit comes before it."""
    follows_unit = re.search(r"wh|[kmg]j", match.string[: match.start() + 1])
    return f"/{match[1]}" if follows_unit else match[0]


@lru_cache(maxsize=1024)
def read_wording(text: str) -> Wording:
    """Read all that a text says of a load.

    >>> found = read_wording("Daily demand Year 1 (kWh/week)")
    >>> found.energy, found.unit_period, found.word_periods, found.dated
    ('kWh', 7.0, {1.0}, 'year 1')
    >>> read_wording("Load (kWh/day/bed)").faults
    ["it is per 'bed'"]
    """
    found = Wording()
    for i, phrase in enumerate(_phrases(_tokens(text))):
        _read_phrase(phrase, found, in_brackets=i > 0)
    return found


def _phrases(tokens: list[str]) -> list[list[str]]:
    """Cut the tokens at brackets, commas and colons."""
    phrases: list[list[str]] = [[]]
    for token in tokens:
        if token in _PHRASE_ENDS:
            phrases.append([])
        else:
            phrases[-1].append(token)
    return [phrase for phrase in phrases if phrase]


def _read_phrase(tokens: list[str], found: Wording, *, in_brackets: bool) -> None:
    """Add one phrase's meaning. From its energy on, it is a unit, and no word may be unknown."""
    position = 0
    while position < len(tokens):
        before, rest = tokens[:position], tokens[position:]
        in_unit = any(token in _ENERGIES for token in before)
        if rest[0] == "/":
            position += 1 + _read_divisor(rest[1:], before, found)
        elif rest[0].isdigit():
            position += _read_number(rest, found, in_unit=in_unit)
        elif used := _read_label(rest, found, in_unit=in_unit):
            position += used
        elif in_unit and rest[0] not in _UNCLEAR_PERIODS and (period := _period_at(rest)):
            _set_unit_period(found, period[0])
            position += period[1]
        else:
            if not _read_word(rest[0], found):
                _note_unknown(rest[0], found, in_unit=in_unit, in_brackets=in_brackets)
            position += 1


def _period_at(tokens: list[str]) -> tuple[float, int] | None:
    """Read a period such as 'month', '30 days' or 'a year': its days, and its number of tokens."""
    count, start = 1, 0
    if len(tokens) > 1 and tokens[0].isdigit():
        count, start = int(tokens[0]), 1
    elif len(tokens) > 1 and tokens[0] == "a" and tokens[1] in _PERIOD_NOUNS:
        start = 1
    noun = _PERIODS.get(tokens[start]) if tokens else None
    if noun is None or not 0 < count <= 366:
        return None
    return count / 24 if noun == "hour" else count * DAYS_IN[noun], start + 1


def _set_unit_period(found: Wording, days: float) -> None:
    if days < 1:
        found.faults.append("it is for less than a day")
    elif found.unit_period not in (None, days):
        found.faults.append("its unit has two periods")
    found.unit_period = days


def _read_divisor(tokens: list[str], before: list[str], found: Wording) -> int:
    """Read what follows a slash or 'per', and count the tokens used."""
    if period := _period_at(tokens):
        _set_unit_period(found, period[0])
        return period[1]
    if not tokens or tokens[0] in _SITES or tokens[0] in _LOAD_NOUNS:
        return 0
    if tokens[0] in _ENERGIES and before and before[-1] in _LOAD_NOUNS:
        return 0  # as physicists write it: Load / kWh
    if tokens[0].isdigit() and before and before[-1].isdigit():
        return 1  # a financial year: 2024/25
    found.faults.append(f"it is per '{_ENERGIES.get(tokens[0], tokens[0])}'")
    return 1


def _read_number(tokens: list[str], found: Wording, *, in_unit: bool) -> int:
    """Read a year, a length of time, a scale or a mere label, and count the tokens used."""
    if re.fullmatch(r"(19|20)\d\d", tokens[0]):
        found.dated = found.dated or tokens[0]
    elif tokens[1:2] == ["%"] and not in_unit:
        return 2  # a remark, as in 'with 20% growth'
    elif period := _period_at(tokens):
        found.word_periods.add(period[0])
        return period[1]
    elif in_unit or re.fullmatch(r"1?0+s?", tokens[0]) or set(tokens[1:2]) & _ENERGIES.keys():
        found.faults.append(f"'{tokens[0]}' in its unit is not understood")
    return 1


def _read_label(tokens: list[str], found: Wording, *, in_unit: bool) -> int:
    """Read a label such as 'Year 1', 'Phase 2' or 'March', and count the tokens used."""
    if month_number(tokens[0]) in range(1, 13):
        found.dated = tokens[0]
        return 1
    if tokens[0] not in _NUMBERED or len(tokens) < 2 or not tokens[1].isdigit():
        return 0
    if in_unit and tokens[0] in ("day", "week", "month", "quarter"):
        return 0  # the unit's own period, as in load_kwh_day_2025
    if tokens[0] not in ("day", "phase", "stage", "scenario", "option", "tier"):
        found.dated = " ".join(tokens[:2])
    return 2


def _read_word(word: str, found: Wording) -> bool:
    """Add one word's meaning, and tell whether it is known."""
    if word in _ENERGIES:
        if found.energy not in (None, _ENERGIES[word]):
            found.faults.append("it has two units")
        found.energy = _ENERGIES[word]
    elif word in _PER_PERIOD:
        _set_unit_period(found, DAYS_IN[_PER_PERIOD[word]])
    elif word in _UNCLEAR_PERIODS:
        found.unclear_period = word
    elif word in _PERIOD_ADJECTIVES:
        found.word_periods.add(DAYS_IN[_PERIOD_ADJECTIVES[word]])
    elif _PERIOD_NOUNS.get(word) in DAYS_IN:
        found.word_periods.add(DAYS_IN[_PERIOD_NOUNS[word]])
    elif word in _LOAD_NOUNS:
        found.names_load = True
    elif word in _OTHER_UNITS:
        found.other_unit = _OTHER_UNITS[word]
    elif word in _SCALES:
        found.faults.append(f"'{word}' in its unit is not understood")
    else:
        return word in _NEUTRAL
    return True


def _note_unknown(word: str, found: Wording, *, in_unit: bool, in_brackets: bool) -> None:
    found.unknown.append(word)
    if found.names_load:
        found.after_load.append(word)
    if in_unit:
        found.faults.append(f"'{word}' in its unit is not understood")
    elif in_brackets and not found.energy:
        found.bracketed = word


def is_load_unit(text: str) -> bool:
    """Tell whether a cell holds only a unit such as a load or its neighbours may have.

    >>> [is_load_unit(text) for text in ("kWh/mo", "UGX/kWh", "per month", "12 kWh", "Monthly")]
    [True, True, True, False, False]
    """
    if len(text) < 2 or text[0].isdigit():
        return False
    found = read_wording(text)
    return bool(found.energy or ((found.unit_period or found.other_unit) and not found.unknown))
