"""The steps of a map that can be used alone: a model on a grid, and bands of any field."""

from collections.abc import Sequence
from typing import Any

import geopandas as gpd
import numpy as np
import shapely
import xarray as xr

from ugsolar_gis.api.models import load_model
from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.feedback import warn
from ugsolar_gis.geo.contouring.overlay import Cut
from ugsolar_gis.geo.contouring.survey import Sheet, Survey
from ugsolar_gis.geo.fields import north_up
from ugsolar_gis.geo.frame import Frame
from ugsolar_gis.geo.polygons import as_array, dissolve, in_degrees, repaired
from ugsolar_gis.jobs.isodoses.levels import band_edges, band_layer, check_banding, open_ended
from ugsolar_gis.models.chain import Model, Places, extrapolated, sky_values
from ugsolar_gis.resources.regions import model_regions, outside_error
from ugsolar_gis.solar import units
from ugsolar_gis.solar.periods import ANNUAL, Period, parse_period

CHAIN = ("rsh", "kt", "spp", "ghi")
_FLAGS = ("extrapolated", "impossible")
_STRIP_CELLS = 500_000


def labelled(field: xr.DataArray, variable: str, period: Period) -> xr.DataArray:
    """Name a field, and give it its unit and description."""
    title = f"{units.TITLES[variable]}, {period.label}"
    attributes = {"units": units.unit_of(variable, period), "long_name": title}
    if variable == "spp":
        attributes["comment"] = units.SPP_NOTE
    return field.rename(variable).assign_attrs(attributes)


def evaluate(
    grid: xr.Dataset, model: Any = None, *, period: str | None = None, day: int | None = None
) -> xr.Dataset:
    """Run a model on a grid.

    Parameters
    ----------
    grid
        From ``make_grid``, or any Dataset with ``lat`` and ``lon``. If it is chunked, the result
        is lazy, and nothing is said about flagged or masked cells.
    model
        A name from ``list_models`` (default "calibrated"), a ``MODEL.json``, or a fit.
    period, day
        "annual" (default), "jan" to "dec" or "worst"; or one day of the year.

    Returns
    -------
    ``rsh`` and ``kt`` (fractions), ``spp`` (W/m²) and ``ghi`` (kWh/m²/day), NaN outside the
    zones and where impossible; and ``extrapolated``, true outside the model's fitted box.
    """
    return evaluate_period(grid, load_model(model), parse_period(period, day))


def evaluate_period(grid: xr.Dataset, model: Model, period: Period) -> xr.Dataset:
    if not {"lat", "lon"} <= set(getattr(grid, "dims", ())):
        raise UgsolarError("The grid needs the dimensions lat and lon. Make it with make_grid.")
    check_domain(model, grid["lat"].to_numpy(), grid["lon"].to_numpy())
    everywhere = xr.DataArray(
        np.ones((grid["lat"].size, grid["lon"].size), bool), dims=("lat", "lon")
    )
    inside = grid["district"] != "" if "district" in grid else everywhere
    region = grid["region"] if "region" in grid and model.regions else xr.DataArray("")
    lat, lon = (xr.DataArray(grid[axis].to_numpy(), dims=axis) for axis in ("lat", "lon"))
    results = xr.apply_ufunc(
        _block, inside.transpose("lat", "lon"), lat, lon, region,
        kwargs={"model": model, "period": period},
        output_core_dims=[()] * (len(CHAIN) + len(_FLAGS)),
        output_dtypes=[float] * len(CHAIN) + [bool] * len(_FLAGS),
        dask="parallelized",
        keep_attrs=False,
    )  # fmt: skip
    values = dict(zip((*CHAIN, *_FLAGS), results, strict=True))
    field = xr.Dataset({name: labelled(values[name], name, period) for name in CHAIN})
    field["extrapolated"] = values["extrapolated"]
    field = field.assign_coords(lat=grid["lat"], lon=grid["lon"])
    if not field.chunks:
        _warn_of_flags(model, *(int(cells.sum()) for cells in (inside, *results[len(CHAIN) :])))
    if model.regions and "region" in grid:
        # isodose_bands contours each region by itself when it finds this coordinate.
        field = field.assign_coords(model_region=region)
    return field.assign_attrs(model=model.name, period=period.name, comment=" ".join(model.notes))


def check_domain(model: Model, lat: np.ndarray, lon: np.ndarray) -> None:
    """Refuse a grid that leaves the model's domain; for a regional model, one wholly outside."""
    if model.domain is not None:
        inside = Places(lat[:, None], lon[None, :], ANNUAL).inside(model.domain)
        if not (
            inside.any() if model.predicts == "sunshine_h" and not model.takes else inside.all()
        ):
            raise outside_error(model, "Part of the area" if inside.any() else "The area")


def _block(
    inside: np.ndarray, lat: Any, lon: Any, region: Any, *, model: Model, period: Period
) -> tuple[np.ndarray, ...]:
    lat, lon, region = lat.reshape(-1, 1), lon.reshape(1, -1), np.broadcast_to(region, inside.shape)
    results = [
        np.empty(inside.shape, float if name in CHAIN else bool) for name in (*CHAIN, *_FLAGS)
    ]
    step = max(_STRIP_CELLS // inside.shape[1], 1)
    for rows in (slice(top, top + step) for top in range(0, len(lat), step)):
        # Cells outside the zones get any known region, to save looking theirs up.
        named = np.where(inside[rows], region[rows], model.regions[0]) if model.regions else ""
        places = Places(lat[rows], lon, period, model_regions(model, lat[rows], lon, named))
        values = sky_values(model.sky, places) | {"extrapolated": extrapolated(model, places)}
        for result, name in zip(results, (*CHAIN, *_FLAGS), strict=True):
            result[rows] = np.where(inside[rows], values[name], np.nan if name in CHAIN else False)
    return tuple(results)


def _warn_of_flags(model: Model, cells: int, beyond: int, impossible: int) -> None:
    if beyond:
        warn(
            f"{beyond / cells:.1%} of the cells lie outside the box that the {model.name} "
            "model was fitted in, and are flagged as extrapolated."
        )
    if impossible:
        warn(
            f"{impossible:,} cells ({impossible / cells:.1%}) are masked: the {model.name} model "
            "gives physically impossible sunshine or clearness there."
        )


def isodose_bands(
    field: xr.DataArray,
    bands: int | None = None,
    *,
    levels: Sequence[float] | None = None,
    interval: float | None = None,
    clip: Any = None,
) -> gpd.GeoDataFrame:
    """Polygons of the bands ``lower <= value < upper``, the top one closed.

    Parameters
    ----------
    field
        Values on evenly spaced ``lat`` and ``lon``, with NaN for no data.
    bands, levels
        The number of equal bands (default 8), or the levels between them. Values beyond the
        first or last level get a band of their own.
    interval
        In place of those, levels at its multiples.
    clip
        Polygons to stay within.

    Returns
    -------
    One row per band that has any area: ``lower``, ``upper``, ``area_km2``, ``perimeter_km``.
    """
    count, chosen = check_banding(bands, levels, interval)
    if not isinstance(field, xr.DataArray):
        raise UgsolarError("isodose_bands takes one variable, such as field.spp.")
    field = north_up(field)
    whole = (
        shapely.box(*Frame.of(field).bounds)
        if clip is None
        else dissolve(repaired(in_degrees(clip))[0])
    )
    parts = [field]
    if "model_region" in field.coords:
        region = field["model_region"]
        parts = [field.where(region == name) for name in set(region.to_numpy().ravel())]
    survey = Survey([Sheet(part, np.array([0]), as_array(whole)) for part in parts], 1)
    if not survey.area.any():
        raise UgsolarError("The field has no data in the area. Check it and the clip polygons.")
    edges = band_edges(survey.low[0], survey.high[0], count, chosen, interval)
    (division,) = survey.cut([Cut(np.array([0]), open_ended(edges))])
    return band_layer(edges, division.shapes())
