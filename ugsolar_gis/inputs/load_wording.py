"""Read what a header, a units row or a cell says of a load: its unit, period and label.

Every word is accounted for, so that a unit is never half understood.
"""

import re
import unicodedata
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from ugsolar_gis.inputs.time.written_dates import month_number

KWH_IN = {
    "Wh": 1e-3,
    "kWh": 1.0,
    "MWh": 1e3,
    "GWh": 1e6,
    "kJ": 1 / 3600,
    "MJ": 1 / 3.6,
    "GJ": 1e3 / 3.6,
}
DAYS_IN = {
    "day": 1.0,
    "week": 7.0,
    "fortnight": 14.0,
    "month": 365.25 / 12,
    "quarter": 365.25 / 4,
    "year": 365.25,
}


def _word_set(text: str) -> frozenset[str]:
    return frozenset(text.split())


def _by_spelling(**spellings: str) -> dict[str, str]:
    """Turn each meaning's spellings into a table of each spelling's meaning."""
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
_UNCLEAR_PERIODS = _word_set(
    "hourly term termly semester season seasonal weekend biannual semiannual biweekly bimonthly "
    "bi semi half lifetime cumulative ytd date days weeks months years"
)
_LOAD_NOUNS = _word_set("load loads demand consumption")
_SITES = _word_set("site facility school clinic hospital centre center village station institution")
_NEUTRAL = _SITES | _word_set(
    "energy electricity electric electrical elec use used usage consumed need needs needed "
    "required requirement unit units total average avg ave av mean median typical estimated "
    "estimate est approx expected projected forecast design measured metered actual assumed "
    "current present future initial final gross net ac dc el e health input value of the in for "
    "at and a"
)
# Words that make a label with a number after them. Only the first kind dates the load.
_DATING_LABELS = _word_set("year yr y fy month q quarter week")
_OTHER_LABELS = _word_set("day phase stage scenario option tier")
_DIGITS_OF_WORD = {
    "one": "1",
    "two": "2",
    "three": "3",
    "four": "4",
    "five": "5",
    "six": "6",
    "seven": "7",
    "eight": "8",
    "nine": "9",
    "ten": "10",
    "twelve": "12",
    "thirty": "30",
}
_WORDS_FOR_SLASH = _word_set("per each every")
_PHRASE_ENDS = frozenset("()[]{},;:")
_SCALES = _word_set("thousand thousands million millions hundred hundreds k x")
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

# Rewrites of lower-case text, in order, that leave each unit and period as one word.
_RESPELLINGS = (
    (r"kilo[ -]?(?=watt|joule)", "k"),
    (r"mega[ -]?(?=watt|joule)", "m"),
    (r"giga[ -]?(?=watt|joule)", "g"),
    (r"joules?", "j"),
    (r"(?<![a-z])(?:([kmg]) ?)?w(?:atts?)?[ .·*-]?h(?:ou)?r?s?\b", r"\1wh"),  # k w h, kwatt-hours
    (r"(?<![a-z])p[./ ]([adwm])\b\.?", r"p\1"),  # p.a., p/m
)
_CAPITAL_IN_WORD = r"(?<=[a-z]{2})(?=[A-Z])|(?<=Wh)(?=[A-Z])"  # dailyLoad, kWhDay
_POWER_OF_MINUS_ONE = r"(?<=[a-z0-9])[ .·*](?P<base>[a-z]+) ?\^?-1\b"  # kwh d-1, kwh·day^-1
# Such as dailyload, loadkwh and kwhday.
_RUN_TOGETHER = r"(?<=ly)(?=load|demand|consum)|(?<=[a-z])(?=kwh)|(?<=kwh)(?=[a-z])"
_TERM = r"[^\W\d]+|\d+|[/()\[\]{},;:%$€£^]"  # a word, a number or a mark


class _Period(NamedTuple):
    """A length of time, and the number of terms that state it."""

    days: float
    term_count: int


@dataclass
class Wording:
    """What a text says of a load. Periods are in days."""

    energy: str | None = None  # a key of KWH_IN
    unit_period: float | None = None  # as the unit has it: kWh/month
    word_periods: set[float] = field(default_factory=set)  # as other words have it: monthly
    unclear_period: str | None = None  # a word for a time of no fixed length: termly
    names_load: bool = False
    date_label: str | None = None  # a label of a month or year, as in 'Year 1' or '2025'
    other_unit: str | None = None  # what it is, if it is in a unit that is no energy
    faults: list[str] = field(default_factory=list)  # why it is no site's energy in a known time
    unknown_words: list[str] = field(default_factory=list)  # words that are none of these
    unknown_in_brackets: str | None = None  # one of them that stands where a unit would
    unknown_after_load: list[str] = field(default_factory=list)  # and those that follow 'load'

    @property
    def has_period(self) -> bool:
        """Whether the unit or any other word gives a period."""
        return bool(self.unit_period or self.word_periods)

    @property
    def states_unit(self) -> bool:
        """Whether the text gives any part of a unit, of energy or of something else."""
        return bool(self.energy or self.has_period or self.other_unit)


def _terms(text: str) -> list[str]:
    """Split text into lower-case words, numbers and marks, with each unit as one word.

    >>> _terms("dailyLoad_k_Wh"), _terms("kilowatt-hours p.a."), _terms("kWh d⁻¹")
    (['daily', 'load', 'kwh'], ['kwh', 'pa'], ['kwh', '/', 'd'])
    """
    text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("×", " x ")
    text = re.sub(_CAPITAL_IN_WORD, " ", text).lower().replace("_", " ")
    for pattern, replacement in _RESPELLINGS:
        text = re.sub(pattern, replacement, text)
    text = re.sub(_POWER_OF_MINUS_ONE, _as_divisor, text)
    text = re.sub(_RUN_TOGETHER, " ", text)
    text = re.sub(r"\bper(?=day|week|month|year|annum)", "per ", text)
    terms = []
    for term in re.findall(_TERM, text):
        if term in _WORDS_FOR_SLASH:
            terms.append("/")
        else:
            terms.append(_DIGITS_OF_WORD.get(term, term))
    return terms


def _as_divisor(match: re.Match[str]) -> str:
    """Rewrite a power of −1 with a slash. 'Year-1' is a label unless a unit comes before it."""
    follows_unit = re.search(r"wh|[kmg]j", match.string[: match.start() + 1])
    return f"/{match['base']}" if follows_unit else match.group()


@lru_cache(maxsize=1024)
def read_wording(text: str) -> Wording:
    """Read all that a text says of a load.

    >>> found = read_wording("Daily demand Year 1 (kWh/week)")
    >>> found.energy, found.unit_period, found.word_periods, found.date_label
    ('kWh', 7.0, {1.0}, 'year 1')
    >>> read_wording("Load (kWh/day/bed)").faults
    ["it is per 'bed'"]
    """
    found = Wording()
    for i, phrase in enumerate(_phrases(_terms(text))):
        _read_phrase(phrase, found, in_brackets=i > 0)
    return found


def _phrases(terms: list[str]) -> list[list[str]]:
    """Cut the terms at brackets, commas and colons."""
    phrases: list[list[str]] = [[]]
    for term in terms:
        if term in _PHRASE_ENDS:
            phrases.append([])
        else:
            phrases[-1].append(term)
    return [phrase for phrase in phrases if phrase]


def _read_phrase(terms: list[str], found: Wording, *, in_brackets: bool) -> None:
    """Add one phrase's meaning. From its energy on, it is a unit, and no word may be unknown."""
    position = 0
    while position < len(terms):
        position += _read_next(terms[:position], terms[position:], found, in_brackets=in_brackets)


def _read_next(before: list[str], rest: list[str], found: Wording, *, in_brackets: bool) -> int:
    """Add the meaning of whatever ``rest`` starts with, and count the terms used."""
    term = rest[0]
    in_unit = any(earlier in _ENERGIES for earlier in before)
    if term == "/":
        return 1 + _read_divisor(rest[1:], before, found)
    if term.isdigit():
        return _read_number(rest, found, in_unit=in_unit)
    label_length = _read_label(rest, found, in_unit=in_unit)
    if label_length > 0:
        return label_length
    if in_unit and term not in _UNCLEAR_PERIODS:
        period = _period_at(rest)
        if period is not None:
            _set_unit_period(found, period.days)
            return period.term_count
    is_known = _read_word(term, found)
    if not is_known:
        _note_unknown(term, found, in_unit=in_unit, in_brackets=in_brackets)
    return 1


def _period_at(terms: list[str]) -> _Period | None:
    """Read the period that the terms start with, such as 'month', '30 days' or 'a year'."""
    if not terms:
        return None
    count = 1
    noun_position = 0
    if len(terms) > 1 and terms[0].isdigit():
        count = int(terms[0])
        noun_position = 1
    elif len(terms) > 1 and terms[0] == "a" and terms[1] in _PERIOD_NOUNS:
        noun_position = 1
    noun = _PERIODS.get(terms[noun_position])
    if noun is None or not 0 < count <= 366:
        return None
    days = count / 24 if noun == "hour" else count * DAYS_IN[noun]
    return _Period(days, term_count=noun_position + 1)


def _set_unit_period(found: Wording, days: float) -> None:
    """Record the unit's period, with a fault if it is too short or is a second one."""
    if days < 1:
        found.faults.append("it is for less than a day")
    elif found.unit_period not in (None, days):
        found.faults.append("its unit has two periods")
    found.unit_period = days


def _read_divisor(terms: list[str], before: list[str], found: Wording) -> int:
    """Read what follows a slash or 'per', and count the terms used."""
    period = _period_at(terms)
    if period is not None:
        _set_unit_period(found, period.days)
        return period.term_count
    if not terms:
        return 0
    divisor = terms[0]
    dividend = before[-1] if before else ""
    if divisor in _SITES or divisor in _LOAD_NOUNS:
        return 0
    if divisor in _ENERGIES and dividend in _LOAD_NOUNS:
        return 0  # as physicists write it: Load / kWh
    if divisor.isdigit() and dividend.isdigit():
        return 1  # a financial year: 2024/25
    found.faults.append(f"it is per '{_ENERGIES.get(divisor, divisor)}'")
    return 1


def _read_number(terms: list[str], found: Wording, *, in_unit: bool) -> int:
    """Read a year, a length of time, a scale or a mere label, and count the terms used."""
    digits = terms[0]
    next_term = terms[1] if len(terms) > 1 else None
    if re.fullmatch(r"(19|20)\d\d", digits):
        if found.date_label is None:
            found.date_label = digits
        return 1
    if next_term == "%" and not in_unit:
        return 2  # a remark, as in 'with 20% growth'
    period = _period_at(terms)
    if period is not None:
        found.word_periods.add(period.days)
        return period.term_count
    is_scale = re.fullmatch(r"1?0+s?", digits)  # 1000, or 000
    if in_unit or is_scale or next_term in _ENERGIES:
        found.faults.append(f"'{digits}' in its unit is not understood")
    return 1


def _read_label(terms: list[str], found: Wording, *, in_unit: bool) -> int:
    """Read a label such as 'Year 1', 'Phase 2' or 'March', and count the terms used."""
    word = terms[0]
    if month_number(word) in range(1, 13):
        found.date_label = word
        return 1
    if len(terms) < 2 or not terms[1].isdigit():
        return 0
    if in_unit and word in ("day", "week", "month", "quarter"):
        return 0  # the unit's own period, as in load_kwh_day_2025
    if word in _DATING_LABELS:
        found.date_label = " ".join(terms[:2])
        return 2
    return 2 if word in _OTHER_LABELS else 0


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
    """Record a word that is not known, with a fault if it is part of the unit."""
    found.unknown_words.append(word)
    if found.names_load:
        found.unknown_after_load.append(word)
    if in_unit:
        found.faults.append(f"'{word}' in its unit is not understood")
    elif in_brackets and not found.energy:
        found.unknown_in_brackets = word


def is_load_unit(text: str) -> bool:
    """Tell whether a cell holds only a unit such as a load or its neighbours may have.

    >>> [is_load_unit(text) for text in ("kWh/mo", "UGX/kWh", "per month", "12 kWh", "Monthly")]
    [True, True, True, False, False]
    """
    if len(text) < 2 or text[0].isdigit():
        return False
    found = read_wording(text)
    if found.energy:
        return True
    return bool(found.unit_period or found.other_unit) and not found.unknown_words
