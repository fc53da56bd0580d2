"""Several files as one raster: a ZIP, a folder or a pattern such as ``srad_*.tif``."""

import glob
import os
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path, PurePosixPath
from typing import NamedTuple

import numpy as np
import pandas as pd

from ugsolar_gis.errors import UgsolarError, choose, listing
from ugsolar_gis.inputs.files import existing_file, is_clutter, open_zip
from ugsolar_gis.inputs.quantities import GHI, PV, quantity_in
from ugsolar_gis.inputs.rasters.grid import Grid
from ugsolar_gis.inputs.time.intervals import WHOLE_YEAR, stamps_of
from ugsolar_gis.inputs.time.names import stamp_in, without_stamp

SUFFIXES = (".tif", ".tiff", ".asc", ".img", ".hgt", ".nc", ".nc4")


class Member(NamedTuple):
    """A file or, with ``inside``, a file in that ZIP."""

    path: Path
    inside: str = ""

    @property
    def name(self) -> str:
        return PurePosixPath(self.inside).name or self.path.name


def members_of(source: object) -> list[Member] | None:
    """The rasters that ``source`` stands for; None if it is one plain file."""
    if not isinstance(source, str | os.PathLike) or "://" in str(source):
        return None
    path = Path(source).expanduser()
    if path.suffix.lower() == ".zip" and not path.is_dir():
        with open_zip(existing_file(path), unpacked=False) as archive:
            found = [Member(path, name) for name in archive.namelist() if not is_clutter(name)]
    elif path.is_dir():
        files = (file for file in path.rglob("*") if not is_clutter(file.relative_to(path)))
        found = [Member(file) for file in files]
    elif "*" in path.name and not path.exists():
        found = [Member(Path(file)) for file in glob.glob(str(path))]  # noqa: PTH207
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
    """One series: the only one, the one called ``band``, or that of the ``wanted`` quantity."""
    series: dict[str, list[Member]] = {}
    for member in members:
        series.setdefault(without_stamp(Path(member.name).stem), []).append(member)
    labels = list(series)
    if len(labels) > 1 and band is not None:
        labels, band = [choose(band, labels, f"layer of {name}")], None
    for quantity in (wanted, GHI, PV):
        labels = [label for label in labels if quantity_in(label) == quantity] or labels
    if len(labels) > 1:
        raise UgsolarError(
            f"{name} holds several rasters: {listing(labels)}. Pick one with `band`."
        )
    chosen = series[labels[0]]
    grids = [open_member(member, band) for member in chosen]
    title = f"{labels[0].upper()} in {name}" if len(series) > 1 else name
    if len(grids) == 1:
        return replace(grids[0], name=f"{grids[0].name} in {name}")
    return _joined(grids, title)


def _joined(grids: list[Grid], name: str) -> Grid:
    first, stamps = grids[0], [_own_stamps(grid) for grid in grids]
    alike = (g.shape == first.shape and g.transform.almost_equals(first.transform) for g in grids)
    joined = pd.concat(stamps, ignore_index=True)
    if not all(alike) or len({(grid.crs, grid.unit) for grid in grids}) > 1:
        raise UgsolarError(
            f"The files of {name} differ in grid or unit. Merge them into one first."
        )
    if joined.duplicated().any():
        raise UgsolarError(f"Several files of {name} are for the same time. Give one of them.")
    owner = np.repeat(np.arange(len(grids)), [len(each) for each in stamps])
    scales = [np.tile((1, 0), (len(g.stamps), 1)) if g.scales is None else g.scales for g in grids]
    return replace(
        first,
        name=name,
        read=partial(_read, [grid.read for grid in grids], owner),
        stamps=joined.fillna({"month": WHOLE_YEAR}),
        scales=np.concatenate(scales),
        description="",
    )


def _own_stamps(grid: Grid) -> pd.DataFrame:
    if grid.stamps["month"].notna().all():
        return grid.stamps
    return stamps_of([stamp_in(Path(grid.name).stem) or ()])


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
