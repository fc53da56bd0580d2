"""A table's latitudes and longitudes."""

from functools import partial

import numpy as np

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.inputs import values
from ugsolar_gis.inputs.tables.columns import Column
from ugsolar_gis.inputs.tables.headers import standard_unit


def coordinates(column: Column, axis: str) -> np.ndarray:
    letters, limit = {"lat": ("NS", 90), "lon": ("EW", 360)}[axis]
    kind = "latitude" if axis == "lat" else "longitude"
    parse = partial(values.coordinate, positive=letters[0], negative=letters[1])
    expected = f"a {kind} in degrees (check too that the two are not swapped)"
    angles = np.array(column.parsed(parse, expected))
    if (beyond := np.abs(angles) > limit).any():
        raise UgsolarError(
            f"{column.source}, line {column.cells.index[beyond][0]}: {angles[beyond][0]:g} is not "
            f"{expected}. Convert any metres to degrees."
        )
    if standard_unit(column.unit) in ("south", "west"):
        if (angles < 0).any():
            raise UgsolarError(
                f"{column.source}: '{column.header}' has negative values, so its direction is "
                f"unclear. Name it '{axis}' and count north and east as positive."
            )
        angles = -angles
    return np.where(angles > 180, angles - 360, angles)
