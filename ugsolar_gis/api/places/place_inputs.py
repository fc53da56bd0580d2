"""What ``point``, ``hourly`` and ``size`` share: their places, and the resource around those."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple, cast

import numpy as np
import pandas as pd

from ugsolar_gis import bundle
from ugsolar_gis.api.models import load_model
from ugsolar_gis.errors import UgsolarError, check_exclusive
from ugsolar_gis.feedback import respell
from ugsolar_gis.inputs.places.districts import assign_districts
from ugsolar_gis.inputs.places.gazetteer import Gazetteer, bundled_gazetteer
from ugsolar_gis.inputs.places.given_coordinates import places_from_coordinates
from ugsolar_gis.inputs.places.place_names import DISTRICT
from ugsolar_gis.inputs.places.placing_by_name import position_columns
from ugsolar_gis.inputs.places.search import find_place
from ugsolar_gis.jobs.places.place_rows import check_swapped, with_own_columns
from ugsolar_gis.models.chain import Model
from ugsolar_gis.notes import Caution, Credit, as_plain_text
from ugsolar_gis.options.by_job import PlaceOptions
from ugsolar_gis.options.groups import Panel
from ugsolar_gis.resources.model_resource import ModelResource
from ugsolar_gis.resources.resource import Resource, require_variable

if TYPE_CHECKING:
    from ugsolar_gis.inputs.tables.layout import Sheet
    from ugsolar_gis.options.accepted import CrsLike, VectorLike

_BOX_MARGIN_DEGREES = 1e-6  # gives even one place a box to read a raster in


def load_chosen_model(options: PlaceOptions) -> Model | None:
    """Load the model that the options choose. None if they give a raster in its place."""
    if options.raster is not None:
        return None
    return load_model(options.model)


class GivenPlaces(NamedTuple):
    """The places that a user gave, and what came with them."""

    places: pd.DataFrame  # with their districts
    own_columns: pd.DataFrame  # a list's, which the result keeps
    sheet: Sheet | None  # a list's cells, as text
    notes: list[str]
    labels: pd.Index | None  # the user's own index, which the result keeps


def open_gazetteer(boundaries: VectorLike | None, crs: CrsLike) -> Gazetteer:
    """Give the bundled names and borders, with a user's where those are given."""
    if boundaries is None:
        return bundled_gazetteer()
    from ugsolar_gis.inputs.places.users_borders import read_borders  # slow to load

    return Gazetteer(read_borders(boundaries, crs))


def read_places(options: PlaceOptions, measured: tuple[str, ...] = ()) -> GivenPlaces:
    """Read the places, whether they are given as coordinates, names or a list."""
    names: object = options.place
    lat, lon = options.lat, options.lon
    site_list = options.site_list
    # The first argument is ``lat``, but it may be a table or names instead.
    if options.starts_with_a_table:
        check_exclusive(lat=lat, sites=options.sites)
        lat = None
    elif names is None and lon is None and _is_all_text(lat):
        names = lat
        lat = None
    any_coordinate = lon if lat is None else lat
    check_exclusive(place=names, lat=any_coordinate, sites=site_list)

    gazetteer = open_gazetteer(options.boundaries, options.crs)
    own_columns = pd.DataFrame()
    sheet = None
    notes: list[str] = []
    if site_list is not None:
        from ugsolar_gis.inputs.places.site_lists import read_site_list  # slow to load

        listed, sheet = read_site_list(site_list, options, options.crs, measured, gazetteer)
        places, own_columns = listed
        notes = _notes_on_district_middles(places)
    elif names is not None:
        places, notes = _find_named_places(names, gazetteer)
    elif lat is None or lon is None:
        raise UgsolarError("Give a place's name, `lat` and `lon`, or `sites`.")
    else:
        places = places_from_coordinates(lat, lon)
    places, border_doubts = assign_districts(places, gazetteer.borders)
    labels = _users_labels(places, options)
    return GivenPlaces(places, own_columns, sheet, [*notes, *border_doubts], labels)


def _as_flat_array(one_or_many: object) -> np.ndarray:
    return np.ravel(np.array(one_or_many, object))


def _is_all_text(one_or_many: object) -> bool:
    return all(isinstance(value, str) for value in _as_flat_array(one_or_many))


def _users_labels(places: pd.DataFrame, options: PlaceOptions) -> pd.Index | None:
    """Give the places' labels in the user's own table or Series, if they came in one."""
    if options.starts_with_a_table:
        table = cast(pd.DataFrame, options.lat)
        return table.index[places["line"] - 1]
    for argument in (options.lat, options.lon, options.place):
        if isinstance(argument, pd.Series):
            return argument.index
    return None


def _find_named_places(names: object, gazetteer: Gazetteer) -> tuple[pd.DataFrame, list[str]]:
    """Look up one name or many. Give a table of them, and notes on how they were found."""
    found = [find_place(name, gazetteer) for name in _as_flat_array(names)]
    if not found:
        raise UgsolarError("The list of places is empty. Give at least one.")
    places = pd.DataFrame({"name": place.name, **position_columns(place)} for place in found)
    distinct_remarks = dict.fromkeys(place.remark for place in found if place.remark)
    notes: list[str] = [Caution(respell(remark)) for remark in distinct_remarks]
    if any(place.stand_in for place in found):
        notes.append(Credit(bundle.SUBCOUNTIES_CREDIT))
    return places, notes


def _notes_on_district_middles(places: pd.DataFrame) -> list[str]:
    """Say how many of a list's rows are only known to lie somewhere in their district."""
    count = 0
    for placed_by in places.get("placed_by", ()):
        if placed_by.startswith("middle of") and placed_by.endswith(DISTRICT):
            count += 1
    if count == 0:
        return []
    note = (
        f"{count:,} place(s) are put at the middle of their district, as no positions of villages, "
        "parishes or sub-counties are bundled. Give coordinates, or `boundaries` that name them."
    )
    return [Caution(respell(note)), Credit(bundle.SUBCOUNTIES_CREDIT)]


def open_resource_at(places: pd.DataFrame, model: Model | None, options: PlaceOptions) -> Resource:
    """Give the model as a resource; with no model, the part of the raster around the places."""
    has_limited_domain = model is not None and bool(model.domain)
    check_swapped(places, refuse=has_limited_domain)
    if model is not None:
        return ModelResource(model, options.part(Panel))
    from ugsolar_gis.inputs.rasters.raster_reader import read_raster  # slow to load
    from ugsolar_gis.resources.raster_resource import RasterResource

    coordinates = places[["lon", "lat"]].dropna()
    west, south = coordinates.min() - _BOX_MARGIN_DEGREES
    east, north = coordinates.max() + _BOX_MARGIN_DEGREES
    raster = read_raster(options.raster, (west, south, east, north), options)
    resource = RasterResource(raster, options.part(Panel))
    require_variable(resource, "pv")
    return resource


def with_users_columns_and_index(rows: pd.DataFrame, given: GivenPlaces) -> pd.DataFrame:
    """Add a list's own columns, and index the rows as the user's places were, or by number."""
    rows = with_own_columns(rows, given.own_columns)
    if given.labels is None:
        return rows.reset_index(drop=True)
    return rows.set_axis(given.labels[rows.index])


def with_plain_notes(rows: pd.DataFrame) -> pd.DataFrame:
    """Turn the rows' notes into plain text, as users get them."""
    rows.attrs = {"notes": as_plain_text(rows.attrs["notes"])}
    return rows
