"""The one reader of tables: sites, station records and downloads, as clean standard columns."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from ugsolar_gis import bundle
from ugsolar_gis.errors import UgsolarError, listing
from ugsolar_gis.feedback import warn
from ugsolar_gis.inputs import netcdf
from ugsolar_gis.inputs.files import existing_file
from ugsolar_gis.inputs.tables.cells import cell_text, read_sheets
from ugsolar_gis.inputs.tables.checks import without_impossible
from ugsolar_gis.inputs.tables.columns import pick_columns
from ugsolar_gis.inputs.tables.coordinates import coordinates
from ugsolar_gis.inputs.tables.dates import dates
from ugsolar_gis.inputs.tables.formats import power
from ugsolar_gis.inputs.tables.formats.climwat import read_climwat
from ugsolar_gis.inputs.tables.headers import MEASURES
from ugsolar_gis.inputs.tables.layout import Sheet, header_row, one_row_per_date, sheet_from
from ugsolar_gis.inputs.tables.measures import by_day, measured
from ugsolar_gis.options.groups import Station, TableFile

if TYPE_CHECKING:
    from ugsolar_gis.options.accepted import TableLike

_NOWHERE = Station()
_PLACE = {"name", "region", "lat", "lon"}
_TIME = {"date", "year", "month", "day", "hour"}


def read_table(
    source: TableLike,
    options: TableFile,
    station: Station = _NOWHERE,
    measures: tuple[str, ...] = MEASURES,
) -> pd.DataFrame:
    """Read a file or DataFrame. Only the columns that it has are returned.

    Those are ``line``, ``name``, ``region``, ``lat`` and ``lon``; and, where ``measures`` are
    wanted, those with ``year``, ``month`` and ``day`` (of the year). ``attrs`` holds the source's
    name and its headers.
    """
    mapping = dict(options.column or {})
    raw = _sheet(source, mapping, options.sheet, options.encoding)
    columns = pick_columns(raw, mapping, _PLACE | set(measures) | (_TIME if measures else set()))
    table = pd.DataFrame({"line": raw.cells.index})
    for role in ("name", "region"):
        if role in columns:
            table[role] = [" ".join(text.split()) for text in columns[role].cells]
    if "region" in table:
        table["region"] = table["region"].map(bundle.region_name)
    for axis, given in (("lat", station.lat), ("lon", station.lon)):
        if axis in columns:
            table[axis] = coordinates(columns[axis], axis)
            if given is not None:
                warn(f"{raw.name} has its own {axis} column, so `{axis}` is not used.")
        elif given is not None:
            table[axis] = float(given)

    present = [role for role in measures if role in columns]
    if present:
        table = pd.concat(
            [table, dates(columns, options.date_order).reset_index(drop=True)], axis=1
        )
        # Month 13 is the annual value that follows the months; it is not a further observation.
        annual = (table["month"] == 13).to_numpy()
        table["month"] = table["month"].mask(annual)
        if not annual.all():
            table = table[~annual]
            columns = {role: c._replace(cells=c.cells[~annual]) for role, c in columns.items()}
        values = {role: measured(role, columns[role], table, options.unit) for role in present}
        table = by_day(table.assign(**values), raw.name)
        for role in present:
            table[role] = without_impossible(table[role], role, raw.name)
        if columns.keys() & _TIME:
            table = _without_undated(table, raw.name)
    table = table.reset_index(drop=True)
    table.attrs = {"source": raw.name, "headers": [str(header) for header in raw.cells]}
    return table


def _without_undated(table: pd.DataFrame, source: str) -> pd.DataFrame:
    """A row that has lost its date must not pass for an annual mean."""
    finest = next((part for part in ("day", "month") if table[part].notna().any()), None)
    if finest is None or not (undated := table[finest].isna()).any():
        return table
    warn(f"{source}: dropped {undated.sum()} row(s) with no {finest}.")
    return table[~undated]


def _sheet(
    source: TableLike, mapping: dict[str, str], sheet: str | None, encoding: str | None
) -> Sheet:
    if isinstance(source, pd.DataFrame):
        if source.empty:
            raise UgsolarError("The table has no rows.")
        cells = source.astype(object).where(source.notna(), None).map(cell_text).rename(columns=str)
        return one_row_per_date(Sheet("the table", cells.set_axis(range(1, len(cells) + 1))))
    path = existing_file(source)
    if netcdf.is_netcdf(path):
        return power.from_netcdf(path)
    if path.suffix.lower() == ".json":
        return power.from_json(path)
    if path.suffix.lower() == ".pen":
        return read_climwat(path, encoding)
    found = one_row_per_date(_text_sheet(path, mapping, sheet, encoding))
    return power.annotated(found) if power.is_power(found) else found


def _text_sheet(
    path: Path, mapping: dict[str, str], sheet: str | None, encoding: str | None
) -> Sheet:
    sheets = read_sheets(path, sheet, encoding)
    wanted = list(mapping.values())
    tables = [title for title, rows in sheets.items() if header_row(rows, wanted) is not None]
    tables = [title for title in tables if any(len(cells) > 1 for _, cells in sheets[title])]
    if len(tables) > 1:
        raise UgsolarError(f"{path.name} has several tables: {listing(tables)}. Pick a `sheet`.")
    return sheet_from(sheets[tables[0] if tables else next(iter(sheets))], path.name, wanted)
