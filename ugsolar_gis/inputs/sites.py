"""A list of places, from a table or a point layer."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from ugsolar_gis.inputs.tables.checks import require, without_gaps
from ugsolar_gis.inputs.tables.table import read_table
from ugsolar_gis.options.groups import TableFile

if TYPE_CHECKING:
    from ugsolar_gis.options.accepted import CrsLike, TableLike, VectorLike

_POINT_LAYERS = (".shp", ".gpkg", ".geojson", ".kml", ".kmz", ".zip")
_EITHER = {"rsh": ("rsh", "sunshine_h"), "kt": ("kt", "ghi")}


def read_sites(
    sites: TableLike | VectorLike, options: TableFile, crs: CrsLike, measured: tuple[str, ...]
) -> pd.DataFrame:
    """The places, with any columns that give the ``measured`` values."""
    in_file = isinstance(sites, str | Path) and Path(sites).suffix.lower() in _POINT_LAYERS
    if in_file or hasattr(sites, "crs"):
        from ugsolar_gis.inputs.vectors.layers import read_points

        sites = read_points(sites, crs)
    wanted = tuple(role for name in measured for role in _EITHER.get(name, (name,)))
    table = read_table(sites, options, measures=wanted)
    require(table, "lat", "lon")
    return without_gaps(table, ["lat", "lon"]).reset_index(drop=True)
