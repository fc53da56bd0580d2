"""A list of places, from a table or a point layer."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import pandas as pd

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.inputs.files import VECTOR_SUFFIXES, existing_file, split_layer
from ugsolar_gis.inputs.places.naming import placed_by_name
from ugsolar_gis.inputs.tables.cells import Typed
from ugsolar_gis.inputs.tables.checks import require
from ugsolar_gis.inputs.tables.opening import open_sheet
from ugsolar_gis.inputs.tables.table import table_of
from ugsolar_gis.options.groups import TableFile

if TYPE_CHECKING:
    from ugsolar_gis.options.accepted import CrsLike, TableLike, VectorLike

_EITHER = {"rsh": ("rsh", "sunshine_h"), "kt": ("kt", "ghi")}


class SiteList(NamedTuple):
    """Row for row: the standard columns, and the user's ``own`` as they were."""

    places: pd.DataFrame
    own: pd.DataFrame


def read_sites(
    sites: TableLike | VectorLike, options: TableFile, crs: CrsLike, measured: tuple[str, ...]
) -> SiteList:
    """Every row, also one that has no place, with any columns that give the ``measured`` values."""
    own, table = sites if isinstance(sites, pd.DataFrame) else None, sites
    if _is_layer(sites):
        from ugsolar_gis.inputs.vectors.points import read_points

        (own, table), crs = read_points(sites, crs), None
    wanted = [role for name in measured for role in _EITHER.get(name, (name,))]
    sheet = open_sheet(table, options, places=not wanted)
    places = table_of(sheet, options, wanted, crs=crs, every_row=True)
    about = places.attrs
    located = placed_by_name(places, sheet.cells.iloc[places["position"]], sheet.name)
    if located[["lat", "lon"]].isna().any(axis=1).all():
        require(places, "lat", "lon")
        raise UgsolarError(f"{sheet.name} has no row with both coordinates. Fill in the gaps.")
    places, located.attrs = located, about
    if own is None or len(own) != len(sheet.cells):
        own = sheet.cells.map(lambda cell: cell.value if isinstance(cell, Typed) else cell)
    return SiteList(places, own.iloc[places["position"]].reset_index(drop=True))


def _is_layer(sites: object) -> bool:
    file = split_layer(sites)[0]
    if not isinstance(file, str | os.PathLike):
        return hasattr(sites, "crs") and hasattr(sites, "geom_type")
    if Path(file).suffix.lower() != ".json":
        return Path(file).suffix.lower() in (*VECTOR_SUFFIXES, ".zip", ".kmz")
    with existing_file(file).open("rb") as stream:
        return b'"parameter"' not in stream.read(4000)  # as NASA POWER's files have
