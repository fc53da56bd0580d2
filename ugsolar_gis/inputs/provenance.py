"""Where a downloaded file came from and what it covers, which ``fetch`` writes into the file."""

import json
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import rasterio

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.inputs import credits
from ugsolar_gis.inputs.files import Json, files_among, plain_files
from ugsolar_gis.inputs.vectors.overpass import is_overpass

FORMAT_VERSION = 1
KEY = "ugsolar"  # a GeoTIFF's tag, or the first member of a GeoJSON file
_BY_NAME = {
    "copernicus_dsm_cog_30": credits.DEM,
    "copernicus_dsm_cog_10": credits.DEM.replace("-90", "-30"),
    "esa_worldcover": credits.WORLDCOVER,
    "wdpa": credits.WDPA,
}


class Provenance(NamedTuple):
    """No ``region`` or ``district`` means all of Uganda."""

    credit: str
    bounds: list[float]
    region: list[str]
    district: list[str]

    def stored(self) -> dict[str, object]:
        return {"format_version": FORMAT_VERSION, **self._asdict()}


def provenance_of(source: object) -> Provenance | None:
    """None for anything that ``fetch`` did not write."""
    for path in plain_files(source):
        with suppress(OSError, KeyError, TypeError, ValueError):
            stored = _stored(path)
            if stored["format_version"] <= FORMAT_VERSION:
                return Provenance(*(stored[name] for name in Provenance._fields))
            break
    else:
        return None
    raise UgsolarError(f"{path.name} was fetched by a newer ugsolar-gis. Upgrade, or delete it.")


def _stored(path: Path) -> Json:
    if path.suffix.lower() in (".tif", ".tiff"):
        with rasterio.open(path, driver="GTiff") as file:
            return json.loads(file.tags()[KEY])
    with path.open("rb") as stream:
        return json.loads(stream.readline(2**16) + b"]}")[KEY]  # the features start on line 2


def credit_of(source: object) -> str:
    """Give the credit of a file, or of tiles that share one; "" if it is unknown."""
    found = {_credit_of_file(path) for path in files_among(source)}
    return found.pop() if len(found) == 1 else ""


def _credit_of_file(path: Path) -> str:
    """Go by what ``fetch`` wrote into it, or else by how a browser saves it."""
    if found := provenance_of(path):
        return found.credit
    for start, credit in _BY_NAME.items():
        if path.name.lower().startswith(start):
            return credit
    return credits.OSM if is_overpass(path) else ""
