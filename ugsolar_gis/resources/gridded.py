"""A model on a grid of the user's, lazily if that is chunked."""

import numpy as np
import xarray as xr

from ugsolar_gis.feedback import warn
from ugsolar_gis.models.chain import ALL_REGIONS, Model, Places, is_extrapolated, sky_values
from ugsolar_gis.resources.regions import model_regions, outside_error
from ugsolar_gis.solar import units
from ugsolar_gis.solar.periods import ANNUAL, Period

_VARIABLES = ("rsh", "kt", "spp", "ghi")
_FLAGS = ("extrapolated", "impossible")
_STRIP_CELLS = 500_000


def label_field(field: xr.DataArray, variable: str, period: Period) -> xr.DataArray:
    """Name a field, and give it its unit and description."""
    title = f"{units.TITLES[variable]}, {period.label}"
    attributes = {"units": units.unit_of(variable, period), "long_name": title}
    if variable == "spp":
        attributes["comment"] = str(units.SPP_NOTE)
    return field.rename(variable).assign_attrs(attributes)


def evaluate_on_grid(grid: xr.Dataset, model: Model, period: Period) -> xr.Dataset:
    """Evaluate a model's chain on a grid: in its districts' cells, if it names any."""
    lat, lon = grid["lat"].to_numpy(), grid["lon"].to_numpy()
    check_domain(model, lat, lon)
    if "district" in grid:
        is_inside = grid["district"] != ""
    else:
        is_inside = xr.DataArray(np.ones((lat.size, lon.size), bool), dims=("lat", "lon"))
    is_regional = bool(model.regions) and "region" in grid
    region = grid["region"] if is_regional else xr.DataArray(ALL_REGIONS)

    outputs = xr.apply_ufunc(
        _evaluate_block,
        is_inside.transpose("lat", "lon"),
        xr.DataArray(lat, dims="lat"),
        xr.DataArray(lon, dims="lon"),
        region,
        kwargs={"model": model, "period": period},
        output_core_dims=[()] * (len(_VARIABLES) + len(_FLAGS)),
        output_dtypes=[float] * len(_VARIABLES) + [bool] * len(_FLAGS),
        dask="parallelized",
        keep_attrs=False,
    )
    values = dict(zip((*_VARIABLES, *_FLAGS), outputs, strict=True))
    result = xr.Dataset({name: label_field(values[name], name, period) for name in _VARIABLES})
    result["extrapolated"] = values["extrapolated"]
    result = result.assign_coords(lat=grid["lat"], lon=grid["lon"])
    if not result.chunks:  # counting would compute a lazy result
        _warn_of_flags(
            model,
            cells=int(is_inside.sum()),
            extrapolated_cells=int(values["extrapolated"].sum()),
            impossible_cells=int(values["impossible"].sum()),
        )
    if is_regional:
        # isodose_bands contours each region by itself when it finds this coordinate.
        result = result.assign_coords(model_region=region)
    return result.assign_attrs(model=model.name, period=period.name, comment=" ".join(model.notes))


def check_domain(model: Model, lat: np.ndarray, lon: np.ndarray) -> None:
    """Refuse a grid that leaves the model's domain.

    The sunshine paper's models have no values outside their boxes, and for them a grid need only
    meet the box.
    """
    if model.domain is None:
        return
    is_inside = Places(lat[:, None], lon[None, :], ANNUAL).is_inside(model.domain)
    is_sunshine_model = model.predicts == "sunshine_h" and not model.takes
    is_allowed = is_inside.any() if is_sunshine_model else is_inside.all()
    if not is_allowed:
        raise outside_error(model, "Part of the area" if is_inside.any() else "The area")


def _evaluate_block(
    is_inside: np.ndarray,
    lat: np.ndarray,
    lon: np.ndarray,
    region: np.ndarray,
    *,
    model: Model,
    period: Period,
) -> tuple[np.ndarray, ...]:
    """Give the variables and then the flags of one block of cells, working strip by strip."""
    lat, lon = lat.reshape(-1, 1), lon.reshape(1, -1)
    region = np.broadcast_to(region, is_inside.shape)
    variables = {name: np.empty(is_inside.shape, float) for name in _VARIABLES}
    flags = {name: np.empty(is_inside.shape, bool) for name in _FLAGS}
    row_count, col_count = is_inside.shape
    strip_rows = max(_STRIP_CELLS // col_count, 1)
    for top in range(0, row_count, strip_rows):
        rows = slice(top, top + strip_rows)
        named_regions = region[rows]
        if model.regions:
            # Cells outside the zones get any known region, to save looking theirs up.
            named_regions = np.where(is_inside[rows], named_regions, model.regions[0])
        places = Places(lat[rows], lon, period, model_regions(model, lat[rows], lon, named_regions))
        values = sky_values(model.sky, places)
        values["extrapolated"] = is_extrapolated(model, places)
        for name, cells in variables.items():
            cells[rows] = np.where(is_inside[rows], values[name], np.nan)
        for name, cells in flags.items():
            cells[rows] = np.where(is_inside[rows], values[name], False)
    return (*variables.values(), *flags.values())


def _warn_of_flags(
    model: Model, cells: int, extrapolated_cells: int, impossible_cells: int
) -> None:
    if extrapolated_cells > 0:
        warn(
            f"{extrapolated_cells / cells:.1%} of the cells lie outside the box that the "
            f"{model.name} model was fitted in, and are flagged as extrapolated."
        )
    if impossible_cells > 0:
        warn(
            f"{impossible_cells:,} cells ({impossible_cells / cells:.1%}) are masked: the "
            f"{model.name} model gives physically impossible sunshine or clearness there."
        )
