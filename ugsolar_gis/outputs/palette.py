"""The colours that the figures, the report and the QGIS styles share."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from ugsolar_gis.outputs.wording import band_decimals

INK = "#222222"
MUTED = "#666666"
FAINT = "#c4c4c4"
STIPPLE = "#4a4a4a"

# Every map.
BORDER = "#6b6257"
NEIGHBOUR = "#f3f3f3"
NO_DATA = "#e6e6e6"
WATER = "#cfe6f5"
SHORE = "#6a9bbd"

# Solar maps.
ISODOSE = "#421608"
CONCENTRATED = "#0a2a6b"
SUNLIT = "#fca54b"  # the land behind a white line's key

# Maps of sites.
EXCLUDED = "#b4b4b4"
SET_ASIDE = "#d9d2c3"
UNKNOWN = "#e4d7ee"
PARK = "#a5cfa0"
ELIGIBLE = "#fbeec1"
UNCONNECTED = "#fbf8f0"
PLANT = "#b0003a"
TRANSMISSION = "#6a1b9a"
ROAD = "#8a6d4b"

# Okabe and Ito's set, which readers with any colour blindness can tell apart.
SERIES = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")


def _parse_ramp(colours: str) -> np.ndarray:
    """Turn hexadecimal colours, between spaces, into rows of red, green and blue."""
    return np.array([list(bytes.fromhex(colour)) for colour in colours.split()])


# ColorBrewer's YlOrBr, by Cynthia Brewer. Held here, so that styles need no matplotlib.
_BROWN_RAMP = _parse_ramp("ffffe5 fff7bc fee391 fec44f fe9929 ec7014 cc4c02 993404 662506")
# From dull to sunny. Lightness falls at every step, so the order survives grey print.
_SUN_RAMP = _parse_ramp("f4f9f3 e5f1c8 f6ed9d fddd76 fec35a fca54b f88546 ee634b db4358")
SUN_PLACES = np.linspace(0, 1, len(_SUN_RAMP))  # where those colours lie along it


class Shade(NamedTuple):
    """One class of a legend, and the rows of the layer that are in it."""

    lower: float
    upper: float
    label: str
    colour: str
    rows: np.ndarray


def brown_colours(places: np.ndarray) -> list[str]:
    """Colour classes from yellow (0) to brown (1). Lightness falls steadily, for grey print."""
    # The palest and darkest ends are not used, and a lone class gets a middle colour.
    places_on_ramp = 0.06 + 0.74 * places if len(places) > 1 else np.array([0.45])
    in_256_steps = np.floor(places_on_ramp * 256) / 255
    return _interpolate_colours(_BROWN_RAMP, in_256_steps)


def sun_colours(places: np.ndarray) -> list[str]:
    """Colour sunlight, from pale green (0) through yellow and orange to crimson (1)."""
    return _interpolate_colours(_SUN_RAMP, places)


def _interpolate_colours(ramp: np.ndarray, places: np.ndarray) -> list[str]:
    ramp_places = np.linspace(0, 1, len(ramp))
    channels = [np.interp(places, ramp_places, channel) for channel in ramp.T]
    colours = np.rint(channels).T.astype("uint8").tolist()
    return [f"#{red:02x}{green:02x}{blue:02x}" for red, green, blue in colours]


def band_shades(bands: pd.DataFrame, colours: list[str]) -> list[Shade]:
    """Label each band with its range, and give it its colour."""
    digits = band_decimals(bands)
    shades = []
    for i, (lower, upper) in enumerate(zip(bands["lower"], bands["upper"], strict=True)):
        label = f"{lower:,.{digits}f} – {upper:,.{digits}f}"
        shades.append(Shade(lower, upper, label, colours[i], rows=np.array([i])))
    return shades


def cost_shades(zones: pd.DataFrame) -> list[Shade]:
    """Class the zones by their LCOE, with one more class for any that have no connection."""
    costs = zones["lcoe_usd_mwh"].to_numpy()
    has_cost = np.isfinite(costs)
    shades = _fifths_by_cost(costs) if has_cost.any() else []
    if "connection" in zones and not has_cost.all():
        # A GIS style gives this range to the zones whose cost is blank.
        shades.append(Shade(-2, -1, "No connection", UNCONNECTED, np.flatnonzero(~has_cost)))
    return shades


def _fifths_by_cost(costs: np.ndarray) -> list[Shade]:
    """Class the known costs in fifths, the cheapest darkest. Offcuts do not stretch the scale."""
    has_cost = np.isfinite(costs)
    cheapest = costs[has_cost].min()
    dearest = costs[has_cost].max()
    breaks = np.unique(np.quantile(costs[has_cost], (0.2, 0.4, 0.6, 0.8)).round(1))
    breaks = breaks[(breaks > cheapest) & (breaks < dearest)]
    edges = [cheapest, *breaks, dearest]
    labels = [f"{lower:.1f} – {upper:.1f}" for lower, upper in pairwise(edges)]
    if len(breaks):
        labels[-1] = f"over {breaks[-1]:.1f}"
    classes = np.searchsorted(breaks, costs)
    # There is one colour more than classes, so the palest is not used.
    darkest_first = brown_colours(np.linspace(0, 1, len(labels) + 1))[::-1]
    shades = []
    for i, label in enumerate(labels):
        rows = np.flatnonzero(has_cost & (classes == i))
        shades.append(Shade(edges[i], edges[i + 1], label, darkest_first[i], rows))
    return shades
