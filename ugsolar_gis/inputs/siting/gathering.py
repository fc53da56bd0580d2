"""All the layers of a search: those given and, for what they leave open, those of ``data``."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely

from ugsolar_gis.errors import UgsolarError, listing
from ugsolar_gis.feedback import report_use, warn
from ugsolar_gis.geo.frame import Bounds
from ugsolar_gis.inputs.files import files_among
from ugsolar_gis.inputs.provenance import credit_of, provenance_of
from ugsolar_gis.inputs.quantities import raster_quantity_in
from ugsolar_gis.inputs.siting import from_folder, subjects, voltages
from ugsolar_gis.inputs.siting.elevation import slope_layer
from ugsolar_gis.inputs.siting.folder import ATLAS, DEM, LANDCOVER, Entry, folder_entries
from ugsolar_gis.inputs.siting.layers import PARKS, ROADS, Layer, distinct, read_layers
from ugsolar_gis.inputs.siting.network import Network, read_network
from ugsolar_gis.inputs.siting.raster_subjects import LAND_COVER
from ugsolar_gis.inputs.siting.subjects import GRID, SUBSTATIONS
from ugsolar_gis.inputs.siting.words import text_fields
from ugsolar_gis.inputs.vectors.zones import read_zones
from ugsolar_gis.options.by_job import SitesOptions


class Criteria(NamedTuple):
    """What a search goes by. The ``network`` is in ``near`` too, where its distance is measured."""

    exclude: list[Layer]
    near: list[Layer]
    network: Network | None
    files: list[Path]
    credits: list[str]


class _Layers(NamedTuple):
    exclude: list[Layer]
    slopes: list[Layer]
    near: list[Layer]
    grid: list[Layer]


def gather(options: SitesOptions) -> tuple[SitesOptions, Criteria]:
    """Read every layer. The options come back with the folder's selection and atlas filled in."""
    layers = _given_layers(options)
    files = files_among(options.dem, *(layer.source for own in layers for layer in own))
    if options.data is not None:
        entries = folder_entries(options.data, options.crs)
        options = _with_fetched_area(options, entries)
        chosen = _entries_left_open(entries, layers, options)
        files += files_among(*(entry.path for own in chosen.values() for entry in own))
        options = _with_atlas(options, chosen.get(ATLAS, []))
        _add_from_folder(layers, chosen, options)
    files = list(dict.fromkeys(files))
    _warn_of_extents(files, options)
    network = read_network(layers.grid) if layers.grid else None
    near = layers.near
    if network is not None:
        near = _with_network(near, network, layers.grid[0])
    credits = list(dict.fromkeys(filter(None, map(credit_of, files))))
    return options, Criteria(
        layers.exclude + layers.slopes, distinct(near), network, files, credits
    )


def _given_layers(options: SitesOptions) -> _Layers:
    exclude = read_layers(options.exclude, options.crs)
    for layer in exclude:
        report_use(layer.file, None, "land to rule out")
    near = read_layers(options.near, options.crs)
    for layer in near:
        if layer.features is None:
            raise UgsolarError(
                "`near` takes points, lines or polygons. Give a raster to `exclude`."
            )
        report_use(layer.file, None, "something to be near")
        if options.grid is None and voltages.voltage_fields(text_fields(layer.features)):
            warn(
                f"{layer.file} has voltages, which `near` ignores: a plant may be put on a line "
                "that cannot take it. Give it with `grid` to screen and cost the connection."
            )
    slopes = []
    if options.dem is not None:
        slopes.append(slope_layer(options.dem, options.max_slope, options.crs))
    return _Layers(exclude, slopes, near, read_layers(options.grid, options.crs))


def _with_network(near: list[Layer], network: Network, first: Layer) -> list[Layer]:
    """Put the grid after the layers that are costed, so that their columns keep their names."""
    longest_km = network.features["reach_km"].max()
    metres = 1000 * longest_km if np.isfinite(longest_km) else None
    grid = Layer(first.source, "grid", metres, network.shapes, charged=False, is_grid=True)
    charged = [layer for layer in near if layer.charged]
    return [*charged, grid, *(layer for layer in near if not layer.charged)]


def _with_fetched_area(options: SitesOptions, entries: list[Entry]) -> SitesOptions:
    """Unless told otherwise, search where the data was fetched for."""
    fetched = [found for entry in entries if (found := provenance_of(entry.path))]
    selection = options.region, options.district, options.boundaries
    if not fetched or any(option is not None for option in selection):
        return options
    least = min(fetched, key=lambda each: shapely.box(*each.bounds).area)
    return options.replace(region=least.region or None, district=least.district or None)


def _with_atlas(options: SitesOptions, atlas: list[Entry]) -> SitesOptions:
    paths = [entry.path for entry in atlas]
    return options.replace(raster=paths if paths[1:] else paths[0]) if paths else options


def _entries_left_open(
    entries: list[Entry], layers: _Layers, options: SitesOptions
) -> from_folder.ByKind:
    """A layer that is given takes the place of the folder's own of its kind."""
    given = _kinds_given(layers, options)
    ruled_out = {file.resolve() for file in files_among(*(each.source for each in layers.exclude))}
    entries = [entry for entry in entries if entry.path.resolve() not in ruled_out] or entries
    folder = Path(str(options.data)).expanduser().absolute().name
    chosen = from_folder.choose_entries(folder, entries, given)
    known = {*chosen, *given}
    if SUBSTATIONS in known:
        known.add(GRID)
    lacking = {DEM: "slopes", LANDCOVER: from_folder.COVER, GRID: "the distance to the grid"}
    if missing := [kind for kind in lacking if kind not in known]:
        warn(
            f"{options.data} has no {listing(missing)}, so these are not considered: "
            f"{'; '.join(lacking[kind] for kind in missing)}. Get them with `fetch()`."
        )
    return chosen


def _kinds_given(layers: _Layers, options: SitesOptions) -> set[str]:
    given = set()
    if any(option is not None for option in (options.model, options.raster, options.resolution)):
        given.add(ATLAS)
    if layers.slopes:
        given.add(DEM)
    if any(raster_quantity_in(each.file) == LAND_COVER for each in layers.exclude if each.marks):
        given.add(LANDCOVER)
    for layer in layers.near:
        if layer.subject in (GRID, SUBSTATIONS):
            given |= {GRID, SUBSTATIONS}
        elif layer.subject == subjects.ROADS:
            given.add(subjects.ROADS)
    for layer in layers.grid:
        is_line = shapely.get_dimensions(layer.shapes) == 1
        given |= {GRID if line else SUBSTATIONS for line in np.unique(is_line)}
    return given


def _add_from_folder(layers: _Layers, chosen: from_folder.ByKind, options: SitesOptions) -> None:
    if entries := chosen.get(subjects.PARKS):
        parks = from_folder.merged_layer(entries, "parks")
        layers.exclude.append(parks._replace(covers=frozenset({PARKS})))
    if entries := chosen.get(LANDCOVER):
        layers.exclude.append(from_folder.cover_layer(entries, _bounds(options, 0.01), options.crs))
    if entries := chosen.get(DEM):
        files = [entry.path for entry in entries]
        layers.slopes.append(slope_layer(files, options.max_slope, options.crs))
    network = (*chosen.get(GRID, ()), *chosen.get(SUBSTATIONS, ()))
    layers.grid.extend(entry.layer for entry in network if entry.layer)
    if entries := chosen.get(subjects.ROADS):
        roads = from_folder.merged_layer(entries, "roads")
        layers.near.append(roads._replace(charged=False, covers=frozenset({ROADS})))


def _bounds(options: SitesOptions, margin: float = 0) -> Bounds:
    return tuple(read_zones(options).total_bounds + margin * np.array([-1, -1, 1, 1]))


def _warn_of_extents(files: list[Path], options: SitesOptions) -> None:
    """Features cannot show where they end, as cells do, so their provenance is asked."""
    fetched = {file: found for file in files if (found := provenance_of(file))}
    searched = shapely.box(*_bounds(options)) if fetched else None
    short = [
        file for file, found in fetched.items() if not shapely.box(*found.bounds).covers(searched)
    ]
    if short:
        warn(
            f"Fetched for less than the area searched, so sites beyond are not screened or costed "
            f"rightly: {listing(file.name for file in short)}. Fetch them for the whole area."
        )
