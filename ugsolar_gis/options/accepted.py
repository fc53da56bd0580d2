"""The Python values that may stand for each kind of input. For annotations only."""

import os
from collections.abc import Sequence
from typing import Protocol, TypeAlias

import geopandas as gpd
import numpy as np
import pandas as pd
import xarray as xr
from pyproj import CRS


class LoadedModel(Protocol):
    """What ``load_model`` returns."""

    @property
    def predicts(self) -> str:
        """The measure that it predicts, such as "ghi"."""


class FitResult(Protocol):
    """What ``fit`` returns."""

    @property
    def model(self) -> LoadedModel:
        """The model that was fitted."""


File: TypeAlias = str | os.PathLike[str]
CrsLike: TypeAlias = str | int | CRS | None
ModelLike: TypeAlias = File | LoadedModel | FitResult
RasterLike: TypeAlias = File | xr.DataArray
TableLike: TypeAlias = File | pd.DataFrame
VectorLike: TypeAlias = File | gpd.GeoDataFrame | gpd.GeoSeries
# A layer by itself, or with a distance in metres.
LayerLike: TypeAlias = VectorLike | RasterLike | tuple[VectorLike | RasterLike, float]
ProfileLike: TypeAlias = TableLike | pd.Series | np.ndarray | list[float]
Loads: TypeAlias = Sequence[float] | np.ndarray | pd.Series
Degrees: TypeAlias = float | Sequence[float] | np.ndarray | pd.Series
