"""``point``."""

import pandas as pd

from ugsolar_gis.api.keywords import takes
from ugsolar_gis.api.models import load_model
from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import recording, warn
from ugsolar_gis.inputs.places.coordinates import given_places
from ugsolar_gis.jobs.places.points import check_swapped, values_at, with_own_columns
from ugsolar_gis.options.by_job import PointOptions
from ugsolar_gis.options.groups import Panel
from ugsolar_gis.resources.model import ModelResource
from ugsolar_gis.resources.resource import Resource, require
from ugsolar_gis.solar.periods import parse_period


@takes(PointOptions)
def point(options: PointOptions) -> pd.DataFrame:
    """Sunshine, clearness, SPP, GHI and PV yield at one place or many.

    Parameters
    ----------
    {options}

    Returns
    -------
    pandas.DataFrame
        One row for each place, in order and with a Series' own index: ``rsh`` and ``kt``
        (fractions), ``sunshine_h`` (h/day), ``spp`` (W/m²), ``ghi`` and ``ghi_error``
        (kWh/m²/day), and ``pv`` and ``pv_p90`` in ``pv_unit``; then the columns of ``sites``.
        ``attrs["notes"]`` says how to read
        them.

    Examples
    --------
    >>> import ugsolar_gis as ug
    >>> ug.point([2.78, 0.32], [32.28, 32.58])["district"].tolist()
    ['Gulu', 'Kampala']
    """
    panel = options.only(Panel)
    with recording():
        model = load_model(options.model) if options.raster is None else None
        places, own = _places(options, model.takes if model else ())
        check_swapped(places, refuse=bool(model and model.domain))
        resource = ModelResource(model, panel) if model else _raster_around(places, options, panel)
        period = parse_period(options.period, options.day, resource.usual_period)
        rows = values_at(resource, places, period, monthly=options.monthly, rsh=options.rsh)
    rows = with_own_columns(rows, own)
    series = next((v for v in (options.lat, options.lon) if isinstance(v, pd.Series)), None)
    if series is None:
        return rows.reset_index(drop=True)
    return rows.set_axis(series.index[rows.index])


def _places(options: PointOptions, measured: tuple[str, ...]) -> tuple[pd.DataFrame, pd.DataFrame]:
    if options.sites is None:
        places, own = given_places(options.lat, options.lon), pd.DataFrame()
    elif options.lat is not None or options.lon is not None:
        raise UgsolarError("Give either `lat` and `lon`, or `sites`, not both.")
    else:
        from ugsolar_gis.inputs.places.lists import (
            read_sites,  # slow to load, as the rasters' reader is
        )

        places, own = read_sites(options.sites, options, options.crs, measured)
    if options.unit and options.raster is None and "ghi" not in places:
        warn("`unit` is not used: it describes a raster, or irradiation that the model takes.")
    return places, own


def _raster_around(places: pd.DataFrame, options: PointOptions, panel: Panel) -> Resource:
    from ugsolar_gis.inputs.rasters.reading import read_raster
    from ugsolar_gis.resources.raster import RasterResource

    corners = places[["lon", "lat"]].dropna()
    (west, south), (east, north) = corners.min() - 1e-6, corners.max() + 1e-6
    raster = read_raster(options.raster, (west, south, east, north), options)
    require(resource := RasterResource(raster, panel), "pv")
    return resource
