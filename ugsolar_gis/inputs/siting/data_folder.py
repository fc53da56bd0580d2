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
from ugsolar_gis.feedback import keeping_journal, without_feedback
from ugsolar_gis.inputs.files import (
    LAYER_MARK,
    RASTER_SUFFIXES,
    TABLE_SUFFIXES,
    VECTOR_SUFFIXES,
    input_path,
    is_clutter,
    open_zip,
)
from ugsolar_gis.inputs.quantities import ELEVATION, GHI, PV, quantity_in, raster_quantity_in
from ugsolar_gis.inputs.rasters.raster_sources import open_grid
from ugsolar_gis.inputs.rasters.stored_grid import Grid
from ugsolar_gis.inputs.siting import raster_subjects, statuses, subjects
from ugsolar_gis.inputs.siting.siting_layers import Layer, vector_layer
from ugsolar_gis.inputs.siting.words import has_any_word, text_fields
from ugsolar_gis.inputs.vectors.archives import ARCHIVE_SUFFIXES
from ugsolar_gis.inputs.vectors.overpass import is_overpass_reply
from ugsolar_gis.inputs.vectors.vector_reader import layer_names, read_vector
from ugsolar_gis.options.accepted import CrsLike
from ugsolar_gis.solar.units import irradiation_unit

# The kinds of raster that a search uses. The kinds of vector layer are ``subjects.USED``.
ATLAS = "atlas"  # irradiation, such as Global Solar Atlas's
DEM = "dem"
LANDCOVER = "landcover"

_RASTER_KINDS = {GHI: ATLAS, ELEVATION: DEM, raster_subjects.LAND_COVER: LANDCOVER}
_ERROR_WORDS = {
    *("error", "uncertainty", "rmse", "std", "stdev", "anomaly", "variability", "residual"),
}
_LAYERED_SUFFIXES = (".gpkg", ".gdb", ".sqlite")  # formats whose layers are judged one by one
_NOTHING_SAYS = "neither its name nor its contents say what it holds"


class Entry(NamedTuple):
    """A file of the folder, or a part of one, with what it was found to be."""

    path: Path
    kind: str | None  # None if it is of no use
    why_unused: str | None = None
    layer: Layer | None = None
    grid: Grid | None = None
    warnings: tuple[str, ...] = ()  # from reading it, which matter only if it is used


class _Verdict(NamedTuple):
    """The kind of some features, or why they are of no use."""

    kind: str | None
    why_unused: str | None = None


def folder_entries(folder: StrPath, crs: CrsLike) -> list[Entry]:
    """Look into every file of a folder that could hold geographic data."""
    path = input_path(folder)
    if not path.is_dir():
        raise UgsolarError(f"`data` {path} is not a folder. Make one with `fetch()`.")
    entries = []
    for file in sorted(path.iterdir()):
        if is_clutter(file.name):
            continue
        try:
            with without_feedback(), keeping_journal() as journal:
                file_entries = list(_entries_of(file, crs))
        except UgsolarError as error:
            if _is_named_as_needed(file):
                raise
            first_sentence, _, _ = str(error).partition(". ")
            file_entries = [Entry(file, None, f"it cannot be read: {first_sentence}")]
        entries += [entry._replace(warnings=tuple(journal.warnings)) for entry in file_entries]
    return entries


def _is_named_as_needed(file: Path) -> bool:
    """Tell whether passing over a damaged file would lose something that the search needs."""
    if file.suffix.lower() in TABLE_SUFFIXES:
        return False
    return (
        is_overpass_reply(file)
        or "atlas" in file.name.lower()
        or subjects.subject_by_name(file.stem) in subjects.USED
        or raster_quantity_in(file.stem) in _RASTER_KINDS
    )


def _entries_of(file: Path, crs: CrsLike) -> Iterator[Entry]:
    """Look into one file or subfolder. One that is no geographic data gives no entry."""
    suffix = file.suffix.lower()
    if file.is_dir() and suffix != ".gdb":
        yield from _subfolder_entries(file)
    elif suffix == ".zip" and _zip_holds_ghi(file):
        yield Entry(file, ATLAS)
    elif suffix in (".nc", ".nc4"):
        yield Entry(file, None, "give a NetCDF file with `raster` or `dem`")
    elif suffix in RASTER_SUFFIXES:
        yield _raster_entry(file, open_grid(file, crs, band=None))
    elif suffix in (*VECTOR_SUFFIXES, *ARCHIVE_SUFFIXES, *TABLE_SUFFIXES) or is_overpass_reply(
        file
    ):
        for source in _vector_sources(file):
            yield from _vector_entries(file, source, read_vector(source, crs=crs))


def _vector_sources(file: Path) -> list[str]:
    """Name each layer of a file that has several, as ``read_vector`` takes it; or else the file."""
    if file.suffix.lower() in _LAYERED_SUFFIXES:
        titles = layer_names(file)
        if len(titles) > 1:
            return [f"{file}{LAYER_MARK}{title}" for title in titles]
    return [str(file)]


def _is_ghi_raster(name: str) -> bool:
    return name.lower().endswith(RASTER_SUFFIXES) and quantity_in(Path(name).stem) == GHI


def _zip_holds_ghi(file: Path) -> bool:
    with open_zip(file, unpacked=False) as archive:
        return any(_is_ghi_raster(name) and not is_clutter(name) for name in archive.namelist())


def _subfolder_entries(folder: Path) -> Iterator[Entry]:
    """Look into a subfolder. An unzipped atlas is used, and our own results are no input."""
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
    if grid.quantity in (None, PV) and "atlas" in file.name.lower():
        return ATLAS
    if grid.quantity is not None:
        return None
    if irradiation_unit(grid.unit):
        return ATLAS
    if file.suffix.lower() == ".hgt" or has_any_word(file.stem, {"dsm"}):
        return DEM
    return None


def _raster_entry(file: Path, grid: Grid) -> Entry:
    kind = _raster_kind(file, grid)
    why_unused = _why_raster_is_unused(file, grid, kind)
    if why_unused is not None:
        return Entry(file, None, why_unused)
    return Entry(file, kind, grid=grid)


def _why_raster_is_unused(file: Path, grid: Grid, kind: str | None) -> str | None:
    """Give the evidence against using a raster as the ``kind`` that it is said to be, if any."""
    if kind is None:
        return _NOTHING_SAYS if grid.quantity is None else f"it holds {grid.quantity}"
    if kind == ATLAS and has_any_word(file.stem, _ERROR_WORDS):
        return "its name says that it holds an error or a spread"
    if kind == DEM and file.stem == "ELE":
        return "the atlas's elevation is too coarse for slopes"
    if kind == DEM:
        return raster_subjects.why_not_heights(grid)
    if kind == LANDCOVER:
        return raster_subjects.why_not_worldcover(grid)
    return None


def _vector_entries(file: Path, source: str, features: gpd.GeoDataFrame) -> Iterator[Entry]:
    """Make an entry for each kind of feature in a layer.

    One reply from OpenStreetMap may hold parks, lines and roads, so it is judged tag by tag.
    """
    whole_layer = vector_layer(source, features)
    groups = [features]
    if is_overpass_reply(file):
        groups = [group for _, group in features.groupby(["tag", "kind"])]
    groups_by_verdict: dict[_Verdict, list[gpd.GeoDataFrame]] = {}
    for group in groups:
        verdict = _judge_features(whole_layer.name, group)
        groups_by_verdict.setdefault(verdict, []).append(group)
    for verdict, alike in groups_by_verdict.items():
        is_whole = len(groups_by_verdict) == 1
        layer = whole_layer if is_whole else vector_layer(source, pd.concat(alike))
        yield Entry(file, verdict.kind, verdict.why_unused, layer)


def _judge_features(name: str, features: gpd.GeoDataFrame) -> _Verdict:
    """Tell the kind of some features, or why they are of no use."""
    subject = subjects.subject_of(name, features)
    if subject is None:
        return _Verdict(None, _NOTHING_SAYS)
    if subject not in subjects.USED:
        return _Verdict(None, f"it seems to hold {subject}")
    if not subjects.shapes_fit(subject, features):
        return _Verdict(None, f"its shapes are not those of {subject}")
    is_grid = subject in (subjects.GRID, subjects.SUBSTATIONS)
    named_as_unbuilt = is_grid and statuses.is_in_service(name) is False
    if named_as_unbuilt and not statuses.status_fields(text_fields(features)):
        return _Verdict(None, f"the name '{name}' says that it is not in service")
    return _Verdict(subject)
