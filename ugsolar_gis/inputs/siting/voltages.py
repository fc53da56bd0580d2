"""The voltages of lines and substations, in the ways that people write them."""

import re
from pathlib import Path

import pandas as pd

from ugsolar_gis.errors import listing
from ugsolar_gis.feedback import report_use, warn
from ugsolar_gis.inputs.siting.words import has_any, words_of

Levels = tuple[float, ...]  # kV, the highest first; empty if unknown

_HEADER_WORDS = {"kv", "kilovolt", "volt", "voltage", "voltagekv", "voltkv", "tension"}
_NOT_THE_LEVEL = {"drop", "regulation", "source", "id", "code"}
_NUMBER = re.compile(r"(\d+(?:\.\d+)?)\s*(k\s?v(?:olts?)?|kilovolts?|v(?:olts?)?)?(?![a-z\d.])")
_FILLING = re.compile(r"[\s/;,&+|()\[\]'\"–-]|and|to|ac|hv|mv|lv")
_IN_A_NAME = re.compile(r"(?<![\d.])\d+(?:\.\d+)?(?:\s*/\s*\d+(?:\.\d+)?)*[\s_-]?kv(?!a)")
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
    elif len(numbers) > 1 and numbers[0] == max(numbers):  # 400/132 steps down from 400 kV
        unit = None
    levels = {_kilovolts(number, own_unit, unit) for number, own_unit in found}
    return tuple(sorted((kv for kv in levels if 0 < kv <= _HIGHEST_KV), reverse=True))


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
    """Tell a column's unit from its header, or else from its plain numbers."""
    if has_any(header, {"kv", "kilovolt", "voltagekv", "voltkv"}):
        return "kV"
    numbers = pd.to_numeric(cells, errors="coerce").dropna()
    telling = numbers[~numbers.isin([0, *_ONLY_VOLTS, *_VOLTS_OR_KV])]
    if {"v", "volts"} & set(words_of(header)) or (len(telling) and telling.min() > _HIGHEST_KV):
        return "V"
    return None


def _column_levels(header: str, cells: pd.Series) -> pd.Series:
    unit = _unit_of(header, cells)
    known = {text: parse_levels(text, unit) for text in cells.unique()}
    return pd.Series([known[text] for text in cells], cells.index, dtype=object)


def _headed_as_voltage(fields: pd.DataFrame) -> list[str]:
    return [h for h in fields if has_any(h, _HEADER_WORDS) and not has_any(h, _NOT_THE_LEVEL)]


def voltage_fields(fields: pd.DataFrame) -> list[str]:
    """Find the fields that are headed as voltages and hold some."""
    headers = _headed_as_voltage(fields)
    return [header for header in headers if _column_levels(header, fields[header]).map(len).any()]


def read_levels(fields: pd.DataFrame, source: str) -> pd.Series:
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
        for own, levels in zip(found, _column_levels(header, fields[header]), strict=True):
            own.update(levels)
    _add_from_text(found, fields.drop(columns=headers), source)
    in_name = _levels_in_text(Path(source).stem)
    if in_name and not any(found):
        report_use(source, None, f"of {in_name[0]:g} kV, by its name")
        found = [set(in_name) for _ in found]
    result = pd.Series([tuple(sorted(own, reverse=True)) for own in found], fields.index, object)
    _warn_of_unread(fields[result.map(len) == 0], source)
    return result


def _add_from_text(found: list[set[float]], fields: pd.DataFrame, source: str) -> None:
    """Fill in the unknown voltages from text such as 'Lira to Gulu 132kV'."""
    for header, cells in fields.items():
        for own, text in zip(found, cells, strict=True):
            if not own and (levels := _levels_in_text(text)):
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
