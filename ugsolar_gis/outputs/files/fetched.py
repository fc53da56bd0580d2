"""Writers of downloaded data, which put its provenance inside each file."""

import json
from pathlib import Path

import geopandas as gpd
import numpy as np
import rasterio
import xarray as xr

from ugsolar_gis.geo.frame import Frame
from ugsolar_gis.inputs.provenance import PROVENANCE_KEY, Provenance
from ugsolar_gis.outputs.files.replacing import replacing_file
from ugsolar_gis.outputs.files.vectors import write_geojson

# TIFF's ways to prepare values for compression.
_NO_PREDICTOR = 1
_FLOATING_POINT_PREDICTOR = 3


def write_fetched_features(layer: gpd.GeoDataFrame, provenance: Provenance, path: Path) -> None:
    """Write features as GeoJSON."""
    with replacing_file(path) as scratch:
        write_geojson(layer, scratch, {PROVENANCE_KEY: provenance.as_record()})


def write_fetched_raster(field: xr.DataArray, provenance: Provenance, path: Path) -> None:
    """Write a field as a GeoTIFF.

    GDAL writes to memory, because on a full disk it fails without a word.
    """
    frame = Frame.of(field)
    holds_classes = field.dtype == "uint8"
    profile = {
        "driver": "GTiff",
        "num_threads": "all_cpus",
        "width": frame.cols,
        "height": frame.rows,
        "count": 1,
        "dtype": field.dtype,
        "tiled": True,
        "compress": "deflate",
        "predictor": _NO_PREDICTOR if holds_classes else _FLOATING_POINT_PREDICTOR,
        "crs": "EPSG:4326",
        "transform": frame.transform,
        "nodata": 0 if holds_classes else np.nan,
    }
    tags = {PROVENANCE_KEY: json.dumps(provenance.as_record()), "TIFFTAG_ARTIST": provenance.credit}
    with rasterio.MemoryFile() as memory, replacing_file(path) as scratch:
        with memory.open(**profile) as file:
            file.write(field.to_numpy(), 1)
            file.update_tags(**tags)
            file.units = [field.attrs.get("units", "")]
            file.descriptions = [str(field.name)]
        scratch.write_bytes(memory.getbuffer())
