"""Each place's load and its profile, from the options and a list's own columns."""

from __future__ import annotations

from functools import cache
from pathlib import Path
from typing import NamedTuple, cast

import numpy as np
import pandas as pd

from ugsolar_gis.api.places.place_inputs import GivenPlaces
from ugsolar_gis.errors import UgsolarError, check_range, join_briefly
from ugsolar_gis.feedback import warn
from ugsolar_gis.inputs.files import split_layer
from ugsolar_gis.inputs.places.loads import read_daily_loads
from ugsolar_gis.inputs.profiles import by_row
from ugsolar_gis.inputs.profiles.presets import HEALTH_AUTONOMY
from ugsolar_gis.inputs.profiles.profile import EVEN, Profile
from ugsolar_gis.inputs.profiles.profile_sources import PROFILE_NAMES, ProfileReading, open_profile
from ugsolar_gis.jobs.observations import optional_column
from ugsolar_gis.options.by_job import SizeOptions
from ugsolar_gis.options.groups import LOAD_RANGE, TableFile

DEMAND_ROLES = ("load", "profile", "power")


class Demands(NamedTuple):
    """The load and the profile of each place, in the places' order."""

    daily_kwh: np.ndarray  # NaN where no load is known
    profiles: list[Profile]

    def distinct_profiles(self) -> list[Profile]:
        """List the profiles of the rows that have a load."""
        used = {}
        for daily_kwh, profile in zip(self.daily_kwh, self.profiles, strict=True):
            if daily_kwh > 0:
                used[profile.name] = profile
        return [used[name] for name in sorted(used)]


def read_demands(given: GivenPlaces, headers: dict[str, str], options: SizeOptions) -> Demands:
    """Give every place a profile, and a load: its own, or else ``load``, or else its profile's."""
    sheet = given.sheet
    if sheet is None and ("load" in headers or "profile" in headers):
        raise UgsolarError("A column of loads or profiles needs a list of places. Give `sites`.")
    profiles = _profile_for_each(given, headers, options)
    profile_kwh = np.array([profile.daily_kwh for profile in profiles], float)

    has_many_loads = np.asarray(options.load, object).ndim > 0
    if has_many_loads:
        daily_kwh = _load_for_each(options.load, given)
        daily_kwh = np.where(np.isnan(daily_kwh), profile_kwh, daily_kwh)
    else:
        one_load = cast(float | None, options.load)
        daily_kwh = read_daily_loads(sheet, headers.get("load"), one_load, profile_kwh)
    demands = Demands(np.broadcast_to(daily_kwh, len(profiles)), profiles)
    _check_options(demands.distinct_profiles(), options)

    lacks_load = np.isnan(daily_kwh)
    any_profile_has_load = not np.isnan(profile_kwh).all()
    if sheet is not None and any_profile_has_load and lacks_load.any():
        lines = sheet.cells.index[lacks_load]
        warn(
            f"{sheet.name}: {len(lines):,} row(s) have no load and no preset, and are left "
            f"blank (line {join_briefly(lines, 5)}). Hospitals have no preset: give their loads."
        )
    return demands


def _profile_for_each(
    given: GivenPlaces, headers: dict[str, str], options: SizeOptions
) -> list[Profile]:
    """Choose each place's profile: its row's own, or else `profile`, or else its level's preset."""
    reading = _profile_reading(headers, options)

    @cache
    def open_by_name(name: str) -> Profile:
        return open_profile(name, reading)

    if options.profile is None:
        default_profile = open_by_name(EVEN)
    else:
        default_profile = open_profile(options.profile, reading)
    if given.sheet is None:
        return [default_profile] * len(given.places)

    # A column of profiles either names them, or gives the facilities' levels.
    header = by_row.find_profile_header(given.sheet, headers.get("profile"))
    row_names = None
    if header is not None:
        row_names = by_row.profiles_named_in_column(given.sheet, header, _folder_of_list(options))
    level_header = header if row_names is None else None
    if not row_names:
        row_names = [None] * len(given.places)

    every_row_names_one = None not in row_names
    if options.profile is not None and every_row_names_one:
        warn(f"Every row has its own profile in '{header}', so `profile` is not used.")
    profiles = [default_profile if name is None else open_by_name(name) for name in row_names]

    # A facility's level chooses a preset, or gives the user's own profile a preset's autonomy.
    may_use_presets = options.profile is None and options.night_share is None
    needs_presets = may_use_presets and not every_row_names_one
    has_users_profile = any(profile.name not in PROFILE_NAMES for profile in profiles)
    if not needs_presets and not has_users_profile:
        return profiles

    site_names = optional_column(given.places, "name")
    preset_names = by_row.presets_by_level(given.sheet, site_names, level_header)
    # Rows that shared a profile go on sharing one, so that its hours are laid out only once.
    health_profiles = {id(profile): _with_health_autonomy(profile) for profile in profiles}
    for i, preset_name in enumerate(preset_names):
        if not preset_name:
            continue
        if may_use_presets and row_names[i] is None:
            profiles[i] = open_by_name(preset_name)
        else:
            profiles[i] = health_profiles[id(profiles[i])]
    return profiles


def _profile_reading(headers: dict[str, str], options: SizeOptions) -> ProfileReading:
    """Say how a profile's file is read. `sheet` applies to it only if it is the only table."""
    is_only_table = options.site_list is None and options.weather is None
    table = options.part(TableFile).replace(sheet=options.sheet if is_only_table else None)
    return ProfileReading(
        table, options.night_share, headers.get("power"), is_scaled=options.load is not None
    )


def _with_health_autonomy(profile: Profile) -> Profile:
    """Give a health centre's own hours the autonomy that its preset has."""
    if profile.name in PROFILE_NAMES:
        return profile
    return profile._replace(name=f"{profile.name} (health)", least_autonomy=HEALTH_AUTONOMY)


def _folder_of_list(options: SizeOptions) -> Path:
    """Give the folder from which the files named in a list are found."""
    file, _ = split_layer(options.sites)
    if isinstance(file, str | Path):
        return Path(file).parent
    return Path()


def _load_for_each(loads: object, given: GivenPlaces) -> np.ndarray:
    """Read one load for each place. A Series goes by its index, if the places have one."""
    labels = given.labels
    if isinstance(loads, pd.Series) and labels is not None and not loads.index.equals(labels):
        has_one_for_each_label = loads.index.is_unique and labels.isin(loads.index).all()
        if not has_one_for_each_label:
            raise UgsolarError(
                "`load` has another index than the places. Take both from one table."
            )
        loads = loads.reindex(labels)
    values = np.asarray(loads, object)
    place_count = len(given.places)
    if values.shape != (place_count,):
        raise UgsolarError(
            f"`load` has {values.size} values for {place_count} place(s). Give one for each."
        )
    is_blank = pd.isna(values)
    for value in values[~is_blank]:
        check_range(value, *LOAD_RANGE, "`load`")
    return np.where(is_blank, np.nan, values).astype(float)


def _check_options(profiles: list[Profile], options: SizeOptions) -> None:
    """Refuse the options that these profiles would leave without effect, and doubt fractions."""
    for name in ("margin", "losses", "night_share"):
        percent = getattr(options, name)
        if percent is not None and 0 < percent < 1:
            warn(f"`{name}` is in percent, so {percent:g} is {percent:g}%, not {percent:.0%}.")
    if not profiles:
        raise UgsolarError(
            "No load is given. Give `load` in kWh a day, or a `profile` that has one."
        )
    night_share_has_effect = any(profile.takes_night_share for profile in profiles)
    if options.night_share is not None and not night_share_has_effect:
        raise UgsolarError(
            f"{profiles[0].name} has hours of its own, so `night_share` cannot change it. Leave "
            "out one of them."
        )
    if options.battery and all(profile.stores_water for profile in profiles):
        raise UgsolarError(
            "A pump stores water, and takes no `battery`. Give its tank's days as `autonomy`."
        )
