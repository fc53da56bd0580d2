"""Several files as one raster: a ZIP, a folder, a list or a pattern such as ``srad_*.tif``."""

import os
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path, PurePosixPath
from typing import NamedTuple

import numpy as np
import pandas as pd

from ugsolar_gis.errors import UgsolarError, join_briefly, match_name
from ugsolar_gis.feedback import report_parts, report_use
from ugsolar_gis.inputs.files import (
    RASTER_SUFFIXES,
    existing_file,
    input_path,
    is_clutter,
    is_pattern,
    matching_files,
    open_zip,
    rasters_in,
)
from ugsolar_gis.inputs.quantities import GHI, NOT_SOLAR, PV, raster_quantity_in
from ugsolar_gis.inputs.rasters.adjacent_tiles import join_tiles
from ugsolar_gis.inputs.rasters.stored_grid import BandReader, Grid, Packing
from ugsolar_gis.inputs.time.intervals import WHOLE_YEAR, stamps_of
from ugsolar_gis.inputs.time.stamps_in_names import (
    numbers_one_to_twelve,
    stamp_in,
    stamps_in,
    without_last_number,
    without_stamp,
)


class Member(NamedTuple):
    """A file or, with ``inside``, a file in that ZIP."""

    path: Path
    inside: str | None = None

    @property
    def name(self) -> str:
        """The raster's own file name."""
        return self.path.name if self.inside is None else PurePosixPath(self.inside).name

    @property
    def stem(self) -> str:
        """That name without its suffix."""
        return PurePosixPath(self.name).stem


class _OpenFile(NamedTuple):
    label: str  # of the layer that it belongs to
    grid: Grid


def members_of(source: object) -> list[Member] | None:
    """List the rasters that ``source`` stands for. None if it is one plain file."""
    if isinstance(source, list | tuple):
        unique_members: set[Member] = set()
        for item in source:
            unique_members.update(members_of(item) or [Member(existing_file(item))])
        return sorted(unique_members)
    if not isinstance(source, str | os.PathLike) or "://" in str(source):
        return None
    path = input_path(source)
    if path.suffix.lower() == ".zip" and not path.is_dir():
        with open_zip(existing_file(path), unpacked=False) as archive:
            names = [name for name in archive.namelist() if not is_clutter(name)]
        members = [Member(path, name) for name in names]
    elif path.is_dir():
        members = [Member(file) for file in rasters_in(path)]
    elif is_pattern(path):
        members = []
        for file in matching_files(path):  # SRTM's tiles come zipped one by one
            members += members_of(file) or [Member(file)]
    else:
        return None
    rasters = [member for member in members if member.name.lower().endswith(RASTER_SUFFIXES)]
    if not rasters:
        raise UgsolarError(f"{path} holds no raster. Give a GeoTIFF or NetCDF file.")
    return sorted(rasters)


def open_stack(
    members: list[Member],
    name: str,
    open_member: Callable[[Member, str | None], Grid],
    band: str | None,
    wanted: str,
) -> Grid:
    """Open one layer: the only one, the one called ``band``, or that of the ``wanted`` quantity.

    Its files may be steps in time, adjacent tiles, or both.
    """
    layers = _group_into_layers(members)
    labels = list(layers)
    if len(labels) > 1 and band is not None and not _is_band_number(band, labels):
        labels = [match_name(band, labels, f"layer of {name}")]
        band = None  # it named a layer, not a band of its files
    labels = _prefer_quantity(labels, wanted)
    pick_one = f"{name} holds several rasters: {join_briefly(labels)}. Pick one with `band`."

    files_by_footprint: dict[tuple, list[_OpenFile]] = {}
    for label in labels:
        for member in layers[label]:
            grid = open_member(member, band)
            files_by_footprint.setdefault(_footprint(grid), []).append(_OpenFile(label, grid))
    files_by_tile = list(files_by_footprint.values())
    for files in files_by_tile:
        if len({file.label for file in files}) > 1:
            raise UgsolarError(pick_one)
    title = f"{labels[0].upper()} in {name}" if len(layers) > 1 else name
    tiles = [_join_in_time([file.grid for file in files], title) for files in files_by_tile]
    _report_choice(name, layers, labels, len(tiles))

    first_file = layers[labels[0]][0].name
    has_one_file_each = all(len(files) == 1 for files in files_by_tile)
    if len(tiles) == 1:
        return replace(tiles[0], name=f"{first_file} in {name}") if has_one_file_each else tiles[0]
    if has_one_file_each:
        _check_same_time(tiles, name)
        title = f"{first_file} and {len(tiles) - 1} more in {name}"
    fix = pick_one if len(labels) > 1 else "Give one of them, or merge them first."
    return join_tiles(tiles, title, fix)


def _group_into_layers(members: list[Member]) -> dict[str, list[Member]]:
    """Group the files by a label: their names without any date, or any number from 1 to 12."""
    stems_by_base: dict[str, list[str]] = {}
    for member in members:
        stems_by_base.setdefault(without_last_number(member.stem), []).append(member.stem)
    layers: dict[str, list[Member]] = {}
    for member in members:
        base = without_last_number(member.stem)
        ends_in_month = numbers_one_to_twelve(stems_by_base[base]) is not None
        label = without_stamp(base if ends_in_month else member.stem)
        layers.setdefault(label, []).append(member)
    return layers


def _prefer_quantity(labels: list[str], wanted: str) -> list[str]:
    """Keep any layers of the ``wanted`` quantity. GHI and PV yield stand in for each other."""
    in_order = (wanted, GHI, PV) if wanted in (GHI, PV) else (wanted,)
    for quantity in in_order:
        matching = [label for label in labels if raster_quantity_in(label) == quantity]
        if matching:
            return matching
    return labels


def _is_band_number(band: str, labels: list[str]) -> bool:
    return band.isdigit() and band not in labels


def _footprint(grid: Grid) -> tuple:
    """Make a key that is the same for grids that have the same cells."""
    coefficients = grid.transform[:6]  # the other three are constants
    return grid.shape, tuple(np.round(coefficients, decimals=6))


def _report_choice(
    name: str, layers: dict[str, list[Member]], chosen: list[str], tile_count: int
) -> None:
    """Say which files were joined, or were taken in place of others."""
    file_count = sum(len(layers[label]) for label in chosen)
    if file_count == 1 and len(layers) == 1:
        return
    if tile_count > 1:
        meaning = f"one of {tile_count} joined tiles"
    elif file_count > 1:
        meaning = "one series in time"
    else:
        meaning = "the raster"
    file_names = {}
    for label, members in layers.items():
        file_names[label] = join_briefly((member.name for member in members), 2)
    report_parts(name, file_names.values())
    for label in chosen:
        report_use(name, file_names[label], meaning)


def _check_same_time(tiles: list[Grid], name: str) -> None:
    """Refuse tiles of sunshine whose names give different times. The ground does not change."""
    times = {stamp_in(Path(tile.name).stem) for tile in tiles}
    if len(times) > 1 and tiles[0].quantity not in NOT_SOLAR:
        raise UgsolarError(
            f"The files of {name} differ in grid and in time. Give the tiles of one time, or the "
            "times of one grid."
        )


def _join_in_time(grids: list[Grid], name: str) -> Grid:
    """Join the files of one place as steps in time."""
    if len(grids) == 1:
        return grids[0]
    if len({(grid.crs, grid.unit) for grid in grids}) > 1:
        raise UgsolarError(f"The files of {name} differ in CRS or unit. Merge them into one first.")
    stamps_in_names = stamps_in([Path(grid.name).stem for grid in grids], name)
    stamps_by_file = [
        grid.stamps if grid.stamps["month"].notna().all() else stamps_of([stamp])
        for grid, stamp in zip(grids, stamps_in_names, strict=True)
    ]
    stamps = pd.concat(stamps_by_file, ignore_index=True)
    if stamps.duplicated().any():
        raise UgsolarError(f"Several files of {name} are for the same time. Give one of them.")
    band_counts = [len(file_stamps) for file_stamps in stamps_by_file]
    file_of_band = np.repeat(np.arange(len(grids)), band_counts)
    scales = np.concatenate([grid.band_packing.scales for grid in grids])
    offsets = np.concatenate([grid.band_packing.offsets for grid in grids])
    return replace(
        grids[0],
        name=name,
        read=partial(_read_series, [grid.read for grid in grids], file_of_band),
        stamps=stamps.fillna({"month": WHOLE_YEAR}),
        packing=Packing(scales, offsets),
        description="",
    )


def _read_series(
    readers: list[BandReader], file_of_band: np.ndarray, bands: np.ndarray, rows: slice, cols: slice
) -> np.ndarray:
    """Read each of some bands from the file that holds it."""
    cells = np.empty((len(bands), rows.stop - rows.start, cols.stop - cols.start), "float32")
    for file in np.unique(file_of_band[bands]):
        is_in_file = file_of_band[bands] == file
        first_band = np.searchsorted(file_of_band, file)
        cells[is_in_file] = readers[file](bands[is_in_file] - first_band, rows, cols)
    return cells
