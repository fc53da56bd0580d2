"""A table with coordinates, such as a CSV of substations, as a layer of points."""

from dataclasses import replace
from pathlib import Path

import geopandas as gpd
import numpy as np
import shapely

from ugsolar_gis.errors import UgsolarError, join_briefly
from ugsolar_gis.inputs.crs import WGS84
from ugsolar_gis.inputs.files import LAYER_MARK
from ugsolar_gis.inputs.tables.columns import pick_columns
from ugsolar_gis.inputs.tables.coordinate_columns import read_coordinates
from ugsolar_gis.inputs.tables.layout import without_summaries
from ugsolar_gis.inputs.tables.sheets import open_sheet
from ugsolar_gis.options.accepted import CrsLike
from ugsolar_gis.options.groups import TableFile


def points_of_table(path: Path, worksheet: str | None, crs: CrsLike) -> gpd.GeoDataFrame:
    """Read the rows before any totals, as text. One without a position has no geometry."""
    try:
        sheet = open_sheet(path, TableFile(sheet=worksheet), places=True)
    except UgsolarError as error:
        advice = f"Write '{path.name}{LAYER_MARK}NAME'."
        raise UgsolarError(str(error).replace("Pick a `sheet`.", advice)) from None
    rows = list(zip(sheet.cells.index, sheet.cells.to_numpy().tolist(), strict=True))
    rows_before_totals = len(without_summaries(rows, path.name))
    sheet = replace(sheet, cells=sheet.cells.iloc[:rows_before_totals])
    degrees = read_coordinates(sheet, pick_columns(sheet, {}, {"lat", "lon"}), crs, lenient=True)
    if "lat" not in degrees or "lon" not in degrees:
        raise UgsolarError(
            f"{path.name} has no latitude and longitude among {join_briefly(sheet.cells, 12)}. "
            "Name those columns lat and lon."
        )
    lat, lon = degrees["lat"], degrees["lon"]
    is_zero = (lat == 0) & (lon == 0)  # which devices write for no fix
    has_position = np.isfinite(lat + lon) & ~is_zero
    points = np.where(has_position, shapely.points(np.nan_to_num(lon), np.nan_to_num(lat)), None)
    fields = sheet.cells.map(str).rename(columns={"geometry": "geometry_input"})
    return gpd.GeoDataFrame(fields.reset_index(drop=True), geometry=points, crs=WGS84)
