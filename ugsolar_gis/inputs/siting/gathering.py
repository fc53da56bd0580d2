"""All the layers of a search: those given and, for what they leave open, those of ``data``."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely

from ugsolar_gis.errors import UgsolarError, join_briefly
from ugsolar_gis.feedback import report_use, warn
from ugsolar_gis.geo.frame import Bounds
from ugsolar_gis.inputs.files import files_among, filter_of
from ugsolar_gis.inputs.provenance import Provenance, credit_of, provenance_of
from ugsolar_gis.inputs.quantities import raster_quantity_in
from ugsolar_gis.inputs.siting import folder_choices, subjects, voltages
from ugsolar_gis.inputs.siting.data_folder import ATLAS, DEM, LANDCOVER, Entry, folder_entries
from ugsolar_gis.inputs.siting.elevation import slope_layer
from ugsolar_gis.inputs.siting.network import Network, read_network
from ugsolar_gis.inputs.siting.raster_subjects import LAND_COVER
from ugsolar_gis.inputs.siting.siting_layers import (
    PARKS,
    ROADS,
    Layer,
    number_namesakes,
    read_layers,
)
from ugsolar_gis.inputs.siting.subjects import GRID, SUBSTATIONS
from ugsolar_gis.inputs.siting.words import text_fields
from ugsolar_gis.inputs.vectors.zones import read_zones
from ugsolar_gis.options.by_job import SitesOptions
from ugsolar_gis.paths import expand_home

_COVER_MARGIN = 0.01  # degrees of land cover that are read beyond the area
# What a search leaves out of account without each kind of data.
_LOST_WITHOUT = {
    DEM: "slopes",
    LANDCOVER: folder_choices.COVER_LAYER_NAME,
    GRID: "the distance to the grid",
}


class Criteria(NamedTuple):
    """What a search goes by. The ``network`` is in ``near`` too, where its distance is measured."""

    exclude: list[Layer]
    near: list[Layer]
    network: Network | None
    files: list[Path]
    credits: list[str]


class _Layers(NamedTuple):
    """The layers of a search by their use, while they are being gathered."""

    exclude: list[Layer]
    slopes: list[Layer]
    near: list[Layer]
    grid: list[Layer]


def gather_criteria(options: SitesOptions) -> tuple[SitesOptions, Criteria]:
    """Read every layer. The options come back with the folder's selection and atlas filled in."""
    layers = _read_given_layers(options)
    given = [*layers.exclude, *layers.slopes, *layers.near, *layers.grid]
    files = files_among(options.dem, *(layer.source for layer in given))
    if options.data is not None:
        entries = folder_entries(options.data, options.crs)
        options = _with_fetched_area(options, entries)
        chosen = _choose_from_folder(entries, layers, options)
        for of_kind in chosen.values():
            files += files_among(*(entry.path for entry in of_kind))
        if ATLAS in chosen:
            options = _with_atlas(options, chosen[ATLAS])
        _add_from_folder(layers, chosen, options)
    files = list(dict.fromkeys(files))
    _warn_of_small_downloads(files, options)

    network = None
    near = layers.near
    if layers.grid:
        network = read_network(layers.grid)
        near = _with_network(near, network, layers.grid[0])
    credits = [credit_of(file) for file in files]
    criteria = Criteria(
        exclude=layers.exclude + layers.slopes,
        near=number_namesakes(near),
        network=network,
        files=files,
        credits=[credit for credit in dict.fromkeys(credits) if credit is not None],
    )
    return options, criteria


def _read_given_layers(options: SitesOptions) -> _Layers:
    """Read the layers that the user named one by one."""
    exclude = read_layers(options.exclude, options.crs)
    for layer in exclude:
        report_use(layer.source_name, None, "land to rule out")
    near = read_layers(options.near, options.crs)
    for layer in near:
        if layer.features is None:
            raise UgsolarError(
                "`near` takes points, lines or polygons. Give a raster to `exclude`."
            )
        report_use(layer.source_name, None, "something to be near")
        if options.grid is None and voltages.voltage_fields(text_fields(layer.features)):
            warn(
                f"{layer.source_name} has voltages, which `near` ignores: a plant may be put on a "
                "line that cannot take it. Give it with `grid` to screen and cost the connection."
            )
    slopes = []
    if options.dem is not None:
        slopes.append(slope_layer(options.dem, options.max_slope, options.crs))
    return _Layers(exclude, slopes, near, read_layers(options.grid, options.crs))


def _with_network(near: list[Layer], network: Network, first: Layer) -> list[Layer]:
    """Put the grid after the layers that are costed, so that their columns keep their names."""
    longest_km = network.features["reach_km"].max()
    metres = 1000 * longest_km if np.isfinite(longest_km) else None
    grid = Layer(first.source, "grid", metres, network.shapes, is_costed=False, is_grid=True)
    costed = [layer for layer in near if layer.is_costed]
    not_costed = [layer for layer in near if not layer.is_costed]
    return [*costed, grid, *not_costed]


def _with_fetched_area(options: SitesOptions, entries: list[Entry]) -> SitesOptions:
    """Unless told otherwise, search where the data was fetched for."""
    downloads = _provenances(entry.path for entry in entries)
    selection = options.region, options.district, options.boundaries
    if not downloads or any(option is not None for option in selection):
        return options
    smallest = min(downloads.values(), key=lambda download: shapely.box(*download.bounds).area)
    return options.replace(region=smallest.region or None, district=smallest.district or None)


def _provenances(files: Iterable[Path]) -> dict[Path, Provenance]:
    """Read the provenance of those of some files that ``fetch`` wrote."""
    provenances = {}
    for file in files:
        provenance = provenance_of(file)
        if provenance is not None:
            provenances[file] = provenance
    return provenances


def _with_atlas(options: SitesOptions, atlas: list[Entry]) -> SitesOptions:
    """Make the folder's irradiation the search's raster."""
    paths = [entry.path for entry in atlas]
    return options.replace(raster=paths if len(paths) > 1 else paths[0])


def _choose_from_folder(
    entries: list[Entry], layers: _Layers, options: SitesOptions
) -> folder_choices.EntriesByKind:
    """Choose the folder's entries. A layer that is given takes the place of those of its kind."""
    given = _kinds_given(layers, options)
    excluded_files = files_among(*(layer.source for layer in layers.exclude))
    excluded_paths = {file.resolve() for file in excluded_files}
    other_entries = [entry for entry in entries if entry.path.resolve() not in excluded_paths]
    folder_name = expand_home(str(options.data)).absolute().name
    chosen = folder_choices.choose_entries(folder_name, other_entries or entries, given)
    _warn_of_replaced_grid(folder_name, other_entries, given, layers)

    available = {*chosen, *given}
    if SUBSTATIONS in available:
        available.add(GRID)
    missing = [kind for kind in _LOST_WITHOUT if kind not in available]
    if missing:
        warn(
            f"{options.data} has no {join_briefly(missing)}, so these are not considered: "
            f"{'; '.join(_LOST_WITHOUT[kind] for kind in missing)}. Get them with `fetch()`."
        )
    return chosen


def _warn_of_replaced_grid(
    folder_name: str, entries: list[Entry], given: set[str], layers: _Layers
) -> None:
    """Name the folder's lines and substations that the user's own ``grid`` leaves out."""
    if not layers.grid:
        return
    whole_sources = [layer.source for layer in layers.grid if filter_of(layer.source) is None]
    given_whole = {file.resolve() for file in files_among(*whole_sources)}
    replaced_kinds = given & {GRID, SUBSTATIONS}
    left_out = [
        entry.path.name
        for entry in entries
        if entry.kind in replaced_kinds and entry.path.resolve() not in given_whole
    ]
    if left_out:
        warn(
            f"`grid` takes the place of {folder_name}'s {join_briefly(dict.fromkeys(left_out))}. "
            "To connect to what is in service there too, also give it to `grid`, with no filter."
        )


def _kinds_given(layers: _Layers, options: SitesOptions) -> set[str]:
    """Tell which kinds of a folder's entries the user has given in other ways."""
    given = set()
    if any(option is not None for option in (options.model, options.raster, options.resolution)):
        given.add(ATLAS)
    if layers.slopes:
        given.add(DEM)
    for layer in layers.exclude:
        if layer.marks is not None and raster_quantity_in(layer.source_name) == LAND_COVER:
            given.add(LANDCOVER)
    for layer in layers.near:
        if layer.subject in (GRID, SUBSTATIONS):
            given |= {GRID, SUBSTATIONS}
        elif layer.subject == subjects.ROADS:
            given.add(subjects.ROADS)
    for layer in layers.grid:
        is_line = shapely.get_dimensions(layer.shapes) == 1
        if is_line.any():
            given.add(GRID)
        if not is_line.all():
            given.add(SUBSTATIONS)
    return given


def _add_from_folder(
    layers: _Layers, chosen: folder_choices.EntriesByKind, options: SitesOptions
) -> None:
    """Make layers of the chosen entries, and append each to the list for its use."""
    if subjects.PARKS in chosen:
        parks = folder_choices.merge_entries(chosen[subjects.PARKS], "parks")
        layers.exclude.append(parks._replace(covers=frozenset({PARKS})))
    if LANDCOVER in chosen:
        bounds = _searched_bounds(options, _COVER_MARGIN)
        layers.exclude.append(folder_choices.cover_layer(chosen[LANDCOVER], bounds, options.crs))
    if DEM in chosen:
        files = [entry.path for entry in chosen[DEM]]
        layers.slopes.append(slope_layer(files, options.max_slope, options.crs))
    for entry in chosen.get(GRID, []) + chosen.get(SUBSTATIONS, []):
        if entry.layer is not None:
            layers.grid.append(entry.layer)
    if subjects.ROADS in chosen:
        roads = folder_choices.merge_entries(chosen[subjects.ROADS], "roads")
        layers.near.append(roads._replace(is_costed=False, covers=frozenset({ROADS})))


def _searched_bounds(options: SitesOptions, margin: float = 0) -> Bounds:
    """Give the bounds of the zones that are searched, with a margin in degrees."""
    west, south, east, north = read_zones(options).total_bounds
    return west - margin, south - margin, east + margin, north + margin


def _warn_of_small_downloads(files: list[Path], options: SitesOptions) -> None:
    """Warn of files that were fetched for less than the area searched.

    Features cannot show where they end, as cells do, so their provenance is asked.
    """
    downloads = _provenances(files)
    if not downloads:
        return
    searched = shapely.box(*_searched_bounds(options))
    too_small = [
        file.name
        for file, download in downloads.items()
        if not shapely.box(*download.bounds).covers(searched)
    ]
    if too_small:
        warn(
            "Fetched for less than the area searched, so sites beyond are not screened or costed "
            f"rightly: {join_briefly(too_small)}. Fetch them for the whole area."
        )
