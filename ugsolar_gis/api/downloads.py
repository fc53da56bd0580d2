"""``fetch``, and the other downloads behind ``ugsolar fetch``."""

import json
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd
import shapely

from ugsolar_gis.api.keywords import documents
from ugsolar_gis.atomic import StrPath
from ugsolar_gis.errors import UgsolarError, choose, listing
from ugsolar_gis.feedback import warn
from ugsolar_gis.geo.buffers import widened
from ugsolar_gis.inputs import credits
from ugsolar_gis.inputs.downloads import osm, rasters, services
from ugsolar_gis.inputs.provenance import Provenance, provenance_of
from ugsolar_gis.inputs.vectors.zones import many, read_zones, with_border_doubt
from ugsolar_gis.options.by_job import DATASETS, Download, FetchOptions, PowerOptions
from ugsolar_gis.options.groups import Zones
from ugsolar_gis.outputs.files.fetched import write_features, write_field
from ugsolar_gis.outputs.files.replacing import check_replaceable, replacing_file
from ugsolar_gis.outputs.files.vectors import write_geojson

_RASTERS = {
    "atlas": ("Global Solar Atlas", credits.ATLAS, rasters.atlas),
    "dem": ("Copernicus DEM", credits.DEM, rasters.dem),
    "landcover": ("ESA WorldCover", credits.WORLDCOVER, rasters.landcover),
}
_REACH = 50_000  # metres around the area in which lines and roads are fetched


@documents(FetchOptions)
def fetch(
    what: str = "all",
    output: StrPath = "data",
    *,
    region: str | Iterable[str] | None = None,
    district: str | Iterable[str] | None = None,
    refresh: bool = False,
) -> pd.DataFrame:
    """Download what ``sites(data=...)`` uses. A service that fails does not stop the others.

    Parameters
    ----------
    what : str, default 'all'
        atlas, dem, landcover, parks, grid (lines and substations), roads, or all.
    output : path, default 'data'
        A folder or, for one dataset, a .tif or .geojson file.
    {options}

    Returns
    -------
    pandas.DataFrame
        For each ``dataset``: its ``file``, ``size_mb`` and ``credit``.

    Examples
    --------
    >>> import ugsolar_gis as ug
    >>> ug.fetch("all", "data", district="Soroti")  # doctest: +SKIP
    """
    files = _files(choose(what, (*DATASETS, "all"), "dataset"), Path(output).expanduser())
    names = [sorted(many(each)) for each in (region, district)]
    area = with_border_doubt(read_zones(Zones(region=names[0], district=names[1])).geometry)
    rows, failures = [], []
    for kind, path in files.items():
        credit = _RASTERS[kind][1] if kind in _RASTERS else credits.OSM
        about = Provenance(credit, np.round(area.bounds, 4).tolist(), *names)
        try:
            if refresh or provenance_of(path) != about:
                check_replaceable(path, lambda p: bool(provenance_of(p)), "from `fetch()`")
                _download(kind, path, area, about, refresh)
        except UgsolarError as error:
            failures.append(f"{kind}: {error}")
        else:
            rows += [(kind, str(path), path.stat().st_size / 1e6, credit)] if path.exists() else []
    if failures:
        raise UgsolarError(_report(failures, [row[1] for row in rows], path.parent))
    return pd.DataFrame(rows, columns=["dataset", "file", "size_mb", "credit"])


def _files(what: str, output: Path) -> dict[str, Path]:
    kinds = list(DATASETS) if what == "all" else [what]
    kinds += ["substations"] * ("grid" in kinds)
    files = {kind: output / f"{kind}{'.tif' if kind in _RASTERS else '.geojson'}" for kind in kinds}
    if output.is_dir() or not (output.is_file() or output.suffix[1:].isalpha()):
        return files
    if what == "all" or output.suffix.lower() != files[what].suffix:
        fix = "" if what == "all" else f", or a {files[what].suffix} file"
        raise UgsolarError(f"{output} names a file that {what} cannot go in. Give a folder{fix}.")
    return {kind: output.with_name(path.name) for kind, path in files.items()} | {what: output}


def _download(
    kind: str, path: Path, area: shapely.Geometry, about: Provenance, refresh: bool
) -> None:
    if kind in _RASTERS:
        title, _, download = _RASTERS[kind]
        transfer = rasters.Transfer(title, path.parent, refresh)
        with transfer.session:
            write_field(download(area, transfer), about, path)
        transfer.finish()
        return
    part = widened(area.bounds, _REACH) if about.region or about.district else None
    found = osm.download_features(kind, part, refresh=refresh)
    if found.empty:
        warn(f"OpenStreetMap has no {kind} within {_REACH / 1000:g} km, so none is saved.")
    else:
        write_features(found, about, path)


def _report(failures: list[str], saved: list[str], folder: Path) -> str:
    done = f"Saved: {listing(saved)}. " * bool(saved)
    return "\n\n".join(
        [
            *failures,
            f"{done}Run the same command again to go on from here. Files from a browser work as "
            f"they are: put them in {folder}.",
        ]
    )


def fetch_power(options: PowerOptions, output: StrPath) -> None:
    document = services.power_json(options)
    with replacing_file(output) as scratch:
        scratch.write_text(json.dumps(document), encoding="utf-8")


def fetch_boundaries(options: Download, output: StrPath) -> str:
    """Save the official districts, and return their credit."""
    districts = services.official_districts(refresh=options.refresh)
    with replacing_file(output) as scratch:
        write_geojson(districts, scratch)
    return districts["source"].iloc[0]
