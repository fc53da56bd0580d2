"""Choose among a data folder's files, say what was chosen, and make layers of them."""

from pathlib import Path

import numpy as np
import xarray as xr

from ugsolar_gis.errors import UgsolarError, join_briefly
from ugsolar_gis.feedback import report_parts, report_use, warn
from ugsolar_gis.geo.frame import Bounds
from ugsolar_gis.inputs.provenance import provenance_of
from ugsolar_gis.inputs.rasters.mosaic import LANDCOVER_CELL_DEGREES, join_pieces, read_local_piece
from ugsolar_gis.inputs.siting import raster_rules
from ugsolar_gis.inputs.siting.data_folder import ATLAS, DEM, LANDCOVER, Entry
from ugsolar_gis.inputs.siting.raster_subjects import says_it_is_worldcover
from ugsolar_gis.inputs.siting.siting_layers import FOREST, SETTLEMENTS, WATER, WETLAND, Layer
from ugsolar_gis.inputs.siting.subjects import GRID, PARKS, ROADS, SUBSTATIONS
from ugsolar_gis.inputs.time.stamps_in_names import without_stamp
from ugsolar_gis.options.accepted import CrsLike

EntriesByKind = dict[str, list[Entry]]

COVER_LAYER_NAME = "forest, built-up, water and wetland"
# ESA WorldCover's tree cover, built-up land, water, wetland and mangroves.
_UNBUILDABLE = {"values": [10.0, 50.0, 80.0, 90.0, 95.0]}
_METRES_PER_DEGREE = 111_000
_MEANINGS = {
    ATLAS: "the irradiation",
    DEM: "elevation",
    LANDCOVER: "ESA WorldCover",
    PARKS: "parks",
    GRID: "power lines",
    SUBSTATIONS: "substations",
    ROADS: "roads",
}


def choose_entries(folder: str, entries: list[Entry], given: set[str]) -> EntriesByKind:
    """Take the entries of every kind that the user has not ``given``, and account for the rest."""
    if not entries:
        raise UgsolarError(f"{folder} holds nothing that siting uses. Fill it with `fetch()`.")
    unused = [f"{entry.path.name} ({entry.why_unused})" for entry in entries if entry.kind is None]
    if unused:
        warn(
            f"Not used from {folder}: {join_briefly(unused, 20)}. `exclude` takes any layer or "
            "raster."
        )
    report_parts(folder, dict.fromkeys(entry.path.name for entry in entries))
    chosen: EntriesByKind = {}
    for kind, meaning in _MEANINGS.items():
        of_kind = [entry for entry in entries if entry.kind == kind]
        if not of_kind or kind in given:
            continue
        is_raster = kind in (ATLAS, DEM, LANDCOVER)
        chosen[kind] = _best_rasters(of_kind, meaning) if is_raster else of_kind
        names = [entry.path.name for entry in chosen[kind]]
        if len(names) > 1:
            warn(
                f"{folder} has {len(names)} files of {meaning}, used together: "
                f"{join_briefly(names)}."
            )
        for entry in chosen[kind]:
            report_use(folder, entry.path.name, meaning)
            for warning in entry.warnings:
                warn(warning)
    return chosen


def _best_rasters(entries: list[Entry], meaning: str) -> list[Entry]:
    """Take a fetched raster, which stands for the tiles that it was made from; or the finest."""
    fetched = [entry for entry in entries if provenance_of(entry.path)]
    finest = min(entries, key=_cell_metres)
    if fetched:
        best = fetched[:1]
    elif finest.kind == ATLAS:
        best = _same_series(entries, finest) or [finest]
    else:
        best = _tiles_like(entries, finest)
    taken = [entry.path for entry in best]
    others = [entry.path.name for entry in entries if entry.path not in taken]
    if others:
        warn(
            f"For {meaning}, {join_briefly(path.name for path in taken)} is used, and not "
            f"{join_briefly(others)}. To use another, keep only that one in the folder."
        )
    return best


def _same_series(entries: list[Entry], one: Entry) -> list[Entry]:
    """Select the rasters whose names differ from that of ``one`` only by a date."""
    series = without_stamp(one.path.stem)
    rasters = [entry for entry in entries if entry.grid is not None]
    return [entry for entry in rasters if without_stamp(entry.path.stem) == series]


def _tiles_like(entries: list[Entry], one: Entry) -> list[Entry]:
    """Select the rasters that have the cell size of ``one``. Of a tile's copies, take the first."""
    tile_by_extent = {}
    for entry in reversed(entries):  # so that an earlier copy replaces a later one
        if entry.grid is not None and np.isclose(_cell_metres(entry), _cell_metres(one)):
            tile_by_extent[entry.grid.transform, entry.grid.shape] = entry
    return list(reversed(tile_by_extent.values()))


def _cell_metres(entry: Entry) -> float:
    """Give a rough cell size. A ZIP or folder counts as the finest, as Global Solar Atlas's is."""
    if entry.grid is None:
        return 0.0
    width = abs(entry.grid.transform.a)
    return width * _METRES_PER_DEGREE if entry.grid.crs.is_geographic else width


def merge_entries(entries: list[Entry], name: str) -> Layer:
    """Join the shapes of vector entries into one layer."""
    layers = [entry.layer for entry in entries if entry.layer is not None]
    shapes = np.concatenate([layer.shapes for layer in layers])
    return Layer(layers[0].source, name, shapes=shapes)


def cover_layer(entries: list[Entry], bounds: Bounds, crs: CrsLike) -> Layer:
    """Make the layer of WorldCover's classes that cannot be built on."""
    for entry in entries:
        if entry.grid is not None and not says_it_is_worldcover(entry.grid):
            warn(
                f"{entry.path.name} does not name its product. Its codes are among ESA "
                "WorldCover's, so 10 is taken as forest, 50 built-up, 80 water and 90 wetland. If "
                "not, give `exclude='FILE|values=…'`."
            )
    files = [entry.path for entry in entries]
    marks = raster_rules.open_with_rule(
        _cover_raster(files, bounds), _UNBUILDABLE, band=None, crs=crs
    )
    covers = frozenset({FOREST, SETTLEMENTS, WATER, WETLAND})
    return Layer(files[0], COVER_LAYER_NAME, marks=marks, covers=covers)


def _cover_raster(files: list[Path], bounds: Bounds) -> list[Path] | xr.DataArray:
    """Give the land cover to open: the files themselves, or a coarser field made from them.

    The service's own tiles have 10 m cells, and are read at the size that ``fetch`` reads.
    """
    if not all(file.name.lower().startswith("esa_worldcover") for file in files):
        return files
    pieces = [read_local_piece(file, bounds, LANDCOVER_CELL_DEGREES) for file in files]
    field = join_pieces(pieces, files[0].name)
    return field.where(field > 0)
