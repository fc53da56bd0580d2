"""NetCDF files: opening them, and finding their axes and dates."""

from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.inputs.values import Date, month_number

_ENGINES = {b"\x89HDF": "h5netcdf", b"CDF\x01": "scipy", b"CDF\x02": "scipy"}


def _engine(path: Path) -> str | None:
    with path.open("rb") as stream:
        return _ENGINES.get(stream.read(4))


def is_netcdf(path: Path) -> bool:
    return _engine(path) is not None


def open_netcdf(path: Path) -> xr.Dataset:
    """Open lazily and undecoded: fill values are told apart before any scale is applied."""
    try:
        return xr.open_dataset(path, engine=_engine(path), decode_cf=False, cache=False)
    except (OSError, ValueError, TypeError, IndexError) as error:
        raise UgsolarError(f"{path.name} is damaged ({error}). Download it again.") from None


def axes(array: xr.DataArray) -> tuple[str, str]:
    """The names of the north-south and east-west dimensions; "" for one that is absent."""

    def find(*names: str) -> str:
        return next(
            (str(d) for d in array.dims if str(d).lower() in names and d in array.coords), ""
        )

    return find("lat", "latitude", "y"), find("lon", "longitude", "x")


def dates(time: xr.DataArray) -> list[Date]:
    """Year, month and day of each step, as far as they can be told. Month 13 is a whole year."""
    values, units = time.to_numpy(), str(time.attrs.get("units", ""))
    if values.dtype.kind in "iuf" and " since " in units:
        try:
            values = xr.decode_cf(xr.Dataset({"t": time.variable}))["t"].to_numpy()
        except (ValueError, ImportError, OverflowError):  # a model calendar, or "months since"
            return [(None, None, None)] * time.size
    if values.dtype.kind == "M":
        return [(t.year, t.month, t.day) for t in pd.DatetimeIndex(values)]
    if values.dtype.kind not in "iuf":
        return [(None, month_number(str(value)), None) for value in values]
    # NASA POWER numbers its steps YYYYMM, with month 13 for the year.
    stamps = values.astype(int)
    if np.all((stamps > 190000) & (stamps < 220000) & (stamps % 100 >= 1) & (stamps % 100 <= 13)):
        return [(stamp // 100, stamp % 100, None) for stamp in stamps.tolist()]
    months = time.size in (12, 13) and sorted(stamps) == list(range(1, time.size + 1))
    return [(None, stamp if months else None, None) for stamp in stamps.tolist()]
