"""What ``point`` and ``size`` share: their places, and the resource around those."""

import numpy as np
import pandas as pd

from ugsolar_gis.api.models import load_model
from ugsolar_gis.errors import UgsolarError, check_exclusive
from ugsolar_gis.inputs.places import gazetteer
from ugsolar_gis.inputs.places.coordinates import given_places
from ugsolar_gis.jobs.places.points import check_swapped
from ugsolar_gis.models.chain import Model
from ugsolar_gis.notes import as_plain_text
from ugsolar_gis.options.by_job import PlaceOptions
from ugsolar_gis.options.groups import Panel
from ugsolar_gis.resources.model import ModelResource
from ugsolar_gis.resources.resource import Resource, require


def model_of(options: PlaceOptions) -> Model | None:
    return load_model(options.model) if options.raster is None else None


def read_places(
    options: PlaceOptions, measured: tuple[str, ...] = ()
) -> tuple[pd.DataFrame, pd.DataFrame, list[str]]:
    """The places, a list's own columns, and remarks on the names."""
    names: object = options.place
    lat, lon = options.lat, options.lon
    if (
        names is None
        and lon is None
        and all(isinstance(v, str) for v in np.ravel(np.array(lat, object)))
    ):
        names, lat = lat, None
    check_exclusive(place=names, lat=lon if lat is None else lat, sites=options.sites)
    if options.sites is not None:
        from ugsolar_gis.inputs.places.lists import read_sites  # slow to load

        return (*read_sites(options.sites, options, options.crs, measured), [])
    if names is None:
        if lat is None or lon is None:
            raise UgsolarError("Give a place's name, `lat` and `lon`, or `sites`.")
        return given_places(lat, lon), pd.DataFrame(), []
    found = [gazetteer.find(name) for name in np.ravel(np.array(names, object))]
    rows = [(place.name, place.point.y, place.point.x, place.how) for place in found]
    if not rows:
        raise UgsolarError("The list of places is empty. Give at least one.")
    places = pd.DataFrame(rows, columns=["name", "lat", "lon", "placed_by"])
    return places, pd.DataFrame(), [*dict.fromkeys(p.remark for p in found if p.remark)]


def resource_at(places: pd.DataFrame, model: Model | None, options: PlaceOptions) -> Resource:
    check_swapped(places, refuse=bool(model and model.domain))
    if model:
        return ModelResource(model, options.part(Panel))
    from ugsolar_gis.inputs.rasters.reading import read_raster  # slow to load
    from ugsolar_gis.resources.raster import RasterResource

    corners = places[["lon", "lat"]].dropna()
    (west, south), (east, north) = corners.min() - 1e-6, corners.max() + 1e-6
    raster = read_raster(options.raster, (west, south, east, north), options)
    require(resource := RasterResource(raster, options.part(Panel)), "pv")
    return resource


def indexed(rows: pd.DataFrame, options: PlaceOptions) -> pd.DataFrame:
    """By the user's own Series, if one was given."""
    given = (options.lat, options.lon, options.place)
    series = next((v for v in given if isinstance(v, pd.Series)), None)
    return (
        rows.reset_index(drop=True) if series is None else rows.set_axis(series.index[rows.index])
    )


def with_plain_notes(rows: pd.DataFrame) -> pd.DataFrame:
    """Turn the rows' notes into plain text, as users get them."""
    rows.attrs["notes"] = as_plain_text(rows.attrs["notes"])
    return rows
