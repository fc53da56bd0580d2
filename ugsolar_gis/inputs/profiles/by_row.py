"""Find the profile that each row of a list asks for: by name, or by a facility's level."""

import re
from difflib import get_close_matches
from pathlib import Path

import pandas as pd

from ugsolar_gis.errors import UgsolarError, join_briefly, match_name
from ugsolar_gis.feedback import report_use, warn
from ugsolar_gis.inputs.profiles.presets import preset_of_level
from ugsolar_gis.inputs.profiles.profile_sheet import words_of_header
from ugsolar_gis.inputs.profiles.profile_sources import PROFILE_NAMES, built_in_name_of
from ugsolar_gis.inputs.tables.layout import Sheet
from ugsolar_gis.inputs.values import is_missing

_PROFILE_HEADERS = ({"profile"}, {"load", "profile"}, {"preset"})
# Words in a header.
_OF_LEVELS = {"level", "type", "grade", "category", "class"}
_OF_HEALTH = {"hc", "health", "facility"}
_OF_OTHER_SITES = {"nearest", "near", "referral", "refers", "parent", "former", "old", "previous"}
_NOT_TODAY = {"planned", "proposed", "target", "upgrade", "future"}
_HEALTH_CENTRE_WITHOUT_LEVEL = re.compile(r"(?i)hc|health\W*cent(re|er)")
_ROMAN_LEVEL = re.compile(r"(?i)I{2,3}|IV")


def find_profile_header(sheet: Sheet, chosen: str | None) -> str | None:
    """Find the column of profiles, if there is one."""
    if chosen is not None:
        return match_name(chosen, sheet.cells, f"column of {sheet.name}")
    headers = [header for header in sheet.cells if words_of_header(header) in _PROFILE_HEADERS]
    if not headers:
        return None
    header = headers[0]
    cells = sheet.cells[header]
    if any(_may_be_profile(text) for text in cells.unique()):
        return header
    if not cells.map(is_missing).all():
        warn(
            f"{sheet.name}: '{header}' names no profile, such as {join_briefly(PROFILE_NAMES)}, "
            "and is not used."
        )
    return None


def _may_be_profile(text: str) -> bool:
    """Tell a profile, even a misspelt one, from what a column of that name might otherwise hold."""
    if _is_file_name(text) or preset_of_level(text) is not None:
        return True
    return bool(get_close_matches(text.lower(), PROFILE_NAMES))


def _is_file_name(text: str) -> bool:
    return Path(text).suffix.lower() in (".csv", ".txt", ".xlsx")


def profiles_named_in_column(sheet: Sheet, header: str, folder: Path) -> list[str | None] | None:
    """Give each row's built-in name or file. None if the column holds facilities' levels."""
    cells = sheet.cells[header]
    profile_of_text: dict[str, str | None] = {}
    unknown = []
    for text in cells.unique():
        built_in_name = built_in_name_of(text)
        if is_missing(text):
            profile_of_text[text] = None
        elif built_in_name is not None:
            profile_of_text[text] = built_in_name
        elif _is_file_name(text):
            profile_of_text[text] = str(folder / text)
        else:
            unknown.append(text)
    if unknown:
        spells_our_names = any(text.lower() in PROFILE_NAMES for text in profile_of_text)
        if not spells_our_names and _presets_in_column(cells, header).notna().any():
            return None
        line = cells.index[cells == unknown[0]][0]
        raise UgsolarError(
            f"{sheet.name}, line {line}: '{unknown[0]}' in '{header}' is not a profile. Use a "
            f"file's name or one of {join_briefly(PROFILE_NAMES)}; or rename a column that means "
            "something else."
        )
    report_use(sheet.name, header, "the profile")
    return [profile_of_text[text] for text in cells]


def presets_by_level(sheet: Sheet, names: pd.Series, chosen: str | None) -> list[str | None]:
    """Give each health centre's preset. A column of levels outranks the level in a name."""
    by_name = [preset_of_level(name) if isinstance(name, str) else None for name in names]
    header = chosen or _find_level_header(sheet)
    if header is None:
        if any(by_name):
            report_use(sheet.name, None, "health centres, with the levels in their names")
        return by_name
    report_use(sheet.name, header, "the facility's level")
    cells = sheet.cells[header]
    by_column = _presets_in_column(cells, header)
    presets = []
    differing_lines = []
    for line, cell, in_column, in_name in zip(cells.index, cells, by_column, by_name, strict=True):
        if is_missing(cell) or _HEALTH_CENTRE_WITHOUT_LEVEL.fullmatch(cell):
            preset = in_name
        else:
            preset = None if pd.isna(in_column) else in_column
        presets.append(preset)
        if in_name is not None and in_name != preset:
            differing_lines.append(line)
    if differing_lines:
        warn(
            f"{sheet.name}, line {join_briefly(differing_lines, 5)}: the level in the name is not "
            f"that in '{header}', which is used."
        )
    return presets


def _find_level_header(sheet: Sheet) -> str | None:
    """Find the column that gives the most levels, if any gives one."""
    best_header = None
    most_levels = 0
    for header, cells in sheet.cells.items():
        if words_of_header(header) & (_OF_OTHER_SITES | _NOT_TODAY):
            continue
        level_count = _presets_in_column(cells, header).notna().sum()
        if level_count > most_levels:
            best_header, most_levels = header, level_count
    return best_header


def _presets_in_column(cells: pd.Series, header: str) -> pd.Series:
    """Give the preset for each cell that is a level.

    A bare numeral is one only under a header that says so.
    """
    words = words_of_header(header)
    is_of_levels = bool(words & _OF_LEVELS)
    is_of_health_levels = "level" in words and bool(words & _OF_HEALTH)

    def preset_of_cell(text: str) -> str | None:
        is_roman_level = "level" in words and bool(_ROMAN_LEVEL.fullmatch(text))
        if (is_roman_level or is_of_health_levels) and preset_of_level(text) is None:
            text = f"HC {text}"
        return preset_of_level(text, alone=not is_of_levels)

    return cells.map({text: preset_of_cell(text) for text in cells.unique()})
