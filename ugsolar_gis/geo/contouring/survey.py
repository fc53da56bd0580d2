"""Zones on one or more fields, measured once and then cut at any levels."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
import shapely
import xarray as xr

from ugsolar_gis.geo.contouring.contour import shared_lines
from ugsolar_gis.geo.contouring.overlay import Cut, cut_zones
from ugsolar_gis.geo.contouring.zonal import pool_samples, zone_stats
from ugsolar_gis.geo.polygons import as_geometry_array, dissolve, parts_of
from ugsolar_gis.geo.tiles import map_on_threads

_AREA_TOLERANCE = 1e-4  # of the area that a contour is to enclose
_MOST_PASSES = 40  # over the field, in the search for that contour
_ROUNDING = 1e-9


class Sheet(NamedTuple):
    """A continuous field, and the pieces of the zones ``ids`` that lie on it.

    A field that jumps at borders is given as several sheets, so that jumps make no false bands.
    """

    field: xr.DataArray
    ids: np.ndarray
    pieces: np.ndarray


class Division(NamedTuple):
    """The answer to a cut, over all sheets."""

    areas: np.ndarray  # km², by zone and band
    outlines: list[np.ndarray]  # by sheet and band
    pieces: dict[tuple[int, int], list[shapely.Geometry]]  # by zone and band, if the cut is split

    def shapes(self) -> np.ndarray:
        """Give each band's shape, over all sheets."""
        return as_geometry_array([dissolve(band) for band in np.transpose(self.outlines)])

    def lines(self) -> list[shapely.MultiLineString]:
        """Give the contour at each inner edge. Borders between sheets are not contours."""

        def contour_below(band: int) -> shapely.MultiLineString:
            by_sheet = [shared_lines(bands[band], bands[band - 1]) for bands in self.outlines]
            lines = parts_of(by_sheet, shapely.GeometryType.LINESTRING)
            return shapely.MultiLineString(list(lines))

        _, band_count = self.areas.shape
        return map_on_threads(contour_below, range(1, band_count))


class Survey:
    """The measures of ``count`` zones on some sheets, ready to be cut at any levels.

    For each zone it has the ``area`` with data, in km², and the ``low``, ``mean`` and ``high`` of
    its cells' values.
    """

    def __init__(self, sheets: Sequence[Sheet], count: int) -> None:
        self._sheets = [(sheet, zone_stats(sheet.field, sheet.pieces)) for sheet in sheets]
        self.area = np.zeros(count)
        self.low = np.full(count, np.nan)
        self.high = np.full(count, np.nan)
        weighted_sum = np.zeros(count)
        samples = []
        for sheet, stats in self._sheets:
            ids = sheet.ids
            self.area[ids] += stats.area
            weighted_sum[ids] += stats.area * np.nan_to_num(stats.mean)
            self.low[ids] = np.fmin(self.low[ids], stats.low)
            self.high[ids] = np.fmax(self.high[ids], stats.high)
            samples.append(stats.sample._replace(zone=ids[stats.sample.zone]))
        mean = weighted_sum / np.where(self.area != 0, self.area, np.nan)
        self.mean = mean.clip(self.low, self.high)  # rounding may have taken it outside
        self.sample = pool_samples(samples)

    def cut(self, cuts: Sequence[Cut]) -> list[Division]:
        """Make cuts whose ``members`` are zone numbers."""
        zone_count = len(self.area)
        divisions = [Division(np.zeros((zone_count, cut.band_count)), [], {}) for cut in cuts]
        for sheet, stats in self._sheets:
            # A sheet numbers its own pieces of the zones.
            sheet_cuts = [
                cut._replace(members=np.flatnonzero(np.isin(sheet.ids, cut.members)))
                for cut in cuts
            ]
            sheet_bands = cut_zones(sheet.field, stats, sheet_cuts)
            for division, bands in zip(divisions, sheet_bands, strict=True):
                division.areas[sheet.ids] += bands.areas
                division.outlines.append(bands.shapes)
                for (piece, band), shape in bands.pieces.items():
                    division.pieces.setdefault((sheet.ids[piece], band), []).append(shape)
        return divisions

    def above(self, level: float, *, drawn: bool = True) -> Division:
        """Cut out all zones' ground at or above ``level``."""
        all_zones = np.arange(len(self.area))
        (division,) = self.cut([Cut(all_zones, np.array([level, np.inf]), drawn)])
        return division

    def level_for_area(self, km2: float) -> float:
        """Find the level whose contour encloses ``km2``, within 0.01% unless a plateau prevents it.

        Area is nearly linear in the share of cells below the level, so a search over that share
        takes few passes.
        """
        total_km2 = self.area.sum()
        if km2 >= total_km2 * (1 - _ROUNDING):
            return float(np.nanmin(self.low))
        from scipy.optimize import brentq  # slow to load

        shares, levels = self._levels_by_share_below()

        def level_at(share: float) -> float:
            return float(np.interp(share, shares, levels))

        @cache
        def excess_at_level(level: float) -> float:
            """Give the area above the level beyond that wanted, as a share of that wanted."""
            excess = self.above(level, drawn=False).areas.sum() / km2 - 1
            return 0.0 if abs(excess) < _AREA_TOLERANCE else excess

        def excess_at_share(share: float) -> float:
            if share == 0:  # all the ground is above
                return max(total_km2 / km2 - 1, 0)
            if share == 1:  # none is
                return -1
            return excess_at_level(level_at(share))

        share = brentq(excess_at_share, 0, 1, xtol=_ROUNDING, maxiter=_MOST_PASSES, disp=False)
        return level_at(share)

    def _levels_by_share_below(self) -> tuple[np.ndarray, np.ndarray]:
        """Give shares of the sampled area, from 0 to 1, and the level that each lies below."""
        order = np.argsort(self.sample.value)
        values = self.sample.value[order].astype(float)
        share_so_far = np.cumsum(self.sample.area[order]) / self.sample.area.sum()
        # Stepping from one distinct value to the next keeps the level continuous in the share.
        is_last_of_value = np.append(np.diff(values) > 0, True)
        shares = np.append(0, share_so_far[is_last_of_value])
        levels = np.append(np.nanmin(self.low), values[is_last_of_value])
        levels[-1] = np.nanmax(self.high)
        return shares, levels

    def area_curve(self, members: np.ndarray, steps: int = 100) -> tuple[np.ndarray, np.ndarray]:
        """Give levels across the members' range, and the km² of their cells at or above each."""
        low, high = np.nanmin(self.low[members]), np.nanmax(self.high[members])
        levels = np.unique(np.linspace(low, high, steps + 1))  # only one, if the field is flat
        step = (high - low) / steps if high != low else 1

        is_member = np.zeros(len(self.area), bool)
        is_member[members] = True
        in_members = is_member[self.sample.zone]
        values = self.sample.value[in_members].astype(float)
        step_of_cell = ((values - low) / step + _ROUNDING).astype(int)
        km2_in_step = np.bincount(step_of_cell, self.sample.area[in_members], minlength=steps + 1)
        km2_above = np.cumsum(km2_in_step[::-1])[::-1]

        # The sample is scaled to the members' exact area.
        sampled_km2 = km2_above[0] if km2_above[0] != 0 else 1
        return levels, km2_above[: len(levels)] * self.area[members].sum() / sampled_km2
