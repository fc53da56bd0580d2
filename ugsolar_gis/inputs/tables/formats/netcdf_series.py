"""Read a NetCDF series at one place or a few, as a table."""

import numpy as np
import xarray as xr

from ugsolar_gis import limits
from ugsolar_gis.errors import UgsolarError, join_briefly
from ugsolar_gis.inputs import netcdf
from ugsolar_gis.inputs.quantities import GHI
from ugsolar_gis.inputs.tables.formats.blocks import as_text
from ugsolar_gis.inputs.tables.layout import Sheet

_TIME_DIMENSIONS = ("valid_time", "time", "date", "month")
_AXES = {"latitude": "lat", "longitude": "lon", "lat": "lat", "lon": "lon"}


def from_dataset(dataset: xr.Dataset, name: str) -> Sheet:
    """Make a sheet with a row for each time and place, and a column for each variable."""
    time = next((str(dim) for dim in dataset.dims if str(dim).lower() in _TIME_DIMENSIONS), None)
    variables = [] if time is None else _variables_through_time(dataset, time)
    if time is None or not variables:
        raise UgsolarError(f"{name} has no variable through time to use as a table.")
    first = dataset[variables[0]]
    limits.check_limit(first.size, limits.TABLE_ROWS, f"rows in {name}", "Cut out a region.")
    stamps = netcdf.read_time_stamps(first, [time], dataset, name)

    positions = [key for key in dataset.variables if key in _AXES]
    series = dataset[[*variables, *positions]].assign_coords({time: np.arange(len(stamps))})
    if "expver" in series.dims:  # each step is in one of ERA5's two releases
        series = series.max("expver", keep_attrs=True)
    table = series.to_dataframe().reset_index()
    cells = as_text(table[[*positions, *variables]].rename(columns=_AXES))

    quantities = {variable: netcdf.quantity_of(dataset[variable]) for variable in variables}
    of_ghi = [variable for variable in variables if quantities[variable] == GHI]
    of_others = [variable for variable in variables if quantities[variable] not in (None, GHI)]
    if of_others == variables:
        raise UgsolarError(f"{name} holds {join_briefly(set(quantities.values()))}, not {GHI}.")
    units = {variable: str(dataset[variable].attrs.get("units", "")) for variable in variables}
    if len(of_ghi) == 1:
        ghi_variable = of_ghi[0]
        units["ghi"] = units[ghi_variable]
        if ghi_variable.lower() != "ssrd":  # ERA5's is known by that name, and read in its own way
            cells = cells.rename(columns={ghi_variable: "ghi"})
    return Sheet(name, cells.drop(columns=of_others), units=units, stamps=stamps.iloc[table[time]])


def _variables_through_time(dataset: xr.Dataset, time: str) -> list[str]:
    """List the variables along ``time``, without those that an attribute names, such as bounds."""
    named_in_attributes = set()
    for variable in dataset.variables.values():
        named_in_attributes |= {str(value) for value in variable.attrs.values()}
    return [
        str(name)
        for name, variable in dataset.data_vars.items()
        if time in variable.dims and name not in named_in_attributes
    ]
