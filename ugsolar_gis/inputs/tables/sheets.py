"""Open a file or DataFrame as a sheet of text cells, in whichever format it is."""

from __future__ import annotations

import re
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from ugsolar_gis.errors import UgsolarError, join_briefly
from ugsolar_gis.inputs import netcdf
from ugsolar_gis.inputs.files import Json, existing_file, read_json
from ugsolar_gis.inputs.tables.cells import (
    Rows,
    check_table_size,
    is_workbook,
    read_text,
    read_workbook,
    split_into_rows,
)
from ugsolar_gis.inputs.tables.formats import (
    campbell,
    cams,
    climwat,
    netcdf_series,
    nsrdb,
    open_meteo,
    power,
    pvgis,
    typical_years,
)
from ugsolar_gis.inputs.tables.formats.blocks import as_text
from ugsolar_gis.inputs.tables.layout import (
    Sheet,
    find_header_row,
    one_row_per_date,
    sheet_from_rows,
)
from ugsolar_gis.options.groups import TableFile

if TYPE_CHECKING:
    from ugsolar_gis.options.accepted import TableLike

# Each reader gives None for a file that is not in its format.
_TEXT_FORMATS = (pvgis, cams, nsrdb, campbell, open_meteo, typical_years)
_JSON_FORMATS = (pvgis, open_meteo)


def open_sheet(source: TableLike, options: TableFile, *, places: bool = False) -> Sheet:
    """Open a table as text cells under their headers.

    A list of ``places`` keeps its shape; records get one row for each date.
    """
    if isinstance(source, pd.DataFrame):
        if source.empty:
            raise UgsolarError("The table has no rows.")
        sheet = Sheet("the table", as_text(source))
        return sheet if places else one_row_per_date(sheet)
    path = existing_file(source)
    if netcdf.is_netcdf(path):
        with netcdf.open_netcdf(path, path.name) as dataset:
            return power.clean_sheet(netcdf_series.from_dataset(dataset, path.name))
    check_table_size(path)
    if path.suffix.lower() == ".json":
        return _sheet_from_json(read_json(path), path.name)
    if path.suffix.lower() == ".pen":
        return climwat.read_climwat(path, options.encoding)

    wanted_headers = list((options.column or {}).values())
    if is_workbook(path):
        rows = _rows_of_only_table(read_workbook(path, options.sheet), path, wanted_headers)
    else:
        text = read_text(path, options.encoding)
        in_known_format = _sheet_in_known_format(text, path.name)
        if in_known_format is not None:
            return in_known_format
        rows = split_into_rows(text, path.name)
    sheet = sheet_from_rows(rows, path.name, wanted_headers, places=places)
    if not places:
        sheet = one_row_per_date(sheet)
    return power.apply_header_block(sheet) if power.is_power(sheet) else sheet


def _sheet_from_json(document: Json, name: str) -> Sheet:
    """Read a service's JSON. NASA POWER's reader comes last, and refuses what is no one's."""
    for reader in _JSON_FORMATS:
        sheet = reader.from_json(document, name)
        if sheet is not None:
            return sheet
    return power.from_json(document, name)


def _sheet_in_known_format(text: str, name: str) -> Sheet | None:
    """Read a text with the reader of its own format, if it has one."""
    lines = re.sub(r"\Asep=.*\n", "", text).split("\n")
    for reader in _TEXT_FORMATS:
        sheet = reader.from_lines(lines, name)
        if sheet is not None:
            return sheet
    return None


def _rows_of_only_table(worksheets: dict[str, Rows], path: Path, wanted_headers: list[str]) -> Rows:
    """Choose the worksheet that holds a table, or else the first. Refuse several tables."""
    titles = list(worksheets)
    if titles[:2] == ["solar_values", "notes"]:  # a workbook of ours
        return worksheets["solar_values"]
    tables = [title for title in titles if _is_table(worksheets[title], wanted_headers)]
    if len(tables) > 1:
        raise UgsolarError(
            f"{path.name} has several tables: {join_briefly(tables)}. Pick a `sheet`."
        )
    return worksheets[tables[0] if tables else titles[0]]


def _is_table(rows: Rows, wanted_headers: list[str]) -> bool:
    """Tell whether rows have a header and several columns."""
    if find_header_row(rows, wanted_headers) is None:
        return False
    return any(len(cells) > 1 for _, cells in rows)
