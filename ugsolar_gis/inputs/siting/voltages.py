"""The voltages of lines and substations, in the ways that people write them."""

import re
from pathlib import Path

import pandas as pd

from ugsolar_gis.errors import listing
from ugsolar_gis.feedback import report_use, warn
from ugsolar_gis.inputs.siting.words import has_any, words_of

Levels = tuple[float, ...]  # kV, the highest first; empty if unknown

TRANSMISSION_KV = 50  # from here up; Uganda distributes at 33 and 11 kV

_HEADER_WORDS = {"kv", "kilovolt", "volt", "voltage", "voltagekv", "voltkv", "tension"}
_SIDES = {"hv", "mv", "lv", "primary", "secondary", "pri", "sec", "side", "ratio"}
_USUAL_KV = {0.4, 0.415, 6.6, 11, 22, 33, 66, 110, 132, 220, 400}
_NOT_THE_LEVEL = {"drop", "regulation", "source", "id", "code"}
_NUMBER = re.compile(r"(\d+(?:\.\d+)?)\s*(k\s?v(?:olts?)?|kilovolts?|v(?:olts?)?)?(?![a-z\d.])")
_FILLING = re.compile(r"[\s/;,&+|()\[\]'\"–-]|and|to|ac|hv|mv|lv")
_IN_A_NAME = re.compile(r"(?<![\d.])\d+(?:\.\d+)?(?:\s*/\s*\d+(?:\.\d+)?)*[\s_-]?kv(?!a)")
_OF_A_SUBSTATION = re.compile(_IN_A_NAME.pattern + r"\W*(s/?s|sub[ -]?station)\b")
_HIGHEST_KV = 1200
_ONLY_VOLTS = {240, 380, 415, 433}  # no grid in Africa has these as kV
_VOLTS_OR_KV = {230, 400}


def parse_levels(text: str, unit: str | None = None) -> Levels:
    """Read one cell whole. ``unit`` is that of its column: "kV", "V" or None.

    >>> [parse_levels(cell) for cell in ("11 and 33 kV", "132000;33000", "400/132", "415")]
    [(33.0, 11.0), (132.0, 33.0), (400.0, 132.0), (0.415,)]
    >>> parse_levels("400", "V"), parse_levels("100 kVA")
    ((0.4,), ())
    """
    plain = re.sub(r"(?<=\d)[, ](?=[05]00\b)", "", text.lower())  # 33,000
    plain = re.sub(r"^(\d),(\d)(?!\d)", r"\1.\2", plain)  # 0,4
    if _FILLING.sub("", _NUMBER.sub("", plain)) or re.match(r"\s*-", plain):
        return ()
    found = [(float(number), own_unit) for number, own_unit in _NUMBER.findall(plain)]
    numbers = [number for number, _ in found]
    if any(own_unit.startswith("k") for _, own_unit in found):
        unit = "kV"
    elif any(number > _HIGHEST_KV for number in numbers):
        unit = "V"
    elif numbers[1:] and numbers[0] == max(numbers) and not _may_be_volts(text):  # 400/132
        unit = None
    levels = {_kilovolts(number, own_unit, unit) for number, own_unit in found}
    return tuple(sorted((kv for kv in levels if 0 < kv <= _HIGHEST_KV), reverse=True))


def _may_be_volts(text: str) -> bool:
    """Tell whether a cell has only bare numbers that a village's wires have too, as 400/230 has."""
    found = _NUMBER.findall(text.lower())
    return bool(found) and all(
        not unit and float(n) in _VOLTS_OR_KV | _ONLY_VOLTS for n, unit in found
    )


def _kilovolts(number: float, own_unit: str, unit: str | None) -> float:
    if own_unit:
        in_volts = own_unit.startswith("v")
    elif number in _ONLY_VOLTS:
        in_volts = True
    elif number in _VOLTS_OR_KV:
        in_volts = unit == "V"
    else:
        in_volts = number > _HIGHEST_KV
    return number / 1000 if in_volts else number


def _unit_of(header: str, cells: pd.Series) -> str | None:
    """Tell a column's unit from its header, or else from its other cells.

    A bare 400 is kV only among transmission voltages that are written in kV.
    """
    if has_any(header, {"kv", "kilovolt", "voltagekv", "voltkv"}):
        return "kV"
    if {"v", "volts"} & set(words_of(header)):
        return "V"
    for text in cells.unique():
        in_volts = any(float(number) > _HIGHEST_KV for number, _ in _NUMBER.findall(text))
        is_high = max(parse_levels(text), default=0) >= TRANSMISSION_KV
        if is_high and not (in_volts or _may_be_volts(text) or "000" in text):
            return None
    return "V"


def _column_levels(header: str, cells: pd.Series) -> pd.Series:
    unit = _unit_of(header, cells)
    known = {text: parse_levels(text, unit) for text in cells.unique()}
    return pd.Series([known[text] for text in cells], cells.index, dtype=object)


def _headed_as_voltage(fields: pd.DataFrame) -> list[str]:
    named = [h for h in fields if has_any(h, _HEADER_WORDS) and not has_any(h, _NOT_THE_LEVEL)]
    return named or [header for header in fields if _is_a_side(header, fields[header])]


def _is_a_side(header: str, cells: pd.Series) -> bool:
    """Tell a field such as 'HV' or 'Ratio' that holds nothing but the usual voltages."""
    words = set(words_of(header))
    if not words or words - _SIDES:
        return False
    found = [parse_levels(text) for text in set(cells) - {""}]
    return all(levels and set(levels) <= _USUAL_KV for levels in found)


def voltage_fields(fields: pd.DataFrame) -> list[str]:
    """Find the fields that are headed as voltages and hold some."""
    headers = _headed_as_voltage(fields)
    return [header for header in headers if _column_levels(header, fields[header]).map(len).any()]


def read_levels(fields: pd.DataFrame, is_line: pd.Series, source: str) -> pd.Series:
    """Give each feature its voltages: from its voltage fields, its other text or the file's name.

    Several fields are a substation's sides, unless one says what the feature is operated at.
    """
    headers = voltage_fields(fields)
    if "tag" in fields and {"kv", "voltage"} <= set(headers):  # OpenStreetMap's: kv is from voltage
        headers.remove("kv")
    operated = [h for h in headers if any(word.startswith("op") for word in words_of(h))]
    found: list[set[float]] = [set() for _ in fields.index]
    for header in operated or headers:
        report_use(source, header, "the voltage")
        _warn_of_bare_400(header, fields, source)
        for own, levels in zip(found, _column_levels(header, fields[header]), strict=True):
            own.update(levels)
    _add_from_text(found, fields.drop(columns=headers), is_line, source)
    in_name = _levels_in_text(Path(source).stem)
    if in_name and not any(found):
        report_use(source, None, f"of {in_name[0]:g} kV, by its name")
        found = [set(in_name) for _ in found]
    result = pd.Series([tuple(sorted(own, reverse=True)) for own in found], fields.index, object)
    _warn_of_unread(fields[result.map(len) == 0], source)
    return result


def _warn_of_bare_400(header: str, fields: pd.DataFrame, source: str) -> None:
    """OpenStreetMap's voltages are volts by its own rule, and so are those beside 33000."""
    cells = pd.Series(fields[header].unique())
    is_plain = {"power", "tag"} & set(fields) or cells.str.contains("000").any()
    bare = [
        text for text in cells if _may_be_volts(text) and max(parse_levels(text), default=0) > 1
    ]
    if bare and not is_plain and _unit_of(header, cells) == "V":
        warn(f"{source}: {listing(bare)} in '{header}' is taken as volts. If not, write 400 kV.")


def _add_from_text(
    found: list[set[float]], fields: pd.DataFrame, is_line: pd.Series, source: str
) -> None:
    """Fill in the unknown voltages from text such as 'Lira to Gulu 132kV'."""
    for header, cells in fields.items():
        for own, text, of_line in zip(found, cells, is_line, strict=True):
            if own:
                continue
            # A feeder may be named for the 132 kV substation that it leaves.
            if levels := _levels_in_text(
                _OF_A_SUBSTATION.sub("", text.lower()) if of_line else text
            ):
                own.update(levels)
                report_use(source, str(header), "the voltage, where it names one")


def _levels_in_text(text: str) -> Levels:
    """Read the one voltage that a text mentions. Two may be those of the places that it joins."""
    mentions = set(_IN_A_NAME.findall(text.lower()))
    return parse_levels(mentions.pop().replace("_", " ")) if len(mentions) == 1 else ()


def _warn_of_unread(without_levels: pd.DataFrame, source: str) -> None:
    for header in _headed_as_voltage(without_levels):
        if unread := sorted(set(without_levels[header]) - {""}):
            warn(
                f"{source}: '{header}' holds what is not a voltage, and is taken as unknown: "
                f"{listing(unread, 5)}. Write it as 33 kV."
            )
