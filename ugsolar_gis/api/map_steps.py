"""The steps of a map that can be used alone."""

from collections.abc import Iterable, Sequence

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
import xarray as xr

from ugsolar_gis.api.keywords import documents_options
from ugsolar_gis.api.models import load_model
from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.geo.measure import areas_km2
from ugsolar_gis.geo.polygons import Shapes, geometries_in_degrees, keep_polygons
from ugsolar_gis.geo.zone_grids import zone_grid
from ugsolar_gis.inputs.vectors.zones import read_zones
from ugsolar_gis.jobs.isodoses.any_field import bands_of
from ugsolar_gis.options.accepted import CrsLike, ModelLike, VectorLike
from ugsolar_gis.options.groups import DEFAULT_RESOLUTION, Banding, Cells, Source, When, Zones
from ugsolar_gis.resources.gridded import evaluate_on_grid
from ugsolar_gis.solar.periods import parse_period

_LARGEST_DEGREES = (360, 90.001, 360, 90.001)  # in size: west, south, east and north


@documents_options(Zones)
def load_districts(
    boundaries: VectorLike | None = None,
    *,
    name_field: str | None = None,
    region_field: str | None = None,
    layer: str | None = None,
    crs: CrsLike = None,
    region: str | Iterable[str] | None = None,
    district: str | Iterable[str] | None = None,
) -> gpd.GeoDataFrame:
    """Uganda's 136 districts, or the zones of a layer of your own.

    Parameters
    ----------
    {options}

    Returns
    -------
    geopandas.GeoDataFrame
        ``district``, ``region`` and ``geometry`` in WGS 84, lakes included. A layer of your own
        also gives ``feature``, its index or row number, and any field of unique codes.

    Examples
    --------
    >>> import ugsolar_gis as ug
    >>> len(ug.load_districts(region="Central"))
    26
    """
    return read_zones(
        Zones(
            boundaries=boundaries,
            name_field=name_field,
            region_field=region_field,
            layer=layer,
            crs=crs,
            region=region,
            district=district,
        )
    )


@documents_options(Cells)
def make_grid(zones: gpd.GeoDataFrame, resolution: float = DEFAULT_RESOLUTION) -> xr.Dataset:
    """Lay a north-up grid over zones.

    Parameters
    ----------
    zones : GeoDataFrame
        With ``district`` and ``region``, as from ``load_districts``.
    {options}

    Returns
    -------
    xarray.Dataset
        On ``lat`` and ``lon``. ``district`` and ``region`` name the zone at each cell's centre or,
        on the rim, one that touches the cell; they are "" elsewhere. ``x`` and ``y`` are the
        paper's Haversine distances (km) east and north of the south-west cell.

    Examples
    --------
    >>> import ugsolar_gis as ug
    >>> dict(ug.make_grid(ug.load_districts(), resolution=0.5).sizes)
    {'lat': 12, 'lon': 11}
    """
    if not hasattr(zones, "columns") or not len(zones) or "district" not in zones:
        raise UgsolarError("make_grid needs zones with a 'district' column: see load_districts.")
    cells = Cells(resolution=resolution)  # which checks it
    return zone_grid(zones, cells.resolution or DEFAULT_RESOLUTION)


@documents_options(Source, When)
def evaluate(
    grid: xr.Dataset,
    model: ModelLike | None = None,
    *,
    period: str | None = None,
    day: int | None = None,
) -> xr.Dataset:
    """Run a model on a grid.

    Parameters
    ----------
    grid : Dataset
        From ``make_grid``, or any with ``lat`` and ``lon`` in degrees. If it is chunked, the
        result is lazy, and nothing is said about flagged or masked cells.
    {options}

    Returns
    -------
    xarray.Dataset
        ``rsh`` and ``kt`` (fractions), ``spp`` (W/m²) and ``ghi`` (kWh/m²/day), NaN outside the
        zones and where impossible; and ``extrapolated``, true outside the model's fitted box.

    Examples
    --------
    >>> import ugsolar_gis as ug
    >>> grid = ug.make_grid(ug.load_districts(district="Gulu"))
    >>> ug.evaluate(grid, period="jul").ghi.long_name
    'Global horizontal irradiation, July'
    """
    when = When(period=period, day=day)
    if not {"lat", "lon"} <= set(getattr(grid, "dims", ())):
        raise UgsolarError("The grid needs the dimensions lat and lon. Make it with make_grid.")
    return evaluate_on_grid(grid, load_model(model), parse_period(when.period, when.day))


@documents_options(Banding)
def isodose_bands(
    field: xr.DataArray,
    bands: int | None = None,
    *,
    levels: Sequence[float] | None = None,
    interval: float | None = None,
    clip: Shapes | None = None,
) -> gpd.GeoDataFrame:
    """Polygons of the bands ``lower <= value < upper``, the top one closed.

    Values beyond the first or last level get a band of their own.

    Parameters
    ----------
    field : DataArray
        Values on evenly spaced ``lat`` and ``lon`` in degrees, with NaN for no data.
    {options}
    clip : GeoDataFrame or shapely geometries, optional
        Polygons to stay within. Default: the whole field.

    Returns
    -------
    geopandas.GeoDataFrame
        A row for each band that has any area: ``lower``, ``upper``, ``area_km2``, ``perimeter_km``.

    Examples
    --------
    >>> import ugsolar_gis as ug
    >>> zones = ug.load_districts(region="Eastern")
    >>> ghi = ug.evaluate(ug.make_grid(zones, 0.05)).ghi
    >>> ug.isodose_bands(ghi, interval=1, clip=zones)["lower"].tolist()
    [4.0, 5.0, 6.0]
    """
    banding = Banding(bands=bands, levels=levels, interval=interval)
    if not isinstance(field, xr.DataArray):
        raise UgsolarError("isodose_bands takes one variable, such as field.spp.")
    return bands_of(field, banding, None if clip is None else geometries_in_degrees(clip))


def geodesic_area(geometry: Shapes) -> pd.Series | np.ndarray | float:
    """Area on the WGS 84 ellipsoid.

    Parameters
    ----------
    geometry : GeoDataFrame, GeoSeries or shapely geometries
        The first two in any CRS, the last in degrees.

    Returns
    -------
    pandas.Series, numpy.ndarray or float
        km² for each row or geometry; a float for a single geometry.

    Examples
    --------
    >>> import shapely, ugsolar_gis as ug
    >>> round(ug.geodesic_area(shapely.box(32, 0, 33, 1)), 3)
    12308.464
    """
    shapes = geometries_in_degrees(geometry)
    if (np.abs(shapely.bounds(shapes)) > _LARGEST_DEGREES).any():
        raise UgsolarError("The coordinates are not degrees. Pass a GeoSeries that has a CRS.")
    km2 = areas_km2(keep_polygons(shapes))
    if isinstance(geometry, gpd.GeoDataFrame | gpd.GeoSeries):
        return pd.Series(km2, index=geometry.index, name="area_km2")
    return float(km2[0]) if isinstance(geometry, shapely.Geometry) else km2
