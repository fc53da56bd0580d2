"""Twelve months as NetCDF."""

import io
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING

import h5netcdf
import numpy as np
import xarray as xr

from ugsolar_gis.geo.frame import Frame
from ugsolar_gis.inputs.crs import WGS84
from ugsolar_gis.outputs.files.geotiff import BLOCK_CELLS, NODATA, filled_tiles
from ugsolar_gis.solar.periods import MONTHS

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

_UDUNITS = {
    "fraction": "1",
    "W/m2": "W m-2",
    "kWh/m2/day": "kW h m-2 d-1",
    "kWh/kWp/month": "kW h kW-1",
}


class _FileWithLateErrors(io.FileIO):
    """A file that keeps a failure to write for later: HDF5 crashes if it is told of one."""

    failure: OSError | None = None

    def write(self, data: "ReadableBuffer") -> int:
        whole = memoryview(data).cast("B")
        written = 0
        try:
            while written < len(whole):
                written += super().write(whole[written:])
        except OSError as error:
            self.failure = error
        return len(whole)

    def truncate(self, size: int | None = None) -> int:
        try:
            return super().truncate(size)
        except OSError as error:
            self.failure = error
            return size or 0

    def raise_any_failure(self) -> None:
        if self.failure:
            raise self.failure


def write_monthly_netcdf(
    months: Iterator[xr.Dataset], attributes: dict[str, str], path: Path
) -> None:
    """Write the months as a CF climatology, dated in a nominal year, tile by tile."""
    first = next(months)
    frame = Frame.of(first)
    with _FileWithLateErrors(path, "w+") as stream:
        stream.write(_file_without_values(first, attributes))
        stream.raise_any_failure()
        with h5netcdf.File(stream, "r+") as file:
            for name, values in first.data_vars.items():
                _declare_variable(file, str(name), values.attrs, frame)
            for step, month in enumerate(chain([first], months)):
                for name, values in month.data_vars.items():
                    for window, tile in filled_tiles(values.variable, frame, "Writing the months"):
                        file[name][(step, *window)] = tile
                        stream.raise_any_failure()
        stream.raise_any_failure()


def _file_without_values(month: xr.Dataset, attributes: dict[str, str]) -> bytes:
    """Make the bytes of a file that has its coordinates and attributes, but no variable yet."""
    month_limits = np.array([(each.days[0] - 1, each.days[-1]) for each in MONTHS], float)
    time_attributes = {
        "units": "days since 2001-01-01",
        "calendar": "standard",
        "standard_name": "time",
        "axis": "T",
        "climatology": "climatology_bounds",
    }
    dataset = xr.Dataset(
        data_vars={
            "climatology_bounds": (("time", "nv"), month_limits),
            "crs": ((), np.int32(0), WGS84.to_cf()),
        },
        coords={
            "time": ("time", month_limits.mean(axis=1), time_attributes),
            "lat": month["lat"],
            "lon": month["lon"],
        },
        attrs={"Conventions": "CF-1.8", **attributes},
    )
    no_fill = {name: {"_FillValue": None} for name in ("time", "lat", "lon", "climatology_bounds")}
    with io.BytesIO() as content:
        dataset.to_netcdf(content, engine="h5netcdf", encoding=no_fill)
        return content.getvalue()


def _declare_variable(
    file: h5netcdf.File, name: str, attributes: dict[str, str], frame: Frame
) -> None:
    """Add a compressed variable without values, with its CF attributes."""
    variable = file.create_variable(
        name,
        ("time", "lat", "lon"),
        "float32",
        fillvalue=np.float32(NODATA),
        chunks=(1, min(BLOCK_CELLS, frame.rows), min(BLOCK_CELLS, frame.cols)),
        compression="gzip",
        compression_opts=3,
        shuffle=True,
    )
    if name == "pv":
        method = "sum"
        long_name = f"{attributes['long_name']} over the month"
    else:
        method = "mean"
        long_name = attributes["long_name"]
    variable.attrs.update(
        attributes,
        grid_mapping="crs",
        cell_methods=f"time: {method} within years time: mean over years",
        long_name=long_name,
        units=_UDUNITS[attributes["units"]],
    )
