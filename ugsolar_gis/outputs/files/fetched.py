"""Downloaded data, each file with its provenance inside."""

import json
from pathlib import Path

import geopandas as gpd
import numpy as np
import rasterio
import xarray as xr

from ugsolar_gis.geo.frame import Frame
from ugsolar_gis.inputs.provenance import KEY, Provenance
from ugsolar_gis.outputs.files.replacing import replacing_file
from ugsolar_gis.outputs.files.vectors import write_geojson


def write_features(layer: gpd.GeoDataFrame, about: Provenance, path: Path) -> None:
    with replacing_file(path) as scratch:
        write_geojson(layer, scratch, {KEY: about.stored()})


def write_field(field: xr.DataArray, about: Provenance, path: Path) -> None:
    """GDAL writes to memory, because on a full disk it fails without a word."""
    frame, classes = Frame.of(field), field.dtype == "uint8"
    layout = {"width": frame.cols, "height": frame.rows, "count": 1, "dtype": field.dtype}
    packing = {"tiled": True, "compress": "deflate", "predictor": 1 if classes else 3}
    place = {"crs": "EPSG:4326", "transform": frame.transform, "nodata": 0 if classes else np.nan}
    with rasterio.MemoryFile() as memory, replacing_file(path) as scratch:
        with memory.open(
            driver="GTiff", num_threads="all_cpus", **layout | packing | place
        ) as file:
            file.write(field.to_numpy(), 1)
            file.update_tags(**{KEY: json.dumps(about.stored())}, TIFFTAG_ARTIST=about.credit)
            file.units, file.descriptions = [field.attrs.get("units", "")], [str(field.name)]
        scratch.write_bytes(memory.getbuffer())
