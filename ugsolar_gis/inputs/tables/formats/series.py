"""A NetCDF series at one place or a few, as a table."""

import numpy as np
import xarray as xr

from ugsolar_gis import limits
from ugsolar_gis.errors import UgsolarError, listing
from ugsolar_gis.inputs import netcdf
from ugsolar_gis.inputs.quantities import GHI
from ugsolar_gis.inputs.tables.formats.blocks import as_text
from ugsolar_gis.inputs.tables.layout import Sheet

_TIMES = ("valid_time", "time", "date", "month")
_PLACES = {"latitude": "lat", "longitude": "lon"}


def from_dataset(dataset: xr.Dataset, name: str) -> Sheet:
    time = next((str(dim) for dim in dataset.dims if str(dim).lower() in _TIMES), "")
    bounds = {
        value for each in dataset.variables.values() for value in map(str, each.attrs.values())
    }
    names = [
        str(v) for v, data in dataset.data_vars.items() if time in data.dims and v not in bounds
    ]
    if not names:
        raise UgsolarError(f"{name} has no variable through time to use as a table.")
    first = dataset[names[0]]
    limits.check_limit(first.size, limits.TABLE_ROWS, f"rows in {name}", "Cut out a region.")
    stamps = netcdf.stamps(first, [time], dataset, name)
    places = [key for key in dataset.variables if _PLACES.get(str(key), key) in ("lat", "lon")]
    series = dataset[[*names, *places]].assign_coords({time: np.arange(len(stamps))})
    if "expver" in series.dims:  # each step is in one of ERA5's two releases
        series = series.max("expver", keep_attrs=True)
    table = series.to_dataframe().reset_index()
    cells = as_text(table[[*places, *names]].rename(columns=_PLACES))
    quantities = {each: netcdf.quantity_of(dataset[each]) for each in names}
    solar = [each for each in names if quantities[each] == GHI]
    if not solar and all(quantities.values()):
        raise UgsolarError(f"{name} holds {listing(set(quantities.values()))}, not {GHI}.")
    if len(solar) == 1:
        cells = cells.rename(columns={solar[0]: "ghi"}) if solar[0].lower() != "ssrd" else cells
    units = {each: str(dataset[each].attrs.get("units", "")) for each in names}
    units |= {"ghi": units[solar[0]]} if len(solar) == 1 else {}
    others = [each for each in names if quantities[each] not in ("", GHI)]
    return Sheet(name, cells.drop(columns=others), units=units, stamps=stamps.iloc[table[time]])
