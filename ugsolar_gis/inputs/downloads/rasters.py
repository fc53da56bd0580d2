"""Global Solar Atlas, the Copernicus DEM and ESA WorldCover: only the parts that an area needs."""

import io
import math
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, cast

import numpy as np
import rasterio
import shapely
import xarray as xr

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import progress
from ugsolar_gis.geo.frame import Bounds
from ugsolar_gis.inputs.downloads.certificates import new_session
from ugsolar_gis.inputs.downloads.download import Request, fetch_json, service_url
from ugsolar_gis.inputs.downloads.remote import BLOCK, RemoteFile
from ugsolar_gis.inputs.files import Json
from ugsolar_gis.inputs.rasters.mosaic import LANDCOVER_CELL, Piece, joined, local_piece, piece_of

ATLAS_URL = "https://api.globalsolaratlas.info"
DEM_URL = "https://copernicus-dem-90m.s3.amazonaws.com"
WORLDCOVER_URL = "https://esa-worldcover.s3.eu-central-1.amazonaws.com"
_USUAL_ATLAS_ZIP = "Uganda_GISdata_LTAym_AvgDailyTotals_GlobalSolarAtlas-v2_GEOTIFF.zip"
_ATLAS_UNITS = {"AvgDailyTotals": "kWh/m2/day", "YearlyMonthlyTotals": "kWh/m2/year"}


class Transfer:
    """One dataset's download. A file that is in ``folder`` already is used in place of its URL."""

    def __init__(self, title: str, folder: Path, refresh: bool) -> None:
        self.refresh = refresh
        self.title, self.folder, self.session = title, folder, new_session()
        self.bytes, self.share, self.expected = 0, 0.0, 0
        self.files: list[RemoteFile] = []

    def arrived(self, size: int) -> None:
        self.bytes += size
        whole = f" of {self.expected / 1e6:.1f}" * bool(self.expected)
        share = min(self.bytes / self.expected, 1) if self.expected else self.share
        progress(f"{self.title}: {self.bytes / 1e6:.1f}{whole} MB", share)

    def local(self, url: str) -> Path | None:
        return next(self.folder.glob(url.rpartition("/")[2]), None)

    @contextmanager
    def opened(self, url: str) -> Iterator[RemoteFile]:
        self.files.append(file := RemoteFile(url, self.arrived, self.session))
        try:
            yield file
        except (rasterio.errors.RasterioError, zipfile.BadZipFile, zlib.error, EOFError):
            file.seek(0)
            start = file.read(BLOCK)
            file.forget()
            raise file.request.unexpected_reply(start) from None

    def finish(self) -> None:
        """Once the result is saved, the blocks kept for resuming are of no use."""
        for file in self.files:
            file.forget()


def dem(area: shapely.Geometry, transfer: Transfer) -> xr.DataArray:
    """In this product's names, 30 means 90 m."""
    base = service_url("DEM", DEM_URL)
    names = [f"Copernicus_DSM_COG_30_{ns}_00_{ew}_00_DEM" for ns, ew in _tiles(area, 1)]
    return _mosaic([f"{base}/{name}/{name}.tif" for name in names], area.bounds, 0, transfer)


def landcover(area: shapely.Geometry, transfer: Transfer) -> xr.DataArray:
    base = f"{service_url('WORLDCOVER', WORLDCOVER_URL)}/v200/2021/map/ESA_WorldCover_10m_2021_v200"
    urls = [f"{base}_{ns}{ew}_Map.tif" for ns, ew in _tiles(area, 3)]
    return _mosaic(urls, area.bounds, LANDCOVER_CELL, transfer)


def _tiles(area: shapely.Geometry, size: int) -> list[tuple[str, str]]:
    """The south-west corners of the tiles that meet an area, as N00 and E032."""
    west, south, east, north = (math.floor(edge / size) * size for edge in area.bounds)
    return [
        (f"{'NS'[lat < 0]}{abs(lat):02}", f"{'EW'[lon < 0]}{abs(lon):03}")
        for lat in range(south, north + 1, size)
        for lon in range(west, east + 1, size)
        if area.intersects(shapely.box(lon, lat, lon + size, lat + size))
    ]


def _mosaic(urls: list[str], bounds: Bounds, cell: float, transfer: Transfer) -> xr.DataArray:
    pieces = []
    for i, url in enumerate(urls):
        transfer.share = i / len(urls)
        if path := transfer.local(url):
            pieces.append(local_piece(path, bounds, cell))
            continue
        try:
            with transfer.opened(url) as file:
                pieces.append(_remote_piece(file, bounds, cell))
        except UgsolarError as error:
            rest = "".join(f"\n{other}" for other in urls[i + 1 :] if not transfer.local(other))
            raise UgsolarError(f"{error}{' and these:' * bool(rest)}{rest}") from None
    return joined(pieces, transfer.title)


class _ForGdal(io.RawIOBase):
    """GDAL drops what its callbacks raise, Ctrl+C too, so that is kept to be raised after."""

    def __init__(self, file: RemoteFile, raised: list[BaseException]) -> None:
        self.file, self.raised, self.position = file, raised, 0

    def seek(self, offset: int, whence: int = 0) -> int:
        self.position = (0, self.position, self.file.size)[whence] + offset
        return self.position

    def read(self, size: int | None = -1) -> bytes:
        try:
            self.file.seek(self.position)
            data = b"" if self.raised else self.file.read(size)
        except BaseException as error:
            self.raised.append(error)
            return b""
        self.position += len(data)
        return data


def _remote_piece(remote: RemoteFile, bounds: Bounds, cell: float) -> Piece | None:
    raised: list[BaseException] = []

    def opener(path: str, mode: str = "rb") -> _ForGdal:
        if path != "tile.tif":
            raise FileNotFoundError(path)
        return _ForGdal(remote, raised)

    try:
        with rasterio.open("tile.tif", driver="GTiff", opener=opener) as file:
            return piece_of(file, bounds, cell)
    finally:
        if raised:
            raise raised[0]


def atlas(area: shapely.Geometry, transfer: Transfer) -> xr.DataArray:
    """The one member of the country's ZIP that holds GHI."""
    listing = Request(f"{service_url('ATLAS', ATLAS_URL)}/download/Uganda")
    with tempfile.TemporaryDirectory() as folder:
        ghi = Path(folder, "GHI.tif")
        if path := transfer.local("*GlobalSolarAtlas*GEOTIFF*.zip"):
            name = path.name
            try:
                with path.open("rb") as stream:
                    _extract(stream, ghi, transfer)
            except (zipfile.BadZipFile, zlib.error):
                raise UgsolarError(f"{path} is damaged. Delete it, and fetch again.") from None
        else:
            name = _atlas_name(listing, transfer.refresh)
            with transfer.opened(f"{listing.url}/{name}") as file:
                _extract(cast(BinaryIO, file), ghi, transfer)
        field = joined([local_piece(ghi, area.bounds)], "GHI")
    unit = next((unit for mark, unit in _ATLAS_UNITS.items() if mark in name), "kWh/m2")
    # Its nodata has been seen as NaN and as 1e-38.
    return field.where(field > 0.001, np.nan).assign_attrs(units=unit)


def _atlas_name(listing: Request, refresh: bool) -> str:
    def chosen(files: Json) -> str:
        names = [each["name"] for each in files if each["name"].endswith("GEOTIFF.zip")]
        first, *_ = (name for mark in _ATLAS_UNITS for name in names if mark in name)
        return first

    try:
        return chosen(fetch_json(listing, check=chosen, refresh=refresh))
    except UgsolarError:
        return _USUAL_ATLAS_ZIP  # if this fails too, its address is the one that a user needs


def _extract(source: BinaryIO, target: Path, transfer: Transfer) -> None:
    with zipfile.ZipFile(source) as archive:
        members = [m for m in archive.infolist() if f"/{m.filename}".endswith("/GHI.tif")]
        if not members:
            raise zipfile.BadZipFile
        transfer.expected = transfer.bytes + members[0].compress_size
        with archive.open(members[0]) as stream, target.open("wb") as copy:
            shutil.copyfileobj(stream, copy, 2**22)
