"""All the layers of a search: those given and, for what they leave open, those of ``data``."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely
import xarray as xr

from ugsolar_gis.errors import UgsolarError, listing
from ugsolar_gis.feedback import warn
from ugsolar_gis.geo.frame import Bounds
from ugsolar_gis.inputs.files import files_among
from ugsolar_gis.inputs.provenance import credit_of, provenance_of
from ugsolar_gis.inputs.rasters.mosaic import LANDCOVER_CELL, joined, local_piece
from ugsolar_gis.inputs.siting import rules
from ugsolar_gis.inputs.siting.elevation import slope_layer
from ugsolar_gis.inputs.siting.folder import Contents, contents, kind_of
from ugsolar_gis.inputs.siting.layers import Layer, distinct, read_layer, read_layers
from ugsolar_gis.inputs.vectors.zones import read_zones
from ugsolar_gis.options.by_job import SitesOptions

_UNBUILDABLE = {"values": [10.0, 50.0, 80.0, 90.0, 95.0]}
_COVER = "forest, built-up, water and wetland"  # those of ESA WorldCover's classes
_TILES = ("copernicus_dsm", "esa_worldcover")


class Gathered(NamedTuple):
    """``options`` has the folder's selection and atlas filled in."""

    options: SitesOptions
    exclude: list[Layer]
    near: list[Layer]
    files: list[Path]
    credits: list[str]


def gather(options: SitesOptions) -> Gathered:
    exclude, near = (read_layers(each, options.crs) for each in (options.exclude, options.near))
    if any(layer.marks for layer in near):
        raise UgsolarError("`near` takes points, lines or polygons. Give a raster to `exclude`.")
    slopes = (
        [] if options.dem is None else [slope_layer(options.dem, options.max_slope, options.crs)]
    )
    files = files_among(*(layer.source for layer in (*exclude, *slopes, *near)))
    if options.data is not None:
        held = contents(options.data)
        options = _completed(options, held)
        unused = _still_open(held, exclude, near, options)
        exclude += _exclusions(unused, options)
        near += _networks(unused, options)
        files += [file for own in unused.values() for file in own]
    _warn_of_extents(files, options)
    credits = [*dict.fromkeys(filter(None, map(credit_of, files)))]
    return Gathered(options, exclude + slopes, distinct(near), files, credits)


def _completed(options: SitesOptions, held: Contents) -> SitesOptions:
    """Unless told otherwise, search where the data was fetched for, on the atlas."""
    fetched = [found for files in held.values() for file in files if (found := provenance_of(file))]
    if fetched and all(o is None for o in (options.region, options.district, options.boundaries)):
        least = min(fetched, key=lambda each: shapely.box(*each.bounds).area)
        options = options.replace(region=least.region or None, district=least.district or None)
    if "atlas" in held and all(
        o is None for o in (options.model, options.raster, options.resolution)
    ):
        options = options.replace(raster=held["atlas"][0])
    return options


def _still_open(
    held: Contents, exclude: list[Layer], near: list[Layer], options: SitesOptions
) -> Contents:
    """A layer that is given takes the place of the folder's own of its kind."""
    named = {kind_of(file) for file in files_among(*(layer.source for layer in near))}
    if named & {"grid", "substations"}:
        named |= {"grid", "substations"}
    ruled_out = files_among(*(layer.source for layer in exclude))
    named |= {kind_of(file) for file in ruled_out} & {"landcover"}
    named |= {"atlas"} | ({"dem"} if options.dem is not None else set())
    lacking = {"dem": "slopes", "landcover": _COVER, "grid": "the distance to the grid"}
    known = {*held, *named, *["grid"] * ("substations" in held)}
    if missing := [kind for kind in lacking if kind not in known]:
        warn(
            f"{options.data} has no {listing(missing)}, so these are not considered: "
            f"{'; '.join(lacking[kind] for kind in missing)}. Get them with `fetch()`."
        )
    same = [file.resolve() for file in ruled_out]
    left = {
        k: [f for f in own if k != "parks" or f.resolve() not in same] for k, own in held.items()
    }
    return {kind: files for kind, files in left.items() if files and kind not in named}


def _exclusions(held: Contents, options: SitesOptions) -> list[Layer]:
    found = []
    if files := held.get("parks"):
        found.append(_merged(files, "parks", options)._replace(protected=True))
    if files := held.get("landcover"):
        marks = rules.marker(
            _raster(files, options, LANDCOVER_CELL), _UNBUILDABLE, None, options.crs
        )
        found.append(Layer(files[0], _COVER, marks=marks))
    if files := held.get("dem"):
        steep = slope_layer(_raster(files, options), options.max_slope, options.crs)
        found.append(steep._replace(source=files[0]))
    return found


def _networks(held: Contents, options: SitesOptions) -> list[Layer]:
    found = []
    if files := [*held.get("grid", ()), *held.get("substations", ())]:
        found.append(_merged(files, "grid", options))
    if roads := held.get("roads"):
        found.append(_merged(roads, "roads", options)._replace(charged=False))
    return found


def _merged(files: list[Path], name: str, options: SitesOptions) -> Layer:
    shapes = [read_layer(file, options.crs).shapes for file in files]
    return Layer(files[0], name, shapes=np.concatenate(shapes))


def _raster(files: list[Path], options: SitesOptions, cell: float = 0) -> Path | xr.DataArray:
    """One file as it is, or the services' tiles joined as ``fetch`` would join them."""
    if all(file.name.lower().startswith(_TILES) for file in files):
        bounds = _bounds(options, 0.01)
        field = joined((local_piece(file, bounds, cell) for file in files), files[0].name)
        return field.where(field > 0) if field.dtype == "uint8" else field
    if len(files) > 1:
        raise UgsolarError(f"{listing(f.name for f in files)} are of one kind. Keep one in `data`.")
    return files[0]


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
