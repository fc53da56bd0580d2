"""What a job asks of a table that has been read: its columns, without gaps or nonsense."""

import pandas as pd

from ugsolar_gis.errors import UgsolarError, listing, setting
from ugsolar_gis.feedback import warn
from ugsolar_gis.solar import units

_POSSIBLE = {
    "sunshine_h": (0, 24),
    "rsh": (0, 1.05),
    "kt": (0, 1),
    "rh": (0, 1.005),
    "tmax": (-70, 60),
    "ghi": (0, units.HIGHEST_GHI),
}
_MOST_REPEATS = 3
_MOSTLY = 0.3  # beyond this share of impossible values, the unit is wrong rather than the rows


def require(table: pd.DataFrame, *roles: str) -> None:
    """Refuse a table that lacks one of ``roles``."""
    if missing := [role for role in roles if role not in table]:
        option = f"`{missing[0]}`, or " if missing[0] in ("lat", "lon") else ""
        raise UgsolarError(
            f"{table.attrs['source']} has no column for {' or '.join(missing)}; it has "
            f"{listing(table.attrs['headers'], 12)}. Give {option}"
            f"{setting('column', {missing[0]: 'HEADER'})}."
        )


def require_dates(table: pd.DataFrame) -> None:
    """Refuse many rows for one place and time: they are days or hours that were not recognised."""
    keys = table.reindex(columns=["name", "lat", "lon", "year", "month", "day"])
    # Without a year, the same month or day may rightly come once for each of many years.
    vague = keys["month"].isna() | (keys["day"].notna() & keys["year"].notna())
    most = keys[vague].value_counts(dropna=False).max()
    if most > _MOST_REPEATS:
        part, role = ("date", "date") if keys["month"].isna().all() else ("time of day", "hour")
        raise UgsolarError(
            f"{table.attrs['source']} has {most:,} rows for one place, but no {part} was found "
            f"among {listing(table.attrs['headers'], 12)}. Which is it? Give "
            f"{setting('column', {role: 'HEADER'})}, or add such a column. For long-term means, "
            "keep one row for each place."
        )


def without_gaps(table: pd.DataFrame, roles: list[str]) -> pd.DataFrame:
    """The rows that have all of ``roles``, with a count of the rest."""
    gaps, source = table[roles].isna().any(axis=1), table.attrs["source"]
    if gaps.all():
        raise UgsolarError(f"{source} has no row with all of {listing(roles)}. Fill in the gaps.")
    if gaps.any():
        lines = listing(table["line"][gaps].unique(), 3)
        warn(
            f"{source}: dropped {gaps.sum()} row(s) with a gap in {listing(roles)} (line {lines})."
        )
    return table[~gaps]


def without_impossible(
    values: pd.Series, role: str, source: str, highest: object = None
) -> pd.Series:
    """Blank out impossible values with a count, or refuse the column if many are."""
    low, high = _POSSIBLE[role]
    wrong = (values < low) | (values > (high if highest is None else highest))
    if wrong.sum() > max(_MOSTLY * values.count(), 2):
        raise UgsolarError(
            f"{source}: {wrong.sum()} of {values.count()} {role} values are impossible, such as "
            f"{values[wrong].iloc[0]:.4g}. Check the column's unit, the dates and the latitude."
        )
    if wrong.any():
        warn(f"{source}: dropped {wrong.sum()} negative or impossible {role} value(s).")
    return values.mask(wrong)
