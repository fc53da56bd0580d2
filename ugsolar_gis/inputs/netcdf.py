"""NetCDF files: opening them, and finding their axes, times and irradiation."""

import io
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from ugsolar_gis.errors import UgsolarError, choose, listing
from ugsolar_gis.inputs.quantities import GHI, quantity_in
from ugsolar_gis.inputs.time.cf import axis_stamps
from ugsolar_gis.inputs.time.intervals import stamps_of

_ENGINES = {b"\x89HDF": "h5netcdf", b"CDF\x01": "scipy", b"CDF\x02": "scipy"}
_TIMES = ("valid_time", "time", "date", "month", "year", "dayofyear")
_DURATIONS = {"P1D": 1.0, "P1Y": 365.0}


def is_netcdf(path: Path) -> bool:
    with path.open("rb") as stream:
        return stream.read(4) in _ENGINES


def open_netcdf(source: Path | bytes, name: str) -> xr.Dataset:
    """Open lazily, unpacked and masked. Times are left to ``stamps``, which takes more kinds."""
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


def axes(array: xr.DataArray) -> tuple[str, str]:
    """The names of the north-south and east-west dimensions; "" for one that is absent."""

    def find(*names: str) -> str:
        return next(
            (str(d) for d in array.dims if str(d).lower() in names and d in array.coords), ""
        )

    return find("lat", "latitude", "y"), find("lon", "longitude", "x")


def is_grid(array: xr.DataArray) -> bool:
    """A single cell is a series at one point."""
    y, x = axes(array)
    return bool(y and x) and array.sizes[y] * array.sizes[x] > 1


def quantity_of(array: xr.DataArray, *last: str) -> str:
    """A standard name can be true of a part as of the whole, so any other quantity named wins."""
    said = [quantity_in(array.attrs.get(key)) for key in ("standard_name", "long_name", "units")]
    found = [quantity for quantity in (*said, quantity_in(array.name)) if quantity]
    return next((q for q in found if q != GHI), GHI) if found else quantity_in(*last)


def chosen_variable(dataset: xr.Dataset, among: list[str], asked: str | None, name: str) -> str:
    if asked is not None:
        return choose(asked, among, f"variable of {name}")
    solar = [each for each in among if quantity_of(dataset[each]) == GHI]
    solar = [each for each in solar if quantity_in(each) == GHI and "_" not in each] or solar
    if len(solar or among) > 1:
        raise UgsolarError(f"{name} has several variables: {listing(among)}. Pick one with `band`.")
    return (solar or among)[0]


def time_axis(array: xr.DataArray, dims: list[str]) -> str:
    """The coordinate that dates ``dims``, which is one dimension or none; "" if there is none."""
    fitting = [str(name) for name, c in array.coords.items() if list(c.dims) == dims]
    named = [name for known in _TIMES for name in fitting if name.lower() == known]
    return next(iter(named + [name for name in fitting if name in dims]), "")


def stamps(array: xr.DataArray, dims: list[str], dataset: xr.Dataset, name: str) -> pd.DataFrame:
    """A stamp for each step along ``dims``."""
    if not (axis := time_axis(array, dims)):
        return stamps_of([()] * int(np.prod([array.sizes[dim] for dim in dims])))
    time = array[axis]
    keys = (({**time.encoding, **time.attrs}).get(key) for key in ("bounds", "climatology"))
    bounds = next((dataset[key] for key in keys if key in dataset.variables), None)
    found = axis_stamps(time, bounds, name)
    if len(found) == 1:  # with no neighbour to measure it by
        stated = _DURATIONS.get(dataset.attrs.get("time_coverage_duration", ""), np.nan)
        found["days"] = found["days"].fillna(stated)
    return found
