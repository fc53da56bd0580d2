"""The one reader of tables: sites, station records and downloads, as clean standard columns."""

from __future__ import annotations

from collections.abc import Collection
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ugsolar_gis import bundle
from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import report_parts, report_use, warn
from ugsolar_gis.inputs.tables.columns import Column, pick_columns
from ugsolar_gis.inputs.tables.coordinate_columns import read_coordinates
from ugsolar_gis.inputs.tables.dates import TIME_ROLES, read_stamps
from ugsolar_gis.inputs.tables.headers import MEASURES
from ugsolar_gis.inputs.tables.layout import Sheet
from ugsolar_gis.inputs.tables.measures import add_measures
from ugsolar_gis.inputs.tables.sheets import open_sheet
from ugsolar_gis.options.groups import Station, TableFile

if TYPE_CHECKING:
    from ugsolar_gis.options.accepted import CrsLike, TableLike

_NOWHERE = Station()
_SAME_POSITION = 0.01  # degrees
_PLACE = {"name", "region", "lat", "lon"}
_MEANINGS = {"name": "the name", "region": "the region"}


def read_table(
    source: TableLike,
    options: TableFile,
    station: Station = _NOWHERE,
    measures: Collection[str] = MEASURES,
    *,
    spare: Collection[str] = (),
    crs: CrsLike = None,
) -> pd.DataFrame:
    """Read a file's ``measures``, and those ``spare`` ones that can be read."""
    sheet = open_sheet(source, options)
    return read_standard_columns(sheet, options, measures, station, spare=spare, crs=crs)


def read_standard_columns(
    sheet: Sheet,
    options: TableFile,
    measures: Collection[str],
    station: Station = _NOWHERE,
    *,
    spare: Collection[str] = (),
    crs: CrsLike = None,
    every_row: bool = False,
) -> pd.DataFrame:
    """Read a sheet's standard columns, as far as it has them.

    Those are ``line`` and ``position`` in the sheet, ``name``, ``region``, ``lat`` and ``lon``; and
    the measures, with ``year``, ``month`` and ``day`` (of the year), one row a day or longer.
    ``attrs`` holds the source's name and headers. With ``every_row`` no row is refused or dropped.
    """
    wanted = {*measures, *spare}
    if wanted and sheet.why_no_ghi:
        raise UgsolarError(sheet.why_no_ghi)
    roles = _PLACE | wanted
    if wanted:
        roles |= TIME_ROLES
    columns = pick_columns(sheet, options.column or {}, roles, spare)
    report_parts(sheet.name, map(str, sheet.cells))
    for role, meaning in _MEANINGS.items():
        if role in columns:
            report_use(sheet.name, columns[role].header, meaning)
    table = pd.DataFrame({"line": sheet.cells.index, "position": np.arange(len(sheet.cells))})
    table = table.assign(**_read_names(columns))
    table = table.assign(**read_coordinates(sheet, columns, crs, lenient=every_row))
    table = _with_position_of_station(table, station, sheet.name)
    about = {"source": sheet.name, "headers": [str(header) for header in sheet.cells]}
    table.attrs = about
    measure_columns = {role: columns[role] for role in MEASURES if role in columns}
    if measure_columns:
        stamps = read_stamps(sheet, columns, options)
        table = add_measures(
            table, stamps, measure_columns, options.unit, spare, every_row=every_row
        )
        table.attrs = about
    return table


def _read_names(columns: dict[str, Column]) -> dict[str, list[str]]:
    """Read the ``name`` and ``region`` of each row, as far as there are columns for them."""
    names = {}
    if "name" in columns:
        names["name"] = [_with_single_spaces(text) for text in columns["name"].cells]
    if "region" in columns:
        regions = [_with_single_spaces(text) for text in columns["region"].cells]
        names["region"] = [bundle.region_name(region) for region in regions]
    return names


def _with_single_spaces(text: str) -> str:
    return " ".join(text.split())


def _with_position_of_station(table: pd.DataFrame, station: Station, source: str) -> pd.DataFrame:
    """Add the latitude and longitude that the user gave, unless the table has its own."""
    for axis, given in (("lat", station.lat), ("lon", station.lon)):
        if given is None:
            continue
        if axis not in table:
            table[axis] = float(given)
        elif not np.allclose(table[axis].dropna(), given, atol=_SAME_POSITION):
            warn(f"{source} gives its own {axis}, so `{axis}` is not used.")
    return table
