"""NetCDF files: opening them, and finding their axes, times and irradiation."""

import io
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from ugsolar_gis.errors import UgsolarError, join_briefly, match_name
from ugsolar_gis.inputs.quantities import GHI, quantity_in
from ugsolar_gis.inputs.time.intervals import NO_STAMP, stamps_of
from ugsolar_gis.inputs.time.netcdf_axes import axis_stamps

# xarray's engine, by a file's first four bytes.
_ENGINES = {b"\x89HDF": "h5netcdf", b"CDF\x01": "scipy", b"CDF\x02": "scipy"}
_TIME_NAMES = ("valid_time", "time", "date", "month", "year", "dayofyear")  # the best first
_DAYS_IN_DURATION = {"P1D": 1.0, "P1Y": 365.0}  # by ISO 8601's name


def is_netcdf(path: Path) -> bool:
    """Tell from its first bytes whether a file is NetCDF."""
    with path.open("rb") as stream:
        return stream.read(4) in _ENGINES


def open_netcdf(source: Path | bytes, name: str) -> xr.Dataset:
    """Open a NetCDF file lazily, with its values unpacked and masked.

    Times are not decoded here, since our own reader of them takes more kinds than xarray's.
    """
    if isinstance(source, Path):
        with source.open("rb") as stream:
            engine = _ENGINES.get(stream.read(4))
    else:
        engine = _ENGINES.get(source[:4])
    file = source if isinstance(source, Path) else io.BytesIO(source)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", xr.SerializationWarning)  # of several fill values
            return xr.open_dataset(
                file, engine=engine, decode_times=False, decode_timedelta=False, cache=False
            )
    except (OSError, ValueError, TypeError, IndexError) as error:
        raise UgsolarError(f"{name} is damaged ({error}). Download it again.") from None


def _find_dimension(array: xr.DataArray, names: tuple[str, ...]) -> str | None:
    """Find the first dimension that has one of ``names``, and has coordinates."""
    for dimension in array.dims:
        if str(dimension).lower() in names and dimension in array.coords:
            return str(dimension)
    return None


def spatial_dimensions(array: xr.DataArray) -> tuple[str, str] | None:
    """Name the north-south and east-west dimensions. None if either is absent."""
    north_south = _find_dimension(array, ("lat", "latitude", "y"))
    east_west = _find_dimension(array, ("lon", "longitude", "x"))
    if north_south is None or east_west is None:
        return None
    return north_south, east_west


def is_grid(array: xr.DataArray) -> bool:
    """Tell whether an array covers several cells. A single cell is a series at one point."""
    dimensions = spatial_dimensions(array)
    if dimensions is None:
        return False
    north_south, east_west = dimensions
    return array.sizes[north_south] * array.sizes[east_west] > 1


def quantity_of(array: xr.DataArray, *last_clues: str) -> str | None:
    """Name the quantity that a variable holds: by its attributes and name, or by ``last_clues``.

    None if nothing names one. A standard name can be true of a part as of the whole, so any other
    quantity outranks GHI.
    """
    clues = [array.attrs.get(key) for key in ("standard_name", "long_name", "units")]
    quantities = [quantity_in(clue) for clue in (*clues, array.name)]
    for quantity in quantities:
        if quantity not in (None, GHI):
            return quantity
    return GHI if GHI in quantities else quantity_in(*last_clues)


def choose_variable(dataset: xr.Dataset, among: list[str], asked: str | None, name: str) -> str:
    """Choose the variable to read: the one ``asked`` for, the one of GHI, or the only one."""
    if asked is not None:
        return match_name(asked, among, f"variable of {name}")
    of_ghi = [variable for variable in among if quantity_of(dataset[variable]) == GHI]
    plainly_named = [
        variable for variable in of_ghi if quantity_in(variable) == GHI and "_" not in variable
    ]
    candidates = plainly_named or of_ghi or among
    if len(candidates) > 1:
        raise UgsolarError(
            f"{name} has several variables: {join_briefly(among)}. Pick one with `band`."
        )
    return candidates[0]


def _find_time_coordinate(array: xr.DataArray, dims: list[str]) -> str | None:
    """Find the coordinate that dates ``dims``, which is one dimension or none."""
    along_dims = [str(name) for name, values in array.coords.items() if list(values.dims) == dims]
    for time_name in _TIME_NAMES:
        for name in along_dims:
            if name.lower() == time_name:
                return name
    return next((name for name in along_dims if name in dims), None)


def _find_time_bounds(time: xr.DataArray, dataset: xr.Dataset) -> xr.DataArray | None:
    """Find the variable that holds the start and end of each step."""
    attributes = {**time.encoding, **time.attrs}
    for key in ("bounds", "climatology"):
        if attributes.get(key) in dataset.variables:
            return dataset[attributes[key]]
    return None


def read_time_stamps(
    array: xr.DataArray, dims: list[str], dataset: xr.Dataset, name: str
) -> pd.DataFrame:
    """Read a time stamp for each step along ``dims``. They are blank if nothing dates them."""
    coordinate = _find_time_coordinate(array, dims)
    if not coordinate:
        step_count = int(np.prod([array.sizes[dim] for dim in dims]))
        return stamps_of([NO_STAMP] * step_count)
    time = array[coordinate]
    steps = axis_stamps(time, _find_time_bounds(time, dataset), name)
    if len(steps) == 1:  # with no neighbour to measure it by
        duration = dataset.attrs.get("time_coverage_duration", "")
        steps["days"] = steps["days"].fillna(_DAYS_IN_DURATION.get(duration, np.nan))
    return steps
