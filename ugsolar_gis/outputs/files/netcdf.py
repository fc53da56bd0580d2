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
from ugsolar_gis.outputs.files.rasters import BLOCK, NODATA, filled_tiles
from ugsolar_gis.solar.periods import MONTHS

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

_UDUNITS = {
    "fraction": "1",
    "W/m2": "W m-2",
    "kWh/m2/day": "kW h m-2 d-1",
    "kWh/kWp/month": "kW h kW-1",
}


class _Forgiving(io.FileIO):
    """Keeps a failure to write for later: HDF5 crashes the process if it is told of one."""

    failure: OSError | None = None

    def write(self, data: "ReadableBuffer") -> int:
        rest = whole = memoryview(data).cast("B")
        try:
            while rest:
                rest = rest[super().write(rest) :]
        except OSError as error:
            self.failure = error
        return len(whole)

    def truncate(self, size: int | None = None) -> int:
        try:
            return super().truncate(size)
        except OSError as error:
            self.failure = error
            return size or 0

    def check(self) -> None:
        if self.failure:
            raise self.failure


def write_monthly_netcdf(
    months: Iterator[xr.Dataset], attributes: dict[str, str], path: Path
) -> None:
    """A CF climatology, dated in a nominal year, and written tile by tile."""
    first = next(months)
    frame = Frame.of(first)
    with _Forgiving(path, "w+") as stream:
        stream.write(_skeleton(first, attributes))
        stream.check()
        with h5netcdf.File(stream, "r+") as file:
            for name, values in first.data_vars.items():
                _declare(file, str(name), values.attrs, frame)
            for step, month in enumerate(chain([first], months)):
                for name, values in month.data_vars.items():
                    for window, tile in filled_tiles(values.variable, frame, "Writing the months"):
                        file[name][(step, *window)] = tile
                        stream.check()
        stream.check()


def _skeleton(month: xr.Dataset, attributes: dict[str, str]) -> bytes:
    """All but the values."""
    limits = np.array([(each.days[0] - 1, each.days[-1]) for each in MONTHS], float)
    time = {
        "units": "days since 2001-01-01",
        "calendar": "standard",
        "standard_name": "time",
        "axis": "T",
        "climatology": "climatology_bounds",
    }
    dataset = xr.Dataset(
        {"climatology_bounds": (("time", "nv"), limits), "crs": ((), np.int32(0), WGS84.to_cf())},
        {"time": ("time", limits.mean(axis=1), time), "lat": month["lat"], "lon": month["lon"]},
        {"Conventions": "CF-1.8", **attributes},
    )
    whole = {name: {"_FillValue": None} for name in ("time", "lat", "lon", "climatology_bounds")}
    with io.BytesIO() as content:
        dataset.to_netcdf(content, engine="h5netcdf", encoding=whole)
        return content.getvalue()


def _declare(file: h5netcdf.File, name: str, attributes: dict[str, str], frame: Frame) -> None:
    chunks = 1, min(BLOCK, frame.rows), min(BLOCK, frame.cols)
    packing = {"chunks": chunks, "compression": "gzip", "compression_opts": 3, "shuffle": True}
    variable = file.create_variable(
        name, ("time", "lat", "lon"), "float32", fillvalue=np.float32(NODATA), **packing
    )
    within = "sum" if name == "pv" else "mean"
    variable.attrs.update(
        attributes,
        grid_mapping="crs",
        cell_methods=f"time: {within} within years time: mean over years",
        long_name=attributes["long_name"] + " over the month" * (name == "pv"),
        units=_UDUNITS[attributes["units"]],
    )
