"""Where a downloaded file came from and what it covers, which ``fetch`` writes into the file."""

import json
from pathlib import Path
from typing import NamedTuple

import rasterio

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.inputs import credits
from ugsolar_gis.inputs.files import Json, files_among, plain_files
from ugsolar_gis.inputs.vectors.overpass import is_overpass_reply

FORMAT_VERSION = 1
PROVENANCE_KEY = "ugsolar"  # a GeoTIFF's tag, or the first member of a GeoJSON file
_LONGEST_FIRST_LINE = 2**16  # bytes
_CREDIT_BY_START_OF_NAME = {
    "copernicus_dsm_cog_30": credits.DEM,
    "copernicus_dsm_cog_10": credits.DEM.replace("-90", "-30"),
    "esa_worldcover": credits.WORLDCOVER,
    "wdpa": credits.WDPA,
}


class Provenance(NamedTuple):
    """A download's source and extent. No ``region`` or ``district`` means all of Uganda."""

    credit: str
    bounds: list[float]
    region: list[str]
    district: list[str]

    def as_record(self) -> dict[str, object]:
        """Give the record as it is written into the file."""
        return {"format_version": FORMAT_VERSION, **self._asdict()}


def provenance_of(source: object) -> Provenance | None:
    """Read the provenance of a download. None for anything that ``fetch`` did not write."""
    for path in plain_files(source):
        try:
            record = _read_record(path)
            if record["format_version"] <= FORMAT_VERSION:
                return Provenance(*(record[name] for name in Provenance._fields))
        except (OSError, KeyError, TypeError, ValueError):
            continue
        raise UgsolarError(
            f"{path.name} was fetched by a newer ugsolar-gis. Upgrade, or delete it."
        )
    return None


def _read_record(path: Path) -> Json:
    """Read what ``fetch`` wrote into a GeoTIFF or a GeoJSON file."""
    if path.suffix.lower() in (".tif", ".tiff"):
        with rasterio.open(path, driver="GTiff") as file:
            return json.loads(file.tags()[PROVENANCE_KEY])
    with path.open("rb") as stream:
        first_line = stream.readline(_LONGEST_FIRST_LINE)
    # The features start on line 2, so closing their list leaves a whole document.
    return json.loads(first_line + b"]}")[PROVENANCE_KEY]


def credit_of(source: object) -> str | None:
    """Give the credit of a file, or of tiles that share one; None if it is unknown."""
    file_credits = {_credit_of_file(path) for path in files_among(source)}
    if len(file_credits) != 1:
        return None
    return file_credits.pop()


def _credit_of_file(path: Path) -> str | None:
    """Find a file's credit in what ``fetch`` wrote into it, or else by how a browser saves it."""
    provenance = provenance_of(path)
    if provenance is not None:
        return provenance.credit or None
    for start, credit in _CREDIT_BY_START_OF_NAME.items():
        if path.name.lower().startswith(start):
            return credit
    return credits.OSM if is_overpass_reply(path) else None
