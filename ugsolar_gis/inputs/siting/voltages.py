"""The voltages of lines and substations, in the ways that people write them."""

import re
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from ugsolar_gis.errors import join_briefly
from ugsolar_gis.feedback import report_use, warn
from ugsolar_gis.inputs.siting.words import has_any_word, words_of

Levels = tuple[float, ...]  # kV, the highest first; empty if unknown

TRANSMISSION_KV = 50  # from here up; Uganda distributes at 33 and 11 kV

_HEADER_WORDS = {"kv", "kilovolt", "volt", "voltage", "voltagekv", "voltkv", "tension"}
# Words that head one side of a substation.
_SIDES = {"hv", "mv", "lv", "primary", "secondary", "pri", "sec", "side", "ratio"}
_USUAL_KV = {0.4, 0.415, 6.6, 11, 22, 33, 66, 110, 132, 220, 400}
_NOT_THE_LEVEL = {"drop", "regulation", "source", "id", "code"}
_HIGHEST_KV = 1200
_ONLY_VOLTS = {240, 380, 415, 433}  # no grid in Africa has these as kV
_VOLTS_OR_KV = {230, 400}

# These patterns are for text in lower case.
_NUMBER = re.compile(
    r"(?P<number>\d+(?:\.\d+)?)\s*"
    r"(?P<unit>k\s?v(?:olts?)?|kilovolts?|v(?:olts?)?)?"  # kv, k v, kvolts, kilovolts, v, volts
    r"(?![a-z\d.])"  # so that '100kva' is not read
)
# What may stand between and around the voltages of a cell.
_FILLING = re.compile(r"[\s/;,&+|()\[\]'\"–-]|and|to|ac|hv|mv|lv")
_THOUSANDS_MARK = re.compile(r"(?<=\d)[, ](?=[05]00\b)")  # in '33,000' and '5 500'
_DECIMAL_COMMA = re.compile(r"^(\d),(\d)(?!\d)")  # in '0,4'
_IN_A_NAME = re.compile(
    r"(?<![\d.])\d+(?:\.\d+)?"  # 132
    r"(?:\s*/\s*\d+(?:\.\d+)?)*"  # /33/11
    r"[\s_-]?kv(?!a)"  # kv, but not kva
)
# Matches '132kv substation', '132/33 kv s/s' and '33kv ss'.
_OF_A_SUBSTATION = re.compile(_IN_A_NAME.pattern + r"\W*(s/?s|sub[ -]?station)\b")


class _Figure(NamedTuple):
    """A number in a cell, with the unit written after it: "kV", "V" or None."""

    number: float
    unit: str | None


def _figures_in(text: str) -> list[_Figure]:
    """Find the numbers in text, each with its own unit."""
    figures = []
    for match in _NUMBER.finditer(text):
        if match["unit"] is None:
            unit = None
        elif match["unit"].startswith("k"):
            unit = "kV"
        else:
            unit = "V"
        figures.append(_Figure(float(match["number"]), unit))
    return figures


def parse_levels(text: str, unit: str | None = None) -> Levels:
    """Read one cell whole. ``unit`` is that of its column: "kV", "V" or None.

    >>> [parse_levels(cell) for cell in ("11 and 33 kV", "132000;33000", "400/132", "415")]
    [(33.0, 11.0), (132.0, 33.0), (400.0, 132.0), (0.415,)]
    >>> parse_levels("400", "V"), parse_levels("100 kVA")
    ((0.4,), ())
    """
    plain = _THOUSANDS_MARK.sub("", text.lower())
    plain = _DECIMAL_COMMA.sub(r"\1.\2", plain)
    other_text = _FILLING.sub("", _NUMBER.sub("", plain))
    is_negative = plain.lstrip().startswith("-")
    if other_text or is_negative:
        return ()

    # The cell's own figures may overrule the column's unit.
    figures = _figures_in(plain)
    numbers = [figure.number for figure in figures]
    steps_down = len(numbers) > 1 and numbers[0] == max(numbers)
    if any(figure.unit == "kV" for figure in figures):
        unit = "kV"
    elif any(number > _HIGHEST_KV for number in numbers):
        unit = "V"
    elif steps_down and not _may_be_volts(text):  # 400/132
        unit = None
    levels = {_kilovolts(figure, unit) for figure in figures}
    return tuple(sorted((kv for kv in levels if 0 < kv <= _HIGHEST_KV), reverse=True))


def _may_be_volts(text: str) -> bool:
    """Tell whether a cell has only bare numbers that a village's wires have too, as 400/230 has."""
    figures = _figures_in(text.lower())
    low_voltages = _VOLTS_OR_KV | _ONLY_VOLTS
    return len(figures) > 0 and all(
        figure.unit is None and figure.number in low_voltages for figure in figures
    )


def _kilovolts(figure: _Figure, usual_unit: str | None) -> float:
    """Convert a figure to kV. ``usual_unit`` decides only for a number that could be in either."""
    if figure.unit is not None:
        is_in_volts = figure.unit == "V"
    elif figure.number in _ONLY_VOLTS:
        is_in_volts = True
    elif figure.number in _VOLTS_OR_KV:
        is_in_volts = usual_unit == "V"
    else:
        is_in_volts = figure.number > _HIGHEST_KV
    return figure.number / 1000 if is_in_volts else figure.number


def _highest_kv(text: str) -> float:
    """Read a cell's highest voltage, which is 0 if it has none."""
    return max(parse_levels(text), default=0)


def _column_unit(header: str, cells: pd.Series) -> str | None:
    """Tell a column's unit from its header, or else from its other cells.

    A bare 400 is kV only among transmission voltages that are written in kV.
    """
    if has_any_word(header, {"kv", "kilovolt", "voltagekv", "voltkv"}):
        return "kV"
    if {"v", "volts"} & set(words_of(header)):
        return "V"
    for text in cells.unique():
        is_too_high_for_kv = any(figure.number > _HIGHEST_KV for figure in _figures_in(text))
        could_be_volts = is_too_high_for_kv or _may_be_volts(text) or "000" in text
        if _highest_kv(text) >= TRANSMISSION_KV and not could_be_volts:
            return None
    return "V"


def _column_levels(header: str, cells: pd.Series) -> list[Levels]:
    """Read each cell of a field of voltages."""
    unit = _column_unit(header, cells)
    levels_by_text = {text: parse_levels(text, unit) for text in cells.unique()}
    return [levels_by_text[text] for text in cells]


def _voltage_headers(fields: pd.DataFrame) -> list[str]:
    """List the fields that are headed as voltages or, failing those, as a substation's sides."""
    headers = [
        header
        for header in fields
        if has_any_word(header, _HEADER_WORDS) and not has_any_word(header, _NOT_THE_LEVEL)
    ]
    return headers or [header for header in fields if _is_a_side(header, fields[header])]


def _is_a_side(header: str, cells: pd.Series) -> bool:
    """Tell a field such as 'HV' or 'Ratio' that holds nothing but the usual voltages."""
    words = set(words_of(header))
    if not words or not words <= _SIDES:
        return False
    for text in set(cells) - {""}:
        levels = parse_levels(text)
        if not levels or not set(levels) <= _USUAL_KV:
            return False
    return True


def voltage_fields(fields: pd.DataFrame) -> list[str]:
    """Find the fields that are headed as voltages and hold some."""
    headers = _voltage_headers(fields)
    return [header for header in headers if any(_column_levels(header, fields[header]))]


def read_levels(fields: pd.DataFrame, is_line: pd.Series, source: str) -> pd.Series:
    """Give each feature its voltages: from its voltage fields, its other text or the file's name.

    Several fields are a substation's sides, unless one says what the feature is operated at: an
    operating voltage outranks a design one.
    """
    headers = voltage_fields(fields)
    if "tag" in fields and {"kv", "voltage"} <= set(headers):  # OpenStreetMap's: kv is from voltage
        headers.remove("kv")
    operating_headers = [header for header in headers if _is_operating_voltage(header)]
    kv_by_feature: list[set[float]] = [set() for _ in fields.index]
    for header in operating_headers or headers:
        report_use(source, header, "the voltage")
        _warn_of_bare_400(header, fields, source)
        column = _column_levels(header, fields[header])
        for feature_kv, levels in zip(kv_by_feature, column, strict=True):
            feature_kv.update(levels)
    _add_from_text(kv_by_feature, fields.drop(columns=headers), is_line, source)

    in_file_name = _levels_in_text(Path(source).stem)
    if in_file_name and not any(kv_by_feature):
        report_use(source, None, f"of {max(in_file_name):g} kV, by its name")
        for feature_kv in kv_by_feature:
            feature_kv.update(in_file_name)
    highest_first = [tuple(sorted(feature_kv, reverse=True)) for feature_kv in kv_by_feature]
    result = pd.Series(highest_first, index=fields.index, dtype=object)
    _warn_of_unread(fields[result.map(len) == 0], source)
    return result


def _is_operating_voltage(header: str) -> bool:
    """Tell a header such as 'Op_kV' or 'Operating voltage'."""
    return any(word.startswith("op") for word in words_of(header))


def _warn_of_bare_400(header: str, fields: pd.DataFrame, source: str) -> None:
    """Warn where a bare 400 or 230 was taken as volts, and might have been kV.

    OpenStreetMap's voltages are volts by its own rule, and so are those beside 33000.
    """
    cells = pd.Series(fields[header].unique())
    is_from_openstreetmap = "power" in fields or "tag" in fields
    if is_from_openstreetmap or cells.str.contains("000").any():
        return
    doubtful = [text for text in cells if _may_be_volts(text) and _highest_kv(text) > 1]
    if doubtful and _column_unit(header, cells) == "V":
        warn(
            f"{source}: {join_briefly(doubtful)} in '{header}' is taken as volts. If not, write "
            "400 kV."
        )


def _add_from_text(
    kv_by_feature: list[set[float]], fields: pd.DataFrame, is_line: pd.Series, source: str
) -> None:
    """Fill in the unknown voltages from text such as 'Lira to Gulu 132kV'."""
    for header, cells in fields.items():
        for feature_kv, text, is_of_line in zip(kv_by_feature, cells, is_line, strict=True):
            if feature_kv:
                continue
            if is_of_line:  # a feeder may be named for the 132 kV substation that it leaves
                text = _OF_A_SUBSTATION.sub("", text.lower())
            levels = _levels_in_text(text)
            if levels:
                feature_kv.update(levels)
                report_use(source, str(header), "the voltage, where it names one")


def _levels_in_text(text: str) -> Levels:
    """Read the one voltage that a text mentions. Two may be those of the places that it joins."""
    mentions = set(_IN_A_NAME.findall(text.lower()))
    if len(mentions) != 1:
        return ()
    (mention,) = mentions
    return parse_levels(mention.replace("_", " "))


def _warn_of_unread(without_levels: pd.DataFrame, source: str) -> None:
    """Warn of what the features that are left without a voltage have in their voltage fields."""
    for header in _voltage_headers(without_levels):
        unread = sorted(set(without_levels[header]) - {""})
        if unread:
            warn(
                f"{source}: '{header}' holds what is not a voltage, and is taken as unknown: "
                f"{join_briefly(unread, 5)}. Write it as 33 kV."
            )
