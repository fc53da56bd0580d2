"""A folder of data for siting: what ``fetch`` wrote, what a browser saved, or the user's own.

A file's name only suggests what it holds. Its fields, tags, values and units decide.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import geopandas as gpd
import pandas as pd

from ugsolar_gis.atomic import StrPath
from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import quietly, recording
from ugsolar_gis.inputs.files import (
    LAYER_MARK,
    RASTER_SUFFIXES,
    TABLE_SUFFIXES,
    VECTOR_SUFFIXES,
    is_clutter,
    open_zip,
)
from ugsolar_gis.inputs.quantities import ELEVATION, GHI, PV, quantity_in, raster_quantity_in
from ugsolar_gis.inputs.rasters.grid import Grid
from ugsolar_gis.inputs.rasters.opening import open_grid
from ugsolar_gis.inputs.siting import raster_subjects, statuses, subjects
from ugsolar_gis.inputs.siting.layers import Layer, vector_layer
from ugsolar_gis.inputs.siting.words import has_any, text_fields
from ugsolar_gis.inputs.vectors.archives import ARCHIVE_SUFFIXES
from ugsolar_gis.inputs.vectors.layers import layer_names, read_vector
from ugsolar_gis.inputs.vectors.overpass import is_overpass
from ugsolar_gis.options.accepted import CrsLike
from ugsolar_gis.solar.units import irradiation_unit

ATLAS, DEM, LANDCOVER = "atlas", "dem", "landcover"

_RASTER_KINDS = {GHI: ATLAS, ELEVATION: DEM, raster_subjects.LAND_COVER: LANDCOVER}
_OF_ERRORS = {"error", "uncertainty", "rmse", "std", "stdev", "anomaly", "variability", "residual"}
_SILENT = "neither its name nor its contents say what it holds"


class Entry(NamedTuple):
    """A file or part of one, with its ``kind``; or with None, and ``why`` it is of no use."""

    path: Path
    kind: str | None
    why: str = ""
    layer: Layer | None = None
    grid: Grid | None = None
    warnings: tuple[str, ...] = ()  # from reading it, which matter only if it is used


def folder_entries(folder: StrPath, crs: CrsLike) -> list[Entry]:
    """Look into every file of a folder that could hold geographic data."""
    path = Path(folder).expanduser()
    if not path.is_dir():
        raise UgsolarError(f"`data` {path} is not a folder. Make one with `fetch()`.")
    entries = []
    for file in sorted(path.iterdir()):
        if is_clutter(file.name):
            continue
        try:
            with quietly(), recording() as journal:
                own = list(_entries_of(file, crs))
        except UgsolarError as error:
            if _is_named_as_needed(file):
                raise
            own = [Entry(file, None, f"it cannot be read: {str(error).split('. ')[0]}")]
        entries += [entry._replace(warnings=tuple(journal.warnings)) for entry in own]
    return entries


def _is_named_as_needed(file: Path) -> bool:
    """Tell whether passing over a damaged file would lose something that the search needs."""
    if file.suffix.lower() in TABLE_SUFFIXES:
        return False
    return (
        is_overpass(file)
        or "atlas" in file.name.lower()
        or subjects.suggested_subject(file.stem) in subjects.USED
        or raster_quantity_in(file.stem) in _RASTER_KINDS
    )


def _entries_of(file: Path, crs: CrsLike) -> Iterator[Entry]:
    suffix = file.suffix.lower()
    if file.is_dir() and suffix != ".gdb":
        yield from _subfolder_entries(file)
    elif suffix == ".zip" and _zip_holds_ghi(file):
        yield Entry(file, ATLAS)
    elif suffix in (".nc", ".nc4"):
        yield Entry(file, None, "give a NetCDF file with `raster` or `dem`")
    elif suffix in RASTER_SUFFIXES:
        yield _raster_entry(file, open_grid(file, crs, None))
    elif suffix in (*VECTOR_SUFFIXES, *ARCHIVE_SUFFIXES, *TABLE_SUFFIXES) or is_overpass(file):
        titles = layer_names(file) if suffix in (".gpkg", ".gdb", ".sqlite") else []
        sources = [f"{file}{LAYER_MARK}{title}" for title in titles] if titles[1:] else [str(file)]
        for source in sources:
            yield from _vector_entries(file, source, read_vector(source, crs=crs))


def _is_ghi_raster(name: str) -> bool:
    return name.lower().endswith(RASTER_SUFFIXES) and quantity_in(Path(name).stem) == GHI


def _zip_holds_ghi(file: Path) -> bool:
    with open_zip(file, unpacked=False) as archive:
        return any(_is_ghi_raster(name) and not is_clutter(name) for name in archive.namelist())


def _subfolder_entries(folder: Path) -> Iterator[Entry]:
    """An unzipped atlas is used. A folder of our own results is no input."""
    if (folder / "run.json").exists():
        return
    names = [file.name for file in folder.rglob("*") if not is_clutter(file.relative_to(folder))]
    if any(map(_is_ghi_raster, names)):
        yield Entry(folder, ATLAS)
    elif any(name.lower().endswith((*VECTOR_SUFFIXES, *RASTER_SUFFIXES)) for name in names):
        yield Entry(folder, None, "it is a folder, so move its files up to use them")


def _raster_kind(file: Path, grid: Grid) -> str | None:
    """Tell what a raster is said to be: by its tags or name, or failing those its unit or type."""
    if grid.quantity in _RASTER_KINDS:
        return _RASTER_KINDS[grid.quantity]
    if grid.quantity in ("", PV) and "atlas" in file.name.lower():
        return ATLAS
    if grid.quantity:
        return None
    if irradiation_unit(grid.unit):
        return ATLAS
    return DEM if file.suffix.lower() == ".hgt" or has_any(file.stem, {"dsm"}) else None


def _raster_entry(file: Path, grid: Grid) -> Entry:
    kind = _raster_kind(file, grid)
    why = None
    if kind is None:
        why = f"it holds {grid.quantity}" if grid.quantity else _SILENT
    elif kind == ATLAS and has_any(file.stem, _OF_ERRORS):
        why = "its name says that it holds an error or a spread"
    elif kind == DEM and file.stem == "ELE":
        why = "the atlas's elevation is too coarse for slopes"
    elif kind == DEM:
        why = raster_subjects.why_not_heights(grid)
    elif kind == LANDCOVER:
        why = raster_subjects.why_not_worldcover(grid)
    return Entry(file, kind, grid=grid) if why is None else Entry(file, None, why)


def _vector_entries(file: Path, source: str, features: gpd.GeoDataFrame) -> Iterator[Entry]:
    """One reply from OpenStreetMap may hold parks, lines and roads, so it is judged tag by tag."""
    layer, groups = vector_layer(source, features), [features]
    if is_overpass(file):
        groups = [group for _, group in features.groupby(["tag", "kind"])]
    verdicts: dict[tuple[str | None, str], list[gpd.GeoDataFrame]] = {}
    for group in groups:
        verdicts.setdefault(_judged_features(layer.name, group), []).append(group)
    for (kind, why), own in verdicts.items():
        part = layer if len(verdicts) == 1 else vector_layer(layer.source, pd.concat(own))
        yield Entry(file, kind, why, part)


def _judged_features(name: str, features: gpd.GeoDataFrame) -> tuple[str | None, str]:
    """Give the kind of some features, or None and the reason."""
    subject = subjects.subject_of(name, features)
    if subject is None:
        return None, _SILENT
    if subject not in subjects.USED:
        return None, f"it seems to hold {subject}"
    if not subjects.shapes_fit(subject, features):
        return None, f"its shapes are not those of {subject}"
    is_grid = subject in (subjects.GRID, subjects.SUBSTATIONS)
    named_as_unbuilt = is_grid and statuses.is_in_service(name) is False
    if named_as_unbuilt and not statuses.status_fields(text_fields(features)):
        return None, f"the name '{name}' says that it is not in service"
    return subject, ""
