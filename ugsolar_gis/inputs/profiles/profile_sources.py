"""Open a profile by its name, or from a table of whichever kind it is."""

from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ugsolar_gis.errors import UgsolarError, match_name
from ugsolar_gis.feedback import report_parts
from ugsolar_gis.inputs.profiles.appliance_columns import appliance_columns
from ugsolar_gis.inputs.profiles.appliances import read_appliances
from ugsolar_gis.inputs.profiles.load_series import read_series
from ugsolar_gis.inputs.profiles.presets import PRESETS, preset_of_level, read_preset
from ugsolar_gis.inputs.profiles.profile import EVEN, PUMP, Profile, even_profile, pump_profile
from ugsolar_gis.inputs.profiles.profile_sheet import open_profile_sheet
from ugsolar_gis.options.groups import TableFile

if TYPE_CHECKING:
    from ugsolar_gis.options.accepted import ProfileLike

PROFILE_NAMES = (EVEN, *PRESETS, PUMP)


class ProfileReading(NamedTuple):
    """What the user has said of how to read profiles."""

    table: TableFile
    night_share: float | None
    power_header: str | None
    is_scaled: bool  # whether a load is given, so that only the shape matters


def built_in_name_of(text: str) -> str | None:
    """Give the name of the built-in profile that a text spells.

    >>> [built_in_name_of(text) for text in ("School", "health center 3", "HC IV", "farm")]
    ['school', 'health-centre-3', 'health-centre-4', None]
    """
    plain = text.strip().lower()
    return plain if plain in PROFILE_NAMES else preset_of_level(plain, alone=True)


def open_profile(source: "ProfileLike", reading: ProfileReading) -> Profile:
    """Open a built-in profile by its name, or read an appliance list or a series of load."""
    if isinstance(source, str):
        name = built_in_name_of(source)
        if name is not None:
            return _built_in_profile(name, reading.night_share)
        if not Path(source).suffix and not Path(source).exists():
            _refuse_unknown_name(source)
    sheet = open_profile_sheet(source, reading.table)
    report_parts(sheet.name, sheet.cells)
    if reading.power_header is None:
        headers = appliance_columns(sheet)
        if headers is not None:
            return read_appliances(sheet, headers, reading.night_share)
    return read_series(sheet, reading.power_header, reading.table, scaled=reading.is_scaled)


def _refuse_unknown_name(text: str) -> None:
    """Refuse a text that is neither a file nor a profile's name, and suggest the names."""
    try:
        match_name(text, PROFILE_NAMES, "`profile`")
    except UgsolarError as error:
        raise UgsolarError(f"{error} Or give a file.") from None


def _built_in_profile(name: str, night_share: float | None) -> Profile:
    if name == EVEN:
        return even_profile(night_share)
    return pump_profile() if name == PUMP else read_preset(name)
