"""Check that a table has the columns that a job needs, without gaps or impossible values."""

import pandas as pd

from ugsolar_gis.errors import UgsolarError, join_briefly, option_with_value
from ugsolar_gis.feedback import warn
from ugsolar_gis.solar import units

_POSSIBLE_RANGES = {
    "sunshine_h": (0, 24),
    "rsh": (0, 1.05),
    "kt": (0, 1),
    "rh": (0, 1.005),
    "tmax": (-70, 60),
    "ghi": (0, units.HIGHEST_GHI),
}
_MOST_REPEATS = 3
_MOST_IMPOSSIBLE = 0.3  # beyond this share of the values, the unit is wrong rather than the rows


def require_columns(table: pd.DataFrame, *roles: str) -> None:
    """Refuse a table that lacks one of ``roles``."""
    missing = [role for role in roles if role not in table]
    if not missing:
        return
    first_missing = missing[0]
    fix = option_with_value("column", {first_missing: "HEADER"})
    if first_missing in ("lat", "lon"):
        fix = f"`{first_missing}`, or {fix}"
    raise UgsolarError(
        f"{table.attrs['source']} has no column for {' or '.join(missing)}; it has "
        f"{join_briefly(table.attrs['headers'], 12)}. Give {fix}."
    )


def require_dates(table: pd.DataFrame) -> None:
    """Refuse many rows for one place and time: they are days or hours that were not recognised."""
    keys = table.reindex(columns=["name", "lat", "lon", "year", "month", "day"])
    # Without a year, the same month or day may rightly come once for each of many years.
    should_be_unique = keys["month"].isna() | (keys["day"].notna() & keys["year"].notna())
    most_rows = keys[should_be_unique].value_counts(dropna=False).max()
    if most_rows > _MOST_REPEATS:
        role = "date" if keys["month"].isna().all() else "hour"
        part = "date" if role == "date" else "time of day"
        raise UgsolarError(
            f"{table.attrs['source']} has {most_rows:,} rows for one place, but no {part} was "
            f"found among {join_briefly(table.attrs['headers'], 12)}. Which is it? Give "
            f"{option_with_value('column', {role: 'HEADER'})}, or add such a column. For long-term "
            "means, keep one row for each place."
        )


def without_gaps(table: pd.DataFrame, roles: list[str]) -> pd.DataFrame:
    """Keep the rows that have all of ``roles``, and warn of the rest."""
    source = table.attrs["source"]
    has_gap = table[roles].isna().any(axis=1)
    if has_gap.all():
        raise UgsolarError(
            f"{source} has no row with all of {join_briefly(roles)}. Fill in the gaps."
        )
    if has_gap.any():
        lines = join_briefly(table["line"][has_gap].unique(), 3)
        warn(
            f"{source}: dropped {has_gap.sum()} row(s) with a gap in {join_briefly(roles)} "
            f"(line {lines})."
        )
    return table[~has_gap]


def without_impossible(
    values: pd.Series, role: str, source: str, highest: object = None
) -> pd.Series:
    """Blank out impossible values with a count, or refuse the column if many are.

    ``highest``, a number or one for each value, replaces the role's usual upper limit.
    """
    low, high = _POSSIBLE_RANGES[role]
    if highest is None:
        highest = high
    wrong = (values < low) | (values > highest)
    if wrong.sum() > max(_MOST_IMPOSSIBLE * values.count(), 2):
        raise UgsolarError(
            f"{source}: {wrong.sum()} of {values.count()} {role} values are impossible, such as "
            f"{values[wrong].iloc[0]:.4g}. Check the column's unit, the dates and the latitude."
        )
    if wrong.any():
        warn(f"{source}: dropped {wrong.sum()} negative or impossible {role} value(s).")
    return values.mask(wrong)
