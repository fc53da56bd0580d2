"""A list of places, from a table or a point layer."""

from __future__ import annotations

import os
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import pandas as pd

from ugsolar_gis.errors import UgsolarError, join_briefly
from ugsolar_gis.feedback import report_use, warn
from ugsolar_gis.inputs.files import VECTOR_SUFFIXES, existing_file, filter_of, name_of, split_layer
from ugsolar_gis.inputs.places.clues import find_place_headers, report_clues, tabulate_clues
from ugsolar_gis.inputs.places.districts import accept_own_districts
from ugsolar_gis.inputs.places.gazetteer import Gazetteer
from ugsolar_gis.inputs.places.placing_by_name import fill_in_by_name
from ugsolar_gis.inputs.places.totals import mark_sites
from ugsolar_gis.inputs.tables.cells import TypedCell
from ugsolar_gis.inputs.tables.checks import require_columns
from ugsolar_gis.inputs.tables.columns import pick_columns
from ugsolar_gis.inputs.tables.coordinate_columns import has_coordinates
from ugsolar_gis.inputs.tables.layout import Sheet
from ugsolar_gis.inputs.tables.place_headers import PLACE_ROLES
from ugsolar_gis.inputs.tables.sheets import open_sheet
from ugsolar_gis.inputs.tables.standard_columns import read_standard_columns
from ugsolar_gis.options.groups import TableFile

if TYPE_CHECKING:
    from ugsolar_gis.options.accepted import CrsLike, TableLike, VectorLike

# The columns that a measured value may come from, where there is more than one.
_ROLES_OF_MEASURED = {"rsh": ("rsh", "sunshine_h"), "kt": ("kt", "ghi")}
_LONG_CODE = 10**7  # a whole number from here up is a code, not a measure
_LAYER_SUFFIXES = (*VECTOR_SUFFIXES, ".zip", ".kmz")
_JSON_START_BYTES = 4000  # enough to tell GeoJSON from a NASA POWER download


class SiteList(NamedTuple):
    """A list of sites as two tables, row for row."""

    places: pd.DataFrame  # the standard columns
    users_columns: pd.DataFrame  # the user's columns, as they were


def read_site_list(
    sites: TableLike | VectorLike,
    options: TableFile,
    crs: CrsLike,
    measured: tuple[str, ...],
    gazetteer: Gazetteer,
) -> tuple[SiteList, Sheet]:
    """Read every site, also one that has no place, with the columns of any ``measured`` values.

    The sheet holds the same rows as text.
    """
    wanted = [role for name in measured for role in _ROLES_OF_MEASURED.get(name, (name,))]
    chosen_columns = {role.lower(): header for role, header in (options.column or {}).items()}
    if _is_layer(sites):
        from ugsolar_gis.inputs.vectors.point_layers import COORDINATE_HEADERS, read_points

        users_columns, with_axes = read_points(sites, crs)
        chosen_columns |= COORDINATE_HEADERS
        sheet = replace(open_sheet(with_axes, options, places=True), name=name_of(sites))
        crs = None  # the points are in degrees by now
    else:
        sheet = _open_filtered_sheet(sites, options, places=not wanted)
        is_whole_frame = isinstance(sites, pd.DataFrame) and len(sites) == len(sheet.cells)
        users_columns = sites if is_whole_frame else _restore_cell_values(sheet.cells)

    # The columns that name places are read here, and the rest by the reader of tables.
    chosen_places = {
        role: chosen_columns.pop(role) for role in PLACE_ROLES if role in chosen_columns
    }
    place_headers = find_place_headers(sheet, chosen_places)
    options = options.replace(column=chosen_columns)

    name_header, is_site = _find_sites(sheet, chosen_columns, place_headers)
    sheet = replace(sheet, cells=sheet.cells[is_site])
    users_columns = users_columns[is_site]

    table = read_standard_columns(sheet, options, wanted, crs=crs, every_row=True)
    places = _place_rows(table, sheet, place_headers, name_header, gazetteer)
    rows = places["position"]
    site_list = SiteList(places, users_columns.iloc[rows].reset_index(drop=True))
    return site_list, replace(sheet, cells=sheet.cells.iloc[rows])


def _place_rows(
    table: pd.DataFrame,
    sheet: Sheet,
    place_headers: dict[str, str],
    name_header: str | None,
    gazetteer: Gazetteer,
) -> pd.DataFrame:
    """Give the rows their coordinates and districts, from their own cells or by their names."""
    places = _with_coordinate_columns(table, sheet.name)
    clues = tabulate_clues(places, sheet, place_headers, name_header)
    report_clues(sheet.name, place_headers, by_name=places[["lat", "lon"]].isna().any(axis=None))
    with_coordinates = places.dropna(subset=["lat", "lon"])
    places = fill_in_by_name(places.assign(district=""), clues, gazetteer, sheet.name)
    accepted = accept_own_districts(with_coordinates, clues["district"], gazetteer, sheet.name)
    places.loc[accepted.index, "district"] = accepted
    is_unplaced = places[["lat", "lon"]].isna().any(axis=1)
    if is_unplaced.all():
        _refuse_unplaced(table, has_names=bool(place_headers))
    places.attrs = table.attrs
    return places


def _open_filtered_sheet(source: TableLike, options: TableFile, *, places: bool) -> Sheet:
    """Open a table, and keep the rows that meet any filter after its name."""
    where = filter_of(source)
    if where is None:
        return open_sheet(source, options, places=places)
    from ugsolar_gis.inputs.vectors.filters import matching_rows  # GDAL is slow to load

    file, _ = split_layer(source)
    sheet = open_sheet(str(file), options, places=places)
    report_use(sheet.name, where, "the filter")
    rows = matching_rows(sheet.cells.map(str), where, sheet.name)
    return replace(sheet, cells=sheet.cells.iloc[rows])


def _restore_cell_values(cells: pd.DataFrame) -> pd.DataFrame:
    """Give a workbook's cells their values back. A column of mixed types keeps each one."""
    columns = {}
    for header, column in cells.items():
        values = [cell.value if isinstance(cell, TypedCell) else cell for cell in column]
        has_several_types = len({type(value) for value in values}) > 1
        if has_several_types and not all(map(_is_measure, values)):
            columns[header] = pd.Series(values, dtype=object)
        else:
            columns[header] = pd.Series(values)
    return pd.DataFrame(columns)


def _is_measure(value: object) -> bool:
    """Tell whether a value is a float, or a whole number that is too short to be a code."""
    return isinstance(value, float) or (type(value) is int and abs(value) < _LONG_CODE)


def _find_sites(
    sheet: Sheet, chosen_columns: dict[str, str], place_headers: dict[str, str]
) -> tuple[str | None, np.ndarray]:
    """Find the header of the names, and mark the rows that are sites and not totals."""
    columns = pick_columns(sheet, chosen_columns, {"name", "lat", "lon"})
    name_header = columns["name"].header if "name" in columns else None
    is_placed = has_coordinates(sheet, columns)
    is_site = mark_sites(sheet, name_header, place_headers.values(), is_placed)
    if not is_site.any():
        raise UgsolarError(f"{sheet.name} has only totals. Give a row for each site.")
    return name_header, is_site


def _with_coordinate_columns(table: pd.DataFrame, source: str) -> pd.DataFrame:
    """Add any missing ``lat`` and ``lon``, and blank out 0, 0, which devices write for no fix."""
    missing = [column for column in ("lat", "lon") if column not in table]
    places = table.reindex(columns=[*table, *missing])
    is_zero = (places["lat"] == 0) & (places["lon"] == 0)
    if is_zero.any():
        warn(
            f"{source}, line {join_briefly(places['line'][is_zero], 5)}: 0, 0 is taken as no "
            "position."
        )
        places.loc[is_zero, ["lat", "lon"]] = np.nan
    return places


def _refuse_unplaced(table: pd.DataFrame, *, has_names: bool) -> None:
    """Raise the error that fits a list in which no row could be placed."""
    source = table.attrs["source"]
    if has_names and "lat" not in table and "lon" not in table:
        raise UgsolarError(
            f"No row of {source} can be placed by its names. Correct them, add each row's "
            "district, or add columns for lat and lon."
        )
    require_columns(table, "lat", "lon")
    raise UgsolarError(f"{source} has no row with both coordinates. Fill in the gaps.")


def _is_layer(sites: object) -> bool:
    """Tell a vector file or a geopandas object from a table."""
    file, _ = split_layer(sites)
    if not isinstance(file, str | os.PathLike):
        return hasattr(sites, "crs") and hasattr(sites, "geom_type")
    suffix = Path(file).suffix.lower()
    if suffix != ".json":
        return suffix in _LAYER_SUFFIXES
    with existing_file(file).open("rb") as stream:
        is_nasa_power = b'"parameter"' in stream.read(_JSON_START_BYTES)
    return not is_nasa_power
