"""``fetch``, and the other downloads behind ``ugsolar fetch``."""

import json
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely
import xarray as xr

from ugsolar_gis.api.keywords import documents_options
from ugsolar_gis.atomic import StrPath
from ugsolar_gis.errors import UgsolarError, join_briefly, match_name
from ugsolar_gis.feedback import warn
from ugsolar_gis.geo.buffers import widen_bounds
from ugsolar_gis.inputs import credits
from ugsolar_gis.inputs.downloads import osm, services
from ugsolar_gis.inputs.downloads.solar_atlas import download_atlas
from ugsolar_gis.inputs.downloads.tiled_rasters import download_dem, download_landcover
from ugsolar_gis.inputs.downloads.transfer import Transfer
from ugsolar_gis.inputs.provenance import Provenance, provenance_of
from ugsolar_gis.inputs.vectors.zones import list_of_names, read_zones, widened_outline
from ugsolar_gis.options.by_job import DATASETS, DownloadOptions, FetchOptions, PowerOptions
from ugsolar_gis.options.groups import Zones
from ugsolar_gis.outputs.files.fetched import write_fetched_features, write_fetched_raster
from ugsolar_gis.outputs.files.replacing import check_replaceable, replacing_file
from ugsolar_gis.outputs.files.vectors import write_geojson
from ugsolar_gis.paths import expand_home


class _RasterSource(NamedTuple):
    title: str
    credit: str
    download: Callable[[shapely.Geometry, Transfer], xr.DataArray]


# Every other dataset is of features, from OpenStreetMap.
_RASTERS = {
    "atlas": _RasterSource("Global Solar Atlas", credits.ATLAS, download_atlas),
    "dem": _RasterSource("Copernicus DEM", credits.DEM, download_dem),
    "landcover": _RasterSource("ESA WorldCover", credits.WORLDCOVER, download_landcover),
}
_REACH_METRES = 50_000  # around the area, in which lines and roads are fetched


class _SavedFile(NamedTuple):
    """A row of the table that ``fetch`` returns."""

    dataset: str
    file: str
    size_mb: float
    credit: str


@documents_options(FetchOptions)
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
    paths = _output_paths(match_name(what, (*DATASETS, "all"), "dataset"), expand_home(output))
    regions = sorted(list_of_names(region))
    districts = sorted(list_of_names(district))
    area = widened_outline(read_zones(Zones(region=regions, district=districts)).geometry)
    bounds = np.round(area.bounds, 4).tolist()

    saved, failures = [], []
    for dataset, path in paths.items():
        credit = _RASTERS[dataset].credit if dataset in _RASTERS else credits.OSM
        provenance = Provenance(credit, bounds, regions, districts)
        try:
            if refresh or provenance_of(path) != provenance:
                check_replaceable(path, _was_fetched, "from `fetch()`")
                download = _download_raster if dataset in _RASTERS else _download_features
                download(dataset, path, area, provenance, refresh)
        except UgsolarError as error:
            failures.append(f"{dataset}: {error}")
            continue
        if path.exists():
            saved.append(_SavedFile(dataset, str(path), path.stat().st_size / 1e6, credit))
    if failures:
        raise UgsolarError(_describe_failures(failures, saved, path.parent))
    return pd.DataFrame(saved, columns=list(_SavedFile._fields))


def _output_paths(what: str, output: Path) -> dict[str, Path]:
    """Give each dataset its file: in the folder ``output``, or as that file and beside it."""
    datasets = list(DATASETS) if what == "all" else [what]
    if "grid" in datasets:
        datasets.append("substations")

    has_file_suffix = output.suffix.removeprefix(".").isalpha()
    names_a_file = not output.is_dir() and (output.is_file() or has_file_suffix)
    if not names_a_file:
        return {dataset: output / _file_name(dataset) for dataset in datasets}

    refusal = f"{output} names a file that {what} cannot go in. Give a folder"
    if what == "all":
        raise UgsolarError(f"{refusal}.")
    suffix = Path(_file_name(what)).suffix
    if output.suffix.lower() != suffix:
        raise UgsolarError(f"{refusal}, or a {suffix} file.")
    paths = {dataset: output.with_name(_file_name(dataset)) for dataset in datasets}
    paths[what] = output
    return paths


def _file_name(dataset: str) -> str:
    return f"{dataset}.tif" if dataset in _RASTERS else f"{dataset}.geojson"


def _was_fetched(path: Path) -> bool:
    return provenance_of(path) is not None


def _download_raster(
    dataset: str, path: Path, area: shapely.Geometry, provenance: Provenance, refresh: bool
) -> None:
    source = _RASTERS[dataset]
    transfer = Transfer(source.title, path.parent, refresh)
    with transfer.session:
        write_fetched_raster(source.download(area, transfer), provenance, path)
    transfer.delete_blocks()


def _download_features(
    dataset: str, path: Path, area: shapely.Geometry, provenance: Provenance, refresh: bool
) -> None:
    bounds = None  # all Uganda
    if provenance.region or provenance.district:
        bounds = widen_bounds(area.bounds, _REACH_METRES)
    features = osm.download_features(dataset, bounds, refresh=refresh)
    if features.empty:
        reach_km = _REACH_METRES / 1000
        warn(f"OpenStreetMap has no {dataset} within {reach_km:g} km, so none is saved.")
    else:
        write_fetched_features(features, provenance, path)


def _describe_failures(failures: list[str], saved: list[_SavedFile], folder: Path) -> str:
    """Word one error for all the datasets that failed, with what was saved and how to go on."""
    advice = (
        "Run the same command again to go on from here. Files from a browser work as they are: "
        f"put them in {folder}."
    )
    if saved:
        advice = f"Saved: {join_briefly(row.file for row in saved)}. {advice}"
    return "\n\n".join([*failures, advice])


def fetch_power(options: PowerOptions, output: StrPath) -> None:
    """Save NASA POWER's response as it is, in JSON."""
    document = services.power_json(options)
    with replacing_file(output) as scratch:
        scratch.write_text(json.dumps(document), encoding="utf-8")


def fetch_boundaries(options: DownloadOptions, output: StrPath) -> str:
    """Save the official districts, and return their credit."""
    districts = services.official_districts(refresh=options.refresh)
    with replacing_file(output) as scratch:
        write_geojson(districts, scratch)
    return districts["source"].iloc[0]
