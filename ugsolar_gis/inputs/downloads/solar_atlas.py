"""Global Solar Atlas's GHI, which is one member of the country's ZIP. Only that is downloaded."""

import shutil
import tempfile
import zipfile
import zlib
from pathlib import Path
from typing import BinaryIO, cast

import numpy as np
import shapely
import xarray as xr

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.inputs.downloads.download import Request, fetch_json, service_url
from ugsolar_gis.inputs.downloads.transfer import Transfer
from ugsolar_gis.inputs.files import Json
from ugsolar_gis.inputs.rasters.mosaic import join_pieces, read_local_piece

ATLAS_URL = "https://api.globalsolaratlas.info"
_USUAL_ZIP = "Uganda_GISdata_LTAym_AvgDailyTotals_GlobalSolarAtlas-v2_GEOTIFF.zip"
# The unit that goes with a word in a ZIP's name. The first is preferred.
_UNITS_BY_WORD = {"AvgDailyTotals": "kWh/m2/day", "YearlyMonthlyTotals": "kWh/m2/year"}
_LEAST_GHI = 0.001  # kWh/m2. Its nodata has been seen as NaN and as 1e-38.
_COPY_BYTES = 2**22


def download_atlas(area: shapely.Geometry, transfer: Transfer) -> xr.DataArray:
    """Download the GHI of an area, or take it from a ZIP that the user has saved."""
    with tempfile.TemporaryDirectory() as folder:
        ghi_path = Path(folder, "GHI.tif")
        local_zip = transfer.find_local_copy("*GlobalSolarAtlas*GEOTIFF*.zip")
        if local_zip is not None:
            zip_name = local_zip.name
            try:
                with local_zip.open("rb") as stream:
                    _extract_ghi(stream, ghi_path, transfer)
            except (zipfile.BadZipFile, zlib.error):
                raise UgsolarError(f"{local_zip} is damaged. Delete it, and fetch again.") from None
        else:
            list_url = f"{service_url('ATLAS', ATLAS_URL)}/download/Uganda"
            zip_name = _find_zip_name(list_url, transfer.refresh)
            with transfer.open_remote(f"{list_url}/{zip_name}") as file:
                _extract_ghi(cast(BinaryIO, file), ghi_path, transfer)
        ghi = join_pieces([read_local_piece(ghi_path, area.bounds)], "GHI")
    return ghi.where(ghi > _LEAST_GHI, np.nan).assign_attrs(units=_unit_of(zip_name))


def _find_zip_name(list_url: str, refresh: bool) -> str:
    """Look the ZIP up in the country's list of files or, if that fails, take the usual one."""
    try:
        files = fetch_json(Request(list_url), check=_choose_zip, refresh=refresh)
    except UgsolarError:
        return _USUAL_ZIP  # if this fails too, its address is the one that a user needs
    return _choose_zip(files)


def _choose_zip(files: Json) -> str:
    names = [file["name"] for file in files if file["name"].endswith("GEOTIFF.zip")]
    for word in _UNITS_BY_WORD:
        for name in names:
            if word in name:
                return name
    raise LookupError("no ZIP of GeoTIFFs is listed")


def _unit_of(zip_name: str) -> str:
    for word, unit in _UNITS_BY_WORD.items():
        if word in zip_name:
            return unit
    return "kWh/m2"


def _extract_ghi(source: BinaryIO, target: Path, transfer: Transfer) -> None:
    with zipfile.ZipFile(source) as archive:
        members = [each for each in archive.infolist() if f"/{each.filename}".endswith("/GHI.tif")]
        if not members:
            raise zipfile.BadZipFile
        ghi = members[0]
        transfer.expected_bytes = transfer.received_bytes + ghi.compress_size
        with archive.open(ghi) as stream, target.open("wb") as copy:
            shutil.copyfileobj(stream, copy, _COPY_BYTES)
