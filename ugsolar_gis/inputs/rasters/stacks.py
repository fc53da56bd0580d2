"""Several files as one raster: a ZIP, a folder, a list or a pattern such as ``srad_*.tif``."""

import os
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path, PurePosixPath
from typing import NamedTuple

import numpy as np
import pandas as pd

from ugsolar_gis.errors import UgsolarError, choose, listing
from ugsolar_gis.feedback import report_parts, report_use
from ugsolar_gis.inputs.files import (
    RASTER_SUFFIXES,
    existing_file,
    is_clutter,
    is_pattern,
    matching_files,
    open_zip,
    rasters_in,
)
from ugsolar_gis.inputs.quantities import GHI, NOT_SOLAR, PV, raster_quantity_in
from ugsolar_gis.inputs.rasters.grid import Grid
from ugsolar_gis.inputs.rasters.tiles import join_tiles
from ugsolar_gis.inputs.time.intervals import WHOLE_YEAR, stamps_of
from ugsolar_gis.inputs.time.names import (
    numbers_one_to_twelve,
    stamp_in,
    stamps_in,
    without_last_number,
    without_stamp,
)

SUFFIXES = RASTER_SUFFIXES


class Member(NamedTuple):
    """A file or, with ``inside``, a file in that ZIP."""

    path: Path
    inside: str = ""

    @property
    def name(self) -> str:
        return PurePosixPath(self.inside).name or self.path.name

    @property
    def stem(self) -> str:
        return PurePosixPath(self.name).stem


class _File(NamedTuple):
    label: str
    grid: Grid


def members_of(source: object) -> list[Member] | None:
    """The rasters that ``source`` stands for; None if it is one plain file."""
    if isinstance(source, list | tuple):
        each = [members_of(item) or [Member(existing_file(item))] for item in source]
        return sorted({member for members in each for member in members})
    if not isinstance(source, str | os.PathLike) or "://" in str(source):
        return None
    path = Path(source).expanduser()
    if path.suffix.lower() == ".zip" and not path.is_dir():
        with open_zip(existing_file(path), unpacked=False) as archive:
            found = [Member(path, name) for name in archive.namelist() if not is_clutter(name)]
    elif path.is_dir():
        found = [Member(file) for file in rasters_in(path)]
    elif is_pattern(path):
        found = []
        for file in matching_files(path):  # SRTM's tiles come zipped one by one
            found += members_of(file) or [Member(file)]
    else:
        return None
    found = sorted(member for member in found if member.name.lower().endswith(SUFFIXES))
    if not found:
        raise UgsolarError(f"{path} holds no raster. Give a GeoTIFF or NetCDF file.")
    return found


def stacked(
    members: list[Member],
    name: str,
    open_member: Callable[[Member, str | None], Grid],
    band: str | None,
    wanted: str,
) -> Grid:
    """Open one layer: the only one, the one called ``band``, or that of the ``wanted`` quantity.

    Its files may be steps in time, adjacent tiles, or both.
    """
    layers = _by_label(members)
    labels = list(layers)
    if len(labels) > 1 and band is not None and not _is_band_number(band, labels):
        labels, band = [choose(band, labels, f"layer of {name}")], None
    for quantity in (wanted, GHI, PV) if wanted in (GHI, PV) else (wanted,):
        labels = [label for label in labels if raster_quantity_in(label) == quantity] or labels

    places: dict[tuple, list[_File]] = {}
    for label in labels:
        for member in layers[label]:
            grid = open_member(member, band)
            places.setdefault(_footprint(grid), []).append(_File(label, grid))
    if any(len({file.label for file in files}) > 1 for files in places.values()):
        raise UgsolarError(
            f"{name} holds several rasters: {listing(labels)}. Pick one with `band`."
        )
    title = f"{labels[0].upper()} in {name}" if len(layers) > 1 else name
    tiles = [_series([file.grid for file in files], title) for files in places.values()]
    _report_choice(name, layers, labels, len(tiles))

    first_file = layers[labels[0]][0].name
    one_file_each = all(len(files) == 1 for files in places.values())
    if len(tiles) == 1:
        return replace(tiles[0], name=f"{first_file} in {name}") if one_file_each else tiles[0]
    if one_file_each:
        _check_same_time(tiles, name)
        title = f"{first_file} and {len(tiles) - 1} more in {name}"
    fix = "Give one of them, or merge them first."
    if len(labels) > 1:
        fix = f"{name} holds several rasters: {listing(labels)}. Pick one with `band`."
    return join_tiles(tiles, title, fix)


def _by_label(members: list[Member]) -> dict[str, list[Member]]:
    """Group the files by their names without any date, or without a number from 1 to 12."""
    numbered: dict[str, list[str]] = {}
    for member in members:
        numbered.setdefault(without_last_number(member.stem), []).append(member.stem)
    layers: dict[str, list[Member]] = {}
    for member in members:
        common = without_last_number(member.stem)
        is_month = numbers_one_to_twelve(numbered[common]) is not None
        layers.setdefault(without_stamp(common if is_month else member.stem), []).append(member)
    return layers


def _is_band_number(band: str, labels: list[str]) -> bool:
    return band.isdigit() and band not in labels


def _footprint(grid: Grid) -> tuple:
    return grid.shape, tuple(np.round(grid.transform[:6], 6))


def _report_choice(
    name: str, layers: dict[str, list[Member]], chosen: list[str], tiles: int
) -> None:
    """Say which files were joined, or were taken in place of others."""
    parts = {label: listing((m.name for m in members), 2) for label, members in layers.items()}
    files = sum(len(layers[label]) for label in chosen)
    if files == len(layers) == 1:
        return
    meaning = "the raster"
    if tiles > 1:
        meaning = f"one of {tiles} joined tiles"
    elif files > 1:
        meaning = "one series in time"
    report_parts(name, parts.values())
    for label in chosen:
        report_use(name, parts[label], meaning)


def _check_same_time(tiles: list[Grid], name: str) -> None:
    """Refuse tiles of sunshine whose names give different times. The ground does not change."""
    times = {stamp_in(Path(tile.name).stem) for tile in tiles}
    if len(times) > 1 and tiles[0].quantity not in NOT_SOLAR:
        raise UgsolarError(
            f"The files of {name} differ in grid and in time. Give the tiles of one time, or the "
            "times of one grid."
        )


def _series(grids: list[Grid], name: str) -> Grid:
    """Join the files of one place as steps in time."""
    if len(grids) == 1:
        return grids[0]
    if len({(grid.crs, grid.unit) for grid in grids}) > 1:
        raise UgsolarError(f"The files of {name} differ in CRS or unit. Merge them into one first.")
    named = stamps_in([Path(grid.name).stem for grid in grids], name)
    stamps = [
        grid.stamps if grid.stamps["month"].notna().all() else stamps_of([stamp])
        for grid, stamp in zip(grids, named, strict=True)
    ]
    every_stamp = pd.concat(stamps, ignore_index=True)
    if every_stamp.duplicated().any():
        raise UgsolarError(f"Several files of {name} are for the same time. Give one of them.")
    owner = np.repeat(np.arange(len(grids)), [len(each) for each in stamps])
    return replace(
        grids[0],
        name=name,
        read=partial(_read, [grid.read for grid in grids], owner),
        stamps=every_stamp.fillna({"month": WHOLE_YEAR}),
        scales=np.concatenate([grid.band_scales for grid in grids]),
        description="",
    )


def _read(
    readers: list[Callable[[np.ndarray, slice, slice], np.ndarray]],
    owner: np.ndarray,
    bands: np.ndarray,
    rows: slice,
    cols: slice,
) -> np.ndarray:
    cells = np.empty((len(bands), rows.stop - rows.start, cols.stop - cols.start), "float32")
    for file in np.unique(owner[bands]):
        mine = owner[bands] == file
        cells[mine] = readers[file](bands[mine] - np.searchsorted(owner, file), rows, cols)
    return cells
