"""A list of places, from a table or a point layer."""

from __future__ import annotations

import os
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

from ugsolar_gis.errors import UgsolarError, listing
from ugsolar_gis.feedback import report_use, warn
from ugsolar_gis.inputs.files import VECTOR_SUFFIXES, existing_file, filter_of, name_of, split_layer
from ugsolar_gis.inputs.places.clues import clues_of, place_headers, report_clues
from ugsolar_gis.inputs.places.districts import accept_own_districts
from ugsolar_gis.inputs.places.gazetteer import Gazetteer
from ugsolar_gis.inputs.places.naming import fill_in_by_name
from ugsolar_gis.inputs.places.totals import site_rows
from ugsolar_gis.inputs.tables.cells import Typed
from ugsolar_gis.inputs.tables.checks import require
from ugsolar_gis.inputs.tables.columns import pick_columns
from ugsolar_gis.inputs.tables.coordinates import has_coordinates
from ugsolar_gis.inputs.tables.layout import Sheet
from ugsolar_gis.inputs.tables.opening import open_sheet
from ugsolar_gis.inputs.tables.place_headers import PLACE_ROLES
from ugsolar_gis.inputs.tables.table import table_of
from ugsolar_gis.options.groups import TableFile

if TYPE_CHECKING:
    from ugsolar_gis.options.accepted import CrsLike, TableLike, VectorLike

_EITHER = {"rsh": ("rsh", "sunshine_h"), "kt": ("kt", "ghi")}
_LONG_CODE = 10**7


class SiteList(NamedTuple):
    """Row for row: the standard columns, and the user's ``own`` as they were."""

    places: pd.DataFrame
    own: pd.DataFrame


def read_list(
    sites: TableLike | VectorLike,
    options: TableFile,
    crs: CrsLike,
    measured: tuple[str, ...],
    gazetteer: Gazetteer,
) -> tuple[SiteList, Sheet]:
    """Read every site, also one that has no place, with the columns of any ``measured`` values.

    The sheet holds the same rows as text.
    """
    wanted = [role for name in measured for role in _EITHER.get(name, (name,))]
    columns = {role.lower(): header for role, header in (options.column or {}).items()}
    if _is_layer(sites):
        from ugsolar_gis.inputs.vectors.points import AXES, read_points

        own, table = read_points(sites, crs)
        columns |= AXES
        sheet, crs = replace(open_sheet(table, options, places=True), name=name_of(sites)), None
    else:
        sheet = _chosen_rows(sites, options, places=not wanted)
        is_whole = isinstance(sites, pd.DataFrame) and len(sites) == len(sheet.cells)
        own = sites if is_whole else _as_typed(sheet.cells)
    headers = place_headers(sheet, {r: columns.pop(r) for r in PLACE_ROLES if r in columns})
    options = options.replace(column=columns)
    name_header, is_site = _find_sites(sheet, columns, headers)
    sheet, own = replace(sheet, cells=sheet.cells[is_site]), own[is_site]

    table = table_of(sheet, options, wanted, crs=crs, every_row=True)
    places = _with_positions(table, sheet.name)
    clues = clues_of(places, sheet, headers, name_header)
    report_clues(sheet.name, headers, by_name=places[["lat", "lon"]].isna().any(axis=None))
    with_coordinates = places.dropna(subset=["lat", "lon"])
    places = fill_in_by_name(places.assign(district=""), clues, gazetteer, sheet.name)
    accepted = accept_own_districts(with_coordinates, clues["district"], gazetteer, sheet.name)
    places.loc[accepted.index, "district"] = accepted
    if places[["lat", "lon"]].isna().any(axis=1).all():
        _refuse_unplaced(table, has_names=bool(headers))
    places.attrs, rows = table.attrs, places["position"]
    site_list = SiteList(places, own.iloc[rows].reset_index(drop=True))
    return site_list, replace(sheet, cells=sheet.cells.iloc[rows])


def _chosen_rows(source: TableLike, options: TableFile, *, places: bool) -> Sheet:
    """Open a table, and keep the rows that meet any filter after its name."""
    where = filter_of(source)
    if where is None:
        return open_sheet(source, options, places=places)
    from ugsolar_gis.inputs.vectors.filters import matching_rows  # GDAL is slow to load

    sheet = open_sheet(str(split_layer(source)[0]), options, places=places)
    report_use(sheet.name, where, "the filter")
    rows = matching_rows(sheet.cells.map(str), where, sheet.name)
    return replace(sheet, cells=sheet.cells.iloc[rows])


def _as_typed(cells: pd.DataFrame) -> pd.DataFrame:
    """Give a workbook's cells their values back. A column of mixed types keeps each one."""
    columns = {}
    for header, column in cells.items():
        values = [cell.value if isinstance(cell, Typed) else cell for cell in column]
        is_mixed = len({type(value) for value in values}) > 1
        if is_mixed and all(isinstance(v, float) or _fits_a_float(v) for v in values):
            is_mixed = False
        columns[header] = pd.Series(values, dtype=object if is_mixed else None)
    return pd.DataFrame(columns)


def _fits_a_float(value: object) -> bool:
    """Tell a workbook's measure that happens to be whole from a long code."""
    return type(value) is int and abs(value) < _LONG_CODE


def _find_sites(
    sheet: Sheet, chosen: dict[str, str], headers: dict[str, str]
) -> tuple[str | None, np.ndarray]:
    """Find the header of the names, and mark the rows that are sites and not totals."""
    columns = pick_columns(sheet, chosen, {"name", "lat", "lon"})
    name_header = columns["name"].header if "name" in columns else None
    is_site = site_rows(sheet, name_header, headers.values(), has_coordinates(sheet, columns))
    if not is_site.any():
        raise UgsolarError(f"{sheet.name} has only totals. Give a row for each site.")
    return name_header, is_site


def _with_positions(table: pd.DataFrame, source: str) -> pd.DataFrame:
    """Add any missing ``lat`` and ``lon``, and blank out 0, 0, which devices write for no fix."""
    places = table.reindex(columns=[*dict.fromkeys([*table, "lat", "lon"])])
    if (zeros := (places["lat"] == 0) & (places["lon"] == 0)).any():
        warn(f"{source}, line {listing(places['line'][zeros], 5)}: 0, 0 is taken as no position.")
        places.loc[zeros, ["lat", "lon"]] = np.nan
    return places


def _refuse_unplaced(table: pd.DataFrame, *, has_names: bool) -> None:
    source = table.attrs["source"]
    if has_names and not {"lat", "lon"} & set(table):
        raise UgsolarError(
            f"No row of {source} can be placed by its names. Correct them, add each row's "
            "district, or add columns for lat and lon."
        )
    require(table, "lat", "lon")
    raise UgsolarError(f"{source} has no row with both coordinates. Fill in the gaps.")


def _is_layer(sites: object) -> bool:
    file = split_layer(sites)[0]
    if not isinstance(file, str | os.PathLike):
        return hasattr(sites, "crs") and hasattr(sites, "geom_type")
    if Path(file).suffix.lower() != ".json":
        return Path(file).suffix.lower() in (*VECTOR_SUFFIXES, ".zip", ".kmz")
    with existing_file(file).open("rb") as stream:
        return b'"parameter"' not in stream.read(4000)  # as NASA POWER's files have
