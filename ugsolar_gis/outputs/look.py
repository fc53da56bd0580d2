"""How a solar map looks in pictures, reports and QGIS: its colours, isodoses and line weights."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ugsolar_gis.jobs.isodoses.result import IsodoseMap
from ugsolar_gis.jobs.round_steps import nearest_round_step
from ugsolar_gis.outputs import palette


class Pen(NamedTuple):
    """The look of a line, with the name that a legend gives it."""

    label: str
    colour: str
    points: float  # its width; a point is 0.353 mm
    opacity: float = 1.0


ISODOSE = Pen("Isodose", palette.ISODOSE, 0.4, 0.7)
BAND_EDGE = Pen("Isodose, band's edge", palette.ISODOSE, 0.85)
DISTRICT = Pen("District", "#ffffff", 0.45, 0.65)  # pale, so as not to be taken for an isodose
DISTRICT_ON_PALE = Pen("District", palette.BORDER, 0.3, 0.7)
REGION = Pen("Region", "#4b4a5e", 2.2, 0.42)
OUTLINE = Pen("Border", palette.INK, 1.15)
CONCENTRATED = Pen("Concentrated area", palette.CONCENTRATED, 1.1)
HATCH = Pen("Concentrated area", palette.CONCENTRATED, 0.55)  # inside it, rising at 45°
HATCH_POINTS = 4.2  # between its lines

# The shares of the land, from the dullest, at which the low end of the usual values, the two
# quartiles and the high end are read.
_LAND_SHARES = (0.02, 0.25, 0.75, 0.998)
_LONGEST_TAIL = 0.12  # of the ramp, for the values beyond each end of the usual ones
_ERRORS_FOR_WHOLE_RAMP = 6  # values must span so many times their error to get every colour
_LEAST_SHARE_OF_RAMP = 0.25
_ISODOSE_COUNT = 13  # about so many cross the usual values


class Scale(NamedTuple):
    """Which colour a value gets. ``values`` lie at ``places`` along the ramp, from 0 to 1.

    They are the lowest value, the two ends of the usual ones, and the highest. The usual values
    share the ramp evenly and the rest are squeezed, or two dull summits would take half of it.
    """

    values: np.ndarray
    places: np.ndarray

    @property
    def lowest(self) -> float:
        """The value at the start of the ramp."""
        return self.values[0]

    @property
    def usual_low(self) -> float:
        """The low end of the usual values, below which the lower tail lies."""
        return self.values[1]

    @property
    def usual_high(self) -> float:
        """The high end of the usual values, above which the upper tail lies."""
        return self.values[2]

    @property
    def highest(self) -> float:
        """The value at the end of the ramp."""
        return self.values[3]

    def place(self, values: ArrayLike) -> np.ndarray:
        """Tell how far along the ramp values lie, from 0 to 1."""
        return np.interp(np.asarray(values), self.values, self.places)

    def colours(self, values: ArrayLike) -> list[str]:
        """Give the colour of each value."""
        return palette.sun_colours(self.place(values))

    def stops(self) -> list[tuple[float, str]]:
        """List the values and colours between which a GIS should interpolate linearly."""
        at_ramps_colours = np.interp(palette.SUN_PLACES, self.places, self.values)
        values = np.unique([*self.values, *at_ramps_colours])
        return list(zip(values.tolist(), self.colours(values), strict=True))

    def shades(self, bands: pd.DataFrame) -> list[palette.Shade]:
        """Give each band the colour at the middle of its stretch of the ramp."""
        middles = (self.place(bands["lower"]) + self.place(bands["upper"])) / 2
        return palette.band_shades(bands, palette.sun_colours(middles))


def colour_scale(result: IsodoseMap) -> Scale:
    """Stretch the ramp over a map's values, by the land that has each."""
    levels = np.unique(result.area_curve["level"])
    km2_above = np.zeros(len(levels))
    for _, curve in result.area_curve.groupby("region"):
        km2_above += np.interp(levels, curve["level"], curve["area_km2"], right=0)
    share_below = 1 - km2_above / km2_above[0]
    return _stretch_ramp(
        lowest=result.regions["min"].min(),
        quantiles=np.interp(_LAND_SHARES, share_below, levels),
        highest=result.regions["max"].max(),
        error=result.regions["error"].max(),
    )


def colour_scale_of_cells(values: np.ndarray, error: float) -> Scale:
    """Stretch the ramp over the cells of a grid."""
    quantiles = np.nanquantile(values, _LAND_SHARES)
    return _stretch_ramp(np.nanmin(values), quantiles, np.nanmax(values), error)


def _stretch_ramp(lowest: float, quantiles: np.ndarray, highest: float, error: float) -> Scale:
    """Make a scale whose usual values are what nearly all the land has, within Tukey's fences.

    Values that span only a few times their ``error`` get only the middle of the ramp.
    """
    span = highest - lowest
    if span <= 1e-6 * abs(highest):  # all the land has one value
        return Scale(np.full(4, lowest), np.full(4, 0.5))
    low_quantile, first_quartile, third_quartile, high_quantile = quantiles
    fence = 1.5 * (third_quartile - first_quartile)
    usual_low = max(low_quantile, first_quartile - fence)
    usual_high = min(high_quantile, third_quartile + fence)
    if usual_high - usual_low < 0.02 * span:  # most of the land has one value
        usual_low, usual_high = lowest, highest
    low_tail = min((usual_low - lowest) / span, _LONGEST_TAIL)
    high_tail = min((highest - usual_high) / span, _LONGEST_TAIL)
    places = np.array([0, low_tail, 1 - high_tail, 1])
    if error > 0:
        share_of_ramp = np.clip(span / error / _ERRORS_FOR_WHOLE_RAMP, _LEAST_SHARE_OF_RAMP, 1)
        places = 0.5 + share_of_ramp * (places - 0.5)
    return Scale(np.array([lowest, usual_low, usual_high, highest], float), places)


def round_isodose_levels(scale: Scale, edges: np.ndarray) -> np.ndarray:
    """Choose round isodoses to draw between the bands' inner ``edges``, keeping clear of those.

    Beyond the usual values they are at least five times as far apart.

    >>> scale = Scale(np.array([500, 700, 790, 795]), np.array([0, 0.1, 1, 1]))
    >>> round_isodose_levels(scale, np.array([764.0])).tolist()[:6]
    [550.0, 600.0, 650.0, 700.0, 705.0, 710.0]
    """
    if scale.highest == scale.lowest:
        return np.empty(0)
    share_of_ramp = np.ptp(scale.places)
    count = _ISODOSE_COUNT * share_of_ramp**1.5  # few, where the values are nearly level
    step = nearest_round_step((scale.usual_high - scale.usual_low) / count, edges)
    longer_tail = max(scale.usual_low - scale.lowest, scale.highest - scale.usual_high, step)
    tail_step = step * max(5, nearest_round_step(longer_tail / 5 / step))
    levels = np.union1d(
        _multiples_off_edges(step, scale.usual_low, scale.usual_high, edges),
        _multiples_off_edges(tail_step, scale.lowest, scale.highest, edges),
    )
    return levels[(levels > scale.lowest) & (levels < scale.highest)]


def _multiples_off_edges(step: float, low: float, high: float, edges: np.ndarray) -> np.ndarray:
    """List the multiples of ``step`` within a range that are over half a step from any edge."""
    first = np.ceil(low / step - 0.25)
    last = np.floor(high / step + 0.25)
    # Twelve digits turn 0.30000000000000004 into 0.3.
    levels = np.array([float(f"{i * step:.12g}") for i in np.arange(first, last + 1)])
    distances_to_edges = np.abs(levels[:, None] - edges)
    return levels[(distances_to_edges > step / 2).all(axis=1)]
