"""A resource's values at points."""

import numpy as np
import pandas as pd

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import warn
from ugsolar_gis.jobs.observations import (
    has_sun_measure,
    optional_column,
    places_by_period,
    with_sun_columns,
)
from ugsolar_gis.jobs.places.place_rows import PLACE_COLUMNS, describe_rows, warn_of_unplaced
from ugsolar_gis.models.chain import Places, Sky, daily_yields, period_yield, sky_values
from ugsolar_gis.notes import Credit, Method
from ugsolar_gis.resources.accuracy import local_cautions, own_errors_at, season_notes
from ugsolar_gis.resources.resource import (
    Resource,
    make_air_function,
    warn_of_fallback_air,
    yield_note,
)
from ugsolar_gis.solar import units
from ugsolar_gis.solar.exceedance import p90_note, p90_share
from ugsolar_gis.solar.periods import ANNUAL, MONTHS, WORST, Period
from ugsolar_gis.solar.uncertainty import (
    Errors,
    ghi_uncertainty,
    uncertainty_notes,
    yield_uncertainty,
)

_COLUMN_ORDER = (
    "name",
    "lat",
    "lon",
    "district",
    "region",
    "rsh",
    "sunshine_h",
    "kt",
    "spp",
    "ghi",
    "pv",
    "pv_unit",
    "period",
    "worst_month",
    "ghi_error",
    "extrapolated",
    "model",
    "pv_p90",
    "pv_worst_month",
    "placed_by",
    "ghi_uncertainty",
    "pv_uncertainty",
)
_MONTH_NAMES = np.array([month.name for month in MONTHS])


def values_at(
    resource: Resource, places: pd.DataFrame, period: Period, *, monthly: bool, rsh: float | None
) -> pd.DataFrame:
    """Give a row of values for each place and period, indexed by the place's position."""
    resource.check_period(period)
    if monthly and not resource.has_all_months:
        warn(f"{resource.about.name} does not have twelve months, so none are listed.")
    lists_months = monthly and resource.has_all_months

    table = _with_sunshine(resource, places, period, rsh)
    undated = table[optional_column(table, "month").isna()]
    if lists_months and len(undated) < len(table):
        warn("Rows that have dates are evaluated at those, so `monthly` adds no months to them.")

    of_period = _evaluate_rows(resource, table, period)
    of_months = []
    if lists_months and len(undated) > 0:
        of_months = [_evaluate_rows(resource, undated, month) for month in MONTHS]
    _warn_of_blanks(resource, table, of_period)

    whereabouts = table[[name for name in PLACE_COLUMNS if name in table]]
    rows = pd.concat([values.join(whereabouts) for values in (of_period, *of_months)])
    rows = rows.sort_index(kind="stable").assign(model=resource.about.name)
    rows = rows[[name for name in _COLUMN_ORDER if name in rows]]
    rows.attrs = {"notes": _notes_on_values(resource, rows)}
    return rows


def _with_sunshine(
    resource: Resource, table: pd.DataFrame, period: Period, rsh: float | None
) -> pd.DataFrame:
    """Complete the table's own measurements, and give every row ``rsh`` if that is given."""
    if has_sun_measure(table):
        table = with_sun_columns(table, period)
    if rsh is None:
        return table
    if "rsh" not in resource.takes:
        raise UgsolarError("`rsh` needs a model that takes sunshine, like `model='fao'`.")
    return table.assign(rsh=rsh)


def _evaluate_rows(resource: Resource, table: pd.DataFrame, default: Period) -> pd.DataFrame:
    """Give each row's values, for its own date or else for the ``default`` period."""
    sky = resource.sky()
    placed = table.dropna(subset=["lat", "lon"])
    placed = placed.assign(region=placed["model_region"])
    frames = []
    for places, labels in places_by_period(resource, placed, default):
        period = places.period
        values = sky_values(sky, places)
        daily_pv = _daily_yields(resource, sky, places)
        frame = pd.DataFrame(values, index=labels).assign(
            pv=period_yield(daily_pv, period),
            pv_unit=units.unit_of("pv", period),
            period=period.name,
            extrapolated=resource.is_extrapolated(places),
        )
        frame = _with_errors(frame, resource, places)
        if default == WORST:
            # A row with a date of its own has no worst month.
            has_worst_yield = frame["pv"].notna() & (period == WORST)
            month_of_least_yield = np.where(
                has_worst_yield, np.argmin(daily_pv, axis=0) + 1, np.nan
            )
            frame["worst_month"] = _month_names(values.get("month", np.full(len(frame), np.nan)))
            frame["pv_worst_month"] = _month_names(month_of_least_yield)
        frames.append(frame)

    rows = pd.concat(frames) if frames else pd.DataFrame()
    rows = rows.reindex(table.index)
    # A flag that is blank, as in a row with no coordinates, is false.
    flags = rows.reindex(columns=["extrapolated", "impossible"]).eq(True)
    return rows.assign(**flags).fillna({"period": default.name})


def _month_names(months: np.ndarray) -> np.ndarray:
    """Name months from their numbers, 1 to 12. One that is not known is left blank."""
    numbers = np.nan_to_num(months).astype(int)
    return np.where(numbers > 0, _MONTH_NAMES[numbers - 1], "")


def _with_errors(frame: pd.DataFrame, resource: Resource, places: Places) -> pd.DataFrame:
    """Add the model's own error, the whole uncertainties and, for a year, the P90."""
    ghi = frame["ghi"].to_numpy()
    pv = frame["pv"].to_numpy()
    if resource.own_error == 0:  # a raster, which may hold no irradiation
        relative_error = np.zeros(len(frame))
    else:
        annual_error = own_errors_at(resource, places.lat, places.lon) / ghi
        season_error = resource.about.season_error(places.period)
        relative_error = np.hypot(annual_error, season_error)
    return frame.assign(
        ghi_error=np.nan if resource.about.error is None else relative_error * ghi,
        ghi_uncertainty=ghi * ghi_uncertainty(relative_error),
        pv_uncertainty=pv * yield_uncertainty(relative_error),
        pv_p90=pv * p90_share(relative_error) if places.period == ANNUAL else np.nan,
    )


def _daily_yields(resource: Resource, sky: Sky, places: Places) -> list[np.ndarray]:
    """Give the places' kWh/kWp a day, for each part of their period."""
    stored = resource.stored_yields(places)
    if stored:
        return stored
    try:
        daily_pv = daily_yields(sky, places, make_air_function(resource.panel), resource.panel)
    except UgsolarError as error:  # the year's equation is sound, but a month's is not
        warn(f"No PV yield, which needs every month. {error}")
        return [np.full(places.shape, np.nan) for _ in places.period.parts]
    if not np.isnan(daily_pv).all():
        warn_of_fallback_air(places, resource.panel)
    return daily_pv


def _warn_of_blanks(resource: Resource, table: pd.DataFrame, values: pd.DataFrame) -> None:
    """Say which rows have no values or doubtful ones, and why. Refuse if none has any."""
    name = resource.about.name
    is_impossible = values["impossible"]
    is_extrapolated = values["extrapolated"]
    is_unplaced = warn_of_unplaced(table)
    is_unknown = values[["kt", "pv"]].isna().all(axis=1) & ~is_impossible & ~is_unplaced
    if (is_unknown | is_unplaced).all():
        raise resource.no_data_error(describe_rows(table, is_unknown))
    if is_unknown.any():
        warn(f"{name} has no value for {describe_rows(table, is_unknown)}; left blank.")
    if is_impossible.any():
        warn(f"{describe_rows(table, is_impossible)}: {name} gives impossible values; left blank.")
    if is_extrapolated.any():
        warn(f"{describe_rows(table, is_extrapolated)}: outside the box that {name} was fitted in.")


def _notes_on_values(resource: Resource, rows: pd.DataFrame) -> list[str]:
    about = resource.about
    annual_rows = rows[rows["period"] == ANNUAL.name]
    has_years = len(annual_rows) > 0
    has_shorter_periods = len(annual_rows) < len(rows)
    shows_spp = rows["spp"].notna().any()
    errors = _mean_errors(resource, annual_rows if has_years else rows)
    notes = [
        *about.notes,
        *uncertainty_notes(errors),
        *local_cautions(about, rows["lat"].to_numpy(), rows["lon"].to_numpy()),
        units.SPP_NOTE if shows_spp else Method(units.SPP_NOTE),
        yield_note(resource),
    ]
    if has_years:
        notes.append(p90_note(errors.own))
    if has_shorter_periods:
        notes += season_notes(about)
    notes.append(Credit(about.credit))
    return notes


def _mean_errors(resource: Resource, rows: pd.DataFrame) -> Errors:
    if resource.about.error is None:
        return Errors(resource.own_error)
    return Errors(rows["ghi_error"].mean() / rows["ghi"].mean())
