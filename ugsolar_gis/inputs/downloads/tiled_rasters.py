"""The Copernicus DEM and ESA WorldCover: only the parts of their tiles that an area needs."""

import io
import math
from typing import NamedTuple

import rasterio
import shapely
import xarray as xr

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.geo.frame import Bounds
from ugsolar_gis.inputs.downloads.download import service_url
from ugsolar_gis.inputs.downloads.remote import RemoteFile, position_after_seek
from ugsolar_gis.inputs.downloads.transfer import Transfer
from ugsolar_gis.inputs.rasters.mosaic import (
    LANDCOVER_CELL_DEGREES,
    TilePiece,
    join_pieces,
    read_local_piece,
    read_tile_piece,
)

DEM_URL = "https://copernicus-dem-90m.s3.amazonaws.com"
WORLDCOVER_URL = "https://esa-worldcover.s3.eu-central-1.amazonaws.com"
_DEM_TILE_DEGREES = 1
_WORLDCOVER_TILE_DEGREES = 3
_NAME_FOR_GDAL = "tile.tif"


class _Corner(NamedTuple):
    """A tile's south-west corner as its name has it, such as N00 and E032."""

    lat: str
    lon: str


def download_dem(area: shapely.Geometry, transfer: Transfer) -> xr.DataArray:
    """Download the elevation of an area, at 90 m."""
    base = service_url("DEM", DEM_URL)
    urls = []
    for corner in _tile_corners(area, _DEM_TILE_DEGREES):
        name = f"Copernicus_DSM_COG_30_{corner.lat}_00_{corner.lon}_00_DEM"  # here 30 means 90 m
        urls.append(f"{base}/{name}/{name}.tif")
    return _download_mosaic(urls, area.bounds, transfer)


def download_landcover(area: shapely.Geometry, transfer: Transfer) -> xr.DataArray:
    """Download the land cover classes of an area, at 74 m."""
    base = service_url("WORLDCOVER", WORLDCOVER_URL)
    urls = [
        f"{base}/v200/2021/map/ESA_WorldCover_10m_2021_v200_{corner.lat}{corner.lon}_Map.tif"
        for corner in _tile_corners(area, _WORLDCOVER_TILE_DEGREES)
    ]
    return _download_mosaic(urls, area.bounds, transfer, LANDCOVER_CELL_DEGREES)


def _tile_corners(area: shapely.Geometry, degrees: int) -> list[_Corner]:
    """List the tiles, of ``degrees`` a side, that meet an area."""
    west, south, east, north = (math.floor(edge / degrees) * degrees for edge in area.bounds)
    corners = []
    for lat in range(south, north + 1, degrees):
        for lon in range(west, east + 1, degrees):
            if area.intersects(shapely.box(lon, lat, lon + degrees, lat + degrees)):
                lat_name = f"S{-lat:02}" if lat < 0 else f"N{lat:02}"
                lon_name = f"W{-lon:03}" if lon < 0 else f"E{lon:03}"
                corners.append(_Corner(lat_name, lon_name))
    return corners


def _download_mosaic(
    urls: list[str], bounds: Bounds, transfer: Transfer, cell_degrees: float | None = None
) -> xr.DataArray:
    """Join the tiles' parts within ``bounds``. A failure lists every tile that is still needed.

    They are read at about ``cell_degrees`` or, without that, at the size of their own cells.
    """
    pieces = []
    for index, url in enumerate(urls):
        transfer.fraction_of_tiles = index / len(urls)
        local_copy = transfer.find_local_copy(url)
        if local_copy is not None:
            pieces.append(read_local_piece(local_copy, bounds, cell_degrees))
            continue
        try:
            with transfer.open_remote(url) as file:
                pieces.append(_read_remote_piece(file, bounds, cell_degrees))
        except UgsolarError as error:
            message = str(error)
            also_needed = [each for each in urls[index + 1 :] if not transfer.find_local_copy(each)]
            if also_needed:
                message += " and these:\n" + "\n".join(also_needed)
            raise UgsolarError(message) from None
    return join_pieces(pieces, transfer.title)


class _FileForGdal(io.RawIOBase):
    """A remote file as GDAL reads it, so that GDAL opens no connection of its own.

    GDAL drops what its callbacks raise, Ctrl+C too, so that is put in ``errors`` to be raised
    afterwards.
    """

    def __init__(self, file: RemoteFile, errors: list[BaseException]) -> None:
        self.file = file
        self.errors = errors
        self.position = 0

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        self.position = position_after_seek(offset, whence, self.position, self.file.size)
        return self.position

    def read(self, size: int | None = -1) -> bytes:
        if self.errors:
            return b""
        try:
            self.file.seek(self.position)
            data = self.file.read(size)
        except BaseException as error:
            self.errors.append(error)
            return b""
        self.position += len(data)
        return data


def _read_remote_piece(
    remote: RemoteFile, bounds: Bounds, cell_degrees: float | None
) -> TilePiece | None:
    errors: list[BaseException] = []

    def open_for_gdal(path: str, mode: str = "rb") -> _FileForGdal:
        if path != _NAME_FOR_GDAL:  # GDAL also looks for files beside it
            raise FileNotFoundError(path)
        return _FileForGdal(remote, errors)

    try:
        with rasterio.open(_NAME_FOR_GDAL, driver="GTiff", opener=open_for_gdal) as file:
            return read_tile_piece(file, bounds, cell_degrees)
    finally:
        if errors:
            raise errors[0]
